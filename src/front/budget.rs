//! How much search and proof a time limit pays for.
//!
//! Both are counted in operations, not seconds, so a run that ends before its limit is repeatable.
//! The shares assume two cores.

use super::network::Network;
use super::proof::PER_SECOND;
use super::search::{EFFORT_PER_SECOND, Patience};
use crate::run::{Formulation, Settings};

const CORES: f64 = 2.0;
const SEARCH_SHARE: f64 = 0.4;
const PROOF_SHARE: f64 = 0.6;
/// The share of the time limit that one question's proof may take.
const QUESTION_SHARE: f64 = 0.05;
/// Up to this many routes, proofs take milliseconds and find the optima unaided.
pub const FEW_ROUTES: f64 = 1e6;
/// Past this many routes a proof is a matter of luck, so it gets one short try.
const MANY_ROUTES: f64 = 1e17;
const SHORT_TRY_S: f64 = 0.5;
const BOUND_S: f64 = 1.5;

pub struct Budget {
    pub patience: Patience,
    /// The proof work of one question.
    pub question: u64,
    /// The proof work of all questions still to come.
    pub left: u64,
}

impl Budget {
    pub fn new(network: &Network, settings: &Settings) -> Self {
        let (routes, tasks) = (network.route_count(), network.tasks() as u64);
        let limit = settings.time_limit_s;
        let most = (limit * SEARCH_SHARE * CORES * EFFORT_PER_SECOND) as u64;
        let patience = match routes {
            ..=FEW_ROUTES => Patience {
                least: 0,
                most: 8_000 * tasks,
            },
            ..=MANY_ROUTES => Patience {
                least: most.min(40_000 * tasks),
                most: most / 8,
            },
            _ => Patience {
                least: most.min(400_000 * tasks.min(200)),
                most,
            },
        };
        let question_s = if routes > MANY_ROUTES {
            SHORT_TRY_S
        } else {
            (limit * QUESTION_SHARE).max(SHORT_TRY_S)
        };
        let work = |seconds: f64| match settings.formulation {
            Formulation::Routes => u64::MAX / 8,
            _ => (seconds * PER_SECOND) as u64,
        };
        Self {
            patience,
            question: work(question_s),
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
