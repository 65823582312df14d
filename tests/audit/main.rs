//! Runs as records: verify, replay, diff, pack and resume.

#[path = "../common/mod.rs"]
mod common;

mod archive;
mod compare;
mod forge;
mod forgeries;
mod labour;
mod proofs;
mod prover;
mod resume;
mod support;
mod verify;
