//! What is wrong with a hand-made plan, in words and as JSON.

use serde::Serialize;
use serde_json::{Value, json};

use crate::depot::{Depot, PlanViolation, TaskIndex, WalkUnit, minutes};
use crate::words::{amount, duration, name, names};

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

    /// `driver` is the one whose route has the violation, if it lies within one.
    pub fn of(depot: &Depot, violation: PlanViolation, driver: &str, rows: &[Mention]) -> Self {
        let (id, who) = (|task: TaskIndex| &depot.tasks()[task].id, name(driver));
        match violation {
            PlanViolation::Missed(task) => {
                let message = format!("Task {} is missed: no row has it.", name(id(task)));
                Self::new("missed_task", json!({"task": id(task)}), message)
            }
            PlanViolation::Doubled(task) => {
                let rows = rows.iter().filter(|row| row.0 == task);
                let (rows, drivers): (Vec<_>, Vec<_>) = rows.map(|row| (row.1, row.2)).unzip();
                let facts = json!({"task": id(task), "rows": rows, "drivers": drivers});
                let (task, rows, drivers) = (name(id(task)), names(&rows), names(&drivers));
                let message = format!("Task {task} is doubled: rows {rows} give it to {drivers}.");
                Self::new("doubled_task", facts, message)
            }
            PlanViolation::Overlap(tasks, overlap_min) => {
                let [from, to] = tasks.map(id);
                let facts =
                    json!({"driver": driver, "from": from, "to": to, "overlap_min": overlap_min});
                let (from, to, overlap) = (name(from), name(to), duration(overlap_min));
                let message = format!("Driver {who}: tasks {from} and {to} overlap by {overlap}.");
                Self::new("overlap", facts, message)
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
                Self::new("walk_too_long", facts, message)
            }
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
