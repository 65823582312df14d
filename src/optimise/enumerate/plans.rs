//! Plan enumeration: depth-first branch and bound over which driver takes each task, in order of time.
//!
//! A partial plan is dropped only if the best completions of its drivers, each taken alone, already
//! pass the spread cap, or if its legs already walk too far. So every plan of the regions is visited.
//! One pass serves many regions at once, such as all the stairs of a front within a band.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::enumerator::Visitor;
use super::tails::Tails;
use crate::depot::{Plan, Score, TaskIndex};
use crate::optimise::columns::{Leg, Pricing};
use crate::optimise::effort::{Halt, Work};
use crate::optimise::tuning::{MOST_DEAD_END_WORDS, MOST_TASKS_TO_PROVE};
use crate::optimise::{Regions, Scored};

/// Visits every plan of `regions` in the priced band.
pub fn in_regions(
    pricing: &Pricing,
    tails: Option<&Tails>,
    regions: &mut Regions,
    work: &mut Work,
    visit: &mut Visitor,
) -> Result<(), Halt> {
    let (tasks, drivers) = (pricing.network.tasks(), pricing.network.drivers);
    let mut later_prices = vec![0.0; tasks + 1];
    (0..tasks)
        .rev()
        .for_each(|task| later_prices[task] = later_prices[task + 1] + pricing.prices[task]);
    let first_leg = |legs: &Vec<Leg>| {
        (0..=tasks)
            .map(|stop| legs.partition_point(|leg| leg.to < stop) as u16)
            .collect()
    };
    let mut listing = Listing {
        pricing,
        tails,
        regions,
        caps: Vec::new(),
        work,
        visit,
        first_leg: pricing.legs.iter().map(first_leg).collect(),
        later_prices,
        outlooks: pricing
            .legs
            .iter()
            .map(|legs| vec![f64::INFINITY; legs.len() + 1])
            .collect(),
        crews: vec![Driver::new(tasks, 0); (tasks + 1) * drivers],
        previous: vec![tasks; tasks],
        dead_ends: DeadEnds::new(drivers),
        room: 0.0,
        slack: 0,
    };
    listing.follow_regions();
    listing.look_ahead(tasks, 0);
    listing.assign(0, 0).map(drop)
}

/// A driver's last stop and workload so far, in one word so that crews compare quickly.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Driver(u64);

const _: () = assert!(MOST_TASKS_TO_PROVE < 1 << (64 - Driver::LOAD_BITS));

impl Driver {
    const LOAD_BITS: u32 = 54;

    fn new(stop: usize, load: i64) -> Self {
        Self((stop as u64) << Self::LOAD_BITS | load as u64)
    }

    fn stop(self) -> usize {
        (self.0 >> Self::LOAD_BITS) as usize
    }

    fn load(self) -> i64 {
        (self.0 & ((1 << Self::LOAD_BITS) - 1)) as i64
    }
}

struct Listing<'a, 'b, 'c> {
    pricing: &'a Pricing<'a>,
    tails: Option<&'a Tails>,
    regions: &'a mut Regions,
    /// For the tails: total workloads, ascending, each with the greatest spread sought there or later.
    caps: Vec<(i64, i128)>,
    work: &'a mut Work<'b>,
    visit: &'a mut Visitor<'c>,
    /// Per stop and task, the first of the stop's legs that leads to this task or a later stop.
    first_leg: Vec<Vec<u16>>,
    /// The prices of each task and all after it.
    later_prices: Vec<f64>,
    /// Per stop and leg, the best completion of the driver now there by this leg or a later one.
    outlooks: Vec<Vec<f64>>,
    /// The drivers before each task: those in the lounge, then the others by their last task.
    crews: Vec<Driver>,
    previous: Vec<usize>,
    dead_ends: DeadEnds,
    /// The most that completions and later prices may add up to.
    room: f64,
    /// The most excess walking.
    slack: i64,
}

