//! What `replan` promises, on random nights and in single situations.

use predicates::str::contains;
use serde_json::{Value, json};

use crate::brute_force::Disrupted;
use crate::common::column;
use crate::desk::{Desk, duties, figures, list, solvers, text};

/// `SHUNTCREW_TEST_SEEDS` asks for a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SHUNTCREW_TEST_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}

fn tasks_of(result: &Value, driver: &str) -> Vec<usize> {
    let own = list(&result["duties"])
        .iter()
        .filter(|duty| duty["driver"] == driver);
    own.flat_map(|duty| list(&duty["tasks"]))
        .map(|id| text(id).parse::<usize>().unwrap() - 1)
        .collect()
}

#[test]
fn random_disruptions_agree_with_brute_force_and_no_begun_task_moves() {
    let (solvers, mut seen) = (solvers(), [0; 5]);
    for (seed, solver) in seeds(150).zip(solvers.iter().cycle()) {
        let case = Disrupted::random(seed, false);
        let (desk, line) = case.desk();
        let result = desk.change(&format!("{line} --solver {solver}"));
        let (uncovered, called_in, changes, walking) = figures(&result);
        let found = [
            uncovered as i64,
            called_in as i64,
            changes as i64,
            walking as i64,
        ];
        assert_eq!(
            (found, &result["proved"]),
            (case.best(), &json!(true)),
            "seed {seed}"
        );
        let mut walked = 0;
        for person in &case.people {
            let (begun, open): (Vec<_>, Vec<_>) = tasks_of(&result, &person.name)
                .into_iter()
                .partition(|&task| case.has_begun(task));
            let planned = person.planned.iter().map(|own| own.0);
            assert_eq!(
                begun,
                Vec::from_iter(planned.filter(|&task| case.has_begun(task))),
                "seed {seed}"
            );
            walked += case
                .walking(person, &open)
                .unwrap_or_else(|| panic!("seed {seed}"))
                .0;
        }
        assert_eq!(walked, found[3], "seed {seed}");
        let has_breaks = list(&result["duties"])
            .iter()
            .any(|duty| duty["breaks"].is_array());
        let kinds = [
            uncovered > 0,
            called_in > 0,
            changes > 0,
            has_breaks,
            !list(&result["breaches"]).is_empty(),
        ];
        seen.iter_mut()
            .zip(kinds)
            .for_each(|(count, has)| *count += usize::from(has));
    }
    assert!(
        solvers.is_empty() || seen.iter().all(|&count| count >= 8),
        "{seen:?}"
    );
}

#[test]
fn with_no_disruption_nothing_changes_even_where_a_plan_walks_less() {
    let mut could_walk_less = 0;
    for seed in seeds(60) {
        let mut case = Disrupted::random(seed, true);
        let planned: usize = case.people.iter().map(|person| person.planned.len()).sum();
        if planned < case.night.tasks.len() {
            continue;
        }
        let (desk, line) = case.desk();
        let result = desk.change(&line);
        for person in &case.people {
            let planned = Vec::from_iter(person.planned.iter().map(|own| own.0));
            assert_eq!(tasks_of(&result, &person.name), planned, "seed {seed}");
        }
        assert_eq!(result["breaches"], json!([]), "seed {seed}");
        assert!(
            desk.file(&result, "sheets.html")
                .contains("No driver needs a sheet"),
            "seed {seed}"
        );
        case.people
            .iter_mut()
            .for_each(|person| person.planned.clear());
        case.now = None;
        could_walk_less += usize::from((case.best()[3] as f64) < figures(&result).3);
    }
    assert!(could_walk_less >= 5, "{could_walk_less}");
}

#[test]
fn a_past_that_breaks_a_rule_is_listed_and_its_driver_still_gets_work() {
    // Task 1 ran into task 2, and the break is overdue.
    let keys = "break_length: 20\nbreak_after: 60";
    let desk = Desk::small(
        keys,
        "1,P,P,100,150 | 2,P,P,140,170 | 3,Q,Q,175,180 | 4,Q,Q,200,210",
        "A,1 | A,2 | A,3 | B,4",
    );
    let result = desk.change("replan . plan.csv --now 160");
    assert_eq!(duties(&result), "A: 1 2 | B: 3 4");
    assert_eq!(
        column(&result["breaches"], "rule"),
        ["overlap", "break_after"]
    );

    let result = desk.change("replan . plan.csv --now 160 --absent B");
    assert_eq!(
        (duties(&result), &result["uncovered"]),
        ("A: 1 2 4".to_owned(), &json!(["3"]))
    );
    assert_eq!(result["duties"][0]["breaks"][0]["after"], "2");
    assert!(
        desk.file(&result, "report.html")
            .contains("tasks 1 and 2 overlap by 10")
    );
}

