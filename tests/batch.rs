//! `shuntcrew batch` on this machine.

mod batch_support;
mod common;

use std::fs;

use assert_cmd::assert::OutputAssertExt;
use batch_support::{Desk, eventually, is_alive, printed_json, signal};
use common::{has_program, project, shuntcrew, solve};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

const QUICK: &[&str] = &["--points", "5"];

#[test]
fn a_failure_stops_nothing_and_a_second_batch_does_only_what_is_missing() {
    let desk = Desk::with_nights(&["-a", "broken", "may", "may/=1+1"]);
    desk.break_night("broken");
    desk.batch("out", QUICK)
        .code(1)
        .stdout(contains("3 of 4 done"))
        .stderr(contains("broken: failed").and(contains("nowhere")));
    assert_eq!(desk.statuses("out"), ["done", "failed", "done", "done"]);

    let alone = solve(&desk.path("nights/may/=1+1"), &desk.path("alone"), QUICK);
    assert_eq!(desk.result("out", "may+=1%2B1")["front"], alone["front"]);
    let row = &desk.summary("out")["may+=1%2B1"];
    assert_eq!(
        row["least_walking_m"].parse::<f64>().ok(),
        alone["front"][0]["walking_m"].as_f64()
    );
    assert_eq!(
        [&row["tasks"], &row["drivers"]],
        ["8", &alone["drivers"].to_string()]
    );
    shuntcrew()
        .arg("verify")
        .arg(desk.path("out/runs/may"))
        .assert()
        .success();

    let log = || fs::read(desk.path("out/jobs/may.log")).unwrap();
    let before = log();
    desk.generate("broken", 7, 1);
    desk.batch("out", QUICK)
        .success()
        .stderr(contains("1 of 4 instances to solve"));
    assert_eq!(log(), before);
}

#[test]
fn json_gives_each_instance_its_status_run_and_figures() {
    let desk = Desk::with_nights(&["a", "broken"]);
    desk.break_night("broken");
    let listing = printed_json(desk.batch("out", &["--points", "5", "--json"]).code(1));
    let [solved, broken] = [0, 1].map(|index| &listing["instances"][index]);
    let result = desk.result("out", "a");
    let front = result["front"].as_array().unwrap();
    let (first, last) = (&front[0], front.last().unwrap());
    assert_eq!(
        *solved,
        json!({
            "instance": "a", "status": "done", "message": null, "run": "out/runs/a", "tasks": 8,
            "drivers_bound": result["drivers"],
            "drivers": result["drivers"], "plans": front.len(), "proved": true, "ending": "proved",
            "least_walking_m": first["walking_m"], "most_walking_m": last["walking_m"],
            "least_busiest_min": last["busiest_min"], "most_busiest_min": first["busiest_min"],
            "least_imbalance_min2": last["imbalance_min2"],
            "most_imbalance_min2": first["imbalance_min2"], "seconds": solved["seconds"],
        })
    );
    assert_eq!(
        [&broken["status"], &broken["run"]],
        [&json!("failed"), &Value::Null]
    );
    assert!(broken["message"].as_str().unwrap().contains("nowhere"));
    assert_eq!(
        printed_json(desk.batch("out", &["--collect", "--json"])),
        listing
    );
}

#[test]
fn a_changed_instance_or_setting_is_solved_again_and_the_old_run_kept() {
    let desk = Desk::with_nights(&["a", "b"]);
    desk.batch("out", QUICK).success();
    let old = fs::read(desk.path("out/runs/a/result.json")).unwrap();
    desk.generate("a", 6, 9);
    desk.batch("out", &["--collect"])
        .code(1)
        .stderr(contains("a: missing: the instance has changed"));
    desk.batch("out", &["--points", "5", "--time-limit", "300"])
        .success()
        .stderr(contains("1 of 2 instances"));
    assert_eq!(desk.summary("out")["a"]["tasks"], "6");
    assert_eq!(
        fs::read(desk.path("out/superseded/a.1/result.json")).unwrap(),
        old
    );

    desk.batch("out", &["--method", "complete", "--drivers", "5"])
        .success()
        .stderr(contains("the settings have changed"));
    let result = desk.result("out", "b");
    assert_eq!(
        [&result["method"], &result["drivers"]],
        [&json!("complete"), &json!(5)]
    );
}

