//! The choices that shape a run.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::depot::Balance;

/// Flags, configuration and defaults, merged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub format: Format,
    pub method: Method,
    #[serde(default, skip_serializing_if = "Balance::is_variance")]
    pub balance: Balance,
    /// The number of NNC subproblems.
    pub points: usize,
    pub formulation: Formulation,
    #[serde(default, skip_serializing_if = "ProverKind::is_builtin")]
    pub prover: ProverKind,
    /// `None` for the fewest possible.
    pub drivers: Option<usize>,
    pub jobs: usize,
    pub time_limit_s: f64,
}

impl Settings {
    pub const DEFAULT_TIME_LIMIT_S: f64 = 120.0;

    /// The front of the busiest workload is short, so it is never sampled.
    pub fn front_method(&self) -> Method {
        match self.balance {
            Balance::Variance => self.method,
            Balance::Busiest => Method::Complete,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Lp,
    Mps,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Lp => "lp",
            Self::Mps => "mps",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Sample the front by the paper's normalized normal constraint method
    #[default]
    Nnc,
    /// Find every Pareto point by an epsilon-constraint sweep
    Complete,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Formulation {
    /// A variable per route, over a pool of routes where a proof is out of reach
    #[default]
    Auto,
    /// A variable per route; refuses an instance with too many routes to list
    Routes,
    /// The paper's SSM_1, linearised exactly
    Ssm1,
    /// The paper's SSM_2, linearised exactly
    Ssm2,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ProverKind {
    /// Prune by prices and enumeration, and keep certificates of that
    #[default]
    Builtin,
    /// Give the solver every route that a model's rows allow; refuses an instance with too many
    Solver,
}

impl ProverKind {
    pub fn is_builtin(&self) -> bool {
        *self == Self::Builtin
    }
}
