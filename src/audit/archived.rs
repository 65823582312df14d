//! Reading a run's model files back.

use anyhow::{Context, Result};

use crate::model::Lp;
use crate::optimise::Format;
use crate::run::StoredRun;

/// The text of the model file at `path`, and what it says.
pub fn read_model(run: &StoredRun, path: &str, format: Format) -> Result<(String, Lp)> {
    let parse = match format {
        Format::Lp => Lp::parse,
        Format::Mps => Lp::parse_mps,
    };
    let read = || {
        let text = String::from_utf8(run.read(path)?)?;
        anyhow::Ok(parse(&text).map(|lp| (text, lp))?)
    };
    read().with_context(|| path.to_owned())
}
