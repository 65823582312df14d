//! How much search and proof a time limit pays for, and the count of what they have used.
//!
//! Both are counted in operations, not seconds, so a run gives up at the same place on every machine.

use std::sync::Arc;

use super::clock::Clock;
use super::settings::{Formulation, ProverKind, Settings};
use super::tuning::*;
use crate::depot::Depot;

/// Why an enumeration ended early.
#[derive(Debug)]
pub enum Halt {
    /// Its allowance of work, or the clock, ran out.
    OutOfWork,
    /// Its visitor had seen enough.
    Enough,
}

pub struct Work<'a> {
    pub clock: &'a Clock,
    allowance: u64,
    spent: u64,
    next_look: u64,
    /// The shared results that have been paid for, by their addresses.
    paid: Vec<usize>,
}

impl<'a> Work<'a> {
    pub fn new(allowance: u64, clock: &'a Clock) -> Self {
        Self {
            clock,
            allowance,
            spent: 0,
            next_look: 0,
            paid: Vec::new(),
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent)
    }

    /// A separate count with at most this much of what is left. The caller spends what it used.
    pub fn part(&self, most: u64) -> Self {
        Self::new(most.min(self.left()), self.clock)
    }

    /// Pays for a shared result, unless that has been done.
    pub fn pay_once<T>(&mut self, result: &Arc<T>, operations: u64) -> Result<(), Halt> {
        let address = Arc::as_ptr(result).addr();
        if self.paid.contains(&address) {
            return Ok(());
        }
        self.paid.push(address);
        self.spend(operations)
    }

    #[inline]
    pub fn spend(&mut self, operations: u64) -> Result<(), Halt> {
        self.spent += operations;
        if self.spent >= self.next_look {
            if self.spent >= self.allowance || self.clock.is_up() {
                return Err(Halt::OutOfWork);
            }
            self.next_look = (self.spent + CLOCK_INTERVAL).min(self.allowance);
        }
        Ok(())
    }
}

/// The effort, in exchanges, that search spends at least and at most.
#[derive(Clone, Copy)]
pub struct Patience {
    pub least: u64,
    pub most: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Proofs {
    /// Each subproblem may take this much work.
    Tried(u64),
    /// They kept failing. Only what takes no work is still proved, and the rest gets bounds.
    GivenUp,
    /// Nobody could notice a better plan, so not even bounds are sought.
    Pointless,
}

pub struct Budget {
    pub size: Size,
    /// Of search before the survey, and in all.
    pub first_search: Patience,
    pub patience: Patience,
    /// Search's whole share of the time limit. A short night stops well before that.
    pub full_search: u64,
    /// The work of column generation in one band.
    pub generation: u64,
    pub proofs: Proofs,
    /// The work of all proofs still to come.
    pub left: u64,
    /// The work of the bounds, short passes and whole passes still to come.
    pub bounds: u64,
    pub short_passes: u64,
    pub passes: u64,
    /// What a pass gets before any has shown how hard passes are.
    first_pass: u64,
}

impl Budget {
    /// `digits` is the order of magnitude of the number of plans.
    pub fn new(depot: &Depot, digits: f64, settings: &Settings) -> Self {
        let tasks = depot.tasks().len();
        let slower = if depot.has_rules() {
            EXCHANGE_COST_UNDER_RULES
        } else {
            1
        };
        let limit = settings.time_limit_s;
        let haste = (limit / 60.0).min(1.0);
        let per_second = EXCHANGES_PER_SECOND / (1.0 + tasks as f64 / 1000.0);
        let exchanges = |seconds: f64| (seconds * CORES * per_second) as u64;
        let (most, tasks) = (exchanges(limit * SEARCH_SHARE), tasks as u64);
        let full_search = most / slower;
        let enough = ((tasks * tasks) as f64 * SEARCH_PER_PAIR * limit.max(60.0)) as u64;
        let (size, most, subproblem_s) = match digits {
            ..=SMALL_DIGITS => (Size::Small, SMALL_SEARCH * tasks, limit),
            ..=LARGE_DIGITS => (Size::Medium, enough.min(most / 4), limit * SUBPROBLEM_SHARE),
            _ => (Size::Large, enough.min(most), SHORT_TRY_S * haste),
        };
        let patience = |least: u64, most: u64| Patience {
            least: least.min(most) / slower,
            most: most / slower,
        };
        let first = (FIRST_SEARCH * tasks).min(most / 2);
        let work = |seconds: f64| (seconds * WORK_PER_SECOND) as u64;
        // Proofs of a small night, or under `--formulation routes`, are limited only by the clock.
        let unlimited = size == Size::Small || settings.formulation == Formulation::Routes;
        let proof = |seconds| {
            if unlimited {
                u64::MAX / 8
            } else {
                work(seconds)
            }
        };
        let is_long = (LONG_NIGHT_TASKS + 1..=MOST_TASKS_TO_PROVE).contains(&depot.tasks().len());
        let (length, bound_share) =
            match (settings.balance.is_variance(), depot.has_rules(), is_long) {
                (true, true, _) => (1.0, SLOW_BOUND_SHARE),
                (true, false, true) => (tasks as f64 / LONG_NIGHT_TASKS as f64, SLOW_BOUND_SHARE),
                _ => (1.0, BOUND_SHARE),
            };
        Self {
            size,
            first_search: patience(first, first),
            patience: patience(exchanges(LEAST_SEARCH_S).min(most / 2), most),
            full_search,
            generation: work(GENERATION_S * haste.max(0.1) * length),
            proofs: Proofs::Tried(proof(subproblem_s)),
            // Where the solver proves, it must get every subproblem, however enumeration fares.
            left: match settings.prover {
                ProverKind::Builtin => proof(limit * PROOF_SHARE * CORES),
                ProverKind::Solver => u64::MAX / 8,
            },
            bounds: work(limit * bound_share * CORES),
            short_passes: work(limit * SHORT_PASS_SHARE * CORES),
            passes: proof(limit * PASS_SHARE * CORES),
            first_pass: proof(subproblem_s),
        }
    }

