//! Scores as people feel them, and the differences between them that nobody could notice.

use super::tuning::*;
use crate::depot::{Balance, Depot, Score, Units};

#[derive(Clone, Copy)]
pub struct Unnoticed {
    balance: Balance,
    units: Units,
    drivers: f64,
    total_driving: i64,
    /// It multiplies every tolerance.
    factor: f64,
}

impl Unnoticed {
    pub fn new(depot: &Depot, drivers: usize, balance: Balance) -> Self {
        Self {
            balance,
            units: *depot.units(),
            drivers: drivers as f64,
            total_driving: depot.total_driving(),
            factor: 1.0,
        }
    }

    pub fn times(self, factor: f64) -> Self {
        Self {
            factor: self.factor * factor,
            ..self
        }
    }

    fn loads_per_second(&self) -> f64 {
        self.units.loads_per_minute() / 60.0
    }

    /// A spread in seconds: the workloads' standard deviation, or the busiest workload.
    pub fn seconds(&self, spread: i128) -> f64 {
        let load = match self.balance {
            Balance::Variance => (spread.max(0) as f64).sqrt() / self.drivers,
            Balance::Busiest => spread as f64,
        };
        load / self.loads_per_second()
    }

    /// The spread of so many seconds.
    pub fn spread_of(&self, seconds: f64) -> i128 {
        let load = seconds * self.loads_per_second();
        match self.balance {
            Balance::Variance => (load * self.drivers).powi(2) as i128,
            Balance::Busiest => load as i128,
        }
    }

    /// The spread that a plan of this walking would have if all workloads were equal.
    pub fn level(&self, walking: i64) -> i128 {
        match self.balance {
            Balance::Variance => 0,
            Balance::Busiest => {
                (self.units.workload(self.total_driving, walking) / self.drivers as i64).into()
            }
        }
    }

    /// By how many seconds a score falls short of that.
    fn uneven_s(&self, score: Score) -> f64 {
        self.seconds(score.spread) - self.seconds(self.level(score.walking))
    }

    pub fn is_level(&self, score: Score) -> bool {
        self.uneven_s(score) <= UNNOTICED_GAP_S
    }

    /// The most walking that feels the same as this score's.
    pub fn walking(&self, score: Score) -> i64 {
        score.walking + (score.walking as f64 * NOTICED_WALKING_SHARE * self.factor) as i64
    }

    /// The greatest spread that feels the same as this score's.
    pub fn spread(&self, score: Score) -> i128 {
        let share = if self.balance.is_variance() {
            NOTICED_DEVIATION_SHARE
        } else {
            0.0
        };
        let more = (self.uneven_s(score) * share + NOTICED_DEVIATION_S) * self.factor;
        self.spread_of(self.seconds(score.spread) + more)
            .max(score.spread)
    }
}
