//! Labour rules and staff, through the binary.

#[path = "../common/mod.rs"]
mod common;

mod brute_force;
mod cases;
mod models;
mod night;
mod properties;
mod situations;
mod support;
