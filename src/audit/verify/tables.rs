//! `front.csv` and the plan tables against `result.json`.

use anyhow::{Context, Result, ensure};
use csv::StringRecord;

use super::faults::Faults;
use crate::run::StoredRun;
use crate::run::layout::{RESULT, inside};

/// Only a run that has its manifest has had its tables written.
pub fn check(
    run: &StoredRun,
    expected: Result<Vec<(String, Vec<u8>)>>,
    sealed: bool,
    faults: &mut Faults,
) {
    let Some(expected) = faults.check(&[RESULT], expected) else {
        return;
    };
    for (path, table) in &expected {
        if sealed || run.files().contains(path) {
            faults.check(
                &[path, RESULT],
                run.read(path)
                    .and_then(|archived| compare(&archived, table)),
            );
        }
    }
    for path in run
        .files()
        .iter()
        .filter(|path| inside("plans", path).is_some())
    {
        if expected.iter().all(|(known, _)| known != path) {
            faults.add(&[path, RESULT], "the front has no such plan");
        }
    }
}

/// Later releases may append columns, so the archived ones need only be the first.
fn compare(archived: &[u8], expected: &[u8]) -> Result<()> {
    const COLUMNS_OF_FORMAT_1: usize = 8;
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
        (COLUMNS_OF_FORMAT_1..=expected[0].len()).contains(&header.len()),
        "the table has {} columns",
        header.len()
    );
    for ((found, wanted), row) in archived.iter().zip(&expected).zip(1..) {
        for ((found, wanted), column) in found.iter().zip(wanted).zip(header) {
            ensure!(
                found == wanted,
                "row {row} has {column} {found:?}, but the result gives {wanted:?}"
            );
        }
    }
    ensure!(
        archived.len() == expected.len(),
        "the table has {} rows instead of {}",
        archived.len(),
        expected.len()
    );
    Ok(())
}
