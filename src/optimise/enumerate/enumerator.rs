//! What stage 2 asks of enumeration. For the variance, `bands.rs` answers without labour rules and
//! `duties/plans.rs` with them. For the busiest workload, `duties/busiest.rs` does.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::depot::{Balance, Route};
use crate::optimise::archive::Archive;
use crate::optimise::certificate::Band;
use crate::optimise::columns::Generated;
use crate::optimise::effort::{Halt, Work};
use crate::optimise::{Clock, PruningCertificate, Region, Regions, Scored};

/// Sees each plan in the regions, and may shrink them.
pub type Visitor<'a> = dyn FnMut(Scored, &mut Regions) -> Result<(), Halt> + 'a;

/// Every plan has these drivers, is scored by this measure, and walks within these limits.
#[derive(Clone, Copy)]
pub struct Extent {
    pub drivers: usize,
    pub balance: Balance,
    pub least_walking: i64,
    pub most_walking: i64,
}

impl Extent {
    pub fn walking(&self) -> RangeInclusive<i64> {
        self.least_walking..=self.most_walking
    }
}

/// The prices with which a finished enumeration can be repeated.
#[derive(Default)]
pub struct Hints {
    /// For the variance: bands of walking that together span its regions, each with its multipliers.
    pub(super) bands: Vec<(RangeInclusive<i64>, Option<Arc<Generated>>)>,
    /// For the busiest workload: a price per task.
    pub prices: Vec<i64>,
    /// For a bound on the variance under labour rules: the one band of its certificate.
    pub band: Option<Band>,
}

impl Hints {
    pub fn of_prices(prices: Vec<i64>) -> Self {
        Self {
            prices,
            ..Self::default()
        }
    }

    pub fn of_band(band: Band) -> Self {
        Self {
            band: Some(band),
            ..Self::default()
        }
    }
}

pub trait Enumerator: Sync {
    fn extent(&self) -> Extent;

    /// Visits every plan in the regions.
    fn enumerate(
        &self,
        regions: Regions,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<Hints, Halt>;

    /// The same for the regions of a certificate, by its own prices if it needs any.
    fn repeat(
        &self,
        certificate: &PruningCertificate,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<(), Halt> {
        self.enumerate(certificate.regions(), work, visit).map(drop)
    }

    /// The certificate for regions that `hints` came from, not yet tied to a solve; and the routes within
    /// the gap, unless there are more than `most_routes`.
    fn certify(
        &self,
        regions: &Regions,
        hints: &Hints,
        most_routes: usize,
        clock: &Clock,
    ) -> (PruningCertificate, Option<BTreeSet<Route>>);

    /// The routes within the gap, where they can be listed without enumerating plans.
    fn routes_within_gap(
        &self,
        _region: &Region,
        _most_routes: usize,
        _clock: &Clock,
    ) -> Option<BTreeSet<Route>> {
        None
    }

    /// As much of the regions, from the least spread upwards, as prices alone rule out.
    fn rule_out(&self, _regions: &Regions, _work: &mut Work) -> Option<(Regions, Hints)> {
        None
    }

    /// Called between batches, with the best plans so far. Later work may build on what came before.
    fn settle(&self, _known: &Archive) {}
}
