//! `--balance busiest` and the stated gap, as users meet them.

mod common;

use std::fs;
use std::path::Path;

use common::{column, has_program, instance_of, project, read_json, shuntcrew, solve};
use predicates::str::contains;
use serde_json::{Value, json};
use tempfile::tempdir;

const BUSIEST: [&str; 2] = ["--balance", "busiest"];

fn verify(run: &Path) {
    shuntcrew().arg("verify").arg(run).assert().success();
}

fn printed(command: &mut assert_cmd::Command) -> String {
    let text = String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn json_of(command: &mut assert_cmd::Command) -> Value {
    serde_json::from_str(&printed(command.arg("--json"))).unwrap()
}

fn exact_cases_give_their_fronts(solver: &str, format: &str) {
    if !has_program(solver) {
        return;
    }
    let folders =
        ["cases", "rules"].map(|kind| fs::read_dir(project("tests/fixtures").join(kind)).unwrap());
    let mut compared = 0;
    for case in folders
        .into_iter()
        .flatten()
        .map(|case| case.unwrap().path())
    {
        let expected = read_json(case.join("expected.json"));
        let Some(known) = expected["busiest_front"].as_array() else {
            continue;
        };
        let out = tempdir().unwrap();
        let result = solve(
            &instance_of(&case),
            out.path(),
            &[
                "--balance",
                "busiest",
                "--solver",
                solver,
                "--format",
                format,
            ],
        );
        let claims = ["balance", "method", "proved"].map(|field| result[field].clone());
        assert_eq!(
            claims,
            [json!("busiest"), json!("complete"), json!(true)],
            "{case:?}"
        );
        let front = result["front"].as_array().unwrap();
        assert_eq!(front.len(), known.len(), "{case:?}");
        for (plan, pair) in front.iter().zip(known) {
            for (field, at) in [
                ("walking_m", 0),
                ("busiest_min", 1),
                ("bound_busiest_min", 1),
            ] {
                let off = plan[field].as_f64().unwrap() - pair[at].as_f64().unwrap();
                assert!(off.abs() < 1e-9, "{case:?}: {plan} is not {pair}");
            }
        }
        verify(out.path());
        compared += 1;
    }
    assert_eq!(compared, 17);
}

#[test]
fn exact_cases_give_their_fronts_on_cbc() {
    exact_cases_give_their_fronts("cbc", "lp");
}

#[test]
fn exact_cases_give_their_fronts_on_highs() {
    exact_cases_give_their_fronts("highs", "mps");
}

#[test]
fn picking_and_comparing_go_by_the_busiest_workload() {
    let (night, folder) = (project("instances/wang2017"), tempdir().unwrap());
    let run = folder.path().join("run");
    let result = solve(&night, &run, &BUSIEST);
    // The second plan eases the busiest driver, and yet has the greater imbalance.
    assert!(
        result["front"][0]["imbalance_min2"].as_f64()
            < result["front"][1]["imbalance_min2"].as_f64()
    );
    for (rule, plan) in [
        ("best balance", 2),
        ("least busy", 2),
        ("least imbalance", 1),
        ("busiest under 86.5 min", 2),
        ("busiest at most 1.5 h", 1),
    ] {
        assert_eq!(
            json_of(shuntcrew().arg("report").arg(&run).args(["--pick", rule]))["plan"],
            plan,
            "{rule}"
        );
    }
    let chart = fs::read_to_string(run.join("charts/front.svg")).unwrap();
    assert!(chart.contains("Busiest workload (min)") && !chart.contains("min²"));

    // The best-balanced plan of the variance has less imbalance than either, and loses to both here.
    let variance = folder.path().join("variance");
    let last = solve(&night, &variance, &["--method", "complete"])["front"]
        .as_array()
        .unwrap()
        .len();
    let mut evaluate = shuntcrew();
    evaluate
        .arg("evaluate")
        .arg(&night)
        .arg(variance.join(format!("plans/plan-{last:03}.csv")))
        .arg("--against")
        .arg(&run);
    assert!(printed(&mut evaluate).contains("on drivers, walking and the busiest workload"));
    assert_eq!(
        json_of(&mut evaluate)["against"]["better_plans"],
        json!([1, 2])
    );
    shuntcrew()
        .arg("diff")
        .args([&run, &variance])
        .arg("--same-answer")
        .assert()
        .code(1)
        .stdout(contains("balance"));
}

#[test]
fn a_front_of_idle_walking_points_to_the_busiest_workload() {
    let folder = tempdir().unwrap();
    let summary = |name: &str, flags: &[&str]| {
        printed(
            shuntcrew()
                .arg("solve")
                .arg(project("instances/wang2017"))
                .arg("--out")
                .arg(folder.path().join(name))
                .args(flags),
        )
    };
    assert!(summary("variance", &["--method", "complete"]).contains("With --balance busiest"));
    assert!(!summary("busiest", &BUSIEST).contains("--balance"));
}

#[test]
fn the_configuration_sets_it_and_a_flag_overrides_that_in_a_batch() {
    let folder = tempdir().unwrap();
    let at = |command: &str| {
        let mut run = shuntcrew();
        run.current_dir(folder.path()).arg(command);
        run
    };
    at("init").arg("nights/one").assert().success();
    let batch = |out: &str, flags: &[&str]| {
        let found = json_of(
            at("batch")
                .args([
                    "nights",
                    "--config",
                    "nights/one/shuntcrew.yaml",
                    "--out",
                    out,
                ])
                .args(flags),
        );
        let result = read_json(
            folder
                .path()
                .join(found["instances"][0]["run"].as_str().unwrap())
                .join("result.json"),
        );
        let busiest = column(&result["front"], "busiest_min");
        let least = busiest.iter().filter_map(Value::as_f64).reduce(f64::min);
        assert_eq!(found["instances"][0]["least_busiest_min"].as_f64(), least);
        result["balance"].clone()
    };
    assert_eq!(batch("a", &[]), "busiest");
    assert_eq!(batch("b", &["--balance", "variance"]), "variance");
}

#[test]
fn a_users_rules_hold_and_a_template_that_would_be_passed_over_is_refused() {
    let (night, folder) = (project("instances/wang2017"), tempdir().unwrap());
    let (rules, run) = (
        project("docs/examples/keep-apart"),
        folder.path().join("run"),
    );
    let result = solve(
        &night,
        &run,
        &[
            "--balance",
            "busiest",
            "--templates",
            rules.to_str().unwrap(),
        ],
    );
    assert_eq!(result["proved"], true);
    for routes in column(&result["front"], "routes") {
        let has_both = |route: &Value| {
            ["2", "15"]
                .iter()
                .all(|id| route.as_array().unwrap().contains(&json!(id)))
        };
        assert!(!routes.as_array().unwrap().iter().any(has_both));
    }
    verify(&run);

    let own = folder.path().join("own");
    fs::create_dir(&own).unwrap();
    let routes = fs::read_to_string(project("templates/routes.lp.j2")).unwrap();
    fs::write(
        own.join("routes.lp.j2"),
        format!("{{# changed #}}\n{routes}"),
    )
    .unwrap();
    for (flags, remedy) in [
        (
            ["--templates", own.to_str().unwrap()],
            "move its rules to rules.lp.j2",
        ),
        (["--formulation", "ssm2"], "use --formulation auto"),
    ] {
        let out = folder.path().join("refused");
        shuntcrew()
            .arg("solve")
            .arg(&night)
            .args(BUSIEST)
            .args(flags)
            .arg("--out")
            .arg(&out)
            .assert()
            .code(1)
            .stderr(contains(remedy));
        assert!(!out.exists());
    }
}

/// Large enough for bounds, short passes and shared prices, and small enough for its work to end it.
#[test]
fn a_surveyed_front_does_not_depend_on_the_jobs() {
    let folder = tempdir().unwrap();
    let night = folder.path().join("night");
    shuntcrew()
        .arg("generate")
        .arg(project("instances/wang2017"))
        .args(["--tasks", "32", "--seed", "3", "--out"])
        .arg(&night)
        .assert()
        .success();
    for balance in ["variance", "busiest"] {
        let [one, five] = ["1", "5"].map(|jobs| {
            let run = folder.path().join(format!("{balance}-{jobs}"));
            let result = solve(
                &night,
                &run,
                &["--balance", balance, "--method", "complete", "--jobs", jobs],
            );
            verify(&run);
            let certificates = read_json(run.join("manifest.json"))["certificates"].clone();
            assert!(
                certificates
                    .as_object()
                    .unwrap()
                    .keys()
                    .any(|name| name.starts_with("bound-"))
            );
            (result, certificates)
        });
        assert_eq!(one, five, "{balance}");
    }
}
