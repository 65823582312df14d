//! The ways in which a hand-made plan can break the rules.

use std::fmt;

use serde::Serialize;

use super::roster::Step;
use super::timeline::minutes;
use super::words::{duration, metres, name, names};
use crate::depot::{Depot, TaskIndex};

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
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoDriver { row, task } => {
                write!(f, "Row {row}: task {} has no driver.", name(task))
            }
            Self::NoTask { row, driver } => {
                write!(
                    f,
                    "Row {row}: driver {} has no task. Name one, or delete the row.",
                    name(driver)
                )
            }
            Self::UnknownTask {
                row,
                task,
                suggestion,
            } => {
                write!(f, "Row {row}: the instance has no task {}.", name(task))?;
                match suggestion {
                    Some(known) => write!(f, " Did you mean {}?", name(known)),
                    None => Ok(()),
                }
            }
            Self::MissedTask { task } => write!(f, "Task {} is missed: no row has it.", name(task)),
            Self::DoubledTask {
                task,
                rows,
                drivers,
            } => {
                let rows: Vec<_> = rows.iter().map(usize::to_string).collect();
                let (task, rows, drivers) = (name(task), names(&rows), names(drivers));
                write!(
                    f,
                    "Task {task} is doubled: rows {rows} give it to {drivers}."
                )
            }
            Self::Overlap {
                driver,
                from,
                to,
                overlap_min,
            } => {
                let (driver, from, to) = (name(driver), name(from), name(to));
                let overlap = duration(*overlap_min);
                write!(
                    f,
                    "Driver {driver}: tasks {from} and {to} overlap by {overlap}."
                )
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
                write!(
                    f,
                    "Driver {}: the walk from task {} to task {} is too long by {} ({}). It is {} \
                     and takes {}, but the tasks are {} apart",
                    name(driver),
                    name(from),
                    name(to),
                    duration(*excess_min),
                    metres(*excess_m),
                    metres(*walk_m),
                    duration(*walk_min),
                    duration(available_min + buffer_min),
                )?;
                match *buffer_min > 0.0 {
                    true => write!(f, " and the buffer needs {}.", duration(*buffer_min)),
                    false => f.write_str("."),
                }
            }
        }
    }
}
