//! The tables, charts and pages of batches and studies.

pub mod batch;
pub mod fit;
pub mod paper;
pub mod sensitivity;
mod tracks;

use minijinja::Value;
use minijinja::value::Serde;
use serde::Serialize;

use super::tables::{self, Cell};
use super::{markup, terminal};

/// The page of every study.
pub const PAGE: &str = "study.html";

/// A table for people, on a page or in a terminal.
#[derive(Serialize)]
struct Table {
    header: Vec<&'static str>,
    rows: Vec<Vec<String>>,
    /// The columns that hold words, and are aligned left.
    words: Vec<usize>,
    /// Where the first cell of each row leads; empty for nowhere.
    links: Vec<String>,
}

impl Table {
    fn new(
        header: &[&'static str],
        words: &[usize],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        Self {
            header: header.to_vec(),
            rows: rows.into_iter().collect(),
            words: words.to_vec(),
            links: Vec::new(),
        }
    }

    fn text(&self) -> String {
        terminal::table(&self.header, self.rows.clone(), &self.words)
    }

    fn html(&self) -> anyhow::Result<Value> {
        let html = markup::render(
            include_str!("../../../templates/study/table.html"),
            Value::from(Serde(self)),
        )?;
        Ok(Value::from_safe_string(html))
    }
}

/// A named CSV file.
fn csv(name: &str, header: &str, rows: impl IntoIterator<Item = Vec<String>>) -> (String, Vec<u8>) {
    let rows: Vec<_> = rows.into_iter().collect();
    let cells = rows
        .iter()
        .map(|row| row.iter().map(|text| Cell::Text(text)));
    (name.to_owned(), tables::csv(header, cells))
}

/// An empty cell for no value.
fn optional(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}
