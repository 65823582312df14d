//! What differs between two runs. Times, logs and pages always do, and are left out.

mod depots;
mod duties;
mod fronts;
mod labour;
mod models;
mod pairs;
mod runs;

pub use depots::DISTANCE;
pub use runs::{Differences, Side, diff};
