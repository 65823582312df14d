//! By how much a night misses doing with one driver fewer.
//!
//! One more matched connection saves a driver. Let a connection that does not fit cost the time by
//! which it is missed. The matched ones cost nothing, so the cheapest augmenting path, found by
//! Dijkstra's algorithm, is the cheapest way to save that driver.

use serde::Serialize;

use super::matching::Matching;
use crate::depot::{Depot, TaskIndex};

/// A connection for which there is too little time.
#[derive(Clone, Debug, Serialize)]
pub struct NearMiss {
    pub from: String,
    pub to: String,
    /// Rounded up to whole seconds.
    pub missed_s: i64,
}

/// The connections that would save a driver, missed by as little in all as any such set. Empty if
/// one driver does the night.
pub fn near_misses(depot: &Depot) -> Vec<NearMiss> {
    let (tasks, count) = (depot.tasks(), depot.tasks().len());
    let missed_s = |from: TaskIndex, to: TaskIndex| {
        let walk_s =
            (60 * depot.leg_cm(Some(from), Some(to)) + depot.ticks(1) - 1) / depot.ticks(1);
        (tasks[from].end_s + depot.site().buffer_s + walk_s - tasks[to].start_s).max(0)
    };
    let (mut next, mut previous) = (vec![None; count], vec![None; count]);
    for (from, to) in Matching::new(depot).connections() {
        (next[from], previous[to]) = (Some(to), Some(from));
    }
    // Per task, the least cost of entering it anew, and from where.
    let (mut entered, mut is_final) = (vec![None::<(i64, TaskIndex)>; count], vec![false; count]);
    let leave = |entered: &mut [Option<(i64, TaskIndex)>], from: TaskIndex, so_far: i64| {
        for (to, best) in entered.iter_mut().enumerate().skip(from + 1) {
            let cost = so_far + missed_s(from, to);
            if best.is_none_or(|(least, _)| cost < least) {
                *best = Some((cost, from));
            }
        }
    };
    for from in (0..count).filter(|&task| next[task].is_none()) {
        leave(&mut entered, from, 0);
    }
    let mut end = loop {
        let open = (0..count).filter(|&task| !is_final[task]);
        let Some((cost, to)) = open.filter_map(|task| Some((entered[task]?.0, task))).min() else {
            return Vec::new();
        };
        is_final[to] = true;
        match previous[to] {
            Some(holder) => leave(&mut entered, holder, cost),
            None => break Some(to),
        }
    };
    let mut path = Vec::new();
    while let Some((to, (_, from))) = end.and_then(|to| Some((to, entered[to]?))) {
        path.extend((missed_s(from, to) > 0).then_some((from, to)));
        end = next[from];
    }
    path.sort_unstable();
    let miss = |(from, to): (TaskIndex, TaskIndex)| NearMiss {
        from: tasks[from].id.clone(),
        to: tasks[to].id.clone(),
        missed_s: missed_s(from, to),
    };
    path.into_iter().map(miss).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::depot::testing;
    use crate::optimise::fewest_drivers;

    /// The least time missed in all, over every way to give the tasks from `task` on to `drivers`.
    fn least(depot: &Depot, task: TaskIndex, last: &mut Vec<TaskIndex>, drivers: usize) -> i64 {
        let Some(next) = depot.tasks().get(task) else {
            return 0;
        };
        let mut best = i64::MAX / 2;
        if last.len() < drivers {
            last.push(task);
            best = least(depot, task + 1, last, drivers);
            last.pop();
        }
        for driver in 0..last.len() {
            let from = std::mem::replace(&mut last[driver], task);
            let gap = next.start_s - depot.tasks()[from].end_s - depot.site().buffer_s;
            let walk = 60 * depot.leg_cm(Some(from), Some(task));
            let missed = (0..).find(|more| depot.ticks(gap + more) >= walk).unwrap();
            best = best.min(missed + least(depot, task + 1, last, drivers));
            last[driver] = from;
        }
        best
    }

    #[test]
    fn no_way_to_save_a_driver_misses_less() {
        for seed in 0..100 {
            let depot = testing::random_depot(seed, 7);
            let (misses, drivers) = (near_misses(&depot), fewest_drivers(&depot));
            assert_eq!(misses.is_empty(), drivers == 1, "seed {seed}");
            if drivers > 1 {
                let missed: i64 = misses.iter().map(|miss| miss.missed_s).sum();
                assert_eq!(
                    missed,
                    least(&depot, 0, &mut Vec::new(), drivers - 1),
                    "seed {seed}"
                );
            }
        }
    }
}
