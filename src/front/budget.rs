//! How much search and proof a time limit pays for.
//!
//! Both are counted in operations, not seconds, so a run that ends before its limit is repeatable.
//! The shares assume two cores.

use super::network::Network;
use super::proof::PER_SECOND;
use super::search::{Patience, effort_per_second};
use crate::run::{Formulation, Settings};

const CORES: f64 = 2.0;
const SEARCH_SHARE: f64 = 0.4;
const PROOF_SHARE: f64 = 0.6;
/// The share of the time limit that one question's proof may take.
const QUESTION_SHARE: f64 = 0.05;
/// With up to this many digits in the number of plans, proofs take milliseconds and find the
/// optima unaided.
const SMALL: f64 = 8.5;
/// Past this many a proof is a matter of luck, so it gets one short try and search gets the time.
const LARGE: f64 = 22.0;
/// Search of a large instance goes on at least this long per core, before it may call itself settled.
const LEAST_SEARCH_S: f64 = 8.0;
const SHORT_TRY_S: f64 = 0.5;
const BOUND_S: f64 = 1.5;

pub struct Budget {
    pub patience: Patience,
    /// The effort of search after which pricing first adds plans to it.
    pub first_dive: u64,
    /// The proof work of one question.
    pub question: u64,
    /// The proof work of all questions still to come.
    pub left: u64,
}

impl Budget {
    pub fn new(network: &Network, settings: &Settings) -> Self {
        let (digits, tasks) = (network.plan_digits(), network.tasks() as u64);
        let limit = settings.time_limit_s;
        let effort = |seconds: f64| (seconds * CORES * effort_per_second(network)) as u64;
        let most = effort(limit * SEARCH_SHARE);
        let (patience, question_s) = match digits {
            ..=SMALL => (
                Patience {
                    least: 0,
                    most: 8_000 * tasks,
                },
                limit,
            ),
            ..=LARGE => (
                Patience {
                    least: 300_000 * tasks,
                    most: most / 4,
                },
                limit * QUESTION_SHARE,
            ),
            _ => (
                Patience {
                    least: effort(LEAST_SEARCH_S),
                    most,
                },
                0.0,
            ),
        };
        let work = |seconds: f64| match settings.formulation {
            Formulation::Routes => u64::MAX / 8,
            _ => (seconds * PER_SECOND) as u64,
        };
        Self {
            patience,
            first_dive: if digits > LARGE {
                patience.least.min(most) / 20
            } else {
                u64::MAX
            },
            question: work(question_s.max(SHORT_TRY_S)),
            left: work((limit * PROOF_SHARE * CORES).max(4.0)),
        }
    }

    /// The work that each question of the next batch may take.
    pub fn allowance(&self) -> u64 {
        self.question.min(self.left)
    }

    /// The work that the bound of one band may take.
    pub fn bound_allowance(&self) -> u64 {
        (BOUND_S * PER_SECOND) as u64
    }

    pub fn spend(&mut self, work: u64) {
        self.left = self.left.saturating_sub(work);
    }

    /// From now on only what takes no work is proved.
    pub fn give_up(&mut self) {
        self.question = 0;
    }
}
