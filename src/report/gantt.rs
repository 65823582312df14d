//! A plan's Gantt chart as SVG: a row per driver, with driving, walking, waiting and breaks.

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{Value, context};
use unicode_width::UnicodeWidthStr;

use super::axis::pixel;
use super::duty_times::BreakTimes;
use super::marks::Marks;
use super::markup;
use super::roster::Roster;
use super::timeline::Timeline;
use crate::depot::{Depot, Task, TaskIndex, Timetable, Walk, minutes};

/// A driver's name is cut to this many characters.
const LONGEST_LABEL: usize = 24;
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

/// Whether the chart stays legible when it is shrunk to the width of a page.
pub fn fits_a_page(depot: &Depot) -> bool {
    legible_width(depot, &Timeline::new(depot)) <= 1300.0
}

/// The width that the drivers' names need, left of the chart.
pub fn label_width(labels: impl Iterator<Item = String>) -> f64 {
    let widest = labels.map(|label| shortened(label).width()).max();
    (6.8 * widest.unwrap_or(0) as f64 + 4.0).round().max(72.0)
}

fn shortened(label: String) -> String {
    match label.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}…", &label[..end]),
        None => label,
    }
}

pub fn svg(depot: &Depot, roster: &Roster, title: &str) -> Result<String> {
    let timeline = Timeline::new(depot);
    let length = legible_width(depot, &timeline).clamp(900.0, 6000.0);
    let left = 12.0 + label_width(roster.labels());
    let x =
        |minute| pixel(left + length * (minute - timeline.start) / (timeline.end - timeline.start));
    let width = left + length + RIGHT_MARGIN;
    let (roomy, labour) = (roster.duties.len() <= ROOMY_DRIVERS, depot.labour());
    // Each break is captioned under its bar.
    let below = if labour.breaks.is_some() { 13.0 } else { 0.0 };
    let row_height = below + if roomy { 44.0 } else { 18.0 };
    let marks = &roster.marks;
    let drives = |tasks: &[TaskIndex]| drives(depot, &timeline, tasks, marks, roomy, width, x);
    let row = |((duty, label), name): ((&Timetable, _), _)| {
        let given_up = marks.given_up.get(name).map(|tasks| drives(tasks));
        let bars = context! { drives => drives(&Vec::from_iter(duty.tasks())), given_up, ..walks(duty, x) };
        let times = depot.has_labour().then(|| times(depot, &timeline, duty, x));
        context! { label => shortened(label), times, ..bars }
    };
    let rows: Vec<_> = roster
        .duties
        .iter()
        .zip(roster.labels())
        .zip(&roster.names)
        .map(row)
        .collect();
    let (uncovered, now) = (drives(&marks.uncovered), marks.now_s.map(minutes));
    let now = now
        .filter(|&now| now > timeline.start)
        .map(|now| x(now.min(timeline.end)));
    // The key of the marks takes a second line.
    let top = TOP
        + if marks.tasks.is_empty() && marks.given_up.is_empty() {
            0.0
        } else {
            12.0
        };
    let mut ticks = timeline.ticks(length as usize / 64);
    ticks.iter_mut().for_each(|tick| tick.at = x(tick.at));
    markup::render(
        include_str!("../../templates/report/gantt.svg"),
        context! {
            title, roomy, row_height, below, ticks => Serde(ticks), caption => timeline.caption(),
            width, top, signing => labour.sign_on_s + labour.sign_off_s > 0,
            bottom => top + row_height * (rows.len() + uncovered.len().min(1)) as f64, rows, uncovered,
            left, now, legend => (!marks.tasks.is_empty()).then_some(marks.legend),
            has_given_up => roster.names.iter().any(|name| marks.given_up.contains_key(name)),
        },
    )
}

/// Signing on and off, and the breaks.
fn times(depot: &Depot, timeline: &Timeline, duty: &Timetable, x: impl Fn(f64) -> f64) -> Value {
    let (mut breaks, mut captioned_up_to) = (Vec::new(), 0.0);
    for walk in &duty.walks {
        let Some((rest, spelt)) = walk.rest.zip(BreakTimes::new(depot, timeline, duty, walk))
        else {
            continue;
        };
        let (from, to) = (x(rest.begins_min), x(rest.ends_min));
        let half = CHARACTER * spelt.caption.width() as f64 / 2.0;
        // A caption gives way to the one before it.
        let middle = ((from + to) / 2.0).max(captioned_up_to + half);
        captioned_up_to = middle + half;
        breaks.push(context! {
            x => from, width => pixel(to - from), middle => pixel(middle),
            tip => spelt.text(), caption => spelt.caption,
        });
    }
    let [on, off] = duty.on_duty_min.map(&x);
    let (leaves, returns) = (
        duty.walks[0].sets_out_min,
        duty.walks[duty.walks.len() - 1].arrives_min(),
    );
    context! {
        breaks, on, off, signing => format!("M{on} 0H{}M{} 0H{off}", x(leaves), x(returns)),
        signs_on => timeline.on_axis(duty.signs_on), signs_off => timeline.on_axis(duty.signs_off),
    }
}

/// The bars of tasks that ascend.
fn drives(
    depot: &Depot,
    timeline: &Timeline,
    tasks: &[TaskIndex],
    marks: &Marks,
    roomy: bool,
    width: f64,
    x: impl Fn(f64) -> f64,
) -> Vec<Value> {
    let ends = |task: &Task| (x(minutes(task.start_s)), x(minutes(task.end_s)));
    // A task is named above its bar where there is room, and the marked ones have the first claim.
    let (mut taken, mut by_claim) = (Vec::<(f64, f64)>::new(), tasks.to_vec());
    by_claim.sort_by_key(|at| !marks.tasks.contains_key(at));
    let drive = |at: TaskIndex| {
        let (task, mark) = (&depot.tasks()[at], marks.tasks.get(&at));
        let (from, to) = ends(task);
        let (middle, half) = ((from + to) / 2.0, CHARACTER * task.id.width() as f64 / 2.0);
        let inside = 2.0 * half + 4.0 <= to - from;
        let (left, right) = (middle - half, middle + half);
        let is_free = taken
            .iter()
            .all(|&(from, to)| left >= to + 5.0 || right + 5.0 <= from);
        let named = !inside && roomy && is_free && left >= 0.0 && right <= width;
        taken.extend(named.then_some((left, right)));
        let [start, end] = timeline.times(task);
        let drive = context! {
            x => from, width => pixel(to - from).max(1.5), inside, named, middle => pixel(middle),
            id => &task.id, start, end, mark,
        };
        (at, drive)
    };
    let mut drives: Vec<_> = by_claim.into_iter().map(drive).collect();
    drives.sort_by_key(|&(at, _)| at);
    drives.into_iter().map(|(_, drive)| drive).collect()
}

fn walks(duty: &Timetable, x: impl Fn(f64) -> f64) -> Value {
    // A break is drawn over the middle of its walk.
    let span = |first: &Walk, last: &Walk| {
        format!("M{} 0H{}", x(first.sets_out_min), x(last.arrives_min()))
    };
    let walks: String = duty.walks.iter().map(|walk| span(walk, walk)).collect();
    context! {
        walks, workload => duty.workload_min, length => duty.length_min(),
        on_duty => span(&duty.walks[0], &duty.walks[duty.walks.len() - 1]),
    }
}
