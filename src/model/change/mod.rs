//! The models of `replan` and `retime`.

mod file;
mod flow;
mod replan;
mod retime;

pub use file::{ChangeModel, Modelled};
