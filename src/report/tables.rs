//! `front.csv` and the plan tables: a pure function of the depot and the result.

use std::fmt::Write;

use anyhow::Result;

use super::Files;
use super::roster::Roster;
use crate::depot::{Depot, Task};
use crate::run::RunResult;

pub const FRONT_COLUMNS: [&str; 8] = [
    "plan",
    "drivers",
    "walking_m",
    "imbalance_min2",
    "workload_gap_min",
    "pareto_proved",
    "bound_min2",
    "solve",
];

/// `plan` comes first so that a byte-order mark never sticks to `driver` or `task`.
pub const PLAN_COLUMNS: [&str; 13] = [
    "plan",
    "driver",
    "task",
    "start_time",
    "end_time",
    "start_point",
    "end_point",
    "start_track",
    "end_track",
    "train",
    "walk_before_m",
    "wait_before_min",
    "walk_to_lounge_m",
];

/// The table of the plan at this position of the front.
pub fn plan_path(position: usize) -> String {
    format!("plans/plan-{:03}.csv", position + 1)
}

/// The user's own words in a row of a plan table, from `task` to `train`.
pub fn task_texts<'a>(depot: &'a Depot, task: &'a Task) -> [&'a str; 8] {
    let points = &depot.site().points;
    [
        &task.id,
        &task.start_text,
        &task.end_text,
        &points[task.start_point],
        &points[task.end_point],
        task.start_track.as_deref().unwrap_or_default(),
        task.end_track.as_deref().unwrap_or_default(),
        task.train.as_deref().unwrap_or_default(),
    ]
}

/// Whether a spreadsheet that opens a CSV file may calculate this text.
pub fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@']) && text.len() > 1 && text.parse::<f64>().is_err()
}

pub fn write(depot: &Depot, result: &RunResult, rosters: &[Roster]) -> Result<Files> {
    let mut front = FRONT_COLUMNS.join(",") + "\n";
    for ((number, point), roster) in (1..).zip(&result.front).zip(rosters) {
        writeln!(
            front,
            "{number},{},{},{},{},{},{},{}",
            result.drivers,
            point.walking_m,
            point.imbalance_min2,
            roster.workload_gap_min,
            point.pareto_proved,
            point.bound_min2,
            cell(point.solve.as_deref().unwrap_or_default()),
        )?;
    }
    let mut files = vec![("front.csv".to_owned(), front.into_bytes())];

    // Every plan holds every task, so each task's cells are quoted once.
    let cells = |task| task_texts(depot, task).map(cell).join(",");
    let tasks: Vec<_> = depot.tasks().iter().map(cells).collect();
    // Without the mark, Excel reads UTF-8 in the local code page.
    let ascii = tasks.iter().all(|cells| cells.is_ascii());
    let header = if ascii { "" } else { "\u{feff}" }.to_owned() + &PLAN_COLUMNS.join(",") + "\n";
    for (position, roster) in rosters.iter().enumerate() {
        let mut table = header.clone();
        let plan = position + 1;
        for (driver, duty) in (1..).zip(&roster.duties) {
            for (done, step) in (1..).zip(&duty.steps) {
                let (task, walk) = (&tasks[step.task], step.walk_m);
                write!(table, "{plan},{driver},{task},{walk},")?;
                if let Some(wait) = step.wait_min {
                    write!(table, "{}", hundredths(wait))?;
                }
                table.push(',');
                if done == duty.steps.len() {
                    write!(table, "{}", duty.return_m)?;
                }
                table.push('\n');
            }
        }
        files.push((plan_path(position), table.into_bytes()));
    }
    Ok(files)
}

/// Quotes more than RFC 4180 asks: whatever holds another dialect's separator, and formulas,
/// which a spreadsheet can be told to keep as text when quoted. The text itself never changes.
pub fn cell(text: &str) -> String {
    if text.contains([',', ';', '\t', '"', '\n', '\r']) || looks_like_formula(text) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

/// A wait is only read by people, who need no more than this.
pub fn hundredths(minutes: f64) -> f64 {
    (minutes * 100.0).round() / 100.0
}
