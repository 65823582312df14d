//! The files that people read, and `shuntcrew report`.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::assert::Assert;
use calamine::{Data, Reader, Xlsx};
use common::{project, shuntcrew, solve};
use predicates::str::contains;
use serde_json::{Value, json};
use tempfile::TempDir;

fn solved(instance: &str) -> (TempDir, PathBuf, Value) {
    let scratch = TempDir::new().unwrap();
    let run = scratch.path().join("run");
    let result = solve(&project(instance), &run, &["--points", "11"]);
    (scratch, run, result)
}

fn report(run: &Path, flags: &[&str]) -> Assert {
    let mut command = shuntcrew();
    command.current_dir(run.parent().unwrap());
    command.arg("report").arg(run).args(flags).assert()
}

#[test]
fn picking_a_plan_leaves_the_run_verifiable() {
    let (scratch, run, result) = solved("instances/night-13");
    let beside = scratch.path().join("run-report");
    report(&run, &[]).success().stdout(contains("is suggested"));
    for name in ["front.csv", "sheets.html", "plans.xlsx", "charts/gantt.svg"] {
        let same = fs::read(beside.join(name)).unwrap() == fs::read(run.join(name)).unwrap();
        assert!(same, "{name} differs when rebuilt");
    }

    let sheets = || fs::read_to_string(beside.join("sheets.html")).unwrap();
    let second = &result["front"][1];
    for (flag, value, plan) in [
        ("--plan", "3".to_owned(), 3),
        (
            "--pick",
            format!("walking under {} m", second["walking_m"]),
            1,
        ),
        (
            "--pick",
            format!("imbalance at most {}", second["imbalance_min2"]),
            2,
        ),
    ] {
        let chosen = format!("Plan {plan} is chosen");
        report(&run, &[flag, &value])
            .success()
            .stdout(contains(chosen));
        assert!(sheets().contains(&format!("night-13, plan {plan}")));
    }

    report(&run, &["--plan", "0"])
        .code(1)
        .stderr(contains("numbered from 1"));
    report(&run, &["--pick", "walking under 1"])
        .code(1)
        .stderr(contains("the least walking is"));
    report(&run, &["--pick", "cheap"])
        .code(2)
        .stderr(contains("imbalance under 15"));
    std::os::unix::fs::symlink(&run, scratch.path().join("link")).unwrap();
    for inside in ["run", "run/new/deeper", "link/new", "new/../run/plans"] {
        report(&run, &["--out", inside])
            .code(1)
            .stderr(contains("spoil its verification"));
    }
    shuntcrew().arg("verify").arg(&run).assert().success();

    let table = beside.join("plans/plan-001.csv");
    fs::write(&table, "a dispatcher's edits").unwrap();
    report(&run, &[])
        .code(1)
        .stderr(contains("plan-001.csv already exists"));
    assert_eq!(fs::read_to_string(table).unwrap(), "a dispatcher's edits");
}

