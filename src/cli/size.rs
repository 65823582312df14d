//! `shuntcrew size`: stage 1 alone.

use anyhow::{Result, bail, ensure};
use serde::Serialize;

use super::night::NightArgs;
use super::options::{FileFlags, Options, seconds};
use super::signals::Interrupted;
use crate::depot::Depot;
use crate::optimise::{
    self, DriversReason, Error, FewestDrivers, Format, FsmCount, NearMiss, ProverKind, Staffing,
};
use crate::run::{NoPlan, Solves};
use crate::{report, words};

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
    /// Under labour rules, the fewest found. Null if no plan exists.
    drivers: Option<usize>,
    /// No plan has fewer drivers. Null if no plan exists.
    drivers_bound: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    drivers_without_rules: Option<usize>,
    /// Why fewer cannot do, even without labour rules.
    drivers_reason: &'a DriversReason,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_plan: Option<NoPlan>,
    explanation: String,
    /// With these connections one driver fewer would do. Empty unless the connections settle the count.
    missed_connections: Vec<NearMiss>,
    /// The solver that confirmed the count; null if it did not finish.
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
    let solved = if depot.has_rules() {
        optimise::size(depot, &solves, clock, loaded.settings.time_limit_s)
            .map(|(staffing, count)| (Some(staffing), count))
    } else {
        fewest
            .confirm(depot, &modeller, ProverKind::Builtin, &solves, clock)
            .map(|count| (None, count))
    };
    let (staffing, count) = match solved {
        _ if clock.is_interrupted() => bail!(Interrupted),
        Ok(solved) => solved,
        Err(error) => {
            // The message names the model and the log, so they must stay.
            if matches!(error, Error::BrokenSolver(_) | Error::Outside(_)) {
                let _ = scratch.keep();
            }
            return Err(error.into());
        }
    };
    if let FsmCount::Unconfirmed(Some(slip)) = &count {
        eprintln!("note: {solver} gave no usable answer: {}", slip.reason);
    }
    let mut size = SizeJson {
        instance: &depot.name,
        tasks: depot.tasks().len(),
        drivers: None,
        drivers_bound: None,
        drivers_without_rules: None,
        drivers_reason: &fewest.reason,
        no_plan: None,
        explanation: report::drivers_reason(&fewest.reason, fewest.drivers),
        missed_connections: Vec::new(),
        solver: matches!(count, FsmCount::Confirmed(_)).then(|| solver.to_string()),
    };
    match staffing {
        Some(staffing) => size.under_rules(depot, &staffing, fewest.drivers)?,
        None => size.without_rules(fewest.under(&modeller, &count)?, fewest.drivers),
    }
    if size.drivers == Some(fewest.drivers) {
        size.missed_connections = optimise::near_misses(depot);
    }

    match (args.json, size.drivers) {
        (true, _) => super::console::print_json(&size)?,
        (false, Some(drivers)) => {
            println!("{}. {}", words::count(drivers, "driver"), size.explanation);
            if let Some(missed) = report::near_misses_in_words(&size.missed_connections) {
                let unless = if depot.has_rules() {
                    "Labour rules aside: "
                } else {
                    ""
                };
                println!("{unless}{missed}");
            }
        }
        (false, None) => println!("No plan exists. {}", size.explanation),
    }
    ensure!(size.drivers.is_some(), NO_PLAN);
    Ok(())
}

pub const NO_PLAN: &str =
    "no plan meets the labour rules; add staff, relax a rule, or leave out the tasks named";

impl SizeJson<'_> {
    fn without_rules(&mut self, drivers: usize, by_matching: usize) {
        (self.drivers, self.drivers_bound) = (Some(drivers), Some(by_matching));
        if drivers > by_matching {
            self.explanation = format!(
                "The FSM template adds rules; the instance alone needs {by_matching}. {}",
                self.explanation
            );
        }
        if self.solver.is_none() {
            eprintln!(
                "note: the solver did not finish the FSM; the count is proved by a matching and its bottleneck instead"
            );
        }
    }

    fn under_rules(&mut self, depot: &Depot, staffing: &Staffing, without: usize) -> Result<()> {
        let drivers = staffing.drivers();
        self.drivers = staffing.plan.as_ref().map(|_| drivers);
        (self.drivers_bound, self.drivers_without_rules) = (staffing.bound, Some(without));
        self.no_plan = NoPlan::of(depot, staffing);
        self.explanation = match (&self.no_plan, staffing.bound) {
            (Some(no_plan), _) => report::why_no_plan(depot, no_plan).join(" "),
            _ if self.drivers.is_none() => return Err(optimise::no_plan_found(None).into()),
            _ if drivers == without => {
                format!("The labour rules cost no driver. {}", self.explanation)
            }
            (_, Some(bound)) if bound < drivers => format!(
                "That is the fewest found under the labour rules, and at least {bound} are needed. Without the rules {without} would do."
            ),
            _ => format!(
                "It is proved that fewer cannot keep the labour rules. Without the rules {without} would do."
            ),
        };
        Ok(())
    }
}
