//! What the studies share: a table for people, and a CSV file.

use minijinja::Value;
use serde::Serialize;

use crate::report::tables::{self, SheetCell};
use crate::report::{markup, terminal};

/// The page of every study.
pub const PAGE: &str = "study.html";

/// A table for people, on a page or in a terminal.
#[derive(Serialize)]
pub struct StudyTable {
    header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The columns that hold words, and are aligned left.
    words: Vec<usize>,
    /// Where the first cell of each row leads; empty for nowhere.
    pub links: Vec<String>,
}

impl StudyTable {
    pub fn new(
        header: &[impl ToString],
        words: &[usize],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        Self {
            header: header.iter().map(ToString::to_string).collect(),
            rows: rows.into_iter().collect(),
            words: words.to_vec(),
            links: Vec::new(),
        }
    }

    pub fn text(&self) -> String {
        terminal::table(&self.header, self.rows.clone(), &self.words)
    }

    pub fn html(&self) -> anyhow::Result<Value> {
        let template = include_str!("../../../templates/study/table.html");
        let html = markup::render(template, self)?;
        Ok(Value::from_safe_string(html))
    }
}

/// A named CSV file.
pub fn csv(
    name: &str,
    header: &str,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> (String, Vec<u8>) {
    let rows: Vec<_> = rows.into_iter().collect();
    let cells = rows
        .iter()
        .map(|row| row.iter().map(|text| SheetCell::Text(text)));
    (name.to_owned(), tables::csv(header, cells))
}

/// An empty cell for no value.
pub fn optional(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}