    /// The work that each subproblem of the next batch may take.
    pub fn allowance(&self) -> u64 {
        match self.proofs {
            Proofs::Tried(each) => each.min(self.left / (BATCH as u64 / 2)),
            Proofs::GivenUp | Proofs::Pointless => 0,
        }
    }

    pub fn spend(&mut self, jobs: impl Iterator<Item = u64> + Clone) {
        self.left = self.left.saturating_sub(charge(jobs));
    }

    /// The work that each of `count` passes may take, after the hardest so far took this much.
    pub fn for_pass(&self, least: u64, hardest: u64, count: usize) -> u64 {
        let share = self.passes / (count as u64 / 2).max(CORES as u64);
        self.first_pass
            .max(least)
            .max(hardest.saturating_mul(PASS_GROWTH))
            .min(share)
    }

    /// The least that a pass gets to narrow a gap of so many seconds.
    pub fn for_narrowing(&self, gap_s: f64) -> u64 {
        (self.generation as f64 * (gap_s / NARROW_ENOUGH_S).min(MOST_NARROWING)) as u64
    }

    pub fn for_short_pass(&self, count: usize) -> u64 {
        ((SHORT_PASS_S * WORK_PER_SECOND) as u64).min(self.short_passes / count.max(1) as u64)
    }

    pub fn spend_on_passes(&mut self, jobs: impl Iterator<Item = u64> + Clone) {
        self.passes = self.passes.saturating_sub(charge(jobs));
    }

    /// The survey has proved what can be proved. If that is everything, each subproblem still gets a short
    /// try, so that its model can hold the routes within its gap.
    pub fn after_survey(&mut self, is_complete: bool) {
        match (self.size, is_complete) {
            (Size::Small, _) => {}
            (_, true) => self.proofs = Proofs::Tried((SECOND_LOOK_S * WORK_PER_SECOND) as u64),
            (_, false) => self.give_up(),
        }
    }

    pub fn give_up(&mut self) {
        if self.proofs != Proofs::Pointless {
            self.proofs = Proofs::GivenUp;
        }
    }
}

/// The cost of a batch of jobs. While the longest runs on, the other core's time is lost too.
fn charge(jobs: impl Iterator<Item = u64> + Clone) -> u64 {
    let longest = jobs.clone().max().unwrap_or(0);
    jobs.sum::<u64>().max(CORES as u64 * longest)
}
