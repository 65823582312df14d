//! `shuntcrew evaluate`.

mod common;

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use common::{column, project, shuntcrew, solve};
use predicates::prelude::PredicateBooleanExt;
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
                assert_eq!(score["contradictions"], json!([]));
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

#[test]
fn a_driver_spelt_two_ways_is_one_driver() {
    let instance = project("tests/fixtures/faults/driver-spelt-twice");
    for (plan, notices) in [("plan.csv", 0), ("plan-case.csv", 1)] {
        let score = printed(&mut evaluate(&instance, &instance.join(plan)), 1);
        assert_eq!(score["drivers"], 1);
        assert_eq!(score["violations"][0]["overlap_min"], 5.0);
        assert_eq!(score["notices"].as_array().unwrap().len(), notices);
    }
}

#[test]
fn a_duty_over_ten_hours_is_not_just_called_workable() {
    let within = yard("1,a,a,0,10\n2,a,b,590,595\n", 0, "Kim,1\nKim,2\n");
    let done = evaluate_yard(&within).assert().success();
    done.stdout(contains("is workable").and(contains("10 h 00 min")));
    let over = yard("1,a,a,0,10\n2,a,b,590,596\n", 0, "Kim,1\nKim,2\n");
    let done = evaluate_yard(&over).assert().success();
    done.stdout(contains("workable").not())
        .stderr(contains("driver Kim lasts 10 h 01 min").and(contains("max_duty: 10h")));
    assert_eq!(
        printed(&mut evaluate_yard(&over), 0)["duties"][0]["duty_min"],
        601
    );
}

#[test]
fn every_cell_that_contradicts_the_instance_is_reported() {
    let yard = yard("", 0, "");
    let write = |name: &str, text: &str| fs::write(yard.path().join(name), text).unwrap();
    write(
        "tasks.csv",
        "id,start_point,end_point,start_time,end_time,start_track,end_track,train\n\
         1,a,b,2026-03-04 23:00,2026-03-04 23:10,t1,t2,007\n\
         2,b,a,2026-03-05 01:00,2026-03-05 01:10,t2,t3,ICE 4\n",
    );
    let header = "driver,task,Start,End,Date,start_point,end_point,start_track,end_track,train";
    let first = "Kim,1,11:00 PM,3/4/2026 23:10,04.03.2026,A,b,t1,t2,7";
    let second = "Kim,2,1:00,01:10:00,2026-03-05,b,a,t2,t3,ice  4";
    write("plan.csv", &format!("{header}\n{first}\n{second}\n"));
    evaluate_yard(&yard)
        .assert()
        .success()
        .stdout(contains("is workable"));

    for (at, cell, column) in [
        (2, "23:05", "start_time"),
        (3, "2026-03-06 01:10", "end_time"),
        (4, "2026-03-06", "start_day"),
        (5, "a", "start_point"),
        (6, "b", "end_point"),
        (7, "t9", "start_track"),
        (8, "t9", "end_track"),
        (9, "ICE 5", "train"),
    ] {
        let mut cells: Vec<_> = second.split(',').collect();
        cells[at] = cell;
        write(
            "plan.csv",
            &format!("{header}\n{first}\n{}\n", cells.join(",")),
        );
        let found = printed(&mut evaluate_yard(&yard), 0)["contradictions"].take();
        assert_eq!(found.as_array().unwrap().len(), 1, "{found}");
        assert_eq!(
            (&found[0]["row"], &found[0]["column"]),
            (&json!(3), &json!(column))
        );
    }
    let done = evaluate_yard(&yard).assert();
    done.stdout(
        contains("workable")
            .not()
            .and(contains("but the instance has \"ICE 4\"")),
    )
    .stderr(contains("contradicts the instance in 1 cell"));
}

/// Kim does tasks 1 and 2, and Lee task 3. The templates hold these rules.
fn yard_with_rules(rules: &str) -> (TempDir, Command) {
    let yard = yard(
        "1,a,a,0,10\n2,a,a,20,30\n3,a,a,0,10\n",
        0,
        "Kim,1\nKim,2\nLee,3\n",
    );
    let templates = yard.path().join("templates");
    fs::create_dir(&templates).unwrap();
    fs::write(templates.join("rules.lp.j2"), rules).unwrap();
    let mut command = evaluate_yard(&yard);
    command.arg("--templates").arg(templates);
    (yard, command)
}

