//! Pricing: the Lagrangian bound of one band of walking, by dynamic programming over tasks and
//! workloads. It also gives the best completion of every partial route, by which enumeration prunes.
//!
//! For any centre `m`, `spread = sum_r c (W_r - m)^2 - (sum_r W_r - c m)^2`. Give each task a
//! price, and call `c (W_r - m)^2` less the prices of its tasks a route's *reduced cost*. A plan
//! covers every task once, so its spread is the sum of its reduced costs and of all prices, less
//! the last square. That square depends on the walking alone, and peaks at an end of the band.
//!
//! For the busiest workload, a route costs just `W_r` less its prices, and no `W_r` may pass the cap. The
//! sum of all `W_r` then bounds the walking.
//!
//! Workloads are grouped into the cells of a grid. A cell's value is at most that of any workload in
//! it, so a coarse grid weakens the bound but never makes it false.

use std::ops::RangeInclusive;

use crate::depot::{Balance, Route, Stop, legs};
use crate::optimise::Region;
use crate::optimise::tuning::MOST_TASKS_TO_PROVE;
use crate::optimise::walking::{Network, Node};

// The rounding margin in `deduction` allows for a few operations per task in any chain of sums.
const _: () = assert!(5 * MOST_TASKS_TO_PROVE <= 1 << 11);

/// Any values give a valid bound; good ones give a tight one.
#[derive(Clone, Debug)]
pub struct Multipliers {
    pub centre: f64,
    pub prices: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Leg {
    pub to: Node,
    /// The walk, and the driving of the task that it leads to.
    pub load: i64,
    pub excess: i64,
}

/// The grid cells of the workloads with which a driver can finish one task.
#[derive(Clone, Copy, Default)]
struct Cells {
    first: i64,
    count: usize,
    offset: usize,
}

pub struct Pricing<'a> {
    pub network: &'a Network,
    pub balance: Balance,
    pub walking: RangeInclusive<i64>,
    /// The workloads that a plan under the spread cap can contain.
    pub window: RangeInclusive<i64>,
    /// Per stop, the legs of plans in the band, ascending in their target.
    pub legs: Vec<Vec<Leg>>,
    /// A cell is `2^shift` load units wide.
    pub shift: u32,
    cells: Vec<Cells>,
    /// Per cell, a lower bound on the rest of a route's reduced cost.
    completions: Vec<f64>,
    centre: f64,
    /// Per stop; zero for the lounge.
    pub prices: Vec<f64>,
    /// The cell updates of one [`Pricing::fill`].
    pub updates: u64,
}

impl<'a> Pricing<'a> {
    /// Lays out the finest grid whose filling takes about `most_updates`.
    pub fn new(
        network: &'a Network,
        balance: Balance,
        walking: RangeInclusive<i64>,
        spread_max: Option<i128>,
        most_updates: u64,
    ) -> Self {
        let (lounge, drivers) = (network.lounge(), network.drivers as i64);
        let slack = walking.end() - network.least_walking();
        let leg = |from, to| Leg {
            to,
            load: network.load(from, to),
            excess: network.excess(from, to),
        };
        let legs: Vec<Vec<Leg>> = (0..=lounge)
            .map(|from| {
                (0..=lounge)
                    .filter(|&to| network.detour(from, to) <= slack)
                    .map(|to| leg(from, to))
                    .collect()
            })
            .collect();

        // One workload is furthest from the mean when all others share the opposite deviation:
        // |c W - sum W|^2 <= spread * (c - 1).
        let (least, most) = (
            network.total_load(*walking.start()),
            network.total_load(*walking.end()),
        );
        let radius = spread_max
            .map_or(i128::MAX, |cap| {
                cap.max(0).saturating_mul((drivers - 1).into())
            })
            .isqrt();
        let radius = radius.min(i128::from(most) * i128::from(drivers - 1)) as i64;
        let window = match balance {
            Balance::Variance => {
                ((least - radius).max(0) + drivers - 1) / drivers..=(most + radius) / drivers
            }
            Balance::Busiest => {
                let cap = spread_max.unwrap_or(i128::MAX).clamp(0, most.into()) as i64;
                (least - (drivers - 1) * cap).max(0)..=cap
            }
        };

        let spans = load_spans(&legs, &window);
        let updates_at = |shift: u32| -> u64 {
            let width = |span: &RangeInclusive<i64>| {
                if span.is_empty() {
                    0
                } else {
                    (span.end() >> shift) - (span.start() >> shift) + 1
                }
            };
            let passes = 1 + u64::from(shift > 0);
            spans.iter().zip(&legs).fold(0, |sum: u64, (span, legs)| {
                sum.saturating_add((width(span) as u64).saturating_mul(legs.len() as u64 * passes))
            })
        };
        let shift = (0..60)
            .find(|&shift| updates_at(shift) <= most_updates)
            .unwrap_or(60);
        let mut offset = 0;
        let cells = spans
            .iter()
            .map(|span| {
                let first = span.start() >> shift;
                let count = if span.is_empty() {
                    0
                } else {
                    ((span.end() >> shift) - first + 1) as usize
                };
                offset += count;
                Cells {
                    first,
                    count,
                    offset: offset - count,
                }
            })
            .collect();
        Self {
            network,
            balance,
            walking,
            window,
            updates: updates_at(shift),
            legs,
            shift,
            cells,
            completions: vec![0.0; offset],
            centre: 0.0,
            prices: Vec::new(),
        }
    }

