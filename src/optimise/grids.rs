//! The workload grids on which a run priced its bands. A certificate gives only a grid's size, and
//! the proof file must give the width of its cells.

use std::ops::RangeInclusive;

use super::columns::Pricing;
use super::tuning::{FINEST_GRID, MOST_TASKS_TO_PROVE};
use super::walking::Network;
use super::{Clock, Region};
use crate::depot::{Balance, Depot, Plan};

pub struct Grids(Network);

impl Grids {
    /// `None` if the night has labour rules, is too long to have bands, or has no plan of so many drivers.
    pub fn new(depot: &Depot, drivers: usize) -> Option<Self> {
        let tasks = depot.tasks().len();
        let has_grids =
            !depot.has_rules() && tasks <= MOST_TASKS_TO_PROVE && (1..=tasks).contains(&drivers);
        let network = has_grids.then(|| Network::new(depot, drivers, &Clock::unlimited()));
        network.flatten().map(Self)
    }

    /// The walking of all plans.
    pub fn walking(&self) -> RangeInclusive<i64> {
        self.0.least_walking()..=self.0.most_walking
    }

    pub fn least_walking_plan(&self) -> &Plan {
        &self.0.least_walking_plan
    }

    /// The cells of this band are `2^shift` load units wide. It lies within [`Grids::walking`].
    pub fn shift(&self, band: &Region, updates: u64) -> u32 {
        let (cap, updates) = (band.spread_max, updates.min(FINEST_GRID));
        Pricing::new(&self.0, Balance::Variance, band.walking(), cap, updates).shift
    }
}
