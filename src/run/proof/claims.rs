//! The claims of `result.json`, as statements in whole numbers.

use super::evidence::Evidence;
use super::plans::Plans;
use super::statement::Statement;
use crate::depot::Balance;
use crate::optimise::{Ending, Method};
use crate::run::result::{RunResult, SubproblemStatus};

pub struct Claim {
    /// As in `front[3].pareto_proved`.
    pub field: String,
    pub statement: Statement,
}

impl Claim {
    /// The field, in the characters that a proof allows.
    pub fn label(&self) -> String {
        self.field.replace('[', ".").replace(']', "")
    }
}

/// The least whole number of units that a stated bound allows, give or take its rounding.
fn whole(stated: f64, unit: f64) -> i128 {
    (stated / unit * (1.0 - 1e-14)).ceil().clamp(0.0, 1e35) as i128
}

/// A claim that has no plan to speak of is left out. `verify` reports it.
pub fn of(evidence: &Evidence, result: &RunResult, plans: &Plans) -> Vec<Claim> {
    let (depot, units, mut claims) = (evidence.depot, evidence.depot.units(), Vec::new());
    let mut claim = |field: &str, statement| {
        let field = field.to_owned();
        claims.push(Claim { field, statement });
    };

    let tasks = depot.tasks().len();
    let minimum = Some(result.minimum_drivers).filter(|_| !depot.has_rules());
    // Under labour rules, no bound means that no number of drivers will do.
    let bound = (result.drivers_bound).or(depot.has_rules().then_some(tasks + 1));
    for (field, least) in [("minimum_drivers", minimum), ("drivers_bound", bound)] {
        if let Some(least) = least.filter(|&least| least > 0) {
            claim(field, Statement::needs_drivers(least.min(tasks + 1)));
        }
    }
    if let Some(no_plan) = &result.no_plan {
        let duties = evidence.most_drivers();
        let left_out = no_plan.leave_out_bound.clamp(1, tasks + 1);
        claim(
            "no_plan.leave_out_bound",
            Statement::Short { duties, left_out },
        );
    }
    if result.ending == Ending::Infeasible {
        claim("ending", Statement::Walking(None));
    }

    if let Some(metres) = result.walking_bound_m {
        let least = whole(metres, units.metres(1)).min(1 << 60) as i64;
        claim("walking_bound_m", Statement::Walking(Some(least)));
    }
    if let Some(first) = plans.front.first().filter(|_| result.least_walking_proved) {
        claim(
            "least_walking_proved",
            Statement::Walking(Some(first.score.walking)),
        );
    }
    let mut anchors = (result.anchors.iter().zip(&plans.anchors))
        .map(|(anchor, &plan)| anchor.proved.then_some(plan));
    if let Some(plan) = anchors.next().flatten() {
        claim(
            "anchors[0].proved",
            Statement::Walking(Some(plan.score.walking)),
        );
        claim("anchors[0].proved", Statement::Pareto(plan));
    }
    if let Some(plan) = anchors.next().flatten() {
        claim("anchors[1].proved", Statement::Last(plan, None));
    }

    let (bound_name, unit) = match result.balance {
        Balance::Variance => ("bound_min2", units.imbalance_min2(1, result.drivers)),
        Balance::Busiest => ("bound_busiest_min", units.minutes(1)),
    };
    let bound = |stated: f64, plan, normal| {
        let least = whole(stated, unit);
        (least > 0).then_some(Statement::Bound {
            plan,
            least,
            normal,
        })
    };
    for (index, (point, &plan)) in result.front.iter().zip(&plans.front).enumerate() {
        if point.pareto_proved {
            claim(
                &format!("front[{index}].pareto_proved"),
                Statement::Pareto(plan),
            );
        }
        if let Some(bound) = bound(result.balance_of(point).1, Some(plan), None) {
            claim(&format!("front[{index}].{bound_name}"), bound);
        }
    }
    for (index, (sub, sample)) in result.subproblems.iter().zip(&plans.samples).enumerate() {
        let normal @ Some(_) = plans.normal(index + 1) else {
            break;
        };
        if let Some(plan) = sample.filter(|_| sub.status == SubproblemStatus::Optimal) {
            claim(
                &format!("subproblems[{index}].status"),
                Statement::Last(plan, normal),
            );
        }
        if let Some(bound) = bound(sub.bound_min2, None, normal) {
            claim(&format!("subproblems[{index}].bound_min2"), bound);
        }
    }
    if result.proved && result.method == Method::Complete {
        let front = plans.front.iter().map(|plan| plan.score);
        claim("proved", Statement::Complete(front.collect()));
    }
    claims
}
