//! `plans.xlsx`: how it looks in a spreadsheet, and its plan sheets as input.

mod common;

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use calamine::{Data, Range, Reader, Xlsx};
use common::{column, project, shuntcrew, solve};
use serde_json::{Value, json};
use tempfile::TempDir;

fn solved(instance: &Path) -> (TempDir, PathBuf, Value) {
    let scratch = TempDir::new().unwrap();
    let run = scratch.path().join("run");
    let result = solve(instance, &run, &["--points", "3"]);
    (scratch, run, result)
}

fn sheet(folder: &Path, name: &str) -> Range<Data> {
    let mut workbook: Xlsx<_> = calamine::open_workbook(folder.join("plans.xlsx")).unwrap();
    workbook.worksheet_range(name).unwrap()
}

fn xml(folder: &Path, part: &str) -> String {
    let file = fs::File::open(folder.join("plans.xlsx")).unwrap();
    let (mut zip, mut text) = (zip::ZipArchive::new(file).unwrap(), String::new());
    let mut part = zip.by_name(&format!("xl/{part}.xml")).unwrap();
    part.read_to_string(&mut text).unwrap();
    text
}

/// Runs a command in a folder, and gives its JSON.
fn printed(folder: &Path, arguments: &[&str]) -> Value {
    let mut command = shuntcrew();
    let done = command.current_dir(folder).args(arguments).arg("--json");
    serde_json::from_slice(&done.assert().success().get_output().stdout).unwrap()
}

/// The minutes since a spreadsheet's day 0.
fn minutes(cell: &Data) -> f64 {
    match cell {
        Data::DateTime(time) => (time.as_f64() * 86_400.0).round() / 60.0,
        other => panic!("{other:?} is not a time cell"),
    }
}

