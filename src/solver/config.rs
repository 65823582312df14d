//! `shuntcrew.yaml`: default settings and solver profiles.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::profile::{Profile, Scalar};
use crate::input::read_yaml;
use crate::model::Format;

const DEFAULT_FILES: [&str; 2] = ["shuntcrew.yaml", "shuntcrew.yml"];

/// Settings for shuntcrew. Flags override them.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// A profile from `solvers`, or one of cbc, highs, glpk, scip, gurobi and bundled.
    pub solver: Option<String>,
    /// Solver profiles, by name.
    #[serde(deserialize_with = "or_empty")]
    pub solvers: BTreeMap<String, Profile>,
    /// The format of the model files.
    pub format: Option<Format>,
    /// How the front is found.
    pub method: Option<Method>,
    /// The number of NNC subproblems.
    #[schemars(range(min = 2))]
    pub points: Option<usize>,
    /// The model of stage 2.
    pub formulation: Option<Formulation>,
    /// Solver processes at once.
    #[schemars(range(min = 1))]
    pub jobs: Option<usize>,
    /// Seconds for a whole run.
    pub time_limit: Option<f64>,
    /// A folder of model templates that replace the built-in ones, relative to this file.
    pub templates: Option<PathBuf>,
    #[serde(deserialize_with = "or_empty")]
    pub batch: BatchConfig,
    /// The file that was read, if any.
    #[serde(skip)]
    pub path: Option<PathBuf>,
}

impl Config {
    /// Reads the file given by `--config`, else `./shuntcrew.yaml` if it is there.
    pub fn load(flag: Option<&Path>) -> Result<Self> {
        let mut defaults = DEFAULT_FILES.into_iter().map(Path::new);
        let Some(path) = flag.or_else(|| defaults.find(|path| path.symlink_metadata().is_ok()))
        else {
            return Ok(Self::default());
        };
        let mut config: Self = read_yaml(path)?;
        config
            .settle(path)
            .with_context(|| path.display().to_string())?;
        Ok(config)
    }

    /// Checks what the types cannot, and anchors relative paths at the file's folder.
    fn settle(&mut self, path: &Path) -> Result<()> {
        if let Some(points) = self.points {
            ensure!(
                points >= 2,
                "points is {points}; give at least 2, one for each anchor"
            );
        }
        ensure!(
            self.jobs != Some(0),
            "jobs is 0; give at least 1, or leave it out to use every core"
        );
        if let Some(seconds) = self.time_limit {
            ensure!(
                seconds > 0.0 && seconds.is_finite(),
                "time_limit is {seconds}; give a number of seconds above 0"
            );
        }
        let mut folder = std::path::absolute(path)?;
        folder.pop();
        self.templates = self
            .templates
            .take()
            .map(|templates| folder.join(templates));
        for (name, profile) in &mut self.solvers {
            profile.check().with_context(|| format!("solvers.{name}"))?;
            profile.anchor(&folder);
        }
        self.path = Some(path.to_owned());
        Ok(())
    }
}

/// A section whose entries are all commented out is null in YAML.
pub(super) fn or_empty<'de, D, T>(deserializer: D) -> Result<T, D::Error>
where
    D: serde::Deserializer<'de>,
    T: Deserialize<'de> + Default,
{
    Ok(Option::deserialize(deserializer)?.unwrap_or_default())
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Sample the front by the paper's normalized normal constraint method
    #[default]
    Nnc,
    /// Find every Pareto point by an epsilon-constraint sweep
    Complete,
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum, JsonSchema,
)]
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

/// How `shuntcrew batch` and `study` run their instances.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct BatchConfig {
    /// `local` (the default) or `slurm`.
    pub scheduler: Option<Scheduler>,
    /// Instances solved at once.
    pub concurrency: Option<NonZeroUsize>,
    /// The Slurm partition.
    pub partition: Option<String>,
    /// Slurm's limit for each job, as sbatch spells it: `30` or `1:30:00`.
    #[schemars(with = "Option<Scalar>")]
    pub time: Option<String>,
    /// Further options for sbatch, such as `--account=rail`.
    #[serde(deserialize_with = "or_empty")]
    pub sbatch_options: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, ValueEnum, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Scheduler {
    #[default]
    Local,
    Slurm,
}
