//! Checks a run without a solver. Nothing recorded is executed, and nothing outside it is read.

mod attempts;
mod certificates;
mod change;

mod drivers;
mod faults;
mod figures;
mod proof;
mod reason;
mod roster;
mod rules;
mod seal;
mod solvers_word;
mod sources;
mod spec;
mod staffing;
mod subproblems;
mod tables;
mod verification;
mod whole;

pub use verification::{Verification, verify};
pub use whole::check_spec;
