//! Solving many nights, each into its own run, by child processes here or on Slurm.

mod array;
mod client;
mod job;
mod nights;
mod script;
mod slurm;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, bail};
use rayon::prelude::*;

use crate::solver::{Interrupted, interrupted};
pub use array::work_on;
pub use client::{JobId, NoAnswer};
pub use job::{Job, Outcome, Recipe, Status};
pub use nights::Batch;
pub use script::SlurmSettings;
pub use slurm::Slurm;

impl Batch {
    /// Solves what is missing, so many jobs at once.
    pub fn run_here(&self, concurrency: usize) -> Result<()> {
        let waiting = self.waiting(&array::busy(&self.out)?);
        let (next, ended) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let worker = || {
            while let Some(job) = waiting.get(next.fetch_add(1, Ordering::Relaxed)) {
                if interrupted() {
                    break;
                }
                job.work(&self.out, &self.recipe)?;
                let status = job.outcome(&self.out, None).status;
                let count = ended.fetch_add(1, Ordering::Relaxed) + 1;
                eprintln!("[{count}/{}] {}: {status}", waiting.len(), job.night.name);
            }
            anyhow::Ok(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..concurrency.min(waiting.len()))
                .map(|_| scope.spawn(worker))
                .collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().expect("a worker does not panic"))
        })?;
        if interrupted() {
            bail!(Interrupted);
        }
        Ok(())
    }
}

/// What has become of each job. Without a recipe, runs count whatever their settings were.
pub fn collect(out: &Path, jobs: &[Job], recipe: Option<&Recipe>) -> Result<Vec<Outcome>> {
    // Asked first: a job that ends in between then counts as done, never as missing.
    let submitted = array::submitted(out, client::PATIENCE)?;
    let outcome = |job: &Job| {
        let mut outcome = job.outcome(out, recipe);
        if let Some(slurm_job) = submitted.get(&job.night.name) {
            match outcome.status {
                Status::Missing | Status::TimeLimit if slurm_job.is_active() => {
                    outcome.status = Status::Queued;
                    outcome.message = slurm_job.to_string();
                }
                Status::Missing => outcome.message = format!("{}; {slurm_job}", outcome.message),
                _ => {}
            }
        }
        outcome
    };
    Ok(jobs.par_iter().map(outcome).collect())
}
