//! `result.json`: what a run found, and what it claims.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::labour::{BreakTaken, NoPlan, names};
use super::layout::Place;
use crate::depot::tradeoff::Tradeoff;
use crate::depot::{Balance, WalkUnit};
use crate::optimise::{
    self, DriversReason, Ending, Filtered, Format, Goal, Method, Region, Scored, SolveState,
    Staffing, Step,
};

pub const RESULT_FORMAT: u32 = 1;

/// The outcome of `shuntcrew solve`. Paths are relative to the run's folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct RunResult {
    pub format: u32,
    /// The instance's name.
    pub instance: String,
    pub method: Method,
    /// What the front trades against walking. Older runs lack it, and mean the variance.
    #[serde(default)]
    pub balance: Balance,
    /// What every `walking_m` counts if the distance table holds walking times: `min` or `s`. Left
    /// out for metres.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub walking_unit: Option<String>,
    /// Drivers in each plan.
    pub drivers: usize,
    /// The fewest drivers that can do all tasks. Under labour rules it is the fewest found, which is
    /// proved if it equals `drivers_bound`; and 0 if no plan was found.
    pub minimum_drivers: usize,
    /// Why fewer than `minimum_drivers` cannot; under labour rules, than `drivers_without_rules`.
    pub drivers_reason: DriversReason,
    /// No plan has fewer drivers. Null if no plan exists at all. Older runs lack it.
    pub drivers_bound: Option<usize>,
    /// No plan of `drivers` drivers walks less. Null for an empty front. Older runs lack it.
    pub walking_bound_m: Option<f64>,
    /// Under labour rules: the fewest drivers if the rules were lifted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drivers_without_rules: Option<usize>,
    /// Why no plan exists, if labour rules or too few drivers are the cause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_plan: Option<NoPlan>,
    /// Every step of the method was solved to optimality over all plans.
    pub proved: bool,
    /// No plan walks less than the first point of the front.
    pub least_walking_proved: bool,
    /// The claims that rest on a solver's word, by their fields, such as `front[3].pareto_proved`. The
    /// checker can confirm all others from `proof.txt` alone. Older and unsealed runs lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub on_solvers_word: Option<Vec<String>>,
    pub ending: Ending,
    /// The least-walking anchor, then the best-balanced one; fewer if the run was stopped first.
    pub anchors: Vec<Anchor>,
    /// The plans, ascending in walking and descending in imbalance, or in the busiest workload.
    pub front: Vec<FrontPoint>,
    /// The number of the suggested plan, from 1. It is never one where `nobody_works_less`. Null
    /// for an empty front, and in runs stored before this field existed.
    pub suggested: Option<usize>,
    /// The steps for which the solver gave no usable answer.
    #[serde(default)]
    pub unconfirmed: Vec<Unconfirmed>,
    /// The NNC subproblems in order. Empty if the anchors coincide, and for the complete method.
    pub subproblems: Vec<SubproblemResult>,
}

