//! The defaults and limits of a solve's settings, for options, flags and configuration alike.

use std::ops::RangeInclusive;

use anyhow::{Result, bail, ensure};

use crate::depot::Depot;
use crate::optimise::{Clock, FewestDrivers, Settings, check_size, leave_out_unaided};
use crate::report::drivers_reason;
use crate::run::NoPlan;

pub const POINTS: RangeInclusive<u64> = 2..=10_001;
pub const JOBS: RangeInclusive<u64> = 1..=1024;
pub const MOST_SECONDS: f64 = 1e7;

pub fn is_time_limit(seconds: f64) -> bool {
    seconds > 0.0 && seconds <= MOST_SECONDS
}

pub fn default_settings() -> Settings {
    Settings {
        format: Default::default(),
        method: Default::default(),
        balance: Default::default(),
        points: 101,
        formulation: Default::default(),
        prover: Default::default(),
        drivers: None,
        jobs: std::thread::available_parallelism().map_or(1, usize::from),
        time_limit_s: Settings::DEFAULT_TIME_LIMIT_S,
    }
}

pub fn check_ranges(settings: &Settings) -> Result<()> {
    let (points, jobs, seconds) = (settings.points, settings.jobs, settings.time_limit_s);
    for (key, count, limits) in [("points", points, POINTS), ("jobs", jobs, JOBS)] {
        let (least, most) = (limits.start(), limits.end());
        ensure!(
            limits.contains(&(count as u64)),
            "{key} is {count}; give a number from {least} to {most}, or leave it out"
        );
    }
    ensure!(
        is_time_limit(seconds),
        "time_limit is {seconds:?}; give seconds, above 0 and at most {MOST_SECONDS}"
    );
    Ok(())
}

/// The fewest drivers, or why the driver count or the formulation does not suit this depot.
pub fn check_fit(depot: &Depot, settings: &Settings) -> Result<FewestDrivers> {
    let fewest = FewestDrivers::new(depot);
    let (least, tasks) = (fewest.drivers, depot.tasks().len());
    let drivers = settings.drivers.unwrap_or(least);
    // Under labour rules, the run itself proves that they are too few.
    if drivers < least && (drivers == 0 || !depot.has_rules()) {
        let without =
            leave_out_unaided(depot, drivers, &Clock::unlimited()).filter(|_| drivers > 0);
        let without = without.and_then(|left_out| NoPlan::leaving_out(depot, &left_out));
        bail!(
            "--drivers {drivers} is too few: the minimum is {least}. {}{}",
            drivers_reason(&fewest.reason, least),
            without.map_or(String::new(), |without| format!(" {}", without.advice()))
        );
    }
    ensure!(
        drivers <= tasks,
        "--drivers {drivers} is too many: every driver needs a task, and there are {tasks}"
    );
    check_size(depot, drivers, settings)?;
    Ok(fewest)
}
