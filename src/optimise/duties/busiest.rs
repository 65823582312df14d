//! Proofs for the busiest workload. A cap on it is one more rule on duties, so a region is empty if the
//! least walking under its cap lies beyond it.
//!
//! Column generation prices the tasks under each cap. Prices for one cap hold for every lower one too.
//! Where they leave a gap, the plans within it are enumerated.

use std::collections::BTreeSet;
use std::sync::{Arc, RwLock};

use super::bound::{Bound, Cover};
use super::dive::dive;
use super::generation::{MOST_PRICE, Relaxation};
use super::graph::Graph;
use super::labels::SCALE;
use super::plans::DutyProver;
use crate::depot::{Balance, Depot, Plan, Route};
use crate::optimise::archive::Archive;
use crate::optimise::columns::{Multipliers, Pricing};
use crate::optimise::effort::{Halt, Work};
use crate::optimise::enumerate::{self, Enumerator, Extent, Hints, Visitor};
use crate::optimise::memo::Memo;
use crate::optimise::tuning::*;
use crate::optimise::walking::Network;
use crate::optimise::{Clock, Objective, PruningCertificate, Region, Regions, Scored};

pub struct BusiestProver<'a> {
    depot: &'a Depot,
    extent: Extent,
    /// `None` for a night that is too long to price.
    graph: Option<&'a Graph<'a>>,
    /// Without labour rules, plans are enumerated task by task, which copes far better with long duties.
    network: Option<&'a Network>,
    /// Without a cap.
    root: Option<Relaxation<'a>>,
    /// The work of column generation under one cap.
    generation: u64,
    known: RwLock<Archive>,
    relaxed: Memo<i64, Relaxation<'a>>,
}

impl<'a> BusiestProver<'a> {
    pub fn without_rules(
        depot: &'a Depot,
        network: &'a Network,
        graph: Option<&'a Graph>,
        generation: u64,
    ) -> Self {
        // The assignment's duals are optimal prices as long as the cap does not bind.
        let duals = &network.duals;
        let prices =
            (0..network.tasks()).map(|task| (duals.leave[task] + duals.enter[task]) as f64);
        let objective = Objective::Walking(network.drivers);
        Self {
            depot,
            extent: enumerate::extent(network, Balance::Busiest),
            graph,
            network: Some(network).filter(|network| network.tasks() <= MOST_TASKS_TO_PROVE),
            root: graph.map(|graph| {
                Relaxation::new(graph, objective, Vec::new()).centred_at(prices.collect())
            }),
            generation,
            known: RwLock::default(),
            relaxed: Memo::default(),
        }
    }

    /// `root` is the relaxation that gave `uncapped` its prices. Without it, only those prices are the start.
    pub fn under_rules(
        uncapped: &DutyProver<'a>,
        root: Option<Relaxation<'a>>,
        generation: u64,
    ) -> Self {
        let (graph, extent, bound) = (uncapped.graph, uncapped.extent(), &uncapped.bound);
        let root = root.unwrap_or_else(|| {
            let prices = bound
                .prices
                .iter()
                .map(|&price| price as f64 / SCALE as f64);
            let mut root = Relaxation::new(graph, bound.cover.objective, Vec::new())
                .centred_at(prices.collect());
            root.bound = Some(bound.clone());
            root
        });
        Self {
            depot: graph.depot,
            extent: Extent {
                balance: Balance::Busiest,
                ..extent
            },
            graph: Some(graph),
            network: None,
            root: Some(root),
            generation,
            known: RwLock::default(),
            relaxed: Memo::default(),
        }
    }

    /// All workloads add up to at most the drivers times the cap, which limits the walking.
    fn clip(&self, regions: &Regions) -> Regions {
        let (driving, per_walking) = (
            self.depot.total_driving(),
            self.depot.units().load_per_walking,
        );
        let clip = |region: &Region| {
            let spare = self.cap(region).saturating_mul(self.extent.drivers as i64) - driving;
            region.walking_up_to(spare.div_euclid(per_walking))
        };
        regions
            .iter()
            .map(clip)
            .collect::<Regions>()
            .within(&self.extent.walking())
    }

    fn cap(&self, region: &Region) -> i64 {
        let all = self
            .depot
            .units()
            .workload(self.depot.total_driving(), self.extent.most_walking);
        region.spread_max.unwrap_or(i128::MAX).clamp(-1, all.into()) as i64
    }

