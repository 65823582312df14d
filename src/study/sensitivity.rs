//! The cases of a sensitivity study: the paper's section 5.2.2, and the same for other factors.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_yaml::Mapping;

use super::batch::BatchJob;
use super::discover::{INSTANCE_FILE, Night};
use super::generate::Generator;
use super::sample::{drivers_needed, equal_drivers, for_each_night, write_night};
use crate::depot::Depot;
use crate::input::{self, Instance};
use crate::words;

/// As many fronts as a chart has colours.
const MOST_CASES: usize = 8;
/// The sizes in the paper's Figure 8.
pub const PAPER_SIZES: [f64; 3] = [13.0, 18.0, 23.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Factor {
    /// The number of tasks, among plans with the same fewest drivers
    Tasks,
    /// The walking speed, in m/min
    Speed,
    /// The spare minutes at each connection
    Buffer,
    /// The number of drivers
    Drivers,
}

impl Factor {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tasks => "tasks",
            Self::Speed => "speed",
            Self::Buffer => "buffer",
            Self::Drivers => "drivers",
        }
    }

    /// Sorts the values and drops repeats.
    pub fn settle(self, mut values: Vec<f64>) -> Result<Vec<f64>> {
        for &value in &values {
            let (is_valid, wanted) = match self {
                Self::Tasks | Self::Drivers => (
                    value >= 1.0 && value.fract() == 0.0,
                    "a whole number from 1",
                ),
                Self::Speed => (value > 0.0, "a speed above 0"),
                Self::Buffer => (value >= 0.0, "0 or more minutes"),
            };
            ensure!(
                is_valid && value <= 1e6,
                "--values has {value}; --by {} takes {wanted}, up to a million",
                self.name()
            );
        }
        values.sort_by(f64::total_cmp);
        values.dedup();
        ensure!(
            values.len() <= MOST_CASES,
            "--values has {} values, and a chart takes {MOST_CASES}",
            values.len()
        );
        Ok(values)
    }

    fn usual_values(self, depot: &Depot) -> Result<Vec<f64>> {
        let speed = depot.site().speed_cm_per_min as f64 / 100.0;
        let buffer = depot.site().buffer_s as f64 / 60.0;
        self.settle(match self {
            Self::Tasks => PAPER_SIZES.into(),
            Self::Speed => vec![(speed * 0.8).round(), speed, (speed * 1.2).round()],
            Self::Buffer => vec![buffer, buffer + 2.0, buffer + 5.0],
            Self::Drivers => {
                let (fewest, _) = drivers_needed(depot)?.context(
                    "no plan was found under the labour rules, so there is no count to start from; \
                     see what `shuntcrew size` says, or give --values",
                )?;
                let staff: usize = depot.driver_types().iter().map(|kind| kind.count).sum();
                let counts = fewest..=staff.min(depot.tasks().len());
                counts.take(3).map(|count| count as f64).collect()
            }
        })
    }
}

/// One front of the study.
pub struct Case {
    pub value: f64,
    pub job: BatchJob,
}

impl Case {
    /// Generated plans of these sizes.
    pub fn generate(
        generator: &Generator,
        values: &[f64],
        drivers: Option<usize>,
        seed: u64,
        out: &Path,
    ) -> Result<Vec<Self>> {
        let values = if values.is_empty() {
            &PAPER_SIZES
        } else {
            values
        };
        let sizes: Vec<_> = values.iter().map(|&value| value as usize).collect();
        let nights = equal_drivers(generator, &sizes, drivers, seed, out)?;
        Ok(values
            .iter()
            .zip(nights)
            .map(|(&value, night)| Self::new(value, night, None))
            .collect())
    }

    /// The first night of each size among those with the same fewest drivers. Unless given, that
    /// count is the one that most sizes share. `tell` hears of the nights that are passed over.
    pub fn pick(
        nights: &[Night],
        values: &[f64],
        drivers: Option<usize>,
        tell: fn(&str),
    ) -> Result<Vec<Self>> {
        let mut groups: BTreeMap<usize, BTreeMap<usize, &Night>> = BTreeMap::new();
        let sized = for_each_night(nights, |_, depot| {
            Ok((depot.tasks().len(), drivers_needed(depot)?))
        })?;
        for (night, (tasks, needed)) in nights.iter().zip(sized) {
            let Some((fewest, true)) = needed else {
                tell(&format!(
                    "notice: {} is passed over, since no driver count is proved under its labour rules",
                    words::name(&night.name)
                ));
                continue;
            };
            if values.is_empty() || values.contains(&(tasks as f64)) {
                groups
                    .entry(fewest)
                    .or_default()
                    .entry(tasks)
                    .or_insert(night);
            }
        }
        let wanted = groups.iter().filter(|(count, sizes)| {
            drivers.is_none_or(|drivers| drivers == **count)
                && sizes.len() >= if values.is_empty() { 2 } else { values.len() }
        });
        let (_, sizes) = wanted.max_by_key(|(_, sizes)| sizes.len()).with_context(|| {
            let found = groups.iter().map(|(count, sizes)| format!("\n  drivers {count}: tasks {:?}", sizes.keys()));
            format!(
                "the folder has no nights of {} sizes with {} drivers; choose other --values or --drivers{}",
                if values.is_empty() { "different" } else { "all these" },
                drivers.map_or("equally many".into(), |drivers| drivers.to_string()),
                found.collect::<String>()
            )
        })?;
        let sizes: Vec<_> = sizes.iter().collect();
        let shown = sizes.len().min(MOST_CASES);
        let evenly = (0..shown).map(|rank| sizes[rank * (sizes.len() - 1) / (shown - 1).max(1)]);
        Ok(evenly
            .map(|(&tasks, &night)| Self::new(tasks as f64, night.clone(), None))
            .collect())
    }

    /// Copies of one instance that differ in its speed, buffer or drivers.
    pub fn vary(
        instance: &Instance,
        factor: Factor,
        values: &[f64],
        drivers: Option<usize>,
        out: &Path,
    ) -> Result<Vec<Self>> {
        let values = match values {
            [] => &factor.usual_values(&instance.depot)?,
            values => values,
        };
        let case = |&value: &f64| {
            let (key, drivers) = match factor {
                Factor::Speed => (Some("walking_speed"), drivers),
                Factor::Buffer => (Some("buffer"), drivers),
                Factor::Drivers => (None, Some(value as usize)),
                Factor::Tasks => (None, drivers),
            };
            let mut files = instance.archive();
            if let Some((key, (_, yaml))) =
                key.zip(files.iter_mut().find(|(name, _)| name == INSTANCE_FILE))
            {
                let mut keys: Mapping = serde_yaml::from_slice(yaml)?;
                keys.insert(key.into(), value.into());
                *yaml = serde_yaml::to_string(&keys)?.into_bytes();
            }
            let night = write_night(format!("{}-{value}", factor.name()), &files, out)?;
            input::load(&night.instance, None).with_context(|| format!("--values has {value}"))?;
            Ok(Self::new(value, night, drivers))
        };
        values.iter().map(case).collect()
    }

    fn new(value: f64, night: Night, drivers: Option<usize>) -> Self {
        let job = BatchJob { night, drivers };
        Self { value, job }
    }
}
