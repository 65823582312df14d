//! `shuntcrew size`: stage 1 alone.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;

use super::night::Night;
use super::options::{Options, seconds};
use crate::depot::Depot;
use crate::front::Sizing;
use crate::model::{self, Format, Templates};
use crate::report;
use crate::run::DriversReason;
use crate::solver::{Clock, Config, Interrupted, Job, Solver, Status, watch_signals};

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
            templates.is_built_in(),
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

/// The FSM's optimum, or `None` if the solver stopped short of proving it.
fn solve_fsm(
    depot: &Depot,
    sizing: &Sizing,
    templates: &Templates,
    format: Format,
    solver: &Solver,
    clock: &Clock,
) -> Result<Option<usize>> {
    let spec = sizing.fsm(depot);
    let model = model::render(templates, depot, &spec, format)?;
    let folder = tempfile::Builder::new()
        .prefix("shuntcrew-size-")
        .tempdir()?;
    let file = folder.path().join("fsm").with_extension(format.extension());
    std::fs::write(&file, &model.text)
        .with_context(|| format!("cannot write {}", file.display()))?;
    let matched = sizing.plan(sizing.drivers);
    let permitted = model::permits(depot, &spec, &model.lp, &matched) == Some(true);
    let start = permitted.then(|| model::start(depot, &spec, &model.lp, &matched));
    let job = Job {
        model: &file,
        lp: &model.lp,
        folder: folder.path(),
        start: start.as_deref(),
        node_limit: None,
        cautious: false,
        clock,
    };
    let count = solver.solve(&job).and_then(|outcome| match (outcome.status, outcome.values) {
        (Status::Optimal, Some(values)) => {
            let drivers = model::read_plan(depot, &spec, &model.lp, &values)?.routes().len();
            ensure!(!permitted || drivers == sizing.drivers, "{solver} calls {drivers} drivers optimal, but {} suffice; choose another solver", sizing.drivers);
            Ok(Some(drivers))
        }
        (Status::Interrupted, _) => bail!(Interrupted),
        (Status::TimeLimit | Status::NodeLimit | Status::GapLimit, _) => Ok(None),
        (status, _) => bail!("{solver} calls {} {status}, but a driver per task is always a plan; check the FSM template, or choose another solver", file.display()),
    });
    // The message names the model and the log, so they must stay.
    if count
        .as_ref()
        .is_err_and(|error| !error.is::<Interrupted>())
    {
        let _ = folder.keep();
    }
    count
}