    /// Column generation under this cap, from the nearest cap that is settled.
    fn relax(&self, cap: i64, work: &mut Work) -> Result<Arc<Relaxation<'a>>, Halt> {
        let (root, settled) = (
            self.root.as_ref().ok_or(Halt::OutOfWork)?,
            self.relaxed.settled(),
        );
        // Prices that show a cap to be impossible are too extreme to start from.
        let feasible = settled.iter().filter(|(_, other)| other.is_feasible());
        let nearest = feasible
            .min_by_key(|(other, _)| other.abs_diff(cap))
            .map(|(_, other)| &**other);
        if let Some((_, higher)) = settled
            .range(cap..)
            .next()
            .filter(|_| work.left() < self.generation / 8)
        {
            return Ok(Arc::clone(higher));
        }
        self.relaxed.get(cap, self.generation, work, |work| {
            let known = self.known.read().expect("no holder panics").clone();
            let routes = known.iter().flat_map(|known| known.plan.routes());
            let mut relaxation = nearest.unwrap_or(root).capped(Some(cap));
            relaxation.add(
                routes
                    .map(|route| (route.clone(), self.depot.duty(route).walking))
                    .collect(),
            );
            let fitting = known.scores().find(|score| score.spread <= cap.into());
            let reach = self
                .clip(&Region::default().spread_up_to(cap.into()).into())
                .hull();
            let cutoff = fitting.map_or(reach.walking().end() + 1, |score| score.walking);
            // Out of work, the bound so far still holds.
            let _ = relaxation.prove(cutoff, usize::MAX, work);
            relaxation
        })
    }

    fn bound(&self, prices: &[i64], region: &Region, work: &mut Work) -> Result<Bound, Halt> {
        let is_in_range = prices.len() == self.depot.tasks().len()
            && prices
                .iter()
                .all(|price| (-MOST_PRICE..=MOST_PRICE).contains(price));
        let graph = self.graph.filter(|_| is_in_range).ok_or(Halt::OutOfWork)?;
        let cover = Cover {
            most_load: Some(self.cap(region)),
            ..Cover::whole(graph, Objective::Walking(self.extent.drivers))
        };
        Ok(Bound::new(graph, &cover, prices.to_vec(), work)?.0)
    }

    /// Visits every plan in the regions, pruned by these prices.
    fn enumerate_by(
        &self,
        prices: &[i64],
        mut regions: Regions,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<(), Halt> {
        let hull = self.clip(&regions).hull();
        if hull.walking().is_empty() {
            return Ok(());
        }
        let bound = self.bound(prices, &hull, work)?;
        if bound
            .value()
            .is_none_or(|least| least > *hull.walking().end())
        {
            return Ok(());
        }
        let Some(network) = self.network else {
            let graph = self.graph.ok_or(Halt::OutOfWork)?;
            let prover = DutyProver::new(graph, bound, self.extent.drivers, Balance::Busiest);
            let clipped = self.clip(&regions);
            // The visitor shrinks the regions as it gave them, and the search goes on in their clipped form.
            let done = prover.enumerate(clipped, work, &mut |found, open| {
                visit(found, &mut regions)?;
                *open = self.clip(&regions);
                Ok(())
            });
            return done.map(drop);
        };
        // A route's walking less its prices is its workload less these, in other units.
        let in_loads = |(task, &price): (usize, &i64)| {
            network.driving[task] as f64
                + network.units.load_per_walking as f64 * price as f64 / SCALE as f64
        };
        let mut pricing = Pricing::new(
            network,
            Balance::Busiest,
            hull.walking(),
            hull.spread_max,
            enumerate::grid(network),
        );
        pricing.fill(&Multipliers {
            centre: 0.0,
            prices: prices.iter().enumerate().map(in_loads).collect(),
        });
        work.spend(pricing.updates / 2)?;
        enumerate::in_regions(&pricing, None, &mut regions, work, visit)
    }
}

