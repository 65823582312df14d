//! Solver configuration and processes, with one file per kind of solver.

mod bundled;
mod choose;
mod clock;
mod config;
mod job;
mod kinds;
mod outcome;
mod process;
mod profile;
#[cfg(test)]
mod tests;
mod trial;

pub use bundled::run_bundled_cbc;
pub use choose::Solver;
pub use clock::{
    Clock, Interrupted, interrupted, interrupted_by_ctrl_c, stop_signal, watch_signals,
};
pub use config::{
    Config, Formulation, JOBS, MOST_SECONDS, Method, POINTS, Scheduler, is_time_limit,
};
pub use job::{BadAnswer, Job};
pub use kinds::Kind;
pub use outcome::{LOG, Outcome, Status, read_outcome};
