//! Distances as the shortest ways over two-way paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::list::read_pairs;
use super::matrix::Distances;
use crate::depot::PointIndex;
use crate::input::findings::{Findings, quoted, some_of};
use crate::input::limits;
use crate::input::table::{Conventions, Table};

pub fn read_walkways(
    table: &Table,
    lounge: Option<&str>,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Distances> {
    findings.keep(table.check_length(limits::WALKWAYS, "walkways"))?;
    let (points, pairs) = read_pairs(table, conventions, findings)?;
    let mut paths = vec![Vec::new(); points.len()];
    for pair in &pairs {
        // A path whose length is at fault still joins its ends.
        let cm = pair.cm.unwrap_or(0);
        paths[pair.from].push((pair.to, cm));
        paths[pair.to].push((pair.from, cm));
    }
    let origin = lounge.and_then(|name| points.find(name)).unwrap_or(0);
    let cm: Vec<_> = (0..points.len())
        .flat_map(|from| shortest_ways(&paths, from))
        .collect();
    let from_origin = cm.iter().skip(origin * points.len());
    let cut_off: Vec<_> = points
        .iter()
        .zip(from_origin)
        .filter(|(_, cm)| cm.is_none())
        .map(|(name, _)| name)
        .collect();
    if !cut_off.is_empty() {
        let message = format!(
            "{} cannot be reached from {}; add the walkway that leads there",
            some_of(cut_off),
            quoted(points.name(origin))
        );
        findings.refuse(table.file(), message);
    }
    if cm.iter().flatten().any(|&cm| cm > limits::DISTANCE_CM) {
        findings.refuse(
            table.file(),
            format!(
                "a shortest way is past the limit of {} m; write the distances in metres",
                limits::DISTANCE_CM / 100
            ),
        );
    }
    // What cannot be reached is reported above, and is not also missing.
    let cm = cm.into_iter().map(|cm| cm.or(Some(0))).collect();
    Some(Distances::new(table.reading.clone(), points, cm))
}

/// Dijkstra's algorithm.
fn shortest_ways(paths: &[Vec<(PointIndex, i64)>], from: PointIndex) -> Vec<Option<i64>> {
    let mut shortest = vec![None; paths.len()];
    shortest[from] = Some(0);
    let mut open = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((walked, point))) = open.pop() {
        if shortest[point] == Some(walked) {
            for &(next, cm) in &paths[point] {
                if shortest[next].is_none_or(|known| walked + cm < known) {
                    shortest[next] = Some(walked + cm);
                    open.push(Reverse((walked + cm, next)));
                }
            }
        }
    }
    shortest
}
