//! The driver count, why fewer cannot do, and its confirmation on the paper's FSM.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::matching::{Matching, unshareable_tasks};
use crate::depot::{Depot, Plan, TaskIndex};
use crate::optimise::tuning::{MOST_CONNECTIONS, MOST_OWN_CONNECTIONS};
use crate::optimise::{
    Clock, DriversCertificate, Error, Milp, OwnRules, ProverKind, Result, Said, Slip, SlipKind,
    Spec, Step,
};

/// Tasks that force the driver count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum DriversReason {
    /// No driver can do two of these tasks, even with others in between.
    Unshareable { tasks: Vec<String> },
    /// Only `successors` can directly follow `tasks`. Each task left without one ends a driver's
    /// night, so at least the difference of the two counts is needed.
    Bottleneck {
        tasks: Vec<String>,
        successors: Vec<String>,
    },
}

/// The count for the instance alone, whatever a user's templates add.
pub struct FewestDrivers {
    pub drivers: usize,
    pub reason: DriversReason,
    pub certificate: DriversCertificate,
    matching: Matching,
}

/// What the solver made of the FSM.
#[derive(Clone)]
pub enum FsmCount {
    Confirmed(usize),
    OutOfTime,
    /// It stopped at a limit of its profile, or else it slipped.
    Unconfirmed(Option<Slip>),
}

pub fn fewest_drivers(depot: &Depot) -> usize {
    Matching::new(depot).drivers()
}

impl FewestDrivers {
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
            matching,
        }
    }

    /// Some plan of this many drivers, who must be at least the fewest.
    pub fn plan(&self, drivers: usize) -> Plan {
        self.matching.plan(drivers)
    }

    /// Solves the FSM.
    pub fn confirm(
        &self,
        depot: &Depot,
        own: &dyn OwnRules,
        prover: ProverKind,
        milp: &dyn Milp,
        clock: &Clock,
    ) -> Result<FsmCount> {
        let (spec, start) = (self.fsm(depot, own, prover)?, self.plan(self.drivers));
        let answer = match milp.solve(Step::Fsm, &spec, Some(&start), None, clock) {
            Err(Error::Stopped) if !clock.is_cancelled() => return Ok(FsmCount::OutOfTime),
            answer => answer?,
        };
        match (answer.said, answer.plan) {
            (Said::Optimal { .. }, Some(plan)) => Ok(FsmCount::Confirmed(plan.routes().len())),
            (Said::Infeasible, _) => Err(Error::Refused(
                "the FSM has no solution, though a driver per task is always a plan; check the FSM template".into(),
            )),
            // No model is plainer than the FSM, so a solver that cannot answer it is broken. And
            // only the solver can tell what a user's FSM needs.
            (Said::Slipped(slip), _) if slip.kind == SlipKind::NoAnswer || own.change_stage1() => {
                Err(Error::BrokenSolver(slip.message))
            }
            (Said::Slipped(slip), _) => Ok(FsmCount::Unconfirmed(Some(slip))),
            _ => Ok(FsmCount::Unconfirmed(None)),
        }
    }

    /// The count under a user's templates, which may be higher than the instance's own.
    pub fn under(&self, own: &dyn OwnRules, count: &FsmCount) -> Result<usize> {
        match count {
            FsmCount::Confirmed(drivers) => Ok(*drivers),
            _ if !own.change_stage1() => Ok(self.drivers),
            FsmCount::OutOfTime => Err(Error::Stopped),
            FsmCount::Unconfirmed(_) => Err(Error::Refused(
                "the solver did not finish your FSM, so the driver count is unknown; lift the limits in its profile".into(),
            )),
        }
    }

    /// On a long night the built-in FSM keeps only each task's nearest connections. That loses
    /// nothing: the matched ones are kept too, and the bottleneck shows that no others save a driver.
    pub fn fsm(&self, depot: &Depot, own: &dyn OwnRules, prover: ProverKind) -> Result<Spec> {
        if !prover.is_builtin() {
            return Ok(Spec::Fsm { connections: None });
        }
        let tasks = depot.tasks().len();
        let all = || (0..tasks).flat_map(|from| depot.successors(from));
        if own.change_stage1() {
            return match all().nth(MOST_OWN_CONNECTIONS) {
                None => Ok(Spec::Fsm { connections: None }),
                Some(_) => Err(Error::Refused(format!(
                    "your FSM template needs a variable for every connection, and this instance has more than {MOST_OWN_CONNECTIONS}; use the built-in fsm.lp.j2 and heading.lp.j2"
                ))),
            };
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
            let fewest = FewestDrivers::new(&depot);
            assert_eq!(
                fewest.drivers,
                testing::fewest_drivers(&depot),
                "seed {seed}"
            );
            assert!(
                (fewest.drivers..=8).all(|drivers| depot.is_plan(&fewest.plan(drivers), drivers))
            );

            let DriversCertificate { tasks, successors } = &fewest.certificate;
            assert_eq!(tasks.len() - successors.len(), fewest.drivers);
            assert!(
                tasks
                    .iter()
                    .flat_map(|&task| depot.successors(task))
                    .all(|next| successors.contains(&next))
            );
            let DriversReason::Unshareable { tasks: apart } = &fewest.reason else {
                bottlenecks += 1;
                continue;
            };
            assert_eq!(apart.len(), fewest.drivers);
            let plans =
                (fewest.drivers..=8).flat_map(|drivers| testing::all_plans(&depot, drivers));
            let mut routes = plans.flat_map(|plan| depot.route_ids(&plan));
            assert!(routes.all(|route| route.iter().filter(|id| apart.contains(id)).count() <= 1));
        }
        assert!(bottlenecks > 0, "no case needed the bottleneck");
    }
}
