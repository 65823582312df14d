//! The master problem of column generation, and lower bounds on the spread from its prices.

mod generation;
mod master;
mod pricer;
mod pricing;

pub use generation::{Generated, Start, Target, generate};
pub use master::{LpColumn, relax};
pub use pricer::{Priced, Pricer, Shape};
pub use pricing::{Leg, Multipliers, Pricing};
