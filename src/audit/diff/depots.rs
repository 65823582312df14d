//! Two instances by what they mean, however their files are spelt.

use super::labour;
use super::pairs::{Changes, pair_up};
use crate::depot::Depot;

/// How the line for one entry of the table of distances starts.
pub const DISTANCE: &str = "distance from";

pub fn compare(depots: [&Depot; 2]) -> Vec<String> {
    let mut changes = Changes::default();
    let sites @ [a, b] = depots.map(Depot::site);
    let hundredths = |number: i64| number as f64 / 100.0;
    changes.note("name", depots.map(|depot| &depot.name));
    changes.note("lounge", sites.map(|site| &site.points[site.lounge]));
    let speeds = sites.map(|site| hundredths(site.speed_cm_per_min));
    changes.note("walking_speed", speeds);
    changes.note("buffer", sites.map(|site| site.buffer_s as f64 / 60.0));
    let units = sites.map(|site| site.walk_unit.symbol());
    changes.note("unit of distances", units);
    labour::compare(depots, &mut changes);

    for (id, pair) in pair_up(depots.map(|depot| depot.tasks().iter().map(|t| (&t.id, t)))) {
        let Some([x, y]) = changes.shared(format!("task {id}"), pair) else {
            continue;
        };
        let field = |name| format!("task {id} {name}");
        let moved = |from, to| format!("{from} -> {to}");
        if x.start_s != y.start_s {
            changes.add(field("start_time"), moved(&x.start_text, &y.start_text));
        }
        if x.end_s != y.end_s {
            changes.add(field("end_time"), moved(&x.end_text, &y.end_text));
        }
        let points = |in_a: usize, in_b: usize| [&a.points[in_a], &b.points[in_b]];
        changes.note(field("start_point"), points(x.start_point, y.start_point));
        changes.note(field("end_point"), points(x.end_point, y.end_point));
        changes.note(
            field("skills"),
            [x, y].map(|task| labour::set(&task.skills)),
        );
    }

    let mut shared = Vec::new();
    for (name, pair) in pair_up(sites.map(|site| site.points.iter().zip(0..))) {
        let positions = changes.shared(format!("point {name}"), pair);
        shared.extend(positions.map(|positions| (name, positions)));
    }
    for &(from, [from_a, from_b]) in &shared {
        for &(to, [to_a, to_b]) in &shared {
            let metres = [a.distance_cm(from_a, to_a), b.distance_cm(from_b, to_b)].map(hundredths);
            changes.note(format_args!("{DISTANCE} {from} to {to}"), metres);
        }
    }
    changes.0
}
