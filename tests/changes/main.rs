//! `replan`, `retime` and `evaluate --out`, through the binary.

#[path = "../common/mod.rs"]
mod common;
#[path = "../labour/night.rs"]
mod night;

mod audit;
mod brute_force;
mod cases;
mod desk;
mod replan;
mod retime;
