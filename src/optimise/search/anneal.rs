//! Pareto simulated annealing, in bursts. Each burst starts from a plan on the front found so far,
//! and draws its own weight on walking and its own temperature. The ranges of those draws are wide and
//! relative to the plan, so nothing is tuned to an instance.
//!
//! Every state of a burst is a workable plan, and its score is exact. A plan that breaks a user's
//! rules may be passed through, but never enters the archive.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::crew::{Crew, Exchange, Links, Stretch};
use crate::depot::{Balance, DriverRules, Score};
use crate::optimise::archive::Archive;
use crate::optimise::tuning::*;
use crate::optimise::walking::{NO_LEG, Network, Node};
use crate::optimise::{Clock, Scored};

/// What all chains share.
pub struct Landscape<'a> {
    network: &'a Network,
    rules: &'a DriverRules<'a>,
    balance: Balance,
    /// Per stop, the tasks that can follow with the least detour.
    candidates: Vec<Vec<Node>>,
}

impl<'a> Landscape<'a> {
    pub fn new(network: &'a Network, rules: &'a DriverRules<'a>, balance: Balance) -> Self {
        let nearest = |from| {
            let mut ranked: Vec<_> = network
                .usable(from)
                .filter(|&to| to < network.lounge())
                .map(|to| (network.detour(from, to), to))
                .collect();
            let keep = if from == network.lounge() {
                CANDIDATES + 2 * network.drivers
            } else {
                CANDIDATES
            };
            if ranked.len() > keep {
                ranked.select_nth_unstable(keep);
                ranked.truncate(keep);
            }
            ranked.sort_unstable();
            ranked.into_iter().map(|(_, to)| to).collect()
        };
        Self {
            network,
            rules,
            balance,
            candidates: (0..=network.lounge()).map(nearest).collect(),
        }
    }
}

pub struct Chain<'a> {
    landscape: &'a Landscape<'a>,
    pub archive: Archive<Links>,
    rng: Xoshiro256PlusPlus,
    /// Exchanges tried, and a share for the upkeep of those made.
    pub effort: u64,
}

/// The state of one burst.
struct Burst<'a> {
    crew: Crew<'a>,
    /// Spread that one unit of walking is worth.
    weight: f64,
    /// Walking past the limit costs this much more per unit. A weight alone finds only the
    /// front's convex hull, and lets a warm burst drift to where plans are plentiful.
    limit: i64,
    penalty: f64,
    /// The busiest workload changes too rarely to steer by. So under that measure, a burst lowers the sum
    /// of all work beyond this target instead.
    target: Option<i64>,
    /// Zero while the rises are being sampled.
    temperature: f64,
    rises: Vec<f64>,
    /// Per driver, by how much the route misses the rules.
    breaches: Vec<f64>,
}

impl<'a> Chain<'a> {
    pub fn new(landscape: &'a Landscape<'a>, archive: Archive<Links>, seed: u64) -> Self {
        Self {
            landscape,
            archive,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            effort: 0,
        }
    }

    /// Anneals for about this much effort. `fallback` is the start while the archive is empty.
    pub fn burst(&mut self, effort: u64, fallback: &Scored<Links>, clock: &Clock) {
        // Where the front has a hole, few plans lie near it. So some bursts aim at a random walking instead,
        // and start from the plan on either side.
        let ends = self
            .archive
            .first()
            .zip(self.archive.last())
            .map(|(first, last)| first.score.walking..=last.score.walking);
        let hole = ends
            .filter(|_| self.rng.random_bool(HOLE_SHARE))
            .map(|ends| self.rng.random_range(ends));
        let beside = hole.map(|walking| {
            (self.archive.count_up_to(walking) - self.below(2)).min(self.archive.len() - 1)
        });
        let (at, weight) = self.aim(beside, fallback.score);
        let Scored {
            score, plan: links, ..
        } = self.archive.get(at).unwrap_or(fallback);
        let Landscape {
            network,
            rules,
            balance,
            ..
        } = self.landscape;
        let (busiest, mean) = (
            score.spread as i64,
            network.total_load(score.walking) / network.drivers as i64,
        );
        let crew = Crew::new(rules.depot, network, *balance, *score, links);
        let breaches = (0..network.drivers)
            .map(|driver| crew.breach(driver, rules))
            .collect();
        let next = self.archive.get(at + 1);
        let room = next.map_or(0, |next| next.score.walking - score.walking);
        let limit = hole
            .unwrap_or(score.walking + self.rng.random_range(-1..room.max(1)))
            .max(self.landscape.network.least_walking());
        let walled = hole.is_some() || self.rng.random_bool(0.5);
        let mut burst = Burst {
            crew,
            weight,
            limit,
            penalty: if walled {
                weight * self.log_uniform(5.0, 300.0)
            } else {
                0.0
            },
            target: (*balance == Balance::Busiest)
                .then(|| busiest - self.log_uniform(1.0, 2.0 * (busiest - mean + 1) as f64) as i64),
            temperature: 0.0,
            rises: Vec::new(),
            breaches,
        };
        self.effort += self.landscape.network.tasks() as u64;

        let end = self.effort + effort;
        let sampling_end = self.effort + effort / 4;
        while burst.rises.len() < TEMPERATURE_SAMPLES && self.effort < sampling_end {
            self.step(&mut burst);
        }
        burst.rises.sort_unstable_by(f64::total_cmp);
        let rank = (self.log_uniform(0.003, 0.2) * burst.rises.len() as f64) as usize;
        burst.temperature = burst.rises.get(rank).unwrap_or(&1.0) * self.log_uniform(0.03, 1.5);
        for left in (0..COOLING_STEPS).rev() {
            while self.effort + left * (effort / COOLING_STEPS) < end {
                self.step(&mut burst);
            }
            burst.temperature *= COOLING.powf(1.0 / COOLING_STEPS as f64);
            if clock.is_up() {
                break;
            }
        }
    }

