//! What `check` says of the labour rules, staff and pins.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::depot::{Depot, Room, Staff, minutes};
use crate::input::{self, Instance};
use crate::words::{self, count};

/// Null for an instance that has none of them.
pub fn as_json(depot: &Depot) -> Value {
    let (labour, points) = (depot.labour(), &depot.site().points);
    if !depot.has_labour() {
        return Value::Null;
    }
    let room = |room: &Room| match *room {
        Room::Lounge => "lounge",
        Room::Anywhere => "anywhere",
        Room::At(point) => &points[point],
    };
    let row = |row: &Staff| {
        json!({
            "name": row.name,
            "from_min": row.from_s.map(minutes),
            "until_min": row.until_s.map(minutes),
            "skills": row.skills,
            "lounge": points[row.lounge],
            "count": row.count.map_or(json!("any"), Value::from),
            "tasks_open": open_tasks(depot, row),
        })
    };
    let pin = |(task, driver): &(usize, String)| json!({"task": depot.tasks()[*task].id, "driver": driver});
    let mut shown = json!({
        "break_rooms": labour.breaks.as_ref().map(|rule| Vec::from_iter(rule.rooms.iter().map(room))),
        "staff": Vec::from_iter(labour.staff.iter().map(row)),
        "pins": Vec::from_iter(labour.pins.iter().map(pin)),
    });
    for (key, seconds) in labour.limits() {
        shown[format!("{key}_min")] = minutes(seconds).into();
    }
    shown
}

/// Each label with its lines, of which it may have none.
pub fn in_words(instance: &Instance) -> [(&'static str, Vec<String>); 4] {
    let (depot, labour) = (&instance.depot, instance.depot.labour());
    let mut pinned = BTreeMap::<&str, Vec<&str>>::new();
    for (task, driver) in &labour.pins {
        pinned
            .entry(driver)
            .or_default()
            .push(&depot.tasks()[*task].id);
    }
    let pins = pinned.iter().map(|(driver, ids)| {
        let noun = if ids.len() == 1 { "task" } else { "tasks" };
        format!("{driver} does {noun} {}", words::names(ids))
    });
    [
        ("Duties", duties(depot)),
        ("Breaks", breaks(depot)),
        (
            "Staff",
            labour
                .staff
                .iter()
                .map(|row| staff(instance, row))
                .collect(),
        ),
        ("Pins", pins.collect()),
    ]
}

fn length(seconds: i64) -> String {
    match seconds % 60 {
        0 => words::hours(seconds / 60),
        _ => words::amount(minutes(seconds), "min"),
    }
}

fn duties(depot: &Depot) -> Vec<String> {
    let line = |(key, seconds)| match (key, length(seconds)) {
        ("max_duty", most) => Some(format!("at most {most} from signing on to signing off")),
        ("sign_on", time) => Some(format!("{time} to sign on")),
        ("sign_off", time) => Some(format!("{time} to sign off")),
        ("max_driving", most) => Some(format!("at most {most} of driving")),
        _ => None,
    };
    depot
        .labour()
        .limits()
        .into_iter()
        .filter_map(line)
        .collect()
}

fn breaks(depot: &Depot) -> Vec<String> {
    let Some(rule) = &depot.labour().breaks else {
        return Vec::new();
    };
    let room = |room: &Room| match *room {
        Room::Lounge => "in the driver's lounge".into(),
        Room::Anywhere => "wherever the driver got off".into(),
        Room::At(point) => format!("at {}", words::name(&depot.site().points[point])),
    };
    let rooms = Vec::from_iter(rule.rooms.iter().map(room)).join(" or ");
    let stretches = [
        (rule.after_s, "on duty"),
        (rule.after_driving_s, "of driving"),
    ];
    let due = stretches
        .into_iter()
        .filter_map(|(most, what)| Some(format!("due after at most {} {what}", length(most?))));
    [format!("at least {}, {rooms}", length(rule.length_s))]
        .into_iter()
        .chain(due)
        .collect()
}

fn open_tasks(depot: &Depot, row: &Staff) -> usize {
    depot
        .tasks()
        .iter()
        .filter(|task| input::is_open_to(task, row))
        .count()
}

fn staff(instance: &Instance, row: &Staff) -> String {
    let (depot, site) = (&instance.depot, instance.depot.site());
    let time = |seconds| {
        instance
            .clock
            .spell(seconds)
            .trim_end_matches("+0")
            .to_owned()
    };
    let people = match row.count {
        None => "any number of people".into(),
        Some(1) => "1 person".into(),
        Some(many) => format!("up to {many} people"),
    };
    let hours = match (row.from_s.map(time), row.until_s.map(time)) {
        (Some(from), Some(until)) => format!("from {from} until {until}"),
        (Some(from), None) => format!("from {from}"),
        (None, Some(until)) => format!("until {until}"),
        (None, None) => "at any time".into(),
    };
    let mut facts = vec![format!("{people}, {hours}")];
    if !row.skills.is_empty() {
        facts.push(format!(
            "skilled in {}",
            words::names(&Vec::from_iter(&row.skills))
        ));
    }
    if row.lounge != site.lounge {
        facts.push(format!(
            "signing on at {}",
            words::name(&site.points[row.lounge])
        ));
    }
    let open = count(open_tasks(depot, row), "task");
    format!("{}: {}; fits {open}", row.name, facts.join("; "))
}
