//! Limits of work, counted in operations so that a verdict is repeatable ("Limits").

use super::verdict::{Checked, Verdict};
use std::cell::Cell;

/// The operations for one lemma or claim at effort 1. Each is weighted to take about 1 ns.
pub const LIMIT: u64 = 15_000_000_000;

/// The operations that are left.
pub struct Work(pub Cell<u64>);

impl Work {
    pub fn spend(&self, operations: usize) -> Checked {
        self.0.set(self.0.get().saturating_sub(operations as u64));
        within(self.0.get() > 0, "the limit of work was reached")
    }
}

pub fn within(limit: bool, otherwise: &str) -> Checked {
    let stop = || Verdict::Unfinished(otherwise.into());
    limit.then_some(()).ok_or_else(stop)
}

/// Shares the work among the searches of a file.
pub struct Budget {
    limit: u64,
    total: u64,
    /// A short try may use a tenth of this, and pays from it if it does not finish.
    reserve: u64,
    ran_out: bool,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Budget {
            limit,
            total: limit.saturating_mul(12),
            reserve: limit / 2,
            ran_out: false,
        }
    }

    pub fn run(&mut self, short: bool, search: impl FnOnce(&Work) -> Checked) -> Checked {
        let short = short || self.ran_out;
        let share = if short { self.reserve / 10 } else { self.limit };
        let work = Work(share.min(self.total).into());
        let result = search(&work);
        let spent = share.min(self.total) - work.0.get();
        self.total -= spent;
        match result {
            Err(Verdict::Unfinished(_)) if short => self.reserve -= spent,
            Err(Verdict::Unfinished(_)) => self.ran_out = true,
            _ => {}
        }
        result
    }
}
