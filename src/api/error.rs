//! The library's errors.

use std::io;

use crate::input::Findings;

/// Why a problem could not be read or solved. The wording of messages may change.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem has these faults, each with its place and remedy.
    #[error("{}", .0.join("\n"))]
    InvalidProblem(Vec<String>),
    /// The solver that was named, or any solver at all, cannot be found or started.
    #[error("{0}")]
    NoSolver(String),
    /// The solver crashed or gave wrong answers, and the run could not do without them.
    #[error("{0}")]
    SolverFailed(String),
    /// An option is out of range or does not suit the problem, or the run's folder is taken.
    #[error("{0}")]
    Refused(String),
    /// A file or folder could not be written or read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// Sorts an internal error by its cause. `otherwise` takes those that have no typed cause.
    pub(super) fn of(error: anyhow::Error, otherwise: fn(String) -> Self) -> Self {
        if let Some(findings) = error.downcast_ref::<Findings>() {
            let more = (findings.unlisted > 0).then(|| format!("and {} more", findings.unlisted));
            let listed = findings.faults.iter().map(ToString::to_string);
            return Self::InvalidProblem(listed.chain(more).collect());
        }
        match error.downcast_ref::<io::Error>() {
            Some(cause) => Self::Io(io::Error::new(cause.kind(), format!("{error:#}"))),
            None => otherwise(format!("{error:#}")),
        }
    }

    pub(super) fn refused(error: anyhow::Error) -> Self {
        Self::of(error, Self::Refused)
    }
}
