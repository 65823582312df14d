//! Lower bounds on the variance under labour rules, a band of walking at a time.
//!
//! Column generation aims at the middle of a band. Pricing is exact, so every round gives a bound. That
//! holds for any walking, so it also serves wherever no other band's is higher.

use std::ops::RangeInclusive;
use std::sync::{Arc, RwLock};

use super::graph::Graph;
use super::labels::SCALE;
use super::squares::{self, DutyPricer, Floor};
use crate::depot::Route;
use crate::optimise::archive::Archive;
use crate::optimise::certificate::{Band, Prices};
use crate::optimise::columns::{self, Multipliers, Pricer, Start, Target};
use crate::optimise::effort::{Halt, Work};
use crate::optimise::enumerate::Extent;
use crate::optimise::memo::Memo;
use crate::optimise::tuning::*;
use crate::optimise::{PruningCertificate, Region, Regions};

/// What column generation has left of one band.
struct Tried {
    /// The most useful duties, each with its workload.
    routes: Vec<(Route, i64)>,
    /// `None` if no pricing was finished.
    floor: Option<Floor>,
}

pub struct Floors<'a> {
    graph: &'a Graph<'a>,
    extent: Extent,
    /// Per task, its driving and its price for the least walking, as a workload.
    shares: Vec<f64>,
    known: RwLock<Archive>,
    /// By the ends of the band.
    tried: Memo<(i64, i64), Tried>,
}

impl<'a> Floors<'a> {
    /// `walking_prices` are those of the least walking.
    pub fn new(graph: &'a Graph, extent: Extent, walking_prices: &[i64]) -> Self {
        let (depot, per_walking) = (graph.depot, graph.depot.units().load_per_walking as f64);
        let share = |(task, &price): (usize, &i64)| {
            depot.driving(task) as f64 + per_walking * price as f64 / SCALE as f64
        };
        Self {
            graph,
            extent,
            shares: walking_prices.iter().enumerate().map(share).collect(),
            known: RwLock::default(),
            tried: Memo::default(),
        }
    }

    pub fn settle(&self, known: &Archive) {
        self.tried.settle();
        self.known
            .write()
            .expect("no holder panics")
            .clone_from(known);
    }

    /// What prices rule out of these stairs and of the known front's others, and the evidence for it.
    /// No two jobs of a batch may ask for the same band.
    pub fn rule_out(&self, stairs: &Regions, work: &mut Work) -> Option<(Regions, Band)> {
        let known = self.known.read().expect("no holder panics").clone();
        let front = self.extent.least_walking..=known.last()?.score.walking;
        let band = Some(stairs.within(&front).hull().walking()).filter(|band| !band.is_empty())?;
        // With more walking, fractions of duties level the workloads only more easily.
        let settled = self.tried.settled();
        let has_failed = |(&(from, to), tried): (&(i64, i64), &Arc<Tried>)| {
            let floor = tried.floor.as_ref();
            to < *band.start()
                && floor.is_none_or(|floor| floor.bound(&squares::middle(&(from..=to))) <= 0.0)
        };
        if self.graph.tasks() > MOST_TASKS_TO_PROVE || settled.iter().any(has_failed) {
            return None;
        }
        // Its own count may pass its allowance by a step, which must not lose the result.
        let mut payer = Work::new(u64::MAX, work.clock);
        let tried = self.tried.get(
            (*band.start(), *band.end()),
            work.left(),
            &mut payer,
            |work| self.generate(&band, &known, work),
        );
        let _ = work.spend(payer.spent());
        let floor = tried.as_ref().ok()?.floor.as_ref()?;

        let is_of_use = |part: &&Region| {
            let (walking, mut others) = (
                part.walking(),
                settled.values().flat_map(|other| &other.floor),
            );
            band.contains(walking.start())
                || others.all(|other| other.bound(&walking) <= floor.bound(&walking))
        };
        let stairs = Regions::under(known.scores());
        let cuts = [
            *front.start()..=band.start() - 1,
            band.clone(),
            band.end() + 1..=*front.end(),
        ];
        let stairs: Regions = cuts
            .iter()
            .flat_map(|cut| stairs.within(cut).to_vec())
            .collect();
        let empty: Regions = stairs
            .below(|walking| floor.bound(walking))
            .iter()
            .filter(is_of_use)
            .copied()
            .collect();
        let band = evidence(floor, empty.hull().walking());
        Some((empty, band))
    }

