//! The table reader, for tables that are no part of an instance.

use std::path::Path;

use super::{Column, Conventions, Edition, Fit, Grid, Row, Table, open};
use crate::input::findings::Findings;
use crate::input::formula::unguard_formula;
use crate::input::source::Source;

pub struct Record {
    /// As an editor or a spreadsheet counts it.
    pub row: usize,
    /// In the order of the columns asked for; empty where one is absent.
    pub cells: Vec<String>,
}

/// Reads these columns from a file, or from `file.xlsx#Sheet`. Among several sheets that have the
/// columns, the one named `preferred_sheet` is taken.
pub fn read_columns(
    path: &Path,
    columns: &[Column],
    preferred_sheet: Option<&str>,
) -> anyhow::Result<Vec<Record>> {
    let (mut conventions, mut findings) = (Conventions::default(), Findings::default());
    conventions.expected_words.extend(
        columns
            .iter()
            .flat_map(|column| column.spellings_in(Edition::Current))
            .map(String::from),
    );
    let fit = |grid: &Grid| Fit::of(grid, columns, &conventions);
    let grid = open(
        &Source::given(path)?,
        preferred_sheet.unwrap_or(""),
        &fit,
        &conventions,
        &mut findings,
    )?;
    let Some(table) = Table::new("", grid, columns, &conventions, &mut findings)
        .filter(|_| findings.count() == 0)
    else {
        return Err(findings.into());
    };
    // Only CSV is guarded: a workbook marks a cell as text by its type.
    let text = |cell: &str| match table.reading.separator {
        Some(_) => unguard_formula(cell).to_owned(),
        None => cell.to_owned(),
    };
    let record = |row: &Row| Record {
        row: row.number,
        cells: columns
            .iter()
            .map(|column| text(table.field(row, column.name).text))
            .collect(),
    };
    Ok(table.rows.iter().map(record).collect())
}
