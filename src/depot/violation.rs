//! Every way in which a plan breaks the rules, and by how much.

use super::problem::Depot;
use super::site::{TaskIndex, minutes};
use super::timetable::Walk;

#[derive(Clone, Copy, Debug)]
pub enum PlanViolation {
    Missed(TaskIndex),
    Doubled(TaskIndex),
    /// The second task starts before the first has ended, and both run for this many minutes.
    Overlap([TaskIndex; 2], f64),
    /// Equation (6) fails between the two tasks.
    TooLate {
        tasks: [TaskIndex; 2],
        walk: Walk,
        /// The time between the tasks, less the buffer.
        available_min: f64,
        excess_min: f64,
    },
}

impl Depot {
    /// The tasks that `done` does not hold exactly once.
    pub fn cover_violations(&self, done: impl Iterator<Item = TaskIndex>) -> Vec<PlanViolation> {
        let mut times = vec![0; self.tasks().len()];
        done.for_each(|task| times[task] += 1);
        let violation = |(task, times)| match times {
            0 => Some(PlanViolation::Missed(task)),
            1 => None,
            _ => Some(PlanViolation::Doubled(task)),
        };
        (0..).zip(times).filter_map(violation).collect()
    }

    /// Every step of an ascending route that [`Depot::extend`] refuses. The route is not empty.
    pub fn route_violations(&self, route: &[TaskIndex]) -> Vec<PlanViolation> {
        let tasks = self.tasks();
        let mut found = Vec::new();
        // A long task can also overlap those after its successor.
        let mut ends_last = route[0];
        for (&from, &to) in route.iter().zip(&route[1..]) {
            if tasks[from].end_s >= tasks[ends_last].end_s {
                ends_last = from;
            } else if tasks[ends_last].end_s > tasks[to].start_s {
                found.push(self.violation(ends_last, to));
            }
            if !self.connects(from, to) {
                found.push(self.violation(from, to));
            }
        }
        found
    }

    fn violation(&self, from: TaskIndex, to: TaskIndex) -> PlanViolation {
        let (first, second) = (&self.tasks()[from], &self.tasks()[to]);
        if second.start_s < first.end_s {
            let overlap_s = first.end_s.min(second.end_s) - second.start_s;
            return PlanViolation::Overlap([from, to], minutes(overlap_s));
        }
        let walk = self.walk(Some(from), Some(to));
        let available_min = minutes(self.available_s(from, to));
        PlanViolation::TooLate {
            tasks: [from, to],
            walk,
            available_min,
            excess_min: walk.walk_min - available_min,
        }
    }
}
