//! The one definition of a duty: what a driver may do next, and what that adds to the workload.
//!
//! Every rule along a duty is in [`Depot::extend`]. Scoring, `evaluate` and the reports follow routes
//! with it, and search and enumeration work from a table of its steps.

use super::problem::Depot;
use super::site::{Stop, TaskIndex};

/// One driver's tasks, in the order worked.
pub type Route = Vec<TaskIndex>;

/// A duty as far as it has got. The default is a driver who has not yet left the lounge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Duty {
    pub at: Stop,
    /// In walking units.
    pub walking: i64,
    /// Driving and walking, in load units: equation (9).
    pub load: i64,
}

/// The rule that a step would break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// Every driver has a task.
    Idle,
    /// Tasks are worked in order of time. This also keeps tasks of no duration from forming a loop.
    OutOfOrder,
    /// Equation (6): the walk and the buffer must fit between the two tasks.
    TooLate,
}

/// A route's legs, from the lounge and back.
pub fn legs(route: &[TaskIndex]) -> impl Iterator<Item = (Stop, Stop)> {
    let stops = || route.iter().copied().map(Some);
    [None].into_iter().chain(stops()).zip(stops().chain([None]))
}

impl Duty {
    /// A driver who has just finished at `stop`, with nothing counted yet.
    pub fn after(at: Stop) -> Self {
        Self {
            at,
            ..Self::default()
        }
    }
}

impl Depot {
    /// The duty after the driver has walked to `next` and done it. A step that breaks a rule still
    /// gives its duty, so that a faulty plan can be scored and its later faults found.
    #[inline]
    pub fn extend(&self, duty: Duty, next: Stop) -> Result<Duty, (Breach, Duty)> {
        let walking = self.leg(duty.at, next);
        let driving = next.map_or(0, |task| self.driving(task));
        let extended = Duty {
            at: next,
            walking: duty.walking + walking,
            load: duty.load + self.units().workload(driving, walking),
        };
        let breach = match (duty.at, next) {
            (None, None) => Breach::Idle,
            (Some(from), Some(to)) if from >= to => Breach::OutOfOrder,
            (Some(from), Some(to)) if self.spare_ticks(from, to) < 0 => Breach::TooLate,
            _ => return Ok(extended),
        };
        Err((breach, extended))
    }

    /// The time that the walk between two tasks may take.
    #[inline]
    pub(super) fn available_s(&self, from: TaskIndex, to: TaskIndex) -> i64 {
        self.tasks()[to].start_s - self.tasks()[from].end_s - self.site().buffer_s
    }

    /// What the walk leaves of that time. It is negative if the driver is too late.
    #[inline]
    pub(super) fn spare_ticks(&self, from: TaskIndex, to: TaskIndex) -> i64 {
        let walk_cm = self.leg_cm(Some(from), Some(to));
        self.site().ticks(self.available_s(from, to), -walk_cm)
    }

    /// The figures of these steps after `from`, whether or not they keep the rules.
    pub fn follow(&self, from: Duty, stops: impl IntoIterator<Item = Stop>) -> Duty {
        let step = |duty, next| self.extend(duty, next).unwrap_or_else(|(_, duty)| duty);
        stops.into_iter().fold(from, step)
    }

    /// The figures of a whole route, both lounge legs included.
    pub fn duty(&self, route: &[TaskIndex]) -> Duty {
        self.follow(Duty::default(), legs(route).map(|(_, to)| to))
    }

    /// Whether one driver can work these tasks in this order.
    pub fn is_route(&self, route: &[TaskIndex]) -> bool {
        let step = |duty, (_, next)| self.extend(duty, next);
        route.iter().all(|&task| task < self.tasks().len())
            && legs(route).try_fold(Duty::default(), step).is_ok()
    }

    /// Whether one driver can do `to` straight after `from`.
    #[inline]
    pub fn connects(&self, from: TaskIndex, to: TaskIndex) -> bool {
        self.extend(Duty::after(Some(from)), Some(to)).is_ok()
    }

    /// The tasks that can directly follow `from`, ascending.
    pub fn successors(&self, from: TaskIndex) -> impl Iterator<Item = TaskIndex> + '_ {
        (from + 1..self.tasks().len()).filter(move |&to| self.connects(from, to))
    }
}
