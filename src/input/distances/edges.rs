//! The point names along the top and the side of a square table.

use std::borrow::Cow;

use super::matrix::are_few_enough;
use crate::input::decimal::Decimal;
use crate::input::findings::{Findings, InputFault, quoted, some_of};
use crate::input::limits;
use crate::input::names::Names;
use crate::input::table::{Conventions, Field, Grid, GridRow, HEADER_ROWS, TableFit, is_total};

/// The row names are looked for in this many columns from either side.
const NAME_COLUMNS: usize = 6;

/// The row and the column that hold the point names.
pub struct Edges {
    /// Position in [`Grid::rows`].
    pub header: usize,
    pub name_column: usize,
    /// 1 if the header has no corner cell, as R writes it, so that each name stands a column early.
    pub shift: usize,
    pub fit: TableFit,
}

impl Edges {
    /// The first row and column that share the most names.
    pub fn find(grid: &Grid) -> Option<Self> {
        let exact = Self::sharing(grid, |name| name.into());
        let fit = exact
            .as_ref()
            .map_or(TableFit::default(), |edges| edges.fit);
        // In a symmetric table the first distances match as names too, so only a full fit settles it.
        if fit.complete && fit.matches + 1 >= grid.rows.len() {
            return exact;
        }
        let recased = Self::sharing(grid, |name| name.to_lowercase().into());
        recased
            .filter(|edges| edges.fit.complete && edges.fit > fit)
            .or(exact)
    }

    fn sharing(grid: &Grid, spell: fn(&str) -> Cow<str>) -> Option<Self> {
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
                .map(|(at, name)| (at, top.define(&spell(name))))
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
                    .filter(|name| name.len() <= 4 * limits::NAME_CHARS)
                    .filter_map(|name| top.find(&spell(name)))
                    .filter(|&name| std::mem::take(&mut is_on_top[name]))
                    .count();
                // The separator is chosen on the first rows alone, so the side may be the shorter.
                let fit = TableFit {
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

/// Whether the grid is a square of numbers alone, or one with numbers for names along one edge only.
/// Points may be numbered, but then the first row names each once, and the lounge is among them.
pub fn are_missing(grid: &Grid, lounge: Option<&str>) -> bool {
    let Some(first) = grid.rows.first() else {
        return false;
    };
    let width = first.filled().count();
    let is_numbers = |row: &GridRow| {
        row.filled().count() == width && row.filled().all(|(_, text)| is_number(text))
    };
    if width < 2 || width.abs_diff(grid.rows.len()) > 1 || !grid.rows.iter().all(is_numbers) {
        return false;
    }
    let mut top = Names::default();
    first
        .filled()
        .skip(1)
        .for_each(|(_, name)| _ = top.define(name));
    let names_points =
        top.len() == width - 1 && lounge.is_none_or(|lounge| top.find(lounge).is_some());
    !names_points || !Edges::find(grid).is_some_and(|edges| edges.fit.complete)
}

fn is_number(text: &str) -> bool {
    let readings = Decimal::readings(text);
    readings.point.or(readings.comma).is_some()
}

/// A point's row, and the column of the walks to it.
pub struct PointLine<'a> {
    pub row: &'a GridRow,
    pub column: usize,
    pub label: String,
}

/// The names on both edges, in the order of the rows; their lines; and the names on one edge only.
pub fn match_edges<'a>(
    grid: &'a Grid,
    edges: &Edges,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<(Names, Vec<PointLine<'a>>, Names)> {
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
            findings.fault(InputFault::new(&grid.label, message).in_row(header.number));
        }
    }
    let (mut points, mut lines, mut one_edge) =
        (Names::default(), Vec::<PointLine>::new(), Names::default());
    let mut strays = Vec::new();
    let mut line_of = vec![None; top.len()];
    // Exports often change the case of a header row, so the side's spelling counts then.
    let mut recased = top.by_lower_case();
    let side = grid.rows[edges.header + 1..]
        .iter()
        .map(|row| row.text(edges.name_column));
    for name in side.filter(|name| !conventions.is_current() || top.find(name).is_some()) {
        recased.remove(&name.to_lowercase());
    }
    for row in &grid.rows[edges.header + 1..] {
        let field = Field::new(&grid.label, row, edges.name_column, "of names");
        let exact = top.find(field.text);
        let found = exact.or_else(|| *recased.get(&field.text.to_lowercase())?);
        match found.map(|name| (name, line_of[name])) {
            Some((name, None)) => {
                findings.keep(field.filled("a point"));
                line_of[name] =
                    Some(points.define(exact.map_or(field.text, |name| top.name(name))));
                lines.push(PointLine {
                    row,
                    column: columns[name],
                    label: quoted(top.name(name)),
                });
            }
            Some((_, Some(first))) => findings.fault(field.fault(format!(
                "is also in row {}; give each point one row",
                lines[first].row.number
            ))),
            None => strays.push((field, row)),
        }
    }
    if !are_few_enough(&points, &grid.label, findings) {
        return None;
    }
    let lone_columns: Vec<_> = (0..top.len())
        .filter(|&name| line_of[name].is_none())
        .collect();
    // A note or a total along one edge is harmless. Distances along both are one point, misnamed.
    let holds_distances = |&&name: &&usize| {
        !is_total(top.name(name))
            && lines
                .iter()
                .any(|line| is_number(line.row.text(columns[name])))
    };
    let mut rowless = lone_columns.iter().filter(holds_distances);
    for (field, row) in strays.iter().take(limits::POINTS) {
        if !is_total(field.text)
            && lines.iter().any(|line| is_number(row.text(line.column)))
            && let Some(&name) = rowless.next()
        {
            let lead = if field.text.is_empty() {
                "a row without a name "
            } else {
                ""
            };
            findings.fault(field.fault(format!("{lead}matches no column, and column {} has no row; name the points alike along both edges", quoted(top.name(name)))));
        } else if !field.text.is_empty() {
            one_edge.define(field.text);
        }
    }
    for &name in &lone_columns {
        one_edge.define(top.name(name));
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
