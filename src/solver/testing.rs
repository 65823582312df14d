//! Solvers and clocks for the tests of any folder.

use std::time::Duration;

use super::bundled::Launch;
use super::choose::Finder;
use super::profile::Profiles;
use super::program::Solver;
use crate::optimise::{Clock, Interrupt};

pub fn named(profiles: &Profiles, name: &str) -> anyhow::Result<Solver> {
    let (bundled, clock) = (Launch::Fork, &Clock::unlimited());
    Finder {
        profiles,
        bundled,
        clock,
    }
    .named(name)
}

pub fn clock(limit: Duration) -> Clock {
    Clock::new(limit, &Interrupt::default())
}
