//! What a solve returns.

use crate::optimise::Ending;
use crate::run::{BreakTaken, RunResult};

/// The plans that trade walking against balance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParetoFront {
    /// Why the solve ended.
    pub termination: Termination,
    /// The number of drivers in each plan.
    pub drivers: usize,
    /// No plan has fewer drivers. `None` if it is proved that no plan exists at all.
    pub drivers_bound: Option<usize>,
    /// Ascending in walking and descending in the chosen balance. May be empty if the solve was stopped.
    pub plans: Vec<ParetoPlan>,
    suggested: Option<usize>,
}

/// An assignment of every task to a driver.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParetoPlan {
    /// Each driver's task ids, in the order worked.
    pub duties: Vec<Vec<String>>,
    /// The driver of each duty. Empty unless the instance has staff or pins.
    pub names: Vec<String>,
    /// The breaks of each duty. Empty unless the instance has a break rule.
    pub breaks: Vec<Vec<Break>>,
    /// All drivers' walking, in metres or else the instance's `distance_unit`.
    pub walking: f64,
    /// The sum of the squared deviations of the workloads from their mean, in min².
    pub imbalance_min2: f64,
    /// The greatest workload of a driver, in minutes.
    pub busiest_min: f64,
    /// It is proved that no plan at all dominates this one.
    pub pareto_proved: bool,
    /// It is better balanced than another of these plans only because someone walks further.
    pub nobody_works_less: bool,
}

/// A stay in a break room, between two tasks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Break {
    /// The id of the task that it follows.
    pub after: String,
    /// The name of the point.
    pub room: String,
    /// When it begins, in minutes from the midnight or the 0 that the tasks count from.
    pub from_min: f64,
    /// When it ends.
    pub until_min: f64,
}

/// Why a solve ended. The plans are valid in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// Every step of the method is proved.
    Proved,
    /// It is proved that no plan exists.
    Infeasible,
    /// The method went through, but a proof was out of reach or the solver failed on a step.
    Unproved,
    /// The time limit cut a step or the search short.
    TimeLimit,
    /// The [`CancelToken`](crate::CancelToken) stopped it.
    Cancelled,
}

impl ParetoFront {
    /// The plan that `shuntcrew solve` suggests; `None` only if there are no plans.
    pub fn suggested(&self) -> Option<&ParetoPlan> {
        self.plans.get(self.suggested?)
    }

    pub(super) fn of(result: RunResult) -> Self {
        let breaks = |taken: Vec<BreakTaken>| {
            let public = |taken: BreakTaken| Break {
                after: taken.after,
                room: taken.room,
                from_min: taken.from,
                until_min: taken.until,
            };
            taken.into_iter().map(public).collect()
        };
        let plans = result.front.into_iter().map(|point| ParetoPlan {
            duties: point.routes,
            names: point.names,
            breaks: point.breaks.into_iter().map(breaks).collect(),
            walking: point.walking_m,
            imbalance_min2: point.imbalance_min2,
            // Only runs stored by older releases lack these two.
            busiest_min: point.busiest_min.unwrap_or_default(),
            nobody_works_less: point.nobody_works_less.unwrap_or_default(),
            pareto_proved: point.pareto_proved,
        });
        Self {
            termination: match result.ending {
                Ending::Proved => Termination::Proved,
                Ending::Infeasible => Termination::Infeasible,
                Ending::Unconfirmed | Ending::Settled | Ending::Unfinished => Termination::Unproved,
                Ending::SearchSpent | Ending::TimeLimit => Termination::TimeLimit,
                Ending::Interrupted => Termination::Cancelled,
            },
            drivers: result.drivers,
            drivers_bound: result.drivers_bound,
            plans: plans.collect(),
            suggested: result.suggested.map(|number| number - 1),
        }
    }
}
