//! `shuntcrew generate`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use anyhow::Result;
use clap::error::ErrorKind;

use crate::input;
use crate::study::{self, Demand, Generator, TrackKinds};

#[derive(clap::Args)]
pub struct Args {
    /// An instance whose tracks, distances, lounge, walking speed and rules on duties are kept
    depot: PathBuf,
    /// The instance folder to write [default: out/generated-TASKS-SEED]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The exact number of tasks [default: follows from the other flags, else 23]
    #[arg(long, value_name = "N")]
    tasks: Option<NonZeroUsize>,
    /// The exact number of trains; each has 2 to 4 tasks
    #[arg(long, value_name = "N")]
    trains: Option<NonZeroUsize>,
    /// The time within which every task ends [default: 720, or longer if the tracks need it]
    #[arg(long, value_name = "MINUTES")]
    horizon: Option<NonZeroU32>,
    /// Tasks per hour of the horizon
    #[arg(long, value_name = "TASKS_PER_HOUR", value_parser = density)]
    density: Option<f64>,
    /// The same seed and flags give the same schedule
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    kinds: TrackKinds,
}

fn density(text: &str) -> Result<f64, &'static str> {
    let density = text
        .parse()
        .ok()
        .filter(|&density: &f64| density.is_finite() && density > 0.0);
    density.ok_or("expected a number above 0, such as 2.5")
}

pub fn run(args: Args) -> Result<()> {
    if args.tasks.is_some() && args.horizon.is_some() && args.density.is_some() {
        let message = "any two of --tasks, --horizon and --density fix the third; leave one out\n";
        clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
    }
    let layout = input::load_layout(&args.depot)?;
    let generator = Generator::new(&layout, &args.kinds)?;
    let schedule = generator.schedule(&Demand {
        tasks: args.tasks.map(NonZeroUsize::get),
        trains: args.trains.map(NonZeroUsize::get),
        horizon_min: args.horizon.map(NonZeroU32::get),
        tasks_per_hour: args.density,
        seed: args.seed,
    })?;
    let out = args
        .out
        .unwrap_or_else(|| format!("out/generated-{}-{}", schedule.tasks, schedule.seed).into());
    study::write_new_files(&out, &generator.files(&schedule)?)?;
    for line in generator.describe_tracks() {
        eprintln!("{line}");
    }
    if layout.has_people {
        eprintln!(
            "notice: the staff and pins are left out, since they belong to the instance's own night"
        );
    }
    println!(
        "Wrote {}: {} tasks of {} trains in {} minutes.",
        out.display(),
        schedule.tasks,
        schedule.trains,
        schedule.horizon_min
    );
    Ok(())
}
