//! Solves a run's model files again. Only the files are used, never the recorded commands.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

use super::archived::read_model;
use crate::optimise::{Clock, Format};
use crate::run::layout::{self, Place};
use crate::run::{Record, Recorded, StoredRun};
use crate::solver::{Solver, SolverJob, Status, clearly_above};

/// What one solver made of a file.
#[derive(Clone, Copy, Serialize)]
pub struct SolveFigures {
    pub status: Status,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Agreement {
    /// The same optimum, or both found the model infeasible.
    Agrees,
    /// They cannot both be right.
    Disagrees,
    /// No contradiction, but one of the two stopped short of an answer.
    Undecided,
    /// The file could not be read, or the solver gave no usable answer.
    Failed,
}

#[derive(Serialize)]
pub struct Replayed {
    pub model: String,
    pub implied_by: Option<String>,
    pub recorded: Option<SolveFigures>,
    pub replayed: Option<SolveFigures>,
    pub agreement: Agreement,
    pub error: Option<String>,
}

impl SolveFigures {
    /// What stands for a solve that was never started.
    fn without_solver(status: Status, objective: Option<f64>) -> Self {
        Self {
            status,
            objective,
            bound: None,
            seconds: 0.0,
        }
    }

    fn of(record: &Record) -> Option<Self> {
        match &record.outcome {
            Recorded::Solved(solved) => Some(Self {
                status: solved.status,
                objective: solved.objective,
                bound: solved.bound,
                seconds: solved.seconds,
            }),
            Recorded::Implied { objective, .. } => {
                Some(Self::without_solver(Status::Optimal, Some(*objective)))
            }
            Recorded::Failed { .. } => None,
        }
    }

    fn is_infeasible(&self) -> bool {
        matches!(
            self.status,
            Status::Infeasible | Status::InfeasibleOrUnbounded
        )
    }

    fn is_settled(&self) -> bool {
        self.status == Status::Optimal || self.is_infeasible()
    }

    /// Whether the other has a solution that this solve says cannot exist. The bound of a
    /// stopped solve is printed with too few digits to count as a contradiction.
    fn denies(&self, other: &Self) -> bool {
        let optimum = self.objective.filter(|_| self.status == Status::Optimal);
        other.objective.is_some_and(|found| {
            self.is_infeasible() || optimum.is_some_and(|least| clearly_above(least, found))
        })
    }

    fn against(&self, other: &Self) -> Agreement {
        if self.denies(other) || other.denies(self) {
            Agreement::Disagrees
        } else if self.is_settled() && other.is_settled() {
            Agreement::Agrees
        } else {
            Agreement::Undecided
        }
    }
}

pub struct Replay<'a> {
    pub run: &'a StoredRun,
    pub format: Format,
    pub solver: &'a Solver,
    /// Gets a folder for each solve. The run itself is only read.
    pub scratch: &'a Path,
    pub clock: &'a Clock,
}

impl Replay<'_> {
    pub fn model(&self, place: &Place, record: &Record) -> Replayed {
        let recorded = SolveFigures::of(record);
        // What the run could not finish within a node limit gets the same limit again.
        let stopped = record
            .solved()
            .filter(|solved| solved.status == Status::NodeLimit);
        let replayed = self.solve(place, stopped.and_then(|solved| solved.node_limit));
        Replayed {
            model: place.model.clone(),
            implied_by: match &record.outcome {
                Recorded::Implied { by, .. } => Some(by.clone()),
                _ => None,
            },
            agreement: match (&recorded, &replayed) {
                (_, Err(_)) => Agreement::Failed,
                (Some(recorded), Ok(replayed)) => recorded.against(replayed),
                (None, Ok(_)) => Agreement::Undecided,
            },
            recorded,
            error: replayed.as_ref().err().map(|error| format!("{error:#}")),
            replayed: replayed.ok(),
        }
    }

    /// Without a start, so that the second solver owes nothing to the first.
    fn solve(&self, place: &Place, node_limit: Option<u64>) -> Result<SolveFigures> {
        if self.clock.is_up() {
            let status = match self.clock.is_cancelled() {
                true => Status::Interrupted,
                false => Status::TimeLimit,
            };
            return Ok(SolveFigures::without_solver(status, None));
        }
        let (text, lp) = read_model(self.run, &place.model, self.format)?;
        // A fixed file name, so that no word of the archive's reaches a command line.
        let folder = self.scratch.join(&place.folder);
        let model = folder.join(layout::plain_model(self.format));
        fs::create_dir_all(&folder)
            .and_then(|()| fs::write(&model, text))
            .with_context(|| format!("cannot write {}", model.display()))?;
        let job = SolverJob {
            model: &model,
            lp: &lp,
            folder: &folder,
            start: None,
            node_limit,
            cautious: false,
            clock: self.clock,
        };
        let outcome = self.solver.solve(&job)?;
        Ok(SolveFigures {
            status: outcome.status,
            objective: outcome.objective,
            bound: outcome.bound,
            seconds: outcome.seconds,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_contradiction_disagrees_and_only_two_answers_agree() {
        let finding = SolveFigures::without_solver;
        let optimal = |objective| finding(Status::Optimal, Some(objective));
        let stopped = |objective| finding(Status::TimeLimit, objective);
        let infeasible = finding(Status::Infeasible, None);
        for (a, b, expected) in [
            (optimal(5.0), optimal(5.000_000_1), Agreement::Agrees),
            (optimal(5.0), optimal(5.001), Agreement::Disagrees),
            (optimal(5.0), infeasible, Agreement::Disagrees),
            (optimal(5.0), stopped(Some(4.0)), Agreement::Disagrees),
            (optimal(5.0), stopped(Some(5.0)), Agreement::Undecided),
            (optimal(5.0), stopped(None), Agreement::Undecided),
            (infeasible, infeasible, Agreement::Agrees),
            (infeasible, stopped(Some(9.0)), Agreement::Disagrees),
            (infeasible, stopped(None), Agreement::Undecided),
        ] {
            assert_eq!((a.against(&b), b.against(&a)), (expected, expected));
        }
    }
}
