//! Column generation, stabilised by a box around the best duals so far (Marsten's boxstep method).
//!
//! It solves the linear relaxation of the route model in one band, to find good multipliers. Any
//! multipliers give a valid bound, so no proof rests on its accuracy or on its convergence.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashSet;

use super::master::{LpColumn, Relaxed, relax};
use super::pricing::{Leg, Multipliers, Pricing};
use crate::depot::Route;
use crate::optimise::effort::Work;
use crate::optimise::tuning::*;

/// What column generation leaves for its own band, and as a start for others.
pub struct Generated {
    pub multipliers: Multipliers,
    /// The most useful routes, each with its workload.
    routes: Vec<(Route, i64)>,
    /// Whether the bound stopped rising well short of the master, which a coarse grid can cause.
    pub has_stalled: bool,
}

impl Generated {
    /// For a region without a cap, where prices cannot help.
    pub fn none(tasks: usize) -> Self {
        Self {
            multipliers: Multipliers {
                centre: 0.0,
                prices: vec![0.0; tasks],
            },
            routes: Vec::new(),
            has_stalled: false,
        }
    }
}

/// The master problem. Its rows: a task each, the total workload, and the driver count.
struct Master {
    tasks: usize,
    drivers: f64,
    /// The mean workload at the middle of the band.
    mean: f64,
    /// The deviation from it that counts as 1, so that all entries are moderate.
    deviation: f64,
}

impl Master {
    /// Spread per unit of the objective.
    fn scale(&self) -> f64 {
        self.drivers * self.deviation * self.deviation
    }

    fn column(&self, (route, load): &(Route, i64)) -> LpColumn {
        let off = (*load as f64 - self.mean) / self.deviation;
        let rest = [(self.tasks, off), (self.tasks + 1, 1.0)];
        LpColumn {
            cost: off * off,
            entries: route.iter().map(|&task| (task, 1.0)).chain(rest).collect(),
        }
    }

    /// The dual of the total workload is linear in the workloads, so it merely moves the square's centre.
    fn multipliers(&self, duals: &[f64]) -> Multipliers {
        Multipliers {
            centre: self.mean + self.deviation * duals[self.tasks] / 2.0,
            prices: duals[..self.tasks]
                .iter()
                .map(|dual| dual * self.scale())
                .collect(),
        }
    }

    fn duals(&self, multipliers: &Multipliers) -> Vec<f64> {
        let prices = multipliers.prices.iter().map(|price| price / self.scale());
        prices
            .chain([2.0 * (multipliers.centre - self.mean) / self.deviation])
            .collect()
    }

    /// Solves with the duals kept within `radius` of `centre`, which stops them from swinging wildly. Also
    /// says whether the solution leans on that box.
    fn solve(
        &self,
        columns: &[LpColumn],
        centre: &[f64],
        radius: f64,
        gap: f64,
    ) -> (Relaxed, bool) {
        let walls = centre.iter().enumerate().flat_map(|(row, &dual)| {
            [1.0, -1.0].map(|sign| LpColumn {
                cost: sign * dual + radius,
                entries: vec![(row, sign)],
            })
        });
        let walls = Vec::from_iter(walls);
        let right = Vec::from_iter((0..self.tasks).map(|_| 1.0).chain([0.0, self.drivers]));
        let solved = relax(&Vec::from_iter(walls.iter().chain(columns)), &right, gap);
        let unmet: f64 = solved.values[..walls.len()]
            .chunks(2)
            .map(|pair| (pair[0] - pair[1]).abs())
            .sum();
        (solved, unmet > 0.02)
    }
}

