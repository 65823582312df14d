//! The master problem of column generation, and lower bounds on the spread from its prices.

mod generation;
mod master;
mod pricing;

pub use generation::{Generated, generate};
pub use master::{LpColumn, relax};
pub use pricing::{Leg, Multipliers, Pricing};
