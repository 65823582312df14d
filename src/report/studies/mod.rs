//! The tables, charts and pages of batches and studies.

pub mod batch;
pub mod fit;
pub mod paper;
pub mod sensitivity;
mod table;
mod tracks;

pub use table::PAGE;
