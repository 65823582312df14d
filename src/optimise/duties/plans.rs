//! Plan enumeration under labour rules: exact cover by depth-first search (Knuth's algorithm X).
//!
//! It starts from every duty whose reduced cost allows the region's walking. A duty is dropped only if
//! it clashes with those chosen, or if with them the bound on the walking or on the spread leaves the
//! region. So every plan of the region is visited.

use std::collections::BTreeSet;

use super::bound::Bound;
use super::floors::Floors;
use super::graph::Graph;
use super::labels::SCALE;
use crate::depot::{Balance, Plan, Route};
use crate::optimise::archive::Archive;
use crate::optimise::effort::{Halt, Work};
use crate::optimise::enumerate::{Enumerator, Extent, Hints, Visitor};
use crate::optimise::memo::Memo;
use crate::optimise::tuning::{LISTING_S, MOST_DUTIES, WORK_PER_SECOND};
use crate::optimise::{Clock, PruningCertificate, Region, Regions, Scored};

struct Candidate {
    route: Route,
    /// Its tasks, as a bit set.
    mask: Vec<u64>,
    reduced_cost: i64,
    load: i64,
}

pub struct DutyProver<'a> {
    pub(super) graph: &'a Graph<'a>,
    pub(super) bound: Bound,
    extent: Extent,
    /// The duties within a gap unless they are too many, by the most walking that they allow.
    listed: Memo<i64, Option<Vec<Candidate>>>,
    floors: Floors<'a>,
}

/// The duties chosen so far.
#[derive(Clone)]
struct Partial {
    chosen: usize,
    counts: Vec<usize>,
    /// The sum of all prices and of their reduced costs.
    cost: i128,
    loads: i128,
    squares: i128,
}

impl<'a> DutyProver<'a> {
    /// `bound` prices the walking of `drivers` drivers.
    pub fn new(graph: &'a Graph, bound: Bound, drivers: usize, balance: Balance) -> Self {
        let most_walking = graph.most_walking(drivers);
        let least_walking = bound.value().unwrap_or(i64::MAX).min(most_walking + 1);
        let extent = Extent {
            drivers,
            balance,
            least_walking,
            most_walking,
        };
        Self {
            graph,
            floors: Floors::new(graph, extent, &bound.prices),
            bound,
            extent,
            listed: Memo::default(),
        }
    }

    fn reach(&self, region: &Region) -> i64 {
        region
            .walking_reach()
            .unwrap_or(i64::MAX)
            .min(self.extent.most_walking)
    }

    /// Calls `then` with every duty that a plan of the region can have, and some more.
    fn with_candidates<T>(
        &self,
        region: &Region,
        work: &mut Work,
        then: impl FnOnce(Vec<&Candidate>, &mut Work) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let gap = self.reach(region) - self.extent.least_walking;
        if gap < 0 || self.reach(region) < region.walking_min {
            return then(Vec::new(), work);
        }
        work.spend(1)?;
        // Gaps are rounded up to two significant bits, so that subproblems share their lists.
        let dropped = gap.max(1).ilog2().saturating_sub(1);
        let most = self.extent.least_walking + (gap | ((1 << dropped) - 1));
        let is_hopeless = |(&known, listed): (&i64, &std::sync::Arc<Option<_>>)| {
            known <= most && listed.is_none()
        };
        if self.listed.settled().iter().any(is_hopeless) {
            return Err(Halt::OutOfWork);
        }
        let candidates =
            self.listed
                .get(most, (LISTING_S * WORK_PER_SECOND) as u64, work, |work| {
                    self.list(most, work)
                })?;
        then(
            candidates
                .as_deref()
                .ok_or(Halt::OutOfWork)?
                .iter()
                .collect(),
            work,
        )
    }

