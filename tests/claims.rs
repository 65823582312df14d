//! A run claims what is true and no more, whatever its templates and its solver's tolerances.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{column, project, read_json, shuntcrew, solve};
use predicates::prelude::PredicateBooleanExt;
use predicates::str::contains;
use serde_json::{Value, json};
use tempfile::tempdir;

fn fault(name: &str) -> PathBuf {
    project("tests/fixtures/faults").join(name)
}

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// Solves, verifies, and returns the result with the walking of its plans.
fn verified(instance: &Path, flags: &[&str]) -> (Value, Vec<f64>) {
    let scratch = tempdir().unwrap();
    let result = solve(instance, scratch.path(), flags);
    shuntcrew()
        .arg("verify")
        .arg(scratch.path())
        .assert()
        .success();
    let walking = column(&result["front"], "walking_m");
    let walking = walking
        .iter()
        .map(|metres| metres.as_f64().unwrap())
        .collect();
    (result, walking)
}

/// A folder with one built-in template, in which `old` has become `new`.
fn edited(template: &str, old: &str, new: &str) -> tempfile::TempDir {
    let folder = tempdir().unwrap();
    let original = fs::read_to_string(project("templates").join(template)).unwrap();
    assert!(original.contains(old));
    fs::write(folder.path().join(template), original.replace(old, new)).unwrap();
    folder
}

#[test]
fn on_the_papers_night_most_plans_help_nobody_and_none_of_those_is_suggested() {
    let scratch = tempdir().unwrap();
    let printed = shuntcrew()
        .arg("solve")
        .arg(project("instances/wang2017"))
        .args([
            "--method",
            "complete",
            "--json",
            "--out",
            text(scratch.path()),
        ])
        .output()
        .unwrap();
    let mut printed: Value = serde_json::from_slice(&printed.stdout).unwrap();
    let fields = printed.as_object_mut().unwrap();
    assert_eq!(fields.remove("run").unwrap(), text(scratch.path()));
    assert!(Path::new(fields.remove("report").unwrap().as_str().unwrap()).exists());
    assert_eq!(printed, read_json(scratch.path().join("result.json")));

    let marks = column(&printed["front"], "nobody_works_less");
    let marked = marks.iter().filter(|mark| **mark == true).count();
    assert_eq!((marked, marks.len()), (14, 16));
    assert_eq!(
        marks[printed["suggested"].as_u64().unwrap() as usize - 1],
        false
    );
    let busiest = printed["front"][0]["busiest_min"].as_f64().unwrap();
    assert!((busiest - 86.677_777_778).abs() < 1e-6, "{busiest}");
}

#[test]
fn a_night_without_a_plan_is_infeasible_and_not_proved() {
    let night = fault("infeasible-rules-proved");
    for method in ["complete", "nnc"] {
        let scratch = tempdir().unwrap();
        for resume in [None, Some("--resume")] {
            shuntcrew()
                .args([
                    "solve",
                    text(&night),
                    "--method",
                    method,
                    "--out",
                    text(scratch.path()),
                ])
                .args(["--templates", text(&night.join("templates"))])
                .args(resume)
                .assert()
                .code(1)
                .stdout(contains("Proved optimal").not())
                .stderr(contains("no plan of 1 driver meets").and(contains("--drivers 2")));
            let result = read_json(scratch.path().join("result.json"));
            assert_eq!(
                [
                    &result["ending"],
                    &result["proved"],
                    &result["front"],
                    &result["suggested"]
                ],
                [
                    &json!("infeasible"),
                    &json!(false),
                    &json!([]),
                    &Value::Null
                ]
            );
            shuntcrew()
                .arg("verify")
                .arg(scratch.path())
                .assert()
                .success();
        }
    }
}