/// A step on which the solver failed, ran into its own time limit, or gave an answer that cannot be
/// true. Nothing is proved by it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Unconfirmed {
    /// The step's name, such as `nnc-055`.
    pub solve: String,
    pub reason: String,
    /// The best known plan that satisfies the step's model, which stands in for the answer.
    pub routes: Option<Vec<Vec<String>>>,
    /// As for a point of the front.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Anchor {
    pub walking_m: f64,
    pub imbalance_min2: f64,
    /// It is the lexicographic optimum over all plans.
    pub proved: bool,
    /// The solve that returned the plan, or the `unconfirmed` step for which it stands in.
    pub solve: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct FrontPoint {
    pub walking_m: f64,
    pub imbalance_min2: f64,
    /// The greatest workload of a driver. Older runs lack it.
    pub busiest_min: Option<f64>,
    /// It is better balanced only because someone walks further: a plan of this front that walks
    /// less has, with both plans' workloads sorted, none greater. Older runs lack it.
    pub nobody_works_less: Option<bool>,
    /// No plan at all dominates this one.
    pub pareto_proved: bool,
    /// No plan that walks at most as far has a lower imbalance than this. It is 0 if the balance is `busiest`.
    pub bound_min2: f64,
    /// If the balance is `busiest`: no plan that walks at most as far has a less busy busiest driver.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound_busiest_min: Option<f64>,
    /// Each driver's task ids, in the order worked.
    pub routes: Vec<Vec<String>>,
    /// With staff: for each route, the name of its row.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub staff: Vec<String>,
    /// With staff or pins: for each route, its driver, such as `Night 2` for one of a shift.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// With a break rule: for each route, its breaks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<Vec<BreakTaken>>,
    /// The solve that returned the plan. Null for a plan that no solver has confirmed.
    pub solve: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SubproblemResult {
    /// The model file; null if the run was stopped before it was written.
    pub model: Option<String>,
    pub status: SubproblemStatus,
    /// The file's own objective value.
    pub objective: Option<f64>,
    pub walking_m: Option<f64>,
    pub imbalance_min2: Option<f64>,
    /// No plan that satisfies this subproblem's constraint (29) has a lower imbalance.
    pub bound_min2: f64,
    /// The solve that returned the plan: this subproblem's, its tie-break, or an earlier one's.
    pub solve: Option<String>,
    /// The earlier subproblem's solve whose optimum satisfies this one, which was not solved.
    pub implied_by: Option<String>,
    /// What the modified Pareto filter did with the point.
    pub filter: Option<Filtered>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum SubproblemStatus {
    /// No plan at all is better, and none as good walks less.
    Optimal,
    /// A valid plan that is not proved optimal over all plans; see `bound_min2`.
    Feasible,
    /// The run was stopped before this subproblem had a plan.
    Unsolved,
}

impl RunResult {
    /// The symbol of the unit in which walking is counted.
    pub fn walking_symbol(&self) -> &str {
        self.walking_unit.as_deref().unwrap_or("m")
    }

    pub fn of(state: &SolveState, format: Format) -> Self {
        let (depot, exclusions, ending) = (state.depot, &state.exclusions, state.ending());
        let metres = |plan: &Scored| depot.units().metres(plan.score.walking);
        let min2 = |spread| depot.units().imbalance_min2(spread, state.drivers);
        let bound = |region| min2(exclusions.floor(&region).unwrap_or(0));
        let imbalance = |plan: &Scored| min2(depot.score(&plan.plan).spread);
        let point_bound = |point: &Scored, balance| {
            (state.balance == balance).then(|| state.bound(point.score.walking))
        };
        let name = |step: Option<Step>| step.map(|step| step.to_string());

        let (front, staffing) = (state.front(), state.staffing.as_ref());
        let tradeoff = Tradeoff::of(depot, state.balance, front.iter().map(|point| &point.plan));
        let points = front
            .iter()
            .zip(tradeoff.nobody_works_less)
            .map(|(point, marked)| FrontPoint {
                walking_m: metres(point),
                imbalance_min2: imbalance(point),
                busiest_min: depot
                    .workloads(&point.plan)
                    .max()
                    .map(|load| depot.units().minutes(load)),
                nobody_works_less: Some(marked),
                pareto_proved: exclusions.prove_pareto(point.score),
                bound_min2: point_bound(point, Balance::Variance).map_or(0.0, min2),
                bound_busiest_min: point_bound(point, Balance::Busiest)
                    .map(|load| depot.units().minutes(load as i64)),
                routes: depot.route_ids(&point.plan),
                staff: depot
                    .drivers_of(point.plan.routes())
                    .into_iter()
                    .filter_map(|driver| driver.row)
                    .collect(),
                names: names(depot, &point.plan),
                breaks: BreakTaken::of(depot, &point.plan),
                solve: name(point.step.filter(|&step| !state.slipped_on(step))),
            });
        let anchors = state
            .anchors
            .iter()
            .zip(state.anchor_proofs())
            .map(|(anchor, proved)| Anchor {
                walking_m: metres(anchor),
                imbalance_min2: imbalance(anchor),
                proved,
                solve: name(anchor.step).unwrap_or_default(),
            });
        let unconfirmed = state
            .slips
            .iter()
            .map(|(step, reason, stand_in)| Unconfirmed {
                solve: step.to_string(),
                reason: reason.clone(),
                routes: stand_in.as_ref().map(|plan| depot.route_ids(plan)),
                names: stand_in
                    .as_ref()
                    .map_or(Vec::new(), |plan| names(depot, plan)),
            });
        let scores: Vec<_> = state
            .normals()
            .map(|(_, sample)| Some(sample?.best.score))
            .collect();
        let subproblems =
            state
                .normals()
                .zip(optimise::filter(&scores))
                .map(|((normal, sample), filter)| {
                    let step = Step::Nnc {
                        index: normal.index,
                        count: normal.count,
                        tie: false,
                    };
                    SubproblemResult {
                        model: sample.map(|_| Place::current(&step.to_string(), format).model),
                        status: match sample {
                            Some(sample) if state.sample_is_proved(normal, sample) => {
                                SubproblemStatus::Optimal
                            }
                            Some(_) => SubproblemStatus::Feasible,
                            None => SubproblemStatus::Unsolved,
                        },
                        objective: sample.and_then(|sample| sample.objective),
                        walking_m: sample.map(|sample| metres(&sample.best)),
                        imbalance_min2: sample.map(|sample| min2(sample.best.score.spread)),
                        bound_min2: bound(Region::default().under(normal)),
                        solve: sample.and_then(|sample| name(sample.best.step)),
                        implied_by: sample.and_then(|sample| name(sample.implied_by)),
                        filter,
                    }
                });
        let walks_least = |first: &Scored| {
            exclusions.exclude(&Goal::Walking.beating(first.score, Region::default()))
        };
        let unit = depot.site().walk_unit;
        Self {
            format: RESULT_FORMAT,
            instance: depot.name.clone(),
            method: state.method,
            balance: state.balance,
            walking_unit: (unit != WalkUnit::Metres).then(|| unit.symbol().to_owned()),
            drivers: state.drivers,
            minimum_drivers: staffing.map_or(state.fewest.drivers, Staffing::drivers),
            drivers_bound: staffing.map_or(Some(state.fewest.drivers), |staffing| staffing.bound),
            walking_bound_m: front
                .first()
                .map(|first| depot.units().metres(state.walking_bound(first.score))),
            drivers_without_rules: staffing.map(|_| state.fewest.drivers),
            no_plan: staffing.and_then(|staffing| NoPlan::of(depot, staffing)),
            drivers_reason: state.fewest.reason.clone(),
            proved: ending == Ending::Proved,
            least_walking_proved: front.first().is_some_and(walks_least),
            on_solvers_word: None,
            ending,
            anchors: anchors.collect(),
            front: points.collect(),
            suggested: tradeoff.suggestion.map(|plan| plan.position + 1),
            unconfirmed: unconfirmed.collect(),
            subproblems: subproblems.collect(),
        }
    }
}
