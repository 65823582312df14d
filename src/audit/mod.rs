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

/// "1 model", "2 models".
pub fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// "a, b, c, d, e and 7 more".
pub fn first_few(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 5;
    let shown: Vec<_> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Text from someone else's run, made safe to print: it cannot move the cursor or forge a line.
pub fn printable(text: &str) -> String {
    let safe = |letter: char| match letter.is_control() {
        true => letter.escape_default().collect(),
        false => letter.to_string(),
    };
    text.chars().map(safe).collect()
}
