//! `shuntcrew size`: stage 1 alone.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use serde::Serialize;

use super::night::Night;
use super::options::{Options, seconds};
use crate::model::Modeller;
use crate::optimise::{DriversReason, FewestDrivers, Format, FsmCount};
use crate::report;
use crate::run::Solves;
use crate::solver::{self, Config, Interrupted, Solver, watch_signals};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: Night,
    /// Print JSON instead of words
    #[arg(long)]
    json: bool,
    /// A solver profile [default: as for solve]
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// The format in which the solver gets the FSM [default: lp]
    #[arg(long)]
    format: Option<Format>,
    /// The limit for the solver [default: 120]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<f64>,
    /// The configuration [default: ./shuntcrew.yaml, if there is one]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// A folder of templates that replace built-in ones of the same name
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
}

#[derive(Serialize)]
struct Size<'a> {
    instance: &'a str,
    tasks: usize,
    drivers: usize,
    drivers_reason: &'a DriversReason,
    explanation: &'a str,
    /// The solver that confirmed the count on the FSM; null if it ran out of time.
    solver: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let options = Options {
        format: args.format,
        time_limit: args.time_limit,
        templates: args.templates,
        ..Options::default()
    };
    let config = Config::load_for(args.config.as_deref(), &[&args.night.instance])?;
    let settings = options.settings(&config);
    let clock = solver::clock(Duration::from_secs_f64(settings.time_limit_s));
    let instance = args.night.load()?;
    let (depot, templates) = (&instance.depot, options.templates(&config)?);
    let fewest = FewestDrivers::new(depot);

    watch_signals()?;
    let solver = Solver::choose_within(&config, args.solver.as_deref(), &clock)?;
    eprintln!("Solving with {solver}");
    let modeller = Modeller {
        depot,
        templates: &templates,
    };
    let scratch = tempfile::TempDir::with_prefix("shuntcrew-size-")?;
    let solves = Solves::new(scratch.path(), settings.format, modeller, &solver);
    let count = match fewest.confirm(depot, &modeller, &solves, &clock) {
        _ if clock.is_interrupted() => bail!(Interrupted),
        Ok(count) => count,
        Err(error) => {
            // The message names the model and the log, so they must stay.
            let _ = scratch.keep();
            return Err(error.into());
        }
    };
    let drivers = fewest.under(&modeller, &count)?;
    let mut explanation = report::drivers_reason(&fewest.reason, fewest.drivers);
    if drivers > fewest.drivers {
        explanation = format!(
            "The FSM template adds rules; the instance alone needs {}. {explanation}",
            fewest.drivers
        );
    }
    if let FsmCount::Unconfirmed(Some(slip)) = &count {
        eprintln!("note: {solver} gave no usable answer: {}", slip.reason);
    }
    let confirmed = matches!(count, FsmCount::Confirmed(_));
    if !confirmed {
        eprintln!(
            "note: the solver did not finish the FSM; the count is proved by a matching and its bottleneck instead"
        );
    }

    if args.json {
        let solver = confirmed.then(|| solver.to_string());
        let size = Size {
            instance: &depot.name,
            tasks: depot.tasks().len(),
            drivers,
            drivers_reason: &fewest.reason,
            explanation: &explanation,
            solver,
        };
        println!("{}", serde_json::to_string_pretty(&size)?);
    } else {
        println!("{}. {explanation}", crate::words::count(drivers, "driver"));
    }
    Ok(())
}
