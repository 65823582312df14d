//! A problem stated in code. It is written as an instance and loaded, so that one set of checks
//! judges every problem, and a kept run holds its inputs.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::error::Error;
use super::problem::Problem;
use crate::depot::Depot;
use crate::input::{self, Findings, Instance};
use crate::run::files::{csv_table, write_files};
use crate::words::printable;

/// Gathers a depot's distances and a night's tasks. [`Self::build`] checks them all together.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemBuilder {
    lounge: String,
    walking_speed: f64,
    buffer_s: u32,
    /// The id and both points, then both times.
    tasks: Vec<([String; 3], [i64; 2])>,
    distances: Vec<([String; 2], f64)>,
}

impl ProblemBuilder {
    /// `lounge` is the point where drivers start and finish. The speed is in metres per minute.
    pub fn new(lounge: &str, walking_speed: f64) -> Self {
        Self {
            lounge: lounge.to_owned(),
            walking_speed,
            buffer_s: 0,
            tasks: Vec::new(),
            distances: Vec::new(),
        }
    }

    /// Requires this many spare seconds at each connection between two tasks. Default: 0.
    pub fn buffer_s(mut self, seconds: u32) -> Self {
        self.buffer_s = seconds;
        self
    }

    /// Adds the walk between two points. It holds both ways unless the way back is given too.
    pub fn distance(mut self, from: &str, to: &str, metres: f64) -> Self {
        self.distances.push(([from, to].map(String::from), metres));
        self
    }

    /// Adds a shunting move. Its times are seconds from any one moment, such as a midnight.
    pub fn task(mut self, id: &str, from: &str, to: &str, start_s: u32, end_s: u32) -> Self {
        let times = [start_s, end_s].map(i64::from);
        self.tasks.push(([id, from, to].map(String::from), times));
        self
    }

    /// The problem, or [`Error::InvalidProblem`] with its faults.
    pub fn build(&self) -> Result<Problem, Error> {
        let folder = tempfile::TempDir::with_prefix("shuntcrew-")?;
        let instance = self.load(folder.path()).map_err(Error::refused)?;
        match self.misreadings(&instance.depot) {
            faults if faults.is_empty() => Ok(Problem(instance)),
            faults => Err(Error::InvalidProblem(faults)),
        }
    }

    /// Loads the problem by way of `folder`, whose files no fault or notice then names.
    fn load(&self, folder: &Path) -> anyhow::Result<Instance> {
        self.write(folder)?;
        let without_paths = |text: &str| {
            let path = |name| folder.join(name).display().to_string();
            text.replace(&path("tasks.csv"), "the tasks")
                .replace(&path("distances.csv"), "the distances")
                .replace(&path("instance.yaml"), "the depot")
        };
        let mut instance = input::load(folder, None).map_err(|mut error| {
            let findings = error.downcast_mut::<Findings>();
            for fault in findings.into_iter().flat_map(|found| &mut found.faults) {
                let table = without_paths(&fault.file);
                // Row 1 is the header.
                let entry = fault.row.take().and_then(|row| row.checked_sub(2));
                let label = entry.and_then(|entry| match table.as_str() {
                    "the tasks" => Some(task_label(&self.tasks.get(entry)?.0)),
                    "the distances" => Some(distance_label(&self.distances.get(entry)?.0)),
                    _ => None,
                });
                fault.file = label.unwrap_or(table);
                fault.message = without_paths(&fault.message);
            }
            error
        })?;
        for notice in &mut instance.notices {
            *notice = without_paths(notice);
        }
        Ok(instance)
    }

    fn write(&self, folder: &Path) -> anyhow::Result<()> {
        let keys = serde_json::json!({
            "name": "depot", "tasks": "tasks.csv", "distances": "distances.csv",
            "lounge": self.lounge, "walking_speed": self.walking_speed.to_string(),
            "buffer": f64::from(self.buffer_s) / 60.0,
            "time_unit": "seconds", "decimal_mark": "point",
        });
        // With line breaks escaped, each entry is one row.
        let row = |names: &[String], numbers: &[String]| {
            let cells = names.iter().chain(numbers);
            cells.map(|cell| printable(cell)).collect()
        };
        let tasks = self.tasks.iter();
        let tasks = tasks.map(|(names, times)| row(names, &times.map(|time| time.to_string())));
        let tasks = csv_table(
            &["id", "start_point", "end_point", "start_time", "end_time"],
            tasks,
        )?;
        let distances = self.distances.iter();
        let distances = distances.map(|(points, metres)| row(points, &[metres.to_string()]));
        let distances = csv_table(&["from", "to", "distance"], distances)?;
        let files = [
            ("instance.yaml".into(), serde_yaml::to_string(&keys)?.into()),
            ("tasks.csv".into(), tasks),
            ("distances.csv".into(), distances),
        ];
        write_files(folder, &files)
    }

    /// The reader forgives what spreadsheets do: it trims names, takes `7.0` for `7`, and skips
    /// rows of totals. A caller means exactly what it says, so any such change is a fault.
    fn misreadings(&self, depot: &Depot) -> Vec<String> {
        let site = depot.site();
        let points: HashMap<_, _> = site.points.iter().zip(0..).collect();
        let read = depot.tasks().iter().map(|task| {
            let [from, to] = [task.start_point, task.end_point].map(|at| &site.points[at]);
            ([&task.id, from, to], [task.start_s, task.end_s])
        });
        let mut read: HashSet<_> = read.collect();
        let tasks = self.tasks.iter();
        let tasks = tasks.filter(|(names, times)| !read.remove(&(names.each_ref(), *times)));
        let distances = self.distances.iter().filter(|([from, to], metres)| {
            let ends = points.get(from).zip(points.get(to));
            let cm = ends.map(|(&from, &to)| site.distance_cm(from, to) as f64);
            cm.is_none_or(|cm| (cm - 100.0 * metres).abs() >= 1.0)
        });
        let is_lounge_changed = site.points[site.lounge] != self.lounge;
        let lounge = is_lounge_changed.then(|| format!("lounge {:?}", self.lounge));
        let labels = tasks.map(|(names, _)| task_label(names));
        let labels = labels.chain(distances.map(|(points, _)| distance_label(points)));
        let remedy = "would not be read as given; spell each name one way, without padding, \
                      control characters or a form like 7.0, and end no task before its start";
        labels
            .chain(lounge)
            .map(|label| format!("{label}: {remedy}"))
            .collect()
    }
}

fn task_label([id, ..]: &[String; 3]) -> String {
    format!("task {id:?}")
}

fn distance_label([from, to]: &[String; 2]) -> String {
    format!("distance from {from:?} to {to:?}")
}
