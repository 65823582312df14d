//! The files that people read, and `shuntcrew report`.

mod common;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::assert::Assert;
use calamine::{Data, Reader, Xlsx};
use common::{project, shuntcrew, solve};
use predicates::str::contains;
use serde_json::Value;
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
    assert!(table.starts_with('\u{feff}') && table.contains(",\"=1+1\",08:10,08:20,"));
    let rows = csv::Reader::from_reader(table.as_bytes()).into_records();
    assert_eq!(
        rows.map(|row| row.unwrap()[2].to_owned())
            .collect::<BTreeSet<_>>(),
        ids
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
