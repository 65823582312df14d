//! What column generation for the variance asks of pricing, and how the grid of `pricing.rs` answers.
//! Under labour rules, `duties/squares.rs` does.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashSet;

use super::pricing::{Leg, Multipliers, Pricing};
use crate::depot::{Route, Units};
use crate::optimise::effort::Work;
use crate::optimise::tuning::ROUTES_PER_TASK;

/// The plans of one band of walking.
pub struct Shape {
    pub tasks: usize,
    pub drivers: usize,
    /// The driver types that can run out, each with its count.
    pub scarce: Vec<(usize, usize)>,
    /// The mean workload at the middle of the band.
    pub mean: f64,
    pub units: Units,
    /// How many routes the master keeps at first.
    pub routes_per_task: usize,
}

/// What one set of multipliers gives.
pub struct Priced {
    /// Bounds on the spread.
    pub at_middle: f64,
    pub in_band: f64,
    /// Cheap routes, each with its workload.
    pub routes: Vec<(Route, i64)>,
}

pub trait Pricer {
    fn shape(&self) -> Shape;

    /// Whether a route from another band is of use in this one.
    fn has(&self, route: &Route, load: i64) -> bool;

    /// Prices at each point in turn. It may stop short once the work has run out.
    fn price(
        &mut self,
        points: &[Multipliers],
        rng: &mut Xoshiro256PlusPlus,
        work: &mut Work,
    ) -> Vec<Priced>;
}

impl Pricing<'_> {
    fn middle(&self) -> i64 {
        (self.walking.start() + self.walking.end() + 1) / 2
    }
}

impl Pricer for Pricing<'_> {
    fn shape(&self) -> Shape {
        let network = self.network;
        Shape {
            tasks: network.tasks(),
            drivers: network.drivers,
            scarce: Vec::new(),
            mean: network.total_load(self.middle()) as f64 / network.drivers as f64,
            units: network.units,
            routes_per_task: ROUTES_PER_TASK,
        }
    }

    fn has(&self, route: &Route, load: i64) -> bool {
        self.allows(route, load)
    }

    fn price(
        &mut self,
        points: &[Multipliers],
        rng: &mut Xoshiro256PlusPlus,
        work: &mut Work,
    ) -> Vec<Priced> {
        let legs: usize = self.legs.iter().map(Vec::len).sum();
        // The caller sees that the work has run out, once it has these prices.
        let _ = work.spend(self.updates + 150 * legs as u64);
        let price = |point| {
            self.fill(point);
            Priced {
                at_middle: self.bound(&(self.middle()..=self.middle())),
                in_band: self.bound(&self.walking),
                routes: cheap_routes(self, self.network.tasks(), rng),
            }
        };
        points.iter().map(price).collect()
    }
}

/// The cheapest route, and random others nearly as cheap, each with its workload.
fn cheap_routes(
    pricing: &Pricing,
    count: usize,
    rng: &mut Xoshiro256PlusPlus,
) -> Vec<(Route, i64)> {
    let lounge = pricing.network.lounge();
    let cheapest = pricing.cheapest();
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut choices: Vec<(f64, &Leg)> = Vec::new();
    for attempt in 0..count {
        let (mut route, mut stop, mut load) = (Route::default(), lounge, 0);
        // Each attempt leaves the cheapest way once, at a different task.
        let mut turn = (attempt > 0).then(|| rng.random_range(0..lounge));
        while cheapest.is_finite() {
            choices.clear();
            choices.extend(
                pricing.legs[stop]
                    .iter()
                    .map(|leg| (pricing.completion_via(leg, load), leg))
                    .filter(|choice| choice.0.is_finite()),
            );
            let Some(mut choice) = choices.iter().min_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            if turn.is_some_and(|task| choice.1.to >= task) && choices.len() > 1 {
                let best = choice.1.to;
                let others = choices
                    .iter()
                    .filter(|other| other.1.to != best && rng.random_bool(0.6));
                choice = others.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(choice);
                turn = rng
                    .random_bool(0.5)
                    .then(|| rng.random_range(choice.1.to.min(lounge - 1)..lounge));
            }
            (stop, load) = (choice.1.to, load + choice.1.load);
            if stop == lounge {
                if seen.insert(route.clone()) {
                    found.push((route, load));
                }
                break;
            }
            route.push(stop);
        }
    }
    found
}
