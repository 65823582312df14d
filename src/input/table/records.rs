//! The table reader, for tables that are no part of an instance.

use std::path::Path;

use super::conventions::{Conventions, Edition};
use super::grid::{Grid, GridRow};
use super::header::{InputColumn, TableFit};
use super::named::Table;
use super::open::open;
use crate::input::findings::Findings;
use crate::input::formula::unguard_formula;
use crate::input::source::Source;

pub struct TableRecord {
    /// As an editor or a spreadsheet counts it.
    pub row: usize,
    /// In the order of the columns asked for; empty where one is absent.
    pub cells: Vec<String>,
}

/// Reads these columns from a file, or from `file.xlsx#Sheet`. Among several sheets that have the
/// columns, the one named `preferred_sheet` is taken.
pub fn read_columns(
    path: &Path,
    columns: &[InputColumn],
    preferred_sheet: Option<&str>,
) -> anyhow::Result<Vec<TableRecord>> {
    let (mut conventions, mut findings) = (Conventions::default(), Findings::default());
    let spellings = |column: &InputColumn| column.spellings_in(Edition::Current);
    conventions.expect(columns.iter().flat_map(spellings));
    let fit = |grid: &Grid| TableFit::of(grid, columns, &conventions);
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
    let record = |row: &GridRow| TableRecord {
        row: row.number,
        cells: columns
            .iter()
            .map(|column| text(table.field(row, column.name).text))
            .collect(),
    };
    Ok(table.rows.iter().map(record).collect())
}
