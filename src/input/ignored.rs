//! Columns that are not read, though they seem to change what the others mean. Columns of days have
//! their own check, in `time`.

use super::findings::{Findings, quoted};
use super::names::folded;
use super::table::Table;

/// Words are in lower case, without punctuation, and parted by spaces.
struct Sign {
    /// The instance's keys for the tables in which it matters.
    tables: &'static str,
    /// Cells that show it under any header.
    cells: &'static str,
    /// Headers under which any cell but a "no" shows it.
    headers: &'static str,
    remedy: &'static str,
}

const CANCELLED: &str = "cancelled canceled deleted storniert entfällt ausfall gestrichen geannuleerd vervallen annulé supprimé cancelado anulado 取消 已取消";
const NO: &str = "0 n no nein nee non false 否";

const SIGNS: [Sign; 5] = [
    Sign {
        tables: "tasks schedule",
        cells: CANCELLED,
        headers: CANCELLED,
        remedy: "every row is planned, so delete those that will not happen",
    },
    Sign {
        tables: "tasks schedule",
        cells: "pm 下午",
        headers: "",
        remedy: "if it belongs to a time, write it in the same cell, as in 8:15 PM",
    },
    Sign {
        tables: "tasks schedule",
        cells: "",
        headers: "nextday overnight folgetag 次日 跨天",
        remedy: "write `+1` after each time on the next day, as in 05:30+1",
    },
    Sign {
        tables: "distances walkways",
        cells: "km cm ft feet yd yards mi miles",
        headers: "",
        remedy: "convert the distances to metres",
    },
    Sign {
        tables: "walkways",
        cells: "oneway einbahn 单向",
        headers: "oneway einbahn 单向",
        remedy: "every walkway is two-way, so give one-way walks under `distances`",
    },
];

pub fn check(table: &Table, findings: &mut Findings) {
    let is_in = |words: &str, word: &str| words.split_whitespace().any(|known| known == word);
    for sign in SIGNS
        .iter()
        .filter(|sign| is_in(sign.tables, table.reading.key))
    {
        let shown = table.spare_columns().find_map(|at| {
            let is_flag = is_in(sign.headers, &folded(table.header(at)));
            let shows = |cell: &str| {
                !cell.is_empty() && (is_in(sign.cells, cell) || is_flag && !is_in(NO, cell))
            };
            Some((
                at,
                table.rows.iter().find(|row| shows(&folded(row.text(at))))?,
            ))
        });
        if let Some((at, row)) = shown {
            let (header, cell) = (quoted(table.header(at)), quoted(row.text(at)));
            findings.notice(
                table.file(),
                format!(
                    "column {header} is ignored, although row {} says {cell}; {}",
                    row.number, sign.remedy
                ),
            );
        }
    }
}
