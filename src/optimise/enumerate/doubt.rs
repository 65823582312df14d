//! The exact check of what a solver's tolerances leave open.
//!
//! A solver that calls a plan optimal has shown only that nothing lies below its bound. Where the
//! bound falls a whole unit or more short of the plan, the plans in between are enumerated.

use super::enumerator::Enumerator;
use crate::depot::DriverRules;
use crate::optimise::effort::{Halt, Work};
use crate::optimise::tuning::MOST_PLANS_IN_DOUBT;
use crate::optimise::{Goal, OwnRules, Region, Result, Scored};

pub enum Doubt {
    /// No plan that the rules allow is better.
    Cleared,
    /// The rules allow this plan, and it is better.
    Refuted(Scored),
    /// Only the solver's bound may be claimed.
    Remains,
}

/// `better` holds the scores that beat the solver's plan. It ruled out those below `floor`.
pub fn check_doubt(
    enumerator: &dyn Enumerator,
    (goal, floor, better): (Goal, i128, Region),
    (rules, own): (&DriverRules, &dyn OwnRules),
    work: &mut Work,
) -> Result<Doubt> {
    let worst = match goal {
        Goal::Walking => better.walking_max.map(i128::from),
        Goal::Imbalance => better.spread_max,
    };
    if worst.is_some_and(|worst| worst < floor) {
        return Ok(Doubt::Cleared);
    }
    let mut in_doubt = Vec::new();
    let done = enumerator.enumerate(better.into(), work, &mut |found, _| {
        if goal.value(found.score) >= floor && rules.permit(&found.plan) {
            in_doubt.push(found);
        }
        (in_doubt.len() < MOST_PLANS_IN_DOUBT)
            .then_some(())
            .ok_or(Halt::Enough)
    });
    in_doubt.sort_by_key(|found| goal.value(found.score));
    let mut doubt = done.map_or(Doubt::Remains, |_| Doubt::Cleared);
    for found in in_doubt {
        match own.allow(&found.plan)? {
            Some(true) => return Ok(Doubt::Refuted(found)),
            Some(false) => {}
            None => doubt = Doubt::Remains,
        }
    }
    Ok(doubt)
}
