//! The flags that shape a run, shared by the commands that start one.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use crate::depot::Depot;
use crate::model::Templates;
use crate::optimise::{FewestDrivers, Format, Formulation, Method, Settings};
use crate::report;
use crate::solver::{Config, JOBS, MOST_SECONDS, POINTS, is_time_limit};

const DEFAULT_POINTS: usize = 101;
const DEFAULT_TIME_LIMIT_S: f64 = 120.0;

#[derive(clap::Args, Clone, Default)]
pub struct Options {
    /// A solver profile: cbc, highs, glpk, scip, gurobi, bundled, or one from the configuration
    /// [default: an installed CBC, then HiGHS, then the bundled CBC]
    #[arg(long, value_name = "NAME")]
    pub solver: Option<String>,
    /// The format of the model files [default: lp]
    #[arg(long)]
    pub format: Option<Format>,
    /// How to find the front [default: nnc]
    #[arg(long)]
    pub method: Option<Method>,
    /// The number of NNC subproblems [default: 101]
    #[arg(long, value_name = "N", value_parser = count(POINTS))]
    pub points: Option<usize>,
    /// The stage 2 model [default: auto]
    #[arg(long)]
    pub formulation: Option<Formulation>,
    /// Plan for this many drivers [default: the fewest]
    #[arg(long, value_name = "N")]
    pub drivers: Option<usize>,
    /// Solves to run at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = count(JOBS))]
    pub jobs: Option<usize>,
    /// The limit for the whole run [default: 120]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<f64>,
    /// The configuration [default: ./shuntcrew.yaml, if there is one]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// A folder of templates that replace built-in ones of the same name
    #[arg(long, value_name = "DIR")]
    pub templates: Option<PathBuf>,
}

pub fn count(range: std::ops::RangeInclusive<u64>) -> clap::builder::RangedU64ValueParser<usize> {
    clap::builder::RangedU64ValueParser::new().range(range)
}

pub fn seconds(text: &str) -> Result<f64, String> {
    let valid = |seconds: &f64| is_time_limit(*seconds);
    text.parse().ok().filter(valid).ok_or(format!(
        "expected seconds, above 0 and at most {MOST_SECONDS}"
    ))
}

impl Options {
    /// Flags, then the configuration, then defaults.
    pub fn settings(&self, config: &Config) -> Settings {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Settings {
            format: self.format.or(config.format).unwrap_or_default(),
            method: self.method.or(config.method).unwrap_or_default(),
            points: self.points.or(config.points).unwrap_or(DEFAULT_POINTS),
            formulation: self.formulation.or(config.formulation).unwrap_or_default(),
            drivers: self.drivers,
            jobs: self.jobs.or(config.jobs).unwrap_or_else(cores),
            time_limit_s: self
                .time_limit
                .or(config.time_limit)
                .unwrap_or(DEFAULT_TIME_LIMIT_S),
        }
    }

    pub fn templates(&self, config: &Config) -> Result<Templates> {
        match self.templates.as_ref().or(config.templates.as_ref()) {
            Some(folder) => Templates::with_overrides(folder),
            None => Ok(Templates::built_in()),
        }
    }

    /// The number of drivers to plan for, or why `--drivers` cannot be met.
    pub fn drivers(&self, depot: &Depot, sizing: &FewestDrivers) -> Result<usize> {
        let (drivers, fewest, tasks) = (
            self.drivers.unwrap_or(sizing.drivers),
            sizing.drivers,
            depot.tasks().len(),
        );
        if drivers < fewest {
            bail!(
                "--drivers {drivers} is too few: the minimum is {fewest}. {}",
                report::drivers_reason(&sizing.reason, fewest)
            );
        }
        ensure!(
            drivers <= tasks,
            "--drivers {drivers} is too many: every driver needs a task, and there are {tasks}"
        );
        Ok(drivers)
    }
}
