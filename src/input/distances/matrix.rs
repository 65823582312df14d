//! The distances between all points, however they were given.

use crate::depot::PointIndex;
use crate::input::findings::{Findings, quoted};
use crate::input::limits;
use crate::input::names::{Names, suggest};
use crate::input::table::Reading;
use crate::words::abridged;

pub struct Distances {
    pub reading: Reading,
    pub points: Names,
    /// Row-major. `None` where a list leaves a pair out.
    pub cm: Vec<Option<i64>>,
    /// Names along only one edge of a square table, which are therefore no points.
    pub(super) one_edge: Names,
}

impl Distances {
    pub(super) fn new(reading: Reading, points: Names, cm: Vec<Option<i64>>) -> Self {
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

    /// Every walk that a plan could hold needs a distance: from where a driver gets off to where one
    /// gets on, and between those and each lounge or break room.
    pub fn check_covers(
        &self,
        moves: &[(PointIndex, PointIndex)],
        rooms: &[PointIndex],
        findings: &mut Findings,
    ) {
        let count = self.points.len();
        let [mut is_start, mut is_end, mut is_room] = [(); 3].map(|()| vec![false; count]);
        for &(start, end) in moves {
            (is_start[start], is_end[end]) = (true, true);
        }
        rooms.iter().for_each(|&room| is_room[room] = true);
        let is_needed = |from: usize, to: usize| {
            is_end[from] && (is_start[to] || is_room[to]) || is_room[from] && is_start[to]
        };
        let missing = (0..count * count)
            .filter(|&at| self.cm[at].is_none())
            .map(|at| (at / count, at % count))
            .filter(|&(from, to)| is_needed(from, to) && (from < to || !is_needed(to, from)))
            .map(|(from, to)| {
                [from, to]
                    .map(|at| quoted(self.points.name(at)))
                    .join(" to ")
            });
        let missing = abridged(missing, 12);
        if !missing.is_empty() {
            // The list ends in a quoted name unless it was cut.
            let pairs = if missing.ends_with('"') { "" } else { " pairs" };
            findings.refuse(&self.reading.file, format!("gives no distance from {missing}{pairs}; add each, or name the file under `walkways` if it lists paths to be joined up"));
        }
    }

    /// The full table. No plan walks a pair that was left out, so any value serves for it; the
    /// longest is the one least able to mislead.
    pub fn filled_cm(&self) -> Vec<i64> {
        let longest = self.cm.iter().flatten().max().copied().unwrap_or(0);
        self.cm.iter().map(|cm| cm.unwrap_or(longest)).collect()
    }
}

/// Whether the points are within their limit. If not, the fault is recorded.
pub fn are_few_enough(points: &Names, file: &str, findings: &mut Findings) -> bool {
    let limit = limits::POINTS;
    if points.len() > limit {
        let message =
            format!("has more points than the limit of {limit}; keep those that drivers use");
        findings.refuse(file, message);
    }
    points.len() <= limit
}
