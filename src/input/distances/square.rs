//! Distances as a square table, from the row's point to the column's.

use super::{Distances, Lengths, NOT_METRES, too_many_points};
use crate::input::findings::{Fault, Findings, quoted, some_of};
use crate::input::limits;
use crate::input::names::Names;
use crate::input::table::{
    Conventions, Field, Fit, Grid, HEADER_ROWS, Reading, Row, Unit, is_units,
};

/// The row names are looked for in this many columns from either side.
const NAME_COLUMNS: usize = 6;

/// The row and the column that hold the point names.
pub struct Edges {
    /// Position in [`Grid::rows`].
    header: usize,
    name_column: usize,
    /// 1 if the header has no corner cell, as R writes it, so that each name stands a column early.
    shift: usize,
    pub fit: Fit,
}

impl Edges {
    /// The first row and column that share the most names.
    pub fn find(grid: &Grid) -> Option<Self> {
        let mut best: Option<Self> = None;
        for (header, row) in grid.rows.iter().enumerate().take(HEADER_ROWS) {
            if best.as_ref().is_some_and(|best| {
                best.fit.complete && best.fit.matches + 1 >= row.filled().count()
            }) {
                continue;
            }
            let below = &grid.rows[header + 1..grid.rows.len().min(header + 2 * limits::POINTS)];
            let left = below
                .first()
                .and_then(|row| row.filled().next())
                .map_or(0, |(at, _)| at)
                .saturating_sub(1);
            let mut top = Names::default();
            let columns: Vec<_> = row
                .filled()
                .take(2 * limits::POINTS)
                .map(|(at, name)| (at, top.define(name)))
                .collect();
            let right = columns.last().map_or(0, |&(at, _)| at + 1);
            for name_column in (left..left + NAME_COLUMNS).chain([right.saturating_sub(1), right]) {
                let lacks_corner = name_column == 0
                    && !row.text(0).is_empty()
                    && below.first().is_some_and(|first| {
                        grid.separator.is_some()
                            && first.text(0) == row.text(0)
                            && first.filled().count() == columns.len() + 1
                    });
                let shift = usize::from(lacks_corner);
                let mut is_on_top = vec![false; top.len()];
                columns
                    .iter()
                    .filter(|&&(at, _)| at + shift != name_column)
                    .for_each(|&(_, name)| is_on_top[name] = true);
                let on_top = is_on_top.iter().filter(|&&is| is).count();
                let side: Vec<_> = below
                    .iter()
                    .map(|row| row.text(name_column))
                    .filter(|name| !name.is_empty())
                    .collect();
                let matches = side
                    .iter()
                    .filter_map(|name| top.find(name))
                    .filter(|&name| std::mem::take(&mut is_on_top[name]))
                    .count();
                // The separator is chosen on the first rows alone, so the side may be the shorter.
                let fit = Fit {
                    complete: 2 * matches > side.len()
                        && (2 * matches >= on_top || matches >= HEADER_ROWS),
                    matches,
                };
                if best.as_ref().is_none_or(|best| fit > best.fit) {
                    best = Some(Self {
                        header,
                        name_column,
                        shift,
                        fit,
                    });
                }
            }
        }
        best
    }
}

/// A point's row, and the column of the walks to it.
struct Line<'a> {
    row: &'a Row,
    column: usize,
    label: String,
}

pub fn read(
    grid: &Grid,
    edges: &Edges,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Distances> {
    let header = &grid.rows[edges.header];
    let (points, lines, one_edge) = match_edges(grid, edges, findings)?;
    // A unit may be stated in a title, in the corner, or in a row of its own.
    let titles = grid.rows[..edges.header]
        .iter()
        .flat_map(Row::filled)
        .map(|(_, text)| text)
        .chain([header.text(edges.name_column)]);
    let units = grid
        .rows
        .get(edges.header + 1)
        .filter(|row| is_units(row))
        .into_iter()
        .flat_map(Row::filled)
        .filter_map(|(_, text)| Unit::named(text));
    if titles
        .filter_map(Unit::split_off)
        .map(|(_, unit)| unit)
        .chain(units)
        .any(|unit| unit == Unit::OtherLength)
    {
        findings.fault(Fault::new(&grid.label, NOT_METRES));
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
            findings.fault(Fault::new(&grid.label, message).in_row(line.row.number));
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

/// The names on both edges, in the order of the rows; their lines; and the names on one edge only.
fn match_edges<'a>(
    grid: &'a Grid,
    edges: &Edges,
    findings: &mut Findings,
) -> Option<(Names, Vec<Line<'a>>, Names)> {
    let header = &grid.rows[edges.header];
    let (mut top, mut columns) = (Names::default(), Vec::new());
    for (at, name) in header
        .filled()
        .map(|(at, name)| (at + edges.shift, name))
        .filter(|&(at, _)| at != edges.name_column)
    {
        if top.define(name) == columns.len() {
            columns.push(at);
        } else {
            let message = format!(
                "{} heads two columns; give each point one column",
                quoted(name)
            );
            findings.fault(Fault::new(&grid.label, message).in_row(header.number));
        }
    }
    let (mut points, mut lines, mut one_edge) =
        (Names::default(), Vec::<Line>::new(), Names::default());
    let mut line_of = vec![None; top.len()];
    for row in &grid.rows[edges.header + 1..] {
        let field = Field::new(&grid.label, row, edges.name_column, "of names");
        match top.find(field.text).map(|name| (name, line_of[name])) {
            Some((name, None)) => {
                findings.keep(field.filled("a point"));
                line_of[name] = Some(points.define(top.name(name)));
                lines.push(Line {
                    row,
                    column: columns[name],
                    label: quoted(top.name(name)),
                });
            }
            Some((_, Some(first))) => findings.fault(field.fault(format!(
                "is also in row {}; give each point one row",
                lines[first].row.number
            ))),
            None if field.text.is_empty() || one_edge.len() > limits::POINTS => {}
            None => _ = one_edge.define(field.text),
        }
    }
    if points.len() > limits::POINTS {
        findings.fault(too_many_points(&grid.label));
        return None;
    }
    for (name, _) in top.iter().zip(&line_of).filter(|(_, line)| line.is_none()) {
        one_edge.define(name);
    }
    if one_edge.len() > 0 {
        findings.notice(
            &grid.label,
            format!(
                "ignored, as a point needs both a row and a column: {}",
                some_of(one_edge.iter())
            ),
        );
    }
    Some((points, lines, one_edge))
}
