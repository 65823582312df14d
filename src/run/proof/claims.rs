//! The claims of `result.json`, in whole numbers.

use super::evidence::Evidence;
use super::plans::{Numbered, Plans};
use crate::depot::{Balance, Score};
use crate::optimise::{Ending, Exclusions, Method, Region, Regions};
use crate::run::result::{RunResult, SubproblemStatus};

pub struct Claim {
    /// As in `front[3].pareto_proved`.
    pub field: String,
    /// Its kind and numbers, as the proof spells them.
    statement: String,
    pub needs: Needs,
}

/// What must be shown for a claim to hold.
pub enum Needs {
    /// No plan has fewer drivers.
    Drivers(usize),
    /// So many tasks must be left out.
    LeftOut(usize),
    Empty(Vec<Region>),
}

impl Claim {
    pub fn line(&self) -> String {
        let label = self.field.replace('[', ".").replace(']', "");
        format!("claim {label} {}", self.statement)
    }
}

/// The least whole number of units that a stated bound allows, give or take its rounding.
fn whole(stated: f64, unit: f64) -> i128 {
    (stated / unit * (1.0 - 1e-14)).ceil().clamp(0.0, 1e36) as i128
}

fn up_to(walking: i64) -> Region {
    Region::default().walking_up_to(walking)
}

/// The scores in `region` with less spread, or as little and less walking.
fn better_balanced(score: Score, region: Region) -> Vec<Region> {
    let shorter = region.walking_up_to(score.walking - 1);
    vec![region.spread_up_to(score.spread - 1), shorter.spread_up_to(score.spread)]
}

/// A claim that has no plan to speak of is left out. `verify` reports it.
pub fn of(evidence: &Evidence, result: &RunResult, plans: &Plans) -> Vec<Claim> {
    let (depot, units, mut claims) = (evidence.depot, evidence.depot.units(), Vec::new());
    let mut claim = |field: &str, statement: String, needs| {
        claims.push(Claim { field: field.to_owned(), statement, needs });
    };
    let beyond_all = depot.tasks().len() + 1;
    let minimum = Some(result.minimum_drivers).filter(|_| !depot.has_rules());
    let bound = result.drivers_bound.or(depot.has_rules().then_some(beyond_all));
    for (field, least) in [("minimum_drivers", minimum), ("drivers_bound", bound)] {
        if let Some(least) = least.filter(|&least| least > 0).map(|least| least.min(beyond_all)) {
            claim(field, format!("drivers {least}"), Needs::Drivers(least));
        }
    }
    if let Some(no_plan) = &result.no_plan {
        let (most, left) = (evidence.most_drivers(), no_plan.leave_out_bound.clamp(1, beyond_all));
        let needs = if left > 1 { Needs::LeftOut(left) } else { Needs::Drivers(most + 1) };
        claim("no_plan.leave_out_bound", format!("leftout {most} {left}"), needs);
    }

    let mut empty = |field: &str, statement, regions| claim(field, statement, Needs::Empty(regions));
    if result.ending == Ending::Infeasible {
        empty("ending", "infeasible".to_owned(), vec![Region::default()]);
    }
    let stated = (result.walking_bound_m).map(|metres| whole(metres, units.metres(1)).min(1 << 60) as i64);
    let first = plans.front.first().filter(|_| result.least_walking_proved);
    let first = first.map(|(_, score)| score.walking);
    for (field, least) in [("walking_bound_m", stated), ("least_walking_proved", first)] {
        if let Some(least) = least {
            empty(field, format!("walking {least}"), vec![up_to(least - 1)]);
        }
    }
    let anchors = result.anchors.iter().zip(&plans.anchors).enumerate().take(2);
    for (index, (_, &(plan, score))) in anchors.filter(|(_, (anchor, _))| anchor.proved) {
        let (kind, regions) = match index {
            0 => ("first", vec![up_to(score.walking - 1), Exclusions::dominating(score)[1]]),
            _ => ("last", better_balanced(score, Region::default())),
        };
        empty(&format!("anchors[{index}].proved"), format!("{kind} {plan}"), regions);
    }
    let (bound_name, unit) = match result.balance {
        Balance::Variance => ("bound_min2", units.imbalance_min2(1, result.drivers)),
        Balance::Busiest => ("bound_busiest_min", units.minutes(1)),
    };
    for (index, (point, &(plan, score))) in result.front.iter().zip(&plans.front).enumerate() {
        if point.pareto_proved {
            let regions = Exclusions::dominating(score).into();
            empty(&format!("front[{index}].pareto_proved"), format!("pareto {plan}"), regions);
        }
        let bound = whole(result.balance_of(point).1, unit);
        if bound > 0 {
            let region = up_to(score.walking).spread_up_to(bound - 1);
            empty(&format!("front[{index}].{bound_name}"), format!("bound {plan} {bound}"), vec![region]);
        }
    }
    for (index, (sub, sample)) in result.subproblems.iter().zip(&plans.samples).enumerate() {
        let Some(normal) = plans.normal(index + 1) else { break };
        let (region, j) = (Region::default().under(normal), normal.index);
        let optimum: Option<Numbered> = sample.filter(|_| sub.status == SubproblemStatus::Optimal);
        if let Some((plan, score)) = optimum {
            let regions = better_balanced(score, region);
            empty(&format!("subproblems[{index}].status"), format!("sample {j} {plan}"), regions);
        }
        let bound = whole(sub.bound_min2, unit);
        if bound > 0 {
            let regions = vec![region.spread_up_to(bound - 1)];
            empty(&format!("subproblems[{index}].bound_min2"), format!("sample-bound {j} {bound}"), regions);
        }
    }
    if result.proved && result.method == Method::Complete {
        let stairs = Regions::under(plans.front.iter().map(|point| point.1));
        empty("proved", "complete".to_owned(), stairs.to_vec());
    }
    claims
}
