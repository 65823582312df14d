//! Opens two runs, and gathers their differences.

use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;
use serde::Serialize;

use super::duties::{self, Duties};
use super::pairs::{Changes, Held, pair_up};
use super::{depots, fronts, models};
use crate::audit::archived::read_model;
use crate::depot::Depot;
use crate::model::Lp;
use crate::run::layout::{INPUTS, Place, RESULT, TEMPLATES, inside};
use crate::run::{Header, RunResult, StoredRun};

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
            let result = run.files().contains(RESULT).then(|| run.result());
            anyhow::Ok(Self {
                result: result.transpose()?,
                header: run.header()?,
                depot: run.instance()?.depot,
                run,
            })
        };
        read().with_context(|| format!("cannot read the run {}", path.display()))
    }

    fn files(&self, folder: &str) -> Result<Vec<(&String, Vec<u8>)>> {
        let paths = self.run.files().iter();
        let paths = paths.filter(|path| inside(folder, path).is_some());
        paths.map(|path| Ok((path, self.run.read(path)?))).collect()
    }

    fn models(&self) -> impl Iterator<Item = (String, Place)> {
        let places = self.run.places(self.header.settings.format).into_iter();
        let present =
            places.filter(|place| place.is_current() && self.run.files().contains(&place.model));
        present.map(|place| (place.name.clone(), place))
    }

    fn model(&self, place: &Place, which: &str) -> Result<Lp> {
        let read = read_model(&self.run, &place.model, self.header.settings.format);
        Ok(read.context(format!("unreadable in the {which} run"))?.1)
    }
}

pub fn diff(first: &Side, second: &Side) -> Result<Differences> {
    let sides = [first, second];
    let mut inputs = depots::compare(sides.map(|side| &side.depot));
    inputs.extend(files(first, second, INPUTS)?);
    let mut settings = Changes::default();
    settings.note("shuntcrew", sides.map(|side| &side.header.tool_version));
    let [choices_a, choices_b] = sides.map(|side| side.header.choices());
    for ((name, a), (_, b)) in choices_a.into_iter().zip(choices_b) {
        settings.note(name, [a, b]);
    }
    let results = sides.map(|side| side.result.as_ref());
    let units = sides.map(|side| side.depot.site().walk_unit.symbol());
    let both = results[0].zip(results[1]);
    Ok(Differences {
        same_answer: units[0] == units[1]
            && both.is_some_and(|(a, b)| fronts::is_same_answer(a, b)),
        answers: [0, 1].map(|side| fronts::answer(results[side], units[side])),
        front: fronts::compare(results, units[0]),
        duties: both.and_then(|(a, b)| duties::compare(a, b)),
        inputs,
        templates: files(first, second, TEMPLATES)?,
        settings: settings.0,
        models: model_files(first, second),
    })
}

fn model_files(first: &Side, second: &Side) -> Vec<ModelDifferences> {
    let mut pairs = Vec::from_iter(pair_up([first, second].map(Side::models)));
    pairs.sort_by_cached_key(|(_, pair)| match pair {
        Held::Both(place, _) | Held::First(place) | Held::Second(place) => place.order(),
    });
    let compare = |(name, pair): (String, Held<Place>)| {
        let (summary, details) = match pair {
            Held::Both(a, b) if first.run.read(&a.model).ok() == second.run.read(&b.model).ok() => {
                return None;
            }
            Held::Both(a, b) => match (first.model(&a, "first"), second.model(&b, "second")) {
                (Ok(a), Ok(b)) => models::compare(&a, &b)?,
                (Err(error), _) | (_, Err(error)) => (format!("{error:#}"), Vec::new()),
            },
            lone => (lone.whereabouts().to_owned(), Vec::new()),
        };
        Some(ModelDifferences {
            name,
            summary,
            details,
        })
    };
    pairs.into_par_iter().filter_map(compare).collect()
}

fn files(first: &Side, second: &Side, folder: &str) -> Result<Vec<String>> {
    let mut changes = Changes::default();
    for (path, pair) in pair_up([first.files(folder)?, second.files(folder)?].map(Vec::into_iter)) {
        match changes.shared(path, pair).filter(|[a, b]| a != b) {
            Some([a, b]) if [&a, &b].iter().all(|bytes| str::from_utf8(bytes).is_ok()) => {
                let same = a.iter().zip(&b).take_while(|(a, b)| a == b);
                let line = same.filter(|(byte, _)| **byte == b'\n').count() + 1;
                changes.add(path, format!("differs from line {}", line));
            }
            Some(_) => changes.add(path, "differs"),
            None => {}
        }
    }
    Ok(changes.0)
}
