//! The run folder: writing, manifest, resuming, packing.

mod certificate;
mod contents;
mod result;
mod settings;

pub use certificate::{Band, DriversCertificate, PruningCertificate, WalkingCertificate};
pub use contents::{Contents, SolveSummary, SolverIdentity};
pub use result::{
    Anchor, DriversReason, Ending, FrontPoint, RESULT_FORMAT, RunResult, Subproblem,
    SubproblemStatus, Verdict,
};
pub use settings::{Formulation, Method, Settings};