#[test]
fn a_tolerance_hides_no_plan() {
    let night = fault("false-proof-glpk");
    let templates = night.join("templates");
    for (solver, program) in [("glpk", "glpsol"), ("cbc", "cbc"), ("highs", "highs")] {
        if common::has_program(program) {
            let flags = [
                "--method",
                "complete",
                "--solver",
                solver,
                "--templates",
                text(&templates),
            ];
            let (_, walking) = verified(&night, &flags);
            assert_eq!(
                walking,
                [
                    90000.19, 120000.17, 120000.18, 120000.19, 120000.22, 120000.23
                ],
                "{solver}"
            );
        }
    }
}

#[test]
fn numbers_too_fine_for_glpk_still_give_the_right_plans() {
    if !common::has_program("glpsol") {
        return;
    }
    let walking =
        |name, flags: &[&str]| verified(&fault(name), &[&["--solver", "glpk"], flags].concat()).1;
    assert_eq!(
        walking("glpk-error-infeasible", &[]),
        [4016.72, 4019.38, 6067.98]
    );
    let ssm1 = ["--method", "complete", "--formulation", "ssm1"];
    assert_eq!(walking("glpk-error-blames-template", &ssm1), [8000.08]);
    let front = walking(
        "glpk-error-wrong-optimum",
        &["--method", "complete", "--drivers", "4"],
    );
    assert_eq!((front.len(), front[0], front[8]), (9, 80000.14, 120000.18));
}

#[test]
fn numbers_too_fine_for_highs_still_give_the_right_plans() {
    if common::has_program("highs") {
        let flags = [
            "--method",
            "complete",
            "--solver",
            "highs",
            "--formulation",
            "ssm1",
            "--drivers",
            "3",
        ];
        assert_eq!(
            verified(&fault("highs-error-ssm1"), &flags).1,
            [90000.1, 90000.11]
        );
    }
}

#[test]
fn a_small_night_with_huge_workloads_has_its_whole_front() {
    let (result, walking) = verified(
        &fault("slow-10-tasks"),
        &["--method", "complete", "--drivers", "4"],
    );
    assert_eq!((&result["proved"], walking.len()), (&json!(true), 105));
}

#[test]
fn a_solvers_own_time_limit_leaves_steps_unproved_and_the_run_goes_on() {
    if !common::has_program("highs") {
        return;
    }
    let scratch = tempdir().unwrap();
    let config = scratch.path().join("config.yaml");
    let profile = "solver: hasty\nsolvers: {hasty: {kind: highs, options: {time_limit: 0.3}}}\n";
    fs::write(&config, profile).unwrap();
    let flags = [
        "--config",
        text(&config),
        "--formulation",
        "ssm2",
        "--points",
        "3",
    ];
    let (result, walking) = verified(&project("instances/wang2017"), &flags);
    assert_eq!(result["ending"], "unconfirmed");
    assert!(
        column(&result["unconfirmed"], "reason")
            .contains(&json!("it stopped at its own time limit"))
    );
    assert!(!column(&result["subproblems"], "status").contains(&json!("unsolved")));
    assert!(walking.len() >= 2);
}

#[test]
fn size_and_solve_agree_under_a_users_fsm() {
    let templates = edited("fsm.lp.j2", "Bounds\n", " spare: + c >= 4\nBounds\n");
    let (night, flags) = (
        project("instances/night-13"),
        ["--templates", text(templates.path())],
    );
    let size = shuntcrew()
        .args(["size", text(&night), "--json"])
        .args(flags)
        .output()
        .unwrap();
    assert_eq!(
        serde_json::from_slice::<Value>(&size.stdout).unwrap()["drivers"],
        4
    );
    let (result, _) = verified(&night, &[&flags[..], &["--points", "3"]].concat());
    assert_eq!(
        (&result["drivers"], &result["proved"]),
        (&json!(4), &json!(true))
    );
}

