//! The proofs of the driver count and of the least walking, which rest on no solver.

use anyhow::{Result, ensure};

use super::rules::Rulebook;
use crate::depot::TaskIndex;
use crate::optimise::{DriversReason, WalkingCertificate};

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
pub fn reason(rules: &Rulebook, reason: &DriversReason) -> Result<usize> {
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

/// Evidence about another number of drivers says nothing about the run's.
pub fn same_drivers(what: &str, stated: usize, drivers: usize) -> Result<()> {
    ensure!(
        stated == drivers,
        "{what} is for {stated} drivers instead of {drivers}"
    );
    Ok(())
}

/// Checks that no plan of `drivers` drivers walks less than the certificate says.
pub fn least_walking(rules: &Rulebook, proof: &WalkingCertificate, drivers: usize) -> Result<()> {
    let (leave, enter, least_walking) = (&proof.leave, &proof.enter, proof.least_walking);
    let lounge = rules.tasks.len();
    same_drivers("it", proof.drivers, drivers)?;
    ensure!(
        leave.len() == lounge + 1 && enter.len() == lounge + 1,
        "it needs a price for each task and for the lounge"
    );
    let stop = |at: usize| (at < lounge).then_some(at);
    let name = |at: usize| match rules.tasks.get(at) {
        Some(task) => format!("task {:?}", task.id),
        None => "the lounge".to_owned(),
    };
    let price = |from: usize, to: usize| i128::from(leave[from]) + i128::from(enter[to]);
    for (from, to) in (0..=lounge).flat_map(|from| (0..=lounge).map(move |to| (from, to))) {
        let possible = from != to && (from == lounge || to == lounge || rules.can_follow(from, to));
        ensure!(
            !possible || rules.centimetres(price(from, to)) <= rules.walk_cm(stop(from), stop(to)),
            "its prices exceed the walk from {} to {}",
            name(from),
            name(to)
        );
    }
    let total = (0..lounge).map(|task| price(task, task)).sum::<i128>()
        + drivers as i128 * price(lounge, lounge);
    ensure!(
        total == i128::from(least_walking) && total >= 0,
        "its prices add up to {total}, but it states {least_walking}"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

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
                .filter_map(|why| reason(&rules, &why).ok())
                .max();
            assert_eq!(most, Some(testing::fewest_drivers(&depot)), "seed {seed}");
        }
    }

    #[test]
    fn no_accepted_prices_pass_the_least_walking() {
        for seed in 0..30 {
            let depot = testing::random_depot(seed, 5);
            let (rules, mut rng) = (Rulebook::new(&depot), testing::rng(seed));
            let drivers = testing::fewest_drivers(&depot);
            let plans = testing::all_plans(&depot, drivers);
            let least = plans
                .iter()
                .map(|plan| depot.score(plan).walking)
                .min()
                .unwrap();
            let mut best = WalkingCertificate {
                drivers,
                least_walking: 0,
                leave: vec![0; 6],
                enter: vec![0; 6],
            };
            // Raise prices for as long as the check lets us.
            for _ in 0..2000 {
                let mut raised = best.clone();
                let (at, by) = (rng.random_range(0..6), 1 << rng.random_range(0..14));
                *(if rng.random_bool(0.5) {
                    &mut raised.leave[at]
                } else {
                    &mut raised.enter[at]
                }) += by;
                raised.least_walking += by * if at == 5 { drivers as i64 } else { 1 };
                if least_walking(&rules, &raised, drivers).is_ok() {
                    best = raised;
                }
            }
            assert!((1..=least).contains(&best.least_walking), "seed {seed}");
        }
    }
}
