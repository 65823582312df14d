//! Asking a solver about one model file, and doubting what it says.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, bail};

use super::files;
use super::layout::{REJECTED, SPEC};
use super::record::{Solved, nonzero_values};
use crate::depot::{Depot, Plan};
use crate::model::{self, Lp, Spec, Templates};
use crate::solver::{BadAnswer, Clock, Job, LOG, Solver, Status};

/// A solver that stops on time with more than this left has met a limit of its own. Some count
/// their limit in whole seconds.
const EARLY: Duration = Duration::from_secs(1);

/// Why a solver's answer to one model is of no use.
#[derive(Clone, Debug)]
pub struct Slip {
    pub kind: SlipKind,
    /// One clause, without paths.
    pub reason: String,
    /// The whole story, for when the slip ends the command.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlipKind {
    /// It crashed, or left no valid solution file.
    NoAnswer,
    WrongAnswer,
    /// It stopped at a time limit of its own, while the run still had time.
    TooSlow,
}

impl Slip {
    pub fn of_time(status: Status, clock: &Clock) -> Option<Self> {
        (status == Status::TimeLimit && clock.remaining() > EARLY).then(|| Self {
            kind: SlipKind::TooSlow,
            reason: "it stopped at its own time limit".to_owned(),
            message: "the solver stopped at its own time limit; raise that in its profile".into(),
        })
    }
}

/// Whether `objective` exceeds `other` by more than solvers' tolerances explain.
pub fn clearly_above(objective: f64, other: f64) -> bool {
    objective - other > 1e-6 * other.abs().max(1.0)
}

pub struct Asking<'a> {
    pub solver: &'a Solver,
    pub depot: &'a Depot,
    pub templates: &'a Templates,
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
    /// An answer that cannot be true earns one more try, with the solver's cautious settings.
    pub fn ask(&self) -> Result<Result<Solved, Slip>> {
        if let Ok(solved) = self.ask_once(false)? {
            return Ok(Ok(solved));
        }
        for name in files::names(self.folder) {
            let path = self.folder.join(&name);
            if name != SPEC {
                files::rename(&path, &self.folder.join(REJECTED).join(&name))?;
            }
        }
        self.ask_once(true)
    }

    fn ask_once(&self, cautious: bool) -> Result<Result<Solved, Slip>> {
        let &Self {
            depot, spec, lp, ..
        } = self;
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
            outcome => outcome.map_err(files::with_remedy)?,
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
        if model::changes_objective(self.templates, self.depot, self.spec, self.lp)? {
            bail!(
                "your templates ({}) change the objective of {file}. A template may add rules, but \
                 must leave the objective as it is.\n  This showed in the answer of {}: {reason}.",
                self.templates.replaced().collect::<Vec<_>>().join(", "),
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
