//! Seeded, plausible schedules for a depot.

mod files;
mod generator;
mod timetable;
mod yard;

pub use generator::{Demand, Generator, Schedule};
pub use yard::TrackKinds;
