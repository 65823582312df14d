//! Checking a solver's answer to one model against the problem and a known plan.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use super::job::{BadAnswer, SolverJob};
use super::outcome::{LOG, SolverOutput};
use super::program::Solver;
use super::status::Status;
use crate::depot::Plan;
use crate::model::{self, Lp, Modeller};
use crate::optimise::{Slip, SlipKind, Spec};

/// An answer that has passed every check.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solved {
    pub status: Status,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub seconds: f64,
    pub node_limit: Option<u64>,
    pub command: Vec<String>,
    pub plan: Option<Plan>,
    /// The solution by variable, without its zeros.
    pub values: BTreeMap<String, f64>,
}

impl Solved {
    /// The record of a solve that had no node limit, without its plan.
    pub fn of(output: SolverOutput, lp: &Lp) -> Self {
        Self {
            status: output.status,
            objective: output.objective,
            bound: output.bound.filter(|bound| bound.is_finite()),
            seconds: output.seconds,
            node_limit: None,
            command: output.command,
            plan: None,
            values: output
                .values
                .map(|values| nonzero_values(lp, &values))
                .unwrap_or_default(),
        }
    }
}

pub fn nonzero_values(lp: &Lp, values: &[f64]) -> BTreeMap<String, f64> {
    let named = lp
        .columns
        .iter()
        .zip(values)
        .filter(|&(_, &value)| value != 0.0);
    named
        .map(|(column, &value)| (column.name.clone(), value))
        .collect()
}

/// Whether `objective` exceeds `other` by more than solvers' tolerances explain.
pub fn clearly_above(objective: f64, other: f64) -> bool {
    objective - other > 1e-6 * other.abs().max(1.0)
}

impl Solver {
    /// Solves the model of `spec`, from a `start` that may satisfy it. The inner error is an answer
    /// that failed a check.
    pub fn answer(
        &self,
        job: SolverJob,
        modeller: Modeller,
        spec: &Spec,
        start: Option<&Plan>,
    ) -> Result<Result<Solved, Slip>> {
        let (depot, lp) = (modeller.depot, job.lp);
        let wrong = |reason| self.wrong(&job, modeller, spec, reason).map(Err);
        let permitted = start.and_then(|plan| model::permits(depot, spec, lp, plan));
        let start = start.filter(|_| permitted != Some(false));
        let values = start.map(|plan| model::start(depot, spec, lp, plan));
        let hint = values.as_deref();
        let outcome = match self.solve(&SolverJob { start: hint, ..job }) {
            Err(error) if error.is::<BadAnswer>() => {
                return Ok(Err(Slip {
                    kind: SlipKind::NoAnswer,
                    reason: "it crashed, or left no valid solution".to_owned(),
                    message: error.to_string(),
                }));
            }
            outcome => outcome?,
        };
        let values = outcome.values.as_ref();
        let plan = values.map(|values| model::read_plan(depot, spec, lp, values));
        let plan = match plan.transpose() {
            Ok(plan) => plan,
            Err(error) => return wrong(format!("{error:#}")),
        };
        // Objectives come from exact scores, so that a solver's rounding plays no part.
        let objective = |plan| model::objective(depot, spec, plan);
        match (outcome.status, &plan, start.filter(|_| permitted.is_some())) {
            (Status::Infeasible | Status::InfeasibleOrUnbounded, _, Some(_)) => {
                return wrong(format!(
                    "it calls the model {}, but a known plan satisfies every row",
                    outcome.status
                ));
            }
            (Status::Unbounded, ..) => return wrong("it calls the model unbounded".into()),
            (Status::Optimal, Some(plan), Some(known))
                if clearly_above(objective(plan), objective(known)) =>
            {
                return wrong(format!(
                    "it calls {} optimal, but a known plan satisfies every row with {}",
                    objective(plan),
                    objective(known)
                ));
            }
            _ => {}
        }
        Ok(Ok(Solved {
            node_limit: job.node_limit,
            plan,
            ..Solved::of(outcome, lp)
        }))
    }

    /// The solver is blamed only if the file has the objective that we judge it by.
    fn wrong(
        &self,
        job: &SolverJob,
        modeller: Modeller,
        spec: &Spec,
        reason: String,
    ) -> Result<Slip> {
        let file = job.model.display();
        if modeller.changes_objective(spec, job.lp)? {
            bail!(
                "your templates ({}) change the objective of {file}. A template may add rules, but \
                 must leave the objective as it is.\n  This showed in the answer of {self}: {reason}.",
                modeller.templates.replaced().collect::<Vec<_>>().join(", "),
            );
        }
        let message = format!(
            "{self} gave a wrong answer for {file}: {reason}.\n  Its log is {}. The model's numbers may \
             be too fine for this solver: choose another with --solver.",
            job.folder.join(LOG).display()
        );
        Ok(Slip {
            kind: SlipKind::WrongAnswer,
            reason,
            message,
        })
    }
}
