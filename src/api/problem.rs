//! A valid problem, and solving it.

use std::path::Path;
use std::time::Duration;

use super::error::Error;
use super::front::ParetoFront;
use super::limits::{check_fit, check_ranges};
use super::options::{Progress, SolveOptions};
use crate::input::{self, Instance};
use crate::model::Templates;
use crate::optimise::{self, Clock};
use crate::report;
use crate::run::Run;
use crate::solver::{Finder, Launch, Profiles};

/// One night's tasks at a depot. It is valid, since loading and building refuse any other.
pub struct Problem(pub(super) Instance);

impl Problem {
    /// Reads an `instance.yaml`, or the folder that holds one, as `shuntcrew check` does.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let instance = input::load(path.as_ref(), None);
        instance.map(Self).map_err(Error::refused)
    }

    /// What was assumed or rounded in the input, and what is legal but suspect.
    pub fn notices(&self) -> &[String] {
        &self.0.notices
    }

    /// Finds the plans. A solve that is cancelled or runs out of time returns those found so far.
    pub fn solve(&self, options: &SolveOptions) -> Result<ParetoFront, Error> {
        let (settings, kept) = (&options.settings, options.folder.as_deref());
        check_ranges(settings).map_err(Error::refused)?;
        let limit = Duration::from_secs_f64(settings.time_limit_s);
        let clock = &Clock::new(limit, &options.token.0);
        let fewest = check_fit(&self.0.depot, settings).map_err(Error::refused)?;
        let finder = Finder {
            profiles: &Profiles::new(),
            bundled: Launch::Fork,
            clock,
        };
        let solver = finder.choose(options.solver.as_deref(), |_| {});
        let solver = solver.map_err(|error| Error::NoSolver(format!("{error:#}")))?;

        let scratch = tempfile::TempDir::with_prefix("shuntcrew-")?;
        let (folder, templates) = (kept.unwrap_or(scratch.path()), Templates::built_in());
        let progress = |stage, done, total| (options.progress)(Progress { stage, done, total });
        let mut run = Run::open(Some(folder), false, &self.0, &templates, &solver, settings)
            .map_err(Error::refused)?;
        run.progress = &progress;
        let contents = run.complete(fewest, clock, |contents| {
            kept.map_or(Ok(Vec::new()), |folder| report::files(contents, folder))
        });
        match contents {
            Ok(contents) => Ok(ParetoFront::of(contents.result)),
            Err(optimise::Error::Outside(error)) => Err(Error::of(error, Error::SolverFailed)),
            Err(optimise::Error::BrokenSolver(message)) => Err(Error::SolverFailed(message)),
            Err(refusal) => Err(Error::Refused(refusal.to_string())),
        }
    }
}
