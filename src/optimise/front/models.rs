//! The model of a subproblem: which variables it gets, and how the solver's plan is made exact.

use std::collections::BTreeSet;

use super::proof::Coverage;
use crate::depot::{Depot, Route};
use crate::optimise::archive::Archive;
use crate::optimise::effort::{Halt, Work};
use crate::optimise::enumerate::{Enumerator, Hints};
use crate::optimise::tuning::*;
use crate::optimise::{
    Answer, Arcs, Clock, Columns, Completeness, Formulation, Goal, Milp, Region, Result, Said,
    Scored, Slip, SlipKind, Spec, Stage2, Step,
};

/// The variables of the paper's own models; `None` for a route model.
pub fn arc_columns(formulation: Formulation, arcs: Arcs) -> Option<Columns> {
    match formulation {
        Formulation::Auto | Formulation::Routes => None,
        Formulation::Ssm1 => Some(Columns::Ssm1(arcs)),
        Formulation::Ssm2 => Some(Columns::Ssm2(arcs)),
    }
}

/// The routes of all plans in `region`, or none if they are out of reach.
pub fn list_routes(
    prover: &dyn Enumerator,
    goal: Goal,
    region: Region,
    work: &mut Work,
) -> (Coverage, BTreeSet<Route>) {
    let mut routes = BTreeSet::new();
    let done = prover.enumerate(region.into(), work, &mut |found, _| {
        routes.extend(found.plan.routes().iter().cloned());
        (routes.len() <= MOST_ROUTES)
            .then_some(())
            .ok_or(Halt::Enough)
    });
    match done {
        Ok(hints) => (Coverage::Listed(hints), routes),
        // A solver is quick to find the least walking among many routes, but not the least spread.
        Err(_) => match (goal == Goal::Walking && region.spread_max.is_none())
            .then(|| prover.routes_within_gap(&region, MOST_ROUTES, work.clock))
            .flatten()
        {
            Some(routes) => (Coverage::WithinGap(Hints::default()), routes),
            None => (Coverage::Pool, BTreeSet::new()),
        },
    }
}

/// How many routes within the gap of `region` are worth handing to the solver.
pub fn most_within_gap(region: &Region) -> usize {
    match region.spread_max {
        Some(cap) if cap > FINEST_FOR_SOLVERS => 0,
        _ => ROUTES_WITHIN_GAP,
    }
}

/// Adds the routes of the known plans nearest to the incumbent, so that the solver has a choice.
pub fn add_neighbours(
    routes: &mut BTreeSet<Route>,
    incumbent: Option<&Scored>,
    known: &Archive,
    drivers: usize,
) {
    let at = incumbent.map_or(0, |plan| known.count_up_to(plan.score.walking));
    let from = at.saturating_sub(POOL_NEIGHBOURS / 2 + 1);
    for neighbour in known.iter().skip(from).take(POOL_NEIGHBOURS + 1) {
        if routes.len() + drivers <= POOL_ROUTES.max(2 * drivers) {
            routes.extend(neighbour.plan.routes().iter().cloned());
        }
    }
}

/// What the file states: the region, with the walking narrowed to what can reach the cutoff. That
/// shortens the exact square in the model, and loses no optimum.
pub fn stated_region(goal: Goal, cutoff: Option<i128>, region: Region) -> Region {
    let walking_max = goal
        .below(cutoff.map(|value| value + 1), region)
        .walking_reach();
    match (goal, region.spread_max, region.normal) {
        // Without a square there is nothing to shorten.
        (Goal::Walking, None, None) => region,
        _ => Region {
            walking_max,
            ..region
        },
    }
}

/// One model on its way to the solver.
pub struct Posed<'a> {
    pub depot: &'a Depot,
    pub milp: &'a dyn Milp,
    pub clock: &'a Clock,
    pub step: Step,
    pub spec: Stage2,
    pub incumbent: Option<&'a Scored>,
}

