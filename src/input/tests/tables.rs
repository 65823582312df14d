use encoding_rs::{GBK, WINDOWS_1251, WINDOWS_1252};

use super::*;
use crate::input::{InputColumn, read_columns};

#[test]
fn ordinary_savings_read_alike() {
    let quoted: String = TASKS
        .lines()
        .map(|line| format!("\"{}\"\n", line.replace(',', "\", \"")))
        .collect();
    for text in [
        format!("\u{feff}{TASKS}"),
        TASKS.replace('\n', "\r\n"),
        TASKS.replace('\n', "\r"),
        TASKS.replace('\n', ",\n,,,,\n"),
        TASKS.replace(',', ";"),
        TASKS.replace(',', "\t"),
        TASKS.replace(',', " | "),
        TASKS.replace(',', "   "),
        TASKS.replace(',', ".0,").replacen(".0", "", 4),
        TASKS.replace('_', " ").to_uppercase(),
        TASKS.replace("_time", " time (min)"),
        TASKS.replace("_time", " (planned)"),
        TASKS.replacen('\n', "\n-,-,-,min,min\n", 1),
        TASKS
            .replacen('\n', ",note\n", 1)
            .replace(",5\n", ",5,\"two\nlines, \"\"quoted\"\"\"\n"),
        quoted,
        format!(
            "sep=;\nNight plan, north, final\n\n{}",
            TASKS.replace(',', ";")
        ),
        format!("# exported\n{TASKS}# the end, at last\n"),
        format!("{TASKS}Total,6,6,110,127\n\nPrinted on 14 March\n"),
        "End,Start,To,From\n5,0,2,1\n25,20,3,2\n97,90,1,3".into(),
    ] {
        let folder = tasks(&text);
        let ids: Vec<_> = folder
            .is_plain_night()
            .load()
            .depot
            .tasks()
            .iter()
            .map(|task| task.id.clone())
            .collect();
        assert_eq!(ids, ["1", "2", "3"], "{text}");
    }
}

#[test]
fn encodings_are_told_apart() {
    let first_id = |folder: Folder| folder.is_plain_night().load().depot.tasks()[0].id.clone();
    let named = |id: &str| TASKS.replace("\n1,", &format!("\n{id},"));
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["\u{feff}", ""] {
            let bytes: Vec<_> = format!("{mark}{}", named("调车"))
                .encode_utf16()
                .flat_map(to_bytes)
                .collect();
            assert_eq!(first_id(tasks(bytes)), "调车");
        }
    }
    assert_eq!(
        first_id(tasks(WINDOWS_1252.encode(&named("Überführung")).0)),
        "Überführung"
    );
    assert_eq!(first_id(tasks(named("Gleis Su\u{308}d"))), "Gleis Süd");
    // One letter is too little for a detector: the header in `columns`, or `encoding`, settles it.
    assert_eq!(
        first_id(tasks(GBK.encode(&named("甲").replace("id", "号")).0).keys("columns: {id: 号}")),
        "甲"
    );
    assert_eq!(
        first_id(tasks(WINDOWS_1251.encode(&named("ж")).0).keys("encoding: cp1251")),
        "ж"
    );
    tasks([named("äöüß").as_bytes(), b"\xe4,1,2,3,4\n"].concat())
        .is_refused(&["line 5", "not UTF-8"]);
}

#[test]
fn what_would_lose_or_shift_a_value_is_refused() {
    let noted = TASKS.replace('\n', ",\n").replacen(",\n", ",note\n", 1);
    for (text, words) in [
        (noted.replace(",5,\n", ",5,\"urgent\n"), "row 2: a quote"),
        (TASKS.replace("90,97", "90,97,5"), "row 4: has 6 cells"),
        (noted.replace("90,97", "90,97,5"), "row 4: has 7 cells"),
        (format!("{TASKS}4\n"), "row 5, column start_point"),
        (format!("{TASKS}A4;1;2;23:00;23:05\n"), "row 5"),
        (format!("{TASKS}4 1 2 100 105\n"), "row 5"),
        (TASKS.replace("\n2,", "\n#REF!,"), "spreadsheet's error"),
        (
            TASKS.replace("end_time", "end_tme"),
            "did you mean \"end_tme\"?",
        ),
        (
            TASKS.replace("end_point", "platform"),
            "no column end_point",
        ),
        (TASKS.replace("id", "Start Time"), "could be start_time"),
        (
            TASKS.replace("id", "begin").replace("start_time", "start"),
            "could be start_time",
        ),
        ("<html><table>".into(), "web page"),
        (String::new(), "is empty"),
    ] {
        tasks(text).is_refused(&["tasks.csv", words]);
    }
}

