//! The run folder: writing, manifest, resuming, packing.

mod archive;
mod cache;
pub mod change;
mod contents;
pub mod files;
mod gap;
mod header;
mod labour;
pub mod layout;
mod lock;
mod manifest;
mod proof;
mod record;
mod result;
mod solve;
mod start;
mod stored;
#[cfg(test)]
mod tests;
mod writer;

pub use contents::Contents;
#[cfg(test)]
pub use contents::SolverIdentity;
pub use files::{Hashes, sha256_of_file};
pub use header::{Change, Header};
pub use labour::{BreakTaken, ImpossibleTask, NoPlan};
pub use manifest::{Manifest, checksum};
pub use proof::{Evidence, Lemma, Proof, Statement};
pub use record::{Record, Recorded};
pub use result::{FrontPoint, RunResult, SubproblemResult, SubproblemStatus};
pub use solve::Solves;
pub use start::claim_empty;
pub use stored::StoredRun;
pub use writer::Run;
