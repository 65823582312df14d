//! The `tasks` table.

use rustc_hash::FxHashMap;

use super::findings::Findings;
use super::instance_file::InstanceValues;
use super::labour::skills;
use super::names::exported_integer;
use super::places::{End, Places, TrackSource};
use super::table::{Conventions, Grid, GridRow, Table, TableFit};
use super::{columns, limits, time};
use crate::depot::Task;

/// The point column and the track column for each end of a task.
const ENDS: [(&str, &str, End); 2] = [
    ("start_point", "start_track", End::Start),
    ("end_point", "end_track", End::Finish),
];

/// Two times alone do not make a table of tasks: a schedule has them too.
pub fn fit(grid: &Grid, conventions: &Conventions) -> TableFit {
    let is_place = |name: &str| {
        ENDS.iter()
            .any(|&(point, track, _)| name == point || name == track)
    };
    let places: Vec<_> = columns::TASKS
        .iter()
        .copied()
        .filter(|column| is_place(column.name))
        .collect();
    let fit = TableFit::of(grid, columns::TASKS, conventions);
    TableFit {
        complete: fit.complete && TableFit::of(grid, &places, conventions).matches >= 2,
        ..fit
    }
}

/// The tasks of the rows that have no fault.
pub fn read(
    table: &Table,
    places: &Places,
    settings: &InstanceValues,
    findings: &mut Findings,
) -> Option<(Vec<Task>, time::NightClock)> {
    findings.keep(table.check_length(limits::TASKS, "tasks"))?;
    let can_place = check_place_columns(table, places, &settings.conventions, findings);
    let ids = ids(table, findings);
    let times = time::read(table, ["start_time", "end_time"], settings, findings);
    let mut off_track = Vec::new();
    let mut task =
        |row: &GridRow, id: String, [start_s, end_s]: time::Span, end_text: Option<String>| {
            let [start_point, end_point] = ENDS.map(|(point, track, end)| {
                let (point, track) = (table.field(row, point), table.field(row, track));
                let has_tracks = !matches!(places.tracks, TrackSource::Points);
                if !can_place {
                    None
                } else if point.text.is_empty()
                    && (has_tracks && !track.text.is_empty() || !table.has(ENDS[end as usize].0))
                {
                    places.point_of_track(track, end, findings)
                } else {
                    let found = places.point(point, findings)?;
                    off_track.extend(
                        places
                            .listed_point(track.text, end)
                            .filter(|&listed| listed != found)
                            .map(|_| row.number),
                    );
                    Some(found)
                }
            });
            let mut text = |column, what| {
                let field = table.is_complete.then(|| table.field(row, column))?;
                findings.keep(field.filled(what)).map(String::from)
            };
            let start_text = text("start_time", "a time");
            let has_duration = settings.conventions.duration_s.is_some()
                || !table.field(row, "duration").text.is_empty();
            let end_text = match table.field(row, "end_time").text {
                "" if has_duration => end_text,
                "" if !table.has("end_time") => text("duration", "a duration"),
                _ => text("end_time", "a time"),
            };
            let [start_track, end_track, train] =
                ["start_track", "end_track", "train"].map(|column| {
                    let field = table.field(row, column);
                    (!field.text.is_empty())
                        .then(|| findings.keep(field.filled("a name")).map(String::from))?
                });
            Some(Task {
                skills: skills::listed(table, row, findings),
                id,
                start_point: start_point?,
                end_point: end_point?,
                start_s: start_s?,
                end_s: end_s?,
                start_text: start_text?,
                end_text: end_text?,
                start_track,
                end_track,
                train,
            })
        };
    let tasks = table
        .rows
        .iter()
        .zip(ids)
        .zip(times.spans.into_iter().zip(times.end_texts))
        .filter_map(|((row, id), (span, end_text))| task(row, id, span, end_text))
        .collect();
    if let Some(row) = off_track.first() {
        findings.notice(table.file(), format!("{} points differ from their track's, the first in row {row}; the point columns are used", off_track.len()));
    }
    Some((tasks, times.clock))
}

/// Whether every task can be given both its points.
fn check_place_columns(
    table: &Table,
    places: &Places,
    conventions: &Conventions,
    findings: &mut Findings,
) -> bool {
    // With one point column and no `tracks`, the other is misspelt or lost, not meant to be a track.
    let tracks_may_serve = !matches!(places.tracks, TrackSource::Points)
        || ENDS.iter().all(|(point, ..)| !table.has(point));
    let mut complete = true;
    for (point, track, _) in ENDS {
        if !(table.has(point) || tracks_may_serve && places.can_place(table, track, findings)) {
            let column = columns::TASKS.iter().find(|column| column.name == point);
            column
                .into_iter()
                .for_each(|column| findings.fault(table.missing(column, conventions)));
            complete = false;
        }
    }
    complete
}

/// Without an id column, the rows are numbered from 1.
fn ids(table: &Table, findings: &mut Findings) -> Vec<String> {
    if !table.has("id") {
        return (1..=table.rows.len())
            .map(|number| number.to_string())
            .collect();
    }
    // 1.0 is task 1 only if no id is like 1.1.
    let are_exported = table
        .fields("id")
        .all(|field| exported_integer(field.text).is_some());
    let mut first_rows = FxHashMap::default();
    table
        .fields("id")
        .map(|field| {
            let id = exported_integer(field.text)
                .filter(|_| are_exported)
                .unwrap_or_else(|| field.text.into());
            if findings.keep(field.filled("an id")).is_some() {
                let first = *first_rows.entry(id.clone()).or_insert(field.row);
                if first != field.row {
                    findings.fault(field.fault(format!(
                        "is also the id in row {first}; give each task its own id"
                    )));
                }
            }
            id
        })
        .collect()
}