#[test]
fn the_error_of_a_solve_reaches_the_summary() {
    let desk = Desk::with_nights(&["a"]);
    let alone = shuntcrew()
        .arg("solve")
        .arg(desk.path("nights/a"))
        .args(["--drivers", "50", "--out"])
        .arg(desk.path("alone"))
        .assert()
        .code(1);
    desk.batch("out", &["--drivers", "50"]).code(1);
    let message = desk.summary("out")["a"]["message"].replacen("'--", "--", 1);
    assert!(
        String::from_utf8_lossy(&alone.get_output().stderr)
            .ends_with(&format!("error: {message}\n")),
        "{message}"
    );
}

#[test]
fn a_night_with_no_plan_is_reported_as_such_and_not_tried_again() {
    let desk = Desk::with_nights(&["a"]);
    fs::create_dir(desk.path("rules")).unwrap();
    // No driver may do the first task.
    let rule = r#"{{ each_driver("never", {"1": 1}, "<=", 0) }}"#;
    fs::write(desk.path("rules/rules.lp.j2"), rule).unwrap();
    for left in ["1 of 1 instances", "0 of 1 instances"] {
        let batch = desk
            .batch("out", &["--templates", "rules", "--json"])
            .code(1)
            .stderr(contains(left).and(contains("a: infeasible: it is proved")));
        let night = &printed_json(batch)["instances"][0];
        assert_eq!(
            [&night["status"], &night["run"]],
            ["infeasible", "out/runs/a"]
        );
    }
    assert_eq!(desk.summary("out")["a"]["run"], "runs/a");
}

#[test]
fn nights_under_labour_rules_end_done_or_infeasible() {
    let desk = Desk::with_nights(&["ruled", "short"]);
    // Each move takes 5 minutes, so the 8 of a night need 4 drivers.
    desk.add_keys("ruled", "max_driving: 10 min\n");
    desk.add_keys("short", "max_driving: 10 min\nstaff: staff.csv\n");
    let staff = |count| {
        fs::write(
            desk.path("nights/short/staff.csv"),
            format!("name,count\nPool,{count}\n"),
        )
        .unwrap()
    };
    staff(3);
    let table = contains("infeasible").and(contains("1 of 2 done, and 1 proved to have no plan"));
    desk.batch("out", QUICK).code(1).stdout(table);
    assert_eq!(desk.statuses("out"), ["done", "infeasible"]);
    let summary = desk.summary("out");
    assert_eq!(
        [
            &summary["ruled"]["drivers"],
            &summary["ruled"]["drivers_bound"]
        ],
        ["4", "4"]
    );
    assert!(summary["short"]["message"].contains("2 tasks"));

    // A count that is not proved is shown with its bound.
    let mut result = desk.result("out", "ruled");
    result["drivers_bound"] = json!(3);
    fs::write(desk.path("out/runs/ruled/result.json"), result.to_string()).unwrap();
    desk.batch("out", &["--collect"])
        .stdout(contains("4 (at least 3)"));

    staff(4);
    desk.batch("out", QUICK)
        .success()
        .stderr(contains("short: the instance has changed"));
}

#[test]
fn a_run_that_cannot_be_resumed_is_started_anew() {
    let desk = Desk::with_nights(&["a"]);
    desk.batch("out", QUICK).success();
    fs::remove_file(desk.path("out/runs/a/manifest.json")).unwrap();
    fs::write(desk.path("out/runs/a/run.json"), "{").unwrap();
    desk.batch("out", QUICK)
        .success()
        .stderr(contains("cannot be resumed"));
}

#[test]
fn results_inside_the_folder_are_not_taken_for_instances() {
    let desk = Desk::with_nights(&["a"]);
    solve(&desk.path("nights/a"), &desk.path("nights/run"), QUICK);
    for _ in 0..2 {
        desk.batch("nights/out", QUICK)
            .success()
            .stdout(contains("1 of 1 done"));
    }
    desk.batch("nights/a", QUICK)
        .code(1)
        .stderr(contains("holds other files"));
}

