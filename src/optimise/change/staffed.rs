//! What a retiming is worth under labour rules.
//!
//! The retiming's model knows no rules. So the night is staffed before and after, and shifts are
//! kept only if a plan under the rules needs fewer drivers with them.

use crate::depot::{Depot, Plan, Retiming, Route, TaskIndex};
use crate::optimise::{Clock, Result, Staffing};

/// The night as it was and as it is to be, each with the fewest drivers found under its rules.
pub struct Staffed {
    pub before: Staffing,
    pub shifts: Vec<i64>,
    /// A plan of the night with those shifts. `None` if none was found.
    pub plan: Option<Plan>,
}

/// `shifts` are the best without the rules, and `size` finds the fewest drivers under them.
pub fn keep_what_holds(
    retiming: &Retiming,
    shifts: Vec<i64>,
    clock: &Clock,
    size: impl Fn(&Depot, &Clock) -> Result<Staffing>,
) -> Result<Staffed> {
    let before = size(retiming.depot, &clock.share(0.5))?;
    let forced = retiming.forced_shifts();
    let plan_with = |shifts: &[i64], share| match shifts.iter().all(|&shift| shift == 0) {
        true => Ok(before.plan.clone()),
        false => size(&retiming.apply(shifts).0, &clock.share(share)).map(|found| found.plan),
    };
    let drivers =
        |plan: &Option<Plan>| plan.as_ref().map_or(usize::MAX, |plan| plan.routes().len());
    let mut best = (plan_with(&forced, 0.5)?, forced);
    if shifts != best.1 {
        let plan = plan_with(&shifts, 1.0)?;
        if drivers(&plan) < drivers(&best.0) {
            best = (plan, shifts);
        }
    }
    let (plan, mut shifts) = best;
    let plan = plan.map(|plan| take_back(retiming, &mut shifts, plan));
    Ok(Staffed {
        before,
        shifts,
        plan,
    })
}

/// Takes back every minute that the plan does not need. The rules may have undone part of the saving.
fn take_back(retiming: &Retiming, shifts: &mut [i64], mut plan: Plan) -> Plan {
    let mut positions = retiming.apply(shifts).1;
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for task in 0..shifts.len() {
            let step = shifts[task].signum();
            shifts[task] -= step;
            if step != 0 && retiming.allows(shifts) {
                let (depot, new) = retiming.apply(shifts);
                let moved = renumbered(&plan, &positions, &new);
                if depot.is_plan(&moved, plan.routes().len()) {
                    (plan, positions, is_settled) = (moved, new, false);
                    continue;
                }
            }
            shifts[task] += step;
        }
    }
    plan
}

/// The same duties, once the tasks have gone from their `old` positions to the `new` ones.
fn renumbered(plan: &Plan, old: &[TaskIndex], new: &[TaskIndex]) -> Plan {
    let mut moved = vec![0; old.len()];
    old.iter()
        .zip(new)
        .for_each(|(&old, &new)| moved[old] = new);
    let route = |route: &Route| Route {
        tasks: route.iter().map(|&task| moved[task]).collect(),
        kind: route.kind,
    };
    Plan::new(plan.routes().iter().map(route).collect())
}
