//! Stage 1, the anchors, NNC and the complete front; routes, pruning and search.

mod anchors;
mod archive;
mod assignment;
mod attempt;
mod bounds;
mod budget;
mod doubt;
mod filter;
mod findings;
mod matching;
mod network;
mod nnc;
mod pipeline;
mod proof;
mod question;
mod rules;
mod scout;
mod search;
mod session;
mod single;
mod sizing;
mod sweep;
#[cfg(test)]
mod tests;

pub use pipeline::Pipeline;
pub use proof::CertificateChecker;
pub use single::{ModelName, Request};
pub use sizing::Sizing;

use crate::depot::Depot;

pub fn fewest_drivers(depot: &Depot) -> usize {
    matching::Matching::new(depot).drivers()
}
