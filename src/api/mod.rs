//! The library's public types, which `lib.rs` exports, and the limits that it shares with `cli`.

mod builder;
mod error;
mod front;
pub(crate) mod limits;
mod options;
mod problem;

pub use builder::ProblemBuilder;
pub use error::Error;
pub use front::{Break, ParetoFront, ParetoPlan, Termination};
pub use options::{CancelToken, Fairness, FrontMethod, Progress, Prover, SolveOptions};
pub use problem::Problem;
