//! Distances as a square table, from the row's point to the column's.

use super::edges::{Edges, match_edges};
use super::lengths::{Lengths, unit_conflict};
use super::matrix::Distances;
use crate::input::findings::{Findings, InputFault};
use crate::input::names::folded;
use crate::input::table::{Conventions, Field, Grid, GridRow, Reading, Unit, is_units};

pub fn read(
    grid: &Grid,
    edges: &Edges,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Distances> {
    let header = &grid.rows[edges.header];
    let (points, lines, one_edge) = match_edges(grid, edges, conventions, findings)?;
    // A unit may be stated in a title, in the corner, or in a row of its own.
    let titles = grid.rows[..edges.header]
        .iter()
        .flat_map(GridRow::filled)
        .map(|(_, text)| text)
        .chain([header.text(edges.name_column)]);
    let units = grid
        .rows
        .get(edges.header + 1)
        .filter(|row| is_units(row))
        .into_iter()
        .flat_map(GridRow::filled)
        .filter_map(|(_, text)| Unit::named(text));
    // Only the corner is searched for a unit word, since a title may be about anything.
    let corner =
        Unit::mentioned(header.text(edges.name_column)).filter(|_| conventions.is_current());
    let marked: Vec<_> = titles
        .filter_map(unit_of_title)
        .chain(units)
        .chain(corner)
        .collect();
    let conflicts: Vec<_> = marked
        .iter()
        .filter_map(|&unit| unit_conflict(unit, conventions))
        .collect();
    let is_confirmed = conflicts.len() < marked.len() && !marked.contains(&Unit::OtherLength);
    if let Some(conflict) = conflicts.first().filter(|_| !is_confirmed) {
        findings.refuse(&grid.label, conflict);
    }
    let width = header
        .filled()
        .last()
        .map_or(0, |(at, _)| at + edges.shift)
        .max(edges.name_column)
        + 1;
    for line in lines.iter().filter(|line| {
        grid.separator.is_some() && line.row.cells.len() > header.cells.len() + edges.shift
    }) {
        if line.row.filled().any(|(at, _)| at >= width) {
            let message = "has more cells than the header has names; put a number with a decimal comma in quotes, or name the extra column";
            findings.fault(InputFault::new(&grid.label, message).in_row(line.row.number));
        }
    }

    let count = points.len();
    let pairs = || (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
    let field = |(from, to): (usize, usize)| {
        Field::new(
            &grid.label,
            lines[from].row,
            lines[to].column,
            &lines[to].label,
        )
    };
    let is_blank = |pair| {
        matches!(
            field(pair).text,
            "" | "-" | "–" | "—" | "/" | "\\" | "x" | "X" | "×"
        )
    };
    // Only a wholly blank half is a triangle. A lone blank is a value that was forgotten.
    let blank_half = [true, false].into_iter().find(|&upper| {
        pairs()
            .filter(|(from, to)| from != to && (from < to) == upper)
            .all(is_blank)
    });
    if blank_half.is_some() && count > 1 {
        findings.notice(
            &grid.label,
            "half of the table is blank, so each distance holds both ways",
        );
    }
    let mut lengths = Lengths::new(pairs().map(field), conventions, grid.separator);
    let mut distance = |(from, to): (usize, usize)| {
        if from == to && is_blank((from, to)) {
            return 0;
        }
        let pair = if from != to && blank_half == Some(from < to) {
            (to, from)
        } else {
            (from, to)
        };
        findings.keep(lengths.centimetres(field(pair))).unwrap_or(0)
    };
    let cm: Vec<_> = pairs().map(|pair| Some(distance(pair))).collect();
    lengths.finish(&grid.label, findings);
    let is_symmetric = pairs().all(|(from, to)| cm[from * count + to] == cm[to * count + from]);
    if !is_symmetric && ["tofrom", "nachvon"].contains(&&*folded(header.text(edges.name_column))) {
        findings.notice(&grid.label, "walks are read from the row's point to the column's; transpose the table if its corner means the reverse");
    }
    // Some programs fill the unused half of a triangle with zeros.
    let is_zero = |upper: bool| {
        pairs()
            .filter(|(from, to)| from != to && (from < to) == upper)
            .all(|(from, to)| cm[from * count + to] == Some(0))
    };
    if count > 2 && is_zero(true) != is_zero(false) {
        findings.notice(&grid.label, "half of the table is 0, so those walks take no time; blank it if each distance holds both ways");
    }
    Some(Distances {
        reading: Reading::of("distances", grid, header.number, count),
        points,
        cm,
        one_edge,
    })
}

/// A title that ends in a unit of time may give a speed or an hour, as in "80 m/min" or "at 18 h".
fn unit_of_title(title: &str) -> Option<Unit> {
    let (name, unit) = Unit::split_off(title)?;
    let is_aside = name.ends_with(char::is_numeric) || title[name.len()..].starts_with('/');
    (unit == Unit::OtherLength || !is_aside).then_some(unit)
}
