//! The columns `earliest` and `latest`, which narrow a task's start for `retime`.
//!
//! They are read apart from the other columns. So they change nothing else, and a fault in them stops
//! only `retime`.

use rustc_hash::FxHashMap;

use super::findings::{Findings, quoted};
use super::instance_file::InstanceValues;
use super::table::{Grid, GridRow, InputColumn, Reading, Table};
use super::{columns, time};
use crate::depot::Task;

const NAMES: [&str; 2] = ["earliest", "latest"];

/// The windows by task id, and what was found in reading them.
#[derive(Default)]
pub struct Windows {
    pub by_id: FxHashMap<String, [Option<i64>; 2]>,
    pub findings: Findings,
}

/// `reading` is that of the same grid under the `usual` columns, and gets these two added. `tasks` are
/// all that it gave. In a schedule, a row's window is that of the move that leaves the track.
pub fn read(
    grid: Grid,
    usual: &[InputColumn],
    reading: &mut Reading,
    tasks: &[Task],
    clock: &time::NightClock,
    settings: &InstanceValues,
) -> Windows {
    let (mut windows, mut again) = (Windows::default(), Findings::default());
    let all = [usual, columns::WINDOW].concat();
    let Some(table) = Table::partial(reading.key, grid, &all, &settings.conventions, &mut again)
    else {
        return windows;
    };
    let is_ours = |text: &str| NAMES.iter().any(|name| text.contains(name));
    let findings = &mut windows.findings;
    findings
        .notices
        .extend(again.notices.into_iter().filter(|notice| is_ours(notice)));
    findings.faults.extend(
        again
            .faults
            .into_iter()
            .filter(|fault| is_ours(&fault.message)),
    );
    let found = table.reading.columns.iter();
    for column in found.filter(|column| NAMES.contains(&column.name)) {
        reading
            .ignored_columns
            .retain(|header| *header != column.header);
        reading.columns.push(column.clone());
    }
    let mut rows: Vec<(&GridRow, &Task)> = Vec::new();
    for (at, row) in table.rows.iter().enumerate() {
        let mut cells = NAMES.iter().map(|name| table.field(row, name));
        let Some(cell) = cells.find(|cell| !cell.is_blank()) else {
            continue;
        };
        let task = match reading.key {
            "schedule" => leaving(&table, row, tasks),
            _ => tasks.get(at),
        };
        match task {
            Some(task) => rows.push((row, task)),
            None => findings.fault(cell.fault(
                "narrows no task, as none leaves at this row's departure; move it to the row of the track that the train leaves",
            )),
        }
    }
    let spans = time::read_beside(&table, NAMES, &rows, clock, settings, findings);
    for ((row, task), span) in rows.into_iter().zip(spans) {
        if matches!(span, [Some(earliest), Some(latest)] if latest < earliest) {
            let [earliest, latest] = NAMES.map(|name| table.field(row, name));
            findings.fault(latest.fault(format!(
                "is before earliest {}; correct one of them",
                quoted(earliest.text)
            )));
        }
        windows.by_id.insert(task.id.clone(), span);
    }
    windows
}

fn leaving<'a>(table: &Table, row: &GridRow, tasks: &'a [Task]) -> Option<&'a Task> {
    let [train, track, departure] =
        ["train", "track", "departure"].map(|name| table.field(row, name).text);
    tasks.iter().find(|task| {
        task.start_text == departure
            && task.start_track.as_deref() == Some(track)
            && task
                .train
                .as_deref()
                .is_some_and(|own| super::spelling::same(own, train))
    })
}