/// Two tasks at one point, whose ids a spreadsheet would like to change.
fn yard(keys: &str, [a, b, c, d]: [&str; 4]) -> TempDir {
    let folder = TempDir::new().unwrap();
    let instance = "tasks: tasks.csv\ndistances: walks.csv\nlounge: L\nwalking_speed: 60";
    let header = "id,start_point,end_point,start_time,end_time";
    for (name, text) in [
        ("instance.yaml", format!("{instance}\n{keys}\n")),
        ("walks.csv", "from,to,distance\nL,P,600\n".to_owned()),
        (
            "tasks.csv",
            format!("{header}\n007,P,P,{a},{b}\n12:30,P,P,{c},{d}\n"),
        ),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

#[test]
fn times_are_time_cells_and_the_sheet_is_still_a_plan_and_pins() {
    let march_15 = 46_096.0 * 1440.0;
    // The keys, the times, and the second task's start as a value and as a pattern.
    #[rustfmt::skip]
    let nights = [
        ("", ["08:00", "08:10", "09:00:30", "09:10"], 540.5, "hh:mm:ss"),
        ("day_starts: '18:00'", ["23:40", "00:10", "00:30", "00:40"], 1470.0, "hh:mm"),
        ("sign_on: 20", ["00:05", "00:10", "00:30", "00:40"], 30.0, "hh:mm"),
        ("", ["23:40", "24:00", "24:30", "24:40"], 1470.0, "[hh]:mm"),
        ("", ["24:10", "24:20", "24:30", "24:40"], 1470.0, "[hh]:mm"),
        ("", ["08:00", "08:10", "09:00+1", "09:10+1"], 1980.0, "hh:mm&quot; +1&quot;"),
        ("time_unit: hhmm\nday_starts: '18:00'", ["2340", "2350", "0030", "0040"], 1470.0, "hh:mm"),
        ("", ["14.03.2026 23:40", "14.03.2026 23:50", "15.03.2026 00:00", "15.03.2026 00:40"], march_15, "yyyy-mm-dd hh:mm"),
        ("", ["2026-03-14T23:40-05:00", "2026-03-14T23:50-05:00", "2026-03-15T03:30-04:00", "2026-03-15T03:40-04:00"], march_15 + 210.0, "yyyy-mm-dd hh:mm&quot;-04:00&quot;"),
    ];
    for (keys, times, start, pattern) in nights {
        let yard = yard(keys, times);
        let here = yard.path();
        let result = solve(here, &here.join("run"), &[]);
        let plan = sheet(&here.join("run"), "Plan 1");
        assert_eq!(minutes(&plan[(2, 3)]), start, "{times:?}");
        assert_eq!(
            sheet(&here.join("run"), "Drivers by plan")[(2, 1)],
            plan[(2, 3)]
        );
        let styles = xml(&here.join("run"), "styles");
        assert!(
            styles.contains(&format!("formatCode=\"{pattern}\"")),
            "{times:?}: {styles}"
        );
        assert!(plan[(1, 2)] == "007" && plan[(2, 2)] == "12:30");

        let score = printed(here, &["evaluate", ".", "run/plans.xlsx"]);
        assert_eq!(score["contradictions"], json!([]), "{times:?}");
        printed(
            here,
            &["replan", ".", "run/plans.xlsx#Plan 1", "--out", "same"],
        );
        let request = common::read_json(here.join("same/run.json"));
        assert_eq!(
            request["change"]["replan"]["altered"],
            json!([]),
            "{times:?}"
        );

        let instance = fs::read_to_string(here.join("instance.yaml")).unwrap();
        fs::write(
            here.join("instance.yaml"),
            instance + "pins: run/plans.xlsx#Plan 1\n",
        )
        .unwrap();
        assert_eq!(
            printed(here, &["solve", "."])["front"][0]["routes"],
            result["front"][0]["routes"]
        );
    }
}

#[test]
fn minutes_are_numbers() {
    let yard = yard("", ["100", "110.5", "1500", "1510"]);
    let (_scratch, run, _) = solved(yard.path());
    let plan = sheet(&run, "Plan 1");
    assert!(plan[(1, 4)] == 110.5 && plan[(2, 3)] == 1500.0);
}

#[test]
fn a_time_past_midnight_still_fits_when_the_evening_is_cancelled_but_a_delay_is_seen() {
    let yard = yard("day_starts: '18:00'", ["23:40", "23:50", "00:30", "00:40"]);
    let here = yard.path();
    solve(here, &here.join("run"), &[]);
    for (out, end, altered) in [
        ("same", "00:40", json!([])),
        ("late", "00:45", json!(["12:30"])),
    ] {
        let tasks =
            format!("id,start_point,end_point,start_time,end_time\n12:30,P,P,00:30,{end}\n");
        fs::write(here.join("tasks.csv"), tasks).unwrap();
        printed(here, &["replan", ".", "run/plans.xlsx", "--out", out]);
        let request = common::read_json(here.join(out).join("run.json"));
        assert_eq!(request["change"]["replan"]["altered"], altered);
    }
}

#[test]
fn a_sheet_has_the_columns_of_its_csv_file_and_keeps_its_breaks_for_replan() {
    let staffed = project("tests/fixtures/report/staffed");
    let (scratch, run, result) = solved(&staffed);
    for (name, file) in [("Front", "front.csv"), ("Plan 1", "plans/plan-001.csv")] {
        let (text, cells) = (
            fs::read_to_string(run.join(file)).unwrap(),
            sheet(&run, name),
        );
        assert_eq!(cells.height(), text.lines().count());
        for (ours, title) in text
            .lines()
            .next()
            .unwrap()
            .split(',')
            .zip(cells.headers().unwrap())
        {
            let words = title
                .to_lowercase()
                .replace(['(', ')'], "")
                .replace('²', "2");
            assert_eq!(words.replace(' ', "_"), ours);
            assert_ne!(title, ours);
        }
    }
    let plan = sheet(&run, "Plan 1");
    let rested = Vec::from_iter(plan.rows().skip(1).filter(|row| row[22] != Data::Empty));
    assert!(!rested.is_empty());
    for row in rested {
        assert_eq!(row[25], minutes(&row[24]) - minutes(&row[23]));
    }
    let arguments = [
        "replan",
        staffed.to_str().unwrap(),
        "run/plans.xlsx#Plan 1",
        "--now",
        "03:00",
    ];
    let mended = printed(scratch.path(), &arguments);
    assert_eq!(mended["changes"], json!([]));
    assert_eq!(mended["walking_m"], result["front"][0]["walking_m"]);
}

#[test]
fn each_drivers_totals_are_those_of_the_report() {
    let (scratch, run, result) = solved(&project("tests/fixtures/report/staffed"));
    let totals = sheet(&run, "Driver totals");
    for number in 1..=column(&result["front"], "routes").len() {
        let report = printed(
            scratch.path(),
            &["report", "run", "--plan", &number.to_string()],
        );
        let duties = report["duties"].as_array().unwrap();
        let rows = Vec::from_iter(totals.rows().filter(|row| row[0] == number as f64));
        assert_eq!(rows.len(), duties.len());
        for (row, duty) in rows.iter().zip(duties) {
            let figure = |name: &str| (duty[name].as_f64().unwrap() * 100.0).round() / 100.0;
            assert_eq!(row[1], *duty["driver"].as_str().unwrap());
            assert_eq!(row[2], duty["tasks"].as_array().unwrap().len() as f64);
            let figures = ["driving_min", "walking_m", "workload_min", "duty_min"].map(figure);
            assert_eq!(row[3..7], figures);
            assert_eq!(minutes(&row[8]) - minutes(&row[7]), figure("duty_min"));
        }
    }
}

#[test]
fn it_opens_on_the_chosen_plan_has_filters_and_is_the_same_every_time() {
    let (scratch, run, result) = solved(&project("tests/fixtures/report/staffed"));
    printed(scratch.path(), &["report", "run", "--out", "again"]);
    printed(
        scratch.path(),
        &["report", "run", "--out", "third", "--plan", "3"],
    );
    let bytes = |name: &str| fs::read(scratch.path().join(name).join("plans.xlsx")).unwrap();
    assert!(bytes("run") == bytes("again"));
    assert_eq!(result["suggested"], 2);
    for (folder, plan) in [(run, 2), (scratch.path().join("third"), 3)] {
        // The answer, the front and the drivers by plan come first.
        assert!(xml(&folder, "workbook").contains(&format!("activeTab=\"{}\"", plan + 2)));
        for number in 1..=7 {
            let sheet = xml(&folder, &format!("worksheets/sheet{number}"));
            assert_eq!(sheet.contains("tabSelected"), number == plan + 3);
            assert_eq!(sheet.contains("<autoFilter ref=\"A1:"), number > 1);
        }
    }
}
