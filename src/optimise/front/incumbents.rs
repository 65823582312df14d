//! Improving a subproblem's incumbent, its best known plan, by enumeration.

use rayon::prelude::*;

use crate::depot::DriverRules;
use crate::optimise::archive::Archive;
use crate::optimise::effort::Work;
use crate::optimise::enumerate::{Bands, Enumerator};
use crate::optimise::tuning::{DIVE_S, DIVES, WORK_PER_SECOND};
use crate::optimise::{Clock, Goal, Region, Scored};

/// What enumeration can say of the plans that beat the improved incumbent.
pub enum Better {
    NoneExist(Bands),
    /// There are some, but a user's rules forbid each.
    AllForbidden,
    /// It ran out of work.
    Unknown,
}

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
        let done = self
            .prover
            .enumerate(goal.below(value, region), work, &mut |found, open| {
                if self.rules.permit(&found.plan) {
                    *open = goal.beating(found.score, region);
                    incumbent = Some(found);
                } else {
                    met_forbidden = true;
                }
                Ok(())
            });
        let better = match done {
            Ok(_) if met_forbidden => Better::AllForbidden,
            Ok(bands) => Better::NoneExist(bands),
            Err(_) => Better::Unknown,
        };
        (incumbent, better)
    }

    /// Hunts for much better plans at the least-walking end. Few legs are usable there, which
    /// hampers local search, while prices under a tight cap lead almost straight to a plan.
    pub fn dive(&self, known: &Archive, clock: &Clock) -> Vec<Scored> {
        let dive = |at: usize| {
            let score = known[at].score;
            let last = known
                .get(at + 1)
                .map_or(score.walking, |next| next.score.walking - 1);
            let band = Region::walking_from(score.walking).walking_up_to(last);
            for cap in [score.spread / 4, score.spread / 2, score.spread - 1] {
                let mut work = Work::new((DIVE_S * WORK_PER_SECOND) as u64, clock);
                let (found, better) =
                    self.improve(Goal::Imbalance, band.spread_up_to(cap), None, &mut work);
                if found.is_some() || matches!(better, Better::Unknown) {
                    return found;
                }
            }
            None
        };
        (0..DIVES.min(known.len()))
            .into_par_iter()
            .filter_map(dive)
            .collect()
    }
}
