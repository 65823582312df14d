//! How much better than a run's plans any plan could still be, read off the bounds in its result.

use super::result::{FrontPoint, RunResult};
use crate::depot::Balance;

/// The most by which any one plan of the front could be beaten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    /// With no more walking: in the busiest workload, or in the workloads' standard deviation.
    pub minutes: f64,
    /// With a balance that is no worse: in total walking.
    pub walking: f64,
}

impl RunResult {
    /// A plan's second objective and its bound, as the front is ordered: in min² or in minutes.
    pub fn balance_of(&self, point: &FrontPoint) -> (f64, f64) {
        match self.balance {
            Balance::Variance => (point.imbalance_min2, point.bound_min2),
            Balance::Busiest => (
                point.busiest_min.unwrap_or_default(),
                point.bound_busiest_min.unwrap_or_default(),
            ),
        }
    }

    /// The same in minutes, where the variance counts as a standard deviation.
    pub fn felt_minutes(&self, point: &FrontPoint) -> (f64, f64) {
        let (value, bound) = self.balance_of(point);
        let deviation = |min2: f64| (min2 / self.drivers as f64).sqrt();
        match self.balance {
            Balance::Variance => (deviation(value), deviation(bound)),
            Balance::Busiest => (value, bound),
        }
    }

    /// `None` if every plan is proved to be the best for its walking.
    pub fn gap(&self) -> Option<Gap> {
        let open = self.front.iter().filter(|point| !point.pareto_proved);
        let gaps = open.map(|point| {
            let (minutes, bound) = self.felt_minutes(point);
            // A plan as fair as this one walks further than any whose bound is higher.
            let is_higher =
                |other: &&FrontPoint| self.balance_of(other).1 > self.balance_of(point).0;
            let shorter = self
                .front
                .iter()
                .rfind(is_higher)
                .map(|other| other.walking_m);
            let first = Some(self.front[0].walking_m).filter(|_| self.least_walking_proved);
            let least = shorter.or(self.walking_bound_m).or(first).unwrap_or(0.0);
            Gap {
                minutes: minutes - bound,
                walking: point.walking_m - least,
            }
        });
        gaps.reduce(|a, b| Gap {
            minutes: a.minutes.max(b.minutes),
            walking: a.walking.max(b.walking),
        })
    }
}
