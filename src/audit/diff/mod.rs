//! What differs between two runs. Times, logs and pages always do, and are left out.

mod depots;
mod duties;
mod fronts;
mod models;
mod pairs;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;
use serde::Serialize;

use crate::depot::Depot;
use crate::run::layout::{INPUTS, Place, RESULT, TEMPLATES, inside};
use crate::run::{Header, RunResult, StoredRun};
pub use depots::DISTANCE;
use duties::Duties;
use pairs::{Pair, note, pair_up};

/// Each line reads from the first run to the second.
#[derive(Serialize)]
pub struct Differences {
    /// Both runs have as many drivers and the same points on their fronts, or both prove that no
    /// plan exists. Solvers may reach one point by different routes, so those do not count.
    pub same_answer: bool,
    /// Each run's answer in a line.
    pub answers: [String; 2],
    pub front: Vec<String>,
    pub duties: Option<Duties>,
    pub inputs: Vec<String>,
    pub templates: Vec<String>,
    pub settings: Vec<String>,
    pub models: Vec<ModelDifferences>,
}

#[derive(Serialize)]
pub struct ModelDifferences {
    pub name: String,
    pub summary: String,
    /// A line for each column and each row.
    pub details: Vec<String>,
}

impl Differences {
    pub fn is_empty(&self) -> bool {
        let lists = [&self.inputs, &self.templates, &self.settings, &self.front];
        self.models.is_empty() && lists.iter().all(|lines| lines.is_empty())
    }
}

/// One of the two runs.
pub struct Side {
    run: StoredRun,
    header: Header,
    depot: Depot,
    result: Option<RunResult>,
}

impl Side {
    pub fn open(path: &Path) -> Result<Self> {
        let run = StoredRun::open(path)?;
        let read = || {
            let result = run
                .files()
                .contains(RESULT)
                .then(|| run.result())
                .transpose()?;
            anyhow::Ok((run.header()?, run.instance()?.depot, result))
        };
        let (header, depot, result) =
            read().with_context(|| format!("cannot read the run {}", path.display()))?;
        Ok(Self {
            run,
            header,
            depot,
            result,
        })
    }

    fn files(&self, folder: &str) -> Result<BTreeMap<&String, Vec<u8>>> {
        let paths = self
            .run
            .files()
            .iter()
            .filter(|path| inside(folder, path).is_some());
        paths.map(|path| Ok((path, self.run.read(path)?))).collect()
    }

    fn models(&self) -> BTreeMap<String, Place> {
        let places = self.run.places(self.header.settings.format).into_iter();
        let present =
            places.filter(|place| place.is_current() && self.run.files().contains(&place.model));
        present.map(|place| (place.name.clone(), place)).collect()
    }
}

pub fn diff(first: &Side, second: &Side) -> Result<Differences> {
    let mut inputs = depots::compare(&first.depot, &second.depot);
    inputs.extend(files(first, second, INPUTS)?);
    let mut settings = Vec::new();
    note(
        &mut settings,
        "shuntcrew",
        &first.header.tool_version,
        &second.header.tool_version,
    );
    for ((name, a), (_, b)) in first
        .header
        .choices()
        .into_iter()
        .zip(second.header.choices())
    {
        note(&mut settings, name, a, b);
    }

    let (models_a, models_b) = (first.models(), second.models());
    let mut pairs: Vec<_> = pair_up(&models_a, &models_b).collect();
    pairs.sort_by_cached_key(|(_, pair)| match pair {
        Pair::Both(place, _) | Pair::First(place) | Pair::Second(place) => place.order(),
    });
    let compare = |(name, pair): (&String, Pair<&Place>)| {
        let read =
            |side: &Side, place| super::read_model(&side.run, place, side.header.settings.format);
        let (summary, details) = match pair {
            Pair::Both(a, b) if first.run.read(&a.model).ok() == second.run.read(&b.model).ok() => {
                return None;
            }
            Pair::Both(a, b) => match (read(first, a), read(second, b)) {
                (Ok((_, a)), Ok((_, b))) => models::compare(&a, &b)?,
                (Err(error), _) => (
                    format!("unreadable in the first run: {error:#}"),
                    Vec::new(),
                ),
                (_, Err(error)) => (
                    format!("unreadable in the second run: {error:#}"),
                    Vec::new(),
                ),
            },
            lone => (lone.whereabouts().to_owned(), Vec::new()),
        };
        Some(ModelDifferences {
            name: name.clone(),
            summary,
            details,
        })
    };
    let results = [first, second].map(|side| side.result.as_ref());
    let units = [first, second].map(|side| side.depot.site().walk_unit.symbol());
    let both = results[0].zip(results[1]);
    Ok(Differences {
        same_answer: units[0] == units[1]
            && both.is_some_and(|(a, b)| fronts::is_same_answer(a, b)),
        answers: [0, 1].map(|side| fronts::answer(results[side], units[side])),
        front: fronts::compare(results[0], results[1], units[0]),
        duties: both.and_then(|(a, b)| duties::compare(a, b)),
        inputs,
        templates: files(first, second, TEMPLATES)?,
        settings,
        models: pairs.into_par_iter().filter_map(compare).collect(),
    })
}

fn files(first: &Side, second: &Side, folder: &str) -> Result<Vec<String>> {
    let (first, second) = (first.files(folder)?, second.files(folder)?);
    let describe = |(path, pair): (_, Pair<&Vec<u8>>)| match pair {
        Pair::Both(a, b) if a == b => None,
        Pair::Both(a, b) if [a, b].iter().all(|bytes| str::from_utf8(bytes).is_ok()) => {
            let same = a.iter().zip(b).take_while(|(a, b)| a == b);
            let line = same.filter(|(byte, _)| **byte == b'\n').count() + 1;
            Some(format!("{path}: differs from line {line}"))
        }
        Pair::Both(..) => Some(format!("{path}: differs")),
        lone => Some(format!("{path}: {}", lone.whereabouts())),
    };
    Ok(pair_up(&first, &second).filter_map(describe).collect())
}
