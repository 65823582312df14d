//! Exact enumeration of the plans in a region of the objective plane, pruned by Lagrangian bounds.
//! A finished enumeration that met no plan is a proof that the region is empty.

mod bands;
mod check;
mod doubt;
mod enumerator;
mod kd_tree;
mod plans;
mod routes;
mod tails;
#[cfg(test)]
mod tests;

pub use bands::{Prover, extent, grid, halve};
pub use check::{BandChecker, TOO_MUCH_WORK};
pub use doubt::{Doubt, check_doubt};
pub use enumerator::{Enumerator, Extent, Hints, Visitor};
pub use plans::in_regions;
