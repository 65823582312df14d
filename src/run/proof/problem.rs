//! The problem's lines.

use std::collections::BTreeSet;

use super::spelling::{limit, words};
use crate::depot::{Depot, PointIndex, Room};
use crate::words::printable;

fn named(line: String, name: &str) -> String {
    match name {
        "" => line,
        name => format!("{line} # {}", printable(name)),
    }
}

/// From `speed` to the last `type`. Points at which nobody can be are left out.
pub fn lines(depot: &Depot) -> Vec<String> {
    let (site, labour, units) = (depot.site(), depot.labour(), depot.units());
    let mut used = BTreeSet::new();
    for task in depot.tasks() {
        used.extend([task.start_point, task.end_point]);
    }
    used.extend(depot.driver_types().iter().map(|kind| kind.staff().lounge));
    for room in labour.breaks.iter().flat_map(|rule| &rule.rooms) {
        if let Room::At(point) = room {
            used.insert(*point);
        }
    }
    let used = Vec::from_iter(used);
    let number = |point: PointIndex| used.partition_point(|&other| other < point);

    let load_ticks = 60 * units.walking_cm / units.load_per_walking;
    let mut lines = vec![
        format!("speed {}", site.speed_cm_per_min),
        format!("buffer {}", site.buffer_s),
        format!("units {} {load_ticks}", units.walking_cm),
    ];
    for &from in &used {
        let distances = words(used.iter().map(|&to| site.distance_cm(from, to)));
        lines.push(named(format!("point{distances}"), &site.points[from]));
    }
    for task in depot.tasks() {
        let (on, off) = (number(task.start_point), number(task.end_point));
        let line = format!("task {} {} {on} {off}", task.start_s, task.end_s);
        lines.push(named(line, &task.id));
    }
    if depot.has_rules() {
        let (duty, driving) = (limit(labour.max_duty_s), limit(labour.max_driving_s));
        let (on, off) = (labour.sign_on_s, labour.sign_off_s);
        lines.push(format!("rules {duty} {on} {off} {driving}"));
    }
    if let Some(rule) = &labour.breaks {
        let rooms = words(rule.rooms.iter().map(|room| match *room {
            Room::Lounge => "lounge".to_owned(),
            Room::Anywhere => "anywhere".to_owned(),
            Room::At(point) => number(point).to_string(),
        }));
        let (after, driving) = (limit(rule.after_s), limit(rule.after_driving_s));
        lines.push(format!("breaks {} {after} {driving}{rooms}", rule.length_s));
    }
    for kind in depot.driver_types() {
        let staff = kind.staff();
        let (lounge, from, until) = (
            number(staff.lounge),
            limit(staff.from_s),
            limit(staff.until_s),
        );
        let barred = words((0..kind.bars.len()).filter(|&task| kind.bars[task].is_some()));
        let line = format!("type {lounge} {from} {until} {}{barred}", kind.count);
        lines.push(named(line, &kind.name()));
    }
    lines
}