    fn list(&self, most: i64, work: &mut Work) -> Option<Vec<Candidate>> {
        let candidate = |route: Route| {
            let (duty, mut mask) = (
                self.graph.depot.duty(&route),
                vec![0; self.graph.tasks().div_ceil(64)],
            );
            route
                .iter()
                .for_each(|task| mask[task / 64] |= 1 << (task % 64));
            Candidate {
                reduced_cost: self.bound.tariff().of_route(&route, duty.walking),
                load: duty.load,
                mask,
                route,
            }
        };
        let routes = self
            .bound
            .routes_within(self.graph, most, MOST_DUTIES, work);
        let mut candidates: Option<Vec<_>> = routes
            .ok()
            .map(|routes| routes.into_iter().map(candidate).collect());
        // Cheap duties first, so that good plans are met early and shrink the region.
        candidates
            .iter_mut()
            .for_each(|all| all.sort_by_key(|candidate| candidate.reduced_cost));
        candidates
    }

    fn start(&self) -> Partial {
        Partial {
            chosen: 0,
            counts: self.graph.counts(),
            cost: self.bound.total(),
            loads: 0,
            squares: 0,
        }
    }

    /// A test of whether a duty can join those chosen in a plan of the region, tasks aside.
    fn admits(&self, partial: &Partial, region: &Region) -> impl Fn(&Candidate) -> bool + use<> {
        let (depot, drivers) = (self.graph.depot, self.extent.drivers as i128);
        let (left, reach) = (self.extent.drivers - partial.chosen - 1, self.reach(region));
        let room = |kind: usize| {
            let mut counts = partial.counts.clone();
            counts[kind] = counts[kind].checked_sub(1)?;
            Some(
                i128::from(reach) * i128::from(SCALE)
                    - partial.cost
                    - self.bound.least_sum(&counts, left)?,
            )
        };
        let rooms: Vec<_> = (0..partial.counts.len()).map(room).collect();
        let total = |walking| i128::from(depot.units().workload(depot.total_driving(), walking));
        let (least, most) = (
            total(region.walking_min.max(self.extent.least_walking).min(reach)),
            total(reach),
        );
        let (cap, left, &Partial { loads, squares, .. }) =
            (region.spread_max, left as i128, partial);
        let balance = self.extent.balance;
        move |duty| {
            let (loads, squares) = (
                loads + i128::from(duty.load),
                squares + i128::from(duty.load).pow(2),
            );
            // The spread is least if the other drivers share the rest evenly. It is convex in the total.
            let is_level = |cap: i128| {
                let even = drivers * loads / (drivers - left);
                [even, even + 1]
                    .into_iter()
                    .map(|total| total.clamp(least, most))
                    .any(|total| {
                        drivers * (left * squares + (total - loads).pow(2)) - left * total.pow(2)
                            <= cap.saturating_mul(left)
                    })
            };
            rooms[duty.route.kind].is_some_and(|room| i128::from(duty.reduced_cost) <= room)
                && match balance {
                    Balance::Variance => left == 0 || cap.is_none_or(is_level),
                    Balance::Busiest => cap.is_none_or(|cap| {
                        i128::from(duty.load) <= cap && loads + left * cap >= least
                    }),
                }
        }
    }
}

struct CoverSearch<'a, 'b, 'c> {
    prover: &'a DutyProver<'a>,
    regions: Regions,
    /// The box around them.
    region: Region,
    open: Vec<bool>,
    routes: Vec<&'a Route>,
    work: &'a mut Work<'b>,
    visit: &'a mut Visitor<'c>,
}

