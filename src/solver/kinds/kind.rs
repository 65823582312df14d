//! The kinds of solver that a profile can name.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::adapter::Adapter;
use super::{cbc, glpk, gurobi, highs, scip};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[serde(alias = "CBC")]
    Cbc,
    #[serde(alias = "HiGHS")]
    Highs,
    #[serde(alias = "GLPK")]
    Glpk,
    #[serde(alias = "SCIP")]
    Scip,
    #[serde(alias = "Gurobi")]
    Gurobi,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Cbc, Self::Highs, Self::Glpk, Self::Scip, Self::Gurobi];

    /// As in a configuration.
    pub fn name(self) -> &'static str {
        self.adapter().name
    }

    /// The raw solution that a person can read, in a solve's folder.
    pub fn solution_file(self) -> &'static str {
        self.adapter().files[0]
    }

    pub fn takes_quadratic(self) -> bool {
        matches!(self, Self::Scip | Self::Gurobi)
    }

    pub(in crate::solver) fn adapter(self) -> &'static Adapter {
        match self {
            Self::Cbc => &cbc::CBC,
            Self::Highs => &highs::HIGHS,
            Self::Glpk => &glpk::GLPK,
            Self::Scip => &scip::SCIP,
            Self::Gurobi => &gurobi::GUROBI,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}