    /// Where on the front to start, and the weight on walking: near the front's slope there.
    fn aim(&mut self, start: Option<usize>, fallback: Score) -> (usize, f64) {
        let count = self.archive.len().max(1);
        let (at, factor) = match (start, self.rng.random_range(0..8)) {
            (Some(at), _) => (at, self.log_uniform(0.1, 3.0)),
            (_, 0) => (0, self.log_uniform(1.0, 300.0)),
            (_, 1) => (count - 1, self.log_uniform(1e-3, 1.0)),
            _ => (self.rng.random_range(0..count), self.log_uniform(0.3, 3.0)),
        };
        if self.landscape.balance == Balance::Busiest {
            // Walking is work too, which gives the weight its scale.
            let per_walking = self.landscape.network.units.load_per_walking as f64;
            return (
                at,
                per_walking * factor.sqrt() * self.log_uniform(0.05, 2.0),
            );
        }
        let reach = self.log_uniform(1.0, 2.0 + count as f64 / 4.0) as usize;
        let score = |at: usize| self.archive.get(at).map_or(fallback, |entry| entry.score);
        let (left, right) = (
            score(at.saturating_sub(reach)),
            score((at + reach).min(count - 1)),
        );
        let slope = if left == right {
            // With one point there is no slope: guess that a leg or so buys all of the spread.
            let leg = left.walking as f64 / self.landscape.network.tasks() as f64;
            (left.spread + 1) as f64 / (leg + 1.0) * self.log_uniform(0.03, 30.0)
        } else {
            (left.spread - right.spread) as f64 / (right.walking - left.walking) as f64
        };
        // A front that is already level is flat, yet only a real weight keeps the walking down.
        let level = self
            .archive
            .last()
            .is_some_and(|last| last.score.spread * 1000 < left.spread);
        (
            at,
            slope
                * factor
                * if level {
                    self.log_uniform(0.1, 10.0)
                } else {
                    1.0
                },
        )
    }

