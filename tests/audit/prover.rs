//! `--prover solver`, and what each model's heading says of its routes.

use std::fs;
use std::path::Path;

use predicates::str::contains;
use serde_json::json;

use crate::common::{project, read_json, shuntcrew};
use crate::forge::forged_faults;
use crate::support::{Bench, assert_names, assert_verifies, edit_json, files, front};

const SOLVER: [&str; 4] = ["--prover", "solver", "--method", "complete"];

fn model(source: &Path, words: &[&str]) -> String {
    let mut command = shuntcrew();
    let done = command.arg("model").arg(source).args(words).assert();
    String::from_utf8(done.success().get_output().stdout.clone()).unwrap()
}

/// The routes that a model file lists in its comments, without their variables.
fn routes(text: &str) -> Vec<&str> {
    let listed = text.lines().filter_map(|line| {
        let (variable, route) = line.strip_prefix(['\\', '*'])?.split_once(": t")?;
        (variable.starts_with(" x") && !variable[1..].contains(' ')).then_some(route)
    });
    listed.collect()
}

#[test]
fn each_heading_counts_its_routes_and_its_command_writes_them_all() {
    for (instance, flags) in [
        ("instances/night-13", &["--points", "3"][..]),
        ("instances/night-13", &SOLVER),
        (
            "instances/night-13",
            &["--balance", "busiest", "--format", "mps"],
        ),
        ("tests/fixtures/rules/staff-14", &["--points", "3"]),
    ] {
        let bench = Bench::of(instance);
        let (run, mut pruned) = (bench.solve("run", flags), 0);
        for (file, bytes) in files(&run.join("models")) {
            let (text, name) = (
                String::from_utf8(bytes).unwrap(),
                file.split('.').next().unwrap(),
            );
            assert_eq!(model(&run, &[name]), text);
            if text.contains("(FSM)") {
                continue;
            }
            let whole = model(&run, &[name, "--unpruned"]);
            let (held, all) = (routes(&text), routes(&whole));
            let (count, total) = (held.len(), all.len());
            assert!(held.iter().all(|route| all.contains(route)), "{file}");
            assert!(
                text.contains(&format!("holds {count} of {total} routes.")),
                "{text}"
            );
            assert!(whole.contains(&format!(
                "holds {total} of {total} routes. None is left out."
            )));
            assert!(!text.contains("may be left out"), "{file}");
            if count == total {
                continue;
            }
            pruned += 1;
            assert!(
                text.contains(&format!("shuntcrew model RUN {name} --unpruned")),
                "{text}"
            );
            let named = text
                .split_once("The run's ")
                .map(|(_, rest)| rest.split(' ').next().unwrap());
            match named {
                Some(certificate) => assert!(run.join(certificate).is_file(), "{file}"),
                None if flags == SOLVER => {
                    assert!(text.contains("Its own rows rule out the others"))
                }
                None => assert!(text.contains("They are a pool"), "{text}"),
            }
        }
        assert!(
            pruned >= 3,
            "{flags:?}: only {pruned} models left routes out"
        );
    }
}

#[test]
fn a_model_outside_a_run_points_to_no_run() {
    let text = model(&project("instances/night-13"), &["anchor-balance"]);
    assert!(text.contains("add --unpruned to the command that wrote this file"));
    assert!(!text.contains("certificates/") && !text.contains("RUN"));
    let whole = model(
        &project("instances/night-13"),
        &["nnc-050", "--prover", "solver"],
    );
    assert!(whole.contains("Its own rows rule out the others") && whole.contains("\n limit:"));
}

#[test]
fn a_stored_archive_gives_its_models_and_wrong_requests_get_a_remedy() {
    let archive = project("tests/fixtures/run/format-1.tar.gz");
    let stored = model(&archive, &["anchor-balance"]);
    let whole = model(&archive, &["anchor-balance", "--unpruned"]);
    assert!(routes(&stored).len() < routes(&whole).len());
    for (words, remedy) in [
        (&["sweep-999"][..], "it has "),
        (&["fsm", "--drivers", "9"], "name the run's inputs folder"),
    ] {
        let mut command = shuntcrew();
        let refused = command.arg("model").arg(&archive).args(words).assert();
        refused.code(1).stderr(contains(remedy));
    }
}