#[test]
fn only_the_built_in_fsm_is_thinned() {
    let scratch = tempdir().unwrap();
    let tasks = (0..200).map(|task| format!("{task},a,a,{},{}\n", 5 * task, 5 * task + 1));
    let tasks =
        String::from("id,start_point,end_point,start_time,end_time\n") + &tasks.collect::<String>();
    for (name, content) in [
        ("tasks.csv", &*tasks),
        ("distances.csv", "from,to,distance\na,b,90\n"),
        (
            "instance.yaml",
            "{tasks: tasks.csv, distances: distances.csv, lounge: b, walking_speed: 90, time_unit: minutes}",
        ),
    ] {
        fs::write(scratch.path().join(name), content).unwrap();
    }
    let has_every_connection = |flags: &[&str]| {
        let model = shuntcrew()
            .args(["model", text(scratch.path()), "fsm"])
            .args(flags)
            .assert()
            .success();
        String::from_utf8_lossy(&model.get_output().stdout).contains("x_t1_t200 ")
    };
    assert!(!has_every_connection(&[]));
    let templates = edited("fsm.lp.j2", "Bounds\n", " spare: + c >= 1\nBounds\n");
    assert!(has_every_connection(&[
        "--templates",
        text(templates.path())
    ]));
}

#[test]
fn a_template_that_changes_the_objective_is_named_before_the_solver() {
    let templates = edited(
        "objective.lp.j2",
        "{{ walking_terms() -}}\n",
        "{{ walking_terms() | replace(\"+\", \"-\") -}}\n",
    );
    let scratch = tempdir().unwrap();
    shuntcrew()
        .args([
            "solve",
            text(&project("instances/night-13")),
            "--out",
            text(scratch.path()),
        ])
        .args(["--templates", text(templates.path())])
        .assert()
        .code(1)
        .stderr(contains(
            "error: your templates (objective.lp.j2) change the objective",
        ))
        .stderr(contains("another solver").not());
}

#[test]
fn under_a_rule_a_first_plan_is_confirmed_before_the_anchors() {
    let scratch = tempdir().unwrap();
    let templates = project("docs/examples/keep-apart");
    solve(
        &project("instances/wang2017"),
        scratch.path(),
        &["--templates", text(&templates), "--points", "2"],
    );
    let record = read_json(scratch.path().join("solves/first-plan/record.json"));
    assert_eq!(
        record["outcome"]["solved"]["plan"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn cbc_reads_a_model_with_every_route() {
    let scratch = tempdir().unwrap();
    for (ending, marker) in [("lp", '\\'), ("mps", '*')] {
        let file = scratch.path().join("all").with_extension(ending);
        shuntcrew()
            .args([
                "model",
                text(&project("instances/wang2017")),
                "nnc-076",
                "--unpruned",
                "--out",
                text(&file),
            ])
            .assert()
            .success();
        let model = fs::read_to_string(&file).unwrap();
        let is_comment: Vec<_> = model.lines().map(|line| line.starts_with(marker)).collect();
        let runs = is_comment
            .split(|is_comment| !is_comment)
            .map(<[bool]>::len);
        assert!(runs.clone().sum::<usize>() > 124_000 && runs.max() == Some(1000));
        if common::has_program("cbc") {
            let mut cbc = assert_cmd::Command::new("cbc");
            cbc.args([text(&file), "-initialSolve", "-quit"])
                .assert()
                .success()
                .stdout(contains("Optimal objective"));
        }
    }
}

#[test]
fn forged_archives_fail() {
    for (name, words) in [
        ("verify-built-in-flag", "built_in_templates is true"),
        ("verify-formulation-label", "not of the formulation"),
        (
            "verify-hidden-better-plan",
            "refuted by a plan of 3 drivers, with walking_m 6883.5",
        ),
        (
            "verify-endless-certificate",
            "certificates/extra.json: the checker could not finish it",
        ),
        ("verify-rule-breaking-plan", "breaks a rule"),
    ] {
        let archive = fault(name).join("run.tar.gz");
        shuntcrew()
            .arg("verify")
            .arg(archive)
            .assert()
            .code(1)
            .stdout(contains(words));
    }
}
