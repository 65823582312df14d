//! Local search for good plans. It proves nothing: its plans are the incumbents that proofs start from.

mod anneal;
mod crew;
mod rounds;

pub use rounds::Search;
