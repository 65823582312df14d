//! Two instances by what they mean, however their files are spelt.

use std::collections::BTreeMap;

use super::pairs::{Pair, note, pair_up};
use crate::depot::{Depot, Task};

/// How the line for one entry of the table of distances starts.
pub const DISTANCE: &str = "distance from";

pub fn compare(first: &Depot, second: &Depot) -> Vec<String> {
    let mut lines = Vec::new();
    let (a, b) = (first.site(), second.site());
    let hundredths = |number: i64| number as f64 / 100.0;
    note(&mut lines, "name", &first.name, &second.name);
    note(
        &mut lines,
        "lounge",
        &a.points[a.lounge],
        &b.points[b.lounge],
    );
    note(
        &mut lines,
        "walking_speed",
        hundredths(a.speed_cm_per_min),
        hundredths(b.speed_cm_per_min),
    );
    note(
        &mut lines,
        "buffer",
        a.buffer_s as f64 / 60.0,
        b.buffer_s as f64 / 60.0,
    );

    note(
        &mut lines,
        "unit of distances",
        a.walk_unit.symbol(),
        b.walk_unit.symbol(),
    );

    let [tasks_a, tasks_b]: [BTreeMap<&String, &Task>; 2] =
        [first, second].map(|depot| depot.tasks().iter().map(|task| (&task.id, task)).collect());
    for (id, pair) in pair_up(&tasks_a, &tasks_b) {
        let Pair::Both(x, y) = pair else {
            lines.push(format!("task {id}: {}", pair.whereabouts()));
            continue;
        };
        for (field, moved, from, to) in [
            (
                "start_time",
                x.start_s != y.start_s,
                &x.start_text,
                &y.start_text,
            ),
            ("end_time", x.end_s != y.end_s, &x.end_text, &y.end_text),
        ] {
            if moved {
                lines.push(format!("task {id} {field}: {from} -> {to}"));
            }
        }
        note(
            &mut lines,
            format_args!("task {id} start_point"),
            &a.points[x.start_point],
            &b.points[y.start_point],
        );
        note(
            &mut lines,
            format_args!("task {id} end_point"),
            &a.points[x.end_point],
            &b.points[y.end_point],
        );
    }

    let [points_a, points_b]: [BTreeMap<&String, usize>; 2] =
        [a, b].map(|site| site.points.iter().zip(0..).collect());
    let mut shared = Vec::new();
    for (name, pair) in pair_up(&points_a, &points_b) {
        match pair {
            Pair::Both(&in_a, &in_b) => shared.push((name, in_a, in_b)),
            lone => lines.push(format!("point {name}: {}", lone.whereabouts())),
        }
    }
    for &(from, from_a, from_b) in &shared {
        for &(to, to_a, to_b) in &shared {
            let metres = [a.distance_cm(from_a, to_a), b.distance_cm(from_b, to_b)].map(hundredths);
            note(
                &mut lines,
                format_args!("{DISTANCE} {from} to {to}"),
                metres[0],
                metres[1],
            );
        }
    }
    lines
}
