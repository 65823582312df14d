//! `shuntcrew solve`: an instance in, a run folder out.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::console::print_json;
use super::night::NightArgs;
use super::options::Options;
use super::signals::Interrupted;
use crate::api::limits::check_fit;
use crate::optimise::Ending;
use crate::report::{self, Report};
use crate::run::layout::SOLVES;
use crate::run::{Contents, Run, RunResult};

const MOST_NOTICES: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: NightArgs,
    /// The run's folder [default: a new one under out/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Finish the run in --out, without repeating its finished solves
    #[arg(long, requires = "out")]
    resume: bool,
    /// Print the run's result.json instead of words, with the folder under "run"
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Result<()> {
    let loaded = args.options.load(&args.night)?;
    let (instance, templates, settings) = (&loaded.instance, &loaded.templates, &loaded.settings);
    let fewest = check_fit(&instance.depot, settings)?;
    let solver = loaded.start_solver(args.options.solver.as_deref())?;
    let bar = progress_bar()?;
    let show = |stage, done, total| {
        bar.set_prefix(stage);
        bar.set_length(total);
        bar.set_position(done);
    };
    let tell = |result: &RunResult| bar.set_message(report::best_so_far(result));
    let out = args.out.as_deref();
    let mut run = Run::open(out, args.resume, instance, templates, &solver, settings)?;
    if !run.is_locked() {
        let folder = run.folder().display();
        eprintln!("notice: this file system has no locks; start no second run in {folder}");
    }
    (run.progress, run.best_so_far) = (&show, &tell);
    let contents = run.complete(fewest, &loaded.clock, |contents| {
        report::files(contents, run.folder())
    });
    bar.finish_and_clear();
    conclude(&contents?, run.folder(), args.json)
}

/// Prints what the run found, and fails if that is no plan.
fn conclude(contents: &Contents, folder: &Path, json: bool) -> Result<()> {
    #[derive(Serialize)]
    struct SolveJson<'a> {
        run: Cow<'a, str>,
        report: Cow<'a, str>,
        #[serde(flatten)]
        result: &'a RunResult,
    }
    let (result, page) = (&contents.result, folder.join("report.html"));
    if json {
        let (run, report) = (folder.to_string_lossy(), page.to_string_lossy());
        print_json(&SolveJson {
            run,
            report,
            result,
        })?;
        for notice in Report::new(contents, None)?.handout().notices {
            eprintln!("note: {notice}");
        }
    } else {
        println!("{}", report::summary(contents));
        println!("Run:    {}\nReport: {}", folder.display(), page.display());
    }
    for step in result.unconfirmed.iter().take(MOST_NOTICES) {
        eprintln!(
            "note: step {} is unconfirmed, since the solver gave no usable answer: {}. Its log is in {}",
            step.solve,
            step.reason,
            folder.join(SOLVES).join(&step.solve).display()
        );
    }
    if let more @ 1.. = result.unconfirmed.len().saturating_sub(MOST_NOTICES) {
        eprintln!("note: result.json lists {more} more unconfirmed steps");
    }
    match result.ending {
        Ending::Interrupted => bail!(Interrupted),
        Ending::Infeasible if result.drivers_bound.is_none() => bail!(super::size::NO_PLAN),
        Ending::Infeasible if result.no_plan.is_some() => bail!(
            "--drivers {} is too few: the labour rules need at least {}; raise it, or leave out the tasks named",
            result.drivers,
            result.drivers_bound.unwrap_or_default()
        ),
        Ending::Infeasible
            if result.drivers_without_rules.is_some()
                && result.drivers > result.minimum_drivers =>
        {
            bail!(
                "no plan gives each of {} a duty under the rules; lower --drivers, or add staff",
                crate::words::count(result.drivers, "driver")
            )
        }
        Ending::Infeasible => bail!(
            "no plan of {} meets the rules in the templates; relax them, or try --drivers {}",
            crate::words::count(result.drivers, "driver"),
            result.drivers + 1
        ),
        _ if result.front.is_empty() => bail!(
            "the time limit ran out before the solver confirmed a plan; raise --time-limit and add --resume"
        ),
        _ => Ok(()),
    }
}

/// Draws on stderr, and only if that is a terminal.
fn progress_bar() -> Result<ProgressBar> {
    let style =
        ProgressStyle::with_template("{prefix:12} [{bar:40}] {percent:>3}% {elapsed}\n{wide_msg}")?;
    let bar = ProgressBar::new(1).with_style(style.progress_chars("=> "));
    bar.enable_steady_tick(Duration::from_millis(200));
    Ok(bar)
}
