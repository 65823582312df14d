//! The in-process side of a question: improving the guess, and choosing the model's routes.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::archive::Archive;
use super::network::Network;
use super::proof::{Halt, PER_SECOND, Prover, Survey, Work};
use super::rules::Rules;
use crate::depot::{Plan, Region, Route, Score};
use crate::model::Goal;
use crate::run::PruningCertificate;
use crate::solver::Clock;

/// Up to this many routes within the gap go to the solver as they are. Beyond it, the second
/// sieve is quicker than the solver.
const ROUTES_WITHIN_GAP: usize = 400;
/// Past this spread a solver cannot tell neighbouring plans apart, so that its long search among
/// the routes within the gap would settle nothing.
const FINEST_FOR_SOLVERS: i128 = 1_000_000_000;
/// The most routes in any model.
const MOST_ROUTES: usize = 30_000;
/// Plans from search whose routes join the guess in a pool, while it stays about this small.
const NEIGHBOURS: usize = 4;
const POOL_ROUTES: usize = 120;
/// A dive takes this many of the front's first points, and at most this long for each try.
const DIVES: usize = 4;
const DIVE_S: f64 = 0.1;

/// Finds the best plan it can in-process, and whether nothing is better.
pub struct Scout<'a> {
    pub network: &'a Network,
    pub prover: Prover<'a>,
    pub rules: &'a Rules<'a>,
}

pub struct Scouting {
    pub best: Option<(Score, Plan)>,
    /// Present if no plan at all beats `best`.
    pub survey: Option<Survey>,
    /// Better plans exist, but the rules forbid them.
    pub passed_over: bool,
    /// Every better plan was seen.
    pub finished: bool,
}

impl Scout<'_> {
    pub fn scout(
        &self,
        goal: Goal,
        region: Region,
        mut best: Option<(Score, Plan)>,
        work: &mut Work,
    ) -> Scouting {
        let mut open = best
            .as_ref()
            .map_or(region, |(score, _)| goal.beating(*score, region));
        let mut passed_over = false;
        let survey = self.prover.survey(&mut open, work, |score, plan, open| {
            if self.rules.permit(&plan) {
                *open = goal.beating(score, region);
                best = Some((score, plan));
            } else {
                passed_over = true;
            }
            Ok(())
        });
        Scouting {
            best,
            finished: survey.is_ok(),
            survey: survey.ok().filter(|_| !passed_over),
            passed_over,
        }
    }

    /// Hunts for much better plans at the least-walking end. Few legs are usable there, which
    /// hampers local search, while prices with a tight cap lead almost straight to a plan.
    pub fn dive(&self, known: &Archive<Plan>, clock: &Clock) -> Vec<(Score, Plan)> {
        let dive = |at: usize| {
            let score = known.entries()[at].0;
            let last = known
                .entries()
                .get(at + 1)
                .map_or(score.walking, |(next, _)| next.walking - 1);
            let slab = Region {
                walking_min: score.walking,
                ..Region::default()
            }
            .walking_up_to(last);
            for cap in [score.spread / 4, score.spread / 2, score.spread - 1] {
                let mut work = Work::new((DIVE_S * PER_SECOND) as u64, clock);
                let Scouting { best, finished, .. } =
                    self.scout(Goal::Imbalance, slab.spread_up_to(cap), None, &mut work);
                if best.is_some() || !finished {
                    return best;
                }
            }
            None
        };
        (0..DIVES.min(known.entries().len()))
            .into_par_iter()
            .filter_map(dive)
            .collect()
    }

    /// The routes of all plans in `region`.
    pub fn routes_in(
        &self,
        mut region: Region,
        work: &mut Work,
    ) -> Option<(Survey, BTreeSet<Route>)> {
        let mut routes = BTreeSet::new();
        let survey = self.prover.survey(&mut region, work, |_, plan, _| {
            routes.extend(plan.routes().iter().cloned());
            if routes.len() > MOST_ROUTES {
                Err(Halt::Asked)
            } else {
                Ok(())
            }
        });
        Some((survey.ok()?, routes))
    }

    /// The routes for a model whose best known plan is `guess`: the guess's own, and those within
    /// the gap or else of the plans nearest to it.
    pub fn pool(
        &self,
        guess: Option<&(Score, Plan)>,
        within_gap: Option<BTreeSet<Route>>,
        known: &Archive<Plan>,
    ) -> BTreeSet<Route> {
        let mut routes = within_gap.unwrap_or_default();
        if routes.len() <= self.network.drivers {
            let at = guess.map_or(0, |(score, _)| known.count_up_to(score.walking));
            let nearest = known
                .entries()
                .iter()
                .skip(at.saturating_sub(NEIGHBOURS / 2 + 1))
                .take(NEIGHBOURS + 1);
            for (_, plan) in nearest {
                if routes.len() + self.network.drivers <= POOL_ROUTES.max(2 * self.network.drivers)
                {
                    routes.extend(plan.routes().iter().cloned());
                }
            }
        }
        routes.extend(
            guess
                .iter()
                .flat_map(|(_, plan)| plan.routes().iter().cloned()),
        );
        routes
    }

    /// A certificate for a finished survey, with the routes within its gap if they are few.
    pub fn certify(
        &self,
        region: Region,
        survey: &Survey,
        clock: &Clock,
    ) -> (PruningCertificate, Option<BTreeSet<Route>>) {
        let too_fine = region
            .spread_max
            .is_some_and(|cap| cap > FINEST_FOR_SOLVERS);
        let most_routes = if too_fine { 0 } else { ROUTES_WITHIN_GAP };
        self.prover.certify(region, survey, most_routes, clock)
    }
}
