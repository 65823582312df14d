//! The flags that shape a run, shared by the commands that start one.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::config::Config;
use super::night::NightArgs;
use super::signals::{self, watch_signals};
use crate::api::limits::{JOBS, MOST_SECONDS, POINTS, is_time_limit};
use crate::depot::Balance;
use crate::input::Instance;
use crate::model::{Modeller, Templates};
use crate::optimise::{Clock, Format, Formulation, Method, ProverKind, Settings};
use crate::solver::Solver;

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
    #[command(flatten)]
    pub shape: ModelFlags,
    /// Solves to run at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = count(JOBS))]
    pub jobs: Option<usize>,
    /// The limit for the whole run [default: 120]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<f64>,
    #[command(flatten)]
    pub files: FileFlags,
}

#[derive(clap::Args, Clone, Default, PartialEq)]
pub struct ModelFlags {
    /// The number of NNC subproblems [default: 101]
    #[arg(long, value_name = "N", value_parser = count(POINTS))]
    pub points: Option<usize>,
    /// What makes a plan fair [default: variance]
    #[arg(long)]
    pub balance: Option<Balance>,
    /// The stage 2 model [default: auto]
    #[arg(long)]
    pub formulation: Option<Formulation>,
    /// Who shows that no plan is better [default: builtin]
    #[arg(long)]
    pub prover: Option<ProverKind>,
    /// Plan for this many drivers [default: the fewest]
    #[arg(long, value_name = "N")]
    pub drivers: Option<usize>,
}

#[derive(clap::Args, Clone, Default)]
pub struct FileFlags {
    /// The configuration [default: ./shuntcrew.yaml, if there is one]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// A folder of templates that replace built-in ones of the same name
    #[arg(long, value_name = "DIR")]
    pub templates: Option<PathBuf>,
}

/// What `solve`, `size` and `model` read before they start.
pub struct Loaded {
    config: Config,
    pub settings: Settings,
    pub clock: Clock,
    pub instance: Instance,
    pub templates: Templates,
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
        let usual = config.settings();
        Settings {
            format: self.format.unwrap_or(usual.format),
            method: self.method.unwrap_or(usual.method),
            balance: self.shape.balance.unwrap_or(usual.balance),
            points: self.shape.points.unwrap_or(usual.points),
            formulation: self.shape.formulation.unwrap_or(usual.formulation),
            prover: self.shape.prover.unwrap_or(usual.prover),
            drivers: self.shape.drivers,
            jobs: self.jobs.unwrap_or(usual.jobs),
            time_limit_s: self.time_limit.unwrap_or(usual.time_limit_s),
        }
    }

    pub fn templates(&self, config: &Config) -> Result<Templates> {
        match self.files.templates.as_ref().or(config.templates.as_ref()) {
            Some(folder) => {
                Templates::with_overrides(folder)?.for_balance(self.settings(config).balance)
            }
            None => Ok(Templates::built_in()),
        }
    }

    pub fn load(&self, night: &NightArgs) -> Result<Loaded> {
        let config = Config::load_for(self.files.config.as_deref(), &[&night.instance])?;
        let settings = self.settings(&config);
        Ok(Loaded {
            clock: signals::clock(Duration::from_secs_f64(settings.time_limit_s)),
            instance: night.load()?,
            templates: self.templates(&config)?,
            settings,
            config,
        })
    }
}

impl Loaded {
    pub fn modeller(&self) -> Modeller<'_> {
        Modeller {
            depot: &self.instance.depot,
            templates: &self.templates,
        }
    }

    /// Finds the solver. From here on a signal lets the command save its work.
    pub fn start_solver(&self, flag: Option<&str>) -> Result<Solver> {
        watch_signals()?;
        let solver = self.config.choose_solver(flag, &self.clock)?;
        eprintln!("Solving with {solver}");
        Ok(solver)
    }
}
