//! `solve`, `size` and `model`, as users run them.

mod common;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use common::{BINARY, has_program, instance_of, project, read_json, shuntcrew, solve};
use predicates::str::contains;
use serde_json::Value;
use tempfile::{TempDir, tempdir};

fn instance(name: &str) -> PathBuf {
    instance_of(&project("tests/fixtures/cases").join(name))
}

fn generated(tasks: usize) -> TempDir {
    let folder = tempdir().unwrap();
    let mut generate = shuntcrew();
    generate.arg("generate").arg(instance("wang2017")).args([
        "--seed",
        "1",
        "--tasks",
        &tasks.to_string(),
    ]);
    generate
        .arg("--out")
        .arg(folder.path().join("night"))
        .assert()
        .success();
    folder
}

fn assert_points(found: &Value, wanted: &Value, what: &str) {
    let (found, wanted) = (found.as_array().unwrap(), wanted.as_array().unwrap());
    assert_eq!(found.len(), wanted.len(), "{what}");
    for (point, pair) in found.iter().zip(wanted) {
        for (key, wanted) in [("walking_m", &pair[0]), ("imbalance_min2", &pair[1])] {
            assert!(
                (point[key].as_f64().unwrap() - wanted.as_f64().unwrap()).abs() < 1e-9,
                "{what}: {point} is not {pair}"
            );
        }
    }
}

/// The fixtures hold what enumeration of all plans gives.
fn assert_reference_fronts(solver: &str, formats: [&str; 2]) {
    for case in std::fs::read_dir(project("tests/fixtures/cases")).unwrap() {
        let case = case.unwrap();
        let name = case.file_name().into_string().unwrap();
        let expected = read_json(case.path().join("expected.json"));
        for (method, format) in ["nnc", "complete"].into_iter().zip(formats) {
            let out = tempdir().unwrap();
            let result = solve(
                &instance(&name),
                out.path(),
                &["--solver", solver, "--format", format, "--method", method],
            );
            let what = format!("{name} by {method}");
            assert_eq!(
                (&result["drivers"], &result["proved"]),
                (&expected["drivers"], &true.into()),
                "{what}"
            );
            if method == "nnc" {
                assert_points(&result["subproblems"], &expected["nnc"], &what);
            }
            assert_points(
                &result["front"],
                &expected[if method == "nnc" {
                    "nnc_front"
                } else {
                    "front"
                }],
                &what,
            );
        }
    }
}

#[test]
fn cbc_gives_the_reference_fronts() {
    if cfg!(feature = "bundled-cbc") || has_program("cbc") {
        assert_reference_fronts("cbc", ["lp", "mps"]);
    }
}

#[test]
fn highs_gives_the_reference_fronts() {
    if has_program("highs") {
        assert_reference_fronts("highs", ["mps", "lp"]);
    }
}

fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries
        .map(|entry| {
            (
                entry.file_name().into_string().unwrap(),
                std::fs::read(entry.path()).unwrap(),
            )
        })
        .collect()
}