impl Listing<'_, '_, '_> {
    fn follow_regions(&mut self) {
        let (pricing, network) = (self.pricing, self.pricing.network);
        let mut open = self.regions.within(&pricing.walking).to_vec();
        open.retain(|region| pricing.room(region) >= pricing.least_sum());
        open.sort_by_key(|region| std::cmp::Reverse(region.walking_max));
        self.room = open
            .iter()
            .map(|region| pricing.room(region))
            .fold(f64::MIN, f64::max);
        self.slack = open
            .first()
            .map_or(-1, |last| last.walking().end() - network.least_walking());
        self.caps.clear();
        for region in open {
            let cap = region.spread_max.unwrap_or(i128::MAX);
            if self.caps.last().is_none_or(|later| later.1 < cap) {
                self.caps
                    .push((network.total_load(*region.walking().end()), cap));
            }
        }
        self.caps.reverse();
    }

    fn look_ahead(&mut self, stop: usize, load: i64) {
        let mut best = f64::INFINITY;
        for (leg, outlook) in self.pricing.legs[stop]
            .iter()
            .zip(&mut self.outlooks[stop])
            .rev()
        {
            let via = self.pricing.completion_via(leg, load);
            best = if via < best { via } else { best };
            *outlook = best;
        }
    }

    /// Tries each driver for `task`. Returns whether any plan was found.
    fn assign(&mut self, task: TaskIndex, excess: i64) -> Result<bool, Halt> {
        let pricing = self.pricing;
        let (tasks, drivers) = (pricing.network.tasks(), pricing.network.drivers);
        if task == tasks {
            return self.finish(excess);
        }
        let crew = task * drivers..(task + 1) * drivers;
        self.work
            .spend(50 + 10 * drivers as u64 + 6 * pricing.legs[task].len() as u64)?;
        if self.tails.is_some_and(|tails| tails.cut == task) && !self.can_finish(task)? {
            return Ok(false);
        }
        // Looking a crew up costs as much as a step, and most of the gain comes from every other task.
        let remembered = task.is_multiple_of(2);
        if remembered && self.dead_ends.contains(&self.crews[crew.clone()]) {
            return Ok(false);
        }

        // What the drivers can still achieve if they pass this task by. One who then has no way
        // on must take it.
        let passing = |listing: &Self, at: usize| {
            let stop = listing.crews[at].stop();
            listing.outlooks[stop][usize::from(listing.first_leg[stop][task + 1])]
        };
        let (mut all_pass, mut takers) = (self.later_prices[task + 1], crew.clone());
        let mut stranded = 0;
        for at in crew.clone() {
            match passing(self, at) {
                f64::INFINITY => (takers, stranded) = (at..at + 1, stranded + 1),
                outlook => all_pass += outlook,
            }
        }
        if stranded > 1 {
            return Ok(false);
        }

        let mut found = false;
        for at in takers {
            let driver = self.crews[at];
            // Drivers in the lounge are alike: only the first of them is tried.
            if at > crew.start && driver == self.crews[at - 1] {
                continue;
            }
            let leg =
                pricing.legs[driver.stop()].get(usize::from(self.first_leg[driver.stop()][task]));
            let Some(leg) = leg.filter(|leg| leg.to == task && excess + leg.excess <= self.slack)
            else {
                continue;
            };
            let load = driver.load() + leg.load;
            let others = if stranded == 1 {
                all_pass
            } else {
                all_pass - passing(self, at)
            };
            if others + pricing.completion(task, load) > self.room {
                continue;
            }
            self.crews.copy_within(crew.start..at, crew.end);
            self.crews.copy_within(at + 1..crew.end, at + drivers);
            self.crews[crew.end + drivers - 1] = Driver::new(task, load);
            self.previous[task] = driver.stop();
            self.look_ahead(task, load);
            found |= self.assign(task + 1, excess + leg.excess)?;
        }
        if remembered && !found {
            self.dead_ends.insert(&self.crews[crew]);
        }
        Ok(found)
    }

    /// Whether some tail completes the crew before `task` to a plan under the cap.
    fn can_finish(&mut self, task: TaskIndex) -> Result<bool, Halt> {
        let network = self.pricing.network;
        let Some(tails) = self.tails else {
            return Ok(true);
        };
        let crew = self.crews[task * network.drivers..][..network.drivers]
            .iter()
            .map(|driver| (driver.stop(), driver.load()));
        let least_total = network.total_load(*self.pricing.walking.start());
        let mut visits = 0;
        let possible = tails.can_finish(crew, least_total, &self.caps, &mut visits);
        self.work.spend(20 * visits)?;
        Ok(possible)
    }

    /// Walks everyone back to the lounge, and scores the plan exactly.
    fn finish(&mut self, excess: i64) -> Result<bool, Halt> {
        let network = self.pricing.network;
        let lounge = network.lounge();
        let mut walking = network.least_walking() + excess;
        // An idle driver's outlook is infinite, so everyone has left the lounge.
        let loads = self.crews[lounge * network.drivers..].iter().map(|driver| {
            walking += network.excess(driver.stop(), lounge);
            (0, driver.load() + network.load(driver.stop(), lounge))
        });
        let score = Score {
            spread: self.pricing.balance.score_duties(loads).spread,
            walking,
        };
        if !self.pricing.walking.contains(&walking) || !self.regions.contains(score) {
            return Ok(false);
        }
        self.work.spend(40 * lounge as u64)?;
        let plan = Plan::from_predecessors(
            self.previous
                .iter()
                .map(|&stop| (stop < lounge).then_some(stop)),
        );
        (self.visit)(Scored::new(score, plan), self.regions)?;
        self.follow_regions();
        Ok(true)
    }
}

/// Crews from which no plan follows. Equal distances lead to the same crew in many ways.
///
/// The key needs no walking: the crew's workloads add up to the driving so far plus the time for that
/// walking. It needs no task either, since the last driver has just done the one before. A dead end
/// stays one, as the regions only shrink.
///
/// A cache with whole keys: it may forget a crew, but never mistakes one for another.
struct DeadEnds {
    drivers: usize,
    slots: Vec<Driver>,
    /// There are `2^bits` slots.
    bits: u32,
    insertions: usize,
}

impl DeadEnds {
    const EMPTY: Driver = Driver(u64::MAX);

    fn new(drivers: usize) -> Self {
        Self {
            drivers,
            slots: vec![Self::EMPTY; drivers << 8],
            bits: 8,
            insertions: 0,
        }
    }

    fn slot(&self, crew: &[Driver]) -> std::ops::Range<usize> {
        let slot = (FxBuildHasher
            .hash_one(crew)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            >> (64 - self.bits)) as usize;
        slot * self.drivers..(slot + 1) * self.drivers
    }

    fn contains(&self, crew: &[Driver]) -> bool {
        self.slots[self.slot(crew)] == *crew
    }

    fn insert(&mut self, crew: &[Driver]) {
        self.insertions += 1;
        if self.insertions >> self.bits > 0 && 4 * self.slots.len() <= MOST_DEAD_END_WORDS {
            self.bits += 2;
            let old = std::mem::replace(
                &mut self.slots,
                vec![Self::EMPTY; self.drivers << self.bits],
            );
            old.chunks(self.drivers)
                .filter(|crew| crew[0] != Self::EMPTY)
                .for_each(|crew| self.store(crew));
        }
        self.store(crew);
    }

    fn store(&mut self, crew: &[Driver]) {
        let slot = self.slot(crew);
        self.slots[slot].copy_from_slice(crew);
    }
}
