//! Two results by their drivers, points and claims.

use super::pairs::{Changes, Held, pair_up};
use crate::depot::Balance;
use crate::optimise::Ending;
use crate::run::{FrontPoint, RunResult, SubproblemResult};
use crate::words::{count, first_few};

/// Positive numbers order as their bits do.
fn key(run: &RunResult, point: &FrontPoint) -> (u64, u64) {
    (point.walking_m.to_bits(), run.balance_of(point).0.to_bits())
}

pub fn is_same_answer(first: &RunResult, second: &RunResult) -> bool {
    // Having found no plan is not an answer.
    let has_answer = |run: &RunResult| !run.front.is_empty() || run.ending == Ending::Infeasible;
    has_answer(first)
        && has_answer(second)
        && first.drivers == second.drivers
        && first.balance == second.balance
        && first
            .front
            .iter()
            .map(|point| key(first, point))
            .eq(second.front.iter().map(|point| key(second, point)))
}

pub fn answer(result: Option<&RunResult>, unit: &str) -> String {
    let Some(result) = result else {
        return "no result".into();
    };
    if result.no_plan.is_some() && result.drivers_bound.is_none() {
        return "no plan exists, with any number of drivers".into();
    }
    let plans = match &result.front[..] {
        [] if result.ending == Ending::Infeasible => "no plan exists".into(),
        [] => "no plan found".into(),
        [only] => format!("1 plan, walking {} {unit}", only.walking_m),
        front @ [least, .., most] => {
            let (least, most) = (least.walking_m, most.walking_m);
            format!("{} plans, walking {least} to {most} {unit}", front.len())
        }
    };
    format!("{}, {plans}", count(result.drivers, "driver"))
}

/// `unit` is that of the walking.
pub fn compare(results: [Option<&RunResult>; 2], unit: &str) -> Vec<String> {
    let mut changes = Changes::default();
    changes.note("has a result", results.map(|result| result.is_some()));
    let [Some(first), Some(second)] = results else {
        return changes.0;
    };
    let runs = [first, second];
    changes.note("drivers", runs.map(|run| run.drivers));
    changes.note("balance", runs.map(|run| serde_json::json!(run.balance)));
    changes.note("proved", runs.map(|run| run.proved));
    changes.note("ending", runs.map(|run| serde_json::json!(run.ending)));
    if let [Some(a), Some(b)] = runs.map(|run| run.no_plan.as_ref()) {
        changes.note(
            "tasks to leave out",
            [a, b].map(|found| found.leave_out.join(", ")),
        );
    }
    changes.note("points", runs.map(|run| run.front.len()));

    // Both fronts are measured as the first is.
    for (_, pair) in
        pair_up(runs.map(|run| run.front.iter().map(|point| (key(first, point), point))))
    {
        let (point, other) = match pair {
            Held::First(point) | Held::Both(point, _) => (point, second),
            Held::Second(point) => (point, first),
        };
        let (walking, imbalance) = (point.walking_m, first.balance_of(point).0);
        let label = match first.balance {
            Balance::Variance => format!("{walking} {unit}, {imbalance:.6} min²"),
            Balance::Busiest => format!("{walking} {unit}, busiest {imbalance:.4} min"),
        };
        let beats = |rival: &FrontPoint| {
            rival.walking_m <= walking && first.balance_of(rival).0 <= imbalance
        };
        if let Held::Both(a, b) = pair {
            let proved = [a.pareto_proved, b.pareto_proved];
            changes.note(format!("{label}: pareto_proved"), proved);
            if a.routes != b.routes {
                changes.add(label, "the same point from other routes");
            } else if a.names != b.names {
                changes.add(label, "the same routes, worked by other drivers");
            } else if a.breaks != b.breaks {
                changes.add(label, "the same routes, with other breaks");
            }
        } else if other.front.iter().any(beats) {
            let beaten = ", and dominated by a point of the other";
            changes.add(label, [pair.whereabouts(), beaten].concat());
        } else {
            changes.add(label, pair.whereabouts());
        }
    }

    let point = |sub: &SubproblemResult| (sub.walking_m, sub.imbalance_min2);
    let pairs = (1..).zip(first.subproblems.iter().zip(&second.subproblems));
    let moved = pairs.filter(|(_, (a, b))| point(a) != point(b));
    let moved: Vec<_> = moved.map(|(number, _)| format!("{number}")).collect();
    if first.subproblems.len() == second.subproblems.len() && !moved.is_empty() {
        changes.add("subproblems with another point", first_few(&moved));
    }
    changes.0
}
