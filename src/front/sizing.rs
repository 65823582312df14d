//! Stage 1: the fewest drivers, and why fewer cannot do.

use anyhow::{Result, bail, ensure};

use super::matching::{Matching, unshareable_tasks};
use crate::depot::{Depot, Plan, TaskIndex};
use crate::model::{Spec, Templates};
use crate::run::{Answer, DriversCertificate, DriversReason, SlipKind};
use crate::solver::Status;

/// Past this many connections the FSM keeps only each task's nearest. That loses nothing: the
/// matched ones are kept too, and the bottleneck shows that no others could save a driver.
const MOST_CONNECTIONS: usize = 12_000;
/// A user's FSM may forbid any connection, so it must hold them all. This many make a file of 100 MB.
const MOST_OWN_CONNECTIONS: usize = 1_000_000;

pub struct Sizing {
    pub drivers: usize,
    pub reason: DriversReason,
    pub certificate: DriversCertificate,
    /// A solver has confirmed the count on the FSM.
    pub solved: bool,
    matching: Matching,
}

impl Sizing {
    pub fn new(depot: &Depot) -> Self {
        let matching = Matching::new(depot);
        let (drivers, certificate) = (matching.drivers(), matching.bottleneck());
        let ids = |tasks: &[TaskIndex]| {
            tasks
                .iter()
                .map(|&task| depot.tasks()[task].id.clone())
                .collect()
        };
        // Tasks that run at the same moment are the plainest reason.
        let unshareable = Some(busiest_moment(depot)).filter(|tasks| tasks.len() == drivers);
        let unshareable = unshareable.unwrap_or_else(|| unshareable_tasks(depot));
        let reason = if unshareable.len() == drivers {
            DriversReason::Unshareable {
                tasks: ids(&unshareable),
            }
        } else {
            DriversReason::Bottleneck {
                tasks: ids(&certificate.tasks),
                successors: ids(&certificate.successors),
            }
        };
        Self {
            drivers,
            reason,
            certificate,
            solved: false,
            matching,
        }
    }

    /// Some plan of this many drivers, who must be at least the fewest.
    pub fn plan(&self, drivers: usize) -> Plan {
        self.matching.plan(drivers)
    }

    /// The count that the solver proved on the FSM; `None` if it fell short.
    pub fn solvers_count(&self, templates: &Templates, answer: &Answer) -> Result<Option<usize>> {
        match &answer.status {
            Ok(Status::Optimal) => Ok(answer.plan.as_ref().map(|plan| plan.routes().len())),
            Ok(Status::Infeasible | Status::InfeasibleOrUnbounded) => bail!(
                "{} has no solution, though a driver per task is always a plan; check the FSM template",
                answer.model
            ),
            // No model is plainer than the FSM, so a solver that cannot answer it is broken. And
            // only the solver can tell what a user's FSM needs.
            Err(slip) if slip.kind == SlipKind::NoAnswer || !templates.fsm_is_built_in() => {
                bail!("{}", slip.message)
            }
            _ => Ok(None),
        }
    }

    pub fn fsm(&self, depot: &Depot, templates: &Templates) -> Result<Spec> {
        let tasks = depot.tasks().len();
        let all = || (0..tasks).flat_map(|from| depot.successors(from));
        if !templates.fsm_is_built_in() {
            ensure!(
                all().nth(MOST_OWN_CONNECTIONS).is_none(),
                "your FSM template needs a variable for every connection, and this instance has more than {MOST_OWN_CONNECTIONS}; use the built-in fsm.lp.j2 and heading.lp.j2"
            );
            return Ok(Spec::Fsm { connections: None });
        }
        let connections = all().nth(MOST_CONNECTIONS).map(|_| {
            let nearest = |from| {
                depot
                    .successors(from)
                    .take(MOST_CONNECTIONS / tasks)
                    .map(move |to| (from, to))
            };
            let mut kept: Vec<_> = (0..tasks)
                .flat_map(nearest)
                .chain(self.matching.connections())
                .collect();
            kept.sort_unstable();
            kept.dedup();
            kept
        });
        Ok(Spec::Fsm { connections })
    }
}

/// The most tasks that are under way at once.
fn busiest_moment(depot: &Depot) -> Vec<TaskIndex> {
    let tasks = depot.tasks();
    let (mut busiest, mut running) = (Vec::new(), Vec::new());
    for (index, task) in tasks.iter().enumerate() {
        running.retain(|&other: &TaskIndex| tasks[other].end_s > task.start_s);
        running.push(index);
        if running.len() > busiest.len() {
            busiest.clone_from(&running);
        }
    }
    busiest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::depot::testing;

    #[test]
    fn the_count_and_its_reason_hold_under_enumeration() {
        let mut bottlenecks = 0;
        for seed in 0..600 {
            let depot = testing::random_depot(seed, 8);
            // Walks that are either free or endless make detours by way of a task matter.
            let mut site = depot.site().clone();
            if seed % 2 == 1 {
                site.distances_cm
                    .iter_mut()
                    .for_each(|cm| *cm = *cm / 20_000 * 1_000_000);
            }
            let depot = Depot::new(depot.name.clone(), site, depot.tasks().to_vec());
            let sizing = Sizing::new(&depot);
            assert_eq!(
                sizing.drivers,
                testing::fewest_drivers(&depot),
                "seed {seed}"
            );
            assert!(
                (sizing.drivers..=8).all(|drivers| depot.is_plan(&sizing.plan(drivers), drivers))
            );

            let DriversCertificate { tasks, successors } = &sizing.certificate;
            assert_eq!(tasks.len() - successors.len(), sizing.drivers);
            assert!(
                tasks
                    .iter()
                    .flat_map(|&task| depot.successors(task))
                    .all(|next| successors.contains(&next))
            );
            let DriversReason::Unshareable { tasks: apart } = &sizing.reason else {
                bottlenecks += 1;
                continue;
            };
            assert_eq!(apart.len(), sizing.drivers);
            let plans =
                (sizing.drivers..=8).flat_map(|drivers| testing::all_plans(&depot, drivers));
            let mut routes = plans.flat_map(|plan| depot.route_ids(&plan));
            assert!(routes.all(|route| route.iter().filter(|id| apart.contains(id)).count() <= 1));
        }
        assert!(bottlenecks > 0, "no case needed the bottleneck");
    }
}
