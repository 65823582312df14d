//! `run.json`: what a run was started with. Written first, and compared on `--resume`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::SolverIdentity;
use super::files::Hashes;
use crate::optimise::Settings;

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
    /// The files in `inputs/` and `templates/`.
    pub sources: Hashes,
}

impl Header {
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
            points,
            formulation,
            drivers,
            jobs,
            time_limit_s,
        } = &self.settings;
        let SolverIdentity {
            name,
            kind,
            version,
        } = &self.solver;
        let word = |choice: &dyn std::fmt::Debug| format!("{choice:?}").to_lowercase();
        vec![
            (
                "solver",
                if name == kind {
                    name.clone()
                } else {
                    format!("{name} ({kind})")
                },
            ),
            ("solver version", version.clone()),
            ("solver options", format!("{:?}", self.solver_options)),
            ("format", word(format)),
            ("method", word(method)),
            ("points", points.to_string()),
            ("formulation", word(formulation)),
            (
                "drivers",
                drivers.map_or("the fewest".to_owned(), |count| count.to_string()),
            ),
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