/// Solves a file as a reviewer would, with nothing set but the gap.
fn by_hand_on_highs(model: &Path) -> f64 {
    let folder = tempdir().unwrap();
    std::fs::write(folder.path().join("options"), "mip_rel_gap = 0\n").unwrap();
    let mut highs = Command::new("highs");
    highs
        .arg(model)
        .args(["--options_file", "options", "--solution_file", "solution"]);
    assert!(
        highs
            .current_dir(&folder)
            .output()
            .unwrap()
            .status
            .success()
    );
    let solution = std::fs::read_to_string(folder.path().join("solution")).unwrap();
    solution
        .lines()
        .find_map(|line| line.strip_prefix("Objective "))
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn other_solvers_read_every_model_and_reach_its_objective() {
    if !(has_program("glpsol") && has_program("highs")) {
        return;
    }
    for (format, flag) in [("lp", "--lp"), ("mps", "--freemps")] {
        let out = tempdir().unwrap();
        let result = solve(
            &instance("night-13"),
            out.path(),
            &["--solver", "cbc", "--format", format, "--points", "21"],
        );
        let models = files(&out.path().join("models"));
        assert!(models.len() >= 21 + 3);
        for name in models.keys() {
            let check = Command::new("glpsol")
                .args(["--check", flag])
                .arg(out.path().join("models").join(name))
                .output();
            assert!(check.unwrap().status.success(), "glpsol refuses {name}");
        }
        for subproblem in result["subproblems"].as_array().unwrap() {
            let objective =
                by_hand_on_highs(&out.path().join(subproblem["model"].as_str().unwrap()));
            assert!(
                (objective / subproblem["objective"].as_f64().unwrap() - 1.0).abs() < 1e-6,
                "{subproblem}"
            );
        }
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_on_any_number_of_jobs() {
    for method in ["nnc", "complete"] {
        let [one, four] = ["1", "4"].map(|jobs| {
            let out = tempdir().unwrap();
            let result = solve(
                &instance("night-18"),
                out.path(),
                &["--jobs", jobs, "--method", method],
            );
            (
                result,
                files(&out.path().join("models")),
                files(&out.path().join("certificates")),
            )
        });
        assert!(one == four, "{method}");
    }
}

#[test]
fn more_drivers_can_be_asked_for_but_fewer_are_refused_with_the_reason() {
    let out = tempdir().unwrap();
    let result = solve(
        &instance("night-13"),
        out.path(),
        &["--drivers", "4", "--points", "5"],
    );
    assert_eq!(
        (
            &result["drivers"],
            &result["minimum_drivers"],
            &result["proved"]
        ),
        (&4.into(), &3.into(), &true.into())
    );
    assert!(
        result["front"]
            .as_array()
            .unwrap()
            .iter()
            .all(|point| point["routes"].as_array().unwrap().len() == 4)
    );

    for (drivers, words) in [
        ("2", "5, 20 and 22"),
        ("0", "the minimum is 3"),
        ("24", "there are 23"),
    ] {
        let unused = out.path().join("unused");
        let mut solve = shuntcrew();
        solve
            .arg("solve")
            .arg(instance("wang2017"))
            .args(["--drivers", drivers, "--out"])
            .arg(&unused);
        solve.assert().code(1).stderr(contains(words));
        assert!(!unused.exists());
    }
}

fn size(instance: &Path) -> Value {
    let printed = shuntcrew()
        .arg("size")
        .arg(instance)
        .arg("--json")
        .assert()
        .success();
    serde_json::from_slice(&printed.get_output().stdout).unwrap()
}

/// Tasks a and b run at once, as do d and e, and only c leads from the one pair to the other.
#[test]
fn size_names_the_bottleneck_where_no_set_of_tasks_explains_the_count() {
    let folder = tempdir().unwrap();
    let tasks = "id,start_point,end_point,start_time,end_time\na,near,near,0,5\nb,near,near,0,5\nc,near,far,5,10\nd,far,far,10,15\ne,far,far,10,15\n";
    let yaml = "tasks: tasks.csv\ndistances: distances.csv\nlounge: near\nwalking_speed: 90\n";
    for (name, text) in [
        ("tasks.csv", tasks),
        ("distances.csv", "from,to,distance\nnear,far,900\n"),
        ("instance.yaml", yaml),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let answer = size(folder.path());
    assert_eq!(
        (&answer["drivers"], &answer["drivers_reason"]["kind"]),
        (&3.into(), &"bottleneck".into())
    );

    // A minute to spare rules out every connection.
    std::fs::write(
        folder.path().join("instance.yaml"),
        format!("{yaml}buffer: 1\n"),
    )
    .unwrap();
    let answer = size(folder.path());
    assert_eq!(
        (&answer["drivers"], &answer["drivers_reason"]["kind"]),
        (&5.into(), &"unshareable".into())
    );
}

#[test]
fn flags_out_of_range_are_usage_errors() {
    for flags in [
        ["--points", "1"],
        ["--jobs", "0"],
        ["--time-limit", "0"],
        ["--time-limit", "nan"],
        ["--time-limit", "1e300"],
    ] {
        shuntcrew()
            .arg("solve")
            .arg(instance("night-13"))
            .args(flags)
            .assert()
            .code(2)
            .stderr(contains(flags[0]));
    }
}

#[test]
fn formulations_that_cannot_take_a_large_night_refuse_it() {
    let folder = generated(400);
    for (formulation, words) in [("routes", "too many routes"), ("ssm2", "arc variables")] {
        let mut solve = shuntcrew();
        solve
            .arg("solve")
            .arg(folder.path().join("night"))
            .args(["--formulation", formulation]);
        solve
            .current_dir(&folder)
            .assert()
            .code(1)
            .stderr(contains(words));
    }
}

#[test]
fn ctrl_c_keeps_the_best_front_so_far() {
    let folder = generated(150);
    let out = folder.path().join("run");
    let mut solve = Command::new(BINARY);
    solve
        .arg("solve")
        .arg(folder.path().join("night"))
        .args(["--time-limit", "600", "--out"])
        .arg(&out);
    let mut child = solve.stdout(std::process::Stdio::null()).spawn().unwrap();
    while !out.join("result.json").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert!(
        Command::new("kill")
            .args(["-INT", &child.id().to_string()])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(130));

    let result = read_json(out.join("result.json"));
    assert_eq!(
        (
            &result["ending"],
            &result["proved"],
            &result["least_walking_proved"]
        ),
        (&"interrupted".into(), &false.into(), &true.into())
    );
    assert!(!result["front"].as_array().unwrap().is_empty());
    shuntcrew().arg("verify").arg(&out).assert().success();
}

#[test]
fn a_single_model_has_the_runs_optimum_pruned_or_not() {
    if !has_program("highs") {
        return;
    }
    let folder = tempdir().unwrap();
    let night = instance("zero-length");
    let result = solve(&night, &folder.path().join("run"), &[]);
    let wanted = result["subproblems"][75]["objective"].as_f64().unwrap();
    let variants: [&[&str]; 4] = [
        &[],
        &["--unpruned"],
        &["--formulation", "ssm1"],
        &["--formulation", "ssm2", "--unpruned"],
    ];
    for (number, flags) in variants.into_iter().enumerate() {
        let file = folder
            .path()
            .join(format!("{number}.{}", ["lp", "mps"][number % 2]));
        let write = || {
            shuntcrew()
                .arg("model")
                .arg(&night)
                .arg("nnc-076")
                .args(flags)
                .arg("--out")
                .arg(&file)
                .assert()
        };
        write().success();
        assert!(
            (by_hand_on_highs(&file) / wanted - 1.0).abs() < 1e-6,
            "{flags:?}"
        );
        write().code(1).stderr(contains("exists"));
    }
    shuntcrew()
        .arg("model")
        .arg(&night)
        .args(["nnc-076", "--quadratic"])
        .assert()
        .success()
        .stdout(contains("^2"));
    shuntcrew()
        .arg("model")
        .arg(&night)
        .arg("nnc-102")
        .assert()
        .code(1)
        .stderr(contains("1 to 101"));
    shuntcrew()
        .arg("model")
        .arg(instance("one-driver"))
        .arg("nnc-001")
        .assert()
        .code(1)
        .stderr(contains("no subproblems"));
}
