//! The ways in which a hand-made plan can break the rules.

use serde::Serialize;

use crate::depot::{Depot, TaskIndex};
use crate::report::roster::Step;
use crate::report::timeline::minutes;
use crate::words::{amount, duration, name, names};

/// Rows count as in the plan's file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Violation {
    NoDriver {
        row: usize,
        task: String,
    },
    NoTask {
        row: usize,
        driver: String,
    },
    UnknownTask {
        row: usize,
        task: String,
        suggestion: Option<String>,
    },
    MissedTask {
        task: String,
    },
    DoubledTask {
        task: String,
        rows: Vec<usize>,
        drivers: Vec<String>,
    },
    /// `to` starts before `from` has ended.
    Overlap {
        driver: String,
        from: String,
        to: String,
        overlap_min: f64,
    },
    /// Equation (6) fails.
    WalkTooLong {
        driver: String,
        from: String,
        to: String,
        walk_m: f64,
        walk_min: f64,
        /// The time between the tasks, less the buffer.
        available_min: f64,
        buffer_min: f64,
        excess_min: f64,
        /// The distance walked in the excess time.
        excess_m: f64,
    },
    /// The user's templates forbid the plan.
    BrokenRule {
        /// The row's name, if the model could be written.
        rule: Option<String>,
        /// Those whose duties the rule bars. Empty for a rule on the plan as a whole.
        drivers: Vec<String>,
    },
}

impl Violation {
    /// Every connection of an ascending route that its driver cannot make.
    pub fn of_route(depot: &Depot, driver: &str, route: &[TaskIndex]) -> Vec<Self> {
        let tasks = depot.tasks();
        let mut found = Vec::new();
        // A long task can also overlap those after its successor.
        let mut ends_last = route[0];
        for pair in route.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            if tasks[from].end_s >= tasks[ends_last].end_s {
                ends_last = from;
            } else if tasks[ends_last].end_s > tasks[to].start_s {
                found.push(Self::between(depot, driver, ends_last, to));
            }
            if !depot.connects(from, to) {
                found.push(Self::between(depot, driver, from, to));
            }
        }
        found
    }

    fn between(depot: &Depot, driver: &str, from: TaskIndex, to: TaskIndex) -> Self {
        let (site, first, second) = (depot.site(), &depot.tasks()[from], &depot.tasks()[to]);
        let step = Step::new(depot, Some(from), to);
        let (driver, from, to) = (driver.to_owned(), first.id.clone(), second.id.clone());
        let gap_s = second.start_s - first.end_s;
        if gap_s < 0 {
            let overlap_min = minutes(first.end_s.min(second.end_s) - second.start_s);
            return Self::Overlap {
                driver,
                from,
                to,
                overlap_min,
            };
        }
        let available_min = minutes(gap_s - site.buffer_s);
        let excess_min = step.walk_min - available_min;
        Self::WalkTooLong {
            driver,
            from,
            to,
            walk_m: step.walk_m,
            walk_min: step.walk_min,
            available_min,
            buffer_min: minutes(site.buffer_s),
            excess_min,
            excess_m: excess_min * site.speed_cm_per_min as f64 / 100.0,
        }
    }

    /// `unit` is the symbol of the unit in which walking is counted.
    pub fn message(&self, unit: &str) -> String {
        match self {
            Self::NoDriver { row, task } => {
                format!("Row {row}: task {} has no driver.", name(task))
            }
            Self::NoTask { row, driver } => {
                format!(
                    "Row {row}: driver {} has no task. Name one, or delete the row.",
                    name(driver)
                )
            }
            Self::UnknownTask {
                row,
                task,
                suggestion,
            } => {
                let hint = suggestion
                    .as_ref()
                    .map(|known| format!(" Did you mean {}?", name(known)));
                format!(
                    "Row {row}: the instance has no task {}.{}",
                    name(task),
                    hint.unwrap_or_default()
                )
            }
            Self::MissedTask { task } => format!("Task {} is missed: no row has it.", name(task)),
            Self::DoubledTask {
                task,
                rows,
                drivers,
            } => {
                let rows: Vec<_> = rows.iter().map(usize::to_string).collect();
                let (task, rows, drivers) = (name(task), names(&rows), names(drivers));
                format!("Task {task} is doubled: rows {rows} give it to {drivers}.")
            }
            Self::Overlap {
                driver,
                from,
                to,
                overlap_min,
            } => {
                let (driver, from, to) = (name(driver), name(from), name(to));
                let overlap = duration(*overlap_min);
                format!("Driver {driver}: tasks {from} and {to} overlap by {overlap}.")
            }
            Self::WalkTooLong {
                driver,
                from,
                to,
                walk_m,
                walk_min,
                available_min,
                buffer_min,
                excess_min,
                excess_m,
            } => {
                let (excess, walk) = (duration(*excess_min), duration(*walk_min));
                // Where the table holds walking times, there is no distance to give.
                let (excess, walk) = match unit {
                    "m" => (
                        format!("{excess} ({})", amount(*excess_m, unit)),
                        format!("is {} and takes {walk}", amount(*walk_m, unit)),
                    ),
                    _ => (excess, format!("takes {walk}")),
                };
                let buffer = match *buffer_min > 0.0 {
                    true => format!(" and the buffer needs {}", duration(*buffer_min)),
                    false => String::new(),
                };
                format!(
                    "Driver {}: the walk from task {} to task {} is too long by {excess}. It \
                     {walk}, but the tasks are {} apart{buffer}.",
                    name(driver),
                    name(from),
                    name(to),
                    duration(available_min + buffer_min),
                )
            }
            Self::BrokenRule { rule, drivers } => {
                let rule = match rule {
                    Some(rule) => format!("the templates' rule {}", name(rule)),
                    None => "an each_driver rule of the templates".to_owned(),
                };
                match drivers.len() {
                    0 => format!("The plan breaks {rule}."),
                    1 => format!("Driver {}: the duty breaks {rule}.", names(drivers)),
                    _ => format!("Drivers {}: the duties break {rule}.", names(drivers)),
                }
            }
        }
    }
}
