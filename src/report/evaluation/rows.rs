//! From the rows of a plan table to each driver's tasks.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::json;

use super::complaint::Complaint;
use super::details::{self, Contradiction};
use super::spelling::{Drivers, Index};
use crate::depot::{Depot, Route};
use crate::input::{self, InputColumn, PLAN_DETAILS, TableRecord};
use crate::words::name;

/// Each row's cells are its driver, its task, and then the [`PLAN_DETAILS`].
pub fn read(path: &Path) -> Result<Vec<TableRecord>> {
    let mut columns = vec![
        InputColumn::required("driver", &["driver_id", "driver_name"]),
        InputColumn::required("task", &["task_id", "id"]),
    ];
    columns.extend(PLAN_DETAILS);
    let records = input::read_columns(path, &columns, Some("plan"))?;
    ensure!(
        !records.is_empty(),
        "{}: the plan has no rows; give each task a row that names its driver",
        path.display()
    );
    Ok(records)
}

/// A plan as its table gives it. It may miss tasks, or have walks that do not fit.
#[derive(Default)]
pub struct HandMade {
    pub drivers: Drivers,
    /// For each driver, in order of time.
    pub routes: Vec<Route>,
    pub complaints: Vec<Complaint>,
    pub contradictions: Vec<Contradiction>,
}

impl HandMade {
    pub fn new(depot: &Depot, rows: &[TableRecord]) -> Self {
        let ids: Vec<_> = depot.tasks().iter().map(|task| task.id.as_str()).collect();
        let index = Index::new(&ids);
        let (mut plan, mut mentions, mut details) = (Self::default(), Vec::new(), Vec::new());
        for &TableRecord { row, ref cells } in rows {
            let (driver, task) = (cells[0].as_str(), cells[1].as_str());
            let mut complain = |kind, facts, what: String| {
                let message = format!("Row {row}: {what}");
                plan.complaints.push(Complaint::new(kind, facts, message));
            };
            let Some(known) = index.find(task) else {
                if !task.is_empty() {
                    let near = input::near_match(task, ids.iter().copied());
                    let hint =
                        near.map_or(String::new(), |id| format!(" Did you mean {}?", name(id)));
                    let facts = json!({"row": row, "task": task, "suggestion": near});
                    let what = format!("the instance has no task {}.{hint}", name(task));
                    complain("unknown_task", facts, what);
                } else if !driver.is_empty() {
                    let who = name(driver);
                    let what = format!("driver {who} has no task. Name one, or delete the row.");
                    complain("no_task", json!({"row": row, "driver": driver}), what);
                }
                continue;
            };
            mentions.push((known, row, driver));
            details.push((row, &depot.tasks()[known], &cells[2..]));
            if driver.is_empty() {
                let what = format!("task {} has no driver.", name(task));
                complain("no_driver", json!({"row": row, "task": task}), what);
            } else {
                let position = plan.drivers.position(driver);
                plan.routes
                    .resize(plan.drivers.names.len(), Route::default());
                plan.routes[position].push(known);
            }
        }
        let mut complain = |driver: &str, violations: Vec<_>| {
            let worded = |violation| Complaint::of(depot, violation, driver, &mentions);
            plan.complaints.extend(violations.into_iter().map(worded));
        };
        complain("", depot.cover_violations(mentions.iter().map(|row| row.0)));
        for (driver, route) in plan.drivers.names.iter().zip(&mut plan.routes) {
            route.sort_unstable();
            route.dedup();
            complain(driver, depot.route_violations(route));
        }
        plan.contradictions = details::contradictions(depot, &details);
        plan
    }

    /// The names of the drivers whose routes meet the test.
    pub fn drivers_with(&self, test: impl Fn(&Route) -> bool) -> Vec<&String> {
        let duties = self.drivers.names.iter().zip(&self.routes);
        duties
            .filter_map(|(driver, route)| test(route).then_some(driver))
            .collect()
    }
}
