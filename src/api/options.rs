//! How a problem is solved, followed and stopped.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::limits::default_settings;
use crate::depot::Balance;
use crate::optimise::{Interrupt, Method, ProverKind, Settings};

/// The choices of one solve. The defaults are those of `shuntcrew solve` with no configuration.
#[must_use]
pub struct SolveOptions<'a> {
    pub(super) settings: Settings,
    pub(super) solver: Option<String>,
    pub(super) folder: Option<PathBuf>,
    pub(super) progress: Box<dyn Fn(Progress) + Send + Sync + 'a>,
    pub(super) token: CancelToken,
}

/// How the front is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrontMethod {
    /// Samples it by the normalized normal constraint method. The default.
    Nnc,
    /// Finds every Pareto point by an epsilon-constraint sweep.
    Complete,
}

/// What makes a plan fair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fairness {
    /// The paper's imbalance: the squared deviations of the workloads. The default.
    Variance,
    /// The busiest driver's workload. Its front is never sampled, whatever the method.
    Busiest,
}

/// Who shows that no plan is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prover {
    /// Prices and enumeration prune each model, and the run keeps certificates of that. The default.
    Builtin,
    /// The solver gets every route that a model's rows allow. A problem with too many is refused.
    Solver,
}

/// How far a solve is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The present stage, for display. The names may change.
    pub stage: &'static str,
    /// How much of the stage is done.
    pub done: u64,
    /// How much there is to do in the stage.
    pub total: u64,
}

/// Stops the solves that were given it, from any thread. Clones are the same token.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(pub(super) Interrupt);

impl CancelToken {
    /// The solves soon return what they have found. A token stays cancelled.
    pub fn cancel(&self) {
        self.0.store(1, Ordering::Relaxed);
    }
}

impl Default for SolveOptions<'_> {
    fn default() -> Self {
        Self {
            settings: default_settings(),
            solver: None,
            folder: None,
            progress: Box::new(|_| {}),
            token: CancelToken::default(),
        }
    }
}

impl<'a> SolveOptions<'a> {
    /// Chooses how the front is found.
    pub fn method(mut self, method: FrontMethod) -> Self {
        self.settings.method = match method {
            FrontMethod::Nnc => Method::Nnc,
            FrontMethod::Complete => Method::Complete,
        };
        self
    }

    /// Chooses what is traded against walking.
    pub fn balance(mut self, fairness: Fairness) -> Self {
        self.settings.balance = match fairness {
            Fairness::Variance => Balance::Variance,
            Fairness::Busiest => Balance::Busiest,
        };
        self
    }

    /// Chooses who shows that no plan is better.
    pub fn prover(mut self, prover: Prover) -> Self {
        self.settings.prover = match prover {
            Prover::Builtin => ProverKind::Builtin,
            Prover::Solver => ProverKind::Solver,
        };
        self
    }

    /// Sets the number of NNC subproblems. Default: 101.
    pub fn points(mut self, points: usize) -> Self {
        self.settings.points = points;
        self
    }

    /// Plans for this many drivers. Default: the fewest.
    pub fn drivers(mut self, drivers: usize) -> Self {
        self.settings.drivers = Some(drivers);
        self
    }

    /// Limits the whole solve. Default: 120 seconds.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.settings.time_limit_s = limit.as_secs_f64();
        self
    }

    /// Sets the number of threads, and of solver processes at once. Default: all cores.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.settings.jobs = jobs;
        self
    }

    /// Names the solver: `cbc`, `highs`, `glpk`, `scip`, `gurobi` or `bundled`. Default: an
    /// installed CBC, then HiGHS, then the bundled CBC.
    pub fn solver(mut self, name: &str) -> Self {
        self.solver = Some(name.to_owned());
        self
    }

    /// Keeps the run and its report in this new or empty folder, for `shuntcrew verify`.
    pub fn keep_run_in(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folder = Some(folder.into());
        self
    }

    /// Calls `listener` as the solve goes on, from the solve's own threads.
    pub fn on_progress(mut self, listener: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        self.progress = Box::new(listener);
        self
    }

    /// Lets `token` stop the solve.
    pub fn cancel_with(mut self, token: &CancelToken) -> Self {
        self.token = token.clone();
        self
    }
}
