//! The choices that shape a run.

use serde::{Deserialize, Serialize};

use crate::model::Format;
pub use crate::solver::{Formulation, Method};

/// Flags, configuration and defaults, merged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub format: Format,
    pub method: Method,
    /// The number of NNC subproblems.
    pub points: usize,
    pub formulation: Formulation,
    /// `None` for the fewest possible.
    pub drivers: Option<usize>,
    pub jobs: usize,
    pub time_limit_s: f64,
}