impl Posed<'_> {
    /// Solves, cutting off each plan that only a tolerance let in or let win. After a slip, the plan
    /// is the best that is known to satisfy the model.
    pub fn solve(&mut self, mut nodes: Option<u64>) -> Result<(Answer, Option<Scored>)> {
        let (goal, step, mut has_shrunk) = (self.spec.goal, Some(self.step), false);
        loop {
            let spec = Spec::Stage2(Box::new(self.spec.clone()));
            let start = self.incumbent.map(|incumbent| &incumbent.plan);
            let mut answer = self
                .milp
                .solve(self.step, &spec, start, nodes, self.clock)?;
            let admitted = self.incumbent.filter(|_| answer.admits_start == Some(true));
            let mut found = answer.plan.take().map(|plan| Scored {
                score: self.spec.balance.score(self.depot, &plan),
                plan,
                step,
            });
            let false_plan = found.take_if(|found| {
                let loses = |known: &Scored| goal.value(found.score) > goal.value(known.score);
                !self.spec.region.contains(found.score) || admitted.is_some_and(loses)
            });
            if false_plan.is_some() && self.spec.cuts.len() == MOST_CUTS {
                let reason = "it cannot tell the model's plans apart within its tolerances";
                answer.said = Said::Slipped(Slip {
                    kind: SlipKind::WrongAnswer,
                    reason: reason.to_owned(),
                    message: format!(
                        "the solver failed on {}: {reason}; round the distances and times, or choose another with --solver",
                        self.step
                    ),
                });
            }
            match (&answer.said, admitted, false_plan) {
                (Said::Slipped(_), ..) => {
                    let stand_in = found.or(admitted.map(|known| Scored {
                        step,
                        ..known.clone()
                    }));
                    answer.objective = stand_in
                        .as_ref()
                        .map(|known| self.milp.objective(&spec, &known.plan));
                    return Ok((answer, stand_in));
                }
                // A solver that ignores starts can reach the node limit short of the incumbent.
                (_, Some(known), _) if nodes.is_some() && found.is_none() => {
                    self.spec.columns = Columns::Routes(known.plan.routes().to_vec());
                    if let Some(selection) = &mut self.spec.selection {
                        selection.completeness = Completeness::Pool;
                    }
                    (nodes, has_shrunk) = (None, true);
                }
                (_, _, Some(false_plan)) => self.spec.cuts.push(false_plan.plan),
                // The optimum of the incumbent's routes alone says nothing of the model that was posed.
                _ if has_shrunk => {
                    return Ok((
                        Answer {
                            said: Said::Unfinished,
                            ..answer
                        },
                        found,
                    ));
                }
                _ => return Ok((answer, found)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::depot::{Plan, testing};
    use crate::optimise::outside::Agreeable;

    /// It finds nothing within a limit on nodes, as a solver that ignores starts may.
    struct SlowStarter;

    impl Milp for SlowStarter {
        fn solve(
            &self,
            step: Step,
            spec: &Spec,
            start: Option<&Plan>,
            nodes: Option<u64>,
            clock: &Clock,
        ) -> Result<Answer> {
            let answer = Agreeable.solve(step, spec, start, nodes, clock)?;
            Ok(match nodes {
                Some(_) => Answer {
                    said: Said::Unfinished,
                    plan: None,
                    ..answer
                },
                None => answer,
            })
        }

        fn imply(&self, _: Step, _: &Spec, _: Step, _: &Plan) -> Result<bool> {
            Ok(true)
        }

        fn objective(&self, _: &Spec, _: &Plan) -> f64 {
            0.0
        }
    }

    #[test]
    fn a_model_that_was_cut_down_to_the_incumbent_has_no_optimum_to_report() {
        let depot = testing::random_depot(1, 7);
        let drivers = testing::fewest_drivers(&depot) + 1;
        let plans = testing::all_plans(&depot, drivers);
        let worst = plans.iter().max_by_key(|plan| depot.score(plan)).unwrap();
        let routes = BTreeSet::from_iter(plans.iter().flat_map(|plan| plan.routes().to_vec()));
        let mut posed = Posed {
            depot: &depot,
            milp: &SlowStarter,
            clock: &Clock::unlimited(),
            step: Step::LeastWalking,
            incumbent: Some(&Scored::new(depot.score(worst), worst.clone())),
            spec: Stage2 {
                title: String::new(),
                drivers,
                balance: Default::default(),
                goal: Goal::Walking,
                region: Region::default(),
                columns: Columns::Routes(Vec::from_iter(routes)),
                cuts: Vec::new(),
                selection: None,
            },
        };
        let (answer, found) = posed.solve(Some(LISTED_NODES)).unwrap();
        assert_eq!(&found.unwrap().plan, worst);
        assert!(matches!(answer.said, Said::Unfinished));
    }
}
