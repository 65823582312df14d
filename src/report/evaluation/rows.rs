//! From the rows of a plan table to each driver's tasks.

use std::path::Path;

use anyhow::{Result, ensure};

use super::details::{self, Contradiction, Described};
use super::spelling::{Drivers, Index};
use super::violation::Violation;
use crate::depot::{Depot, Route};
use crate::input::{self, Column};

/// A row of a plan table.
pub struct Assignment {
    pub row: usize,
    pub driver: String,
    pub task: String,
    /// In the order of [`details::columns`].
    pub details: Vec<String>,
}

pub fn read(path: &Path) -> Result<Vec<Assignment>> {
    let mut columns = vec![
        Column::required("driver", &["driver_id", "driver_name"]),
        Column::required("task", &["task_id", "id"]),
    ];
    columns.extend(details::columns());
    let records = input::read_columns(path, &columns, Some("plan"))?;
    ensure!(
        !records.is_empty(),
        "{}: the plan has no rows; give each task a row that names its driver",
        path.display()
    );
    let rows = records.into_iter().map(|record| {
        let mut cells = record.cells.into_iter();
        Assignment {
            row: record.row,
            driver: cells.next().unwrap_or_default(),
            task: cells.next().unwrap_or_default(),
            details: cells.collect(),
        }
    });
    Ok(rows.collect())
}

pub struct Gathered {
    pub drivers: Drivers,
    /// For each driver, in order of time.
    pub routes: Vec<Route>,
    /// What is wrong with the rows themselves.
    pub violations: Vec<Violation>,
    pub contradictions: Vec<Contradiction>,
}

pub fn gather(depot: &Depot, rows: &[Assignment]) -> Gathered {
    let ids: Vec<_> = depot.tasks().iter().map(|task| task.id.as_str()).collect();
    let index = Index::new(&ids);
    let (mut violations, mut described) = (Vec::new(), Vec::new());
    let mut mentions = vec![Vec::new(); ids.len()];
    let (mut drivers, mut routes) = (Drivers::default(), Vec::<Route>::new());
    for assignment in rows {
        let (row, driver, task) = (
            assignment.row,
            assignment.driver.clone(),
            assignment.task.clone(),
        );
        let Some(known) = index.find(&task) else {
            if !task.is_empty() {
                let suggestion = input::near_match(&task, ids.iter().copied()).map(str::to_owned);
                violations.push(Violation::UnknownTask {
                    row,
                    task,
                    suggestion,
                });
            } else if !driver.is_empty() {
                violations.push(Violation::NoTask { row, driver });
            }
            continue;
        };
        mentions[known].push(assignment);
        described.push(Described {
            row,
            task: &depot.tasks()[known],
            cells: &assignment.details,
        });
        if driver.is_empty() {
            violations.push(Violation::NoDriver { row, task });
        } else {
            let position = drivers.position(&driver);
            routes.resize(drivers.names.len(), Route::new());
            routes[position].push(known);
        }
    }
    for (task, mentions) in depot.tasks().iter().zip(mentions) {
        let task = task.id.clone();
        match mentions.len() {
            0 => violations.push(Violation::MissedTask { task }),
            1 => {}
            _ => violations.push(Violation::DoubledTask {
                task,
                rows: mentions.iter().map(|m| m.row).collect(),
                drivers: mentions.iter().map(|m| m.driver.clone()).collect(),
            }),
        }
    }
    for route in &mut routes {
        route.sort_unstable();
        route.dedup();
    }
    Gathered {
        drivers,
        routes,
        violations,
        contradictions: details::contradictions(depot, &described),
    }
}
