//! Whoever follows a run: a progress bar, or the folder that keeps its evidence.

use super::state::SolveState;
use crate::optimise::{Certificate, Result};

pub trait Observer: Sync {
    fn progress(&self, _stage: &'static str, _done: u64, _total: u64) {}

    fn certify(&self, _name: &str, _certificate: Certificate) -> Result<()> {
        Ok(())
    }

    /// Called often, so that a run which is killed loses little.
    fn checkpoint(&self, _state: &SolveState) -> Result<()> {
        Ok(())
    }
}

/// Nobody is watching.
impl Observer for () {}
