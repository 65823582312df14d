//! Lower bounds on the spread, from prices on the tasks.

mod generation;
mod pricing;
mod simplex;

pub use generation::multipliers;
pub use pricing::{Leg, Multipliers, Pricing};
