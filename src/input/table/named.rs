//! Rows of data under our column names.

use std::collections::BTreeMap;

use super::body::{self, is_units};
use super::conventions::Conventions;
use super::field::Field;
use super::grid::{Grid, GridRow};
use super::header::{HeaderRow, InputColumn, Need, Rank};
use super::reading::{self, Reading};
use super::unit::Unit;
use crate::input::findings::{Findings, InputFault, quoted, some_of};
use crate::input::names::near_match;

/// One of our columns in a table.
struct Found {
    at: usize,
    /// Our name, and their header if it is another.
    label: String,
    unit: Option<Unit>,
}

pub struct Table {
    pub reading: Reading,
    pub rows: Vec<GridRow>,
    /// Whether every column that is needed was found.
    pub is_complete: bool,
    header: GridRow,
    found: BTreeMap<&'static str, Found>,
}

impl Table {
    /// The table, if it has every column that is needed.
    pub fn new(
        key: &'static str,
        grid: Grid,
        columns: &[InputColumn],
        conventions: &Conventions,
        findings: &mut Findings,
    ) -> Option<Self> {
        Self::partial(key, grid, columns, conventions, findings).filter(|table| table.is_complete)
    }

    /// The table even if columns are missing, so that its other faults can be reported with them.
    pub fn partial(
        key: &'static str,
        mut grid: Grid,
        columns: &[InputColumn],
        conventions: &Conventions,
        findings: &mut Findings,
    ) -> Option<Self> {
        let empty = || InputFault::new(&grid.label, "is empty; it needs a header row and data");
        let named =
            findings.keep(HeaderRow::find(&grid, columns, conventions).ok_or_else(empty))?;
        let mut rows = grid.rows.split_off(named.position + 1);
        let header = grid.rows.pop()?;
        // A row of staff may hold a name and nothing else, and that name may be "Min".
        let may_be_lone = key == "staff";
        let is_data = |row: &GridRow| {
            may_be_lone
                && row.filled().count() == 1
                && row
                    .filled()
                    .all(|(_, text)| text.contains(char::is_alphabetic))
        };
        let has_units = rows
            .first()
            .is_some_and(|row| is_units(row) && !is_data(row));
        let units = has_units.then(|| rows.remove(0));
        if let Some(row) = &units {
            findings.notice(
                &grid.label,
                format!("row {} is read as units, not data", row.number),
            );
        }
        body::drop_notes(&mut rows, &header, may_be_lone, &grid.label, findings);

        let reading = Reading::of(key, &grid, header.number, rows.len());
        let mut table = Self {
            reading,
            rows,
            is_complete: named.missing.is_empty(),
            header,
            found: BTreeMap::new(),
        };
        for (column, cells) in columns.iter().zip(&named.candidates) {
            if let Some(&(rank, at)) = cells.first() {
                let text = table.header.text(at);
                if rank == Rank::Placed
                    && text.starts_with(char::is_numeric)
                    && (text.contains(':') || !text.contains(char::is_alphabetic))
                {
                    findings.fault(table.header_fault(format!("{} looks like data, not the header of {}; add a header row, with any words", quoted(text), column.name)));
                    return None;
                }
                let unit = Unit::split_off(text)
                    .map(|(_, unit)| unit)
                    .or_else(|| Unit::named(units.as_ref()?.text(at)))
                    .or_else(|| Unit::mentioned(text).filter(|_| conventions.is_current()));
                table.assign(column.name, at, unit);
                table.check_rivals(column, cells, conventions, findings);
            }
        }
        table.list_ignored();
        for (column, cells) in columns.iter().zip(&named.candidates) {
            if named.missing.contains(&column.name) {
                findings.fault(table.missing(column, conventions));
            } else if cells.first().is_none_or(|&(rank, _)| rank > Rank::Placed) {
                table.check_unmatched(column, conventions, findings);
            }
        }
        if table.is_complete && grid.separator.is_some() {
            let last_used = table.found.values().map(|found| found.at).max();
            body::check_widths(
                &table.rows,
                &table.header,
                last_used.unwrap_or(0),
                &grid.label,
                findings,
            );
        }
        Some(table)
    }

    fn assign(&mut self, name: &'static str, at: usize, unit: Option<Unit>) {
        let header = self.header.text(at);
        let label = if header == name {
            name.into()
        } else {
            format!("{name} ({})", quoted(header))
        };
        self.reading.columns.push(reading::Match {
            name,
            header: header.into(),
        });
        self.found.insert(name, Found { at, label, unit });
    }

    fn list_ignored(&mut self) {
        let headers = self.spare_columns().map(|at| self.header.text(at));
        let named = headers.filter(|text| !text.is_empty());
        self.reading.ignored_columns = named.map(String::from).collect();
    }

