//! Solver configuration and processes, with one file per solver.

mod clock;

pub use clock::{Clock, Interrupted, interrupted, watch_signals};
