//! What a report shows of a run.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::result::RunResult;
use crate::depot::Depot;
use crate::optimise::Settings;
use crate::solver::Kind;

/// A run's findings and provenance. The same for a live run and for its folder read back.
#[derive(Clone, Debug)]
pub struct Contents {
    pub depot: Depot,
    pub result: RunResult,
    pub settings: Settings,
    pub solver: SolverIdentity,
    /// The release of shuntcrew that made the run.
    pub tool_version: String,
    /// No template was overridden.
    pub built_in_templates: bool,
    /// Stage 1, then the anchors, then the rest by name.
    pub solves: Vec<SolveSummary>,
}

/// Which solver answered. It holds no path, so that a run says the same on any machine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SolverIdentity {
    /// The profile's name.
    pub name: String,
    pub kind: String,
    pub version: String,
}

impl SolverIdentity {
    pub fn kind(&self) -> Result<Kind> {
        let kind = Kind::ALL.into_iter().find(|kind| kind.name() == self.kind);
        kind.with_context(|| format!("this release knows no solver of kind {:?}", self.kind))
    }
}

/// One model file and what became of it. Paths are relative to the run's folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SolveSummary {
    pub name: String,
    pub model: String,
    pub log: Option<String>,
    pub solution: Option<String>,
    /// The solver's status in snake case, such as `optimal` or `time_limit`; or `implied` or `failed`.
    pub status: String,
    /// The file's own objective value.
    pub objective: Option<f64>,
    /// The solver's lower bound on that objective.
    pub bound: Option<f64>,
    pub seconds: f64,
    /// A record only: nothing ever executes it.
    pub command: Vec<String>,
    /// The solve whose optimum satisfies this file, which was therefore not solved.
    pub implied_by: Option<String>,
}