    /// Whether each workload has a cell of its own.
    pub fn is_exact(&self) -> bool {
        self.shift == 0
    }

    /// Whether a plan in the band and under the cap could have this route, for all that its legs and its
    /// workload show.
    pub fn allows(&self, route: &Route, load: i64) -> bool {
        let lounge = self.network.lounge();
        let is_leg = |(from, to): (Stop, Stop)| {
            self.legs[from.unwrap_or(lounge)]
                .binary_search_by_key(&to.unwrap_or(lounge), |leg| leg.to)
                .is_ok()
        };
        self.window.contains(&load) && legs(route).all(is_leg)
    }

    /// Dynamic programming backwards over the tasks.
    pub fn fill(&mut self, multipliers: &Multipliers) {
        self.centre = multipliers.centre;
        self.prices = multipliers.prices.iter().copied().chain([0.0]).collect();
        let mut completions = std::mem::take(&mut self.completions);
        completions.fill(f64::INFINITY);
        let (shift, width) = (self.shift, 1i64 << self.shift);
        for (task, &here) in self.cells.iter().enumerate().rev() {
            let (earlier, later) = completions.split_at_mut(here.offset + here.count);
            let row = &mut earlier[here.offset..];
            for leg in &self.legs[task] {
                let Some(&there) = self.cells.get(leg.to) else {
                    let first = ((self.window.start() - leg.load) >> shift).max(here.first);
                    let last = ((self.window.end() - leg.load) >> shift)
                        .min(here.first + here.count as i64 - 1);
                    for cell in first..=last {
                        let low = (cell << shift) + leg.load;
                        let nearest = self.centre.clamp(low as f64, (low + width - 1) as f64);
                        let best = &mut row[(cell - here.first) as usize];
                        *best = best.min(self.cost(nearest));
                    }
                    continue;
                };
                let onward = &later[there.offset - here.offset - here.count..][..there.count];
                // A cell moved by a load that is not a whole number of cells overlaps two.
                for step in leg.load >> shift..=(leg.load + width - 1) >> shift {
                    let lag = here.first + step - there.first;
                    let (skip_here, skip_there) = ((-lag).max(0) as usize, lag.max(0) as usize);
                    if let (Some(row), Some(onward)) =
                        (row.get_mut(skip_here..), onward.get(skip_there..))
                    {
                        relax(row, onward, self.prices[leg.to]);
                    }
                }
            }
        }
        self.completions = completions;
    }

    /// Of a whole route, before its prices. It is least at the centre, which is 0 for the busiest workload.
    fn cost(&self, load: f64) -> f64 {
        match self.balance {
            Balance::Variance => {
                self.network.drivers as f64 * (load - self.centre) * (load - self.centre)
            }
            Balance::Busiest => load,
        }
    }

