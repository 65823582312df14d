//! Stage 2: the front of walking against imbalance, as a series of single-objective subproblems.
//!
//! `pipeline.rs` has the steps in order. `proof.rs` decides what a subproblem has proved, and
//! `claims.rs` reads every claim of a run off those proofs.

mod anchors;
mod batch;

mod claims;
mod even;
mod export;
mod filter;
mod incumbents;
mod models;
mod nnc;
mod observer;
mod pipeline;
mod proof;
mod state;
mod subproblem;
mod survey;
mod sweep;

pub use anchors::no_plan_found;
pub use export::Export;
pub use filter::{Filtered, filter};
pub use observer::Observer;
pub use pipeline::Pipeline;
pub use state::{Ending, SolveState};