/// Raises the bound at the middle of the band, until it is as near `aim` as it will come, or the work
/// runs out. It also stops once the whole band lies above `cap`, or if it stalls where a finer grid
/// is to be had.
pub fn generate(
    pricing: &mut Pricing,
    aim: f64,
    cap: f64,
    start: Option<&Generated>,
    can_refine: bool,
    work: &mut Work,
) -> Generated {
    let (network, band) = (pricing.network, pricing.walking.clone());
    let (tasks, drivers) = (network.tasks(), network.drivers as f64);
    let middle = (band.start() + band.end() + 1) / 2;
    let master = Master {
        tasks,
        drivers,
        mean: network.total_load(middle) as f64 / drivers,
        deviation: (cap.sqrt() / drivers).max(1.0),
    };
    let usable = |(route, load): &&(Route, i64)| pricing.has(route, *load);
    let mut routes: Vec<_> = start
        .iter()
        .flat_map(|start| &start.routes)
        .filter(usable)
        .cloned()
        .collect();
    let (mut best, mut best_bound) = (vec![0.0; tasks + 1], f64::NEG_INFINITY);
    let mut points = vec![best.clone()];
    points.extend(start.map(|start| master.duals(&start.multipliers)));
    let mut radius = if start.is_some() { WARM_BOX } else { COLD_BOX };
    let (mut rng, mut last) = (
        Xoshiro256PlusPlus::seed_from_u64(0),
        None::<(Relaxed, bool)>,
    );
    // A second of standard deviation is worth about this much spread.
    let second = 2.0 * aim.sqrt() * drivers * network.units.loads_per_minute() / 60.0;
    let (mut bounds, mut has_stalled) = (Vec::new(), false);
    for round in 0..MOST_ROUNDS {
        let (before, mut helps, mut is_ruled_out) = (best_bound, false, false);
        let mut known: FxHashSet<_> = routes.iter().map(|(route, _)| route.clone()).collect();
        for point in points {
            pricing.fill(&master.multipliers(&point));
            let bound = pricing.bound(&(middle..=middle));
            if bound > best_bound {
                (best, best_bound, is_ruled_out) = (point, bound, pricing.bound(&band) > cap);
            }
            for route in cheap_routes(pricing, tasks, &mut rng) {
                if known.insert(route.0.clone()) {
                    helps |= last.as_ref().is_none_or(|(solved, _)| {
                        master.column(&route).reduced_cost(&solved.duals) < -1e-6
                    });
                    routes.push(route);
                }
            }
        }
        let legs: usize = pricing.legs.iter().map(Vec::len).sum();
        if is_ruled_out
            || routes.is_empty()
            || work.spend(pricing.updates + 150 * legs as u64).is_err()
        {
            break;
        }
        // Closer than this is not worth a round.
        let close = (CLOSE_SHARE * (aim - best_bound).min(aim)).max(CLOSE_S * second);
        let mut open = aim;
        if let Some((solved, leans)) = &last {
            let value = solved.objective * master.scale();
            open = value - best_bound;
            let gain = (best_bound - before) / (value - before).max(1e-9);
            radius *= match (open <= close || !helps, leans) {
                (true, false) => break,
                (true, true) => 3.0,
                (false, true) if gain > 0.2 => 1.5,
                _ if gain <= 0.0 => 0.8,
                _ => 1.0,
            };
            bounds.push(best_bound);
            let earlier = bounds
                .len()
                .checked_sub(STALL_ROUNDS + 1)
                .map(|at| bounds[at]);
            has_stalled = can_refine
                && earlier.is_some_and(|earlier| best_bound - earlier < STALL_SHARE * open);
            if radius > 1e6 || has_stalled {
                break;
            }
        }
        let columns: Vec<_> = routes.iter().map(|route| master.column(route)).collect();
        let gap = 0.1 * open.clamp(close, close.max(aim)) / master.scale();
        let (solved, leans) = master.solve(&columns, &best, radius, gap.max(1e-9));
        let mut ranked: Vec<_> = columns
            .iter()
            .map(|column| column.reduced_cost(&solved.duals))
            .zip(routes)
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        routes = ranked
            .into_iter()
            .take((ROUTES_PER_TASK + round / 10) * tasks)
            .map(|(_, route)| route)
            .collect();
        let mix = |share: f64| {
            best.iter()
                .zip(&solved.duals)
                .map(|(best, dual)| best + share * (dual - best))
                .collect()
        };
        points = SMOOTHING.map(mix).to_vec();
        if work.spend(last.insert((solved, leans)).0.work).is_err() {
            break;
        }
    }
    Generated {
        multipliers: master.multipliers(&best),
        routes,
        has_stalled,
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
