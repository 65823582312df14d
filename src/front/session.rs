//! Stage 2 in progress: questions go out in batches, and their replies are gathered in order.
//!
//! A batch sees only what was known before it, so the result does not depend on the jobs' timing.

use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::ProgressBar;
use rayon::prelude::*;

use super::budget::Budget;
use super::findings::Findings;
use super::question::{Examiner, Question, Reply, Stopped};
use crate::depot::{Plan, Score};
use crate::run::Ending;

/// Questions per batch while proofs are being tried.
pub const BATCH: usize = 16;
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

pub struct Session<'a, 'd> {
    pub examiner: Examiner<'a>,
    pub findings: &'a mut Findings<'d>,
    pub budget: Budget,
    pub progress: &'a ProgressBar,
    pub saved: Instant,
}

/// One job of a batch, with the replies that it has had so far.
pub struct Job<'a> {
    pub examiner: &'a Examiner<'a>,
    pub findings: &'a Findings<'a>,
    pub allowance: u64,
    pub replies: Vec<Reply>,
}

impl Job<'_> {
    /// Asks with this guess, or else with the best known plan.
    pub fn ask(&mut self, question: &Question, guess: Option<(Score, Plan)>) -> Result<&Reply> {
        let guess = guess.or_else(|| self.findings.guess(question.goal, &question.region));
        // A tie-break is as hard as the question before it, and proves nothing without it.
        let hopeless = self.replies.iter().any(Reply::was_too_hard);
        let allowance = if hopeless { 0 } else { self.allowance };
        self.replies.push(
            self.examiner
                .ask(question, guess, &self.findings.known, allowance)?,
        );
        Ok(&self.replies[self.replies.len() - 1])
    }
}

impl Session<'_, '_> {
    pub fn begin(&self, step: &'static str, length: usize) {
        self.progress.set_message(step);
        self.progress.set_length(length as u64);
        self.progress.set_position(0);
    }

    /// Runs a job per item, each question with `allowance`, and records what they found. Returns
    /// each job's replies, and apart from them the error that ended any job.
    pub fn batch<T: Sync>(
        &mut self,
        items: &[T],
        allowance: u64,
        work: impl Fn(&mut Job, &T) -> Result<()> + Sync,
    ) -> (Vec<Vec<Reply>>, Result<()>) {
        let (examiner, findings) = (&self.examiner, &*self.findings);
        let run = |item| {
            let mut job = Job {
                examiner,
                findings,
                allowance,
                replies: Vec::new(),
            };
            let outcome = if examiner.clock.is_up() {
                Err(Stopped.into())
            } else {
                work(&mut job, item)
            };
            if outcome.as_ref().is_err_and(|error| !error.is::<Stopped>()) {
                examiner.clock.cancel();
            }
            (job.replies, outcome)
        };
        let (replies, outcomes): (Vec<_>, Vec<_>) =
            items.par_iter().with_max_len(1).map(run).unzip();
        for reply in replies.iter().flatten() {
            self.findings.record(reply);
        }
        self.budget.spend(
            replies
                .iter()
                .map(|replies| replies.iter().map(|reply| reply.work).sum()),
        );
        // A fault stops the other jobs, and is the error to report.
        let error = outcomes
            .into_iter()
            .filter_map(Result::err)
            .min_by_key(anyhow::Error::is::<Stopped>);
        (replies, error.map_or_else(|| self.save(), Err))
    }

    /// Stops trying for proofs after a batch in which most of them failed.
    pub fn review(&mut self, replies: &[Vec<Reply>]) {
        let failed = replies
            .iter()
            .flatten()
            .filter(|reply| reply.was_too_hard());
        if 2 * failed.count() > replies.iter().flatten().count() {
            self.budget.give_up();
        }
    }

    /// How many questions to ask next. Few at first where proofs are in doubt, as failures are dear.
    pub fn batch_size(&self, asked: usize) -> usize {
        if self.findings.anchors_proved() || self.budget.allowance() == 0 {
            BATCH
        } else {
            asked.clamp(2, BATCH / 2)
        }
    }

    fn save(&mut self) -> Result<()> {
        if self.saved.elapsed() >= SAVE_INTERVAL {
            self.examiner
                .run
                .save_result(&self.findings.result(Ending::Unfinished))?;
            self.saved = Instant::now();
        }
        Ok(())
    }
}
