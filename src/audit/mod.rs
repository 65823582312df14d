//! Checking and comparing finished runs: verify, replay and diff.

mod archived;
pub mod diff;
pub mod replay;
pub mod rewrite;
pub mod verify;
