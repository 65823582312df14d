//! `shuntcrew study`: the regression, predictions, overlaid fronts and the paper's results.

mod batch_support;
mod common;

use std::fs;
use std::path::Path;

use assert_cmd::assert::Assert;
use batch_support::{Desk, Row};
use common::{has_python_module, project, read_json, shuntcrew, solve};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

/// Runs `shuntcrew study` on the desk; `WANG` stands for the paper's instance.
fn study(desk: &Desk, arguments: &str) -> Assert {
    let argument = |word: &str| {
        if word == "WANG" {
            project("instances/wang2017")
        } else {
            word.into()
        }
    };
    shuntcrew()
        .current_dir(desk.path(""))
        .arg("study")
        .args(arguments.split(' ').map(argument))
        .assert()
}

fn printed(command: Assert) -> Value {
    serde_json::from_slice(&command.success().get_output().stdout).unwrap()
}

fn rows(table: &Path) -> Vec<Row> {
    csv::Reader::from_path(table)
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

/// The distinct pairs of value and drivers in an overlay's table.
fn cases(table: &Path) -> Vec<[String; 2]> {
    let mut cases: Vec<_> = rows(table)
        .iter()
        .map(|row| [row["value"].clone(), row["drivers"].clone()])
        .collect();
    cases.dedup();
    cases
}

#[test]
fn a_generated_study_matches_statsmodels() {
    if !has_python_module("statsmodels") {
        return;
    }
    let desk = Desk::with_nights(&[]);
    study(&desk, "fit WANG --plans 25 --seed 3 --out fit").success();
    let prediction = printed(study(&desk, "predict fit WANG --level 0.9 --json"));
    let mut python = assert_cmd::Command::new("python3");
    python
        .arg(project("tests/fixtures/study/ols.py"))
        .arg(desk.path("fit/plans.csv"));
    let theirs = printed(
        python
            .args(["nst", "awd_m", "nic"].map(|name| prediction[name].to_string()))
            .assert(),
    );
    let ours = json!({"fit": read_json(desk.path("fit/fit.json")), "prediction": prediction});
    assert_eq!(theirs.as_object().unwrap().len(), 20);
    for (pointer, expected) in theirs.as_object().unwrap() {
        let found = ours.pointer(pointer).unwrap().as_f64().unwrap();
        assert!(
            (found / expected.as_f64().unwrap() - 1.0).abs() < 1e-8,
            "{pointer}: {found} is not {expected}"
        );
    }
}

#[test]
fn a_fit_has_the_solvers_driver_counts_and_is_the_same_over_a_folder() {
    let desk = Desk::with_nights(&[]);
    study(&desk, "fit WANG --plans 9 --out generated").success();
    study(&desk, "fit generated/instances --out folder").success();
    let [generated, folder] =
        ["generated", "folder"].map(|out| read_json(desk.path(out).join("fit.json")));
    assert!(
        (generated["r_squared"].as_f64().unwrap() - folder["r_squared"].as_f64().unwrap()).abs()
            < 1e-12
    );
    for plan in folder["plans"].as_array().unwrap() {
        let instance = desk
            .path("generated/instances")
            .join(plan["name"].as_str().unwrap());
        assert_eq!(
            printed(shuntcrew().arg("size").arg(instance).arg("--json").assert())["drivers"],
            plan["drivers"]
        );
    }
}

#[test]
fn a_prediction_counts_as_table_4_and_warns_only_when_extrapolating() {
    let desk = Desk::with_nights(&[]);
    study(&desk, "fit WANG --plans 25 --out fit").success();
    study(
        &desk,
        "predict fit/fit.json fit/instances/tasks-23-seed-100012",
    )
    .success()
    .stderr(contains("extrapolating").not());

    // Task 1 connects to task 2 alone. The walk from either to the other is 492 m.
    fs::write(
        desk.path("two.csv"),
        "id,start_point,end_point,start_time,end_time\n1,1,2,0,5\n2,3,4,60,65\n",
    )
    .unwrap();
    let warned = study(&desk, "predict fit WANG --tasks two.csv --json")
        .stderr(contains("NST is 2, outside the fitted 5 to 40"));
    let prediction = printed(warned);
    assert_eq!(
        [&prediction["nst"], &prediction["awd_m"], &prediction["nic"]],
        [&json!(2), &json!(492.0), &json!(1)]
    );

    let mut damaged = read_json(desk.path("fit/fit.json"));
    damaged["r_factor"][2] = json!([]);
    fs::write(desk.path("fit/fit.json"), damaged.to_string()).unwrap();
    study(&desk, "predict fit WANG")
        .code(1)
        .stderr(contains("do not belong together"));
}

#[test]
fn too_few_collinear_or_broken_plans_get_a_clear_message() {
    let desk = Desk::with_nights(&["a", "b", "c", "d", "e"]);
    study(&desk, "fit WANG")
        .code(1)
        .stderr(contains("too few nights").and(contains("--plans 25")));
    study(&desk, "fit WANG --plans 4")
        .code(1)
        .stderr(contains("at least 5"));
    study(&desk, "fit WANG --plans 9 --min-tasks 20 --max-tasks 20")
        .code(1)
        .stderr(contains("NST is 20 in every night"));
    desk.break_night("c");
    study(&desk, "fit nights")
        .code(1)
        .stderr(contains("1 of 5 instances cannot be read").and(contains("nowhere")));
}

#[test]
fn each_front_by_speed_or_buffer_is_that_of_the_changed_instance() {
    let desk = Desk::with_nights(&["a"]);
    let yaml = fs::read_to_string(desk.path("nights/a/instance.yaml")).unwrap();
    for (factor, value, old, new) in [
        (
            "speed",
            "45.5",
            "walking_speed: 90.0",
            "walking_speed: 45.5",
        ),
        ("buffer", "20", "buffer: 0.0", "buffer: 20"),
    ] {
        fs::write(desk.path("nights/a/instance.yaml"), &yaml).unwrap();
        study(
            &desk,
            &format!(
                "sensitivity nights/a --by {factor} --values {value},60 --points 5 --out {factor}"
            ),
        )
        .success();
        assert!(yaml.contains(old));
        fs::write(desk.path("nights/a/instance.yaml"), yaml.replace(old, new)).unwrap();
        let alone = solve(
            &desk.path("nights/a"),
            &desk.path(value),
            &["--points", "5"],
        );
        let objectives = ["walking_m", "imbalance_min2"];
        let expected: Vec<_> = alone["front"]
            .as_array()
            .unwrap()
            .iter()
            .map(|point| objectives.map(|key| point[key].as_f64()))
            .collect();
        let table = rows(&desk.path(factor).join("fronts.csv"));
        let found: Vec<_> = table
            .iter()
            .filter(|row| row["value"] == value)
            .map(|row| objectives.map(|key| row[key].parse().ok()))
            .collect();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_driver_count_that_cannot_work_leaves_the_other_fronts() {
    let desk = Desk::with_nights(&["<b>"]);
    study(
        &desk,
        "sensitivity nights/<b> --by drivers --values 9,6,5 --points 5 --out study",
    )
    .code(1)
    .stderr(contains("drivers-9: failed"));
    assert_eq!(
        cases(&desk.path("study/fronts.csv")),
        [["5", "5"], ["6", "6"]]
    );
    let page = fs::read_to_string(desk.path("study/study.html")).unwrap();
    assert!(page.contains("9 drivers: ") && page.contains("&lt;b&gt;") && !page.contains("<b>"));
    study(&desk, "sensitivity nights/<b> --by drivers --values 2.5")
        .code(1)
        .stderr(contains("whole number"));
}

#[test]
fn fronts_by_tasks_have_equal_drivers_whether_generated_or_picked() {
    let desk = Desk::with_nights(&[]);
    study(
        &desk,
        "sensitivity WANG --by tasks --values 6,9 --drivers 2 --points 5 --out generated",
    )
    .success();
    assert_eq!(
        cases(&desk.path("generated/fronts.csv")),
        [["6", "2"], ["9", "2"]]
    );
    // A night of one task has one driver, and so is passed over.
    desk.generate("../generated/instances/lone", 1, 1);
    study(
        &desk,
        "sensitivity generated/instances --by tasks --points 5 --out picked",
    )
    .success();
    assert_eq!(
        cases(&desk.path("picked/fronts.csv")),
        [["6", "2"], ["9", "2"]]
    );
    study(
        &desk,
        "sensitivity generated/instances --by tasks --values 1,6",
    )
    .code(1)
    .stderr(contains("drivers 1: tasks [1]"));
    study(
        &desk,
        "sensitivity WANG --by tasks --values 2,6 --drivers 3",
    )
    .code(1)
    .stderr(contains("2 tasks need 1"));
}

#[test]
fn the_paper_study_makes_every_table_and_figure_and_can_be_repeated() {
    let desk = Desk::with_nights(&[]);
    study(&desk, "paper WANG --points 5 --time-limit 900 --out paper").success();
    let page = fs::read_to_string(desk.path("paper/study.html")).unwrap();
    let links: Vec<_> = page
        .split("href=\"")
        .skip(2)
        .map(|rest| rest.split('"').next().unwrap())
        .collect();
    assert!(
        links
            .iter()
            .all(|link| desk.path("paper").join(link).is_file()),
        "{links:?}"
    );
    for file in [
        "table-2.csv",
        "table-3.csv",
        "table-5.csv",
        "figure-3.svg",
        "figure-6.svg",
        "figure-7.svg",
        "figure-8.svg",
    ] {
        assert!(links.contains(&file), "{file}");
    }
    assert_eq!(
        rows(&desk.path("paper/table-2.csv")),
        rows(&project("instances/wang2017/tasks.csv"))
    );
    let comparison = rows(&desk.path("paper/table-3.csv"));
    assert_eq!(
        [
            &comparison[0]["made_up_plan"],
            &comparison[0]["front_most"],
            &comparison[1]["front_least"]
        ],
        ["4", "3", "12227.5"]
    );
    assert_eq!(
        cases(&desk.path("paper/figure-8.csv")),
        [["13", "3"], ["18", "3"], ["23", "3"]]
    );

    study(&desk, "paper WANG --points 5 --out paper")
        .success()
        .stderr(contains("0 of 4 instances to solve"));
    assert_eq!(
        fs::read_to_string(desk.path("paper/study.html")).unwrap(),
        page
    );
}

#[test]
fn sensitivity_counts_drivers_under_the_labour_rules() {
    let desk = Desk::with_nights(&["a"]);
    // Each move takes 5 minutes, so a driver does at most two.
    desk.add_keys(
        "a",
        "max_driving: 10 min\nbreak_length: 5\nbreak_after: 10h\nbreak_rooms: [0, 1]\n",
    );
    let solved = |arguments: &str, out: &str| {
        study(
            &desk,
            &format!("sensitivity {arguments} --points 3 --out {out}"),
        )
        .success();
        cases(&desk.path(out).join("fronts.csv"))
    };
    let generated = [["7", "4"], ["8", "4"]];
    assert_eq!(
        solved("nights/a --by tasks --values 7,8", "generated"),
        generated
    );
    assert_eq!(
        solved("generated/instances --by tasks", "picked"),
        generated
    );
    let kept = fs::read_dir(desk.path("generated/instances"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let labour = |night: &Path| {
        printed(shuntcrew().args(["check", "--json"]).arg(night).assert())["labour"].clone()
    };
    assert_eq!(labour(&kept.path()), labour(&desk.path("nights/a")));

    desk.add_keys("a", "staff: staff.csv\n");
    let staff = |count| {
        fs::write(
            desk.path("nights/a/staff.csv"),
            format!("name,count\nPool,{count}\n"),
        )
        .unwrap()
    };
    staff(5);
    assert_eq!(
        solved("nights/a --by drivers", "drivers"),
        [["4", "4"], ["5", "5"]]
    );
    study(&desk, "sensitivity nights/a --by tasks --out none")
        .code(1)
        .stderr(contains("staff and pins"));
    staff(3);
    study(&desk, "sensitivity nights/a --by drivers --out none")
        .code(1)
        .stderr(contains("no plan was found"));
}

#[test]
fn the_regression_says_that_it_leaves_labour_rules_out() {
    let desk = Desk::with_nights(&["a"]);
    desk.add_keys("a", "max_duty: 2h\n");
    let note = "leave out the labour rules of 12 nights";
    study(&desk, "fit nights/a --plans 12 --out fit")
        .success()
        .stdout(contains(note));
    assert!(
        fs::read_to_string(desk.path("fit/study.html"))
            .unwrap()
            .contains(note)
    );
    study(&desk, "predict fit nights/a")
        .success()
        .stdout(contains("if the labour rules were lifted"));
    study(&desk, "predict fit WANG")
        .success()
        .stdout(contains("labour").not());
    fs::write(desk.path("nights/a/made-up-plan.csv"), "").unwrap();
    study(&desk, "paper nights/a")
        .code(1)
        .stderr(contains("the paper has no labour rules"));
}
