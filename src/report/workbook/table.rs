//! A sheet that holds one table. Users' text goes into text cells, and times into time cells.

use anyhow::Result;
use jiff::civil::Date;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, IgnoreError, Worksheet};
use unicode_width::UnicodeWidthStr;

use crate::report::headers::{CellKind, title};
use crate::report::tables::SheetCell;
use crate::report::timeline::{DATE_PATTERN, TimeCell, day_cell};
use crate::report::view::Report;

/// Excel's limit on a cell's characters.
const CHARACTERS: usize = 32_767;
/// In characters: what a filter's button takes of a header, and the widest column.
const BUTTON: usize = 4;
const WIDEST: usize = 40;

pub fn fit(text: &str) -> &str {
    let end = text.char_indices().nth(CHARACTERS);
    end.map_or(text, |(end, _)| &text[..end])
}

/// Names and figures alike, so that each stands under its header and none runs into the next.
pub fn right() -> Format {
    Format::new().set_align(FormatAlign::Right)
}

/// A header row that stays in view and has filters, and the rows straight below it. `header` is
/// that of a CSV file.
pub fn table<'a>(
    report: &Report,
    name: &str,
    header: &str,
    rows: impl IntoIterator<Item = impl AsRef<[SheetCell<'a>]>>,
) -> Result<Worksheet> {
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?.set_freeze_panes(1, 0)?;
    let heading = right().set_bold().set_indent(2);
    let heading = heading.set_border_bottom(FormatBorder::Thin);
    let mut columns = Vec::new();
    for (column, name) in (0..).zip(header.split(',')) {
        let title = title(name, report.unit);
        sheet.write_string_with_format(0, column, &title, &heading)?;
        sheet.set_column_format(column, &right())?;
        columns.push((CellKind::of(name), title.width() + BUTTON));
    }
    let mut row = 0;
    for cells in rows {
        row += 1;
        for ((column, cell), (kind, width)) in (0..).zip(cells.as_ref()).zip(&mut columns) {
            let needed = put(&mut sheet, report, (row, column), cell, *kind)?;
            *width = needed.max(*width);
        }
    }
    for (column, &(_, width)) in (0..).zip(&columns) {
        sheet.set_column_width(column, width.min(WIDEST) as f64 + 1.0)?;
    }
    let last = columns.len() as u16 - 1;
    sheet.autofilter(0, 0, row, last)?;
    sheet.ignore_error_range(0, 0, row, last, IgnoreError::NumberStoredAsText)?;
    Ok(sheet)
}

/// Gives the width that the cell needs beyond that of a short number.
fn put(
    sheet: &mut Worksheet,
    report: &Report,
    (row, column): (u32, u16),
    cell: &SheetCell,
    kind: CellKind,
) -> Result<usize> {
    let (text, time) = match cell {
        SheetCell::Number(number) => {
            sheet.write_number(row, column, *number)?;
            return Ok(0);
        }
        SheetCell::Flag(flag) => {
            sheet.write_boolean(row, column, *flag)?;
            return Ok(0);
        }
        SheetCell::Text(text) if kind == CellKind::Day => {
            let days = text.parse::<Date>().ok().and_then(day_cell);
            let pattern = DATE_PATTERN.to_owned();
            (*text, days.map(|value| TimeCell { value, pattern }))
        }
        SheetCell::Text(text) => (*text, None),
        SheetCell::Made(text) => (text.as_str(), None),
        SheetCell::Time {
            text,
            seconds,
            near,
        } => (&**text, report.timeline.cell(text, *seconds, near)),
    };
    match time {
        Some(TimeCell { value, pattern }) => {
            let format = right().set_num_format(&pattern);
            sheet.write_number_with_format(row, column, value, &format)?;
            Ok(pattern.len())
        }
        None => {
            sheet.write_string(row, column, fit(text))?;
            Ok(text.width())
        }
    }
}
