//! Any one model of a run, worked out by the run's own steps but without a solver.

use super::batch::Batches;
use super::models::arc_columns;
use super::pipeline::Pipeline;
use super::subproblem::Subproblem;
use super::{anchors, nnc};
use crate::depot::{Depot, Route};
use crate::optimise::duties::{self, Graph, Staffer};
use crate::optimise::outside::Agreeable;
use crate::optimise::tuning::{ANCHOR_SHARES, MOST_ROUTES_TO_LIST};
use crate::optimise::walking::count_routes;
use crate::optimise::{
    Arcs, Clock, Columns, Error, FewestDrivers, Formulation, Goal, Normal, Objective, OwnRules,
    Result, Settings, Spec, Stage2, Step,
};

pub struct Export<'a> {
    pub depot: &'a Depot,
    pub settings: &'a Settings,
    pub own: &'a dyn OwnRules,
    pub step: Step,
    pub arcs: Arcs,
}

impl Export<'_> {
    /// The model, and whether everything that it builds on (anchors, pruning) is proved.
    pub fn spec(&self, fewest: FewestDrivers, clock: &Clock) -> Result<(Spec, bool)> {
        let &Self {
            depot, own, arcs, ..
        } = self;
        match self.step {
            Step::Fsm if depot.has_rules() => return self.cover(clock),
            Step::Fsm if arcs.pruned => return Ok((fewest.fsm(depot, own)?, true)),
            Step::Fsm => return Ok((Spec::Fsm { connections: None }, true)),
            _ => {}
        }
        let whole = match arc_columns(self.settings.formulation, arcs) {
            None if !arcs.pruned => Some(Columns::Routes(all_routes(depot, clock)?)),
            columns => columns,
        };
        let formulation = if whole.is_some() {
            Formulation::Auto
        } else {
            self.settings.formulation
        };
        let settings = &Settings {
            formulation,
            ..self.settings.clone()
        };
        let pipeline = Pipeline {
            depot,
            settings,
            own,
            milp: &Agreeable,
            observer: &(),
            clock,
        };
        let (mut state, mut exported) = (pipeline.begin(fewest), None);
        pipeline.stages(
            &mut state,
            |budget| budget,
            |batches| {
                let (
                    Subproblem {
                        title,
                        goal,
                        region,
                        ..
                    },
                    pruned,
                    proved,
                ) = self.solve(batches, whole.is_none())?;
                let drivers = batches.state.drivers;
                let unpruned = whole.map(|columns| Stage2 {
                    title,
                    drivers,
                    balance: settings.balance,
                    goal,
                    region,
                    columns,
                    cuts: Vec::new(),
                });
                exported = unpruned
                    .or(pruned)
                    .map(|model| (Spec::Stage2(Box::new(model)), proved));
                Ok(())
            },
        )?;
        exported.ok_or_else(no_plan)
    }

    /// Stage 1 under labour rules.
    fn cover(&self, clock: &Clock) -> Result<(Spec, bool)> {
        let graph = Graph::new(self.depot);
        let mut staffer = Staffer::new(&graph, &Agreeable, clock, self.settings.time_limit_s);
        staffer.staff(None)?;
        let (spec, complete) = staffer.first_model.ok_or(Error::Stopped)?;
        if self.arcs.pruned {
            return Ok((spec, complete));
        }
        Ok((
            Spec::Cover {
                objective: Objective::Drivers,
                routes: all_routes(self.depot, clock)?,
            },
            true,
        ))
    }

    /// The step's subproblem, its pruned model if that is wanted, and whether both are proved.
    fn solve(
        &self,
        batches: &mut Batches,
        prune: bool,
    ) -> Result<(Subproblem, Option<Stage2>, bool)> {
        anchors::find(batches)?;
        let (state, all) = (&*batches.state, batches.state.all_plans());
        let [first, last] = &state.anchors[..] else {
            return Err(no_plan());
        };
        let (problem, mut proved) = match self.step {
            Step::Anchor { goal, tie } => {
                let end = usize::from(goal == Goal::Imbalance);
                let problem =
                    anchors::subproblem(goal, tie.then_some(state.anchors[end].score), state);
                (
                    problem,
                    !tie || state.anchor_proofs().nth(end) == Some(true),
                )
            }
            Step::Nnc { .. } if !state.balance.is_variance() => {
                return Err(Error::Refused("the front of the busiest workload has no NNC subproblems; name an anchor instead".into()));
            }
            Step::Nnc { index, count, .. } if first.score != last.score => {
                let normal = Normal {
                    least_walking: first.score,
                    best_balanced: last.score,
                    index,
                    count,
                };
                (nnc::subproblem(normal, all), state.anchors_are_proved())
            }
            _ => {
                return Err(Error::Refused(
                    "one plan is best on both objectives, so this instance has no subproblems"
                        .into(),
                ));
            }
        };
        let mut model = None;
        if prune {
            let incumbent = state.incumbent(problem.goal, &problem.region);
            let allowance = batches.budget.allowance() * ANCHOR_SHARES;
            let solution = batches
                .solver
                .solve(&problem, incumbent, &state.known, allowance)?;
            (proved, model) = (proved && solution.is_proved(), solution.model);
        }
        Ok((problem, model, proved))
    }
}

fn no_plan() -> Error {
    Error::Refused(
        "no plan meets the rules in the templates; relax them, or try more drivers".into(),
    )
}

/// Every workable route, ascending.
fn all_routes(depot: &Depot, clock: &Clock) -> Result<Vec<Route>> {
    if depot.has_rules() {
        return duties::all_routes(&Graph::new(depot), clock);
    }
    let tasks = depot.tasks().len();
    let count = count_routes(tasks, |from| {
        (0..=tasks)
            .filter(move |&to| from != to && (from.max(to) == tasks || depot.connects(from, to)))
    });
    if count > MOST_ROUTES_TO_LIST {
        return Err(Error::Refused(format!(
            "this instance has too many routes to list: {count:.1e}, and the limit is {MOST_ROUTES_TO_LIST}; use --formulation ssm2, or leave out --unpruned"
        )));
    }
    let mut routes = Vec::new();
    let mut stack: Vec<Route> = (0..tasks).rev().map(|task| vec![task].into()).collect();
    while let Some(route) = stack.pop() {
        let onward: Vec<_> = depot.successors(route[route.len() - 1]).collect();
        stack.extend(
            onward
                .into_iter()
                .rev()
                .map(|next| [&route[..], &[next]].concat().into()),
        );
        routes.push(route);
    }
    Ok(routes)
}