    fn generate(&self, band: &RangeInclusive<i64>, known: &Archive, work: &mut Work) -> Tried {
        let (depot, drivers) = (self.graph.depot, self.extent.drivers);
        let mut pricer = DutyPricer {
            graph: self.graph,
            drivers,
            band: band.clone(),
            best: None,
        };
        let (middle, mean) = (*squares::middle(band).start(), pricer.shape().mean);
        // Left of the first plan, that one is the nearest.
        let at = |walking: i64| {
            let near = known.best_up_to(walking).or(known.scores().next());
            near.expect("the band lies on the known front")
        };
        let (first, aim) = (at(*band.start()), at(middle).spread as f64);
        let deviation = (aim.sqrt() / drivers as f64).max(1.0);

        // The bound falls by `2 c (mean - m)` for each unit of workload, and should fall like the front.
        let next = known
            .scores()
            .find(|score| score.walking > first.walking.max(*band.end()));
        let slope = next.map_or(0.0, |next| {
            (first.spread - next.spread) as f64
                / depot.units().workload(0, next.walking - first.walking) as f64
        });
        let lean = FIRST_SLOPE_SHARE * slope / (2.0 * drivers as f64);
        let mut points = vec![self.guess(
            mean,
            lean.clamp(FIRST_LEANS.0 * deviation, FIRST_LEANS.1 * deviation),
        )];

        let settled = self.tried.settled();
        let nearest = settled
            .iter()
            .min_by_key(|((from, to), _)| (from + to).abs_diff(2 * middle))
            .map(|(_, tried)| tried);
        points.extend(nearest.and_then(|tried| Some(tried.floor.as_ref()?.multipliers.clone())));
        let near = known.count_up_to(middle).saturating_sub(SEED_PLANS / 2);
        let routes = known
            .iter()
            .skip(near)
            .take(SEED_PLANS)
            .flat_map(|known| known.plan.routes());
        let mut routes =
            Vec::from_iter(routes.map(|route| (route.clone(), depot.duty(route).load)));
        routes.extend(nearest.iter().flat_map(|tried| tried.routes.clone()));
        routes.sort_unstable();
        routes.dedup();
        let second = depot.units().loads_per_minute() / 60.0;
        let target = Target {
            aim,
            cap: first.spread as f64,
            least: (drivers as f64 * NOTICED_DEVIATION_S * second).powi(2),
            can_refine: false,
        };
        let start = Start {
            points,
            routes: &routes,
            radius: WARM_BOX,
            shares: Some(&self.shares),
        };
        let generated = columns::generate(&mut pricer, start, target, work);
        Tried {
            routes: generated.routes,
            floor: pricer.best,
        }
    }

    /// Multipliers whose centre lies `lean` below the mean. Near the mean the square then rises by
    /// `2 c lean` for each unit of workload, and the walking's prices make up for just that.
    fn guess(&self, mean: f64, lean: f64) -> Multipliers {
        let slope = 2.0 * self.extent.drivers as f64 * lean;
        Multipliers {
            centre: mean - lean,
            prices: self.shares.iter().map(|share| slope * share).collect(),
        }
    }

    /// Prices a certificate's band again. Ends with [`Halt::Enough`] unless that rules out all its regions.
    pub fn repeat(&self, certificate: &PruningCertificate, work: &mut Work) -> Result<(), Halt> {
        let [
            band @ Band {
                pricing: Some(stated),
                ..
            },
        ] = &certificate.bands[..]
        else {
            return Err(Halt::Enough);
        };
        let mut values = stated.prices.iter().chain([&stated.centre]);
        let is_in_range =
            stated.prices.len() == self.graph.tasks() && values.all(|value| value.abs() < 1e100);
        if !is_in_range {
            return Err(Halt::Enough);
        }
        let multipliers = Multipliers {
            centre: stated.centre,
            prices: stated.prices.clone(),
        };
        let (floor, _) = squares::price(self.graph, self.extent.drivers, &multipliers, work)?;
        let regions = certificate.regions();
        let is_below = |part: &Region| {
            part.spread_max
                .is_some_and(|most| most < floor.bound(&part.walking()).ceil() as i128)
        };
        let holds =
            *band == evidence(&floor, regions.hull().walking()) && regions.iter().all(is_below);
        holds.then_some(()).ok_or(Halt::Enough)
    }
}

fn evidence(floor: &Floor, walking: RangeInclusive<i64>) -> Band {
    let Multipliers { centre, prices } = floor.multipliers.clone();
    Band {
        walking_min: *walking.start(),
        walking_max: *walking.end(),
        pricing: Some(Prices {
            centre,
            total: prices.iter().sum::<f64>() + centre,
            prices,
            grid: 0,
            bound: Some(floor.bound(&walking)),
        }),
    }
}
