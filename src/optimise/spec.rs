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
        #[serde(default, skip_serializing_if = "Option::is_none")]
        selection: Option<Selection>,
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

    /// `None` unless it is a route model.
    pub fn routes(&self) -> Option<&[Route]> {
        match self {
            Self::Cover { routes, .. } => Some(routes),
            Self::Stage2(problem) => match &problem.columns {
                Columns::Routes(routes) => Some(routes),
                Columns::Ssm1(_) | Columns::Ssm2(_) => None,
            },
            _ => None,
        }
    }

    pub fn selection(&self) -> Option<&Selection> {
        match self {
            Self::Cover { selection, .. } => selection.as_ref(),
            Self::Stage2(problem) => problem.selection.as_ref(),
            _ => None,
        }
    }

    pub fn selection_mut(&mut self) -> Option<&mut Option<Selection>> {
        match self {
            Self::Cover { selection, .. } => Some(selection),
            Self::Stage2(problem) => Some(&mut problem.selection),
            Self::Fsm { .. } => None,
        }
    }

    /// Whether it claims to hold every plan that its rows allow, as the paper's own models always do.
    pub fn is_whole(&self) -> bool {
        let has_all = |own: &Selection| own.completeness == Completeness::Rows;
        self.routes().is_none() || self.selection().is_some_and(has_all)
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
    /// Only a route model has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub selection: Option<Selection>,
}

/// What a route model's heading says of its routes. Older runs have none.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Selection {
    /// The model's name in its run, for the command that writes it whole. `None` outside a run.
    pub model: Option<String>,
    /// All workable routes of the instance. A route counts once for each driver type that can work it.
    pub of: RouteCount,
    pub completeness: Completeness,
}

impl Selection {
    pub fn new(step: impl ToString, of: RouteCount, completeness: Completeness) -> Self {
        Self {
            model: Some(step.to_string()),
            of,
            completeness,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RouteCount {
    Exactly(u64),
    MoreThan(u64),
    /// Counting them would have taken too long.
    Uncounted,
}

/// What shows that the routes left out cannot matter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Completeness {
    /// The run's certificate of this name.
    Certificate(String),
    /// The model's own rows allow none of them.
    Rows,
    /// Nothing.
    Pool,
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
