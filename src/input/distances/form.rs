//! Telling a square table of distances from a list.

use super::edges::{self, Edges};
use super::list::read_list;
use super::matrix::Distances;
use super::square;
use crate::input::columns;
use crate::input::findings::{Findings, some_of};
use crate::input::table::{Conventions, Grid, Table, TableFit};

/// How much a grid looks like distances in either form.
pub fn fit(grid: &Grid, conventions: &Conventions) -> TableFit {
    TableFit::of(grid, columns::pairs(conventions), conventions)
        .max(Edges::find(grid).map_or(TableFit::default(), |edges| edges.fit))
}

/// Reads a square table or a list, whichever the grid is.
pub fn read(
    grid: Grid,
    lounge: Option<&str>,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Distances> {
    let pairs = columns::pairs(conventions);
    let as_list = TableFit::of(&grid, pairs, conventions);
    if edges::are_missing(&grid, lounge) && !as_list.complete {
        let message = "has numbers only; a square table needs point names along its top and left edges, so add a header row and a first column that name the points";
        findings.refuse(&grid.label, message);
        return None;
    }
    match Edges::find(&grid) {
        Some(edges) if !as_list.complete && edges.fit.complete => {
            square::read(&grid, &edges, conventions, findings)
        }
        _ if as_list.matches >= 2 || grid.rows.is_empty() => {
            let table = Table::new("distances", grid, pairs, conventions, findings)?;
            read_list(&table, conventions, findings)
        }
        _ => {
            let message = format!(
                "is neither a square table with the same point names along its top and its left edge, nor a list with the columns from, to and distance (`columns` can name yours); it begins {}",
                some_of(grid.rows[0].filled().map(|(_, text)| text))
            );
            findings.refuse(&grid.label, message);
            None
        }
    }
}
