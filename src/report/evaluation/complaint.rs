//! What is wrong with a hand-made plan, in words and as JSON.

use serde::Serialize;
use serde_json::{Value, json};

use crate::depot::{Breach, Depot, Overrun, PlanViolation, TaskIndex, WalkUnit, minutes};
use crate::report::timeline::Timeline;
use crate::words::{amount, duration, length, listed, name, names};

/// An entry of `violations` in `evaluate --json`.
#[derive(Debug, PartialEq, Serialize)]
pub struct Complaint {
    kind: &'static str,
    #[serde(flatten)]
    facts: Value,
    pub message: String,
}

/// A row of the plan's file that names a task: the task, the row's number and its driver.
pub type Mention<'a> = (TaskIndex, usize, &'a str);

impl Complaint {
    pub fn new(kind: &'static str, facts: Value, message: String) -> Self {
        Self {
            kind,
            facts,
            message,
        }
    }

    /// The user's templates forbid the duties of `drivers`, or the whole plan if there are none.
    /// `rule` is the row's name, if the model could be written.
    pub fn broken_rule(rule: Option<&str>, drivers: &[&String]) -> Self {
        let facts = json!({"rule": rule, "drivers": drivers});
        let rule = match rule {
            Some(rule) => format!("the templates' rule {}", name(rule)),
            None => "an each_driver rule of the templates".to_owned(),
        };
        let message = match drivers.len() {
            0 => format!("The plan breaks {rule}."),
            1 => format!("Driver {}: the duty breaks {rule}.", names(drivers)),
            _ => format!("Drivers {}: the duties break {rule}.", names(drivers)),
        };
        Self::new("broken_rule", facts, message)
    }
}

/// Puts the depot's violations into words.
pub struct Wording<'a> {
    depot: &'a Depot,
    timeline: Timeline,
    /// The driver of each route.
    drivers: &'a [String],
    rows: &'a [Mention<'a>],
}

