//! `shuntcrew.yaml`: default settings and solver profiles.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ValueEnum;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::api::limits::{JOBS, MOST_SECONDS, POINTS, check_ranges, default_settings};
use crate::depot::Balance;
use crate::input::read_yaml;
use crate::optimise::{Clock, Format, Formulation, Method, ProverKind, Settings};
use crate::solver::{Finder, Launch, Profiles, Scalar, Solver, or_empty};
use crate::words::printable;

const DEFAULT_FILES: [&str; 2] = ["shuntcrew.yaml", "shuntcrew.yml"];

/// Settings for shuntcrew. Flags override them.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// A profile from `solvers`, or one of cbc, highs, glpk, scip, gurobi and bundled.
    pub solver: Option<String>,
    /// Solver profiles, by name.
    #[serde(deserialize_with = "or_empty")]
    pub solvers: Profiles,
    /// The format of the model files.
    pub format: Option<Format>,
    /// How the front is found.
    pub method: Option<Method>,
    /// What makes a plan fair.
    pub balance: Option<Balance>,
    /// The number of NNC subproblems.
    #[schemars(range(min = *POINTS.start(), max = *POINTS.end()))]
    pub points: Option<usize>,
    /// The model of stage 2.
    pub formulation: Option<Formulation>,
    /// Who shows that no plan is better.
    pub prover: Option<ProverKind>,
    /// Solver processes at once.
    #[schemars(range(min = *JOBS.start(), max = *JOBS.end()))]
    pub jobs: Option<usize>,
    /// Seconds for a whole run.
    #[schemars(range(max = MOST_SECONDS), extend("exclusiveMinimum" = 0))]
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
        let here = file_in(Path::new(""));
        let Some(path) = flag.or(here.as_deref()) else {
            return Ok(Self::default());
        };
        let mut config: Self = read_yaml(path)?;
        config
            .settle(path)
            .with_context(|| path.display().to_string())?;
        Ok(config)
    }

    /// As [`Self::load`], with a notice if a file beside one of these instances is passed over.
    ///
    /// Such a file is never read unasked: it names programs to run, and may be someone else's.
    pub fn load_for(flag: Option<&Path>, instances: &[impl AsRef<Path>]) -> Result<Self> {
        let config = Self::load(flag)?;
        let read = config
            .path
            .as_ref()
            .and_then(|path| path.canonicalize().ok());
        let beside = |instance: &Path| match instance.is_file() {
            true => file_in(instance.parent()?),
            false => file_in(instance),
        };
        let mut unread: Vec<_> = instances
            .iter()
            .filter_map(|instance| beside(instance.as_ref()))
            .filter(|file| flag.is_none() && file.canonicalize().ok() != read)
            .collect();
        unread.dedup();
        if let [file, others @ ..] = &unread[..] {
            let others = match others.len() {
                0 => String::new(),
                count => format!(" (and {count} more like it)"),
            };
            eprintln!(
                "note: {file}{others} is not read, as it is not in the working folder; to use it, add --config {file}",
                file = printable(&file.to_string_lossy())
            );
        }
        Ok(config)
    }

    /// This file's settings, and the defaults for the rest.
    pub fn settings(&self) -> Settings {
        let usual = default_settings();
        Settings {
            format: self.format.unwrap_or(usual.format),
            method: self.method.unwrap_or(usual.method),
            balance: self.balance.unwrap_or(usual.balance),
            points: self.points.unwrap_or(usual.points),
            formulation: self.formulation.unwrap_or(usual.formulation),
            prover: self.prover.unwrap_or(usual.prover),
            drivers: None,
            jobs: self.jobs.unwrap_or(usual.jobs),
            time_limit_s: self.time_limit.unwrap_or(usual.time_limit_s),
        }
    }

    pub fn finder<'a>(&'a self, clock: &'a Clock) -> Finder<'a> {
        Finder {
            profiles: &self.solvers,
            bundled: Launch::Subcommand,
            clock,
        }
    }

    /// The flag's solver, else this file's, else the best at hand.
    pub fn choose_solver(&self, flag: Option<&str>, clock: &Clock) -> Result<Solver> {
        let (name, finder) = (flag.or(self.solver.as_deref()), self.finder(clock));
        finder.choose(name, |note| eprintln!("note: {note}"))
    }

    /// Checks what the types cannot, and anchors relative paths at the file's folder.
    fn settle(&mut self, path: &Path) -> Result<()> {
        check_ranges(&self.settings())?;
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

fn file_in(folder: &Path) -> Option<PathBuf> {
    let mut paths = DEFAULT_FILES.into_iter().map(|name| folder.join(name));
    paths.find(|path| path.symlink_metadata().is_ok())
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
    /// The most jobs in one Slurm array: the site's `MaxArraySize`.
    pub max_array_size: Option<NonZeroUsize>,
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
