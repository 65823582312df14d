//! The steps of [`Depot::extend`] as a table, for the inner loops of search and enumeration.

use crate::depot::{Depot, Duty};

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
        let length = |from, to| {
            depot
                .extend(Duty::after(from), to)
                .map_or(NO_LEG, |step| step.walking)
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
