//! Both stages under labour rules, where not every path of connections is a duty.
//!
//! The fewest drivers, the least walking and the fewest tasks to leave out are all one problem: choose
//! duties that cover each task once, at the least cost. Column generation bounds it, dives find plans,
//! and the solver decides among the duties whose reduced cost is within the gap.

mod bound;
mod busiest;
mod check;
mod dive;
mod floors;
mod generation;
mod graph;
mod labels;
mod plans;
mod reasons;
mod squares;
mod staffing;
#[cfg(test)]
mod tests;

pub use bound::{Bound, all_duties};
pub use busiest::BusiestProver;
pub use check::PriceChecker;
pub use generation::Relaxation;
pub use graph::Graph;
pub use labels::SCALE as PRICE_SCALE;
pub use plans::DutyProver;
pub use reasons::{Impossible, LeftOut};
pub use staffing::{Staffer, Staffing, check_tasks, leave_out_unaided, size, size_unaided};
