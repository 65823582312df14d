//! Two instances by their labour rules, staff and pins. The order of rows does not count.

use std::collections::BTreeSet;

use super::pairs::{Changes, Held, pair_up};
use crate::depot::{Depot, Room, Staff, minutes};
use crate::words::length;

const NONE: &str = "none";

pub fn compare(depots: [&Depot; 2], changes: &mut Changes) {
    let limits = depots.map(|depot| depot.labour().limits().into_iter());
    for (key, pair) in pair_up(limits) {
        changes.note(key, either(pair, |seconds| length(minutes(seconds))));
    }
    changes.note("break_rooms", depots.map(rooms));

    let staff = depots.map(|depot| depot.labour().staff.iter().map(|row| (&row.name, row)));
    for (name, pair) in pair_up(staff) {
        let Some([a, b]) = changes.shared(format!("staff {name}"), pair) else {
            continue;
        };
        for ((column, a), (_, b)) in terms(depots[0], a).into_iter().zip(terms(depots[1], b)) {
            changes.note(format_args!("staff {name} {column}"), [a, b]);
        }
    }

    let pins = depots.map(|depot| {
        let pins = depot.labour().pins.iter();
        pins.map(|(task, driver)| (&depot.tasks()[*task].id, driver))
    });
    for (id, pair) in pair_up(pins) {
        changes.note(
            format_args!("pin of task {id}"),
            either(pair, String::clone),
        );
    }
}

/// A set of names, in which order and repeats do not count.
pub fn set(names: impl IntoIterator<Item = impl Into<String>>) -> String {
    let names: BTreeSet<String> = names.into_iter().map(Into::into).collect();
    match names.is_empty() {
        true => NONE.to_owned(),
        false => Vec::from_iter(names).join("; "),
    }
}

fn either<T>(pair: Held<T>, spell: impl Fn(T) -> String) -> [String; 2] {
    match pair {
        Held::First(a) => [spell(a), NONE.to_owned()],
        Held::Second(b) => [NONE.to_owned(), spell(b)],
        Held::Both(a, b) => [spell(a), spell(b)],
    }
}

fn rooms(depot: &Depot) -> String {
    let rooms = depot.labour().breaks.iter().flat_map(|rule| &rule.rooms);
    set(rooms.map(|room| match *room {
        Room::Lounge => "the driver's lounge",
        Room::Anywhere => "anywhere",
        Room::At(point) => &depot.site().points[point],
    }))
}

/// A row's cells by their columns.
fn terms(depot: &Depot, row: &Staff) -> [(&'static str, String); 5] {
    // Minutes and the clock both, since two instances may spell their times differently.
    let time = |seconds: Option<i64>| {
        seconds.map_or(NONE.to_owned(), |seconds| {
            let minute = seconds.div_euclid(60).rem_euclid(24 * 60);
            format!(
                "minute {} ({:02}:{:02})",
                minutes(seconds),
                minute / 60,
                minute % 60
            )
        })
    };
    [
        ("from", time(row.from_s)),
        ("until", time(row.until_s)),
        ("skills", set(&row.skills)),
        ("lounge", depot.site().points[row.lounge].clone()),
        (
            "count",
            row.count
                .map_or("any".to_owned(), |count| count.to_string()),
        ),
    ]
}
