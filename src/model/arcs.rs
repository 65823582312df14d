//! The legs that get a variable: all that are possible, or only those in some plan.

use rustc_hash::FxHashSet;

use crate::depot::{Depot, Duty, Plan, Route, Stop, TaskIndex, legs};
use crate::optimise::Matching;

/// A leg: the walk from one stop to the next.
pub type StopPair = (Stop, Stop);

/// A stop's number in the paper's set `S`, where the lounge is 0.
pub fn number(stop: Stop) -> usize {
    stop.map_or(0, |task| task + 1)
}

pub fn label(stop: Stop) -> String {
    format!("t{}", number(stop))
}

/// Follows these legs from the lounge. Legs run forwards in time, so every walk ends.
pub fn trace(tasks: usize, chosen: impl Iterator<Item = StopPair>) -> Vec<Route> {
    let (mut firsts, mut next) = (Vec::new(), vec![None; tasks]);
    for (from, to) in chosen {
        match from {
            None => firsts.push(to),
            Some(task) => next[task] = to,
        }
    }
    let follow = |first| std::iter::successors(first, |&task: &TaskIndex| next[task]).collect();
    firsts.into_iter().map(follow).collect()
}

pub fn walked(plan: &Plan) -> FxHashSet<StopPair> {
    plan.routes().iter().flat_map(|route| legs(route)).collect()
}

/// These connections and every lounge leg, ascending.
pub fn with_lounge(
    tasks: usize,
    connections: impl Iterator<Item = (usize, usize)>,
) -> Vec<StopPair> {
    let lounge = (0..tasks).flat_map(|task| [(None, Some(task)), (Some(task), None)]);
    let between = connections.map(|(from, to)| (Some(from), Some(to)));
    let mut legs: Vec<_> = lounge.chain(between).collect();
    legs.sort_unstable();
    legs
}

/// Every leg that (6) allows, ascending.
pub fn possible(depot: &Depot) -> Vec<StopPair> {
    let tasks = depot.tasks().len();
    let onward = |from| depot.successors(from).map(move |to| (from, to));
    with_lounge(tasks, (0..tasks).flat_map(onward))
}

/// The legs of all plans of exactly `drivers` drivers, ascending; `None` if there is no such plan.
///
/// A plan is a matching of `tasks - drivers` tasks to their successors. Two such matchings differ
/// by cycles in the residual graph of either, so a leg is in some plan if it is in this one, or
/// lies within a strong component.
pub fn usable(depot: &Depot, drivers: usize) -> Option<Vec<StopPair>> {
    let tasks = depot.tasks().len();
    let matching = Matching::new(depot);
    if !(matching.drivers()..=tasks).contains(&drivers) {
        return None;
    }
    let walked = walked(&matching.plan(drivers));

    // A node for leaving each task, one for coming to it, and one each for ending and starting.
    let (ending, starting) = (2 * tasks, 2 * tasks + 1);
    let nodes = |(from, to): StopPair| {
        let (tail, head) = (from.unwrap_or(starting), to.map_or(ending, |to| tasks + to));
        (tail, head, walked.contains(&(from, to)))
    };
    let mut legs = possible(depot);
    let mut residual = vec![Vec::new(); 2 * tasks + 2];
    for (tail, head, in_plan) in legs.iter().copied().map(nodes) {
        match in_plan {
            true => residual[head].push(tail),
            false => residual[tail].push(head),
        }
    }
    let component = strong_components(&residual);
    legs.retain(|&leg| {
        let (tail, head, in_plan) = nodes(leg);
        in_plan || component[tail] == component[head]
    });
    Some(legs)
}

/// The arcs left to a driver when all are numbered by their first tasks.
pub fn ordered(tasks: usize, legs: &[StopPair], driver: usize, drivers: usize) -> Vec<StopPair> {
    let firsts = legs.partition_point(|(from, _)| from.is_none());
    // The first driver takes the first task. Any other leaves a first task to each later driver.
    let starts = match driver {
        0 => 0..=0,
        _ => driver..=firsts - (drivers - driver),
    };
    let mut reached = vec![false; tasks + 1];
    let mut kept = Vec::new();
    for (position, &(from, to)) in legs.iter().enumerate() {
        if from.map_or(starts.contains(&position), |_| reached[number(from)]) {
            reached[number(to)] = true;
            kept.push((from, to));
        }
    }
    kept
}

/// The lightest and the heaviest route along these ascending legs.
pub fn load_bounds(depot: &Depot, legs: &[StopPair]) -> (i64, i64) {
    let mut loads: Vec<Option<(i64, i64)>> = vec![None; depot.tasks().len() + 1];
    for &(from, to) in legs {
        let before = from.and_then(|_| loads[number(from)]).unwrap_or_default();
        let step = depot
            .follow(
                Duty {
                    at: from,
                    ..Duty::default()
                },
                [to],
            )
            .load;
        let (least, most) = loads[number(to)].unwrap_or((i64::MAX, 0));
        loads[number(to)] = Some((least.min(before.0 + step), most.max(before.1 + step)));
    }
    loads[0].unwrap_or_default()
}

/// A representative of each node's strong component (Kosaraju), without recursion.
fn strong_components(graph: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut reversed = vec![Vec::new(); graph.len()];
    let (mut finished, mut seen) = (Vec::new(), vec![false; graph.len()]);
    for root in 0..graph.len() {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![(root, graph[root].iter())];
        while let Some((node, ahead)) = path.last_mut() {
            let Some(&head) = ahead.next() else {
                finished.push(*node);
                path.pop();
                continue;
            };
            reversed[head].push(*node);
            if !std::mem::replace(&mut seen[head], true) {
                path.push((head, graph[head].iter()));
            }
        }
    }
    let mut component = vec![None; graph.len()];
    for &root in finished.iter().rev() {
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            if component[node].is_none() {
                component[node] = Some(root);
                stack.extend(&reversed[node]);
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::depot::testing::{all_plans, random_depot};

    #[test]
    fn the_usable_legs_are_those_of_the_enumerated_plans() {
        for (seed, drivers) in (0..60).flat_map(|seed| (1..=8).map(move |c| (seed, c))) {
            let depot = random_depot(seed, 8);
            let plans = all_plans(&depot, drivers);
            let routes = plans.iter().flat_map(|plan| plan.routes());
            let used: BTreeSet<_> = routes.flat_map(|route| legs(route)).collect();
            let expected = (!plans.is_empty()).then(|| Vec::from_iter(used));
            assert_eq!(usable(&depot, drivers), expected, "seed {seed}, {drivers}");
        }
    }
}
