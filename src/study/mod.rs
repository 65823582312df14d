//! The generator, batches, the driver-count predictor and sensitivity studies.

pub mod batch;
mod discover;
mod folder;
mod generate;
mod predictor;
mod regression;
mod sample;
mod sensitivity;

pub use crate::run::files::Files;
pub use batch::{BatchJob, JobStatus, Outcome};
pub use discover::{Night, discover, folder_name, is_instance};
pub use folder::{claim, digest, write_new_files};
pub use generate::{Demand, Generator, TrackKinds};
pub use predictor::{Characteristics, Fit, Observation, Prediction};
pub use sample::{observe, spread_of_sizes};
pub use sensitivity::{Case, Factor};
