//! `result.json`: what a run found, and what it claims.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Method;

pub const RESULT_FORMAT: u32 = 1;

/// The outcome of `shuntcrew solve`. Paths are relative to the run's folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct RunResult {
    pub format: u32,
    /// The instance's name.
    pub instance: String,
    pub method: Method,
    /// Drivers in each plan.
    pub drivers: usize,
    /// The fewest drivers that can do all tasks.
    pub minimum_drivers: usize,
    /// Why fewer than `minimum_drivers` cannot.
    pub drivers_reason: DriversReason,
    /// Every step of the method was solved to optimality over all plans.
    pub proved: bool,
    /// No plan walks less than the first point of the front.
    pub least_walking_proved: bool,
    pub ending: Ending,
    /// The least-walking anchor, then the best-balanced one; fewer if the run was stopped first.
    pub anchors: Vec<Anchor>,
    /// The plans, ascending in walking and descending in imbalance.
    pub front: Vec<FrontPoint>,
    /// The number of the suggested plan, from 1. It is never one where `nobody_works_less`. Null
    /// for an empty front, and in runs stored before this field existed.
    pub suggested: Option<usize>,
    /// The steps for which the solver gave no usable answer.
    #[serde(default)]
    pub unconfirmed: Vec<Unconfirmed>,
    /// The NNC subproblems in order. Empty if the anchors coincide, and for the complete method.
    pub subproblems: Vec<Subproblem>,
}

/// Why the run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    /// Every step is proved.
    Proved,
    /// It is proved that no plan exists. The front is empty.
    Infeasible,
    /// The run went through, but the solver gave no usable answer for the `unconfirmed` steps.
    Unconfirmed,
    /// A proof was out of reach, and search had stopped finding anything noticeable.
    Settled,
    /// A proof was out of reach, and search was still improving when it had used its share of the
    /// time limit.
    SearchSpent,
    /// The time limit cut a step short.
    TimeLimit,
    /// A signal stopped the run.
    Interrupted,
    /// The run is still going, was killed, or failed; this is the best front so far.
    Unfinished,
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
}

/// Tasks that force the driver count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum DriversReason {
    /// No driver can do two of these tasks, even with others in between.
    Unshareable { tasks: Vec<String> },
    /// Only `successors` can directly follow `tasks`. Each task left without one ends a driver's
    /// night, so at least the difference of the two counts is needed.
    Bottleneck {
        tasks: Vec<String>,
        successors: Vec<String>,
    },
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
    /// No plan that walks at most as far has a lower imbalance than this.
    pub bound_min2: f64,
    /// Each driver's task ids, in the order worked.
    pub routes: Vec<Vec<String>>,
    /// The solve that returned the plan. Null for a plan that no solver has confirmed.
    pub solve: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Subproblem {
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
    pub filter: Option<Verdict>,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Kept,
    /// An earlier subproblem gave the same point.
    Repeated,
    Dominated,
}