#[test]
fn only_for_the_planned_task_can_a_driver_be_on_the_way_already() {
    // From P it is a minute to task 2.
    let desk = Desk::small("", "1,P,P,100,110 | 2,Q,Q,120,125", "A,1 | B,2");
    assert_eq!(
        duties(&desk.change("replan . plan.csv --now 120")),
        "A: 1 | B: 2"
    );
    assert_eq!(
        duties(&desk.change("replan . plan.csv --now 119 --absent B")),
        "A: 1 2"
    );
    let result = desk.change("replan . plan.csv --now 119.5 --absent B");
    assert_eq!(
        result["delays"],
        json!([{"task": "2", "minutes": 1, "driver": "A"}])
    );
    assert_eq!(desk.file(&result, "plan.csv").lines().count(), 2);
}

#[test]
fn a_break_that_was_taken_stands_and_one_that_was_not_is_not_made_up() {
    let keys = "break_length: 20\nbreak_after: 100";
    let desk = Desk::small(
        keys,
        "1,P,P,100,110 | 2,P,P,150,160 | 3,P,P,161,230",
        "A,1 | A,2 | B,3",
    );
    // A's duty needed no break, so A waited at P.
    assert_eq!(
        desk.change("replan . plan.csv --now 155 --absent B")["uncovered"],
        json!(["3"])
    );
    desk.write("plan.csv", "driver,task,break_room\nA,1,L\nA,2,\nB,3,\n");
    assert_eq!(
        duties(&desk.change("replan . plan.csv --now 155 --absent B")),
        "A: 1 2 3"
    );
    assert_eq!(
        figures(&desk.change("replan . plan.csv --now 155")).3,
        360.0
    );
}

#[test]
fn the_least_delay_lets_someone_take_the_task_and_a_minute_less_does_not() {
    let desk = Desk::of("tests/fixtures/replan/driver-goes-home");
    let result = desk.change("replan . plan.csv --now 400 --absent B");
    assert_eq!(
        column(&result["delays"], "task"),
        list(&result["uncovered"])
    );
    let tasks = desk.read("tasks.csv");
    for delay in list(&result["delays"]) {
        for less in [0, 1] {
            let row = tasks
                .lines()
                .find(|row| row.split(',').next() == delay["task"].as_str())
                .unwrap();
            let mut cells = Vec::from_iter(row.split(',').map(str::to_owned));
            for time in &mut cells[5..] {
                *time = (time.parse::<i64>().unwrap() + delay["minutes"].as_i64().unwrap() - less)
                    .to_string();
            }
            desk.write("later.csv", tasks.replace(row, &cells.join(",")));
            let later = desk.change("replan . plan.csv --now 400 --absent B --tasks later.csv");
            let is_simply_added = figures(&later).0 == 1 && figures(&later).2 == 2;
            assert_eq!(is_simply_added, less == 0, "{delay}");
        }
    }
}

#[test]
fn a_shift_gives_only_the_people_that_it_has_left() {
    let desk = Desk::small(
        "staff: staff.csv",
        "1,P,P,100,150 | 2,P,P,100,150 | 3,P,P,100,150",
        "Night 2,1",
    );
    desk.write("staff.csv", "name,count\nNight,3\n");
    assert_eq!(
        desk.change("replan . plan.csv")["called_in"],
        json!(["Night 1", "Night 3"])
    );
    let result = desk.change("replan . plan.csv --absent night~1");
    assert_eq!(
        (&result["called_in"], figures(&result).0),
        (&json!(["Night 3"]), 1)
    );
    desk.refuses(
        "replan . plan.csv --absent Night",
        "is a shift, of which the plan has driver \"Night 2\"",
    );
    desk.refuses(
        "replan . plan.csv --absent Night~4",
        "is not a driver of the plan or on the staff",
    );
    desk.write("plan.csv", "driver,task\nNihgt,1\n");
    desk.refuses(
        "replan . plan.csv",
        "plan.csv, row 2: Driver Nihgt is not on the staff",
    );
}