    /// A lower bound on the rest of the reduced cost of a route that has reached `stop` with this
    /// load, after that stop's own price.
    #[inline]
    pub fn completion(&self, stop: Node, load: i64) -> f64 {
        match self.cells.get(stop) {
            Some(cells) => match ((load >> self.shift) - cells.first) as usize {
                cell if cell < cells.count => self.completions[cells.offset + cell],
                _ => f64::INFINITY,
            },
            None if self.window.contains(&load) => self.cost(load as f64),
            None => f64::INFINITY,
        }
    }

    /// The same for a route that goes on by this leg.
    #[inline]
    pub fn completion_via(&self, leg: &Leg, load: i64) -> f64 {
        self.completion(leg.to, load + leg.load) - self.prices[leg.to]
    }

    /// No route has a lower reduced cost.
    pub fn cheapest(&self) -> f64 {
        let starts = &self.legs[self.network.lounge()];
        starts
            .iter()
            .map(|leg| self.completion_via(leg, 0))
            .fold(f64::INFINITY, f64::min)
    }

    /// No plan's reduced costs and prices add up to less; infinite if there is no plan.
    pub fn least_sum(&self) -> f64 {
        self.network.drivers as f64 * self.cheapest() + self.prices.iter().sum::<f64>()
    }

    /// The most that they add up to for a plan of this region, which lies within the band and the cap.
    pub fn room(&self, region: &Region) -> f64 {
        let deduction = self.deduction(&region.walking());
        match self.balance {
            Balance::Variance => region
                .spread_max
                .map_or(f64::MAX, |cap| cap as f64 + deduction),
            Balance::Busiest => self.network.total_load(*region.walking().end()) as f64 + deduction,
        }
    }

    /// No plan under the cap has a lower spread in this part of the band. For the variance only.
    pub fn bound(&self, walking: &RangeInclusive<i64>) -> f64 {
        self.least_sum() - self.deduction(walking)
    }

    /// The last square of the spread, at the end of `walking` where it is greater.
    ///
    /// It includes a margin for rounding. No sum here has more than 2^11 operations in a chain,
    /// each off by at most 2^-53 of the largest magnitude, which is below `size`.
    fn deduction(&self, walking: &RangeInclusive<i64>) -> f64 {
        let drivers = self.network.drivers as f64;
        let offset = |walking: &i64| match self.balance {
            Balance::Variance => {
                (self.network.total_load(*walking) as f64 - drivers * self.centre).abs()
            }
            Balance::Busiest => 0.0,
        };
        let offset = offset(walking.start()).max(offset(walking.end()));
        let prices: f64 = self.prices.iter().map(|price| price.abs()).sum();
        let cost = self
            .cost(*self.window.start() as f64)
            .max(self.cost(*self.window.end() as f64));
        let size = drivers * (prices + cost) + offset * (offset + drivers * self.centre.abs());
        offset * offset + size * 2f64.powi(-40)
    }
}

/// The inner loop of all pricing, written so that it compiles to vector instructions.
fn relax(row: &mut [f64], onward: &[f64], price: f64) {
    for (best, rest) in row.iter_mut().zip(onward) {
        let via = rest - price;
        *best = if via < *best { via } else { *best };
    }
}

/// Per task, the workloads so far from which a route can still end inside the window.
fn load_spans(legs: &[Vec<Leg>], window: &RangeInclusive<i64>) -> Vec<RangeInclusive<i64>> {
    const NONE: (i64, i64) = (i64::MAX / 4, i64::MIN / 4);
    let lounge = legs.len() - 1;
    let widen = |(low, high): (i64, i64), (least, most): (i64, i64), leg: &Leg| {
        (low.min(least + leg.load), high.max(most + leg.load))
    };
    let mut after = vec![(0, 0); lounge + 1];
    for task in (0..lounge).rev() {
        after[task] = legs[task]
            .iter()
            .fold(NONE, |span, leg| widen(span, after[leg.to], leg));
    }
    let mut before = vec![NONE; lounge + 1];
    for from in [lounge].into_iter().chain(0..lounge) {
        let so_far = if from == lounge { (0, 0) } else { before[from] };
        legs[from]
            .iter()
            .for_each(|leg| before[leg.to] = widen(before[leg.to], so_far, leg));
    }
    let span = |task: usize| {
        before[task].0.max(window.start() - after[task].1)
            ..=before[task].1.min(window.end() - after[task].0)
    };
    (0..lounge).map(span).collect()
}
