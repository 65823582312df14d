//! Asking a solver about one model file, and doubting what it says.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use super::{BadAnswer, Job, LOG, Solver, Status};
use crate::depot::Plan;
use crate::model::{self, Lp, Modeller};
use crate::optimise::{Clock, Slip, SlipKind, Spec};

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

pub struct Asking<'a> {
    pub solver: &'a Solver,
    pub modeller: Modeller<'a>,
    pub spec: &'a Spec,
    pub lp: &'a Lp,
    pub file: &'a Path,
    /// Where the solver runs.
    pub folder: &'a Path,
    /// A plan that may satisfy the model.
    pub start: Option<&'a Plan>,
    pub node_limit: Option<u64>,
    pub clock: &'a Clock,
}

impl Asking<'_> {
    /// The inner error is an answer that is not to be believed.
    pub fn ask(&self, cautious: bool) -> Result<Result<Solved, Slip>> {
        let (depot, spec, lp) = (self.modeller.depot, self.spec, self.lp);
        let permitted = self
            .start
            .and_then(|plan| model::permits(depot, spec, lp, plan));
        let start = self.start.filter(|_| permitted != Some(false));
        let values = start.map(|plan| model::start(depot, spec, lp, plan));
        let job = Job {
            model: self.file,
            lp,
            folder: self.folder,
            start: values.as_deref(),
            node_limit: self.node_limit,
            cautious,
            clock: self.clock,
        };
        let outcome = match self.solver.solve(&job) {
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
            Err(error) => return self.wrong(format!("{error:#}")),
        };
        // Objectives come from exact scores, so that a solver's rounding plays no part.
        let objective = |plan| model::objective(depot, spec, plan);
        match (outcome.status, &plan, start.filter(|_| permitted.is_some())) {
            (Status::Infeasible | Status::InfeasibleOrUnbounded, _, Some(_)) => {
                return self.wrong(format!(
                    "it calls the model {}, but a known plan satisfies every row",
                    outcome.status
                ));
            }
            (Status::Unbounded, ..) => return self.wrong("it calls the model unbounded".into()),
            (Status::Optimal, Some(plan), Some(known))
                if clearly_above(objective(plan), objective(known)) =>
            {
                return self.wrong(format!(
                    "it calls {} optimal, but a known plan satisfies every row with {}",
                    objective(plan),
                    objective(known)
                ));
            }
            _ => {}
        }
        Ok(Ok(Solved {
            status: outcome.status,
            objective: outcome.objective,
            bound: outcome.bound.filter(|bound| bound.is_finite()),
            seconds: outcome.seconds,
            node_limit: self.node_limit,
            command: outcome.command,
            plan,
            values: values
                .map(|values| nonzero_values(lp, values))
                .unwrap_or_default(),
        }))
    }

    /// The solver is blamed only if the file has the objective that we judge it by.
    fn wrong(&self, reason: String) -> Result<Result<Solved, Slip>> {
        let file = self.file.display();
        if self.modeller.changes_objective(self.spec, self.lp)? {
            bail!(
                "your templates ({}) change the objective of {file}. A template may add rules, but \
                 must leave the objective as it is.\n  This showed in the answer of {}: {reason}.",
                self.modeller
                    .templates
                    .replaced()
                    .collect::<Vec<_>>()
                    .join(", "),
                self.solver,
            );
        }
        let message = format!(
            "{} gave a wrong answer for {file}: {reason}.\n  Its log is {}. The model's numbers may \
             be too fine for this solver: choose another with --solver.",
            self.solver,
            self.folder.join(LOG).display()
        );
        Ok(Err(Slip {
            kind: SlipKind::WrongAnswer,
            reason,
            message,
        }))
    }
}
