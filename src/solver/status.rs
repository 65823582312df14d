//! The ways in which a solver stops.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Why a solve ended. Whether it has a solution is another matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Optimal,
    Infeasible,
    InfeasibleOrUnbounded,
    Unbounded,
    /// Within a gap that the profile allows, so not proved optimal.
    GapLimit,
    /// A limit on nodes, or on some other count of work.
    NodeLimit,
    TimeLimit,
    Interrupted,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::InfeasibleOrUnbounded => "infeasible or unbounded",
            Self::Unbounded => "unbounded",
            Self::GapLimit => "gap limit",
            Self::NodeLimit => "node limit",
            Self::TimeLimit => "time limit",
            Self::Interrupted => "interrupted",
        })
    }
}