impl<'a> Wording<'a> {
    pub fn new(depot: &'a Depot, drivers: &'a [String], rows: &'a [Mention<'a>]) -> Self {
        Self {
            depot,
            timeline: Timeline::new(depot),
            drivers,
            rows,
        }
    }

    /// `driver` is the one whose route has the violation, if it lies within one.
    pub fn of(&self, violation: &PlanViolation, driver: &str) -> Complaint {
        let (depot, rows) = (self.depot, self.rows);
        let (id, who) = (|task: TaskIndex| &depot.tasks()[task].id, name(driver));
        match *violation {
            PlanViolation::Missed(task) => {
                let message = format!("Task {} is missed: no row has it.", name(id(task)));
                Complaint::new("missed_task", json!({"task": id(task)}), message)
            }
            PlanViolation::Doubled(task) => {
                let rows = rows.iter().filter(|row| row.0 == task);
                let (rows, drivers): (Vec<_>, Vec<_>) = rows.map(|row| (row.1, row.2)).unzip();
                let facts = json!({"task": id(task), "rows": rows, "drivers": drivers});
                let (task, rows, drivers) = (name(id(task)), names(&rows), names(&drivers));
                let message = format!("Task {task} is doubled: rows {rows} give it to {drivers}.");
                Complaint::new("doubled_task", facts, message)
            }
            PlanViolation::Overlap(tasks, overlap_min) => {
                let [from, to] = tasks.map(id);
                let facts =
                    json!({"driver": driver, "from": from, "to": to, "overlap_min": overlap_min});
                let (from, to, overlap) = (name(from), name(to), duration(overlap_min));
                let message = format!("Driver {who}: tasks {from} and {to} overlap by {overlap}.");
                Complaint::new("overlap", facts, message)
            }
            PlanViolation::TooLate {
                tasks,
                walk,
                available_min,
                excess_min,
            } => {
                let ([from, to], site) = (tasks.map(id), depot.site());
                let buffer_min = minutes(site.buffer_s);
                let excess_m = excess_min * site.speed_cm_per_min as f64 / 100.0;
                let facts = json!({
                    "driver": driver, "from": from, "to": to, "walk_m": walk.walk_m,
                    "walk_min": walk.walk_min, "available_min": available_min,
                    "buffer_min": buffer_min, "excess_min": excess_min, "excess_m": excess_m,
                });
                let mut excess = duration(excess_min);
                let mut takes = format!("takes {}", duration(walk.walk_min));
                // Where the table holds walking times, there is no distance to give.
                if site.walk_unit == WalkUnit::Metres {
                    excess = format!("{excess} ({})", amount(excess_m, "m"));
                    takes = format!("is {} and {takes}", amount(walk.walk_m, "m"));
                }
                let buffer = match site.buffer_s {
                    0 => String::new(),
                    _ => format!(" and the buffer needs {}", duration(buffer_min)),
                };
                let (from, to, gap) = (name(from), name(to), duration(available_min + buffer_min));
                let message = format!(
                    "Driver {who}: the walk from task {from} to task {to} is too long by \
                     {excess}. It {takes}, but the tasks are {gap} apart{buffer}."
                );
                Complaint::new("walk_too_long", facts, message)
            }
            PlanViolation::LacksSkills(task, ref skills) => {
                let facts = json!({"driver": driver, "task": id(task), "skills": skills});
                let (skills, task) = (listed("skill", skills), name(id(task)));
                let message = format!("Driver {who} lacks the {skills}, which task {task} needs.");
                Complaint::new("missing_skill", facts, message)
            }
            PlanViolation::PinnedTo(task, ref other) => {
                let facts = json!({"driver": driver, "task": id(task), "pinned_to": other});
                let (task, other) = (name(id(task)), name(other));
                let message = format!("Driver {who}: task {task} is pinned to {other}.");
                Complaint::new("broken_pin", facts, message)
            }
            PlanViolation::Overrun(ref overrun) => self.overrun(overrun, driver),
            PlanViolation::TooMany {
                ref row,
                count,
                ref routes,
            } => {
                let drivers: Vec<_> = routes.iter().map(|&at| &self.drivers[at]).collect();
                let excess = drivers.len() - count;
                let facts =
                    json!({"staff": row, "count": count, "drivers": drivers, "excess": excess});
                let (row, drivers) = (name(row), names(&drivers));
                let message = format!(
                    "The staff row {row} has a count of {count}, and the plan uses {excess} more: {drivers}."
                );
                Complaint::new("too_many_of_shift", facts, message)
            }
        }
    }

    fn overrun(&self, overrun: &Overrun, driver: &str) -> Complaint {
        let Overrun {
            rule,
            actual_min,
            limit_min,
            excess_min,
            ..
        } = *overrun;
        let [first, last] = overrun.tasks.map(|task| &self.depot.tasks()[task]);
        let facts = json!({
            "driver": driver, "from": first.id, "to": last.id,
            "actual_min": actual_min, "limit_min": limit_min, "excess_min": excess_min,
        });
        let key = rule.key().unwrap_or_default();
        let (actual, excess) = (length(actual_min), length(excess_min));
        let over = format!("{excess} over {key} ({})", length(limit_min));
        let at = |near| self.timeline.moment(limit_min, near);
        let (from, to) = (name(&first.id), name(&last.id));
        let stretch = match from == to {
            true => format!("of task {from}"),
            false => format!("from task {from} to task {to}"),
        };
        let best = "with the breaks placed as well as they can be, the stretch";
        let (kind, what) = match rule {
            Breach::BeforeHours => (
                "before_hours",
                format!(
                    "signing on for task {from} is {excess} too early: their hours begin at {}",
                    at(&first.start_text)
                ),
            ),
            Breach::AfterHours => (
                "after_hours",
                format!(
                    "signing off after task {to} is {excess} too late: their hours end at {}",
                    at(&last.end_text)
                ),
            ),
            Breach::MaxDriving => (key, format!("the duty has {actual} of driving, {over}")),
            Breach::BreakAfter => (key, format!("{best} {stretch} lasts {actual}, {over}")),
            Breach::BreakAfterDriving => (
                key,
                format!("{best} {stretch} has {actual} of driving, {over}"),
            ),
            _ => (key, format!("the duty lasts {actual}, {over}")),
        };
        let mut message = format!("Driver {}: {what}.", name(driver));
        if let Some(((after, stay_min), rule)) = overrun
            .longest_stay
            .zip(self.depot.labour().breaks.as_ref())
        {
            let needed_min = minutes(rule.length_s);
            message += &format!(
                " The time after task {} is {} too short for a break of {}.",
                name(&self.depot.tasks()[after].id),
                length(needed_min - stay_min),
                length(needed_min)
            );
        }
        Complaint::new(kind, facts, message)
    }
}
