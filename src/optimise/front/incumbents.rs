//! Improving a subproblem's incumbent, its best known plan, by enumeration.

use crate::depot::DriverRules;
use crate::optimise::effort::Work;
use crate::optimise::enumerate::{Enumerator, Hints};
use crate::optimise::{Goal, Region, Scored};

/// What enumeration can say of the plans that beat the improved incumbent.
pub enum Better {
    NoneExist(Hints),
    /// There are some, but a user's rules forbid each.
    AllForbidden,
    /// It ran out of work.
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Improver<'a> {
    pub prover: &'a dyn Enumerator,
    pub rules: &'a DriverRules<'a>,
}

impl Improver<'_> {
    /// Each better plan that is met becomes the incumbent, and shrinks the region still to be searched.
    pub fn improve(
        &self,
        goal: Goal,
        region: Region,
        mut incumbent: Option<Scored>,
        work: &mut Work,
    ) -> (Option<Scored>, Better) {
        let value = incumbent.as_ref().map(|plan| goal.value(plan.score));
        let mut met_forbidden = false;
        let done = self.prover.enumerate(
            goal.below(value, region).into(),
            work,
            &mut |found, open| {
                if self.rules.permit(&found.plan) {
                    *open = goal.beating(found.score, region).into();
                    incumbent = Some(found);
                } else {
                    met_forbidden = true;
                }
                Ok(())
            },
        );
        let better = match done {
            Ok(_) if met_forbidden => Better::AllForbidden,
            Ok(hints) => Better::NoneExist(hints),
            Err(_) => Better::Unknown,
        };
        (incumbent, better)
    }
}
