//! Column generation, stabilised by a box around the best duals so far (Marsten's boxstep method).
//!
//! It solves the linear relaxation of the route model in one band, to find good multipliers. Any
//! multipliers give a valid bound, so no proof rests on its accuracy or on its convergence.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashSet;

use super::master::{LpColumn, Relaxed, relax};
use super::pricer::Pricer;
use super::pricing::Multipliers;
use crate::depot::Route;
use crate::optimise::effort::Work;
use crate::optimise::tuning::*;

/// What column generation leaves for its own band, and as a start for others.
pub struct Generated {
    pub multipliers: Multipliers,
    /// The most useful routes, each with its workload.
    pub routes: Vec<(Route, i64)>,
    /// Whether the bound stopped rising well short of the master, which a coarse grid can cause.
    pub has_stalled: bool,
}

/// Where column generation starts.
pub struct Start<'a> {
    /// It goes on from the best of these.
    pub points: Vec<Multipliers>,
    pub routes: &'a [(Route, i64)],
    /// The first half-width of the box.
    pub radius: f64,
    /// Per task, the workload that it brings to a plan that walks least. They only speed it up.
    pub shares: Option<&'a [f64]>,
}

/// When it stops. All figures are spreads.
#[derive(Clone, Copy)]
pub struct Target {
    /// It raises the bound at the middle of the band as near to this as it will come.
    pub aim: f64,
    /// It is done once the whole band lies above this.
    pub cap: f64,
    /// It gives up once the bound cannot reach this.
    pub least: f64,
    /// Whether to give up if it stalls, as a finer grid is to be had.
    pub can_refine: bool,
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

/// The master problem. Its rows: a task each, the total workload, the driver count, and the types that
/// can run out.
///
/// The total workload is counted net of the tasks' shares. Its dual then moves the prices along with the
/// centre, by far more than their box would allow.
struct Master {
    tasks: usize,
    drivers: f64,
    /// Those types, each with its count.
    scarce: Vec<(usize, usize)>,
    /// The mean workload at the middle of the band.
    mean: f64,
    /// The deviation from it that counts as 1, so that all entries are moderate.
    deviation: f64,
    shares: Vec<f64>,
    /// What the shares leave of the mean.
    rest: f64,
    /// The box on the total workload's dual is this many times as wide as the others.
    centre_box: f64,
}

impl Master {
    /// Spread per unit of the objective.
    fn scale(&self) -> f64 {
        self.drivers * self.deviation * self.deviation
    }

    fn column(&self, (route, load): &(Route, i64)) -> LpColumn {
        let off = (*load as f64 - self.mean) / self.deviation;
        let shares: f64 = route.iter().map(|&task| self.shares[task]).sum();
        let net = (*load as f64 - shares - self.rest) / self.deviation;
        let rest = [(self.tasks, net), (self.tasks + 1, 1.0)];
        let kind = self.scarce.iter().position(|&(kind, _)| kind == route.kind);
        let rest = rest
            .into_iter()
            .chain(kind.map(|at| (self.tasks + 2 + at, 1.0)));
        LpColumn {
            cost: off * off,
            entries: route.iter().map(|&task| (task, 1.0)).chain(rest).collect(),
        }
    }

    /// The dual of the total workload is linear in the workloads, so it merely moves the square's centre.
    fn multipliers(&self, duals: &[f64]) -> Multipliers {
        let slope = duals[self.tasks] / self.deviation;
        let price = |(dual, share): (&f64, &f64)| (dual - slope * share) * self.scale();
        Multipliers {
            centre: self.mean + self.deviation * duals[self.tasks] / 2.0,
            prices: duals.iter().zip(&self.shares).map(price).collect(),
        }
    }

