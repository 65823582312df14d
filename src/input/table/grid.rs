//! Cells as a file holds them, before any header is known.

use crate::input::limits;
use crate::input::names::clean;

#[derive(Clone, Debug, Default)]
pub struct GridCell {
    pub text: Box<str>,
    /// A workbook's number: its text has a decimal point, whatever the user's language.
    pub is_number: bool,
}

impl GridCell {
    pub fn number(value: impl ToString) -> Self {
        Self {
            text: value.to_string().into(),
            is_number: true,
        }
    }

    pub fn text(text: &str) -> Self {
        Self {
            text: clean(text).into(),
            is_number: false,
        }
    }
}

/// A row that is not empty.
#[derive(Clone, Debug)]
pub struct GridRow {
    /// As an editor or a spreadsheet counts it.
    pub number: usize,
    pub cells: Vec<GridCell>,
}

impl GridRow {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    /// The cells that hold something, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells
            .iter()
            .map(|cell| &*cell.text)
            .enumerate()
            .filter(|(_, text)| !text.is_empty())
    }
}

/// A text file or one sheet.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// The file, and the sheet if there is one.
    pub label: String,
    pub sheet: Option<String>,
    pub encoding: Option<&'static str>,
    pub separator: Option<char>,
    pub rows: Vec<GridRow>,
}

/// What one file has expanded to so far.
#[derive(Default)]
pub struct Allowance {
    cells: usize,
    bytes: u64,
}

impl Allowance {
    pub fn spend(&mut self, cells: usize, bytes: usize) -> Result<(), String> {
        self.cells = self.cells.saturating_add(cells);
        self.bytes = self.bytes.saturating_add(bytes as u64);
        if self.cells > limits::CELLS {
            Err(format!(
                "has more cells than the limit of {}; keep only the table that is needed",
                limits::CELLS
            ))
        } else if self.bytes > limits::UNPACKED_BYTES {
            Err(format!(
                "expands past the limit of {} MiB; keep only the table that is needed",
                limits::UNPACKED_BYTES >> 20
            ))
        } else {
            Ok(())
        }
    }
}
