//! Reading a plan table: to score it, or as the plan in force.

mod complaint;
mod details;
mod in_force;
mod judge;
mod rows;
mod staff;
mod templates;

pub(super) use complaint::Wording;
pub use in_force::read_in_force;
pub use judge::Evaluation;
