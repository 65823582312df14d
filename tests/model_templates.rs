//! The `templates` command, and the worked example of a rule.

mod common;

use std::fs;

use common::{project, shuntcrew, solve};
use predicates::str::contains;
use serde_json::{Value, json};

#[test]
fn copied_templates_give_the_built_in_models_and_are_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let copy = || shuntcrew().arg("templates").arg(folder.path()).assert();
    copy().success().stdout(contains("rules.lp.j2"));
    let fsm = || {
        let mut command = shuntcrew();
        command
            .arg("model")
            .arg(project("instances/night-13"))
            .arg("fsm");
        command
    };
    let built_in = fsm().assert().success().get_output().stdout.clone();
    fsm()
        .arg("--templates")
        .arg(folder.path())
        .assert()
        .stdout(built_in);

    let edited = folder.path().join("fsm.lp.j2");
    fs::write(&edited, "Minimize\n{{ nothing }}").unwrap();
    copy().code(1).stderr(contains("fsm.lp.j2 exists"));
    let broken = fsm().arg("--templates").arg(folder.path()).assert();
    broken.code(1).stderr(contains("fsm.lp.j2, line 2"));
}

/// The front among the plans of wang2017 that keep tasks 2 and 15 apart, found by enumerating all
/// 1,259,712 plans of three drivers.
const APART: [(f64, f64); 23] = [
    (12227.5, 94.098786),
    (12247.5, 74.673889),
    (12251.5, 41.458292),
    (12275.5, 40.372428),
    (12296.5, 38.006255),
    (12320.5, 36.973724),
    (12355.5, 36.687099),
    (12358.5, 35.933765),
    (12379.5, 35.122407),
    (12382.5, 35.052099),
    (12385.5, 34.323889),
    (12400.5, 33.529691),
    (12409.5, 33.469074),
    (12414.5, 33.310885),
    (12424.5, 32.682469),
    (12432.5, 31.587798),
    (12453.5, 30.064588),
    (12477.5, 28.722243),
    (12498.5, 27.266070),
    (12522.5, 26.543971),
    (12595.5, 25.027222),
    (12616.5, 23.693765),
    (12640.5, 22.980741),
];

#[test]
fn the_keep_apart_example_gives_the_enumerated_front() {
    if !cfg!(feature = "bundled-cbc") && !common::has_program("cbc") {
        return;
    }
    let (folder, example) = (
        tempfile::tempdir().unwrap(),
        project("docs/examples/keep-apart"),
    );
    let run = folder.path().join("run");
    let templates = example.to_str().unwrap();
    let flags = [
        "--templates",
        templates,
        "--method",
        "complete",
        "--time-limit",
        "900",
    ];
    let result = solve(&project("instances/wang2017"), &run, &flags);
    assert_eq!(result["proved"], true);
    let front = result["front"].as_array().unwrap();
    assert_eq!(front.len(), APART.len());
    for (point, (walking, imbalance)) in front.iter().zip(APART) {
        assert_eq!(point["walking_m"], walking);
        assert!((point["imbalance_min2"].as_f64().unwrap() - imbalance).abs() < 1e-6);
        let does = |route: &Value, id| route.as_array().unwrap().contains(&json!(id));
        let mut routes = point["routes"].as_array().unwrap().iter();
        assert!(!routes.any(|route| does(route, "2") && does(route, "15")));
    }
    shuntcrew().arg("verify").arg(&run).assert().success();
}
