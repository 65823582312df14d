//! Runs as records: verify, replay, diff, pack and resume.

#[path = "../common/mod.rs"]
mod common;

mod archive;
mod compare;
mod resume;
mod support;
mod verify;
