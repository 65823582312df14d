//! Solver profiles and processes, with one file per kind of solver.

mod answer;
mod bundled;
mod choose;
mod job;
mod kinds;
mod outcome;
mod process;
mod profile;
mod program;
mod status;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod trial;

pub use answer::{Solved, clearly_above, nonzero_values};
pub use bundled::{Launch, run_bundled_cbc};
pub use choose::Finder;
pub use job::{BadAnswer, SolverJob, shell_quoted};
pub use kinds::kind::Kind;
pub use outcome::{LOG, SolverOutput, read_outcome};
pub use profile::{Profiles, Scalar, or_empty};
pub use program::Solver;
pub use status::Status;