impl<'a> CoverSearch<'a, '_, '_> {
    /// `candidates` clash with no chosen duty. It branches on the open task that fewest of them cover.
    fn branch(
        &mut self,
        partial: &Partial,
        mut candidates: Vec<&'a Candidate>,
    ) -> Result<(), Halt> {
        let (prover, open) = (self.prover, self.open.iter().filter(|&&open| open).count());
        let left = prover.extent.drivers - partial.chosen;
        if left == 0 && open == 0 {
            let plan = Plan::new(self.routes.iter().map(|&route| route.clone()).collect());
            let score = prover.extent.balance.score(prover.graph.depot, &plan);
            self.work.spend(100 * self.open.len() as u64)?;
            if self.regions.contains(score) {
                (self.visit)(Scored::new(score, plan), &mut self.regions)?;
                self.region = self.regions.hull();
            }
            return Ok(());
        }
        if left == 0 || left > open {
            return Ok(());
        }
        self.work
            .spend(300 + 2 * self.open.len() as u64 + 30 * candidates.len() as u64)?;
        let (mut admits, mut seen_region) = (prover.admits(partial, &self.region), self.region);
        candidates.retain(|duty| (left > 1 || duty.route.len() == open) && admits(duty));
        let mut covering = vec![0; self.open.len()];
        candidates
            .iter()
            .flat_map(|duty| duty.route.iter())
            .for_each(|&task| covering[task] += 1);
        let task = (0..self.open.len())
            .filter(|&task| self.open[task])
            .min_by_key(|&task| covering[task])
            .unwrap_or(0);
        let (choices, others): (Vec<&Candidate>, Vec<_>) = candidates
            .into_iter()
            .partition(|duty| duty.mask[task / 64] >> (task % 64) & 1 == 1);
        for duty in choices {
            if seen_region != self.region {
                (admits, seen_region) = (prover.admits(partial, &self.region), self.region);
            }
            if !admits(duty) {
                continue;
            }
            let (mut next, load) = (partial.clone(), i128::from(duty.load));
            next.counts[duty.route.kind] -= 1;
            (next.chosen, next.cost) = (next.chosen + 1, next.cost + i128::from(duty.reduced_cost));
            (next.loads, next.squares) = (next.loads + load, next.squares + load * load);
            self.work
                .spend((others.len() * (3 + duty.mask.len() / 2)) as u64)?;
            let is_apart =
                |other: &&Candidate| other.mask.iter().zip(&duty.mask).all(|(a, b)| a & b == 0);
            duty.route.iter().for_each(|&task| self.open[task] = false);
            self.routes.push(&duty.route);
            self.branch(&next, others.iter().copied().filter(is_apart).collect())?;
            self.routes.pop();
            duty.route.iter().for_each(|&task| self.open[task] = true);
        }
        Ok(())
    }
}

impl Enumerator for DutyProver<'_> {
    fn extent(&self) -> Extent {
        self.extent
    }

    fn enumerate(
        &self,
        regions: Regions,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<Hints, Halt> {
        let region = regions.within(&self.extent.walking()).hull();
        self.with_candidates(&region, work, |candidates, work| {
            if !candidates.is_empty() {
                let open = vec![true; self.graph.tasks()];
                CoverSearch {
                    prover: self,
                    regions,
                    region,
                    open,
                    routes: Vec::new(),
                    work,
                    visit,
                }
                .branch(&self.start(), candidates)?;
            }
            Ok(Hints::default())
        })
    }

    fn repeat(
        &self,
        certificate: &PruningCertificate,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<(), Halt> {
        match certificate.bands.is_empty() {
            true => self.enumerate(certificate.regions(), work, visit).map(drop),
            false => self.floors.repeat(certificate, work),
        }
    }

    /// Only a bound has a band. Enumeration rests on the one set of prices for the walking.
    fn certify(
        &self,
        regions: &Regions,
        hints: &Hints,
        most_routes: usize,
        clock: &Clock,
    ) -> (PruningCertificate, Option<BTreeSet<Route>>) {
        let within_gap =
            (most_routes > 0).then(|| self.routes_within_gap(&regions.hull(), most_routes, clock));
        let certificate = PruningCertificate {
            bands: Vec::from_iter(hints.band.clone()),
            ..PruningCertificate::new(self.extent.drivers, regions)
        };
        (certificate, within_gap.flatten())
    }

    fn rule_out(&self, regions: &Regions, work: &mut Work) -> Option<(Regions, Hints)> {
        let (empty, band) = self.floors.rule_out(regions, work)?;
        Some((empty, Hints::of_band(band)))
    }

    fn settle(&self, known: &Archive) {
        self.listed.settle();
        self.floors.settle(known);
    }

    fn routes_within_gap(
        &self,
        region: &Region,
        most_routes: usize,
        clock: &Clock,
    ) -> Option<BTreeSet<Route>> {
        let admits = self.admits(&self.start(), region);
        let within_gap = self.with_candidates(
            region,
            &mut Work::new(u64::MAX, clock),
            |mut candidates, _| {
                candidates.retain(|duty| admits(duty));
                Ok((candidates.len() <= most_routes).then(|| {
                    candidates
                        .into_iter()
                        .map(|duty| duty.route.clone())
                        .collect()
                }))
            },
        );
        within_gap.ok().flatten()
    }
}
