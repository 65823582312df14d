//! What stage 2 asks of enumeration. `bands.rs` answers without labour rules, and
//! `duties/plans.rs` with them.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::depot::Route;
use crate::optimise::columns::Multipliers;
use crate::optimise::effort::{Halt, Work};
use crate::optimise::{Clock, PruningCertificate, Region, Scored};

/// Sees each plan in the region, and may shrink the region.
pub type Visitor<'a> = dyn FnMut(Scored, &mut Region) -> Result<(), Halt> + 'a;

/// Every plan has these drivers, and walks within these limits.
#[derive(Clone, Copy)]
pub struct Extent {
    pub drivers: usize,
    pub least_walking: i64,
    pub most_walking: i64,
}

/// The record of a finished enumeration: bands of walking that together span its region, each with
/// the multipliers that served for it.
#[derive(Default)]
pub struct Bands {
    pub(super) bands: Vec<(RangeInclusive<i64>, Option<Arc<Priced>>)>,
}

pub(super) struct Priced {
    pub multipliers: Multipliers,
    pub cost: u64,
}

pub trait Enumerator: Sync {
    fn extent(&self) -> Extent;

    /// Visits every plan in `region`.
    fn enumerate(
        &self,
        region: Region,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<Bands, Halt>;

    /// The certificate for a region that `done` spans, not yet tied to a solve; and the routes within
    /// the gap, unless there are more than `most_routes`.
    fn certify(
        &self,
        region: Region,
        done: &Bands,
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

    /// The part of `region`, from spread 0 upwards, that prices alone rule out.
    fn floor(&self, _region: Region, _work: &mut Work) -> Option<(Region, Bands)> {
        None
    }
}
