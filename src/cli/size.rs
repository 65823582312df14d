//! `shuntcrew size`: stage 1 alone.

use anyhow::{Result, bail};
use serde::Serialize;

use super::night::NightArgs;
use super::options::{FileFlags, Options, seconds};
use super::signals::Interrupted;
use crate::optimise::{DriversReason, FewestDrivers, Format, FsmCount};
use crate::report;
use crate::run::Solves;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: NightArgs,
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
    #[command(flatten)]
    files: FileFlags,
}

#[derive(Serialize)]
struct SizeJson<'a> {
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
        files: args.files,
        ..Options::default()
    };
    let loaded = options.load(&args.night)?;
    let (depot, modeller, clock) = (&loaded.instance.depot, loaded.modeller(), &loaded.clock);
    let fewest = FewestDrivers::new(depot);
    let solver = loaded.start_solver(args.solver.as_deref())?;
    let scratch = tempfile::TempDir::with_prefix("shuntcrew-size-")?;
    let solves = Solves::new(scratch.path(), loaded.settings.format, modeller, &solver);
    let count = match fewest.confirm(depot, &modeller, &solves, clock) {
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
        let size = SizeJson {
            instance: &depot.name,
            tasks: depot.tasks().len(),
            drivers,
            drivers_reason: &fewest.reason,
            explanation: &explanation,
            solver,
        };
        super::console::print_json(&size)?;
    } else {
        println!("{}. {explanation}", crate::words::count(drivers, "driver"));
    }
    Ok(())
}
