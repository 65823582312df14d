//! The reason that a result gives for its number of drivers, labour rules aside.

use anyhow::{Result, ensure};

use super::rules::Rulebook;
use crate::depot::TaskIndex;
use crate::optimise::DriversReason;

/// The drivers needed because only `successors` can directly follow `tasks`.
pub fn bottleneck(
    rules: &Rulebook,
    tasks: &[TaskIndex],
    successors: &[TaskIndex],
) -> Result<usize> {
    let all = 0..rules.tasks.len();
    ensure!(
        tasks.is_sorted_by(|a, b| a < b) && tasks.iter().all(|task| all.contains(task)),
        "its tasks are not distinct tasks of the instance in ascending order"
    );
    let followers = all.filter(|&next| tasks.iter().any(|&first| rules.can_follow(first, next)));
    ensure!(
        followers.eq(successors.iter().copied()),
        "its successors are not exactly the tasks that can follow its tasks"
    );
    Ok(tasks.len().saturating_sub(successors.len()))
}

/// The drivers that the reason shows to be needed.
pub fn drivers_needed(rules: &Rulebook, reason: &DriversReason) -> Result<usize> {
    let sorted = |ids| {
        let mut positions = rules.positions(ids)?;
        positions.sort_unstable();
        anyhow::Ok(positions)
    };
    match reason {
        DriversReason::Bottleneck { tasks, successors } => {
            bottleneck(rules, &sorted(tasks)?, &sorted(successors)?)
        }
        DriversReason::Unshareable { tasks } => {
            let named = sorted(tasks)?;
            ensure!(named.is_sorted_by(|a, b| a < b), "it names a task twice");
            // The named tasks so far, and all that a driver can go on to from one of them.
            let mut reached: Vec<TaskIndex> = Vec::new();
            for task in 0..rules.tasks.len() {
                let follows = reached.iter().any(|&first| rules.can_follow(first, task));
                let is_named = named.binary_search(&task).is_ok();
                let id = &rules.tasks[task].id;
                ensure!(
                    !(follows && is_named),
                    "task {id:?} can share a driver with an earlier one of them"
                );
                if follows || is_named {
                    reached.push(task);
                }
            }
            Ok(named.len())
        }
    }
}

#[cfg(test)]
mod tests {

    use super::*;
    use crate::depot::testing;

    #[test]
    fn no_accepted_reason_asks_for_more_drivers_than_enumeration_needs() {
        for seed in 0..30 {
            let depot = testing::random_depot(seed, 6);
            let rules = Rulebook::new(&depot);
            let ids = |set: u32| {
                let chosen = (0..6).filter(move |task| set >> task & 1 == 1);
                chosen
                    .map(|task| depot.tasks()[task].id.clone())
                    .collect::<Vec<_>>()
            };
            let unshareable = (0..64).map(|set| DriversReason::Unshareable { tasks: ids(set) });
            let bottlenecks = (0..64 * 64).map(|sets| DriversReason::Bottleneck {
                tasks: ids(sets / 64),
                successors: ids(sets % 64),
            });
            let most = unshareable
                .chain(bottlenecks)
                .filter_map(|why| drivers_needed(&rules, &why).ok())
                .max();
            assert_eq!(most, Some(testing::fewest_drivers(&depot)), "seed {seed}");
        }
    }
}
