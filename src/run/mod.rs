//! The run folder: writing, manifest, resuming, packing.

mod answer;
mod archive;
mod certificate;
mod contents;
pub mod files;
mod header;
pub mod layout;
mod lock;
mod manifest;
mod record;
mod result;
mod settings;
mod shelf;
mod solve;
mod start;
mod stored;
mod writer;

pub use answer::{Asking, Slip, SlipKind, clearly_above};
pub use certificate::{Band, DriversCertificate, Pricing, PruningCertificate, WalkingCertificate};
pub use contents::{Contents, SolveSummary, SolverIdentity};
pub use files::{Hashes, sha256_of_file};
pub use header::Header;
pub use manifest::{Manifest, checksum};
pub use record::{Fate, Record, Solved, nonzero_values};
pub use result::{
    Anchor, DriversReason, Ending, FrontPoint, RESULT_FORMAT, RunResult, Subproblem,
    SubproblemStatus, Unconfirmed, Verdict,
};
pub use settings::{Formulation, Method, Settings};
pub use solve::Answer;
pub use stored::StoredRun;
pub use writer::Run;
