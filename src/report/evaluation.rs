//! Scoring a hand-made plan.

use std::path::Path;

use anyhow::{Result, ensure};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::roster::{Roster, task_index};
use super::summary::{table, wrap};
use super::violation::Violation;
use super::words::{self, count, duration, metres, number};
use crate::depot::{Depot, Route};
use crate::input::{self, Column, Names};

/// The figures count the tasks as the plan gives them, even where it breaks a rule.
#[derive(Debug, Serialize)]
pub struct Evaluation {
    pub valid: bool,
    pub drivers: usize,
    pub walking_m: f64,
    pub imbalance_min2: f64,
    pub workload_gap_min: f64,
    /// In the order in which the table first names the drivers.
    duties: Vec<DutyFigures>,
    pub violations: Vec<Described>,
}

#[derive(Debug, Serialize)]
struct DutyFigures {
    driver: String,
    tasks: Vec<String>,
    driving_min: f64,
    walking_m: f64,
    workload_min: f64,
}

#[derive(Debug, Serialize)]
pub struct Described {
    #[serde(flatten)]
    violation: Violation,
    message: String,
}

/// A row of a plan table.
struct Assignment<'a> {
    row: usize,
    driver: &'a str,
    task: &'a str,
}

impl Evaluation {
    /// Reads a table of `driver` and `task`, in any order of rows.
    pub fn of_table(depot: &Depot, path: &Path) -> Result<Self> {
        let columns = [
            Column::required("driver", &["driver_id", "driver_name"]),
            Column::required("task", &["task_id", "id"]),
        ];
        let records = input::read_columns(path, &columns, Some("plan"))?;
        let rows = records.iter().map(|record| Assignment {
            row: record.row,
            driver: &record.cells[0],
            task: &record.cells[1],
        });
        let rows: Vec<_> = rows.collect();
        ensure!(
            !rows.is_empty(),
            "{}: the plan has no rows; give each task a row that names its driver",
            path.display()
        );
        Ok(Self::new(depot, &rows))
    }

    fn new(depot: &Depot, rows: &[Assignment]) -> Self {
        let (drivers, routes, mut violations) = gather(depot, rows);
        for (driver, route) in drivers.iter().zip(&routes) {
            violations.extend(Violation::of_route(depot, driver, route));
        }
        let roster = Roster::new(depot, &routes);
        let duties = drivers.iter().zip(&roster.duties).map(|(driver, duty)| {
            let tasks = duty.steps.iter().map(|step| &depot.tasks()[step.task]);
            DutyFigures {
                driver: driver.to_string(),
                tasks: tasks.map(|task| task.id.clone()).collect(),
                driving_min: duty.driving_min,
                walking_m: duty.walking_m,
                workload_min: duty.workload_min,
            }
        });
        let describe = |violation: Violation| Described {
            message: violation.to_string(),
            violation,
        };
        Self {
            valid: violations.is_empty(),
            drivers: routes.len(),
            walking_m: roster.walking_m,
            imbalance_min2: roster.imbalance_min2,
            workload_gap_min: roster.workload_gap_min,
            duties: duties.collect(),
            violations: violations.into_iter().map(describe).collect(),
        }
    }

    /// For the terminal.
    pub fn text(&self) -> String {
        let mut text = match self.violations.len() {
            0 => "The plan is workable: every task is done once, and every walk fits.\n".to_owned(),
            faults => format!("The plan has {}:\n", count(faults, "violation")),
        };
        for violation in &self.violations {
            text += &format!("  - {}\n", violation.message);
        }
        if self.duties.is_empty() {
            return text;
        }
        let row = |duty: &DutyFigures| {
            vec![
                words::one_line(&duty.driver),
                duty.tasks.len().to_string(),
                number(duty.driving_min, 1),
                number(duty.walking_m, 1),
                number(duty.workload_min, 1),
            ]
        };
        let header = [
            "Driver",
            "Tasks",
            "Driving (min)",
            "Walking (m)",
            "Workload (min)",
        ];
        let totals = format!(
            "{}{}, walking {}, imbalance {} min², workload gap {}.",
            if self.valid { "" } else { "As written: " },
            count(self.drivers, "driver"),
            metres(self.walking_m),
            number(
                self.imbalance_min2,
                words::digits_for(&[self.imbalance_min2])
            ),
            duration(self.workload_gap_min),
        );
        let rows = self.duties.iter().map(row).collect();
        [text, table(&header, rows, &[0]), wrap(&totals)].join("\n")
    }
}

