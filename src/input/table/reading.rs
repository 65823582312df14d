//! The record of how a table was understood.

use serde::Serialize;

use super::grid::Grid;

/// How a table was understood, as `check` shows it.
#[derive(Clone, Debug, Serialize)]
pub struct Reading {
    /// The instance's key for the table.
    pub key: &'static str,
    pub file: String,
    pub sheet: Option<String>,
    pub encoding: Option<&'static str>,
    pub separator: Option<char>,
    pub header_row: usize,
    pub rows: usize,
    /// Empty for a square table.
    pub columns: Vec<Match>,
    pub ignored_columns: Vec<String>,
}

impl Reading {
    pub fn of(key: &'static str, grid: &Grid, header_row: usize, rows: usize) -> Self {
        Self {
            key,
            file: grid.label.clone(),
            sheet: grid.sheet.clone(),
            encoding: grid.encoding,
            separator: grid.separator,
            header_row,
            rows,
            columns: Vec::new(),
            ignored_columns: Vec::new(),
        }
    }
}

/// One of our columns, and the header that it was found under.
#[derive(Clone, Debug, Serialize)]
pub struct Match {
    pub name: &'static str,
    pub header: String,
}
