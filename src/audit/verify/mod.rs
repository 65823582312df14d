//! Checks a run without a solver. Nothing recorded is executed, and nothing outside it is read.

mod attempts;
mod change;
mod claims;
mod duals;
mod evidence;
mod faults;
mod roster;
mod rules;
mod seal;
mod sources;
mod spec;
mod staffing;
mod subproblems;
mod tables;
mod verification;
mod whole;

pub use verification::{Verification, verify};
pub use whole::check_spec;
