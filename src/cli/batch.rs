//! `shuntcrew batch`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::console::tell;
use super::execution::{Execution, require_fronts, summarise};
use super::signals::{ensure_not_interrupted, operator, watch_signals};
use crate::optimise::Ending;
use crate::report::studies;
use crate::run::FrontPoint;
use crate::study::batch::{self, JobId};
use crate::study::{self, BatchJob, Outcome};

#[derive(clap::Args)]
pub struct Args {
    /// Searched at every depth for instances
    folder: PathBuf,
    /// The batch's folder; give it again to finish the batch [default: out/batch-FOLDER]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Solve each table of tasks under FOLDER on this instance's depot
    #[arg(long, value_name = "INSTANCE")]
    depot: Option<PathBuf>,
    /// Solve nothing: only write the summary, and name what failed or is missing
    #[arg(long, conflicts_with_all = ["print_script", "no_wait"])]
    collect: bool,
    /// Print the Slurm script for what is missing, without submitting it
    #[arg(long, conflicts_with = "no_wait")]
    print_script: bool,
    /// Submit to Slurm and return at once
    #[arg(long)]
    no_wait: bool,
    /// Print each instance's status, run and figures as JSON
    #[arg(long, conflicts_with = "print_script")]
    json: bool,
    /// Be this job of a Slurm array, whose list stands in place of FOLDER
    #[arg(long, hide = true)]
    array_index: Option<usize>,
    #[command(flatten)]
    execution: Execution,
}

pub fn run(args: Args) -> Result<()> {
    if let Some(index) = args.array_index {
        watch_signals()?;
        let worked = batch::work_on(&args.folder, index, &operator());
        return worked.or_else(|error| ensure_not_interrupted().and(Err(error)));
    }
    let nights = study::discover(&args.folder, args.depot.as_deref(), tell)?;
    let drivers = args.execution.solve.shape.drivers;
    let jobs: Vec<_> = nights
        .into_iter()
        .map(|night| BatchJob { night, drivers })
        .collect();
    let out = args
        .out
        .unwrap_or(format!("out/batch-{}", study::folder_name(&args.folder)?).into());

    let outcomes = if args.print_script || args.no_wait {
        let prepared = args.execution.prepare(&args.folder, &out, jobs, true)?;
        let (batch, operator) = (&prepared.batch, operator());
        let _lock = batch.lock()?;
        let slurm = prepared.slurm(&operator).expect("Slurm was asked for");
        if args.print_script {
            let nothing = "nothing is left to solve, so there is no script";
            print!("{}", slurm.script()?.context(nothing)?);
        } else if args.json {
            let arrays = slurm.submit()?;
            let outcomes = batch::collect(&out, &batch.jobs, Some(&batch.recipe), &operator)?;
            print_json(&out, &outcomes, &arrays)?;
        } else {
            for array in slurm.submit()? {
                println!("{}", array.id);
            }
        }
        let outcomes = batch.jobs.iter().map(|job| job.outcome(&out, None));
        for outcome in outcomes.filter(|outcome| outcome.tasks.is_none()) {
            eprintln!("notice: left out {}: {}", outcome.name, outcome.message);
        }
        eprintln!("Gather the results with --collect in place of this flag.");
        return Ok(());
    } else if args.collect {
        ensure!(
            out.is_dir(),
            "{} holds no batch; give the --out that it was started with",
            out.display()
        );
        study::claim(&out)?;
        summarise(&out, &jobs, None)?
    } else {
        args.execution.solve_all(&args.folder, &out, jobs)?
    };
    if args.json {
        print_json(&out, &outcomes, &[])?;
    } else {
        print!("{}", studies::batch::summary(&outcomes, &out));
    }
    require_fronts(&outcomes)
}

/// What `--json` prints for one instance. A figure that the instance has not got is null.
#[derive(Serialize)]
struct NightJson<'a> {
    instance: &'a str,
    status: String,
    message: Option<&'a str>,
    run: Option<String>,
    tasks: Option<usize>,
    drivers: Option<usize>,
    drivers_bound: Option<usize>,
    plans: Option<usize>,
    least_walking_m: Option<f64>,
    most_walking_m: Option<f64>,
    least_imbalance_min2: Option<f64>,
    most_imbalance_min2: Option<f64>,
    least_busiest_min: Option<f64>,
    most_busiest_min: Option<f64>,
    proved: Option<bool>,
    ending: Option<Ending>,
    seconds: Option<f64>,
}

impl<'a> NightJson<'a> {
    fn new(outcome: &'a Outcome, out: &Path) -> Self {
        let (result, has_run) = (outcome.result.as_ref(), outcome.status.has_run());
        let front: &[FrontPoint] = result.map_or(&[], |result| &result.front);
        let imbalances = || front.iter().map(|point| point.imbalance_min2);
        let busiest = || front.iter().filter_map(|point| point.busiest_min);
        Self {
            instance: &outcome.name,
            status: outcome.status.to_string(),
            message: Some(outcome.message.as_str()).filter(|message| !message.is_empty()),
            run: has_run.then(|| out.join(outcome.run()).display().to_string()),
            tasks: outcome.tasks,
            drivers: result.map(|result| result.drivers),
            drivers_bound: result.and_then(|result| result.drivers_bound),
            plans: result.map(|result| result.front.len()),
            least_walking_m: front.first().map(|point| point.walking_m),
            most_walking_m: front.last().map(|point| point.walking_m),
            least_imbalance_min2: imbalances().reduce(f64::min),
            most_imbalance_min2: imbalances().reduce(f64::max),
            least_busiest_min: busiest().reduce(f64::min),
            most_busiest_min: busiest().reduce(f64::max),
            proved: result.map(|result| result.proved),
            ending: result.map(|result| result.ending),
            seconds: has_run.then_some(outcome.seconds),
        }
    }
}

/// `arrays` are those that `--no-wait` has submitted.
fn print_json(out: &Path, outcomes: &[Outcome], arrays: &[JobId]) -> Result<()> {
    #[derive(Serialize)]
    struct BatchJson<'a> {
        out: String,
        arrays: &'a [JobId],
        instances: Vec<NightJson<'a>>,
    }
    let listing = BatchJson {
        out: out.display().to_string(),
        arrays,
        instances: outcomes
            .iter()
            .map(|outcome| NightJson::new(outcome, out))
            .collect(),
    };
    super::console::print_json(&listing)
}