    fn log_uniform(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.rng.random())
    }

    fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.rng.random::<u32>()) * bound as u64) >> 32) as usize
    }

    /// Proposes one exchange.
    fn step(&mut self, burst: &mut Burst) {
        self.effort += 1;
        let network = self.landscape.network;
        let crew = &burst.crew;
        // A driver, and the place after which the route changes.
        let pick = self.below(network.tasks() + network.drivers);
        let (driver, at) = crew
            .place
            .get(pick)
            .copied()
            .unwrap_or_else(|| (pick - network.tasks(), 0));
        let Some(second) = self.partner(crew, driver, at) else {
            return;
        };
        // One draw makes four choices, from bits of their own.
        let dice = self.rng.random::<u32>();
        let (length_kind, shortest_return) = (dice % 4, dice & 4 == 0);
        let (third_ends_early, rotate) = (dice & 32 == 0, (dice >> 8).is_multiple_of(8));

        // The partner's stretch runs to the end of the night, for a few tasks, or for any number.
        let left = crew.stops[second.driver].len() - 1 - second.from;
        let length = match length_kind {
            0 => left,
            1 => 1 + self.below(left),
            _ => 1 + self.below(left.min(3)),
        };
        let second = Stretch {
            to: second.from + length,
            ..second
        };
        let last = crew.stops[second.driver][second.to - 1];
        let after = crew.stops[second.driver][second.to];
        let mut stretch_of = |driver: usize, from: usize| {
            let stops = &crew.stops[driver];
            let mut to = crew.position_from(driver, last).max(from);
            let latest = crew.position_from(driver, after).max(to);
            while to < latest && network.legs.length(last, stops[to]) == NO_LEG {
                to += 1;
            }
            Stretch {
                driver,
                from,
                to: if shortest_return || to == latest {
                    to
                } else {
                    to + self.below(latest - to + 1)
                },
            }
        };
        let first = stretch_of(driver, at + 1);
        if !rotate || network.drivers < 3 {
            return self.consider(burst, [first, second]);
        }
        // Some plans differ only by a rotation among three drivers.
        let Some(third) = self
            .partner(crew, second.driver, second.from - 1)
            .filter(|third| third.driver != driver)
        else {
            return;
        };
        let to = crew
            .position_from(third.driver, if third_ends_early { last } else { after })
            .max(third.from);
        self.consider(burst, [first, second, Stretch { to, ..third }]);
    }

    /// Another driver's task that could follow this driver's stop, as an empty stretch before it.
    fn partner(&mut self, crew: &Crew, driver: usize, at: usize) -> Option<Stretch> {
        let network = self.landscape.network;
        let stop = crew.stops[driver][at];
        let (other, from) = if self.below(network.drivers + BLIND_PARTNERS) < BLIND_PARTNERS {
            let other = self.below(network.drivers - 1);
            let other = other + usize::from(other >= driver);
            let mut from = if at == 0 {
                1
            } else {
                crew.position_from(other, stop)
            };
            let stops = &crew.stops[other];
            from += stops[from..stops.len() - 1]
                .iter()
                .take_while(|&&to| network.legs.length(stop, to) == NO_LEG)
                .count();
            (other, from)
        } else {
            let candidates = &self.landscape.candidates[stop];
            let depth = 1 + self.below(candidates.len());
            crew.place[*candidates.get(self.below(depth))?]
        };
        (other != driver && from + 1 < crew.stops[other].len()).then_some(Stretch {
            driver: other,
            from,
            to: from,
        })
    }

    #[inline]
    fn consider<const N: usize>(&mut self, burst: &mut Burst, stretches: [Stretch; N]) {
        let Some(exchange) = burst.crew.exchange(stretches) else {
            return;
        };
        let Exchange { score, .. } = exchange;
        let rules = self.landscape.rules;
        let (mut breaches, mut mended, mut permitted) = ([0.0; N], 0.0, true);
        if !rules.is_empty() {
            breaches = burst.crew.breaches_after(&exchange, rules);
            let before = stretches.map(|stretch| burst.breaches[stretch.driver]);
            let count = |breaches: &[f64]| breaches.iter().filter(|&&breach| breach > 0.0).count();
            mended = before.iter().sum::<f64>() - breaches.iter().sum::<f64>();
            permitted = count(&burst.breaches) + count(&breaches) == count(&before);
            self.effort += 1
                + (burst.crew.stops[stretches[0].driver].len() + burst.breaches.len()) as u64 / 32;
        }
        if permitted && self.archive.wants(score) {
            self.archive
                .offer(Scored::new(score, burst.crew.links_after(&exchange)));
            self.effort += 2 + burst.crew.place.len() as u64 / 100;
        }
        let now = burst.crew.score;
        let change = match (burst.target, i64::try_from(score.spread - now.spread)) {
            (Some(target), _) => burst.crew.overtime(&exchange, target) as f64,
            // The conversion from 64 bits is much quicker.
            (None, Ok(change)) => change as f64,
            (None, Err(_)) => (score.spread - now.spread) as f64,
        };
        let past_limit = score.walking.max(burst.limit) - now.walking.max(burst.limit);
        let rise = change
            + burst.weight * (score.walking - now.walking) as f64
            + burst.penalty * past_limit as f64;
        let accepted = if mended != 0.0 {
            mended > 0.0
        } else if rise <= 0.0 {
            true
        } else if burst.temperature == 0.0 {
            burst.rises.push(rise);
            false
        } else {
            rise < 12.0 * burst.temperature
                && self.rng.random::<f64>() < (-rise / burst.temperature).exp()
        };
        if accepted {
            self.effort += 1 + burst.crew.make(&exchange) as u64 / 16;
            for (stretch, breach) in stretches.iter().zip(breaches) {
                burst.breaches[stretch.driver] = breach;
            }
        }
    }
}
