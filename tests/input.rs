//! `check`, `init`, `schema` and `completions`, through the binary.

mod common;

use std::fs;

use common::{project, shuntcrew, solve};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};
use tempfile::TempDir;

fn json_of(assert: assert_cmd::assert::Assert) -> Value {
    serde_json::from_slice(&assert.get_output().stdout).unwrap()
}

#[test]
fn check_shows_what_was_understood() {
    let folder = TempDir::new().unwrap();
    let tonight = folder.path().join("tonight.csv");
    fs::write(&tonight, b"Rangierplan M\xe4rz\nNr;von Gleis;nach Gleis;Beginn;Ende;Lok\n1;m1;w1;23:40;23:50;a\n2;s1;m2;23:45;24:10;b\n3;w1;s2;23:50;23:55;c\n").unwrap();
    let check = || {
        let mut command = shuntcrew();
        command
            .arg("check")
            .arg(project("instances/wang2017"))
            .arg("--tasks")
            .arg(&tonight);
        command
    };
    let shown = contains("23:40 to 24:10 (30 min)")
        .and(contains("2 at once, first at 23:45"))
        .and(contains("windows-1252 with semicolons"))
        .and(contains("start_time = \"Beginn\""));
    check()
        .assert()
        .success()
        .stdout(shown)
        .stderr(contains("read as windows-1252"));
    let report = json_of(check().arg("--json").assert().success());
    assert_eq!(
        ["tasks", "peak_overlap", "points", "points_used"].map(|key| report[key].clone()),
        [3, 2, 31, 7]
    );
    assert_eq!(report["tables"][2]["ignored_columns"], json!(["Lok"]));
}

#[test]
fn check_gives_each_fault_its_place() {
    let folder = TempDir::new().unwrap();
    let tonight = folder.path().join("tonight.csv");
    fs::write(
        &tonight,
        "id,start_point,end_point,start_time,end_time\n1,1,\u{1b}[2J,0,5\n2,1,2,soon,9\n",
    )
    .unwrap();
    let assert = shuntcrew()
        .args(["check", "--json"])
        .arg(project("instances/night-13"))
        .arg("--tasks")
        .arg(&tonight)
        .assert();
    let report = json_of(
        assert
            .code(1)
            .stderr(contains("2 faults").and(contains("\u{1b}").not())),
    );
    let places: Vec<_> = report["faults"]
        .as_array()
        .unwrap()
        .iter()
        .map(|fault| json!([fault["row"], fault["column"], fault["value"]]))
        .collect();
    assert_eq!(
        places,
        [
            json!([3, "start_time", "soon"]),
            json!([2, "end_point", "\u{1b}[2J"])
        ]
    );
}

#[test]
fn the_shipped_instances_are_read_without_a_notice() {
    for (name, tasks) in [
        ("wang2017", 23),
        ("night-13", 13),
        ("night-18", 18),
        ("schedule-and-layout", 13),
        ("staffed-night", 30),
    ] {
        let report = json_of(
            shuntcrew()
                .args(["check", "--json"])
                .arg(project("instances").join(name))
                .assert()
                .success(),
        );
        assert_eq!(
            (&report["name"], &report["tasks"], &report["notices"]),
            (&json!(name), &json!(tasks), &json!([]))
        );
    }
}

#[test]
fn what_init_writes_solves_as_it_stands() {
    let folder = TempDir::new().unwrap();
    let depot = folder.path().join("new/depot");
    shuntcrew().arg("init").arg(&depot).assert().success();
    let config = depot.join("shuntcrew.yaml");
    let result = solve(
        &depot,
        &folder.path().join("run"),
        &["--config", config.to_str().unwrap(), "--points", "5"],
    );
    assert_eq!(
        (&result["drivers"], &result["proved"]),
        (&json!(2), &json!(true))
    );
}

