//! Scoring a hand-made plan.

mod complaint;
mod details;
mod judge;
mod rows;
mod staff;
mod templates;

pub use judge::Evaluation;
