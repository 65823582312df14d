//! Solving many nights, each into its own run, by child processes here or on Slurm.

mod array;
mod client;
mod job;
mod local;
mod nights;
mod operator;
mod script;
mod slurm;

pub use array::{collect, work_on};
pub use client::{JobId, NoAnswer};
pub use job::{BatchJob, JobStatus, Outcome, Recipe};
pub use nights::Batch;
pub use operator::Operator;
pub use script::SlurmSettings;
pub use slurm::Slurm;
