//! Checking and comparing finished runs: verify, replay and diff.

pub mod diff;
pub mod replay;
pub mod verify;

use anyhow::{Context, Result};

use crate::model::Lp;
use crate::optimise::Format;
use crate::run::StoredRun;
use crate::run::layout::Place;

/// An archived model file, and what it says.
fn read_model(run: &StoredRun, place: &Place, format: Format) -> Result<(String, Lp)> {
    let read = || {
        let text = String::from_utf8(run.read(&place.model)?)?;
        let lp = match format {
            Format::Lp => Lp::parse(&text)?,
            Format::Mps => Lp::parse_mps(&text)?,
        };
        anyhow::Ok((text, lp))
    };
    read().with_context(|| place.model.clone())
}
