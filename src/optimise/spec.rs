//! What a model states. With the depot and the templates, a spec fixes every byte of a model file.

use serde::{Deserialize, Serialize};

use super::region::Region;
use crate::depot::{Balance, Plan, Route, Score, TaskIndex};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Spec {
    /// Stage 1, equations (1) to (7).
    Fsm {
        /// The connections that get a variable, ascending; `None` for all. Lounge legs always do.
        connections: Option<Vec<(TaskIndex, TaskIndex)>>,
    },
    /// Stage 1 under labour rules: choose among these routes, which ascend.
    Cover {
        objective: Objective,
        routes: Vec<Route>,
    },
    Stage2(Box<Stage2>),
}

/// What a choice of duties minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    Drivers,
    /// With exactly this many drivers.
    Walking(usize),
    /// The tasks that nobody does, with at most this many drivers.
    LeftOut(usize),
}

impl Spec {
    /// Stage 1 has no second objective, so either would do.
    pub fn balance(&self) -> Balance {
        match self {
            Self::Stage2(problem) => problem.balance,
            _ => Balance::default(),
        }
    }
    pub fn is_quadratic(&self) -> bool {
        let Self::Stage2(problem) = self else {
            return false;
        };
        matches!(problem.columns, Columns::Ssm1(arcs) | Columns::Ssm2(arcs) if arcs.quadratic)
    }
}

/// One single-objective problem of stage 2: minimise `goal` over the plans in `region`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stage2 {
    /// What the model is for, in words, for the file's heading.
    pub title: String,
    pub drivers: usize,
    /// What `spread` means in the goal and the region.
    #[serde(default, skip_serializing_if = "Balance::is_variance")]
    pub balance: Balance,
    pub goal: Goal,
    pub region: Region,
    pub columns: Columns,
    /// Plans that only a solver's tolerance let in, each cut off by a row of its own.
    pub cuts: Vec<Plan>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    /// `Z1`, equation (8).
    Walking,
    /// `Z2`, equation (10); or the busiest workload.
    Imbalance,
}

impl Goal {
    pub fn value(self, score: Score) -> i128 {
        match self {
            Self::Walking => score.walking.into(),
            Self::Imbalance => score.spread,
        }
    }

    /// The part of `region` in which this goal is below `value`; all of it for `None`.
    pub fn below(self, value: Option<i128>, region: Region) -> Region {
        match (self, value) {
            (_, None) => region,
            (Self::Walking, Some(value)) => region.walking_up_to(value as i64 - 1),
            (Self::Imbalance, Some(value)) => region.spread_up_to(value - 1),
        }
    }

    /// The part of `region` that is strictly better than `score` on this goal.
    pub fn beating(self, score: Score, region: Region) -> Region {
        self.below(Some(self.value(score)), region)
    }
}

/// The decision variables of a stage 2 model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Columns {
    /// A binary for each of these routes, ascending.
    Routes(Vec<Route>),
    Ssm1(Arcs),
    Ssm2(Arcs),
}

/// How the paper's own models are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Arcs {
    /// Leave out the arcs that are in no plan, and break the drivers' symmetry. Loses no plan.
    pub pruned: bool,
    /// Squares as printed, for solvers that take them, instead of the exact linearisation.
    pub quadratic: bool,
}
