//! What optimisation needs from outside: a solver, and a user's rules.

use super::clock::Clock;
use super::spec::Spec;
use super::step::Step;
use crate::depot::{DriverRule, Plan};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The clock ran out, or the run was interrupted. What was found so far stands.
    #[error("the time limit ran out; raise --time-limit")]
    Stopped,
    /// The settings or a user's rules ask for what cannot be done.
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    BrokenSolver(String),
    /// A fault behind one of the traits below.
    #[error(transparent)]
    Outside(#[from] anyhow::Error),
}

/// Solves mixed-integer linear programmes.
pub trait Milp: Sync {
    /// A later call for the same step supersedes this one. `start` is a plan that may satisfy the
    /// model, and `nodes` a limit on branching.
    fn solve(
        &self,
        step: Step,
        spec: &Spec,
        start: Option<&Plan>,
        nodes: Option<u64>,
        clock: &Clock,
    ) -> Result<Answer>;

    /// Keeps a model unsolved, since `plan`, the optimum of the step `by`, satisfies it. Keeps
    /// nothing and returns false if the model turns out to forbid the plan.
    fn imply(&self, step: Step, spec: &Spec, by: Step, plan: &Plan) -> Result<bool>;

    /// The model's own objective value at a plan.
    fn objective(&self, spec: &Spec, plan: &Plan) -> f64;
}

/// A solver's answer to one model. It speaks of that model alone, which may lack some routes.
#[derive(Clone)]
pub struct Answer {
    pub said: Said,
    /// A valid plan, though a tolerance may have let it in from just outside the model's region.
    pub plan: Option<Plan>,
    pub objective: Option<f64>,
    /// Whether the model admits the start; `None` without one, or if a user's variables leave it open.
    pub admits_start: Option<bool>,
}

#[derive(Clone)]
pub enum Said {
    /// The solver's bound leaves no goal value below `floor`, in whole units.
    Optimal {
        floor: i128,
    },
    Infeasible,
    /// It stopped at a limit on nodes or on the gap.
    Unfinished,
    Slipped(Slip),
}

/// Why a solver's answer is of no use.
#[derive(Clone, Debug)]
pub struct Slip {
    pub kind: SlipKind,
    /// One clause, without paths.
    pub reason: String,
    /// The whole story, for when the slip ends the run.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlipKind {
    /// It crashed, or left no valid solution.
    NoAnswer,
    WrongAnswer,
    /// It stopped at a time limit of its own, while the run still had time.
    TooSlow,
}

/// What a user's templates add to the problem. They may only forbid plans.
pub trait OwnRules: Sync {
    /// Whether there are any. A plan then counts only once a model has admitted it.
    fn exist(&self) -> bool;

    /// Whether they may raise the driver count.
    fn change_stage1(&self) -> bool;

    /// Those that can be checked one duty at a time.
    fn per_driver(&self, drivers: usize) -> Result<Vec<DriverRule>>;

    /// Whether they allow this plan; `None` if it takes a solver to tell.
    fn allow(&self, plan: &Plan) -> Result<Option<bool>>;
}

/// Stands in for a solver by calling each incumbent optimal, which it is wherever enumeration finished.
pub struct Agreeable;

impl Milp for Agreeable {
    fn solve(
        &self,
        _: Step,
        spec: &Spec,
        start: Option<&Plan>,
        _: Option<u64>,
        _: &Clock,
    ) -> Result<Answer> {
        Ok(Answer {
            said: match (spec, start) {
                (Spec::Cover { .. }, _) => Said::Unfinished,
                (_, None) => Said::Infeasible,
                (_, Some(_)) => Said::Optimal { floor: i128::MAX },
            },
            plan: start.cloned(),
            objective: None,
            admits_start: Some(true),
        })
    }

    fn imply(&self, _: Step, _: &Spec, _: Step, _: &Plan) -> Result<bool> {
        Ok(true)
    }

    fn objective(&self, _: &Spec, _: &Plan) -> f64 {
        f64::NAN
    }
}
