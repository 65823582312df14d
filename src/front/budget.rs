//! How much search and proof a time limit pays for.
//!
//! Both are counted in operations, not seconds, so a run that ends before its limit is repeatable.
//! The shares assume two cores.

use super::network::Network;
use super::proof::PER_SECOND;
use super::search::{Patience, effort_per_second};
use super::session::BATCH;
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
/// The short try, and the pricing of one band: these seconds under a time limit of a minute or
/// more, and less in proportion under a shorter one.
const SHORT_TRY_S: f64 = 0.4;
const PRICING_S: f64 = 1.0;

pub struct Budget {
    pub patience: Patience,
    /// The effort of search after which pricing first adds plans to it; large instances only.
    pub first_dive: Option<u64>,
    /// The work of column generation in one band.
    pub pricing: u64,
    /// The proof work of one question.
    pub question: u64,
    /// The proof work of all questions still to come.
    pub left: u64,
}

impl Budget {
    pub fn new(network: &Network, settings: &Settings) -> Self {
        let (digits, tasks) = (network.plan_digits(), network.tasks() as u64);
        let limit = settings.time_limit_s;
        let haste = (limit / 60.0).min(1.0);
        let effort = |seconds: f64| (seconds * CORES * effort_per_second(network)) as u64;
        let most = effort(limit * SEARCH_SHARE);
        let (least, most, question_s) = match digits {
            ..=SMALL => (0, 8_000 * tasks, limit),
            ..=LARGE => (300_000 * tasks, most / 4, limit * QUESTION_SHARE),
            _ => (effort(LEAST_SEARCH_S), most, SHORT_TRY_S * haste),
        };
        let work = |seconds: f64| (seconds * PER_SECOND) as u64;
        // There the clock alone ends a proof.
        let unlimited = digits <= SMALL || settings.formulation == Formulation::Routes;
        let proof = |seconds| {
            if unlimited {
                u64::MAX / 8
            } else {
                work(seconds)
            }
        };
        Self {
            patience: Patience { least, most },
            first_dive: (digits > LARGE).then_some(least.min(most) / 20),
            pricing: work(PRICING_S * haste.max(0.1)),
            question: proof(question_s),
            left: proof(limit * PROOF_SHARE * CORES),
        }
    }

    /// The work that each question of the next batch may take.
    pub fn allowance(&self) -> u64 {
        self.question.min(self.left / (BATCH as u64 / 2))
    }

    /// The work that the bound of one band may take.
    pub fn bound_allowance(&self) -> u64 {
        2 * self.pricing
    }

    /// Charges a batch of jobs. While the longest runs on, the other core's time is lost too.
    pub fn spend(&mut self, jobs: impl Iterator<Item = u64> + Clone) {
        let longest = jobs.clone().max().unwrap_or(0);
        self.left = self
            .left
            .saturating_sub(jobs.sum::<u64>().max(CORES as u64 * longest));
    }

    /// No one could notice a better plan, so a proof that is a matter of luck is not tried.
    pub fn nothing_to_gain(&mut self) {
        if self.first_dive.is_some() {
            (self.question, self.pricing) = (0, 0);
        }
    }

    /// From now on only what takes no work is proved.
    pub fn give_up(&mut self) {
        self.question = 0;
    }
}
