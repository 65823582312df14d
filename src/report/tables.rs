//! `front.csv` and the plan tables: a pure function of the depot and the result.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::Result;

use super::duty_times::DutyTimes;
use super::folder::ReportFiles;
use super::roster::{Front, Roster};
use super::timeline::{Timeline, ends_of, outer_times};
use crate::depot::{Depot, Task, Timetable, Walk};
use crate::input;
use crate::run::RunResult;

/// In both tables, new columns go at the end, so that scripts and stored runs keep working.
pub const FRONT_HEADER: &str = "plan,drivers,walking_m,imbalance_min2,workload_gap_min,\
    pareto_proved,bound_min2,solve,nobody_works_less,busiest_min,longest_duty_min,walk_unit,\
    bound_busiest_min";

/// `plan` comes first so that a byte-order mark never sticks to `driver` or `task`.
const PLAN_HEADER: &str = "plan,driver,task,start_time,end_time,start_point,end_point,\
    start_track,end_track,train,walk_before_m,wait_before_min,walk_to_lounge_m,start_day,end_day,\
    workload_min,duty_min,walk_unit";

/// Where that header has `start_time` and `end_time`.
const TIMES: Range<usize> = 3..5;

/// These follow, if the instance says anything of duties.
const LABOUR_HEADER: &str =
    "staff_row,lounge,signs_on,signs_off,break_room,break_from,break_until,break_min";

/// The CSV files and the workbook are written from the same cells.
#[derive(Clone)]
pub enum SheetCell<'a> {
    Text(&'a str),
    /// Text that is made for this one cell.
    Made(String),
    Number(f64),
    Flag(bool),
    /// A moment, on the clock of a time that the input spelt as `near`.
    Time {
        text: Cow<'a, str>,
        seconds: i64,
        near: &'a str,
    },
}

impl<'a> SheetCell<'a> {
    /// A task's start or end.
    pub fn as_spelt((text, seconds): (&'a str, i64)) -> Self {
        Self::Time {
            text: text.into(),
            seconds,
            near: text,
        }
    }

    fn at_minute(timeline: &Timeline, minute: i64, near: &'a str) -> Self {
        Self::Time {
            text: timeline.time(minute, near).into(),
            seconds: 60 * minute,
            near,
        }
    }
}

const EMPTY: SheetCell = SheetCell::Text("");

/// A driver is a number, unless staff, pins or a plan table give names.
pub fn driver_cell<'a>(depot: &Depot, roster: &'a Roster, position: usize) -> SheetCell<'a> {
    let is_numbered = roster.names[position].parse() == Ok(position + 1)
        && !roster.names[position].starts_with(['0', '+']);
    match is_numbered && depot.labour().staff.is_empty() && depot.labour().pins.is_empty() {
        true => SheetCell::Number(position as f64 + 1.0),
        false => SheetCell::Text(&roster.names[position]),
    }
}

/// When a driver signs on, and off.
pub fn signing_cells<'a>(
    depot: &'a Depot,
    timeline: &Timeline,
    duty: &Timetable,
) -> [SheetCell<'a>; 2] {
    let [first, last] = outer_times(depot, duty);
    [(duty.signs_on, first), (duty.signs_off, last)]
        .map(|(minute, near)| SheetCell::at_minute(timeline, minute, near))
}

/// `front.csv` and `plans/` alone.
pub fn tables(depot: &Depot, result: &RunResult) -> Result<ReportFiles> {
    Ok(write(depot, result, &Front::new(depot, result)?.plans))
}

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

pub fn front_rows<'a>(result: &'a RunResult, rosters: &[Roster]) -> Vec<[SheetCell<'a>; 13]> {
    let plans = (1..).zip(&result.front).zip(rosters);
    let rows = plans.map(|((number, point), roster)| {
        [
            SheetCell::Number(f64::from(number)),
            SheetCell::Number(result.drivers as f64),
            SheetCell::Number(point.walking_m),
            SheetCell::Number(point.imbalance_min2),
            SheetCell::Number(roster.workload_gap_min),
            SheetCell::Flag(point.pareto_proved),
            SheetCell::Number(point.bound_min2),
            SheetCell::Text(point.solve.as_deref().unwrap_or_default()),
            SheetCell::Flag(roster.nobody_works_less),
            SheetCell::Number(roster.busiest_min),
            SheetCell::Number(roster.longest_duty_min as f64),
            SheetCell::Text(roster.walk_unit),
            point.bound_busiest_min.map_or(EMPTY, SheetCell::Number),
        ]
    });
    rows.collect()
}

/// Makes the rows of the plan tables.
pub struct PlanRows<'a> {
    pub header: String,
    depot: &'a Depot,
    timeline: Timeline,
    /// Every plan holds every task, so each task's days are worked out once.
    days: Vec<[String; 2]>,
}

