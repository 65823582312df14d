//! Strict readers of LP and MPS files, and the checking of points against what they read.

mod builder;
mod check;
mod matrix;
mod read_lp;
mod read_mps;
#[cfg(test)]
mod tests;

pub use matrix::{Lp, LpColumn, LpRow, ParseError, Sense};
pub use read_lp::{Comments, read_rendered};