#[test]
fn check_shows_the_rules_staff_and_pins() {
    let check = || {
        let mut command = shuntcrew();
        command.arg("check").arg(project("instances/staffed-night"));
        command
    };
    let shown = contains("at most 8 h 00 min from signing on to signing off")
        .and(contains("at least 30 min, at lounge or at canteen"))
        .and(contains("Night: up to 3 people, from 22:00 until 06:00+1"))
        .and(contains("signing on at gate; fits 8 tasks"))
        .and(contains("Instructor does task 9"));
    check().assert().success().stdout(shown);
    let labour = &json_of(check().arg("--json").assert().success())["labour"];
    assert_eq!(
        json!([
            labour["break_after_min"],
            labour["staff"][1]["until_min"],
            labour["pins"]
        ]),
        json!([270.0, 1800.0, [{"task": "9", "driver": "Instructor"}]])
    );
}

#[test]
fn the_rules_that_init_suggests_solve_and_their_plan_serves_as_pins() {
    let folder = TempDir::new().unwrap();
    let path = |name: &str| folder.path().join(name);
    shuntcrew()
        .arg("init")
        .arg(path("depot"))
        .assert()
        .success();
    let written = fs::read_to_string(path("depot/instance.yaml")).unwrap();
    let rules = ["# max_", "# sign_", "# break_", "# staff:"];
    let keys = rules
        .iter()
        .fold(written, |text, key| text.replace(key, &key[2..]));
    fs::write(path("depot/instance.yaml"), &keys).unwrap();
    let free = solve(&path("depot"), &path("free"), &["--points", "3"]);
    let front = free["front"].as_array().unwrap();
    let plan = &front[front.len() - 1];
    assert_eq!(plan["staff"].as_array().unwrap().len(), 2);

    let tables = [
        format!("plans/plan-{:03}.csv", front.len()),
        format!("plans.xlsx#Plan {}", front.len()),
    ];
    for (run, table) in ["csv", "sheet"].into_iter().zip(tables) {
        fs::write(
            path("depot/instance.yaml"),
            format!("{keys}pins: ../free/{table}\n"),
        )
        .unwrap();
        let pinned = solve(&path("depot"), &path(run), &["--points", "3"]);
        assert_eq!(pinned["front"].as_array().unwrap().len(), 1);
        for field in ["routes", "names", "walking_m"] {
            assert_eq!(pinned["front"][0][field], plan[field], "{field}");
        }
        // The run reopens from its own copies of the tables.
        fs::remove_file(path("depot/instance.yaml")).unwrap();
        shuntcrew()
            .arg("check")
            .arg(path(run).join("inputs"))
            .assert()
            .success()
            .stdout(contains("does task"));
    }
}

#[test]
fn init_overwrites_nothing() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("tasks.csv"), "mine").unwrap();
    shuntcrew()
        .arg("init")
        .current_dir(&folder)
        .assert()
        .code(1)
        .stderr(contains("tasks.csv"));
    assert_eq!(
        fs::read_to_string(folder.path().join("tasks.csv")).unwrap(),
        "mine"
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn each_schema_describes_its_file() {
    for (file, key) in [
        ("instance", "walking_speed"),
        ("config", "solvers"),
        ("result", "front"),
    ] {
        let schema = json_of(shuntcrew().args(["schema", file]).assert().success());
        assert!(schema["properties"][key].is_object(), "{file}");
    }
}

#[test]
fn the_manual_names_every_key_of_an_instance() {
    let schema = json_of(shuntcrew().args(["schema", "instance"]).assert().success());
    let pages = ["docs/input.md", "docs/labour-rules.md"];
    let manual = pages
        .map(|page| fs::read_to_string(project(page)).unwrap())
        .concat();
    for key in schema["properties"].as_object().unwrap().keys() {
        assert!(manual.contains(&format!("| `{key}` |")), "{key}");
    }
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        shuntcrew()
            .args(["completions", shell])
            .assert()
            .success()
            .stdout(contains("evaluate"));
    }
}
