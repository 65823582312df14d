//! A plan's Gantt chart as SVG: a row per driver, with driving, walking and waiting.

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{Value, context};
use unicode_width::UnicodeWidthStr;

use super::axis::{Tick, pixel};
use super::markup;
use super::roster::{Duty, Roster};
use super::timeline::{Timeline, minutes};
use crate::depot::{Depot, Task};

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
    let tick = |tick: Tick| Tick {
        at: x(tick.at),
        ..tick
    };
    let ticks: Vec<_> = timeline
        .ticks(length as usize / 64)
        .into_iter()
        .map(tick)
        .collect();
    markup::render(
        include_str!("../../templates/report/gantt.svg"),
        context! {
            title, roomy, row_height, ticks => Serde(ticks), caption => timeline.caption(),
            width, top => TOP,
            bottom => TOP + row_height * rows.len() as f64, rows,
        },
    )
}

/// A driver leaves the lounge just in time, and otherwise walks first and waits after.
fn row(
    depot: &Depot,
    timeline: &Timeline,
    duty: &Duty,
    roomy: bool,
    width: f64,
    x: impl Fn(f64) -> f64,
) -> Value {
    let span = |from: f64, length: f64| format!("M{} 0H{}", x(from), x(from + length));
    let first = &duty.steps[0];
    let leaves = minutes(depot.tasks()[first.task].start_s) - first.walk_min;
    let (mut free, mut walks, mut named_up_to) = (leaves, String::new(), 0.0);
    let mut drives = Vec::new();
    for step in &duty.steps {
        let task = &depot.tasks()[step.task];
        walks += &span(free, step.walk_min);
        free = minutes(task.end_s);
        let (from, to) = (x(minutes(task.start_s)), x(free));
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
    walks += &span(free, duty.return_min);
    context! {
        drives, walks, workload => duty.workload_min, length => duty.length_min(),
        on_duty => span(leaves, free + duty.return_min - leaves),
    }
}
