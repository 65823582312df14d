//! The columns of a plan table that repeat the instance, and the cells that contradict it.

use serde::Serialize;

use super::spelling::same;
use crate::depot::{Depot, Task};
use crate::input::Column;
use crate::report::timeline::Timeline;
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

#[derive(Clone, Copy)]
enum Fact {
    Time,
    Day,
    Point,
    Track,
    /// A header such as `from` may head a point, a track or a time.
    Any,
    Train,
}

const START: usize = 0;
const END: usize = 1;

/// Our header, others for the same column, what it tells, and of which end of the task.
#[rustfmt::skip]
const DETAILS: [(&str, &[&str], Fact, usize); 11] = [
    ("start_time", &["start", "starts", "begin", "departure", "Beginn", "Startzeit", "Abfahrt", "开始时间"], Fact::Time, START),
    ("end_time", &["end", "ends", "finish", "arrival", "Ende", "Endzeit", "Ankunft", "结束时间"], Fact::Time, END),
    ("start_day", &["date", "start date", "Datum", "日期"], Fact::Day, START),
    ("end_day", &["end date", "Enddatum"], Fact::Day, END),
    ("start_point", &["from point", "origin", "Startpunkt", "起点"], Fact::Point, START),
    ("end_point", &["to point", "destination", "Endpunkt", "终点"], Fact::Point, END),
    ("start_track", &["from track", "von Gleis", "Startgleis", "起始股道"], Fact::Track, START),
    ("end_track", &["to track", "nach Gleis", "Zielgleis", "终止股道"], Fact::Track, END),
    ("from", &["von", "van"], Fact::Any, START),
    ("to", &["nach", "naar"], Fact::Any, END),
    ("train", &["train id", "train no", "train number", "unit", "Zug", "trein", "车次"], Fact::Train, START),
];

pub fn columns() -> [Column; 11] {
    DETAILS.map(|(header, others, ..)| Column::optional(header, others))
}

/// A row that names a known task: its number, the task, and its cells under [`columns`].
type TaskRow<'a> = (usize, &'a Task, &'a [String]);

pub fn contradictions(depot: &Depot, rows: &[TaskRow]) -> Vec<Contradiction> {
    let timeline = Timeline::new(depot);
    // One date in every row names the night, and says nothing about midnight.
    let names_the_night = |at: usize| {
        let is_night = |row: &TaskRow| row.2.get(at).is_some_and(|c| timeline.is_night(c));
        matches!(DETAILS[at].2, Fact::Day) && rows.iter().all(is_night)
    };
    let skipped: Vec<_> = (0..DETAILS.len()).map(names_the_night).collect();
    let mut found = Vec::new();
    for &(row, task, cells) in rows {
        for (at, cell) in cells.iter().enumerate() {
            let (column, _, fact, end) = DETAILS[at];
            if cell.is_empty() || skipped[at] {
                continue;
            }
            if let Some(instance) = differing(depot, &timeline, task, fact, end, cell) {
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
    }
    found
}

/// What the instance has, if it has this fact and the cell says something else.
fn differing(
    depot: &Depot,
    timeline: &Timeline,
    task: &Task,
    fact: Fact,
    end: usize,
    cell: &str,
) -> Option<String> {
    let (text, seconds) = [
        (&task.start_text, task.start_s),
        (&task.end_text, task.end_s),
    ][end];
    let point = &depot.site().points[[task.start_point, task.end_point][end]];
    let track = [&task.start_track, &task.end_track][end].as_ref();
    let is_time = || same(text, cell) || timeline.is_time(cell, text, seconds);
    let other = |known: &String| (!same(known, cell)).then(|| known.clone());
    match fact {
        Fact::Time => (!is_time()).then(|| timeline.times(task)[end].clone()),
        Fact::Day => timeline.other_day(cell, text, seconds),
        Fact::Point => other(point),
        Fact::Track => other(track?),
        Fact::Any => other(point).filter(|_| !is_time() && !track.is_some_and(|t| same(t, cell))),
        Fact::Train => other(task.train.as_ref()?),
    }
}
