//! From the rows of a plan table to each driver's tasks.

use std::borrow::Cow;
use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::json;

use super::complaint::{Complaint, Mention, Wording};
use super::details::{self, Contradiction};
use super::staff::KnownNames;
use crate::depot::{Depot, PlanViolation, Route, Staff};
use crate::input::spelling::{Drivers, Index};
use crate::input::{self, InputColumn, InputFault, PLAN_DETAILS, TableRecord};
use crate::words::name;

/// Each row's cells are its driver, its task, the [`PLAN_DETAILS`], and then `more`.
pub fn read(path: &Path, more: &[InputColumn]) -> Result<Vec<TableRecord>> {
    let mut columns = vec![
        InputColumn::required("driver", &["driver_id", "driver_name"]),
        InputColumn::required("task", &["task_id", "id"]),
    ];
    columns.extend(PLAN_DETAILS);
    columns.extend(more);
    let records = input::read_columns(path, &columns, Some("plan"))?;
    ensure!(
        !records.is_empty(),
        InputFault::new(
            path.display(),
            "the plan has no rows; give each task a row that names its driver"
        )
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
    /// Also gives the depot whose driver types the routes have. It differs from `depot` only if the
    /// table names someone who is not on the staff.
    pub fn new<'a>(depot: &'a Depot, rows: &[TableRecord]) -> (Self, Cow<'a, Depot>) {
        let staff = KnownNames::new(depot.labour());
        let is_used = |name: &str| rows.iter().any(|row| row.cells[0] == name);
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
                let position = match staff.spelling(driver, is_used) {
                    Some(known) => plan.drivers.position_of_known(known),
                    None => plan.drivers.position(driver),
                };
                plan.routes
                    .resize(plan.drivers.names.len(), Route::default());
                plan.routes[position].push(known);
            }
        }
        plan.contradictions = details::contradictions(depot, &details);
        let depot = staff.with_strangers(depot, &plan.drivers.names);
        for (driver, route) in plan.drivers.names.iter().zip(&mut plan.routes) {
            route.sort_unstable();
            route.dedup();
            let shift = || depot.driver_type_of(&staff.row(driver)?.name);
            route.kind = depot.driver_type_of(driver).or_else(shift).unwrap_or(0);
        }
        plan.judge(&depot, &staff, &mentions);
        (plan, depot)
    }

    fn judge(&mut self, depot: &Depot, staff: &KnownNames, mentions: &[Mention]) {
        let drivers = &self.drivers.names;
        let wording = Wording::new(depot, drivers, mentions);
        let crowded = depot.staff_violations(&self.routes);
        let cover = depot.cover_violations(mentions.iter().map(|row| row.0));
        self.complaints.extend(
            cover
                .iter()
                .chain(&crowded)
                .map(|found| wording.of(found, "")),
        );
        for (at, (driver, route)) in drivers.iter().zip(&self.routes).enumerate() {
            // `Night 3` of a shift of two is one fault: a person too many, or else a wrong number.
            let is_counted = |found: &_| matches!(found, PlanViolation::TooMany { routes, .. } if routes.contains(&at));
            self.complaints.extend(
                staff
                    .unknown(driver)
                    .filter(|_| !crowded.iter().any(is_counted)),
            );
            let found = depot.route_violations(route);
            self.complaints
                .extend(found.iter().map(|found| wording.of(found, driver)));
            let is_shift = |row: &Staff| row.name == *driver && row.count != Some(1);
            if !found.is_empty() && route.len() > 1 && staff.row(driver).is_some_and(is_shift) {
                let [shift, first, second] =
                    ["", " 1", " 2"].map(|number| name(&format!("{driver}{number}")));
                self.drivers.notices.push(format!(
                    "The rows of {shift} are read as one duty. For several people of that shift, \
                     write {first}, {second} and so on."
                ));
            }
        }
    }

    /// The names of the drivers whose routes meet the test.
    pub fn drivers_with(&self, test: impl Fn(&Route) -> bool) -> Vec<&String> {
        let duties = self.drivers.names.iter().zip(&self.routes);
        duties
            .filter_map(|(driver, route)| test(route).then_some(driver))
            .collect()
    }
}
