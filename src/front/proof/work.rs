//! Effort counted in operations rather than seconds, so that a run gives up at the same place on
//! every machine.

use crate::solver::Clock;

/// Operations are weighted to take about a nanosecond each on a current core.
pub const PER_SECOND: f64 = 1e9;
const CLOCK_INTERVAL: u64 = 2_000_000;

/// The allowance or the clock ran out.
#[derive(Debug)]
pub struct Exhausted;

pub struct Work<'a> {
    pub clock: &'a Clock,
    allowance: u64,
    spent: u64,
    next_look: u64,
}

impl<'a> Work<'a> {
    pub fn new(allowance: u64, clock: &'a Clock) -> Self {
        Self {
            clock,
            allowance,
            spent: 0,
            next_look: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// A separate count with at most this much of what is left. The caller spends what it used.
    pub fn part(&self, most: u64) -> Self {
        Self::new(
            most.min(self.allowance.saturating_sub(self.spent)),
            self.clock,
        )
    }

    #[inline]
    pub fn spend(&mut self, operations: u64) -> Result<(), Exhausted> {
        self.spent += operations;
        if self.spent >= self.next_look {
            if self.spent >= self.allowance || self.clock.is_up() {
                return Err(Exhausted);
            }
            self.next_look = (self.spent + CLOCK_INTERVAL).min(self.allowance);
        }
        Ok(())
    }
}
