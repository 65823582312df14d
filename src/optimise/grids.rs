//! The workload grids on which a run priced its bands. A certificate gives only a grid's size, and
//! the proof file must give its cells.

use std::ops::RangeInclusive;

use super::columns::Pricing;
use super::tuning::{FINEST_GRID, MOST_TASKS_TO_PROVE};
use super::walking::Network;
use super::{Clock, Region};
use crate::depot::{Balance, Depot, Plan};

pub struct Grids(Network);

pub struct Grid {
    /// A cell is `2^shift` load units wide.
    pub shift: u32,
    /// The workloads that a plan of the band can contain.
    pub window: RangeInclusive<i64>,
}

impl Grids {
    /// `None` if the night is too long to have bands, or has no plan of so many drivers.
    pub fn new(depot: &Depot, drivers: usize) -> Option<Self> {
        let tasks = depot.tasks().len();
        let has_bands = tasks <= MOST_TASKS_TO_PROVE && (1..=tasks).contains(&drivers);
        let network = has_bands.then(|| Network::new(depot, drivers, &Clock::unlimited()));
        network.flatten().map(Self)
    }

    /// The walking of all plans.
    pub fn walking(&self) -> RangeInclusive<i64> {
        self.0.least_walking()..=self.0.most_walking
    }

    /// A plan that walks least, if that is just so far.
    pub fn plan_walking(&self, least: i64) -> Option<&Plan> {
        Some(&self.0.least_walking_plan).filter(|_| self.0.least_walking() == least)
    }

    /// `band` lies within [`Grids::walking`].
    pub fn of(&self, band: &Region, updates: u64) -> Grid {
        let (walking, updates) = (band.walking(), updates.min(FINEST_GRID));
        let pricing = Pricing::new(&self.0, Balance::Variance, walking, band.spread_max, updates);
        Grid {
            shift: pricing.shift,
            window: pricing.window,
        }
    }
}
