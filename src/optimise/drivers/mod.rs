//! Stage 1: the fewest drivers.

mod fewest;
mod matching;

pub use fewest::{DriversReason, FewestDrivers, FsmCount, fewest_drivers};
pub use matching::Matching;
