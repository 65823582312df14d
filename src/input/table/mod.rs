//! The one table reader: any file that a spreadsheet saves, to rows under our column names.

mod body;
mod delimited;
mod expansion;
mod field;
mod grid;
mod header;
mod open;
mod reading;
mod records;
mod workbook;

use std::collections::BTreeMap;

use encoding_rs::Encoding;

pub use body::{is_total, is_units};
pub use field::{Field, NumberStyle};
pub use grid::{Grid, Row};
pub use header::{Column, Unit};
use header::{Header, Rank};
pub use open::open;
pub use reading::Reading;
pub use records::read_columns;

use super::decimal::Mark;
use super::findings::{Fault, Findings, quoted, some_of};
use super::names::near_match;
use crate::depot::WalkUnit;

/// A header is looked for in this many rows that are not empty.
pub const HEADER_ROWS: usize = 50;

/// What an instance says about how its tables are written.
#[derive(Default)]
pub struct Conventions {
    /// Our column name to their header.
    pub headers: BTreeMap<String, String>,
    pub decimal_mark: Option<Mark>,
    pub encoding: Option<&'static Encoding>,
    pub walk_unit: Option<WalkUnit>,
    /// Words that the tables probably hold, which help to tell their encoding.
    pub expected_words: Vec<String>,
}

/// How much a grid looks like the wanted table. The greater is the better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    pub complete: bool,
    pub matches: usize,
}

impl Fit {
    pub fn of(grid: &Grid, columns: &[Column], conventions: &Conventions) -> Self {
        Header::find(grid, columns, &conventions.headers)
            .map_or(Self::default(), |header| header.fit(columns))
    }
}

/// One of our columns in a table.
struct Found {
    at: usize,
    /// Our name, and their header if it is another.
    label: String,
    unit: Option<Unit>,
}

/// Rows of data, with every required column found.
pub struct Table {
    pub reading: Reading,
    pub rows: Vec<Row>,
    header: Row,
    found: BTreeMap<&'static str, Found>,
}

impl Table {
    pub fn new(
        key: &'static str,
        mut grid: Grid,
        columns: &[Column],
        conventions: &Conventions,
        findings: &mut Findings,
    ) -> Option<Self> {
        let empty = || Fault::new(&grid.label, "is empty; it needs a header row and data");
        let named =
            findings.keep(Header::find(&grid, columns, &conventions.headers).ok_or_else(empty))?;
        let mut rows = grid.rows.split_off(named.position + 1);
        let header = grid.rows.pop()?;
        let units = rows.first().is_some_and(is_units).then(|| rows.remove(0));
        if let Some(row) = &units {
            findings.notice(
                &grid.label,
                format!("row {} is read as units, not data", row.number),
            );
        }
        body::drop_notes(&mut rows, &header, &grid.label, findings);

        let reading = Reading::of(key, &grid, header.number, rows.len());
        let mut table = Self {
            reading,
            rows,
            header,
            found: BTreeMap::new(),
        };
        for (column, cells) in columns.iter().zip(&named.candidates) {
            if let Some(&(rank, at)) = cells.first() {
                let text = table.header.text(at);
                let label = if text == column.name {
                    text.into()
                } else {
                    format!("{} ({})", column.name, quoted(text))
                };
                let unit_below = || Unit::named(units.as_ref()?.text(at));
                let unit = Unit::split_off(text)
                    .map(|(_, unit)| unit)
                    .or_else(unit_below);
                table.reading.columns.push(reading::Match {
                    name: column.name,
                    header: text.into(),
                });
                table.found.insert(column.name, Found { at, label, unit });
                findings.keep(table.check_rivals(column, rank, cells));
            }
        }
        let is_used = |at| table.found.values().any(|found| found.at == at);
        table.reading.ignored_columns = table
            .header
            .filled()
            .filter(|&(at, _)| !is_used(at))
            .take(1000)
            .map(|(_, text)| text.into())
            .collect();

        let mut usable = true;
        for (column, cells) in columns.iter().zip(&named.candidates) {
            if column.required && cells.is_empty() {
                findings.fault(table.missing(column, conventions));
                usable = false;
            } else if cells.first().is_none_or(|&(rank, _)| rank > Rank::Mapped) {
                table.check_unmatched(column, conventions, findings);
            }
        }
        if usable && grid.separator.is_some() {
            let last_used = table
                .found
                .values()
                .map(|found| found.at)
                .max()
                .unwrap_or(0);
            body::check_widths(&table.rows, &table.header, last_used, &grid.label, findings);
        }
        usable.then_some(table)
    }

