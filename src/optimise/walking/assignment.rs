//! The least walking as an assignment problem, by shortest augmenting paths (Jonker and Volgenant).
//!
//! Rows are the places that a driver leaves (each task, and the lounge once per driver), and columns
//! the places that a driver enters. Throughout, no leg is shorter than its two duals and every
//! assigned leg equals them. So the finished assignment walks their sum, and no plan walks less.

use super::legs::{Legs, NO_LEG};
use crate::depot::Plan;
use crate::optimise::{Clock, WalkingCertificate};

const FREE: usize = usize::MAX;

pub struct Assignment {
    /// The column of each row.
    pub column_of: Vec<usize>,
    pub duals: WalkingCertificate,
    pub plan: Plan,
}

impl Assignment {
    /// `None` if the clock ran out, or if there is no plan of that many drivers.
    pub fn solve(legs: &Legs, drivers: usize, clock: &Clock) -> Option<Self> {
        let tasks = legs.lounge();
        let size = tasks + drivers;
        let mut paths = Paths {
            legs,
            column_of: vec![FREE; size],
            row_of: vec![FREE; size],
            leave: vec![0; size],
            enter: vec![0; size],
        };
        // Late tasks have the fewest successors, so taking them first keeps the paths short.
        for row in (0..tasks).rev().chain(tasks..size) {
            if clock.is_up() {
                return None;
            }
            paths.augment(row)?;
        }
        let Paths {
            column_of,
            row_of,
            mut leave,
            mut enter,
            ..
        } = paths;
        let least_walking = leave.iter().chain(&enter).sum();
        // Copies of the lounge are alike, so their duals are equal.
        leave.truncate(tasks + 1);
        enter.truncate(tasks + 1);
        Some(Self {
            column_of,
            duals: WalkingCertificate {
                drivers,
                least_walking,
                leave,
                enter,
            },
            plan: Plan::from_predecessors(
                row_of[..tasks]
                    .iter()
                    .map(|&row| (row < tasks).then_some(row)),
            ),
        })
    }
}

struct Paths<'a> {
    legs: &'a Legs,
    column_of: Vec<usize>,
    row_of: Vec<usize>,
    leave: Vec<i64>,
    enter: Vec<i64>,
}

impl Paths<'_> {
    /// Dijkstra on reduced costs, from an unassigned row to the nearest free column.
    fn augment(&mut self, root: usize) -> Option<()> {
        let (size, lounge) = (self.row_of.len(), self.legs.lounge());
        // Rows arrive in descending order, so no assigned row can enter an earlier task.
        let first = if root < lounge { root + 1 } else { 0 };
        let mut open: Vec<usize> = (first..size).collect();
        let mut distance = vec![NO_LEG; size];
        let mut reached_from = vec![FREE; size];
        let mut closed = Vec::new();
        let (mut row, mut reach) = (root, 0);
        let end = loop {
            let legs = self.legs.from(row.min(lounge));
            let base = reach - self.leave[row];
            let (mut nearest, mut at) = (NO_LEG, 0);
            for (position, &column) in open.iter().enumerate() {
                let leg = legs[column.min(lounge)];
                if leg < NO_LEG && base + leg - self.enter[column] < distance[column] {
                    distance[column] = base + leg - self.enter[column];
                    reached_from[column] = row;
                }
                // Among equally near columns a free one ends the search at once.
                let rank = 2 * distance[column] + i64::from(self.row_of[column] != FREE);
                if rank < nearest {
                    (nearest, at) = (rank, position);
                }
            }
            if nearest == NO_LEG {
                return None;
            }
            let column = open.swap_remove(at);
            (row, reach) = (self.row_of[column], distance[column]);
            if row == FREE {
                break column;
            }
            closed.push(column);
        };
        self.leave[root] += reach;
        for column in closed {
            self.leave[self.row_of[column]] += reach - distance[column];
            self.enter[column] -= reach - distance[column];
        }
        let mut column = end;
        while column != FREE {
            self.row_of[column] = reached_from[column];
            column = std::mem::replace(&mut self.column_of[reached_from[column]], column);
        }
        Some(())
    }
}
