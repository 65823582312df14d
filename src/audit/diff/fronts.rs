//! Two results by their drivers, points and claims.

use std::collections::BTreeMap;

use super::pairs::{Pair, note, pair_up};
use crate::optimise::Ending;
use crate::run::{FrontPoint, RunResult};
use crate::words::{count, first_few};

/// Positive numbers order as their bits do.
fn key(point: &FrontPoint) -> (u64, u64) {
    (point.walking_m.to_bits(), point.imbalance_min2.to_bits())
}

pub fn is_same_answer(first: &RunResult, second: &RunResult) -> bool {
    // Having found no plan is not an answer.
    let has_answer = |run: &RunResult| !run.front.is_empty() || run.ending == Ending::Infeasible;
    has_answer(first)
        && has_answer(second)
        && first.drivers == second.drivers
        && first.front.iter().map(key).eq(second.front.iter().map(key))
}

pub fn answer(result: Option<&RunResult>, unit: &str) -> String {
    let Some(result) = result else {
        return "no result".into();
    };
    let ends = result.front.first().zip(result.front.last());
    let plans = match ends.map(|(least, most)| (least.walking_m, most.walking_m)) {
        None if result.ending == Ending::Infeasible => "no plan exists".into(),
        None => "no plan found".into(),
        Some((only, _)) if result.front.len() == 1 => format!("1 plan, walking {only} {unit}"),
        Some((least, most)) => format!(
            "{} plans, walking {least} to {most} {unit}",
            result.front.len()
        ),
    };
    format!("{}, {plans}", count(result.drivers, "driver"))
}

/// `unit` is that of the walking.
pub fn compare(first: Option<&RunResult>, second: Option<&RunResult>, unit: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let (Some(first), Some(second)) = (first, second) else {
        note(
            &mut lines,
            "has a result",
            first.is_some(),
            second.is_some(),
        );
        return lines;
    };
    note(&mut lines, "drivers", first.drivers, second.drivers);
    note(&mut lines, "proved", first.proved, second.proved);
    note(
        &mut lines,
        "ending",
        serde_json::json!(first.ending),
        serde_json::json!(second.ending),
    );
    note(&mut lines, "points", first.front.len(), second.front.len());

    let [points_a, points_b]: [BTreeMap<_, _>; 2] = [first, second].map(|result| {
        result
            .front
            .iter()
            .map(|point| (key(point), point))
            .collect()
    });
    for (_, pair) in pair_up(&points_a, &points_b) {
        let label = |point: &FrontPoint| {
            format!(
                "{} {unit}, {:.6} min²",
                point.walking_m, point.imbalance_min2
            )
        };
        let (point, other) = match pair {
            Pair::First(point) => (point, second),
            Pair::Second(point) => (point, first),
            Pair::Both(a, b) => {
                note(
                    &mut lines,
                    format_args!("{}: pareto_proved", label(a)),
                    a.pareto_proved,
                    b.pareto_proved,
                );
                if a.routes != b.routes {
                    lines.push(format!("{}: the same point from other routes", label(a)));
                }
                continue;
            }
        };
        let beats = |rival: &FrontPoint| {
            rival.walking_m <= point.walking_m && rival.imbalance_min2 <= point.imbalance_min2
        };
        let beaten = if other.front.iter().any(beats) {
            ", and dominated by a point of the other"
        } else {
            ""
        };
        lines.push(format!("{}: {}{beaten}", label(point), pair.whereabouts()));
    }

    if first.subproblems.len() == second.subproblems.len() {
        let pairs = (1..).zip(first.subproblems.iter().zip(&second.subproblems));
        let moved = pairs.filter(|(_, (a, b))| {
            (a.walking_m, a.imbalance_min2) != (b.walking_m, b.imbalance_min2)
        });
        let moved: Vec<_> = moved.map(|(number, _)| format!("{number}")).collect();
        if !moved.is_empty() {
            lines.push(format!(
                "subproblems with another point: {}",
                first_few(&moved)
            ));
        }
    }
    lines
}
