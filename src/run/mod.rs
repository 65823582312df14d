//! The run folder: writing, manifest, resuming, packing.

mod certificate;
mod result;
mod settings;

pub use certificate::{Band, DriversCertificate, PruningCertificate, WalkingCertificate};
pub use result::{
    Anchor, DriversReason, Ending, FrontPoint, RESULT_FORMAT, RunResult, Subproblem,
    SubproblemStatus, Verdict,
};
pub use settings::{Formulation, Method, Settings};