#[test]
fn now_is_read_on_the_clock_of_the_night() {
    // With A absent, the tasks that have not begun are uncovered.
    let open = |desk: &Desk, now: &str| {
        figures(&desk.change(&format!("replan . plan.csv --absent A --now {now}"))).0
    };
    let plan = "A,1 | A,2 | A,3";
    let clock = Desk::small(
        "day_starts: \"18:00\"",
        "1,P,P,22:00,22:10 | 2,P,P,23:55,00:05 | 3,P,P,02:00,02:10",
        plan,
    );
    for (now, expected) in [
        ("14:00", 3),
        ("22:00", 3),
        ("11:00~pm", 2),
        ("00:30", 1),
        ("24:30", 1),
        ("00:30+1", 1),
        ("03:00", 0),
    ] {
        assert_eq!(open(&clock, now), expected, "{now}");
    }
    let tasks = "1,P,P,2026-03-14 08:00,2026-03-14 08:10 | 2,P,P,2026-03-14 23:00,2026-03-14 23:10 | 3,P,P,2026-03-15 10:00,2026-03-15 10:10";
    let dated = Desk::small("", tasks, plan);
    for (now, expected) in [
        ("2026-03-15~09:00", 1),
        ("14.03.2026~09:00", 2),
        ("01:00", 1),
    ] {
        assert_eq!(open(&dated, now), expected, "{now}");
    }
    let counted = Desk::small("", "1,P,P,100,110 | 2,P,P,200,210 | 3,P,P,300,310", plan);
    for (desk, now, words) in [
        (
            &clock,
            "400",
            "--now \"400\" is a plain number, but the tasks have clock times",
        ),
        (
            &clock,
            "soon",
            "is not a time; write a clock time such as 22:00",
        ),
        (
            &clock,
            "2026-03-14~23:00",
            "has a date, but the tasks have none",
        ),
        (&dated, "09:00", "could be on either of two days"),
        (&dated, "2026-04-14~09:00", "does not lie in this night"),
        (
            &counted,
            "02:30",
            "is a clock time, but the tasks have plain numbers",
        ),
        (
            &counted,
            "2300",
            "does not lie in this night, whose tasks run from 100 to 310",
        ),
    ] {
        desk.refuses(&format!("replan . plan.csv --now {now}"), words);
    }
}

#[test]
fn a_delay_that_renumbers_a_schedule_moves_no_task_by_mistake() {
    let desk = Desk::small("", "", "");
    desk.edit(
        "instance.yaml",
        "tasks: tasks.csv",
        "schedule: schedule.csv",
    );
    desk.write(
        "schedule.csv",
        "train,track,arrival,departure\nX,P,,100\nX,Q,130,\nY,Q,,110\nY,P,140,\n",
    );
    desk.write(
        "plan.csv",
        "driver,task,train,start_track,end_track\nA,1,X,P,Q\nB,2,Y,Q,P\n",
    );
    desk.edit("schedule.csv", "X,P,,100", "X,P,,115");
    let result = desk.change("replan . plan.csv");
    assert_eq!(
        (duties(&result), figures(&result).2),
        ("A: 2 | B: 1".to_owned(), 0)
    );
    desk.write("plan.csv", "driver,task\nA,1\nB,2\n");
    desk.run("replan . plan.csv")
        .success()
        .stderr(contains("check that its numbers still mean the same tasks"));
}

#[test]
fn a_faulty_request_is_refused_and_nothing_is_overwritten() {
    let desk = Desk::of("tests/fixtures/replan/late-train");
    desk.refuses(
        "replan . plan.csv --absent D",
        "--absent D is not a driver of the plan",
    );
    let plan = desk.read("plan.csv");
    desk.write("twice.csv", format!("{plan}B,2\n"));
    desk.refuses(
        "replan . twice.csv",
        "twice.csv, row 25: task 2 is also in row 2",
    );
    desk.write("other.csv", plan.replace(",1", ",x1").replace(",2", ",x2"));
    desk.refuses(
        "replan . other.csv",
        "other.csv looks like the plan of another night",
    );
    desk.write("blank.csv", "driver,task\nA,\nB,\n");
    desk.refuses(
        "replan . blank.csv",
        "blank.csv, column task: every cell is empty",
    );
    let fault = &desk.json("replan . twice.csv")["faults"][0];
    assert!(fault["file"] == "twice.csv" && fault["row"] == 25);
    let result = desk.change("replan . plan.csv --now 300");
    let other_night = crate::common::project("instances/night-18");
    desk.refuses(
        &format!("replan {} {}", other_night.display(), text(&result["plan"])),
        "the plan of another night",
    );

    let before = desk.file(&result, "manifest.json");
    for command in [
        "replan . plan.csv",
        "retime . --within 1",
        "evaluate . plan.csv",
    ] {
        for (out, words) in [
            ("run-0", "never overwritten"),
            ("plan.csv", "never overwritten"),
            ("run-0/inner", "lies in the run"),
        ] {
            desk.run(&format!("{command} --out {out}"))
                .code(1)
                .stderr(contains(words));
        }
    }
    assert_eq!(
        (desk.file(&result, "manifest.json"), desk.read("plan.csv")),
        (before, plan)
    );
    desk.run("verify run-0").success();
}

