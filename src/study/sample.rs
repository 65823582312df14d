//! The plans that a study works on: generated ones, or the nights under a folder.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use rayon::prelude::*;

use super::discover::Night;
use super::generate::{Demand, Generator, Schedule};
use super::predictor::Observation;
use crate::depot::Depot;
use crate::optimise::{Clock, fewest_drivers, size_unaided};
use crate::run::files::write_files;

/// Tried for each size in the search for an equal driver count.
const SEEDS: u64 = 500;

/// The drivers of the best plan that is found without a solver, and whether they are proved to be the
/// fewest. Without labour rules they always are. `None` if no plan is found.
pub(super) fn drivers_needed(depot: &Depot) -> Result<Option<(usize, bool)>> {
    if !depot.has_rules() {
        return Ok(Some((fewest_drivers(depot), true)));
    }
    let staffing = size_unaided(depot, &Clock::unlimited())?;
    let drivers = staffing.drivers();
    Ok((drivers > 0).then_some((drivers, staffing.bound == Some(drivers))))
}

/// Plans whose sizes step evenly through a range, written under `out`.
pub fn spread_of_sizes(
    generator: &Generator,
    plans: usize,
    tasks: RangeInclusive<usize>,
    seed: u64,
    out: &Path,
) -> Result<Vec<Night>> {
    ensure!(
        !tasks.is_empty(),
        "--min-tasks {} is above --max-tasks {}",
        tasks.start(),
        tasks.end()
    );
    let step = (tasks.end() - tasks.start()) as f64 / (plans - 1).max(1) as f64;
    let schedule = |plan: usize| {
        let tasks = tasks.start() + (step * plan as f64).round() as usize;
        // Studies with neighbouring seeds share no plan.
        generator.schedule(&demand(
            tasks,
            seed.wrapping_mul(100_000).wrapping_add(plan as u64),
        ))
    };
    let schedules: Vec<_> = (0..plans).map(schedule).collect::<Result<_>>()?;
    schedules
        .iter()
        .map(|schedule| keep(generator, schedule, out))
        .collect()
}

/// A plan of each size, all with the same fewest drivers, as the paper picks them for its Figure 8.
/// Each is the first from `seed` on that is proved to have that count.
pub fn equal_drivers(
    generator: &Generator,
    sizes: &[usize],
    drivers: Option<usize>,
    seed: u64,
    out: &Path,
) -> Result<Vec<Night>> {
    let mut found: Vec<BTreeMap<usize, Schedule>> = sizes.iter().map(|_| BTreeMap::new()).collect();
    for offset in 0..SEEDS {
        for (&tasks, by_drivers) in sizes.iter().zip(&mut found) {
            let schedule = generator.schedule(&demand(tasks, seed.wrapping_add(offset)))?;
            if let Some((count, true)) = drivers_needed(&generator.depot(&schedule))? {
                by_drivers.entry(count).or_insert(schedule);
            }
        }
        let is_common = |count: &&usize| {
            drivers.is_none_or(|drivers| drivers == **count)
                && found
                    .iter()
                    .all(|by_drivers| by_drivers.contains_key(count))
        };
        if let Some(count) = found[0].keys().find(is_common) {
            return found
                .iter()
                .map(|by_drivers| keep(generator, &by_drivers[count], out))
                .collect();
        }
    }
    let counts = sizes.iter().zip(&found).map(|(tasks, by_drivers)| {
        let counts: Vec<_> = by_drivers.keys().map(usize::to_string).collect();
        match counts.is_empty() {
            true => format!("{tasks} tasks have no proved count under the labour rules"),
            false => format!("{tasks} tasks need {}", counts.join(" or ")),
        }
    });
    bail!(
        "no nights of these sizes have {} drivers in {SEEDS} seeds: {}; choose other --values or --drivers",
        drivers.map_or("equally many".into(), |drivers| drivers.to_string()),
        counts.collect::<Vec<_>>().join(", ")
    )
}

/// The characteristics and driver count of each night, whatever labour rules it has.
pub fn observe(nights: &[Night]) -> Result<Vec<Observation>> {
    for_each_night(nights, |night, depot| {
        Ok(Observation::of(&night.name, depot))
    })
}

/// It fails if any night cannot be read, since a study of the rest would pass for one of all.
pub(super) fn for_each_night<T: Send>(
    nights: &[Night],
    measure: fn(&Night, &Depot) -> Result<T>,
) -> Result<Vec<T>> {
    let measure = |night: &Night| {
        let measured = night
            .load()
            .and_then(|instance| measure(night, &instance.depot));
        measured.map_err(|error| format!("{}: {error:#}", night.name))
    };
    let results: Vec<_> = nights.par_iter().map(measure).collect();
    let faults: Vec<_> = results
        .iter()
        .filter_map(|result| result.as_ref().err().cloned())
        .collect();
    ensure!(
        faults.is_empty(),
        "{} of {} instances cannot be read; mend them, or move them out of the folder\n{}",
        faults.len(),
        nights.len(),
        faults.join("\n")
    );
    Ok(results.into_iter().flatten().collect())
}

fn demand(tasks: usize, seed: u64) -> Demand {
    Demand {
        tasks: Some(tasks),
        seed,
        ..Demand::default()
    }
}

fn keep(generator: &Generator, schedule: &Schedule, out: &Path) -> Result<Night> {
    let name = format!("tasks-{}-seed-{}", schedule.tasks, schedule.seed);
    write_night(name, &generator.files(schedule)?, out)
}

pub(super) fn write_night(name: String, files: &[(String, Vec<u8>)], out: &Path) -> Result<Night> {
    let instance = out.join("instances").join(&name);
    write_files(&instance, files)?;
    Ok(Night {
        name,
        instance,
        tasks: None,
    })
}
