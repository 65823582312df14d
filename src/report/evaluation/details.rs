//! The columns of a plan table that repeat the instance, and the cells that contradict it.

use serde::Serialize;

use crate::depot::{Depot, Task};
use crate::input::PLAN_DETAILS;
use crate::input::spelling::same;
use crate::report::timeline::{Timeline, ends_of};
use crate::words::name;

/// A cell that says something else of its task than the instance does.
#[derive(Debug, Serialize)]
pub struct Contradiction {
    row: usize,
    task: String,
    column: &'static str,
    plan: String,
    instance: String,
    pub message: String,
}

/// A row that names a known task: its number, the task, and its cells under [`PLAN_DETAILS`].
type TaskRow<'a> = (usize, &'a Task, &'a [String]);

pub fn contradictions(depot: &Depot, rows: &[TaskRow]) -> Vec<Contradiction> {
    let timeline = Timeline::new(depot);
    // One date in every row names the night, and says nothing about midnight.
    let names_the_night = |at: usize| {
        let is_night = |row: &TaskRow| row.2.get(at).is_some_and(|c| timeline.is_night(c));
        PLAN_DETAILS[at].name.ends_with("_day") && rows.iter().all(is_night)
    };
    let skipped = (0..PLAN_DETAILS.len()).filter(|&at| names_the_night(at));
    let skipped: Vec<_> = skipped.map(|at| PLAN_DETAILS[at].name).collect();
    let mut found = Vec::new();
    for &(row, task, cells) in rows {
        for (column, cell, instance) in differences(depot, &timeline, task, cells) {
            if skipped.contains(&column) {
                continue;
            }
            found.push(Contradiction {
                message: format!(
                    "Row {row}: task {} has {column} {}, but the instance has {}.",
                    name(&task.id),
                    name(cell),
                    name(&instance)
                ),
                row,
                task: task.id.clone(),
                column,
                plan: cell.clone(),
                instance,
            });
        }
    }
    found
}

/// The cells of one row that differ from its task: the column, the cell and what the instance has.
pub fn differences<'a>(
    depot: &'a Depot,
    timeline: &'a Timeline,
    task: &'a Task,
    cells: &'a [String],
) -> impl Iterator<Item = (&'static str, &'a String, String)> {
    let filled = PLAN_DETAILS
        .into_iter()
        .zip(cells)
        .filter(|(_, cell)| !cell.is_empty());
    filled.filter_map(|(column, cell)| {
        Some((
            column.name,
            cell,
            differing(depot, timeline, task, column.name, cell)?,
        ))
    })
}

/// What the instance has, if it has this fact and the cell says something else.
fn differing(
    depot: &Depot,
    timeline: &Timeline,
    task: &Task,
    column: &str,
    cell: &str,
) -> Option<String> {
    let end = usize::from(column == "to" || column.starts_with("end_"));
    let (text, seconds) = ends_of(task)[end];
    let point = &depot.site().points[[task.start_point, task.end_point][end]];
    let track = [&task.start_track, &task.end_track][end].as_ref();
    let is_time = || same(text, cell) || timeline.is_time(cell, text, seconds);
    let other = |known: &String| (!same(known, cell)).then(|| known.clone());
    match column {
        "start_time" | "end_time" => (!is_time()).then(|| timeline.times(task)[end].clone()),
        "start_day" | "end_day" => timeline.other_day(cell, text, seconds),
        "start_point" | "end_point" => other(point),
        "start_track" | "end_track" => other(track?),
        "from" | "to" => {
            other(point).filter(|_| !is_time() && !track.is_some_and(|t| same(t, cell)))
        }
        "train" => other(task.train.as_ref()?),
        _ => None,
    }
}
