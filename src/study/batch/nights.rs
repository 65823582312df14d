//! The nights of a batch, and which of them are still to be solved.

use std::fs::File;
use std::path::PathBuf;

use anyhow::{Result, bail};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::job::{BatchJob, Recipe, lock};
use super::operator::Operator;
use crate::study::folder::claim;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    pub out: PathBuf,
    pub recipe: Recipe,
    pub jobs: Vec<BatchJob>,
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

    /// The jobs whose input can be read and whose run is not finished, but for those named.
    pub(super) fn waiting(&self, busy: &[String], operator: &Operator) -> Vec<&BatchJob> {
        let is_waiting = |job: &&BatchJob| {
            let outcome = job.outcome(&self.out, Some(&self.recipe));
            outcome.tasks.is_some() && !outcome.status.is_final() && !busy.contains(&job.night.name)
        };
        let waiting: Vec<_> = self.jobs.par_iter().filter(is_waiting).collect();
        let (count, all) = (waiting.len(), self.jobs.len());
        (operator.tell)(&format!("{count} of {all} instances to solve"));
        waiting
    }
}
