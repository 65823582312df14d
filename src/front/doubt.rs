//! The exact check of what a solver's tolerances leave open.
//!
//! A solver that calls a plan optimal has shown only that nothing lies below its bound. Where the
//! bound falls a whole unit or more short of the plan, the plans in between are listed here.

use anyhow::Result;

use super::proof::{Halt, Prover, Work};
use super::rules::Rules;
use crate::depot::{Depot, Plan, Region, Score};
use crate::model::{self, Goal, Templates};

/// Each plan in doubt costs a small model, about a millisecond.
const MOST_PLANS: usize = 5_000;

pub enum Doubt {
    /// No plan that the templates allow is better.
    Cleared,
    /// The templates allow this plan, and it is better.
    Refuted(Score, Plan),
    /// Only the solver's bound may be claimed.
    Remains,
}

pub struct Doubter<'a> {
    pub depot: &'a Depot,
    pub templates: &'a Templates,
    pub rules: &'a Rules<'a>,
    pub prover: &'a Prover<'a>,
}

impl Doubter<'_> {
    /// `better` holds the scores that beat the solver's plan. It ruled out those below `floor`.
    pub fn check(&self, goal: Goal, floor: i128, better: Region, work: &mut Work) -> Result<Doubt> {
        if goal.below(floor, better) == better {
            return Ok(Doubt::Cleared);
        }
        let mut in_doubt = Vec::new();
        let survey = self
            .prover
            .survey(&mut better.clone(), work, |score, plan, _| {
                if goal.value(score) >= floor && self.rules.permit(&plan) {
                    in_doubt.push((score, plan));
                }
                (in_doubt.len() < MOST_PLANS)
                    .then_some(())
                    .ok_or(Halt::Asked)
            });
        in_doubt.sort_by_key(|(score, _)| goal.value(*score));
        let mut doubt = survey.map_or(Doubt::Remains, |_| Doubt::Cleared);
        for (score, plan) in in_doubt {
            match model::allows(self.templates, self.depot, &plan)? {
                Some(true) => return Ok(Doubt::Refuted(score, plan)),
                Some(false) => {}
                None => doubt = Doubt::Remains,
            }
        }
        Ok(doubt)
    }
}