#[test]
fn the_report_of_an_archive_holds_what_its_page_links_to() {
    let (scratch, run, _) = solved("instances/night-13");
    let archive = scratch.path().join("night.tar.gz");
    shuntcrew()
        .arg("pack")
        .arg(&run)
        .arg("--out")
        .arg(&archive)
        .assert()
        .success();
    fs::remove_dir_all(run).unwrap();
    report(&archive, &["--plan", "1"]).success();

    let folder = scratch.path().join("night-report");
    let page = fs::read_to_string(folder.join("report.html")).unwrap();
    let links = page
        .split("<a href=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap());
    let links: Vec<_> = links.filter(|link| !link.starts_with('#')).collect();
    assert!(links.contains(&"evidence/models/fsm.lp"));
    for link in links {
        assert!(folder.join(link).is_file(), "{link}");
    }
}

#[test]
fn odd_names_stay_text_in_the_tables_the_workbook_and_the_models() {
    let (_scratch, run, _) = solved("tests/fixtures/report/odd-names");
    let ids = [
        "<script>alert(1)</script>",
        "=1+1",
        "调车7",
        "say \"go\"",
        "a, b",
        "two\nlines",
    ];
    let ids = BTreeSet::from(ids.map(String::from));

    let table = fs::read_to_string(run.join("plans/plan-001.csv")).unwrap();
    assert!(table.starts_with('\u{feff}') && table.contains(",'=1+1,08:10,08:20,"));
    let rows = csv::Reader::from_reader(table.as_bytes()).into_records();
    assert_eq!(
        rows.map(|row| row.unwrap()[2].to_owned())
            .collect::<BTreeSet<_>>(),
        ids.iter().map(|id| id.replace("=1", "'=1")).collect()
    );

    let mut workbook: Xlsx<_> = calamine::open_workbook(run.join("plans.xlsx")).unwrap();
    for (sheet, column) in [("Plan 1", 2), ("Drivers by plan", 0)] {
        let text = |row: &[Data]| match &row[column] {
            Data::String(text) => text.clone(),
            other => panic!("{other:?} is not a text cell"),
        };
        let cells = workbook.worksheet_range(sheet).unwrap();
        assert_eq!(cells.rows().skip(1).map(text).collect::<BTreeSet<_>>(), ids);
        assert!(workbook.worksheet_formula(sheet).unwrap().is_empty());
    }

    let model = fs::read_to_string(run.join("models/fsm.lp")).unwrap();
    let (comments, rest): (Vec<_>, Vec<_>) = model.lines().partition(|line| line.starts_with('\\'));
    for word in [
        "<script>alert(1)</script>",
        "=1+1",
        "调车7",
        "a, b",
        "lines",
    ] {
        assert!(
            comments.concat().contains(word) && !rest.concat().contains(word),
            "{word}"
        );
    }
}

fn read(path: PathBuf) -> String {
    fs::read_to_string(path).unwrap()
}

fn report_json(run: &Path, flags: &[&str]) -> Value {
    let done = report(run, &[flags, &["--json"]].concat()).success();
    serde_json::from_slice(&done.get_output().stdout).unwrap()
}

/// The summary of `solve`, on one line.
fn summary(instance: &Path, run: &Path) -> String {
    let mut command = shuntcrew();
    let done = command
        .arg("solve")
        .arg(instance)
        .arg("--out")
        .arg(run)
        .assert()
        .success();
    let text = String::from_utf8_lossy(&done.get_output().stdout);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn plans_in_which_nobody_works_less_are_marked_everywhere_and_never_advised() {
    let (instance, scratch) = (project("instances/wang2017"), TempDir::new().unwrap());
    let run = scratch.path().join("run");
    let said = summary(&instance, &run);
    assert_eq!(said.matches("* 12,").count(), 14, "{said}");
    assert!(said.contains("* Nobody works less: "), "{said}");
    let front = read(run.join("front.csv"));
    let marks: Vec<_> = front
        .lines()
        .skip(1)
        .map(|row| row.split(',').nth(8) == Some("true"))
        .collect();
    assert_eq!(
        (marks.len(), marks.iter().filter(|&&mark| mark).count()),
        (16, 14)
    );
    let page = read(run.join("report.html"));
    assert_eq!(page.matches("<tr class=\"marked\">").count(), 14);
    let chart = read(run.join("charts/front.svg"));
    assert_eq!(chart.matches("; nobody works less</title>").count(), 14);
    let mut workbook: Xlsx<_> = calamine::open_workbook(run.join("plans.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("Front").unwrap();
    let in_sheet = sheet.rows().skip(1).map(|row| row[8] == Data::Bool(true));
    assert_eq!(in_sheet.collect::<Vec<_>>(), marks);

    let suggested = report_json(&run, &[]);
    assert_eq!(
        suggested["plan"],
        common::read_json(run.join("result.json"))["suggested"]
    );
    assert_eq!(suggested["nobody_works_less"], false);
    let marked = marks.iter().position(|&mark| mark).unwrap() + 1;
    let picked = report_json(&run, &["--plan", &marked.to_string()]);
    assert_eq!(picked["nobody_works_less"], true);
    assert!(
        picked["reason"]
            .as_str()
            .unwrap()
            .contains("Nobody works less")
    );

    let advice = |plan: PathBuf| {
        let mut command = shuntcrew();
        command
            .arg("evaluate")
            .arg(&instance)
            .arg(plan)
            .arg("--against")
            .arg(&run)
            .assert()
            .success()
    };
    advice(run.join(format!("plans/plan-{marked:03}.csv"))).stdout(contains("Nobody"));
    let unmarked: Vec<_> = (1..=16).filter(|number| !marks[number - 1]).collect();
    let advised = format!("Plans {} and {} of the run beat", unmarked[0], unmarked[1]);
    advice(instance.join("made-up-plan.csv")).stdout(contains(advised));
}

#[test]
fn a_duty_of_25_hours_is_given_its_length_and_a_notice() {
    let scratch = TempDir::new().unwrap();
    let run = scratch.path().join("monday");
    let said = summary(&project("tests/fixtures/faults/long-duty-unremarked"), &run);
    for text in [
        said,
        read(run.join("report.html")),
        read(run.join("sheets.html")),
    ] {
        assert!(
            text.contains("25 h 14 min") && text.contains("max_duty: 10h"),
            "{text}"
        );
    }
    assert!(read(run.join("charts/gantt.svg")).contains("25 h 14 min"));
    assert!(read(run.join("plans/plan-001.csv")).ends_with(",62.5,1514,m\n"));
    assert!(read(run.join("sheets.html")).contains("2026-03-04 to 2026-03-05 · run monday ("));

    let handout = report_json(&run, &[]);
    assert_eq!(
        handout["duties"],
        json!([{
            "driver": "1", "tasks": ["1", "2", "3", "4", "5", "6"],
            "driving_min": 60.0, "walking_m": 200.0, "workload_min": 62.5, "duty_min": 1514,
            "leaves": "2026-03-04 05:58", "returns": "2026-03-05 07:12",
        }])
    );
    assert!(
        handout["notices"][0]
            .as_str()
            .unwrap()
            .contains("over 10 hours")
    );
    let files = handout["files"].as_array().unwrap();
    assert!(files.contains(&handout["plan_table"]) && files.contains(&json!("sheets.html")));
    let folder = Path::new(handout["folder"].as_str().unwrap());
    assert!(
        files
            .iter()
            .all(|file| folder.join(file.as_str().unwrap()).is_file())
    );
}

#[test]
fn dates_from_a_date_column_reach_the_sheets_the_page_and_the_tables() {
    let instance = "tests/fixtures/faults/dates-missing-from-sheets";
    let (_scratch, run, _) = solved(instance);
    let mut workbook: Xlsx<_> = calamine::open_workbook(run.join("plans.xlsx")).unwrap();
    let [by_plan, plan] =
        ["Drivers by plan", "Plan 1"].map(|name| workbook.worksheet_range(name).unwrap());
    let spelt = |cell: &Data| {
        let Data::DateTime(time) = cell else {
            panic!("{cell:?} is not a time cell")
        };
        let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
        format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
    };
    for (row, date) in (1..).zip(["2026-03-04", "2026-03-05", "2026-03-06"]) {
        let time = format!("{date} 08:00");
        assert!(read(run.join("sheets.html")).contains(&time));
        assert!(read(run.join("report.html")).contains(&time));
        assert!(read(run.join("plans/plan-001.csv")).contains(&format!(",{date},{date},")));
        assert_eq!(
            [&by_plan[(row, 1)], &plan[(row, 13)]].map(spelt),
            [time, format!("{date} 00:00")]
        );
    }
    for table in ["plans/plan-001.csv", "plans.xlsx#Plan 1"] {
        let mut command = shuntcrew();
        let done = command
            .arg("evaluate")
            .arg(project(instance))
            .arg(run.join(table))
            .arg("--json")
            .assert()
            .success();
        let score: Value = serde_json::from_slice(&done.get_output().stdout).unwrap();
        assert_eq!(score["contradictions"], json!([]));
    }
}

#[test]
fn a_run_of_the_first_release_gets_its_marks_and_a_suggestion() {
    let scratch = TempDir::new().unwrap();
    let archive = scratch.path().join("old.tar.gz");
    fs::copy(project("tests/fixtures/run/format-1.tar.gz"), &archive).unwrap();
    let handout = report_json(&archive, &[]);
    assert_eq!(
        (&handout["choice"], &handout["nobody_works_less"]),
        (&json!("suggested"), &json!(false))
    );
    shuntcrew().arg("verify").arg(&archive).assert().success();
}

#[test]
fn walking_times_are_never_shown_as_metres() {
    let scratch = TempDir::new().unwrap();
    let (night, run) = (scratch.path(), scratch.path().join("run"));
    for (name, text) in [
        (
            "instance.yaml",
            "tasks: tasks.csv\ndistances: walks.csv\nlounge: a\ndistance_unit: minutes\n",
        ),
        ("walks.csv", "from,to,distance\na,b,20\n"),
        (
            "tasks.csv",
            "id,start_point,end_point,start_time,end_time\n1,b,b,30,40\n2,a,a,50,60\n",
        ),
        ("plan.csv", "driver,task\nKim,1\nKim,2\n"),
    ] {
        fs::write(night.join(name), text).unwrap();
    }
    let said = summary(night, &run);
    assert!(said.contains("Walking totals 40 min"), "{said}");
    assert!(read(run.join("sheets.html")).contains("walk 20 min to your first task"));
    let mut command = shuntcrew();
    let done = command
        .arg("evaluate")
        .arg(night)
        .arg(night.join("plan.csv"))
        .assert();
    let done = done
        .code(1)
        .stdout(contains("too long by 10 min. It takes 20 min,"));
    let scored = String::from_utf8_lossy(&done.get_output().stdout).into_owned();
    let pages = ["sheets.html", "report.html", "charts/front.svg"].map(|name| read(run.join(name)));
    for text in pages.into_iter().chain([said, scored]) {
        for metres in ["(m)", "0 m ", "0 m,", "0 m<", "m/min"] {
            assert!(!text.contains(metres), "{metres} in {text}");
        }
    }
    assert_eq!(
        report_json(&run, &["--pick", "walking under 41 min"])["walk_unit"],
        "min"
    );
    let result = common::read_json(run.join("result.json"));
    assert_eq!(result["walking_unit"], "min");
    let elsewhere = TempDir::new().unwrap();
    shuntcrew()
        .current_dir(elsewhere.path())
        .args([
            "study",
            "sensitivity",
            "--by=buffer",
            "--values=0,1",
            "--out=study",
        ])
        .arg(night)
        .assert()
        .success()
        .stdout(contains("Walking (min)"));
    let chart = read(elsewhere.path().join("study/fronts.svg"));
    assert!(chart.contains("Total walking (min)") && !chart.contains(" m,"));
}

const STAFFED: &str = "tests/fixtures/report/staffed";

/// A minute of the night, rounded down.
fn clock(minutes: &Value) -> String {
    let minute = minutes.as_f64().unwrap() as i64 % (24 * 60);
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

#[test]
fn names_and_breaks_reach_every_output_as_the_result_has_them() {
    let (_scratch, run, result) = solved(STAFFED);
    let number = result["suggested"].as_u64().unwrap() as usize;
    let point = &result["front"][number - 1];
    let said = report(&run, &[]).success();
    let said = String::from_utf8_lossy(&said.get_output().stdout).into_owned();
    let [sheets, gantt] = ["sheets.html", "charts/gantt.svg"].map(|name| read(run.join(name)));
    assert!(said.contains("Not needed: Standby."), "{said}");
    assert!(sheets.contains("in the lounge at East gate") && !sheets.contains("<b>Night"));

    let mut table =
        csv::Reader::from_path(run.join(format!("plans/plan-{number:03}.csv"))).unwrap();
    let rows: Vec<BTreeMap<String, String>> = table.deserialize().map(Result::unwrap).collect();
    let sum = |rows: &[&BTreeMap<String, String>], column: &str| -> f64 {
        rows.iter()
            .map(|row| row[column].parse().unwrap_or(0.0))
            .sum()
    };
    let (mut walking, mut rested) = (0.0, 0);
    for (at, name) in point["names"].as_array().unwrap().iter().enumerate() {
        let name = name.as_str().unwrap();
        let rows: Vec<_> = rows.iter().filter(|row| row["driver"] == name).collect();
        assert_eq!(
            json!(Vec::from_iter(rows.iter().map(|row| &row["task"]))),
            point["routes"][at]
        );
        walking += sum(&rows, "walk_before_m") + sum(&rows, "walk_to_lounge_m");
        let parts =
            ["workload_min", "wait_before_min", "break_min"].map(|column| sum(&rows, column));
        // Signing takes 15 minutes, and both the duty and its break are in whole minutes.
        assert!((15.0 + parts.iter().sum::<f64>() - sum(&rows, "duty_min")).abs() < 2.0);

        let escaped = name.replace('<', "&lt;").replace('>', "&gt;");
        assert!(
            said.contains(name)
                && sheets.contains(&format!("<h2>{escaped}</h2>"))
                && gantt.contains(&escaped)
        );
        for time in [&rows[0]["signs_on"], &rows[rows.len() - 1]["signs_off"]] {
            assert!(
                time.len() == 5
                    && [&said, &sheets, &gantt]
                        .iter()
                        .all(|text| text.contains(time))
            );
        }
        let breaks = point["breaks"][at].as_array().unwrap();
        let resting: Vec<_> = rows
            .iter()
            .filter(|row| !row["break_room"].is_empty())
            .collect();
        assert_eq!(resting.len(), breaks.len());
        for (row, rest) in resting.into_iter().zip(breaks) {
            let (from, until) = (clock(&rest["from"]), clock(&rest["until"]));
            let cells =
                ["task", "break_room", "break_from", "break_until"].map(|column| &row[column]);
            assert_eq!(
                json!(cells),
                json!([rest["after"], rest["room"], from, until])
            );
            assert!(
                said.contains(&format!("{from} to {until}"))
                    && gantt.contains(&format!("{from}–{until}"))
            );
            rested += 1;
        }
    }
    assert_eq!(walking, point["walking_m"]);
    assert!(rested > 0 && sheets.matches("<tr class=\"break\">").count() == rested);

    let mut workbook: Xlsx<_> = calamine::open_workbook(run.join("plans.xlsx")).unwrap();
    let by_plan = workbook.worksheet_range("Drivers by plan").unwrap();
    let pinned = by_plan.rows().find(|row| row[0] == "M7").unwrap();
    assert!(pinned[3..].iter().all(|cell| *cell == "<b>Night</b> lead"));
    let answer = workbook.worksheet_range("Answer").unwrap();
    assert!(
        answer
            .rows()
            .any(|row| row[0] == "The labour rules cost 2 drivers: without them, 2 would do.")
    );
}

/// What `solve` says of a night that has no plan, on one line. Its page must say the same.
fn refusal(keys: &str, tasks: &str, staff: &str, flags: &[&str]) -> String {
    let night = TempDir::new().unwrap();
    let instance = "tasks: tasks.csv\ndistances: walks.csv\nlounge: a\nwalking_speed: 60\n";
    for (name, text) in [
        ("instance.yaml", format!("{instance}{keys}\n")),
        ("walks.csv", "from,to,distance\na,b,300\n".to_owned()),
        (
            "tasks.csv",
            format!("id,start_point,end_point,start_time,end_time,skills\n{tasks}"),
        ),
        ("staff.csv", format!("name,from,until,skills\n{staff}")),
    ] {
        fs::write(night.path().join(name), text).unwrap();
    }
    let mut command = shuntcrew();
    command
        .current_dir(night.path())
        .args(["solve", ".", "--out", "run"]);
    let done = command.args(flags).assert().code(1);
    let reason = report_json(&night.path().join("run"), &[])["reason"].take();
    let page = read(night.path().join("run/report.html")).replace("&nbsp;", " ");
    for sentence in reason.as_str().unwrap().split(". ") {
        assert!(page.contains(sentence), "{sentence}");
    }
    let text = String::from_utf8_lossy(&done.get_output().stdout);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_task_that_nobody_can_do_is_told_apart_from_one_that_conflicts() {
    let staff = "Kim,,,\nLee,,,\nMax,,100,wash\nOle,200,,wash\n";
    let said = refusal(
        "staff: staff.csv",
        "1,b,b,100,110,wash\n2,a,a,0,10,\n",
        staff,
        &[],
    );
    for sentence in [
        "Nobody can do task 1 (minute 100 to 110).",
        "For Kim and Lee, the skill wash is missing.",
        "For Max, signing off would be 15 min after their hours end at minute 100.",
        "For Ole, signing on would be 1 h 45 min before their hours begin at minute 200.",
        "If task 1 is left out, 1 driver can do the rest. That is the fewest to leave out.",
    ] {
        assert!(said.contains(sentence), "{said}");
    }
    assert!(!said.contains("conflicts"), "{said}");

    let tasks = "1,a,a,0,60,\n2,a,a,10,20,\n3,a,a,30,40,\n";
    let said = refusal("staff: staff.csv", tasks, "Kim,,,\n", &[]);
    let conflict = "Task 1 (minute 0 to 60) conflicts with other tasks. Kim could do it, but in \
                    the plan for the rest Kim has task 2 then.";
    assert!(said.contains(conflict) && !said.contains("obody"), "{said}");

    let said = refusal("max_duty: 50", tasks, "", &[]);
    let too_long =
        "For any driver, a duty of this task alone lasts 1 h, 10 min over max_duty (50 min).";
    assert!(said.contains(too_long), "{said}");

    let said = refusal("max_duty: 90", tasks, "", &["--drivers", "1"]);
    assert!(
        said.contains("It takes 2 drivers") && said.contains("No plan exists for 1 driver."),
        "{said}"
    );
    assert!(
        said.contains("If task 1 is left out") && !said.contains("templates"),
        "{said}"
    );
}
