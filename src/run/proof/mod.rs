//! `proof.txt`: a run restated in whole numbers, for the checker. `docs/proof.md` has the format.
//!
//! The text follows from the run's other files alone, so `verify` can derive it again. Nothing here
//! judges a claim: a false one is written down like any other, for the checker to refute.

mod claims;
mod evidence;
mod hints;
mod lemmas;
mod plans;
mod problem;
mod spelling;
mod statement;
mod text;

pub use evidence::Evidence;
pub use lemmas::Lemma;
pub use statement::Statement;
pub use text::Proof;
