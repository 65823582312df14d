//! Where a subproblem is declared proved, and why that is sound.
//!
//! A proof is a region of the objective plane that holds no plan. For a subproblem it is the part of
//! its region that beats the solver's plan, or all of it if the solver found none. There are two bases:
//!
//! - Enumeration met no plan there. That is exact, and the solver only confirms the plan.
//! - The model held every plan there, and the solver found none of them. That is the solver's word.
//!   "Infeasible" is taken as it stands. "Optimal" counts only up to the solver's own bound, its *floor*,
//!   unless enumeration clears what lies above that.
//!
//! A model over a pool of routes proves nothing, and neither does a solver that did not finish. Proofs that
//! need no model at all, such as the survey's, enter through `Subsolver::exclude`.

use crate::optimise::enumerate::{Doubt, Hints};
use crate::optimise::{Goal, Region, Regions, Result, Said, Scored, Slip};

/// What is known of the plans whose goal value lies below the *cutoff*, before the solver starts.
pub enum Coverage {
    /// Enumeration found that there are none.
    NoneExist(Hints),
    /// Enumeration listed them, and the model has all their routes.
    Listed(Hints),
    /// Plans were too many to list, but the model has every route whose reduced cost is within the gap.
    WithinGap(Hints),
    /// The model holds every plan that its rows allow: it is one of the paper's own, or has all those routes.
    WholeModel,
    /// Enumeration ran out of work, so the model may lack some of them.
    Pool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Enumeration,
    SolversWord,
}

#[derive(Clone)]
pub enum Verdict {
    /// These regions hold no plan.
    Proved(Regions, Basis),
    /// Nothing is proved, for want of work or of a finished solve.
    Open,
    /// Nothing is proved, since the solver slipped.
    Unconfirmed(Slip),
}

pub enum Ruling {
    Final(Verdict),
    /// The model admits no plan up to the cutoff, since a user's rules forbid them. Past the cutoff
    /// it is not complete, so it must be widened.
    Widen,
    /// The solver's tolerance hid this better plan.
    Improved(Scored),
}

/// One solved model of a subproblem.
pub struct Evidence<'a> {
    pub goal: Goal,
    pub region: Region,
    /// `None` if the model is meant to hold all plans of the region.
    pub cutoff: Option<i128>,
    pub coverage: &'a Coverage,
    pub said: &'a Said,
    /// The solver's plan. It is valid, lies in the region, and is scored exactly.
    pub found: Option<&'a Scored>,
}

impl Evidence<'_> {
    fn value(&self) -> Option<i128> {
        self.found.map(|found| self.goal.value(found.score))
    }

    pub fn reaches_cutoff(&self) -> bool {
        self.cutoff
            .is_none_or(|cutoff| self.value().is_some_and(|value| value <= cutoff))
    }

    /// `check_doubt` looks exactly at the plans of a region that are at or above a floor.
    pub fn rule(&self, check_doubt: impl FnOnce(i128, Region) -> Result<Doubt>) -> Result<Ruling> {
        let better = self.goal.below(self.value(), self.region);
        let verdict = match (self.said, self.coverage) {
            (Said::Slipped(slip), _) => Verdict::Unconfirmed(slip.clone()),
            (Said::Unfinished, _) | (_, Coverage::Pool) => Verdict::Open,
            _ if !self.reaches_cutoff() => return Ok(Ruling::Widen),
            // The solver has met a plan that enumeration denied, so neither can be relied on.
            (_, Coverage::NoneExist(_)) if self.found.is_some() && self.value() != self.cutoff => {
                Verdict::Open
            }
            (_, Coverage::NoneExist(_)) => Verdict::Proved(better.into(), Basis::Enumeration),
            (Said::Infeasible, _) => Verdict::Proved(better.into(), Basis::SolversWord),
            (&Said::Optimal { floor }, _) => match check_doubt(floor, better)? {
                Doubt::Cleared => Verdict::Proved(better.into(), Basis::SolversWord),
                Doubt::Refuted(plan) => return Ok(Ruling::Improved(plan)),
                Doubt::Remains if floor <= 0 => Verdict::Open,
                Doubt::Remains => Verdict::Proved(
                    self.goal.below(Some(floor), better).into(),
                    Basis::SolversWord,
                ),
            },
        };
        Ok(Ruling::Final(verdict))
    }
}