    /// Takes a spare column as one of ours.
    pub fn adopt(&mut self, name: &'static str, at: usize) {
        self.assign(name, at, None);
        self.list_ignored();
    }

    /// The positions of the columns that are none of ours, with or without a header.
    pub fn spare_columns(&self) -> impl Iterator<Item = usize> {
        let width = self.rows.first().map_or(0, |row| row.cells.len());
        (0..width.max(self.header.cells.len()))
            .filter(|&at| self.found.values().all(|found| found.at != at))
            .take(1000)
    }

    pub fn position(&self, column: &str) -> Option<usize> {
        Some(self.found.get(column)?.at)
    }

    pub fn header(&self, at: usize) -> &str {
        self.header.text(at)
    }

    /// The cells of the header row, empty ones included.
    pub fn width(&self) -> usize {
        self.header.cells.len()
    }

    /// How `columns` can name this column: by its header if that is plain and its own, or by number.
    pub fn reference(&self, at: usize) -> String {
        let header = self.header.text(at);
        let namesakes = self.header.filled().filter(|&(_, text)| text == header);
        if namesakes.count() == 1 && header.chars().count() <= 60 && !header.contains(['"', '\\']) {
            quoted(header)
        } else {
            (at + 1).to_string()
        }
    }

    /// Two headers with an equal claim to one column must not be told apart by their order.
    fn check_rivals(
        &self,
        column: &InputColumn,
        cells: &[(Rank, usize)],
        conventions: &Conventions,
        findings: &mut Findings,
    ) {
        let (name, (best, first)) = (column.name, cells[0]);
        let is_label = column.is_label || matches!(name, "id" | "train");
        let rivals = |rank: Rank| rank == best || !is_label && matches!(best, Rank::Synonym(_));
        let differs = |at| self.rows.iter().any(|row| row.text(at) != row.text(first));
        let mut others = cells[1..].iter().take(20);
        let Some(&(_, other)) = others.find(|&&(rank, at)| rivals(rank) && differs(at)) else {
            return;
        };
        let [one, two] =
            [first, other].map(|at| format!("{} (column {})", quoted(self.header(at)), at + 1));
        let mut message = format!("both {one} and {two} could be {name}; rename one");
        if self.is_in_instance() {
            let [one, two] =
                [first, other].map(|at| conventions.columns_line(name, &self.reference(at)));
            message += &format!(", or choose with {one} or {two}");
        }
        // These change no plan: a task's train is a label, and end times outrank a duration.
        let is_harmless = name == "train" && column.need == Need::Optional
            || name == "duration" && (self.has("end_time") || self.has("departure"));
        if is_harmless {
            findings.notice(
                self.file(),
                format!("{message}. Column {} is used", first + 1),
            );
        } else {
            findings.fault(self.header_fault(message));
        }
    }

    /// Only the tables of an instance have a `columns` key to offer as a remedy.
    fn is_in_instance(&self) -> bool {
        !self.reading.key.is_empty()
    }

    fn near_header(&self, word: &str) -> Option<&str> {
        near_match(
            word,
            self.reading.ignored_columns.iter().map(String::as_str),
        )
    }

    /// A column that `columns` maps to a header which is not there, or an optional one misspelt.
    fn check_unmatched(
        &self,
        column: &InputColumn,
        conventions: &Conventions,
        findings: &mut Findings,
    ) {
        let name = column.name;
        match conventions.headers.get(name) {
            Some(_)
                if conventions.omits(name)
                    || self.has(name)
                        && conventions.position(name).is_some()
                        && column.is_shared => {}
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

    pub fn missing(&self, column: &InputColumn, conventions: &Conventions) -> InputFault {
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
        let remedy = |header: &str| {
            let mut remedy = String::new();
            if self.is_in_instance() {
                remedy = format!(
                    ", or set {} in the instance",
                    conventions.columns_line(name, header)
                );
            }
            if column.need == Need::UnlessDuration {
                remedy += ". A `duration` column can stand in for it";
            }
            if name == "end_time" {
                remedy += ", or `duration: 10` in the instance if every task takes 10 minutes";
            }
            remedy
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

    pub fn header_fault(&self, message: String) -> InputFault {
        InputFault::new(self.file(), message).in_row(self.header.number)
    }

    /// Refuses a table without rows, or with more than `limit` of `what`.
    pub fn check_length(&self, limit: usize, what: &str) -> Result<(), InputFault> {
        match self.rows.len() {
            0 => Err(InputFault::new(
                self.file(),
                format!("has a header but no {what}; add at least one row"),
            )),
            rows if rows > limit => Err(InputFault::new(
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
    pub fn field<'a>(&'a self, row: &'a GridRow, column: &'a str) -> Field<'a> {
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
