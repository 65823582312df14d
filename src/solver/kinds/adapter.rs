//! What has to be known of a solver to start it and to read its answer.

use std::path::Path;

use anyhow::Result;

use crate::model::Lp;
use crate::solver::status::Status;

type Words = &'static [&'static str];
type NamedValues = &'static [(&'static str, &'static str)];

pub struct Adapter {
    /// As in a configuration.
    pub name: &'static str,
    /// As its makers spell it.
    pub title: &'static str,
    pub program: &'static str,
    /// The flag that makes the program print its banner and end.
    pub version_flag: &'static str,
    pub version: fn(banner: &str) -> Option<&str>,
    /// The files that an attempt may leave and the next may not replace, the solution first.
    pub files: Words,
    /// Zero gaps, tight tolerances, one thread and a fixed seed.
    pub options: NamedValues,
    /// Added for a first attempt, and for a cautious second one.
    pub first_options: NamedValues,
    pub cautious_options: NamedValues,
    pub node_limit_option: Option<&'static str>,
    /// Above 0, these let the solver stop short of the optimum.
    pub gap_options: Words,
    /// A time limit for each solve. The run's own still holds.
    pub time_options: Words,
    /// These change the problem or the answer's files. Cutoffs also bring false optima.
    pub reserved_options: Words,
    /// Whether the solver takes an option of a profile for this entry of the three lists above.
    pub spells: fn(option: &str, entry: &str) -> bool,
    /// Text by which the log shows that an option was refused or skipped.
    pub option_complaints: Words,
    /// `code` is `None` if a signal ended the process.
    pub is_clean_exit: fn(code: Option<i32>, log: &str) -> bool,
    /// How far the solver may have moved its integers, by rounding them as it wrote them.
    pub hidden_rounding: f64,
    pub invocation: fn(&Request) -> Invocation,
    pub read: fn(folder: &Path, log: &str, &Lp) -> Result<Claim>,
}

impl Adapter {
    pub fn is_among(&self, option: &str, list: Words) -> bool {
        list.iter().any(|entry| (self.spells)(option, entry))
    }
}

pub struct Request<'a> {
    /// Relative to the folder that the solver runs in.
    pub model: String,
    pub lp: &'a Lp,
    pub version: &'a str,
    pub seconds: f64,
    pub options: Vec<(String, String)>,
    pub start: Option<&'a [Option<f64>]>,
}

impl Request<'_> {
    /// A start file: the heading, then `name value` lines for the columns that have a value.
    pub fn start_file(
        &self,
        heading: &str,
        line: impl Fn(usize, &str, f64) -> String,
    ) -> Option<String> {
        let columns = self.lp.columns.iter().zip(self.start?).enumerate();
        let lines = columns
            .filter_map(|(index, (column, value))| Some(line(index, &column.name, (*value)?)));
        Some(
            std::iter::once(heading.to_owned())
                .chain(lines)
                .map(|line| line + "\n")
                .collect(),
        )
    }

    /// The options as `name = value` lines.
    pub fn options_file(&self) -> String {
        self.options
            .iter()
            .map(|(name, value)| format!("{name} = {value}\n"))
            .collect()
    }
}

pub fn name_and_value(_index: usize, name: &str, value: f64) -> String {
    format!("{name} {value}")
}

#[derive(Default)]
pub struct Invocation {
    pub arguments: Vec<String>,
    /// Names and texts of the files that the arguments refer to.
    pub files: Vec<(&'static str, String)>,
}

impl Invocation {
    pub fn add<const N: usize>(&mut self, words: [&str; N]) {
        self.arguments.extend(words.map(str::to_owned));
    }
}

/// What the solver says, not yet checked.
pub struct Claim {
    pub status: Status,
    pub point: Option<Incumbent>,
    pub bound: Option<f64>,
}

impl Claim {
    pub fn bare(status: Status) -> Self {
        Self {
            status,
            point: None,
            bound: None,
        }
    }
}

pub struct Incumbent {
    /// In the order of the model's columns.
    pub values: Vec<f64>,
    pub objective: f64,
}