#[test]
fn the_chart_marks_the_changes_and_only_the_drivers_concerned_get_sheets() {
    let desk = Desk::of("tests/fixtures/replan/driver-goes-home");
    let odd = "=<b>&C";
    desk.edit("plan.csv", "C,", &format!("{odd},"));
    let result = desk.change("replan . plan.csv --now 400 --absent B");
    assert_eq!(
        result["changes"],
        json!([{"task": "12", "from": "B", "to": odd}])
    );
    let [chart, sheets, table] =
        ["charts/gantt.svg", "sheets.html", "plan.csv"].map(|name| desk.file(&result, name));
    assert!(chart.contains("Task 12: 584 to 589 (from B)") && chart.contains(">Uncovered<"));
    assert_eq!(chart.matches("<title>Given up").count(), 3);
    let headings = Vec::from_iter(
        sheets
            .split("<h2>")
            .skip(1)
            .map(|rest| rest.split_once("</h2>").unwrap().0),
    );
    assert_eq!(headings, ["B", "=&lt;b&gt;&amp;C"]);
    assert!(table.contains(",'=<b>&C,12,") && !desk.file(&result, "report.html").contains(odd));
}

#[test]
fn out_of_time_or_with_a_broken_solver_the_plan_is_valid_but_not_proved() {
    let desk = Desk::of("tests/fixtures/replan/late-train");
    desk.write(
        "broken.yaml",
        "solvers:\n  broken: {kind: cbc, command: [sh, broken.sh]}\n",
    );
    let script = desk.path("broken.sh");
    desk.edit("broken.yaml", "broken.sh", script.to_str().unwrap());
    desk.write(
        "broken.sh",
        "echo 'Welcome to the CBC MILP Solver'; echo 'Version: 2.10.8'; [ \"$1\" = -quit ]",
    );
    for flags in ["--time-limit 0.001", "--config broken.yaml --solver broken"] {
        let result = desk.change(&format!("replan . plan.csv --now 300 {flags}"));
        assert_eq!(result["proved"], false, "{flags}");
        assert_eq!(
            desk.json(&format!("evaluate . {}", text(&result["plan"])))["valid"],
            true
        );
        let result = desk.change(&format!("retime . --within 2 {flags}"));
        assert_eq!(
            (&result["proved"], &result["shift_min"]),
            (&json!(false), &json!(0)),
            "{flags}"
        );
    }
}

#[test]
fn evaluate_writes_the_page_and_sheets_of_a_hand_made_plan() {
    let desk = Desk::small(
        "",
        "1,P,P,100,110 | 2,Q,Q,110,120 | 3,Q,Q,130,140",
        "Ann,1 | Bo,2 | Ann,3",
    );
    desk.run("evaluate . plan.csv --out good")
        .success()
        .stdout(contains("good/sheets.html"));
    assert!(
        desk.read("good/report.html")
            .contains("<th>Ann</th><td class=\"tasks\">1, 3</td>")
    );
    assert_eq!(
        desk.read("good/sheets.html")
            .matches("<section class=\"sheet")
            .count(),
        2
    );
    assert!(!desk.read("good/sheets.html").contains("cannot be worked"));

    desk.write("plan.csv", "driver,task\nAnn,1\nAnn,2\n");
    assert_eq!(desk.json("evaluate . plan.csv --out bad")["valid"], false);
    let page = desk.read("bad/report.html");
    assert!(
        page.contains("the walk from task 1 to task 2 is too long") && page.contains(">Uncovered<")
    );
    assert!(desk.read("bad/sheets.html").contains("cannot be worked"));
}
