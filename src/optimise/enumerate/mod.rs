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

pub use bands::Prover;
pub use check::CertificateChecker;
pub use doubt::{Doubt, check_doubt};
pub use enumerator::{Bands, Enumerator, Extent, Visitor};
