//! How much search and proof a time limit pays for, and the count of what they have used.
//!
//! Both are counted in operations, not seconds, so a run gives up at the same place on every machine.

use super::clock::Clock;
use super::settings::{Formulation, Settings};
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
}

impl<'a> Work<'a> {
    pub fn new(allowance: u64, clock: &'a Clock) -> Self {
        Self {
            clock,
            allowance,
            spent: 0,
            next_look: 0,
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
    pub patience: Patience,
    /// The work of column generation in one band.
    pub generation: u64,
    pub proofs: Proofs,
    /// The work of all proofs still to come.
    pub left: u64,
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
        let (size, least, most, subproblem_s) = match digits {
            ..=SMALL_DIGITS => (Size::Small, 0, SMALL_SEARCH * tasks, limit),
            ..=LARGE_DIGITS => (
                Size::Medium,
                MEDIUM_SEARCH * tasks,
                most / 4,
                limit * SUBPROBLEM_SHARE,
            ),
            _ => (
                Size::Large,
                exchanges(LEAST_SEARCH_S),
                most,
                SHORT_TRY_S * haste,
            ),
        };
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
        Self {
            size,
            patience: Patience {
                least: least / slower,
                most: most / slower,
            },
            generation: work(GENERATION_S * haste.max(0.1)),
            proofs: Proofs::Tried(proof(subproblem_s)),
            left: proof(limit * PROOF_SHARE * CORES),
        }
    }

    /// The work that each subproblem of the next batch may take.
    pub fn allowance(&self) -> u64 {
        match self.proofs {
            Proofs::Tried(each) => each.min(self.left / (BATCH as u64 / 2)),
            Proofs::GivenUp | Proofs::Pointless => 0,
        }
    }

    /// Charges a batch of jobs. While the longest runs on, the other core's time is lost too.
    pub fn spend(&mut self, jobs: impl Iterator<Item = u64> + Clone) {
        let longest = jobs.clone().max().unwrap_or(0);
        self.left = self
            .left
            .saturating_sub(jobs.sum::<u64>().max(CORES as u64 * longest));
    }

    pub fn give_up(&mut self) {
        if self.proofs != Proofs::Pointless {
            self.proofs = Proofs::GivenUp;
        }
    }
}