#[test]
fn the_setting_is_recorded_and_a_resume_keeps_to_it() {
    let bench = Bench::new();
    let usual = bench.solve("usual", &["--method", "complete"]);
    fs::write(bench.path("shuntcrew.yaml"), "prover: solver\n").unwrap();
    let run = bench.solve("run", &["--method", "complete"]);
    assert_eq!(
        read_json(run.join("run.json"))["settings"]["prover"],
        "solver"
    );
    assert_eq!(front(&run), front(&usual));
    let certificates = Vec::from_iter(files(&run.join("certificates")).into_keys());
    assert_eq!(certificates, ["drivers.json", "walking.json"]);

    let models = files(&run.join("models"));
    fs::remove_file(run.join("manifest.json")).unwrap();
    let other = ["--method", "complete", "--resume", "--prover", "builtin"];
    let refused = bench.command("run", &other).assert();
    refused.failure().stderr(contains("prover"));
    bench.solve("run", &["--method", "complete", "--resume"]);
    assert!(files(&run.join("models")) == models);
    assert_verifies(&run);
}

#[test]
fn a_batch_hands_the_prover_to_each_solve() {
    let bench = Bench::new();
    fs::create_dir(bench.path("nights")).unwrap();
    fs::rename(bench.path("night"), bench.path("nights/a")).unwrap();
    fs::write(bench.path("shuntcrew.yaml"), "prover: solver\npoints: 3\n").unwrap();
    for (flags, recorded) in [
        (&[][..], json!("solver")),
        (&["--prover", "builtin"], json!(null)),
    ] {
        let mut batch = shuntcrew();
        batch
            .current_dir(bench.path(""))
            .args(["batch", "nights", "--out", "out"]);
        batch.args(flags).assert().success();
        let header = read_json(bench.path("out/runs/a/run.json"));
        assert_eq!(header["settings"]["prover"], recorded);
    }
}

#[test]
fn too_many_routes_are_refused_before_a_run_begins() {
    let bench = Bench::of("tests/fixtures/rules/day-100");
    let with_rules = fs::read_to_string(bench.path("night/instance.yaml")).unwrap();
    let keys = ["tasks", "distances", "lounge", "walking_speed"];
    let plain = with_rules
        .lines()
        .filter(|line| keys.iter().any(|key| line.starts_with(key)));
    for text in [&Vec::from_iter(plain).join("\n"), &with_rules] {
        fs::write(bench.path("night/instance.yaml"), text).unwrap();
        let refused = bench.command("run", &SOLVER).assert().code(1);
        refused
            .stderr(contains("at most 200000 routes"))
            .stderr(contains("use --prover builtin"));
        assert!(!bench.path("run").exists());
    }
}

#[test]
fn a_pruned_run_cannot_pass_for_one_that_the_solver_proved() {
    let bench = Bench::new();
    let run = bench.solve("run", &["--method", "complete"]);
    let copy = bench.copy(&run);
    edit_json(copy.join("run.json"), |header| {
        header["settings"]["prover"] = json!("solver")
    });
    let faults = forged_faults(&copy);
    assert_names(&faults, "models/anchor-balance.lp", "must hold every route");
    assert_names(
        &faults,
        "certificates/anchor-balance.json",
        "no pruning certificate",
    );

    edit_json(run.join("solves/anchor-balance/spec.json"), |spec| {
        spec["stage2"]["selection"]["completeness"] = json!("rows");
    });
    let text = model(&run, &["anchor-balance"]);
    fs::write(run.join("models/anchor-balance.lp"), text).unwrap();
    assert_names(
        &forged_faults(&run),
        "models/anchor-balance.lp",
        "lacks a route that its rows allow",
    );
}
