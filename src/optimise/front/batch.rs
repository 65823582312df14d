//! Stage 2 in progress: subproblems go out in batches, and their solutions are recorded in order.
//!
//! A batch sees only what was known before it, so the result does not depend on the jobs' timing.

use rayon::prelude::*;

use super::state::{Solution, SolveState};
use super::subproblem::{Subproblem, Subsolver};
use crate::optimise::effort::Budget;
use crate::optimise::tuning::BATCH;
use crate::optimise::{Error, Result, Scored};

pub struct Batches<'a, 'd> {
    pub solver: Subsolver<'a>,
    pub state: &'a mut SolveState<'d>,
    pub budget: Budget,
    /// The bounds and passes so far.
    pub numbered: usize,
}

/// One job of a batch, with the solutions that it has had so far.
pub struct Job<'a> {
    pub solver: &'a Subsolver<'a>,
    pub state: &'a SolveState<'a>,
    pub allowance: u64,
    pub solutions: Vec<Solution>,
}

impl Job<'_> {
    /// Solves from this incumbent, or else from the best known plan.
    pub fn solve(&mut self, problem: &Subproblem, incumbent: Option<Scored>) -> Result<&Solution> {
        let incumbent = incumbent.or_else(|| self.state.incumbent(problem.goal, &problem.region));
        // A tie-break is as hard as the subproblem before it, and proves nothing without it.
        let hopeless = self.solutions.iter().any(Solution::is_open);
        let allowance = if hopeless { 0 } else { self.allowance };
        self.solutions.push(
            self.solver
                .solve(problem, incumbent, &self.state.known, allowance)?,
        );
        Ok(&self.solutions[self.solutions.len() - 1])
    }
}

impl Batches<'_, '_> {
    pub fn progress(&self, stage: &'static str, done: usize, total: usize) {
        self.solver
            .observer
            .progress(stage, done as u64, total as u64);
    }

    pub fn next_number(&mut self) -> usize {
        self.numbered += 1;
        self.numbered
    }

    /// Runs a job per item, each subproblem with `allowance`, and records what they found. Returns
    /// each job's solutions, and apart from them the error that ended any job.
    pub fn run<T: Sync>(
        &mut self,
        items: &[T],
        allowance: u64,
        work: impl Fn(&mut Job, &T) -> Result<()> + Sync,
    ) -> (Vec<Vec<Solution>>, Result<()>) {
        let (solver, state) = (&self.solver, &*self.state);
        solver.improver.prover.settle(&state.known);
        let is_fault = |error: &Error| !matches!(error, Error::Stopped);
        let run = |item| {
            let mut job = Job {
                solver,
                state,
                allowance,
                solutions: Vec::new(),
            };
            let outcome = if solver.clock.is_up() {
                Err(Error::Stopped)
            } else {
                work(&mut job, item)
            };
            if outcome.as_ref().is_err_and(is_fault) {
                solver.clock.cancel();
            }
            (job.solutions, outcome)
        };
        let (solutions, outcomes): (Vec<_>, Vec<_>) =
            items.par_iter().with_max_len(1).map(run).unzip();
        solutions
            .iter()
            .flatten()
            .for_each(|solution| self.state.record(solution));
        self.budget.spend(
            solutions
                .iter()
                .map(|job| job.iter().map(|solution| solution.work).sum()),
        );
        // A fault stops the other jobs, and is the error to report.
        let error = outcomes
            .into_iter()
            .filter_map(Result::err)
            .min_by_key(|error| !is_fault(error));
        (
            solutions,
            error.map_or_else(|| self.solver.observer.checkpoint(self.state), Err),
        )
    }

    /// Stops trying for proofs after a batch in which most of them were out of reach.
    pub fn review(&mut self, solutions: &[Vec<Solution>]) {
        let all = solutions.iter().flatten();
        if 2 * all.clone().filter(|solution| solution.is_open()).count() > all.count() {
            self.budget.give_up();
        }
    }

    /// How many subproblems to take next. A proof that fails uses up its whole allowance. So unless
    /// the anchors show that proofs are within reach, the first batches are small.
    pub fn size(&self, done: usize) -> usize {
        if self.state.anchors_are_proved() || self.budget.allowance() == 0 {
            BATCH
        } else {
            done.clamp(2, BATCH / 2)
        }
    }
}
