//! CSV and its kin.
//!
//! The `csv` crate lets an unclosed quote swallow the rows after it without a word, so the
//! splitting is done here.

use super::grid::{Allowance, Grid, GridCell, GridRow};
use super::header::{HEADER_ROWS, TableFit};
use crate::input::findings::InputFault;

/// In order of preference: the earlier ones are less often part of a value.
const SEPARATORS: [char; 6] = ['\t', ';', '|', ',', '，', ' '];

/// Splits at the separator under which the first rows look most like the wanted table.
pub fn read(text: &str, label: &str, fit: &dyn Fn(&Grid) -> TableFit) -> Result<Grid, InputFault> {
    let grid = |separator, rows| Grid {
        label: label.into(),
        separator: Some(separator),
        rows,
        ..Grid::default()
    };
    let merit = |&separator: &char| {
        let rows = Splitter::new(text, label, separator).map_while(Result::ok);
        let head = grid(separator, rows.take(2 * HEADER_ROWS).collect());
        let split_rows = head
            .rows
            .iter()
            .filter(|row| row.cells.len() > 1 && separator != ' ')
            .count();
        let fit = fit(&head);
        // Spaces split any title into words, so they need a whole header to their credit.
        (
            fit.complete,
            if separator == ' ' && !fit.complete {
                0
            } else {
                fit.matches
            },
            split_rows,
        )
    };
    let separator = SEPARATORS
        .into_iter()
        .filter(|&c| text.contains(c))
        // A table of one column keeps the spaces in its cells.
        .filter(|&c| c != ' ' || !matches!(merit(&c), (true, 1, _)))
        .rev()
        .max_by_key(merit)
        .unwrap_or(',');
    Ok(grid(
        separator,
        Splitter::new(text, label, separator).collect::<Result<_, _>>()?,
    ))
}

struct Splitter<'a> {
    rest: &'a str,
    label: &'a str,
    separator: char,
    line: usize,
    budget: Allowance,
}

impl<'a> Splitter<'a> {
    fn new(rest: &'a str, label: &'a str, separator: char) -> Self {
        Self {
            rest,
            label,
            separator,
            line: 1,
            budget: Allowance::default(),
        }
    }

    fn ends_cell(&self, c: char) -> bool {
        c == self.separator || c == '\n' || c == '\r'
    }

    fn row(&mut self) -> Result<GridRow, String> {
        let mut row = GridRow {
            number: self.line,
            cells: Vec::new(),
        };
        loop {
            self.budget.spend(1, 0)?;
            self.rest = self.rest.trim_start_matches(' ');
            let cell = self.quoted_cell()?.unwrap_or_else(|| self.plain_cell());
            row.cells.push(cell);
            match self.rest.strip_prefix(self.separator) {
                Some(rest) => self.rest = rest,
                None => break,
            }
        }
        self.rest = self.rest.strip_prefix('\r').unwrap_or(self.rest);
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        self.line += 1;
        Ok(row)
    }

    fn plain_cell(&mut self) -> GridCell {
        let (text, rest) = self.rest.split_at(
            self.rest
                .find(|c| self.ends_cell(c))
                .unwrap_or(self.rest.len()),
        );
        self.rest = rest;
        GridCell::text(text)
    }

    /// `None` if the cell is not quoted as a whole, like `"Blue" siding`.
    fn quoted_cell(&mut self) -> Result<Option<GridCell>, String> {
        const UNCLOSED: &str =
            "a quote (\") opens a cell and is not closed at its end; close it or remove it";
        let Some(inside) = self.rest.strip_prefix('"') else {
            return Ok(None);
        };
        let mut end = inside.find('"').ok_or(UNCLOSED)?;
        while inside[end + 1..].starts_with('"') {
            end += 2 + inside[end + 2..].find('"').ok_or(UNCLOSED)?;
        }
        let (text, rest) = (&inside[..end], &inside[end + 1..]);
        let rest = rest.trim_start_matches(|c| c == ' ' && self.separator != ' ');
        if rest.starts_with(|c| !self.ends_cell(c)) {
            return if text.contains(['\n', '\r']) {
                Err(UNCLOSED.into())
            } else {
                Ok(None)
            };
        }
        self.line += text.matches('\n').count();
        self.rest = rest;
        Ok(Some(GridCell::text(&text.replace("\"\"", "\""))))
    }
}

impl Iterator for Splitter<'_> {
    type Item = Result<GridRow, InputFault>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let line = self.line;
            match self.row() {
                Ok(row) if row.filled().next().is_none() => {}
                row => {
                    return Some(
                        row.map_err(|message| InputFault::new(self.label, message).in_row(line)),
                    );
                }
            }
        }
        None
    }
}