#[test]
fn a_plan_that_the_templates_forbid_is_a_violation() {
    let apart = r#"{{ each_driver("apart", ["1", "2"], "<=", 1) }}"#;
    for (rules, rule, drivers) in [
        (apart, json!("apart"), json!(["Kim"])),
        (
            r#"{{ each_driver("busy", [], ">=", 11, workload=1) }}"#,
            json!("busy"),
            json!(["Lee"]),
        ),
        (
            r#" next: {{ follows("3", "2") | total }} = 1"#,
            json!("next"),
            json!([]),
        ),
        (
            &format!("{apart}\n bare: + 1 unknown <= 0"),
            Value::Null,
            json!(["Kim"]),
        ),
    ] {
        let (_yard, mut command) = yard_with_rules(rules);
        let found = printed(&mut command, 1)["violations"].take();
        assert_eq!(found.as_array().unwrap().len(), 1, "{found}");
        assert_eq!((&found[0]["rule"], &found[0]["drivers"]), (&rule, &drivers));
    }
    let (_yard, mut command) = yard_with_rules(&apart.replace("\"2\"", "\"3\""));
    command.assert().success().stdout(contains("is workable"));

    let (yard, _) = yard_with_rules(apart);
    let (run, templates) = (yard.path().join("run"), yard.path().join("templates"));
    solve(
        yard.path(),
        &run,
        &["--templates", templates.to_str().unwrap()],
    );
    let done = evaluate_yard(&yard).arg("--against").arg(run).assert();
    done.code(1).stdout(contains(
        "Driver Kim: the duty breaks the templates' rule apart.",
    ));
}

#[test]
fn a_rule_that_needs_a_solver_is_said_to_be_unchecked() {
    let (yard, mut command) = yard_with_rules(" own: + 1 spare >= 1");
    fs::write(
        yard.path().join("templates/rules-bounds.lp.j2"),
        " 0 <= spare <= 1",
    )
    .unwrap();
    let done = command.assert().success();
    done.stdout(contains("workable").not())
        .stderr(contains("cannot be checked without a solver: own"));
}

/// A yard with these further keys, and these further files.
fn ruled(keys: &str, tasks: &str, plan: &str, files: &[(&str, &str)]) -> TempDir {
    let yard = yard(tasks, 0, plan);
    let instance = fs::read_to_string(yard.path().join("instance.yaml")).unwrap() + keys;
    for (name, text) in [("instance.yaml", instance.as_str())].iter().chain(files) {
        fs::write(yard.path().join(name), text).unwrap();
    }
    yard
}

fn messages(score: &Value) -> Vec<Value> {
    column(&score["violations"], "message")
}

#[test]
fn every_rule_that_a_duty_breaks_is_listed_with_its_amount() {
    // Kim signs on at 85 and off at 310. The one gap leaves 20 minutes in the lounge.
    let tasks = "id,start_point,end_point,start_time,end_time,skills\n\
                 1,b,b,100,180,\n2,b,b,210,300,wash;shed;yard\n3,a,a,400,410,\n";
    let yard = ruled(
        "max_duty: 200\nmax_driving: 160\nsign_on: 10\nsign_off: 5\nbreak_length: 30\n\
         break_after: 180\nbreak_after_driving: 120\nstaff: staff.csv\npins: pins.csv\n",
        "",
        "Kim,1\nkim,2\nLee,3\n",
        &[
            ("tasks.csv", tasks),
            (
                "staff.csv",
                "name,from,until,skills\nKim,90,303,yard\nLee,,,wash;shed;yard\n",
            ),
            ("pins.csv", "task,driver\n2,Lee\n"),
        ],
    );
    let score = printed(&mut evaluate_yard(&yard), 1);
    let violations = &score["violations"];
    assert_eq!(
        column(violations, "kind"),
        [
            "missing_skill",
            "broken_pin",
            "before_hours",
            "after_hours",
            "max_duty",
            "max_driving",
            "break_after",
            "break_after_driving"
        ]
    );
    assert_eq!(
        column(violations, "excess_min")[2..],
        [5.0, 7.0, 25.0, 10.0, 45.0, 50.0]
    );
    assert_eq!(violations[1]["pinned_to"], "Lee");
    assert_eq!(violations[0]["skills"].as_array().unwrap().len(), 2);
    assert_eq!(
        messages(&score)[2..7],
        [
            "Driver Kim: signing on for task 1 is 5 min too early: their hours begin at minute 90.",
            "Driver Kim: signing off after task 2 is 7 min too late: their hours end at minute 303.",
            "Driver Kim: the duty lasts 3 h 45 min, 25 min over max_duty (3 h 20 min).",
            "Driver Kim: the duty has 2 h 50 min of driving, 10 min over max_driving (2 h 40 min).",
            "Driver Kim: with the breaks placed as well as they can be, the stretch from task 1 to \
             task 2 lasts 3 h 45 min, 45 min over break_after (3 h). The time after task 1 is \
             10 min too short for a break of 30 min.",
        ]
    );
}

#[test]
fn a_break_that_just_fits_counts_and_only_the_stretch_that_is_too_long_is_blamed() {
    let keys = "break_length: 30\nbreak_after: 100\n";
    let fits = ruled(keys, "1,b,b,5,95\n2,b,b,135,225\n", "Kim,1\nKim,2\n", &[]);
    let score = printed(&mut evaluate_yard(&fits), 0);
    assert_eq!(
        score["duties"][0]["breaks"],
        json!([{"after": "1", "room": "a", "from": "100", "until": "130", "break_min": 30}])
    );
    assert_eq!(
        (&score["walking_m"], &score["longest_duty_min"]),
        (&json!(1200.0), &json!(230))
    );

    let over = ruled(keys, "1,b,b,5,95\n2,b,b,135,226\n", "Kim,1\nKim,2\n", &[]);
    let score = printed(&mut evaluate_yard(&over), 1);
    assert_eq!(column(&score["violations"], "excess_min"), [1.0]);
    assert_eq!(
        (&score["violations"][0]["from"], &score["walking_m"]),
        (&json!("2"), &json!(1200.0))
    );
}

