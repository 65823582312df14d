//! When the night changes: replanning with the least change, and retiming to save drivers.
//!
//! Both minimise a few aims in turn, and both are flows of drivers through a network of tasks. The
//! solver decides each; code only finds a first answer, and drops arcs that no better answer has.

mod aims;
mod delay;
mod itinerary;
mod network;
mod repair;
mod replanner;
mod retimer;
mod staffed;

pub use aims::{Answer as Choices, Floor, Proof, Ranked, Stage, minimise, proofs};
pub use delay::{LONGEST_DELAY_MIN, least_delay};
pub use network::{Leg, Level, Network, Node, Visit, levels};
pub use replanner::Replanner;
pub use retimer::Retimer;
pub use staffed::keep_what_holds;