/// The drivers, their routes in order of time, and what is wrong with the rows themselves.
fn gather<'a>(
    depot: &Depot,
    rows: &[Assignment<'a>],
) -> (Vec<&'a str>, Vec<Route>, Vec<Violation>) {
    let index = task_index(depot);
    // A spreadsheet may have saved task 007 as 7, or a script task 7 as 7.0.
    let mut names = Names::default();
    let mut namesakes = FxHashMap::default();
    for (position, task) in depot.tasks().iter().enumerate() {
        let only = namesakes.entry(names.define(&task.id));
        only.and_modify(|only| *only = None)
            .or_insert(Some(position));
    }
    let find = |id: &str| {
        index
            .get(id)
            .copied()
            .or_else(|| namesakes[&names.find(id)?])
    };
    let mut violations = Vec::new();
    let mut mentions = vec![Vec::new(); depot.tasks().len()];
    let (mut drivers, mut routes) = (Vec::new(), Vec::<Route>::new());
    let mut positions = FxHashMap::default();
    for assignment in rows {
        let Assignment { row, driver, task } = *assignment;
        match find(task) {
            None if task.is_empty() && driver.is_empty() => {}
            None if task.is_empty() => {
                let driver = driver.to_owned();
                violations.push(Violation::NoTask { row, driver });
            }
            None => {
                let known = depot.tasks().iter().map(|task| task.id.as_str());
                let suggestion = input::near_match(task, known).map(str::to_owned);
                let task = task.to_owned();
                violations.push(Violation::UnknownTask {
                    row,
                    task,
                    suggestion,
                });
            }
            Some(known) if driver.is_empty() => {
                mentions[known].push(assignment);
                let task = task.to_owned();
                violations.push(Violation::NoDriver { row, task });
            }
            Some(known) => {
                mentions[known].push(assignment);
                let position = *positions.entry(driver).or_insert_with(|| {
                    drivers.push(driver);
                    routes.push(Route::new());
                    routes.len() - 1
                });
                routes[position].push(known);
            }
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
                drivers: mentions.iter().map(|m| m.driver.to_owned()).collect(),
            }),
        }
    }
    for route in &mut routes {
        route.sort_unstable();
        route.dedup();
    }
    (drivers, routes, violations)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::depot::{Plan, testing};

    #[test]
    fn exactly_the_enumerated_plans_are_valid_in_any_order_of_rows() {
        let mut seen = [0, 0];
        for seed in 0..300 {
            let (depot, mut rng) = (testing::random_depot(seed, 5), testing::rng(seed));
            let drivers: Vec<usize> = (0..5).map(|_| rng.random_range(0..4)).collect();
            let assignment = |row: usize| Assignment {
                row,
                driver: ["a", "b", "c", "d"][drivers[row]],
                task: &depot.tasks()[row].id,
            };
            let mut rows: Vec<_> = (0..5).map(assignment).collect();
            rows.shuffle(&mut rng);
            let route = |driver| (0..5).filter(|&t| drivers[t] == driver).collect::<Route>();
            let plan = Plan::new((0..4).map(route).filter(|r| !r.is_empty()).collect());

            let evaluation = Evaluation::new(&depot, &rows);
            let valid = testing::all_plans(&depot, plan.routes().len()).contains(&plan);
            assert_eq!(evaluation.valid, valid, "seed {seed}");
            let workloads = || evaluation.duties.iter().map(|duty| duty.workload_min);
            let mean = workloads().sum::<f64>() / evaluation.drivers as f64;
            let squares: f64 = workloads().map(|w| (w - mean).powi(2)).sum();
            assert!(
                (evaluation.imbalance_min2 - squares).abs() < 1e-6,
                "seed {seed}"
            );
            seen[usize::from(valid)] += 1;
        }
        assert!(seen.iter().all(|&cases| cases > 10), "{seen:?}");
    }
}
