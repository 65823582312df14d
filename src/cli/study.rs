//! `shuntcrew study`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::console::tell;
use super::execution::{Execution, require_fronts};
use super::options::count;
use crate::input::{self, limits};
use crate::optimise::fewest_drivers;
use crate::report::Evaluation;
use crate::report::studies::paper::Paper;
use crate::report::studies::sensitivity::Overlay;
use crate::report::studies::{self, PAGE};
use crate::run::StoredRun;
use crate::study::{
    self, BatchJob, Case, Characteristics, Factor, Files, Fit, Generator, Night, TrackKinds,
};

/// The sizes of generated nights, which lie around the paper's 13 to 23.
const FEWEST_TASKS: usize = 5;
const MOST_TASKS: usize = 40;
/// As many as the paper fits to.
const PAPER_PLANS: usize = 25;
const EXAMPLE_PLAN: &str = "made-up-plan.csv";

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    study: Study,
}

#[derive(clap::Subcommand)]
enum Study {
    /// Regress the fewest drivers on NST, AWD and NIC, as in the paper's Table 5
    Fit(FitArgs),
    /// Predict an instance's driver count from a saved fit
    Predict(PredictArgs),
    /// Overlay the fronts for several values of one factor, as in the paper's Figure 8
    Sensitivity(SensitivityArgs),
    /// Make our counterpart of each result table and figure of the paper
    Paper(PaperArgs),
}

#[derive(clap::Args)]
struct FitArgs {
    /// A folder of instances; with --plans, the instance on whose depot they are generated
    path: PathBuf,
    /// The study's folder [default: out/fit-NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Fit to each table of tasks under PATH, on this instance's depot
    #[arg(long, value_name = "INSTANCE", conflicts_with = "plans")]
    depot: Option<PathBuf>,
    /// Fit to this many generated nights
    #[arg(long, value_name = "N", value_parser = count(1..=10_000))]
    plans: Option<usize>,
    /// The size of the smallest generated night
    #[arg(long, value_name = "N", requires = "plans", default_value_t = FEWEST_TASKS, value_parser = count(1..=limits::TASKS as u64))]
    min_tasks: usize,
    /// The size of the largest generated night
    #[arg(long, value_name = "N", requires = "plans", default_value_t = MOST_TASKS, value_parser = count(1..=limits::TASKS as u64))]
    max_tasks: usize,
    #[command(flatten)]
    generation: Generation,
}

#[derive(clap::Args)]
struct Generation {
    /// The same seed gives the same generated nights
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    kinds: TrackKinds,
}

#[derive(clap::Args)]
struct PredictArgs {
    /// A fit.json, or the study's folder that holds it
    fit: PathBuf,
    /// The instance to predict for
    instance: PathBuf,
    /// Tonight's tasks, in place of the instance's own
    #[arg(long, value_name = "FILE")]
    tasks: Option<PathBuf>,
    /// The probability that the interval holds the driver count
    #[arg(long, default_value_t = 0.95, value_parser = level)]
    level: f64,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
struct SensitivityArgs {
    /// An instance. By tasks, nights are generated on its depot, or picked from a folder of instances
    path: PathBuf,
    /// What is varied
    #[arg(long, value_name = "FACTOR")]
    by: Factor,
    /// Its values, separated by commas [default: three that suit the instance]
    #[arg(long, value_delimiter = ',')]
    values: Vec<f64>,
    /// The study's folder; give it again to finish the study [default: out/FACTOR-NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// By tasks, pick from the tables of tasks under PATH, on this instance's depot
    #[arg(long, value_name = "INSTANCE")]
    depot: Option<PathBuf>,
    #[command(flatten)]
    generation: Generation,
    #[command(flatten)]
    execution: Execution,
}

#[derive(clap::Args)]
struct PaperArgs {
    /// The folder of the paper's instance, with its example plan
    #[arg(default_value = "instances/wang2017")]
    instance: PathBuf,
    /// The study's folder; give it again to finish the study
    #[arg(long, value_name = "DIR", default_value = "out/paper")]
    out: PathBuf,
    #[command(flatten)]
    generation: Generation,
    #[command(flatten)]
    execution: Execution,
}

fn level(text: &str) -> Result<f64, &'static str> {
    let level = text
        .parse()
        .ok()
        .filter(|level| (0.5..=0.9999).contains(level));
    level.ok_or("expected a probability from 0.5 to 0.9999")
}

pub fn run(args: Args) -> Result<()> {
    match args.study {
        Study::Fit(args) => fit(args),
        Study::Predict(args) => predict(args),
        Study::Sensitivity(args) => sensitivity(args),
        Study::Paper(args) => paper(args),
    }
}

fn fit(args: FitArgs) -> Result<()> {
    let name = study::folder_name(&args.path)?;
    let out = args.out.unwrap_or(format!("out/fit-{name}").into());
    let nights = match args.plans {
        Some(plans) => {
            let layout = input::load_layout(&args.path)?;
            let generator = Generator::new(&layout, &args.generation.kinds)?;
            study::claim(&out)?;
            let sizes = args.min_tasks..=args.max_tasks;
            study::spread_of_sizes(&generator, plans, sizes, args.generation.seed, &out)?
        }
        None => study::discover(&args.path, args.depot.as_deref(), tell)?,
    };
    if nights.len() == 1 && args.plans.is_none() {
        eprintln!("notice: this is one instance; --plans 25 generates nights on its depot");
    }
    let fit = Fit::new(study::observe(&nights)?)?;
    publish(
        &out,
        &studies::fit::files(&fit, &name)?,
        &studies::fit::summary(&fit),
    )
}

