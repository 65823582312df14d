//! The points of a depot and the walks between them.

mod edges;
mod lengths;
mod list;
mod square;
mod walkways;

use edges::Edges;
pub use list::read_list;
pub use walkways::read_walkways;

use super::columns;
use super::findings::{Fault, Findings, quoted, some_of};
use super::limits;
use super::names::{Names, suggest};
use super::table::{Conventions, Fit, Grid, Reading, Table};
use crate::depot::PointIndex;

pub struct Distances {
    pub reading: Reading,
    pub points: Names,
    /// Row-major. `None` where a list leaves a pair out.
    pub cm: Vec<Option<i64>>,
    /// Names along only one edge of a square table, which are therefore no points.
    one_edge: Names,
}

/// How much a grid looks like distances in either form.
pub fn fit(grid: &Grid, conventions: &Conventions) -> Fit {
    Fit::of(grid, columns::pairs(conventions), conventions)
        .max(Edges::find(grid).map_or(Fit::default(), |edges| edges.fit))
}

/// Reads a square table or a list, whichever the grid is.
pub fn read(
    grid: Grid,
    lounge: Option<&str>,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Distances> {
    let as_list = Fit::of(&grid, columns::pairs(conventions), conventions);
    if edges::are_missing(&grid, lounge) && !as_list.complete {
        let message = "has numbers only; a square table needs point names along its top and left edges, so add a header row and a first column that name the points";
        findings.fault(Fault::new(&grid.label, message));
        return None;
    }
    match Edges::find(&grid) {
        Some(edges) if !as_list.complete && edges.fit.complete => {
            square::read(&grid, &edges, conventions, findings)
        }
        _ if as_list.matches >= 2 || grid.rows.is_empty() => read_list(
            &Table::new(
                "distances",
                grid,
                columns::pairs(conventions),
                conventions,
                findings,
            )?,
            conventions,
            findings,
        ),
        _ => {
            let message = format!(
                "is neither a square table with the same point names along its top and its left edge, nor a list with the columns from, to and distance (`columns` can name yours); it begins {}",
                some_of(grid.rows[0].filled().map(|(_, text)| text))
            );
            findings.fault(Fault::new(&grid.label, message));
            None
        }
    }
}

impl Distances {
    fn new(reading: Reading, points: Names, cm: Vec<Option<i64>>) -> Self {
        Self {
            reading,
            points,
            cm,
            one_edge: Names::default(),
        }
    }

    /// The point of this name, or else the rest of a sentence that begins with the name.
    pub fn point(&self, name: &str, findings: &Findings) -> Result<PointIndex, String> {
        self.points.find(name).ok_or_else(|| {
            let remedy = if self.one_edge.find(name).is_some() {
                "it is named along only one edge of that table, and needs both a row and a column"
                    .into()
            } else {
                let known = self.points.iter().filter(|_| !findings.is_full());
                suggest(name, known, "correct it, or add the point there")
            };
            format!("is not a point in {}; {remedy}", self.reading.file)
        })
    }

    /// Every walk that a plan could hold needs a distance: from where a driver gets off, or the
    /// lounge, to where one gets on, or the lounge.
    pub fn check_covers(
        &self,
        moves: &[(PointIndex, PointIndex)],
        lounge: PointIndex,
        findings: &mut Findings,
    ) {
        let count = self.points.len();
        let (mut is_start, mut is_end) = (vec![false; count], vec![false; count]);
        for &(start, end) in moves.iter().chain([&(lounge, lounge)]) {
            (is_start[start], is_end[end]) = (true, true);
        }
        let is_needed = |from: usize, to: usize| is_end[from] && is_start[to];
        let mut missing = (0..count * count)
            .filter(|&at| self.cm[at].is_none())
            .map(|at| (at / count, at % count))
            .filter(|&(from, to)| is_needed(from, to) && (from < to || !is_needed(to, from)))
            .map(|(from, to)| {
                format!(
                    "{} to {}",
                    quoted(self.points.name(from)),
                    quoted(self.points.name(to))
                )
            });
        let shown: Vec<_> = missing.by_ref().take(12).collect();
        if !shown.is_empty() {
            let more = Some(missing.count())
                .filter(|&more| more > 0)
                .map_or(String::new(), |more| format!(" and {more} more pairs"));
            let message = format!(
                "gives no distance from {}{more}; add each, or name the file under `walkways` if it lists paths to be joined up",
                shown.join(", ")
            );
            findings.fault(Fault::new(&self.reading.file, message));
        }
    }

    /// The full table. No plan walks a pair that was left out, so any value serves for it; the
    /// longest is the one least able to mislead.
    pub fn filled_cm(&self) -> Vec<i64> {
        let longest = self.cm.iter().flatten().max().copied().unwrap_or(0);
        self.cm.iter().map(|cm| cm.unwrap_or(longest)).collect()
    }
}

fn too_many_points(file: &str) -> Fault {
    Fault::new(
        file,
        format!(
            "has more points than the limit of {}; keep those that drivers use",
            limits::POINTS
        ),
    )
}