#[test]
fn drivers_must_be_on_the_staff_and_within_the_count_of_their_shift() {
    let staff = [("staff.csv", "name,count\nNight,2\nAnnika,1\n")];
    for (plan, said) in [
        ("night 2,1\nNight,2\nannika,3\n", &[][..]),
        (
            "Night 1,1\nNight 2,2\nNight 3,3\n",
            &[
                r#"The staff row Night has a count of 2, and the plan uses 1 more: "Night 1", "Night 2" and "Night 3"."#,
            ],
        ),
        (
            "Night 1,1\nNight 7,2\nAnnika,3\n",
            &[
                r#"Driver "Night 7" is not on the staff. The people of Night are numbered from 1, and its count is 2."#,
            ],
        ),
        (
            "Anika,1\nAnika,2\nNight 1,3\n",
            &[
                "Driver Anika is not on the staff. Did you mean Annika?",
                "Driver Anika: tasks 1 and 2 overlap by 5 min.",
            ],
        ),
    ] {
        let yard = ruled(
            "staff: staff.csv\n",
            "1,a,a,0,10\n2,a,a,5,15\n3,a,a,7,20\n",
            plan,
            &staff,
        );
        let score = printed(&mut evaluate_yard(&yard), i32::from(!said.is_empty()));
        assert_eq!(messages(&score), said);
    }
}

#[test]
fn a_long_duty_gets_no_notice_if_max_duty_allows_it() {
    let yard = ruled(
        "max_duty: 12h\n",
        "1,a,a,0,10\n2,a,b,690,696\n",
        "Kim,1\nKim,2\n",
        &[],
    );
    let done = evaluate_yard(&yard).assert().success();
    done.stdout(contains("is workable").and(contains("11 h 41 min")))
        .stderr("");
}

#[test]
fn every_plan_of_a_run_under_rules_passes_and_works_as_pins() {
    let (staffed, scratch) = (
        project("tests/fixtures/report/staffed"),
        TempDir::new().unwrap(),
    );
    let (run, pinned) = (scratch.path().join("run"), scratch.path().join("pinned"));
    let result = solve(&staffed, &run, &["--points", "3"]);
    let front = result["front"].as_array().unwrap();
    assert!(front.len() > 1);
    for (number, point) in (1..).zip(front) {
        for plan in [
            format!("plans/plan-{number:03}.csv"),
            format!("plans.xlsx#Plan {number}"),
        ] {
            let score = printed(
                evaluate(&staffed, &run.join(plan))
                    .arg("--against")
                    .arg(&run),
                0,
            );
            assert_eq!(json!(column(&score["duties"], "driver")), point["names"]);
            assert_eq!(json!(column(&score["duties"], "staff")), point["staff"]);
            assert_eq!(score["walking_m"], point["walking_m"]);
            assert_eq!(score["imbalance_min2"], point["imbalance_min2"]);
            assert_eq!(score["against"]["equal_plan"], number);
            assert_eq!(score["notices"], json!([]));
        }
    }

    fs::create_dir(&pinned).unwrap();
    for name in ["instance.yaml", "tasks.csv", "walkways.csv", "staff.csv"] {
        fs::copy(staffed.join(name), pinned.join(name)).unwrap();
    }
    fs::copy(run.join("plans/plan-002.csv"), pinned.join("pins.csv")).unwrap();
    let again = solve(&pinned, &scratch.path().join("again"), &["--points", "3"]);
    for field in ["routes", "names", "breaks"] {
        assert_eq!(column(&again["front"], field), [front[1][field].clone()]);
    }
}

#[test]
fn the_templates_of_the_configuration_hold_unless_a_flag_names_others() {
    let yard = yard("1,a,a,10,20\n2,a,a,30,40\n", 0, "Kim,1\nKim,2\n");
    for (folder, most) in [("strict", 1), ("loose", 2)] {
        let rule = format!(r#"{{{{ each_driver("apart", ["1", "2"], "<=", {most}) }}}}"#);
        fs::create_dir(yard.path().join(folder)).unwrap();
        fs::write(yard.path().join(folder).join("rules.lp.j2"), rule).unwrap();
    }
    let config = yard.path().join("shuntcrew.yaml");
    fs::write(&config, "templates: strict\n").unwrap();
    let here = printed(evaluate_yard(&yard).current_dir(yard.path()), 1);
    assert_eq!(column(&here["violations"], "rule"), ["apart"]);
    assert_eq!(
        printed(evaluate_yard(&yard).arg("--config").arg(&config), 1),
        here
    );
    let mut overruled = evaluate_yard(&yard);
    overruled
        .current_dir(yard.path())
        .args(["--templates", "loose"]);
    assert_eq!(printed(&mut overruled, 0)["valid"], true);
}
