//! A plan's Gantt chart as SVG: a row per driver, with driving, walking and waiting.

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{Value, context};
use unicode_width::UnicodeWidthStr;

use super::axis::pixel;
use super::markup;
use super::roster::Roster;
use super::timeline::Timeline;
use crate::depot::{Depot, Task, Timetable, Walk, minutes};

const LEFT: f64 = 84.0;
const RIGHT_MARGIN: f64 = 170.0;
const TOP: f64 = 62.0;
/// With more drivers than this, rows are thin, and a task is named only inside its bar.
pub const ROOMY_DRIVERS: usize = 12;
/// The width of a character of a task's name.
const CHARACTER: f64 = 6.4;

/// The length of a time axis on which the median task is five pixels wide.
pub fn legible_width(depot: &Depot, timeline: &Timeline) -> f64 {
    let mut durations: Vec<_> = depot.tasks().iter().map(Task::duration_s).collect();
    durations.sort_unstable();
    let median = minutes(durations[durations.len() / 2]).max(1.0);
    (5.0 * (timeline.end - timeline.start) / median).round()
}

pub fn svg(depot: &Depot, roster: &Roster, title: &str) -> Result<String> {
    let timeline = Timeline::new(depot);
    let length = legible_width(depot, &timeline).clamp(900.0, 6000.0);
    let x =
        |minute| pixel(LEFT + length * (minute - timeline.start) / (timeline.end - timeline.start));
    let width = LEFT + length + RIGHT_MARGIN;
    let roomy = roster.duties.len() <= ROOMY_DRIVERS;
    let row_height = if roomy { 44.0 } else { 18.0 };
    let rows: Vec<_> = roster
        .duties
        .iter()
        .map(|duty| row(depot, &timeline, duty, roomy, width, x))
        .collect();
    let mut ticks = timeline.ticks(length as usize / 64);
    ticks.iter_mut().for_each(|tick| tick.at = x(tick.at));
    markup::render(
        include_str!("../../templates/report/gantt.svg"),
        context! {
            title, roomy, row_height, ticks => Serde(ticks), caption => timeline.caption(),
            width, top => TOP,
            bottom => TOP + row_height * rows.len() as f64, rows,
        },
    )
}

fn row(
    depot: &Depot,
    timeline: &Timeline,
    duty: &Timetable,
    roomy: bool,
    width: f64,
    x: impl Fn(f64) -> f64,
) -> Value {
    let span = |first: &Walk, last: &Walk| {
        let arrives = last.sets_out_min + last.walk_min;
        format!("M{} 0H{}", x(first.sets_out_min), x(arrives))
    };
    let (mut drives, mut named_up_to) = (Vec::new(), 0.0);
    for task in duty.tasks().map(|task| &depot.tasks()[task]) {
        let (from, to) = (x(minutes(task.start_s)), x(minutes(task.end_s)));
        let (middle, half) = ((from + to) / 2.0, CHARACTER * task.id.width() as f64 / 2.0);
        let inside = 2.0 * half + 4.0 <= to - from;
        let named = !inside && roomy && middle - half >= named_up_to && middle + half <= width;
        if named {
            named_up_to = middle + half + 5.0;
        }
        let [start, end] = timeline.times(task);
        drives.push(context! {
            x => from, width => pixel(to - from).max(1.5), inside, named, middle => pixel(middle),
            id => &task.id, start, end,
        });
    }
    let walks: String = duty.walks.iter().map(|walk| span(walk, walk)).collect();
    context! {
        drives, walks, workload => duty.workload_min, length => duty.length_min(),
        on_duty => span(&duty.walks[0], &duty.walks[duty.walks.len() - 1]),
    }
}
