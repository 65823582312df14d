//! Workbooks: .xlsx, and also .xlsm, .xlsb, .xls and .ods.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::panic::{self, UnwindSafe};
use std::sync::Once;

use calamine::{Data, DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets};

use super::expansion::{self, unreadable};
use super::grid::{Allowance, Grid, GridCell, GridRow};
use crate::input::findings::{quoted, some_of};
use crate::input::limits;
use crate::input::names::{clean, suggest};
use crate::input::time::clock_text;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The sheet that is asked for, or else all that a user can see.
pub fn read(bytes: &[u8], label: &str, wanted: Option<&str>) -> Result<Vec<Grid>, String> {
    if bytes.starts_with(ZIP) {
        expansion::check(bytes)?;
    }
    contained(|| sheets(bytes, label, wanted)).unwrap_or_else(|| Err(unreadable("it is damaged")))
}

/// calamine panics on some damaged files. That is a fault of the file, so it gets no backtrace.
fn contained<T>(read: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    thread_local!(static READING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !READING.get() {
                usual(info);
            }
        }));
    });
    READING.set(true);
    let outcome = panic::catch_unwind(read);
    READING.set(false);
    outcome.ok()
}

fn sheets(bytes: &[u8], label: &str, wanted: Option<&str>) -> Result<Vec<Grid>, String> {
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
    let all = workbook.sheets_metadata().to_vec();
    let all_names = || all.iter().map(|sheet| sheet.name.as_str());
    let names: Vec<_> = match wanted {
        Some(wanted) => {
            let alike = |name: &&str| clean(name).to_lowercase() == clean(wanted).to_lowercase();
            let exact = all_names().find(|&name| name == wanted);
            let Some(name) = exact.or_else(|| all_names().find(alike)) else {
                let known = format!("its sheets are {}", some_of(all_names()));
                let remedy = suggest(wanted, all_names(), &known);
                return Err(format!("has no sheet {}; {remedy}", quoted(wanted)));
            };
            vec![name]
        }
        None => all
            .iter()
            .filter(|sheet| {
                sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
            })
            .map(|sheet| sheet.name.as_str())
            .collect(),
    };
    if names.len() > limits::SHEETS {
        return Err(format!(
            "has more sheets than the limit of {} to search; name one, as in `#{}`",
            limits::SHEETS,
            names[0]
        ));
    }
    let mut budget = Allowance::default();
    let grid = |name: &str| {
        let mut sheet = Sheet {
            rows: BTreeMap::new(),
            budget: &mut budget,
        };
        sheet.fill(&mut workbook, name)?;
        let rows = sheet
            .rows
            .into_iter()
            .map(|(index, cells)| GridRow {
                number: index as usize + 1,
                cells,
            })
            .collect();
        Ok(Grid {
            label: format!("{label}#{name}"),
            sheet: Some(name.into()),
            rows,
            ..Grid::default()
        })
    };
    names.into_iter().map(grid).collect()
}

struct Sheet<'a> {
    rows: BTreeMap<u32, Vec<GridCell>>,
    budget: &'a mut Allowance,
}

impl Sheet<'_> {
    /// Cell by cell where the format allows: a range would also hold the void up to a stray cell.
    fn fill(&mut self, workbook: &mut Workbook, name: &str) -> Result<(), String> {
        match workbook {
            Sheets::Xlsx(xlsx) => {
                let mut cells = xlsx.worksheet_cells_reader(name).map_err(unreadable)?;
                self.put_all(|| cells.next_cell().map_err(unreadable))?;
                drop(cells);
                self.spread(&xlsx.merge_cells_by_sheet_name(name).map_err(unreadable)?)
            }
            Sheets::Xlsb(xlsb) => {
                let mut cells = xlsb.worksheet_cells_reader(name).map_err(unreadable)?;
                self.put_all(|| cells.next_cell().map_err(unreadable))
            }
            other => {
                let range = other.worksheet_range(name).map_err(unreadable)?;
                let (top, left) = range.start().unwrap_or_default();
                range.used_cells().try_for_each(|(row, column, data)| {
                    self.put((top + row as u32, left + column as u32), cell(data))
                })
            }
        }
    }

    fn put_all<'d>(
        &mut self,
        mut next: impl FnMut() -> Result<Option<calamine::Cell<DataRef<'d>>>, String>,
    ) -> Result<(), String> {
        while let Some(found) = next()? {
            // A blank cell takes time too, and at least this many bytes.
            self.budget.spend(0, 4)?;
            self.put(
                found.get_position(),
                cell(&found.get_value().clone().into()),
            )?;
        }
        Ok(())
    }

    fn put(&mut self, (row, column): (u32, u32), cell: GridCell) -> Result<(), String> {
        if !cell.text.is_empty() {
            let cells = self.rows.entry(row).or_default();
            let width = cells.len().max(column as usize + 1);
            self.budget
                .spend((width - cells.len()).max(1), cell.text.len())?;
            cells.resize(width, GridCell::default());
            cells[column as usize] = cell;
        }
        Ok(())
    }

    /// A cell merged downwards, such as a train beside its dwells, belongs to each of its rows.
    fn spread(&mut self, merged: &[Dimensions]) -> Result<(), String> {
        for Dimensions { start, end } in merged.iter().filter(|area| area.start.0 < area.end.0) {
            let Some(top) = self
                .rows
                .get(&start.0)
                .and_then(|cells| cells.get(start.1 as usize))
                .cloned()
            else {
                continue;
            };
            let below: Vec<_> = self
                .rows
                .range(start.0 + 1..=end.0)
                .map(|(&row, _)| row)
                .collect();
            self.budget.spend(below.len(), 0)?;
            below
                .into_iter()
                .try_for_each(|row| self.put((row, start.1), top.clone()))?;
        }
        Ok(())
    }
}

fn cell(data: &Data) -> GridCell {
    match data {
        Data::Float(value) => {
            // A spreadsheet shows 15 digits; the rest is the noise of its binary arithmetic.
            let shown = format!("{value:.14e}").parse().unwrap_or(*value);
            GridCell::number(shown)
        }
        Data::Int(value) => GridCell::number(value),
        Data::DateTime(time) => GridCell::text(&time_text(time)),
        Data::DurationIso(text) => GridCell::text(
            &text
                .parse()
                .map_or(text.clone(), |span: jiff::SignedDuration| {
                    seconds_text(span.as_secs_f64())
                }),
        ),
        other => GridCell::text(&other.to_string()),
    }
}

/// A time cell counts days. Typing 25:05 gives one that claims to lie in January 1900.
fn time_text(time: &ExcelDateTime) -> String {
    let days = time.as_f64();
    if time.is_duration() || !(366.0..2_900_000.0).contains(&days) {
        return seconds_text(days * 86_400.0);
    }
    let (year, month, day, hour, ..) = time.to_ymd_hms_milli();
    let seconds = days.fract() * 86_400.0;
    // The library carries a hair before midnight over to the next day.
    let seconds = if hour == 0 && seconds > 43_200.0 {
        0.0
    } else {
        seconds
    };
    format!("{year}-{month:02}-{day:02} {}", seconds_text(seconds))
}

fn seconds_text(seconds: f64) -> String {
    if !(0.0..1e12).contains(&seconds) {
        return format!("{seconds} s");
    }
    // Files store a time to as few as six decimals of a day.
    if (seconds - seconds.round()).abs() < 0.05 {
        return clock_text(seconds.round() as i64);
    }
    let minutes = (seconds / 60.0) as i64;
    format!("{}:{:05.2}", clock_text(minutes * 60), seconds % 60.0)
}
