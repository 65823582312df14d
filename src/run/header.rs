//! `run.json`: what a run was started with. Written first, and compared on `--resume`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::contents::{Contents, SolverIdentity};
use super::files::{Files, Hashes, sha256};
use super::layout::Place;
use super::record::Record;
use super::result::RunResult;
use crate::depot::{Depot, InForce};
use crate::model::Templates;
use crate::optimise::Settings;
use crate::solver::Solver;

/// The version of the folder's layout and files.
pub const RUN_FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub format: u32,
    pub tool_version: String,
    pub solver: SolverIdentity,
    /// The options of the solver's profile.
    pub solver_options: BTreeMap<String, String>,
    pub settings: Settings,
    pub built_in_templates: bool,
    /// The files in `inputs/` and `templates/`. Empty in a manifest, which lists every file.
    #[serde(default, skip_serializing_if = "Hashes::is_empty")]
    pub sources: Hashes,
    /// `None` for a run of `solve`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub change: Option<Change>,
}

/// What a `replan` or a `retime` was asked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Change {
    Replan(InForce),
    Retime { within_min: i64 },
}

impl Change {
    pub fn command(&self) -> &'static str {
        match self {
            Self::Replan(_) => "replan",
            Self::Retime { .. } => "retime",
        }
    }
}

impl Header {
    pub(super) fn new(
        solver: &Solver,
        settings: &Settings,
        templates: &Templates,
        sources: &Files,
    ) -> Self {
        Self {
            format: RUN_FORMAT,
            tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            solver: SolverIdentity {
                name: solver.name.clone(),
                kind: solver.kind.to_string(),
                version: solver.version.clone(),
            },
            solver_options: solver.options.clone(),
            settings: settings.clone(),
            built_in_templates: templates.is_built_in(),
            sources: sources
                .iter()
                .map(|(path, bytes)| (path.clone(), sha256(bytes)))
                .collect(),
            change: None,
        }
    }

    pub(super) fn contents(
        &self,
        depot: Depot,
        result: RunResult,
        solves: &[(Place, Record)],
    ) -> Result<Contents> {
        let kind = self.solver.kind()?;
        let summary = |(place, record): &(_, Record)| record.summary(place, kind);
        Ok(Contents {
            depot,
            result,
            settings: self.settings.clone(),
            solver: self.solver.clone(),
            tool_version: self.tool_version.clone(),
            built_in_templates: self.built_in_templates,
            solves: solves.iter().map(summary).collect(),
        })
    }

    /// What keeps a run that began as `self` from going on as `now`.
    pub fn changes(&self, now: &Self) -> Vec<String> {
        let paths: BTreeSet<_> = self.sources.keys().chain(now.sources.keys()).collect();
        let mut changes: Vec<_> = paths
            .into_iter()
            .filter_map(
                |path| match (self.sources.get(path), now.sources.get(path)) {
                    (Some(old), Some(new)) => (old != new).then(|| format!("{path} has changed")),
                    (Some(_), None) => Some(format!("{path} is no longer used")),
                    (None, _) => Some(format!("{path} is new")),
                },
            )
            .collect();
        // These decide how long a run takes, and nothing about a finished solve.
        let mut free = vec!["jobs", "time limit"];
        // A busy machine can keep a solver from stating its version in time.
        if [self, now]
            .iter()
            .any(|header| header.solver.version == "unknown")
        {
            free.push("solver version");
        }
        for ((name, old), (_, new)) in self.choices().into_iter().zip(now.choices()) {
            if old != new && !free.contains(&name) {
                changes.push(format!("the setting {name} was {old}, and is now {new}"));
            }
        }
        changes
    }

    /// The solver and settings by name, as a user would spell them.
    pub fn choices(&self) -> Vec<(&'static str, String)> {
        let Settings {
            format,
            method,
            balance,
            points,
            formulation,
            prover,
            drivers,
            jobs,
            time_limit_s,
        } = &self.settings;
        let (name, kind) = (&self.solver.name, &self.solver.kind);
        let solver = match name == kind {
            true => name.clone(),
            false => format!("{name} ({kind})"),
        };
        let drivers = drivers.map_or("the fewest".to_owned(), |count| count.to_string());
        let word = |choice: &dyn std::fmt::Debug| format!("{choice:?}").to_lowercase();
        vec![
            ("solver", solver),
            ("solver version", self.solver.version.clone()),
            ("solver options", format!("{:?}", self.solver_options)),
            ("format", word(format)),
            ("method", word(method)),
            ("balance", word(balance)),
            ("points", points.to_string()),
            ("formulation", word(formulation)),
            ("prover", word(prover)),
            ("drivers", drivers),
            ("jobs", jobs.to_string()),
            ("time limit", format!("{time_limit_s} s")),
        ]
    }
}

/// Refuses a file from a later release before its fields are misread.
pub fn require_known_format(json: &[u8]) -> Result<()> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    let Versioned { format } = serde_json::from_slice(json)?;
    ensure!(
        format == RUN_FORMAT,
        "it has format {format}, and this release reads format {RUN_FORMAT}; a newer shuntcrew may read it"
    );
    Ok(())
}
