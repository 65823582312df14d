//! Solver configuration and processes, with one file per kind of solver.

mod answer;
mod bundled;
mod choose;
mod config;
mod job;
mod kinds;
mod outcome;
mod process;
mod profile;
mod signals;
#[cfg(test)]
mod tests;
mod trial;

pub use answer::{Asking, Solved, clearly_above, nonzero_values};
pub use bundled::run_bundled_cbc;
pub use choose::Solver;
pub use config::{Config, JOBS, MOST_SECONDS, POINTS, Scheduler, is_time_limit};
pub use job::{BadAnswer, Job};
pub use kinds::Kind;
pub use outcome::{LOG, Outcome, Status, read_outcome};
pub use signals::{
    Interrupted, clock, interrupted, interrupted_by_ctrl_c, pause, stop_signal, watch_signals,
};
