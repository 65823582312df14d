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
use crate::optimise::tuning::{CLOSE_ENOUGH, MOST_ROUNDS};

/// The master problem. Its rows: a task each, the driver count, and the two ends of the band.
struct Relaxation {
    right: Vec<f64>,
    /// Plus and minus the unit vector of each row. Their costs are the walls of the box on the duals.
    walls: Vec<LpColumn>,
    routes: Vec<LpColumn>,
    solved: Relaxed,
    tasks: usize,
    drivers: f64,
    /// The mean workload at the middle of the band.
    mean: f64,
    /// The deviation from it that counts as 1, so that all entries are moderate.
    deviation: f64,
    /// Half the band's range of total load.
    half_width: f64,
}

impl Relaxation {
    fn new(pricing: &Pricing) -> Self {
        let network = pricing.network;
        let (tasks, drivers) = (network.tasks(), network.drivers as f64);
        let [least, most] = [pricing.walking.start(), pricing.walking.end()]
            .map(|&walking| network.total_load(walking) as f64);
        let deviation = ((pricing.window.end() - pricing.window.start()) as f64 / 2.0).max(1.0);
        let half_width = (most - least) / 2.0;
        let right: Vec<_> = (0..tasks)
            .map(|_| 1.0)
            .chain([drivers])
            .chain([half_width / deviation; 2])
            .collect();
        Self {
            solved: Relaxed {
                duals: vec![0.0; right.len()],
                ..Relaxed::default()
            },
            right,
            walls: Vec::new(),
            routes: Vec::new(),
            tasks,
            drivers,
            mean: (least + most) / (2.0 * drivers),
            deviation,
            half_width,
        }
    }

    /// Spread per unit of the master's objective.
    fn scale(&self) -> f64 {
        self.drivers * self.deviation * self.deviation
    }

    fn column(&self, route: &Route, load: i64) -> LpColumn {
        let off = (load as f64 - self.mean) / self.deviation;
        let rest = [
            (self.tasks, 1.0),
            (self.tasks + 1, off),
            (self.tasks + 2, -off),
        ];
        LpColumn {
            cost: off * off,
            entries: route.iter().map(|&task| (task, 1.0)).chain(rest).collect(),
        }
    }

    /// Solves with the duals kept within `radius` of `centre`, which stops them from swinging wildly.
    fn solve(&mut self, centre: &[f64], radius: f64, gap: f64) {
        let walls = centre.iter().enumerate().flat_map(|(row, &dual)| {
            // The ends of the band are inequalities, whose slack costs nothing.
            let high = if row > self.tasks { 0.0 } else { dual + radius };
            [(high, 1.0), (radius - dual, -1.0)].map(|(cost, sign)| LpColumn {
                cost,
                entries: vec![(row, sign)],
            })
        });
        self.walls = walls.collect();
        self.solved = relax(
            &Vec::from_iter(self.walls.iter().chain(&self.routes)),
            &self.right,
            gap,
        );
        let duals = &self.solved.duals;
        self.routes
            .sort_by_cached_key(|route| (route.reduced_cost(duals) * 1e12) as i64);
        self.routes.truncate(4 * self.tasks);
    }

    fn leans_on_the_box(&self) -> bool {
        let walls = self.walls.iter().zip(&self.solved.values);
        let is_wall = |wall: &LpColumn| wall.entries[0].0 <= self.tasks || wall.entries[0].1 < 0.0;
        walls
            .filter(|(wall, _)| is_wall(wall))
            .map(|(_, value)| value)
            .sum::<f64>()
            > 1e-2
    }

    /// The dual of the band is linear in the workload, so it merely moves the square's centre.
    fn multipliers(&self) -> Multipliers {
        let duals = &self.solved.duals;
        Multipliers {
            centre: self.mean
                + self.deviation * (duals[self.tasks + 1] - duals[self.tasks + 2]) / 2.0,
            prices: duals[..self.tasks]
                .iter()
                .map(|dual| dual * self.scale())
                .collect(),
        }
    }

    /// No multipliers can give a higher bound than this, unless the box is in the way.
    fn value(&self) -> f64 {
        self.solved.objective * self.scale() - self.half_width * self.half_width
    }
}

/// Raises the bound until it passes `target`, stops rising, or the work runs out.
pub fn multipliers(pricing: &mut Pricing, target: f64, work: &mut Work) -> Multipliers {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut relaxation = Relaxation::new(pricing);
    let tasks = relaxation.tasks;
    let (mut best, mut best_bound) = (relaxation.multipliers(), f64::NEG_INFINITY);
    let mut best_duals = relaxation.solved.duals.clone();
    let mut radius = 1.0;
    for round in 0..MOST_ROUNDS {
        let multipliers = relaxation.multipliers();
        pricing.fill(&multipliers);
        let bound = pricing.bound();
        if bound > best_bound {
            (best, best_bound) = (multipliers, bound);
            best_duals.clone_from(&relaxation.solved.duals);
        }
        if best_bound > target || work.spend(pricing.updates / 2).is_err() {
            break;
        }
        let mut fresh = 0;
        for (route, load) in cheap_routes(pricing, 2 * tasks, &mut rng) {
            let column = relaxation.column(&route, load);
            if round == 0 || column.reduced_cost(&relaxation.solved.duals) < -1e-7 {
                relaxation.routes.push(column);
                fresh += 1;
            }
        }
        let close =
            relaxation.value() - best_bound <= CLOSE_ENOUGH * (target - best_bound).min(target);
        if round > 0 && (fresh == 0 || close) {
            if !relaxation.leans_on_the_box() || radius > 1e6 {
                break;
            }
            radius *= 4.0;
        }
        // A rough solve is enough while the bound is far from its target.
        let gap = CLOSE_ENOUGH * (target - best_bound).min(target) / relaxation.scale() / 10.0;
        relaxation.solve(&best_duals, radius, gap.clamp(1e-9, 1e-3));
        if work
            .spend(relaxation.solved.work + 50 * (tasks * tasks) as u64)
            .is_err()
        {
            break;
        }
    }
    best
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
