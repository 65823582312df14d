//! `shuntcrew evaluate`.

mod common;

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use common::{project, shuntcrew, solve};
use predicates::str::contains;
use serde_json::{Value, json};
use tempfile::TempDir;

fn evaluate(instance: &Path, plan: &Path) -> Command {
    let mut command = shuntcrew();
    command.arg("evaluate").arg(instance).arg(plan);
    command
}

fn printed(command: &mut Command, code: i32) -> Value {
    let done = command.arg("--json").assert().code(code);
    serde_json::from_slice(&done.get_output().stdout).unwrap()
}

/// Two points 300 m apart, which is five minutes' walk.
fn yard(tasks: &str, buffer: u32, plan: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    let keys = "tasks: tasks.csv\ndistances: distances.csv\nlounge: a\nwalking_speed: 60";
    for (name, text) in [
        ("instance.yaml", format!("{keys}\nbuffer: {buffer}\n")),
        ("distances.csv", "from,to,distance\na,b,300\n".to_owned()),
        (
            "tasks.csv",
            format!("id,start_point,end_point,start_time,end_time\n{tasks}"),
        ),
        ("plan.csv", format!("driver,task\n{plan}")),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn evaluate_yard(yard: &TempDir) -> Command {
    evaluate(yard.path(), &yard.path().join("plan.csv"))
}

#[test]
fn every_exported_plan_scores_as_in_the_result() {
    for instance in ["instances/night-13", "tests/fixtures/report/odd-names"].map(project) {
        let scratch = TempDir::new().unwrap();
        let run = scratch.path().join("run");
        let result = solve(&instance, &run, &["--points", "21"]);
        let front = result["front"].as_array().unwrap();
        assert!(!front.is_empty());
        for (number, point) in (1..).zip(front) {
            for plan in [
                format!("plans/plan-{number:03}.csv"),
                format!("plans.xlsx#Plan {number}"),
            ] {
                let score = printed(
                    evaluate(&instance, &run.join(plan))
                        .arg("--against")
                        .arg(&run),
                    0,
                );
                assert_eq!(score["drivers"], result["drivers"]);
                assert_eq!(score["walking_m"], point["walking_m"]);
                assert_eq!(score["imbalance_min2"], point["imbalance_min2"]);
                assert_eq!(score["against"]["equal_plan"], number);
            }
        }
    }
}

#[test]
fn a_plan_is_scored_whatever_the_order_of_its_rows() {
    // The walk from 1 to 2 exactly fills its gap. Workloads: 15 + 5 and 4 + 10 minutes.
    let yard = yard(
        "1,a,b,0,10\n2,a,a,15,20\n3,b,b,0,4\n",
        0,
        "Kim,2\nLee,3\nKim,1\n",
    );
    let score = printed(&mut evaluate_yard(&yard), 0);
    assert_eq!(score["duties"][0]["tasks"], json!(["1", "2"]));
    let figures = ["walking_m", "imbalance_min2", "workload_gap_min"].map(|key| &score[key]);
    assert_eq!(figures, [900.0, 18.0, 6.0]);

    let tonight = yard.path().join("tonight.csv");
    let later = fs::read_to_string(yard.path().join("tasks.csv"))
        .unwrap()
        .replace("0,10", "0,11");
    fs::write(&tonight, later).unwrap();
    let late = evaluate_yard(&yard).arg("--tasks").arg(tonight).assert();
    late.code(1).stdout(contains("too long by 1 min (60 m)"));
}

#[test]
fn task_numbers_survive_a_spreadsheet_or_a_script() {
    let yard = yard("007,a,a,0,5\n8,a,a,10,15\n", 0, "Kim,7\nKim,8.0\n");
    let score = printed(&mut evaluate_yard(&yard), 0);
    assert_eq!(score["duties"][0]["tasks"], json!(["007", "8"]));
}

#[test]
fn every_violation_is_listed() {
    let yard = yard(
        "long,a,a,0,60\nx,a,a,10,20\ny,a,a,30,40\np,a,b,100,110\nq,a,a,114,120\nwash-1,a,a,200,210\nz,a,a,300,310\n",
        1,
        "Kim,long\nKim,x\nKim,y\nLee,p\nLee,q\nLee,x\nLee,wash1\n,z\nMax,\n",
    );
    let score = printed(&mut evaluate_yard(&yard), 1);
    let violations = score["violations"].as_array().unwrap();
    let messages: Vec<_> = violations
        .iter()
        .map(|v| v["message"].as_str().unwrap())
        .collect();
    assert_eq!(
        messages,
        [
            "Row 8: the instance has no task wash1. Did you mean wash-1?",
            "Row 9: task z has no driver.",
            "Row 10: driver Max has no task. Name one, or delete the row.",
            "Task x is doubled: rows 3 and 7 give it to Kim and Lee.",
            "Task wash-1 is missed: no row has it.",
            "Driver Kim: tasks long and x overlap by 10 min.",
            "Driver Kim: tasks long and y overlap by 10 min.",
            "Driver Lee: the walk from task p to task q is too long by 2 min (120 m). It is 300 m \
             and takes 5 min, but the tasks are 4 min apart and the buffer needs 1 min.",
        ]
    );
    assert_eq!(violations[7]["kind"], "walk_too_long");
    assert_eq!(violations[7]["excess_min"], 2.0);
}

#[test]
fn a_plan_of_another_night_has_no_figures_to_show() {
    let yard = yard("1,a,b,0,10\n", 0, "Kim,other\n");
    let score = printed(&mut evaluate_yard(&yard), 1);
    assert_eq!(
        (&score["drivers"], &score["imbalance_min2"]),
        (&json!(0), &json!(0.0))
    );
}

#[test]
fn the_made_up_plan_needs_one_driver_more_than_the_run() {
    let (instance, scratch) = (project("instances/wang2017"), TempDir::new().unwrap());
    let (plan, run) = (
        instance.join("made-up-plan.csv"),
        scratch.path().join("run"),
    );
    solve(&instance, &run, &["--points", "2"]);
    let score = printed(evaluate(&instance, &plan).arg("--against").arg(&run), 0);
    assert_eq!(
        (&score["drivers"], &score["against"]["drivers_saved"]),
        (&json!(4), &json!(1))
    );
    assert_eq!(score["against"]["walking_m"], json!([12227.5, 12640.5]));
    let table = evaluate(&instance, &plan)
        .arg("--against")
        .arg(&run)
        .assert();
    table.success().stdout(contains("12,227.5 to 12,640.5"));

    let other = evaluate(&project("instances/night-13"), &plan)
        .arg("--against")
        .arg(&run)
        .assert();
    other.code(1).stderr(contains("the run solved other tasks"));
}
