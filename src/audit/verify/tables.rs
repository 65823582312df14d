//! `front.csv` and the plan tables against `result.json`.

use anyhow::{Context, Result, ensure};
use csv::StringRecord;

use super::faults::Faults;
use crate::input::unguard_formula;
use crate::run::StoredRun;
use crate::run::layout::{RESULT, inside};

/// Only a run that has its manifest has had its tables written.
pub fn check(run: &StoredRun, expected: &[(String, Vec<u8>)], sealed: bool, faults: &mut Faults) {
    let is_plan = |path: &str| inside("plans", path).is_some();
    for (path, table) in expected {
        if sealed || run.files().contains(path) {
            // How many columns the table has had since the first release.
            let least_columns = if is_plan(path) { 13 } else { 8 };
            let same = |archived: Vec<u8>| compare(&archived, table, least_columns);
            faults.check(&[path, RESULT], run.read(path).and_then(same));
        }
    }
    for path in run.files() {
        if is_plan(path) && expected.iter().all(|(known, _)| known != path) {
            faults.add(&[path, RESULT], "the front has no such plan");
        }
    }
}

/// Compares values, not bytes. A release may append columns, or guard text from spreadsheets, so
/// a table is held to the columns that it has, and to the text behind any guard.
pub fn compare(archived: &[u8], expected: &[u8], least_columns: usize) -> Result<()> {
    let rows = |table| -> csv::Result<Vec<StringRecord>> {
        csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(table)
            .into_records()
            .collect()
    };
    let (archived, expected) = (rows(archived)?, rows(expected)?);
    let header = archived.first().context("the table is empty")?;
    ensure!(
        (least_columns..=expected[0].len()).contains(&header.len()),
        "the table has {} columns",
        header.len()
    );
    for ((found, wanted), row) in archived.iter().zip(&expected).zip(1..) {
        for ((found, wanted), column) in found.iter().zip(wanted).zip(header) {
            ensure!(
                found == wanted || found == unguard_formula(wanted),
                "row {row} has {column} {found:?}, but the result gives {wanted:?}"
            );
        }
    }
    let (found, wanted) = (archived.len(), expected.len());
    ensure!(
        found == wanted,
        "the table has {found} rows instead of {wanted}"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_older_table_passes_and_a_wrong_one_does_not() {
        let check = |archived: &str| compare(archived.as_bytes(), b"a,b,c\n1,'=x,3\n", 2);
        for same in ["a,b,c\n1,'=x,3\n", "a,b\n1,\"=x\"\n"] {
            check(same).unwrap();
        }
        for (archived, fault) in [
            ("a\n1\n", "has 1 columns"),
            ("a,b,c,d\n1,'=x,3,4\n", "has 4 columns"),
            ("a,c\n1,3\n", "row 1 has c"),
            ("a,b\n1,=y\n", "row 2 has b"),
            ("a,b,c\n1,'=x,4\n", "row 2 has c"),
            ("a,b\n", "1 rows instead of 2"),
        ] {
            let message = check(archived).unwrap_err().to_string();
            assert!(message.contains(fault), "{message}");
        }
    }
}
