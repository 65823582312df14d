//! Telling a table's data from the notes, totals and repeated headers around it.

use super::grid::GridRow;
use super::unit::Unit;
use crate::input::findings::{Findings, InputFault, quoted};
use crate::input::names::folded;

const TOTALS: [&str; 11] = [
    "total",
    "totals",
    "grandtotal",
    "sum",
    "summe",
    "gesamt",
    "totaal",
    "totale",
    "合计",
    "总计",
    "итого",
];

/// Whether this row, straight under a header, gives units and no values.
pub fn is_units(row: &GridRow) -> bool {
    let is_filler = |text: &str| {
        matches!(
            &*folded(text),
            "" | "unit" | "units" | "text" | "yyyymmdd" | "yyyymmddhhmm"
        )
    };
    row.filled()
        .all(|(_, text)| is_filler(text) || Unit::named(text).is_some())
}

pub fn is_total(text: &str) -> bool {
    TOTALS.contains(&&*folded(text))
}

/// Whether one cell holds what could be a whole row, typed with another separator.
fn is_unsplit(text: &str, columns: usize) -> bool {
    [',', ';', '\t', '|', ' '].into_iter().any(|separator| {
        let numbers = text
            .split(separator)
            .filter(|part| part.contains(char::is_numeric))
            .count();
        text.split(separator).count() >= columns
            && numbers > if separator == ' ' { columns / 2 } else { 0 }
    })
}

/// Drops the rows that are plainly no data, each with a notice. A damaged row of data stays, to be
/// reported as a fault. If a row of data `may_be_lone`, a few words alone do not make a footnote.
pub fn drop_notes(
    rows: &mut Vec<GridRow>,
    header: &GridRow,
    may_be_lone: bool,
    label: &str,
    findings: &mut Findings,
) {
    let first = |row: &GridRow| {
        row.filled()
            .next()
            .map_or(String::new(), |(_, text)| text.into())
    };
    let is_lone = |row: &GridRow| row.filled().count() == 1;
    let mut skip = |row: &GridRow, kind: &str| {
        findings.notice(
            label,
            format!(
                "row {} is skipped as {kind}: {}",
                row.number,
                quoted(&first(row))
            ),
        )
    };
    rows.retain(|row| {
        let text = row.text(0);
        let kind = if text.starts_with("# ") && row.cells.len() != header.cells.len()
            || is_lone(row) && text.starts_with('#') && !text[1..].starts_with(char::is_numeric)
        {
            "a comment"
        } else if is_lone(row) && text.starts_with("```") {
            "a code fence"
        } else if row.filled().eq(header.filled()) && !text.contains(char::is_numeric) {
            "a repeated header"
        } else {
            return true;
        };
        skip(row, kind);
        false
    });
    let last_full = rows.iter().rposition(|row| !is_lone(row));
    let last_data = last_full.or((may_be_lone && !rows.is_empty()).then_some(0));
    while let Some(last) = last_data.filter(|&last| last + 1 < rows.len()) {
        // Among names alone, the gap may come later than straight after the last full row.
        let after = if may_be_lone {
            rows.len() - 1
        } else {
            last + 1
        };
        let set_apart = rows[after].number - rows[last].number > after - last;
        let is_note = |text: &str| {
            text.split_whitespace().count() >= if may_be_lone && !set_apart { 6 } else { 3 }
                || text.contains(char::is_alphabetic)
                    && (set_apart && last_full.is_some() || text.contains([':', '：']))
        };
        let is_footnote = |row: &mut GridRow| {
            is_note(&first(row)) && !is_unsplit(&first(row), header.filled().count())
        };
        let Some(row) = rows.pop_if(is_footnote) else {
            break;
        };
        skip(&row, "a footnote");
    }
    if let Some(row) = rows.pop_if(|row| is_total(&first(row))) {
        skip(&row, "a total");
    }
}

/// A separator inside a value, such as the comma of 12,5, shifts every later cell of its row.
pub fn check_widths(
    rows: &[GridRow],
    header: &GridRow,
    last_used: usize,
    label: &str,
    findings: &mut Findings,
) {
    let named = header.filled().last().map_or(0, |(at, _)| at + 1);
    let regular = rows
        .iter()
        .filter(|row| row.cells.len() <= header.cells.len())
        .count();
    for row in rows
        .iter()
        .filter(|row| row.cells.len() > header.cells.len())
    {
        let spills = row.filled().any(|(at, _)| at >= named);
        // The shift can also end in an unused column that was empty.
        let may_hide = regular > 0 && row.text(last_used + 1).parse::<u64>().is_ok();
        if spills || may_hide {
            let message = format!(
                "has {} cells under a header of {}; put a value that holds the separator, such as a decimal comma, in quotes, or name the extra column",
                row.cells.len(),
                header.cells.len()
            );
            findings.fault(InputFault::new(label, message).in_row(row.number));
        }
    }
}
