//! The shortest of [`Depot::ways`] as a table, for the inner loops of search and enumeration.
//!
//! Without labour rules every path of legs is a duty, and walks just their sum. With rules the table
//! only says which steps are worth trying.

use std::collections::BTreeSet;

use crate::depot::Depot;

/// Longer than any plan, with room for sums.
pub const NO_LEG: i64 = i64::MAX / 8;

/// A stop as an index: a task's own, or the number of tasks for the lounge.
pub type Node = usize;

/// The walk between any two nodes in walking units, or [`NO_LEG`] if the step breaks a rule.
pub struct Legs {
    nodes: usize,
    lengths: Vec<i64>,
}

impl Legs {
    pub fn new(depot: &Depot) -> Self {
        let tasks = depot.tasks().len();
        let stops = || (0..tasks).map(Some).chain([None]);
        let lounges: BTreeSet<_> = depot
            .driver_types()
            .iter()
            .map(|kind| kind.staff().lounge)
            .collect();
        let lounges = Vec::from_iter(lounges);
        let length = |from, to| {
            let ways = lounges
                .iter()
                .flat_map(|&lounge| depot.ways(lounge, from, to));
            ways.fold(NO_LEG, |least, way| least.min(way.walking))
        };
        Self {
            nodes: tasks + 1,
            lengths: stops()
                .flat_map(|from| stops().map(move |to| length(from, to)))
                .collect(),
        }
    }

    pub fn lounge(&self) -> Node {
        self.nodes - 1
    }

    pub fn from(&self, node: Node) -> &[i64] {
        &self.lengths[node * self.nodes..][..self.nodes]
    }

    pub fn length(&self, from: Node, to: Node) -> i64 {
        self.lengths[from * self.nodes + to]
    }
}
