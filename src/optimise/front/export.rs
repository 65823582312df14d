//! Any one model of a run, worked out by the run's own steps but without a solver.

use super::batch::Batches;
use super::models::arc_columns;
use super::pipeline::Pipeline;
use super::subproblem::{Subproblem, Subsolver};
use super::{anchors, nnc};
use crate::depot::Depot;
use crate::optimise::duties::{Graph, Staffer};
use crate::optimise::outside::Agreeable;
use crate::optimise::tuning::ANCHOR_SHARES;
use crate::optimise::{
    Arcs, Catalogue, Clock, Columns, Completeness, Error, FewestDrivers, Formulation, Goal, Normal,
    OwnRules, ProverKind, Result, RouteCount, Selection, Settings, Spec, Stage2, Step, all_routes,
    unpruned,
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
            Step::Fsm if arcs.pruned => {
                return Ok((fewest.fsm(depot, own, self.settings.prover)?, true));
            }
            Step::Fsm => return Ok((Spec::Fsm { connections: None }, true)),
            _ => {}
        }
        let whole = match arc_columns(self.settings.formulation, arcs) {
            None if !arcs.pruned => Some(Columns::Routes(all_routes(depot).map_err(with_remedy)?)),
            columns => columns,
        };
        let selection = match &whole {
            Some(Columns::Routes(routes)) => Some(Selection {
                model: None,
                of: RouteCount::Exactly(routes.len() as u64),
                completeness: Completeness::Rows,
            }),
            _ => None,
        };
        let formulation = if whole.is_some() {
            Formulation::Auto
        } else {
            self.settings.formulation
        };
        // No solver runs here, so only enumeration can prove the anchors.
        let settings = &Settings {
            formulation,
            prover: ProverKind::Builtin,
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
                    selection,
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
        Catalogue::new(self.depot, 0, self.settings)?.equip(&mut staffer);
        staffer.staff(None)?;
        let (spec, complete) = staffer.first_model.ok_or(Error::Stopped)?;
        if self.arcs.pruned {
            return Ok((spec, complete));
        }
        Ok((unpruned(self.depot, spec)?, true))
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
            let solver = Subsolver {
                prover: self.settings.prover,
                catalogue: &Catalogue::new(self.depot, state.drivers, self.settings)?,
                proof_clock: batches.solver.proof_clock.clone(),
                ..batches.solver
            };
            let solution = solver.solve(&problem, incumbent, &state.known, allowance)?;
            (proved, model) = (proved && solution.is_proved(), solution.model);
        }
        Ok((problem, model, proved))
    }
}

fn with_remedy(too_many: Error) -> Error {
    Error::Refused(format!(
        "{too_many}; use --formulation ssm2, or leave out --unpruned"
    ))
}

fn no_plan() -> Error {
    Error::Refused(
        "no plan meets the rules in the templates; relax them, or try more drivers".into(),
    )
}
