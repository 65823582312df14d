//! Solving many nights, each into its own run, by child processes here or on Slurm.

mod job;
mod script;
mod slurm;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, bail};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::folder::claim;
use crate::solver::{Interrupted, interrupted};
pub use job::{Job, Outcome, Status};
pub use script::SlurmSettings;
pub use slurm::{Slurm, work_on};

/// How every job of a batch is solved.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recipe {
    /// For `shuntcrew solve`.
    pub flags: Vec<String>,
    /// A digest of the settings and templates that decide a run's result.
    pub digest: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    pub out: PathBuf,
    pub recipe: Recipe,
    pub jobs: Vec<Job>,
}

impl Batch {
    /// Keeps a second batch out of the folder for as long as the returned file is open.
    pub fn lock(&self) -> Result<File> {
        let mark = claim(&self.out)?;
        let Some(lock) = lock(&mark)? else {
            bail!(
                "another batch is working in {}; wait for it, or see how far it is with --collect",
                self.out.display()
            );
        };
        Ok(lock)
    }

    /// Solves what is missing, so many jobs at once.
    pub fn run_here(&self, concurrency: usize) -> Result<()> {
        let waiting = self.waiting(&Slurm::busy(&self.out)?);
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

    /// The jobs whose input can be read and whose run is not finished, but for those named.
    fn waiting(&self, busy: &[String]) -> Vec<&Job> {
        let is_waiting = |job: &&Job| {
            let outcome = job.outcome(&self.out, Some(&self.recipe));
            outcome.tasks.is_some()
                && outcome.status != Status::Done
                && !busy.contains(&job.night.name)
        };
        let waiting: Vec<_> = self.jobs.par_iter().filter(is_waiting).collect();
        eprintln!(
            "{} of {} instances to solve",
            waiting.len(),
            self.jobs.len()
        );
        waiting
    }
}

/// What has become of each job. Without a recipe, runs count whatever their settings were.
pub fn collect(out: &Path, jobs: &[Job], recipe: Option<&Recipe>) -> Result<Vec<Outcome>> {
    // Asked first: a job that ends in between then counts as done, never as missing.
    let submitted = Slurm::submitted(out)?;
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

/// Opens a file to append to, and locks it; `None` if another process holds it.
fn lock(path: &Path) -> Result<Option<File>> {
    let open = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        File::options().append(true).create(true).open(path)
    };
    let file = open().with_context(|| format!("cannot write {}", path.display()))?;
    // Some clusters' file systems have no locks, which is no reason to refuse them.
    Ok((!matches!(file.try_lock(), Err(TryLockError::WouldBlock))).then_some(file))
}