impl<'a> PlanRows<'a> {
    pub fn new(depot: &'a Depot) -> Self {
        let timeline = Timeline::new(depot);
        let days = Vec::from_iter(depot.tasks().iter().map(|task| timeline.days(task)));
        let header = match depot.has_labour() {
            true => format!("{PLAN_HEADER},{LABOUR_HEADER}"),
            false => PLAN_HEADER.to_owned(),
        };
        Self {
            header,
            depot,
            timeline,
            days,
        }
    }

    /// The rows of the plan at this position of the front.
    pub fn of<'b>(&'b self, position: usize, roster: &'b Roster) -> Vec<Vec<SheetCell<'b>>> {
        let mut rows = Vec::new();
        for (driver, duty) in roster.duties.iter().enumerate() {
            let times = DutyTimes::new(self.depot, &self.timeline, duty, &roster.names[driver]);
            for (task, walks) in duty.tasks().zip(duty.walks.windows(2)) {
                let (before, after) = (walks[0], walks[1]);
                let at_end = |figure| match after.to.is_none() {
                    true => SheetCell::Number(figure),
                    false => EMPTY,
                };
                let mut row = vec![
                    SheetCell::Number(position as f64 + 1.0),
                    driver_cell(self.depot, roster, driver),
                ];
                row.extend(task_texts(self.depot, &self.depot.tasks()[task]).map(SheetCell::Text));
                row[TIMES]
                    .clone_from_slice(&ends_of(&self.depot.tasks()[task]).map(SheetCell::as_spelt));
                row.extend([
                    SheetCell::Number(before.walk_m),
                    before
                        .wait_min
                        .map(hundredths)
                        .map_or(EMPTY, SheetCell::Number),
                    at_end(after.walk_m),
                    SheetCell::Text(&self.days[task][0]),
                    SheetCell::Text(&self.days[task][1]),
                    at_end(hundredths(duty.workload_min)),
                    at_end(duty.length_min() as f64),
                    SheetCell::Text(roster.walk_unit),
                ]);
                if let Some(times) = &times {
                    let task = &self.depot.tasks()[task];
                    row.extend(self.labour_cells(duty, times, task, [before, after]));
                }
                rows.push(row);
            }
        }
        rows
    }

    /// The cells under [`LABOUR_HEADER`], for a task between these two walks.
    fn labour_cells(
        &self,
        duty: &Timetable,
        times: &DutyTimes,
        task: &'a Task,
        [before, after]: [Walk; 2],
    ) -> [SheetCell<'a>; 8] {
        let signing = |end: usize| signing_cells(self.depot, &self.timeline, duty)[end].clone();
        let time = |minute, near| SheetCell::at_minute(&self.timeline, minute, near);
        let [room, from, until, length] = match after.rest.zip(after.to) {
            Some((rest, next)) => [
                SheetCell::Text(&self.depot.site().points[rest.room]),
                time(rest.from, &task.end_text),
                time(rest.until, &self.depot.tasks()[next].start_text),
                SheetCell::Number((rest.until - rest.from) as f64),
            ],
            None => [EMPTY; 4],
        };
        [
            times.staff.clone().map_or(EMPTY, SheetCell::Made),
            SheetCell::Made(times.lounge.clone()),
            before.from.map_or_else(|| signing(0), |_| EMPTY),
            after.to.map_or_else(|| signing(1), |_| EMPTY),
            room,
            from,
            until,
            length,
        ]
    }
}

pub fn write(depot: &Depot, result: &RunResult, rosters: &[Roster]) -> ReportFiles {
    let front = csv(FRONT_HEADER, front_rows(result, rosters));
    let mut files = vec![("front.csv".to_owned(), front)];
    let rows = PlanRows::new(depot);
    for (position, roster) in rosters.iter().enumerate() {
        let table = csv(&rows.header, rows.of(position, roster));
        files.push((plan_path(position), table));
    }
    files
}

/// The bytes of a CSV file.
pub fn csv<'a>(
    header: &str,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = SheetCell<'a>>>,
) -> Vec<u8> {
    let mut text = format!("{header}\n");
    for row in rows {
        for cell in row {
            text += &match cell {
                SheetCell::Text(text) => text_cell(text),
                SheetCell::Made(text) => text_cell(&text),
                SheetCell::Time { text, .. } => text_cell(&text),
                SheetCell::Number(number) => number.to_string(),
                SheetCell::Flag(flag) => flag.to_string(),
            };
            text.push(',');
        }
        text.pop();
        text.push('\n');
    }
    // Without the mark, Excel reads UTF-8 in the local code page.
    if !text.is_ascii() {
        text.insert(0, '\u{feff}');
    }
    text.into_bytes()
}

/// Text that a spreadsheet will not calculate. More is quoted than RFC 4180 asks: whatever holds
/// another dialect's separator too.
fn text_cell(text: &str) -> String {
    let text = input::guard_formula(text);
    match text.contains([',', ';', '\t', '"', '\n', '\r']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}

/// These minutes are only read by people, who need no more than this.
pub fn hundredths(minutes: f64) -> f64 {
    (minutes * 100.0).round() / 100.0
}
