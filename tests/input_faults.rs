//! Tables that were once misread, each with its right answer, and every remedy that is offered.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{project, shuntcrew};
use predicates::str::contains;
use serde_json::Value;
use tempfile::TempDir;

fn fault(name: &str) -> PathBuf {
    project("tests/fixtures/faults").join(name)
}

/// A copy of a fault's folder with one file rewritten.
fn edited(name: &str, file: &str, edit: impl Fn(String) -> String) -> TempDir {
    let copy = TempDir::new().unwrap();
    for entry in fs::read_dir(fault(name)).unwrap().flatten() {
        fs::write(
            copy.path().join(entry.file_name()),
            fs::read(entry.path()).unwrap(),
        )
        .unwrap();
    }
    let path = copy.path().join(file);
    fs::write(&path, edit(fs::read_to_string(&path).unwrap())).unwrap();
    copy
}

fn json(command: &str, instance: &Path, tasks: Option<&Path>) -> Value {
    let mut program = shuntcrew();
    program.args([command, "--json"]).arg(instance);
    program.args(tasks.iter().flat_map(|path| [Path::new("--tasks"), path]));
    serde_json::from_slice(&program.output().unwrap().stdout).unwrap()
}

fn drivers(instance: &Path, tasks: Option<&Path>) -> Value {
    json("size", instance, tasks)["drivers"].clone()
}

fn messages(instance: &Path, tasks: Option<&Path>) -> Vec<String> {
    let report = json("check", instance, tasks);
    let faults = report["faults"].as_array().unwrap().iter();
    faults
        .map(|fault| fault["message"].as_str().unwrap().into())
        .collect()
}

#[test]
fn a_date_column_under_another_header_is_read() {
    assert_eq!(drivers(&fault("date-column-ignored"), None), 1);
}

#[test]
fn dates_in_other_spellings_are_read() {
    let folder = fault("date-values-dropped");
    for file in ["tasks.csv", "serial.csv", "chinese.csv", "german.csv"] {
        assert_eq!(drivers(&folder, Some(&folder.join(file))), 1, "{file}");
    }
}

#[test]
fn check_shows_dates() {
    shuntcrew()
        .arg("check")
        .arg(fault("dates-missing-from-sheets"))
        .assert()
        .stdout(contains("2026-03-04 08:00 to 2026-03-06 08:10 (2890 min)"));
}

#[test]
fn clock_times_without_a_colon_are_not_read_as_minutes() {
    let folder = fault("hhmm-read-as-minutes");
    for file in ["tasks.csv", "tasks.xlsx"] {
        let tasks = folder.join(file);
        assert!(messages(&folder, Some(&tasks))[0].contains("`time_unit: hhmm`"));
        assert_eq!(drivers(&folder.join("right.yaml"), Some(&tasks)), 2);
    }
}

#[test]
fn a_matrix_without_names_is_one_fault() {
    let messages = messages(&fault("matrix-without-names"), None);
    assert!(
        matches!(&messages[..], [only] if only.contains("point names along its top and left edges"))
    );
    let named = edited("matrix-without-names", "distances.csv", |_| {
        ",0,1,2\n0,0,30,30\n1,30,0,46\n2,30,46,0\n".into()
    });
    assert_eq!(drivers(named.path(), None), 1);
}

#[test]
fn all_missing_columns_are_named_at_once() {
    let messages = messages(&fault("missing-columns-in-two-rounds"), None);
    assert_eq!(messages.len(), 4);
    for (message, column) in
        messages
            .iter()
            .zip(["start_time", "end_time", "start_point", "end_point"])
    {
        assert!(
            message.contains(&format!("no column {column}")),
            "{message}"
        );
    }
}

#[test]
fn work_around_the_clock_is_offered_no_day_start() {
    let messages = messages(&fault("round-the-clock"), None);
    assert!(
        matches!(&messages[..], [only] if only.contains("05:30+1") && !only.contains("day_starts"))
    );
    let marked = edited("round-the-clock", "tasks.csv", |text| {
        text.replace("05:30", "05:30+1")
    });
    let dated = edited("round-the-clock", "tasks.csv", |text| {
        text.replace('\n', ",2026-03-04\n")
            .replacen("2026-03-04", "date", 1)
    });
    for folder in [marked, dated] {
        assert_eq!(json("check", folder.path(), None)["span_min"], 1470.0);
    }
}

#[test]
fn equal_headers_are_told_apart_by_the_lines_that_are_offered() {
    let mut folder = edited("same-header-twice", "instance.yaml", |text| text);
    // The first line on offer for the start, then the second for the end.
    for choice in [1, 3] {
        let line = messages(folder.path(), None)[0]
            .split('`')
            .nth(choice)
            .unwrap()
            .to_owned();
        folder = edited("same-header-twice", "instance.yaml", |text| {
            text[..text.find("columns").unwrap()].to_owned() + &line
        });
    }
    assert_eq!(json("check", folder.path(), None)["points_used"], 3);
}

#[test]
fn a_duration_stands_in_for_the_end() {
    let folder = fault("start-and-duration");
    let report = json("check", &folder, None);
    assert_eq!(
        [&report["first_start"], &report["last_end"]],
        ["18:55", "19:30"]
    );
    assert_eq!(drivers(&folder, None), 1);
}

#[test]
fn check_speaks_of_walking_times() {
    let folder = edited("start-and-duration", "instance.yaml", |text| {
        text.replace("walking_speed: 80", "distance_unit: seconds")
    });
    shuntcrew()
        .arg("check")
        .arg(folder.path())
        .assert()
        .stdout(contains("times in s, with a buffer"));
}

/// Version 0.1 wrote these runs from tables that it misread. They record what was solved.
#[test]
fn a_stored_run_keeps_the_reading_that_was_solved() {
    for name in ["date-column-ignored", "hhmm-read-as-minutes"] {
        let run = project("tests/fixtures/input").join(format!("{name}-0.1.tar.gz"));
        shuntcrew().arg("verify").arg(&run).assert().success();
    }
}

#[test]
fn stored_inputs_open_as_an_instance_with_a_notice() {
    let folder = TempDir::new().unwrap();
    let run = fs::File::open(project(
        "tests/fixtures/input/date-column-ignored-0.1.tar.gz",
    ))
    .unwrap();
    tar::Archive::new(flate2::read::GzDecoder::new(run))
        .unpack(&folder)
        .unwrap();
    let inputs = walkdir::WalkDir::new(&folder)
        .into_iter()
        .flatten()
        .find(|entry| entry.file_name() == "inputs")
        .unwrap()
        .into_path();
    let report = json("check", &inputs, None);
    assert_eq!(report["span_min"], 12.0);
    assert!(
        report["notices"][0]
            .as_str()
            .unwrap()
            .contains("read as when they were archived")
    );
    fs::remove_dir_all(inputs.join("derived")).unwrap();
    assert_eq!(json("check", &inputs, None)["span_min"], 1452.0);
}