#[test]
fn tables_of_tasks_are_solved_on_one_depot() {
    let desk = Desk::with_nights(&[]);
    let depot = project("instances/wang2017");
    let tasks = fs::read_to_string(depot.join("tasks.csv")).unwrap();
    fs::create_dir(desk.path("nights")).unwrap();
    for (name, rows) in [("mon.csv", 4), ("tue.CSV", 6)] {
        fs::write(
            desk.path("nights").join(name),
            tasks
                .split_inclusive('\n')
                .take(rows + 1)
                .collect::<String>(),
        )
        .unwrap();
    }
    desk.batch("out", QUICK)
        .code(1)
        .stderr(contains("give --depot"));
    desk.batch(
        "out",
        &["--points", "5", "--depot", depot.to_str().unwrap()],
    )
    .success();
    let routes = desk.result("out", "tue.CSV")["front"][0]["routes"].clone();
    assert_eq!(
        routes
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|route| route.as_array().unwrap())
            .count(),
        6
    );
    assert_eq!(desk.summary("out")["mon.csv"]["tasks"], "4");
}

#[test]
fn a_stopped_batch_leaves_no_child_and_is_finished_by_the_next() {
    if !has_program("cbc") || !cfg!(target_os = "linux") {
        return;
    }
    for stop in [libc::SIGINT, libc::SIGKILL] {
        let desk = Desk::with_nights(&["a", "b"]);
        desk.hold_solver(json!({"concurrency": 1}));
        let batch = desk
            .command("out", &["--points", "5", "--jobs", "1"])
            .spawn()
            .unwrap();
        let solver = desk.held_solver();
        desk.batch("out", QUICK)
            .code(1)
            .stderr(contains("another batch"));
        signal(&batch, stop);
        let ended = batch.wait_with_output().unwrap().assert();
        if stop == libc::SIGINT {
            ended.code(130);
            assert!(!is_alive(&solver));
            assert_eq!(desk.statuses("out"), ["missing", "missing"]);
        }
        eventually("the solve ends", || {
            !is_alive(&solver) && !desk.path("out/runs/a/.lock").exists()
        });
        desk.release();
        desk.batch("out", QUICK).success();
        assert_eq!(desk.result("out", "a")["proved"], true);
        assert!(!desk.path("out/superseded").exists());
    }
}

#[test]
fn a_run_that_reached_its_time_limit_is_resumed() {
    if !has_program("cbc") {
        return;
    }
    let desk = Desk::with_nights(&["a"]);
    desk.hold_solver(json!({}));
    // On a slow machine the limit may come before any plan, so the exit code is open.
    desk.command("out", &["--points", "5", "--time-limit", "2"])
        .output()
        .unwrap();
    assert_ne!(desk.statuses("out"), ["done"]);
    desk.release();
    desk.batch("out", QUICK)
        .success()
        .stderr(contains("1 of 1 instances"));
    assert_eq!(desk.result("out", "a")["ending"], "proved");
}

#[test]
fn the_printed_script_has_the_settings_and_solves_its_night() {
    let desk = Desk::with_nights(&["a", "b; touch hurt"]);
    fs::write(
        desk.path("shuntcrew.yaml"),
        "batch: {partition: long, time: 45, concurrency: 9, sbatch_options: [--comment=a b]}",
    )
    .unwrap();
    let printed = desk
        .batch(
            "out",
            &["--points", "5", "--print-script", "--concurrency", "4"],
        )
        .success();
    let script = String::from_utf8(printed.get_output().stdout.clone()).unwrap();
    for option in [
        "--partition=long",
        "--time=45",
        "--array=0-1%4",
        "--requeue",
        "--comment=\"a b\"",
    ] {
        assert!(script.contains(&format!("#SBATCH {option}\n")), "{script}");
    }
    assert!(!script.contains("hurt") && !desk.path("out/runs").exists());
    assert_cmd::Command::new("sh")
        .write_stdin(script)
        .env("SLURM_ARRAY_TASK_ID", "1")
        .assert()
        .success();
    assert_eq!(desk.result("out", "b; touch hurt")["proved"], true);
    assert!(!desk.path("out/runs/a").exists());
}

#[test]
fn slurm_settings_that_cannot_work_are_refused() {
    let desk = Desk::with_nights(&["a"]);
    desk.batch("out", &["--partition", "long"])
        .code(1)
        .stderr(contains("--scheduler slurm"));
    desk.batch("out", &["--print-script", "--partition", "a\necho b"])
        .code(1)
        .stderr(contains("not an sbatch option"));
    desk.command("out", &["--scheduler", "slurm"])
        .env("PATH", "")
        .assert()
        .code(1)
        .stderr(contains("sbatch is not on the PATH"));
}
