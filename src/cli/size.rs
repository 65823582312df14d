//! `shuntcrew size`: stage 1 alone.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::night::Night;
use super::options::{Options, seconds};
use crate::depot::Depot;
use crate::front::Sizing;
use crate::model::{self, Format, Templates};
use crate::report;
use crate::run::{Answer, Asking, DriversReason, Slip};
use crate::solver::{Clock, Config, Interrupted, Solver, watch_signals};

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
    let clock = Clock::new(Duration::from_secs_f64(settings.time_limit_s));
    let instance = args.night.load()?;
    let (depot, templates) = (&instance.depot, options.templates(&config)?);
    let sizing = Sizing::new(depot);

    watch_signals()?;
    let solver = Solver::choose_within(&config, args.solver.as_deref(), &clock)?;
    eprintln!("Solving with {solver}");
    let solved = solve_fsm(depot, &sizing, &templates, settings.format, &solver, &clock)?;
    let mut explanation = report::drivers_reason(&sizing.reason, sizing.drivers);
    let drivers = solved.unwrap_or(sizing.drivers);
    if drivers > sizing.drivers {
        explanation = format!(
            "The FSM template adds rules; the instance alone needs {}. {explanation}",
            sizing.drivers
        );
    }
    if solved.is_none() {
        ensure!(
            templates.fsm_is_built_in(),
            "the solver did not finish the FSM; raise --time-limit"
        );
        eprintln!(
            "note: the solver did not finish the FSM; the count is proved by a matching and its bottleneck instead"
        );
    }

    if args.json {
        let solver = solved.map(|_| solver.to_string());
        let size = Size {
            instance: &depot.name,
            tasks: depot.tasks().len(),
            drivers,
            drivers_reason: &sizing.reason,
            explanation: &explanation,
            solver,
        };
        println!("{}", serde_json::to_string_pretty(&size)?);
    } else {
        println!(
            "{drivers} driver{}. {explanation}",
            if drivers == 1 { "" } else { "s" }
        );
    }
    Ok(())
}

/// The FSM's optimum, or `None` if the solver fell short of proving it.
fn solve_fsm(
    depot: &Depot,
    sizing: &Sizing,
    templates: &Templates,
    format: Format,
    solver: &Solver,
    clock: &Clock,
) -> Result<Option<usize>> {
    let spec = sizing.fsm(depot, templates)?;
    let model = model::render(templates, depot, &spec, format)?;
    let scratch = tempfile::TempDir::with_prefix("shuntcrew-size-")?;
    let file = scratch
        .path()
        .join("fsm")
        .with_extension(format.extension());
    std::fs::write(&file, &model.text)
        .with_context(|| format!("cannot write {}", file.display()))?;
    let asking = Asking {
        solver,
        depot,
        templates,
        spec: &spec,
        lp: &model.lp,
        file: &file,
        folder: &scratch.path().join("solve"),
        start: Some(&sizing.plan(sizing.drivers)),
        node_limit: None,
        clock,
    };
    let count = asking.ask().and_then(|said| {
        let said = said.as_ref().map_err(Slip::clone);
        let answer = Answer::new(said, file.display().to_string(), None, clock);
        ensure!(!clock.is_cancelled(), Interrupted);
        let count = sizing.solvers_count(templates, &answer)?;
        if let Err(slip) = answer.status {
            eprintln!("note: {solver} gave no usable answer: {}", slip.reason);
        }
        Ok(count)
    });
    // The message names the model and the log, so they must stay.
    if count
        .as_ref()
        .is_err_and(|error| !error.is::<Interrupted>())
    {
        let _ = scratch.keep();
    }
    count
}
