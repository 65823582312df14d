//! Stage 1: the fewest drivers.

mod fewest;
mod matching;
mod near_miss;

pub use fewest::{DriversReason, FewestDrivers, FsmCount, fewest_drivers};
pub use matching::Matching;
pub use near_miss::{NearMiss, near_misses};