fn predict(args: PredictArgs) -> Result<()> {
    let fit = Fit::read(&args.fit)?;
    let instance = input::load(&args.instance, args.tasks.as_deref())?;
    for notice in &instance.notices {
        eprintln!("notice: {notice}");
    }
    let mut prediction = fit.predict(Characteristics::of(&instance.depot), args.level);
    prediction.ignores_rules = instance.depot.has_rules();
    for reason in &prediction.extrapolation {
        eprintln!("warning: extrapolating, so the interval may not hold: {reason}");
    }
    if args.json {
        super::console::print_json(&prediction)?;
    } else {
        print!("{}", studies::fit::prediction(&prediction));
    }
    Ok(())
}

fn sensitivity(args: SensitivityArgs) -> Result<()> {
    let (factor, drivers) = (args.by, args.execution.solve.shape.drivers);
    ensure!(
        factor != Factor::Drivers || drivers.is_none(),
        "--by drivers takes its counts from --values; leave out --drivers"
    );
    ensure!(
        factor == Factor::Tasks || args.depot.is_none(),
        "--depot is for --by tasks; give the instance itself"
    );
    let values = factor.settle(args.values)?;
    let name = study::folder_name(&args.path)?;
    let out = args
        .out
        .unwrap_or(format!("out/{}-{name}", factor.name()).into());
    let cases = if factor != Factor::Tasks {
        let instance = input::load(&args.path, None)?;
        study::claim(&out)?;
        Case::vary(&instance, factor, &values, drivers, &out)?
    } else if args.depot.is_none() && study::is_instance(&args.path) {
        let layout = input::load_layout(&args.path)?;
        ensure!(
            !layout.has_people,
            "the instance's staff and pins belong to its own night, so they fit no generated one; \
             remove them, or give a folder of nights"
        );
        let generator = Generator::new(&layout, &args.generation.kinds)?;
        study::claim(&out)?;
        Case::generate(&generator, &values, drivers, args.generation.seed, &out)?
    } else {
        Case::pick(
            &study::discover(&args.path, args.depot.as_deref(), tell)?,
            &values,
            drivers,
            tell,
        )?
    };
    let outcomes = args.execution.solve_all(
        &args.path,
        &out,
        cases.iter().map(|case| case.job.clone()).collect(),
    )?;
    let overlay = Overlay::new(factor, &cases, &outcomes);
    publish(&out, &overlay.files(&name)?, &overlay.summary())?;
    require_fronts(&outcomes)
}

fn paper(args: PaperArgs) -> Result<()> {
    let (instance, out, execution) = (args.instance, args.out, args.execution);
    let (seed, kinds) = (args.generation.seed, args.generation.kinds);
    ensure!(
        execution.solve.shape.drivers.is_none(),
        "the paper solves with the fewest drivers; leave out --drivers"
    );
    let plan = instance.join(EXAMPLE_PLAN);
    ensure!(
        plan.exists(),
        "{} is missing; run this in a checkout of shuntcrew, or name its instances/wang2017",
        plan.display()
    );
    let depot = input::load(&instance, None)?.depot;
    ensure!(
        !depot.has_rules(),
        "the paper has no labour rules, staff or pins; name an instance without them, such as instances/wang2017"
    );
    let example = Evaluation::of_table(&depot, &plan, &[])?;
    ensure!(
        example.valid,
        "{} is not workable; `shuntcrew evaluate` says why",
        plan.display()
    );
    let layout = input::load_layout(&instance)?;
    let generator = Generator::new(&layout, &kinds)?;
    study::claim(&out)?;

    let sizes = FEWEST_TASKS..=MOST_TASKS;
    let plans = study::spread_of_sizes(&generator, PAPER_PLANS, sizes, seed, &out)?;
    let fit = Fit::new(study::observe(&plans)?)?;
    let cases = Case::generate(&generator, &[], Some(fewest_drivers(&depot)), seed, &out)?;
    let night = Night {
        name: study::folder_name(&instance)?,
        instance: instance.clone(),
        tasks: None,
    };
    let jobs = [BatchJob {
        night,
        drivers: None,
    }]
    .into_iter()
    .chain(cases.iter().map(|case| case.job.clone()));
    let outcomes = execution.solve_all(&instance, &out, jobs.collect())?;
    require_fronts(&outcomes)?;

    let overlay = Overlay::new(Factor::Tasks, &cases, &outcomes[1..]);
    let run_folder = &outcomes[0].run();
    let run = &StoredRun::open(&out.join(run_folder))?.contents()?;
    let paper = Paper {
        run,
        run_folder,
        example: &example,
        fit: &fit,
        overlay: &overlay,
    };
    let summary = [
        studies::batch::summary(&outcomes, &out),
        studies::fit::summary(&fit),
    ];
    publish(&out, &paper.files()?, &summary.join("\n"))
}

fn publish(out: &Path, files: &Files, summary: &str) -> Result<()> {
    study::claim(out)?;
    crate::run::files::write_files(out, files)?;
    println!("{summary}\nPage: {}", out.join(PAGE).display());
    Ok(())
}
