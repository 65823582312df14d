//! Everything that a run has found so far.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::proof::Verdict;
use crate::depot::{Balance, Depot, Plan, Score};
use crate::optimise::archive::Archive;
use crate::optimise::unnoticed::Unnoticed;
use crate::optimise::{
    Exclusions, FewestDrivers, FsmCount, Goal, Method, Normal, Region, Scored, Staffing, Stage2,
    Step,
};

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

/// What came of one step of stage 2.
pub struct Solution {
    pub step: Step,
    /// The solver's plan, or after a slip the plan that stands in for it.
    pub best: Option<Scored>,
    pub verdict: Verdict,
    /// The model that was solved last, and its own objective value at `best`.
    pub model: Option<Stage2>,
    pub objective: Option<f64>,
    /// Incumbents that a user's rules turned out to forbid.
    pub forbidden: Vec<Score>,
    /// The plans that a pass came upon.
    pub met: Vec<Scored>,
    pub work: u64,
}

impl Solution {
    pub fn open(step: Step) -> Self {
        Self {
            step,
            best: None,
            verdict: Verdict::Open,
            model: None,
            objective: None,
            forbidden: Vec::new(),
            met: Vec::new(),
            work: 0,
        }
    }

    pub fn is_proved(&self) -> bool {
        matches!(self.verdict, Verdict::Proved(..))
    }

    /// Whether the proof was out of reach. A solver's slip says nothing about that.
    pub fn is_open(&self) -> bool {
        matches!(self.verdict, Verdict::Open)
    }
}

/// An NNC subproblem that has its plan.
#[derive(Clone)]
pub struct Sample {
    pub best: Scored,
    pub objective: Option<f64>,
    pub implied_by: Option<Step>,
}

pub struct SolveState<'a> {
    pub depot: &'a Depot,
    pub method: Method,
    pub balance: Balance,
    pub fewest: FewestDrivers,
    /// Stage 1 under labour rules. `fewest` then has the count without them.
    pub staffing: Option<Staffing>,
    pub fsm: FsmCount,
    pub drivers: usize,
    /// Whether a user's templates may forbid a plan that no model has admitted yet.
    pub has_own_rules: bool,
    /// No plan walks less, whatever the templates say. Without labour rules, one walks just that.
    pub least_walking: i64,
    /// The best plans from search and from the solver.
    pub known: Archive,
    /// Plans that a pass came upon. Even a dominated one can be the optimum of an NNC subproblem.
    pub met: Vec<Scored>,
    /// The best plans that a model has admitted.
    pub admitted: Archive,
    /// The regions that are proved to hold no plan.
    pub exclusions: Exclusions,
    pub anchors: Vec<Scored>,
    pub samples: Vec<Option<Sample>>,
    /// The steps on which the solver slipped: why, and the plan that stands in.
    pub slips: Vec<(Step, String, Option<Plan>)>,
    /// Why the run stopped, unless its proofs give a better reason; see [`SolveState::ending`].
    pub stopped: Ending,
}

impl SolveState<'_> {
    pub fn all_plans(&self) -> Region {
        Region::walking_from(self.least_walking)
    }

    pub fn unnoticed(&self) -> Unnoticed {
        Unnoticed::new(self.depot, self.drivers, self.balance)
    }

    /// The known plans, without those that add little to a front that is not proved.
    pub fn thinned(&self) -> Archive {
        let mut known = self.known.clone();
        known.thin_to_size(&self.unnoticed(), |score| {
            self.exclusions.prove_pareto(score)
        });
        known
    }

    pub fn record(&mut self, solution: &Solution) {
        if !solution.forbidden.is_empty() {
            self.met.clear();
            self.known
                .retain(|score| !solution.forbidden.contains(&score));
            self.known.extend(self.admitted.iter().cloned());
        }
        self.known
            .extend(solution.best.iter().chain(&solution.met).cloned());
        self.met.extend(solution.met.iter().cloned());
        self.admitted.extend(solution.best.clone());
        match &solution.verdict {
            Verdict::Proved(empty, _) => {
                empty.iter().for_each(|&region| self.exclusions.add(region))
            }
            Verdict::Open => {}
            Verdict::Unconfirmed(slip) => {
                let stand_in = solution.best.as_ref().map(|best| best.plan.clone());
                let slip = (solution.step, slip.reason.clone(), stand_in);
                if !self.slips.contains(&slip) {
                    self.slips.push(slip);
                }
            }
        }
    }

    pub fn slipped_on(&self, step: Step) -> bool {
        self.slips.iter().any(|slip| slip.0 == step)
    }

    /// The best known plan in a region. One that a model has admitted wins a tie, as it cannot be forbidden.
    pub fn incumbent(&self, goal: Goal, region: &Region) -> Option<Scored> {
        let anchors = self
            .anchors
            .iter()
            .chain(&self.met)
            .filter(|plan| region.contains(plan.score));
        let plans = self
            .admitted
            .best(goal, region)
            .into_iter()
            .chain(anchors)
            .chain(self.known.best(goal, region));
        plans
            .min_by_key(|plan| (goal.value(plan.score), plan.score))
            .cloned()
    }

    /// Constraint (29) of each NNC subproblem in order, with its sample.
    pub fn normals(&self) -> impl Iterator<Item = (Normal, Option<&Sample>)> {
        self.samples.iter().zip(1..).map(|(sample, index)| {
            let normal = Normal {
                least_walking: self.anchors[0].score,
                best_balanced: self.anchors[1].score,
                index,
                count: self.samples.len(),
            };
            (normal, sample.as_ref())
        })
    }
}
