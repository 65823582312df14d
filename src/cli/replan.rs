//! `shuntcrew replan`: the plan in force, mended with the least change.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::change::ChangeFlags;
use super::night::NightArgs;
use crate::depot::Replan;
use crate::optimise::change::Replanner;
use crate::report::{Replanned, read_in_force, run_name};
use crate::run::Change;
use crate::run::layout::PLAN;
use crate::words::listed;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: NightArgs,
    /// The plan in force, a table with the columns `driver` and `task`: CSV, TSV, or FILE.xlsx#Sheet
    plan: PathBuf,
    /// The present moment, written like the tasks' times. Tasks that start earlier have begun, and
    /// keep their drivers [default: nothing has begun]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    now: Option<String>,
    /// A driver who takes no further task; may be repeated
    #[arg(long, value_name = "NAME")]
    absent: Vec<String>,
    #[command(flatten)]
    flags: ChangeFlags,
}

pub fn run(args: Args) -> Result<()> {
    let loaded = args.flags.load(&args.night)?;
    let instance = &loaded.instance;
    let now_s = args
        .now
        .as_deref()
        .map(|text| instance.moment(text))
        .transpose()?;
    let (in_force, notices) = read_in_force(instance, &args.plan, now_s, &args.absent)?;
    notices
        .iter()
        .for_each(|notice| eprintln!("note: {notice}"));
    let replan = Replan::new(&instance.depot, &in_force)?;
    match now_s.map(|now_s| instance.clock.spell(now_s)) {
        Some(now) if replan.first_open == 0 => {
            eprintln!("note: --now is read as {now}, when no task has begun")
        }
        Some(now) if replan.open_tasks().is_empty() => {
            eprintln!("note: --now is read as {now}, when every task has begun")
        }
        _ => {}
    }
    let planner = Replanner::new(&replan)?;
    let solver = loaded.start_solver(args.flags.solver.as_deref())?;
    let mut run = args
        .flags
        .open(&loaded, &solver, Change::Replan(in_force.clone()))?;
    let (assignment, result) = run.replan(&planner, &loaded.clock)?;

    let (report, solver) = (Replanned::new(&replan, &assignment), solver.to_string());
    run.seal(
        &result,
        &report.files(&result, &solver, &run_name(run.folder())?)?,
    )?;
    let paths = [
        ["Sheets:", "sheets", "sheets.html"],
        ["Plan:", "plan", PLAN],
    ];
    args.flags
        .conclude(&run, &result, &report.text(&result, &solver), &paths)?;
    ensure!(
        result.uncovered.is_empty(),
        "the new plan leaves {} uncovered; delay or cancel {}, or add staff",
        listed("task", &result.uncovered),
        if result.uncovered.len() == 1 {
            "it"
        } else {
            "them"
        }
    );
    Ok(())
}
