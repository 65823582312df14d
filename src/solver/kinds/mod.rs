//! Each kind of solver's command line and solution files.

mod cbc;
mod glpk;
mod gurobi;
mod highs;
mod scip;
mod text;

use std::fmt;
use std::path::Path;

use anyhow::Result;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Status;
use crate::model::Lp;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[serde(alias = "CBC")]
    Cbc,
    #[serde(alias = "HiGHS")]
    Highs,
    #[serde(alias = "GLPK")]
    Glpk,
    #[serde(alias = "SCIP")]
    Scip,
    #[serde(alias = "Gurobi")]
    Gurobi,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Cbc, Self::Highs, Self::Glpk, Self::Scip, Self::Gurobi];

    /// As in a configuration.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cbc => "cbc",
            Self::Highs => "highs",
            Self::Glpk => "glpk",
            Self::Scip => "scip",
            Self::Gurobi => "gurobi",
        }
    }

    /// As its makers spell it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Cbc => "CBC",
            Self::Highs => "HiGHS",
            Self::Glpk => "GLPK",
            Self::Scip => "SCIP",
            Self::Gurobi => "Gurobi",
        }
    }

    /// The raw solution that a person can read, in a solve's folder.
    pub fn solution_file(self) -> &'static str {
        self.adapter().files()[0]
    }

    pub fn takes_quadratic(self) -> bool {
        matches!(self, Self::Scip | Self::Gurobi)
    }

    pub(super) fn program(self) -> &'static str {
        match self {
            Self::Glpk => "glpsol",
            Self::Gurobi => "gurobi_cl",
            _ => self.name(),
        }
    }

    pub(super) fn adapter(self) -> &'static dyn Adapter {
        match self {
            Self::Cbc => &cbc::Cbc,
            Self::Highs => &highs::Highs,
            Self::Glpk => &glpk::Glpk,
            Self::Scip => &scip::Scip,
            Self::Gurobi => &gurobi::Gurobi,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

pub(super) trait Adapter {
    /// The flag that makes the program print its banner and end.
    fn version_flag(&self) -> &'static str {
        "--version"
    }

    fn version<'a>(&self, banner: &'a str) -> Option<&'a str>;

    /// The files that an attempt may leave and the next may not replace, the solution first.
    fn files(&self) -> &'static [&'static str];

    /// Zero gaps, tight tolerances, one thread and a fixed seed.
    fn options(&self, cautious: bool) -> Vec<(&'static str, &'static str)>;

    fn node_limit_option(&self) -> Option<&'static str>;

    fn role(&self, option: &str) -> Role;

    fn invocation(&self, request: &Request) -> Invocation;

    /// Text by which the log shows that an option was refused or skipped.
    fn option_complaints(&self) -> &'static [&'static str];

    /// `code` is `None` if a signal ended the process.
    fn is_clean_exit(&self, code: Option<i32>, _log: &str) -> bool {
        code == Some(0)
    }

    /// How far the solver may have moved its integers, by rounding them as it wrote them.
    fn hidden_rounding(&self) -> f64 {
        0.0
    }

    fn read(&self, folder: &Path, log: &str, lp: &Lp) -> Result<Claim>;
}

/// What an option in a user's profile means for us.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Above 0, it lets the solver stop short of the optimum.
    Gap,
    /// A time limit for each solve. The run's own still holds.
    Seconds,
    /// It changes the problem or the answer's files. Cutoffs also bring false optima.
    Reserved,
    Other,
}

pub(super) struct Request<'a> {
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
    fn start_file(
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
    fn options_file(&self) -> String {
        self.options
            .iter()
            .map(|(name, value)| format!("{name} = {value}\n"))
            .collect()
    }
}

fn name_and_value(_index: usize, name: &str, value: f64) -> String {
    format!("{name} {value}")
}

#[derive(Default)]
pub(super) struct Invocation {
    pub arguments: Vec<String>,
    /// Names and texts of the files that the arguments refer to.
    pub files: Vec<(&'static str, String)>,
}

impl Invocation {
    fn add<const N: usize>(&mut self, words: [&str; N]) {
        self.arguments.extend(words.map(str::to_owned));
    }
}

/// What the solver says, not yet checked.
pub(super) struct Claim {
    pub status: Status,
    pub point: Option<Point>,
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

pub(super) struct Point {
    /// In the order of the model's columns.
    pub values: Vec<f64>,
    pub objective: f64,
}
