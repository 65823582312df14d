//! Limits of work, counted in operations so that a verdict is repeatable ("Limits"). Counts stop at 0.

use super::{Checked, Verdict};
use std::cell::Cell;

/// The operations for one search at effort 1. Each is weighted to take about a nanosecond.
pub const LIMIT: u64 = 8_000_000_000;

/// The operations that are left.
pub struct Work(pub Cell<u64>);

impl Work {
    pub fn spend(&self, operations: usize) -> Checked {
        self.0.set(self.0.get().saturating_sub(operations as u64));
        within(self.0.get() > 0, "the limit of work was reached")
    }
}

pub fn within(limit: bool, otherwise: &str) -> Checked {
    if limit {
        Ok(())
    } else {
        Err(Verdict::Unfinished(otherwise.into()))
    }
}

/// The product of wide numbers, which is refused if it passes 2^110.
pub fn times(a: i128, b: i128) -> Checked<i128> {
    let product = a
        .checked_mul(b)
        .filter(|product| product.unsigned_abs() <= 1 << 110);
    product.ok_or_else(|| {
        Verdict::Unfinished("its numbers are too large: a product passes 2^110".into())
    })
}
