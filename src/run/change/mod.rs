//! The runs of `replan` and `retime`.

mod result;
mod steps;
mod writer;

pub use result::{DutyResult, ReplanResult, RetimeResult};
pub use steps::{delay, retime_proofs};
pub use writer::{ChangeRun, check, floor};
