//! The independent checker of proof files, written from docs/proof.md alone. Each file names the sections of that
//! page which it follows. Read `problem`, `duty` and `region` for what a file means, `proof` and `settle` for how it
//! is checked, and then `goal` and the searches. This file has the verdicts, and the limits on work and on products.

mod cover;
mod duty;
mod goal;
mod middle;
mod problem;
mod proof;
mod region;
mod settle;
mod text;
mod walk;

use std::{cell::Cell, fmt::Display};

/// Checks each plan, lemma and claim in turn. `effort` multiplies the limits of work.
pub fn check(text: &str, effort: u64) -> Result<Vec<Finding>, Malformed> {
    check_within(text, effort.saturating_mul(8_000_000_000))
}
pub use proof::check_within;

/// The file breaks the format or its limits, so nothing in it counts.
#[derive(Debug, PartialEq)]
pub struct Malformed {
    pub line: usize,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub line: usize,
    pub kind: Kind,
    pub label: String,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Plan,
    Lemma,
    Claim,
}

/// `OnSolversWord` holds if the solver's answers to the models that it names do.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Confirmed,
    OnSolversWord(Vec<String>),
    Unfinished(String),
    False { reason: String, plan: Option<Witness> },
}

/// A type and its tasks.
type Route = (usize, Vec<usize>);

/// Legal duties that leave `left` tasks out. The checker worked out the figures.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub walking: i64,
    pub spread: i128,
    pub left: usize,
    pub routes: Vec<Route>,
}

/// A check stops at the first verdict other than `Confirmed`.
type Checked<T = ()> = Result<T, Verdict>;

fn require(holds: bool, reason: impl Display) -> Checked {
    if holds { Ok(()) } else { Err(Verdict::False { reason: reason.to_string(), plan: None }) }
}

fn refuted_by(plan: Witness) -> Checked {
    Err(Verdict::False { reason: "there is a plan that it rules out".into(), plan: Some(plan) })
}

fn within(limit: bool, otherwise: &str) -> Checked {
    if limit { Ok(()) } else { Err(Verdict::Unfinished(otherwise.into())) }
}

/// The product of wide numbers, which is refused if it passes 2^110.
fn times(a: i128, b: i128) -> Checked<i128> {
    let product = a.checked_mul(b).filter(|product| product.unsigned_abs() <= 1 << 110);
    product.ok_or_else(|| Verdict::Unfinished("its numbers are too large: a product passes 2^110".into()))
}

/// The operations that are left ("Limits"). Each is weighted to take about a nanosecond. The count stops at 0.
struct Work(Cell<u64>);

impl Work {
    fn spend(&self, operations: usize) -> Checked {
        self.0.set(self.0.get().saturating_sub(operations as u64));
        within(self.0.get() > 0, "the limit of work was reached")
    }
}
