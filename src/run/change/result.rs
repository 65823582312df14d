//! `result.json` of `replan` and `retime`. Each is a function of the answer, so `verify` can make it again.

use serde::{Deserialize, Serialize};

use crate::depot::{
    Assignment, Depot, Plan, PlanViolation, Replan, Retiming, TaskIndex, Worked, minutes,
};
use crate::optimise::change::Proof;
use crate::optimise::fewest_drivers;
use crate::run::header::RUN_FORMAT;
use crate::run::labour::BreakTaken;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReplanResult {
    pub format: u32,
    pub instance: String,
    pub uncovered: Vec<String>,
    pub called_in: Vec<String>,
    pub changes: Vec<Handover>,
    /// The tasks that had no driver and now have one.
    pub added: Vec<Addition>,
    /// The tasks of the plan in force that the night no longer has.
    pub dropped: Vec<String>,
    /// Of the whole night.
    pub walking_m: f64,
    pub walk_unit: String,
    pub duties: Vec<DutyResult>,
    /// The rules that begun tasks break.
    pub breaches: Vec<PastBreach>,
    /// One for each uncovered task, as far as time allowed.
    pub delays: Vec<LeastDelay>,
    pub proved: bool,
    pub proofs: Vec<Proof>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Handover {
    pub task: String,
    pub from: String,
    pub to: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Addition {
    pub task: String,
    pub to: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DutyResult {
    pub driver: String,
    pub tasks: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<BreakTaken>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PastBreach {
    pub driver: String,
    /// `overlap`, `walk_too_long`, or the key or column of a labour rule.
    pub rule: String,
    /// The task, or the first and the last of those concerned.
    pub tasks: Vec<String>,
    pub excess_min: Option<f64>,
}

/// Both are null if no delay that was tried will do.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LeastDelay {
    pub task: String,
    pub minutes: Option<i64>,
    pub driver: Option<String>,
}

fn ids(depot: &Depot, tasks: &[TaskIndex]) -> Vec<String> {
    tasks
        .iter()
        .map(|&task| depot.tasks()[task].id.clone())
        .collect()
}

impl DutyResult {
    fn new(depot: &Depot, driver: &str, timetable: &crate::depot::Timetable) -> Self {
        let breaks = timetable.walks.iter().filter_map(|walk| {
            let rest = walk.rest?;
            Some(BreakTaken {
                after: depot.tasks()[walk.from?].id.clone(),
                room: depot.site().points[rest.room].clone(),
                from: rest.begins_min,
                until: rest.ends_min,
            })
        });
        Self {
            driver: driver.to_owned(),
            tasks: ids(depot, &Vec::from_iter(timetable.tasks())),
            breaks: breaks.collect(),
        }
    }

    /// The duties of a whole plan, with its drivers named.
    pub fn of_plan(depot: &Depot, plan: &Plan) -> Vec<Self> {
        let duties = depot
            .drivers_of(plan.routes())
            .into_iter()
            .zip(plan.routes());
        duties
            .map(|(driver, route)| Self::new(depot, &driver.name, &depot.timetable(route)))
            .collect()
    }
}

impl PastBreach {
    fn new(depot: &Depot, driver: &str, violation: &PlanViolation) -> Option<Self> {
        let (rule, tasks, excess_min) = match *violation {
            PlanViolation::Overlap(tasks, minutes) => ("overlap", tasks.to_vec(), Some(minutes)),
            PlanViolation::TooLate {
                tasks, excess_min, ..
            } => ("walk_too_long", tasks.to_vec(), Some(excess_min)),
            PlanViolation::Overrun(overrun) => (
                violation.key()?,
                overrun.tasks.to_vec(),
                Some(overrun.excess_min),
            ),
            PlanViolation::LacksSkills(task, _) | PlanViolation::PinnedTo(task, _) => {
                (violation.key()?, vec![task], None)
            }
            _ => return None,
        };
        Some(Self {
            driver: driver.to_owned(),
            rule: rule.to_owned(),
            tasks: ids(depot, &tasks),
            excess_min,
        })
    }
}

impl ReplanResult {
    /// Every duty of the assignment can be worked.
    pub fn new(
        replan: &Replan,
        assignment: &Assignment,
        proofs: Vec<Proof>,
        delays: Vec<LeastDelay>,
    ) -> Self {
        let (depot, duties) = (replan.depot, replan.duties(assignment));
        let name = |worker: usize| replan.workers[worker].name.clone();
        let (mut uncovered, mut changes, mut added) = (Vec::new(), Vec::new(), Vec::new());
        for (at, task) in depot.tasks().iter().enumerate() {
            let task = task.id.clone();
            match (replan.owner[at], replan.driver(assignment, at)) {
                (_, None) => uncovered.push(task),
                (None, Some(to)) => added.push(Addition { task, to: name(to) }),
                (Some(from), Some(to)) if from != to => changes.push(Handover {
                    task,
                    from: name(from),
                    to: name(to),
                }),
                _ => {}
            }
        }
        let breaches = |(at, worked): &(usize, Worked)| {
            let found = worked.breaches.iter();
            Vec::from_iter(found.filter_map(|found| PastBreach::new(depot, &name(*at), found)))
        };
        let walking = duties
            .iter()
            .map(|(_, worked)| worked.timetable.totals.walking);
        let called_in = duties.iter().filter(|(at, _)| replan.is_reserve(*at));
        let in_force = replan.in_force.duties.iter();
        Self {
            format: RUN_FORMAT,
            instance: depot.name.clone(),
            uncovered,
            called_in: called_in.map(|(at, _)| name(*at)).collect(),
            changes,
            added,
            dropped: in_force.flat_map(|duty| duty.dropped.clone()).collect(),
            walking_m: depot.units().metres(walking.sum()),
            walk_unit: depot.site().walk_unit.symbol().to_owned(),
            duties: Vec::from_iter(
                duties
                    .iter()
                    .map(|(at, worked)| DutyResult::new(depot, &name(*at), &worked.timetable)),
            ),
            breaches: duties.iter().flat_map(breaches).collect(),
            delays,
            proved: proofs.iter().all(|proof| proof.proved),
            proofs,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RetimeResult {
    pub format: u32,
    pub instance: String,
    pub within_min: i64,
    /// Under labour rules these two are the fewest found, and null if no plan was.
    pub drivers_before: Option<usize>,
    pub drivers: Option<usize>,
    pub shift_min: i64,
    pub shifts: Vec<Shift>,
    pub shorter_stays: Vec<ShorterStay>,
    /// A plan of the retimed night with `drivers` drivers. It is not chosen for its walking or balance.
    pub duties: Vec<DutyResult>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub under_rules: Option<UnderRules>,
    pub proved: bool,
    pub proofs: Vec<Proof>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shift {
    pub task: String,
    /// Negative for earlier.
    pub minutes: i64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ShorterStay {
    pub train: Option<String>,
    pub track: Option<String>,
    /// The task that brings the train, and the one that takes it away.
    pub after: String,
    pub before: String,
    pub was_min: f64,
    pub is_min: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct UnderRules {
    /// No plan of the night as it was has fewer drivers. Null if it has no plan at all.
    pub drivers_before_bound: Option<usize>,
    /// The plan that has `drivers_before` drivers.
    pub duties_before: Vec<DutyResult>,
    /// The best retiming that was found without the rules.
    pub drivers_without_rules: usize,
}

impl RetimeResult {
    /// `duties` are a plan of the retimed night, or empty if it has none.
    pub fn new(
        retiming: &Retiming,
        within_min: i64,
        shifts: &[i64],
        duties: Vec<DutyResult>,
        under_rules: Option<UnderRules>,
        proofs: Vec<Proof>,
    ) -> Self {
        let (depot, tasks) = (retiming.depot, retiming.depot.tasks());
        let shift = |(task, &minutes): (&crate::depot::Task, &i64)| {
            (minutes != 0).then(|| Shift {
                task: task.id.clone(),
                minutes,
            })
        };
        let shorter = |(arrives, leaves): (TaskIndex, TaskIndex)| {
            let (first, next, lost) = (
                &tasks[arrives],
                &tasks[leaves],
                shifts[arrives] - shifts[leaves],
            );
            (lost > 0).then(|| ShorterStay {
                train: first.train.clone().or(next.train.clone()),
                track: first.end_track.clone().or(next.start_track.clone()),
                after: first.id.clone(),
                before: next.id.clone(),
                was_min: minutes(next.start_s - first.end_s),
                is_min: minutes(next.start_s - first.end_s - 60 * lost),
            })
        };
        let count = |duties: &[DutyResult]| Some(duties.len()).filter(|&drivers| drivers > 0);
        Self {
            format: RUN_FORMAT,
            instance: depot.name.clone(),
            within_min,
            drivers_before: match &under_rules {
                Some(rules) => count(&rules.duties_before),
                None => Some(fewest_drivers(depot)),
            },
            drivers: count(&duties),
            shift_min: shifts.iter().map(|shift| shift.abs()).sum(),
            shifts: tasks.iter().zip(shifts).filter_map(shift).collect(),
            shorter_stays: retiming.stays().filter_map(shorter).collect(),
            duties,
            under_rules,
            proved: proofs.iter().all(|proof| proof.proved),
            proofs,
        }
    }
}
