//! `shuntcrew retime`: the fewest drivers if tasks may start a little earlier or later.

use anyhow::{Context, Result, ensure};

use super::change::ChangeFlags;
use super::night::NightArgs;
use crate::depot::{MOST_SHIFT_MIN, Retiming};
use crate::input;
use crate::optimise::change::Retimer;
use crate::report::Retimed;
use crate::run::Change;
use crate::run::files::write_files;
use crate::run::layout::RETIMED;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: NightArgs,
    /// The most whole minutes by which a task may start earlier or later
    #[arg(long, value_name = "MINUTES", value_parser = clap::value_parser!(i64).range(0..=MOST_SHIFT_MIN))]
    within: i64,
    #[command(flatten)]
    flags: ChangeFlags,
}

pub fn run(args: Args) -> Result<()> {
    let loaded = args.flags.load(&args.night)?;
    let (instance, within_min) = (&loaded.instance, args.within);
    let leeway = instance.leeway()?;
    let retiming = Retiming::new(&instance.depot, &leeway, within_min)?;
    let retimer = Retimer::new(&retiming)?;
    let named = |task: &crate::depot::Task| {
        task.train.is_some() || task.start_track.is_some() || task.end_track.is_some()
    };
    if !instance.depot.tasks().iter().any(named) {
        eprintln!(
            "note: the tasks name no trains or tracks, so nothing keeps two of them in order"
        );
    }
    let solver = loaded.start_solver(args.flags.solver.as_deref())?;
    let mut run = args
        .flags
        .open(&loaded, &solver, Change::Retime { within_min })?;
    let (shifts, result) = run.retime(&retimer, within_min, &loaded.clock)?;

    let (folder, (retimed, positions)) = (run.folder().join(RETIMED), retiming.apply(&shifts));
    write_files(&folder, &instance.rewritten(&retimed, &positions, &leeway)?)?;
    let written = input::load(&folder, None).context("the retimed night cannot be read back")?;
    let report = Retimed {
        before: &instance.depot,
        after: &written.depot,
        result: &result,
        solver: &solver.to_string(),
    };
    run.seal(&result, &report.files()?)?;
    args.flags.conclude(
        &run,
        &result,
        &report.text(),
        &[["Night:", "retimed", RETIMED]],
    )?;
    ensure!(
        result.drivers.is_some(),
        "no plan was found under the labour rules; `shuntcrew size` says why"
    );
    Ok(())
}