    fn duals(&self, multipliers: &Multipliers) -> Vec<f64> {
        let total = 2.0 * (multipliers.centre - self.mean) / self.deviation;
        let dual =
            |(price, share): (&f64, &f64)| price / self.scale() + total / self.deviation * share;
        let prices = multipliers.prices.iter().zip(&self.shares);
        prices.map(dual).chain([total]).collect()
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
                cost: sign * dual
                    + radius
                        * if row == self.tasks {
                            self.centre_box
                        } else {
                            1.0
                        },
                entries: vec![(row, sign)],
            })
        });
        let walls = Vec::from_iter(walls);
        let idle = Vec::from_iter((0..self.scarce.len()).map(|at| LpColumn {
            cost: 0.0,
            entries: vec![(self.tasks + 2 + at, 1.0)],
        }));
        let counts = self.scarce.iter().map(|&(_, count)| count as f64);
        let right = (0..self.tasks).map(|_| 1.0).chain([0.0, self.drivers]);
        let solved = relax(
            &Vec::from_iter(walls.iter().chain(&idle).chain(columns)),
            &Vec::from_iter(right.chain(counts)),
            gap,
        );
        let unmet: f64 = solved.values[..walls.len()]
            .chunks(2)
            .map(|pair| (pair[0] - pair[1]).abs())
            .sum();
        (solved, unmet > 0.02)
    }
}

/// Raises the bound until it meets the target or the work runs out.
pub fn generate(
    pricer: &mut impl Pricer,
    start: Start,
    target: Target,
    work: &mut Work,
) -> Generated {
    let Target {
        aim,
        cap,
        least,
        can_refine,
    } = target;
    let shape = pricer.shape();
    let (tasks, drivers) = (shape.tasks, shape.drivers as f64);
    let shares = start.shares.map_or(vec![0.0; tasks], <[f64]>::to_vec);
    let master = Master {
        tasks,
        drivers,
        scarce: shape.scarce,
        mean: shape.mean,
        deviation: (cap.sqrt() / drivers).max(1.0),
        rest: shape.mean - shares.iter().sum::<f64>() / drivers,
        shares,
        centre_box: start.shares.map_or(1.0, |_| CENTRE_BOX),
    };
    let usable = |(route, load): &&(Route, i64)| pricer.has(route, *load);
    let mut routes = Vec::from_iter(start.routes.iter().filter(usable).cloned());
    let (mut best, mut best_bound) = (vec![0.0; tasks + 1], f64::NEG_INFINITY);
    let mut points = Vec::from_iter(start.points.iter().map(|point| master.duals(point)));
    let mut radius = start.radius;
    let (mut rng, mut last) = (
        Xoshiro256PlusPlus::seed_from_u64(0),
        None::<(Relaxed, bool)>,
    );
    // A second of standard deviation is worth about this much spread.
    let second = 2.0 * aim.sqrt() * drivers * shape.units.loads_per_minute() / 60.0;
    let (mut bounds, mut has_stalled) = (Vec::new(), false);
    for round in 0..MOST_ROUNDS {
        let (before, mut helps, mut is_ruled_out) = (best_bound, false, false);
        let mut known: FxHashSet<_> = routes.iter().cloned().collect();
        let multipliers = Vec::from_iter(points.iter().map(|point| master.multipliers(point)));
        for (point, priced) in points
            .into_iter()
            .zip(pricer.price(&multipliers, &mut rng, work))
        {
            if priced.at_middle > best_bound {
                (best, best_bound, is_ruled_out) = (point, priced.at_middle, priced.in_band > cap);
            }
            for route in priced.routes {
                if known.insert(route.clone()) {
                    helps |= last.as_ref().is_none_or(|(solved, _)| {
                        master.column(&route).reduced_cost(&solved.duals) < -1e-6
                    });
                    routes.push(route);
                }
            }
        }
        if is_ruled_out || routes.is_empty() || work.spend(0).is_err() {
            break;
        }
        // Closer than this is not worth a round.
        let close = (CLOSE_SHARE * (aim - best_bound).min(aim)).max(CLOSE_S * second);
        let mut open = aim;
        if let Some((solved, leans)) = &last {
            let value = solved.objective * master.scale();
            if value < least && !leans {
                break;
            }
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
            .take((shape.routes_per_task + round / 10) * tasks)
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
