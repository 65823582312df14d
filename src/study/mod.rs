//! The generator, batches, the driver-count predictor and sensitivity studies.

mod folder;
mod generate;
mod regression;

pub use folder::{Files, write_new_files};
pub use generate::{Demand, Generator, TrackKinds};