#[test]
fn columns_outrank_our_own_names() {
    let text = "start_time,Actual start,end_time,from,to\n1,0,5,1,2\n1,20,25,2,3\n1,90,97,3,1\n";
    tasks(text)
        .keys("columns: {start_time: actual start}")
        .is_plain_night();
    tasks(text)
        .keys("columns: {start_time: Actual strat}")
        .is_refused(&["did you mean \"Actual start\"?"]);
    Folder::new()
        .keys("columns: {start_time: Beginn}")
        .is_plain_night()
        .notices("no header \"Beginn\"");
}

#[test]
fn ids_keep_their_spelling() {
    let folder = tasks(
        TASKS
            .replace("\n1,", "\n007,")
            .replace("\n2,", "\n1.0,")
            .replace("\n3,", "\n=1+1,"),
    );
    let instance = folder.load();
    assert_eq!(
        instance
            .depot
            .tasks()
            .iter()
            .map(|task| &*task.id)
            .collect::<Vec<_>>(),
        ["007", "1.0", "=1+1"]
    );
}

#[test]
fn other_tables_use_the_same_reader() {
    let folder = Folder::new().with("plan.csv", "Plan\n\nJob;Driver\n7; Ann \n");
    let columns = [
        InputColumn::required("driver", &[]),
        InputColumn::required("task", &["job"]),
        InputColumn::optional("note", &[]),
    ];
    let records = read_columns(&folder.path().join("plan.csv"), &columns, None).unwrap();
    assert_eq!(
        records
            .iter()
            .map(|record| (record.row, record.cells.join("|")))
            .collect::<Vec<_>>(),
        [(4, "Ann|7|".into())]
    );
}

#[test]
fn columns_takes_a_number_or_a_letter() {
    let rows = "1,0,5,2\n2,20,25,3\n3,90,97,1\n";
    for line in [
        "columns: {start_point: 1, start_time: 2, end_time: 3, end_point: 4}",
        "columns: {start_point: A, start_time: b, end_time: column 3, end_point: D}",
    ] {
        tasks(format!("Night plan\nx,t,t,x\n{rows}"))
            .keys(line)
            .is_plain_night();
        tasks(rows)
            .keys(line)
            .is_refused(&["looks like data", "add a header row"]);
    }
    // A header wins over a letter, and a column may have no header.
    tasks(format!("B,start,end,\n{rows}"))
        .keys("columns: {start_point: B, end_point: 4}")
        .is_plain_night();
    tasks(format!("from,start,end,x\n{rows}"))
        .keys("columns: {end_point: 9}")
        .is_refused(&["no column \"9\" for end_point"]);
}

#[test]
fn a_column_number_leaves_the_tracks_table_its_own_headers() {
    tasks("start,end,x,x\n0,5,1,2\n20,25,2,3\n90,97,3,1\n")
        .with(
            "tracks.csv",
            "track,start_point,end_point,note\nw1,1,2,wash\n",
        )
        .keys("tracks: tracks.csv\ncolumns: {start_point: 3, end_point: 4}")
        .is_plain_night();
}

#[test]
fn columns_that_change_no_plan_get_a_notice() {
    let with =
        |header: &str, cells: &str| tasks(format!("from,to,start,end,{header}\n1,2,0,5,{cells}\n"));
    with("车次,车次", "G1,G2").notices("Column 5 is used");
    with("Status", "Cancelled").notices("although row 2 says \"Cancelled\"");
    with("AM/PM", "p.m.").notices("as in 8:15 PM");
}

#[test]
fn a_plan_table_loses_its_guards_and_an_instance_keeps_its_ids() {
    let folder =
        tasks(TASKS.replace("\n1,", "\n'=1+1,")).with("plan.csv", "task\n'=1+1\n''=1+1\n'a\n");
    assert_eq!(folder.load().depot.tasks()[0].id, "'=1+1");
    let records = read_columns(
        &folder.path().join("plan.csv"),
        &[InputColumn::required("task", &[])],
        None,
    )
    .unwrap();
    let ids: Vec<_> = records.iter().map(|record| &record.cells[0]).collect();
    assert_eq!(ids, ["=1+1", "'=1+1", "'a"]);
    let mut names = crate::input::names::Names::default();
    names.define("'=1+1");
    assert_eq!(names.find("=1+1"), Some(0));
}
