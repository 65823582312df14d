//! The least walking, and the network of legs on which all of stage 2 works.

mod assignment;
mod legs;
mod network;

pub use legs::{NO_LEG, Node};
pub use network::{Network, count_routes};
