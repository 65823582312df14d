//! A plan's Gantt chart as SVG: a row per driver, with driving, walking and waiting.

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{Value, context};
use unicode_width::UnicodeWidthStr;

use super::axis::{Tick, pixel};
use super::markup;
use super::roster::{Duty, Roster};
use super::timeline::{Timeline, minutes};
use crate::depot::Depot;

const WIDTH: f64 = 1100.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 90.0;
const TOP: f64 = 62.0;
/// With more drivers than this, rows are thin, and a task is named only inside its bar.
pub const ROOMY_DRIVERS: usize = 12;
/// The width of a character of a task's name.
const CHARACTER: f64 = 6.4;

pub fn svg(depot: &Depot, roster: &Roster, title: &str) -> Result<String> {
    let timeline = Timeline::new(depot);
    let roomy = roster.duties.len() <= ROOMY_DRIVERS;
    let row_height = if roomy { 44.0 } else { 18.0 };
    let rows: Vec<_> = roster
        .duties
        .iter()
        .map(|duty| row(depot, &timeline, duty, roomy))
        .collect();
    let tick = |tick: Tick| Tick {
        at: across(&timeline, tick.at),
        ..tick
    };
    let ticks: Vec<_> = timeline.ticks(14).into_iter().map(tick).collect();
    markup::render(
        include_str!("../../templates/report/gantt.svg"),
        context! {
            title, roomy, row_height, ticks => Serde(ticks), caption => timeline.caption(),
            width => WIDTH, left => LEFT, right => RIGHT, top => TOP,
            bottom => TOP + row_height * rows.len() as f64, rows,
        },
    )
}

fn across(timeline: &Timeline, minute: f64) -> f64 {
    pixel(LEFT + (RIGHT - LEFT) * (minute - timeline.start) / (timeline.end - timeline.start))
}

/// A driver leaves the lounge just in time, and otherwise walks first and waits after.
fn row(depot: &Depot, timeline: &Timeline, duty: &Duty, roomy: bool) -> Value {
    let x = |minute| across(timeline, minute);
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
        let named = !inside && roomy && middle - half >= named_up_to && middle + half <= WIDTH;
        if named {
            named_up_to = middle + half + 2.0;
        }
        drives.push(context! {
            x => from, width => pixel(to - from).max(1.5), inside, named, middle => pixel(middle),
            id => &task.id, start => &task.start_text, end => &task.end_text,
        });
    }
    walks += &span(free, duty.return_min);
    context! {
        drives, walks, workload => duty.workload_min,
        on_duty => span(leaves, free + duty.return_min - leaves),
    }
}
