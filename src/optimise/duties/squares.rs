//! Pricing duties for the variance: the Lagrangian of `columns/pricing.rs`, by the labels of `labels.rs`.
//!
//! A duty's reduced cost is `c (W - m)^2` less the prices of its tasks, under any legal choice of breaks.
//! If two labels at a task go on in the same way, the difference of their reduced costs is linear in the
//! workload still to come. So a label with no less slack beats another on one side of a threshold. Each
//! label keeps the range of final workloads for which nothing has beaten it or its forerunners, and is
//! dropped once that is empty. The cheapest duty is never beaten, so it is found.

use std::ops::RangeInclusive;

use rand_xoshiro::Xoshiro256PlusPlus;

use super::graph::Graph;
use super::labels::{Costing, EXACT, Label, Labels, Shelf, has_slack};
use crate::depot::{Depot, Route, Slack, Way};
use crate::optimise::columns::{Multipliers, Priced, Pricer, Shape};
use crate::optimise::effort::{Halt, Work};
use crate::optimise::tuning::{DUTIES_PER_END, DUTIES_PER_TASK};

/// A bound gives away this share of each of its terms. That covers all rounding here, and lets a checker
/// round the multipliers to whole numbers.
const MARGIN: f64 = 1e-6;

/// The bound that one set of multipliers gives. It holds for any walking.
#[derive(Clone)]
pub struct Floor {
    pub multipliers: Multipliers,
    /// No plan's reduced costs and prices add up to less.
    least_sum: f64,
    /// `sum W - c m` at no walking, and what a walking unit adds to it.
    offset: (f64, f64),
}

impl Floor {
    /// No plan in this range of walking has a lower spread.
    pub fn bound(&self, walking: &RangeInclusive<i64>) -> f64 {
        let square = |walking: &i64| (self.offset.0 + self.offset.1 * *walking as f64).powi(2);
        self.least_sum - (1.0 + MARGIN) * square(walking.start()).max(square(walking.end()))
    }
}

#[derive(Clone, Copy)]
struct Key {
    slack: Slack,
    load: i64,
    /// Minus the prices of its tasks.
    cost: i64,
    /// The final workloads for which it may still be best.
    low: f64,
    high: f64,
}

/// The prices are whole numbers, so that labels of the same workload compare exactly.
struct Squares {
    prices: Vec<i64>,
    /// What one of those is worth, divided by `2 c`.
    half_unit: f64,
    centre: f64,
    /// Far more than rounding can move a threshold.
    blur: f64,
    loads_per_tick: f64,
}

impl Squares {
    /// Narrows a label's range by a rival with no less slack. Returns whether no workload is left in it.
    #[inline]
    fn loses(&self, key: &mut Key, rival: &Key) -> bool {
        if rival.load == key.load {
            return rival.cost <= key.cost;
        }
        let more = (rival.load - key.load) as f64;
        let even =
            self.centre - more / 2.0 - (rival.cost - key.cost) as f64 * self.half_unit / more;
        match more > 0.0 {
            true => key.low = key.low.max(even - self.blur),
            false => key.high = key.high.min(even + self.blur),
        }
        // Workloads are whole numbers.
        key.high < key.low || (key.high as i64 as f64) < key.low
    }
}

impl Costing for &Squares {
    type Key = Key;

    #[inline]
    fn offer(
        &self,
        depot: &Depot,
        shelf: &mut Shelf<Key>,
        before: Option<&Key>,
        way: &Way,
        label: Label,
    ) {
        let Shelf {
            keys,
            labels,
            last_winner,
            effort,
        } = shelf;
        let duty = &label.duty;
        let (cost, low, high) =
            before.map_or((0, 0.0, f64::INFINITY), |key| (key.cost, key.low, key.high));
        let slack = depot.slack(duty);
        // Driving and walking take time, and no more is left than until signing off.
        let most =
            duty.load as f64 + (slack[0] - duty.now) as f64 * self.loads_per_tick + self.blur;
        let mut key = Key {
            slack,
            load: duty.load,
            cost: cost - way.to.map_or(0, |task| self.prices[task]),
            low: low.max(duty.load as f64),
            high: high.min(most),
        };
        *effort += 14;
        if key.high < key.low {
            return;
        }
        let mut beats =
            |rival: &Key| has_slack(&rival.slack, &key.slack) && self.loses(&mut key, rival);
        if keys.get(*last_winner).is_some_and(&mut beats) {
            return;
        }
        if let Some(winner) = keys.iter().position(beats) {
            *effort += 15 + 4 * winner as u64;
            // A label that has won is likely to win again.
            *last_winner = winner / 2;
            keys.swap(winner, *last_winner);
            labels.swap(winner, *last_winner);
            return;
        }
        *effort += 60 + 8 * keys.len() as u64;
        for at in (0..keys.len()).rev() {
            if has_slack(&key.slack, &keys[at].slack) && self.loses(&mut keys[at], &key) {
                keys.swap_remove(at);
                labels.swap_remove(at);
            }
        }
        keys.push(key);
        labels.push(label);
    }
}