impl Enumerator for BusiestProver<'_> {
    fn extent(&self) -> Extent {
        self.extent
    }

    fn enumerate(
        &self,
        mut regions: Regions,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<Hints, Halt> {
        let hull = self.clip(&regions).hull();
        if hull.walking().is_empty() {
            return Ok(Hints::default());
        }
        let relaxation = self.relax(self.cap(&hull), work)?;
        let prices = relaxation
            .bound
            .as_ref()
            .ok_or(Halt::OutOfWork)?
            .prices
            .clone();
        let mut trial = work.part(if self.depot.has_rules() {
            0
        } else {
            work.left() / 4
        });
        let tried = self.enumerate_by(&prices, regions.clone(), &mut trial, &mut |found, open| {
            visit(found, open)?;
            regions = open.clone();
            Ok(())
        });
        work.spend(trial.spent())?;
        if matches!(tried, Err(Halt::OutOfWork)) {
            // A dive may find a better plan, which narrows the gap.
            let cutoff = hull.walking().end() + 1;
            let is_hopeful =
                relaxation.is_feasible() && relaxation.value().is_some_and(|least| least < cutoff);
            let mut part = work.part(work.left() / 3);
            let plan = is_hopeful
                .then(|| dive(&relaxation, cutoff, &mut part))
                .flatten()
                .map(Plan::new);
            work.spend(part.spent())?;
            let found =
                plan.map(|plan| Scored::new(Balance::Busiest.score(self.depot, &plan), plan));
            if let Some(found) = found.filter(|found| regions.contains(found.score)) {
                visit(found, &mut regions)?;
            }
            self.enumerate_by(&prices, regions, work, visit)?;
        } else {
            tried?;
        }
        Ok(Hints::of_prices(prices))
    }

    fn repeat(
        &self,
        certificate: &PruningCertificate,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<(), Halt> {
        self.enumerate_by(&certificate.prices, certificate.regions(), work, visit)
    }

    fn certify(
        &self,
        regions: &Regions,
        hints: &Hints,
        most_routes: usize,
        clock: &Clock,
    ) -> (PruningCertificate, Option<BTreeSet<Route>>) {
        let certificate = PruningCertificate {
            prices: hints.prices.clone(),
            ..PruningCertificate::new(self.extent.drivers, regions)
        };
        let (hull, mut work) = (
            self.clip(regions).hull(),
            Work::new((LISTING_S * WORK_PER_SECOND) as u64, clock),
        );
        let within_gap = self.graph.filter(|_| most_routes > 0).and_then(|graph| {
            let bound = self.bound(&hints.prices, &hull, &mut work).ok()?;
            bound
                .routes_within(graph, *hull.walking().end(), most_routes, &mut work)
                .ok()
        });
        (certificate, within_gap.map(BTreeSet::from_iter))
    }

    /// Under labour rules, for the least walking.
    fn routes_within_gap(
        &self,
        region: &Region,
        most_routes: usize,
        clock: &Clock,
    ) -> Option<BTreeSet<Route>> {
        let bound = self.root.as_ref()?.bound.as_ref()?;
        let mut work = Work::new((LISTING_S * WORK_PER_SECOND) as u64, clock);
        let most = self.extent.most_walking.min(*region.walking().end());
        Some(
            bound
                .routes_within(self.graph?, most, most_routes, &mut work)
                .ok()?
                .into_iter()
                .collect(),
        )
    }

    /// The regions are one stair. This lowers the cap by each of [`LOWER_CAPS_S`] in turn, until no plan under it
    /// walks as little as the stair's own point.
    fn rule_out(&self, regions: &Regions, work: &mut Work) -> Option<(Regions, Hints)> {
        let stair = regions.hull();
        let second = self.depot.units().loads_per_minute() / 60.0;
        for seconds in LOWER_CAPS_S {
            let cap = self.cap(&stair) - (seconds * second) as i64;
            let own = Region::default()
                .walking_up_to(stair.walking_min)
                .spread_up_to(cap.into());
            if self.clip(&own.into()).is_empty() {
                break;
            }
            let Ok(relaxation) = self.relax(cap, work) else {
                break;
            };
            if let Some(bound) = relaxation
                .bound
                .as_ref()
                .filter(|bound| bound.value().is_none_or(|least| least > stair.walking_min))
            {
                let all = Region::default().spread_up_to(cap.into());
                let reach = self.clip(&all.into()).hull().walking_max;
                let walking_max = bound
                    .value()
                    .map(|least| least - 1)
                    .filter(|&most| Some(most) < reach);
                return Some((
                    Region { walking_max, ..all }.into(),
                    Hints::of_prices(bound.prices.clone()),
                ));
            }
        }
        None
    }

    fn settle(&self, known: &Archive) {
        self.relaxed.settle();
        self.known
            .write()
            .expect("no holder panics")
            .clone_from(known);
    }
}
