//! The independent checker of proof files, written from docs/proof.md alone.
//! Each file names the sections of that page which it follows. Start with `proof.rs`.

mod completions;
mod cover;
mod duty;
mod hints;
mod middle;
mod problem;
mod proof;
mod region;
mod settle;
mod text;
mod verdict;
mod walk;
mod work;

pub use verdict::{Finding, Kind, Malformed, Verdict, Witness};

/// Checks each plan, hint, lemma and claim in turn. `effort` multiplies the limits of work.
pub fn check(text: &str, effort: u64) -> Result<Vec<Finding>, Malformed> {
    proof::check(&mut text::Text::new(text), effort)
}