    /// Two headers with an equal claim to one column must not be told apart by their order.
    fn check_rivals(
        &self,
        column: &Column,
        best: Rank,
        cells: &[(Rank, usize)],
    ) -> Result<(), Fault> {
        let first = cells[0].1;
        let is_label = matches!(column.name, "id" | "train");
        let rivals = |rank: Rank| rank == best || !is_label && matches!(best, Rank::Synonym(_));
        let differs = |at| self.rows.iter().any(|row| row.text(at) != row.text(first));
        match cells[1..].iter().take(20).find(|&&(rank, at)| rivals(rank) && differs(at)) {
            Some(&(_, other)) => Err(self.header_fault(format!(
                "both {} (column {}) and {} (column {}) could be {}; rename one, or choose with `columns`",
                quoted(self.header.text(first)),
                first + 1,
                quoted(self.header.text(other)),
                other + 1,
                column.name
            ))),
            None => Ok(()),
        }
    }

    fn near_header(&self, word: &str) -> Option<&str> {
        near_match(
            word,
            self.reading.ignored_columns.iter().map(String::as_str),
        )
    }

    /// A column that `columns` maps to a header which is not there, or an optional one misspelt.
    fn check_unmatched(&self, column: &Column, conventions: &Conventions, findings: &mut Findings) {
        let name = column.name;
        match conventions.headers.get(name) {
            Some(theirs) if self.near_header(theirs).is_some() => {
                findings.fault(self.missing(column, conventions))
            }
            Some(theirs) => findings.notice(
                self.file(),
                format!(
                    "there is no header {}, which `columns` gives for {name}",
                    quoted(theirs)
                ),
            ),
            None => {
                if let Some(near) = self
                    .near_header(name)
                    .filter(|_| !self.has(name) && name.len() > 5)
                {
                    findings.notice(
                        self.file(),
                        format!("column {} is ignored; did you mean {name}?", quoted(near)),
                    );
                }
            }
        }
    }

    pub fn missing(&self, column: &Column, conventions: &Conventions) -> Fault {
        let name = column.name;
        let theirs = conventions.headers.get(name);
        let sought = theirs.map_or(name.into(), |theirs| {
            format!("{} for {name}", quoted(theirs))
        });
        let near = theirs
            .map(String::as_str)
            .into_iter()
            .chain([name])
            .find_map(|word| self.near_header(word));
        // Only an instance has a `columns` key.
        let remedy = |header: &str| match self.reading.key {
            "" => String::new(),
            _ => format!(", or add `columns: {{{name}: {header}}}` to the instance"),
        };
        self.header_fault(match near {
            Some(near) => format!(
                "there is no column {sought}; did you mean {}? Rename it{}",
                quoted(near),
                remedy(&quoted(near))
            ),
            None => format!(
                "there is no column {sought} among {}; give a column that header{}",
                some_of(self.header.filled().map(|(_, text)| text)),
                remedy("YOUR HEADER")
            ),
        })
    }

    pub fn header_fault(&self, message: String) -> Fault {
        Fault::new(self.file(), message).in_row(self.header.number)
    }

    /// Refuses a table without rows, or with more than `limit` of `what`.
    pub fn check_length(&self, limit: usize, what: &str) -> Result<(), Fault> {
        match self.rows.len() {
            0 => Err(Fault::new(
                self.file(),
                format!("has a header but no {what}; add at least one row"),
            )),
            rows if rows > limit => Err(Fault::new(
                self.file(),
                format!(
                    "has {rows} {what}, more than the limit of {limit}; split it, or drop the rows that are not needed"
                ),
            )),
            _ => Ok(()),
        }
    }

    pub fn file(&self) -> &str {
        &self.reading.file
    }

    pub fn has(&self, column: &str) -> bool {
        self.found.contains_key(column)
    }

    pub fn unit(&self, column: &str) -> Option<Unit> {
        self.found.get(column)?.unit
    }

    /// An empty cell if the table lacks this column.
    pub fn field<'a>(&'a self, row: &'a Row, column: &'a str) -> Field<'a> {
        match self.found.get(column) {
            Some(found) => Field::new(self.file(), row, found.at, &found.label),
            None => Field::new(self.file(), row, usize::MAX, column),
        }
    }

    /// A column's cells, top to bottom.
    pub fn fields<'a>(&'a self, column: &'a str) -> impl Iterator<Item = Field<'a>> {
        self.rows.iter().map(move |row| self.field(row, column))
    }
}