/// The bound of these multipliers on plans of `drivers` drivers. Also returns cheap duties with their
/// workloads, among them the cheapest of each type that ends at each task.
pub fn price(
    graph: &Graph,
    drivers: usize,
    multipliers: &Multipliers,
    work: &mut Work,
) -> Result<(Floor, Vec<(Route, i64)>), Halt> {
    let (depot, Multipliers { centre, prices }) = (graph.depot, multipliers);
    let (count, per_walking) = (drivers as f64, depot.units().load_per_walking as f64);
    let size = 1.0 + prices.iter().map(|price| price.abs()).sum::<f64>();
    let unit = size / 2f64.powi(60);
    let squares = Squares {
        prices: prices.iter().map(|price| (price / unit) as i64).collect(),
        half_unit: unit / (2.0 * count),
        centre: *centre,
        blur: 1e-2 + 1e-12 * centre.abs(),
        loads_per_tick: per_walking / depot.walk_ticks(1) as f64,
    };
    let (open, mut slots, mut duties) = (vec![true; graph.tasks()], Vec::new(), Vec::new());
    for (kind, available) in graph.counts().into_iter().enumerate() {
        let labels = Labels::new(graph, kind, &squares, (&open, EXACT), work)?;
        let mut cheapest = f64::INFINITY;
        for last in 0..graph.tasks() {
            let costs = labels.finished(last).map(|(at, key, duty)| {
                let square = count * (duty.load as f64 - centre).powi(2);
                (square + key.cost as f64 * unit, at, duty.load)
            });
            let mut costs = Vec::from_iter(costs);
            costs.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (cost, at, load) in costs.into_iter().take(DUTIES_PER_END) {
                cheapest = cheapest.min(cost);
                duties.push((labels.route(last, at), load));
            }
        }
        if cheapest.is_finite() {
            slots.extend(std::iter::repeat_n(cheapest, available.min(drivers)));
        }
    }
    slots.sort_by(f64::total_cmp);
    // With too few drivers there is no plan, which the walking's prices show more simply.
    let terms = slots.get(..drivers).map(|slots| slots.iter().chain(prices));
    let floor = Floor {
        multipliers: multipliers.clone(),
        least_sum: terms.map_or(f64::NEG_INFINITY, |terms| {
            terms.map(|term| term - MARGIN * term.abs()).sum::<f64>() - MARGIN
        }),
        offset: (depot.total_driving() as f64 - count * centre, per_walking),
    };
    Ok((floor, duties))
}

/// Pricing for column generation in one band.
pub struct DutyPricer<'a> {
    pub graph: &'a Graph<'a>,
    pub drivers: usize,
    pub band: RangeInclusive<i64>,
    /// The highest so far at the middle of the band.
    pub best: Option<Floor>,
}

/// The walking at which column generation raises a band's bound.
pub fn middle(band: &RangeInclusive<i64>) -> RangeInclusive<i64> {
    let middle = (band.start() + band.end() + 1) / 2;
    middle..=middle
}

impl Pricer for DutyPricer<'_> {
    fn shape(&self) -> Shape {
        let (depot, counts) = (self.graph.depot, self.graph.counts().into_iter());
        let total = depot
            .units()
            .workload(depot.total_driving(), *middle(&self.band).start());
        Shape {
            tasks: self.graph.tasks(),
            drivers: self.drivers,
            scarce: Vec::from_iter(
                counts
                    .enumerate()
                    .filter(|&(_, count)| count < self.drivers),
            ),
            mean: total as f64 / self.drivers as f64,
            units: *depot.units(),
            routes_per_task: DUTIES_PER_TASK,
        }
    }

    fn has(&self, _: &Route, _: i64) -> bool {
        true
    }

    fn price(
        &mut self,
        points: &[Multipliers],
        _: &mut Xoshiro256PlusPlus,
        work: &mut Work,
    ) -> Vec<Priced> {
        let middle = middle(&self.band);
        let price = |point| {
            let (floor, routes) = price(self.graph, self.drivers, point, work).ok()?;
            let (at_middle, in_band) = (floor.bound(&middle), floor.bound(&self.band));
            let is_best = self
                .best
                .as_ref()
                .is_none_or(|best| at_middle > best.bound(&middle));
            if is_best {
                self.best = Some(floor);
            }
            Some(Priced {
                at_middle,
                in_band,
                routes,
            })
        };
        points.iter().map_while(price).collect()
    }
}
