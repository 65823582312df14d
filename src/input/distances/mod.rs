//! The points of a depot and the walks between them.

mod edges;
mod form;
mod lengths;
mod list;
mod matrix;
mod square;
mod walkways;

pub use form::{fit, read};
pub use matrix::Distances;
pub use walkways::read_walkways;
