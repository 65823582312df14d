//! An instance as a self-contained folder.
//!
//! Loading the folder and archiving it again gives the same files, which is how `verify` notices a
//! change to any of them.

use anyhow::Result;
use serde_yaml::Value;

use super::decimal::push_hundredths;
use super::distances::Distances;
use super::instance_file::{INSTANCE_FILE, InstanceFile};
use super::source::Source;
use super::time::{NightClock, clock_text};
use crate::depot::Depot;

pub const TABLE_KEYS: [&str; 7] = [
    "tasks",
    "schedule",
    "tracks",
    "distances",
    "walkways",
    "staff",
    "pins",
];
const DERIVED: &str = "derived";
pub const DERIVED_TASKS: &str = "derived/tasks.csv";
pub const DERIVED_DISTANCES: &str = "derived/distances.csv";

pub type NamedFiles = Vec<(String, Vec<u8>)>;

/// A table's file as it was read.
pub struct Original {
    pub key: &'static str,
    pub source: Source,
}

pub fn files(
    file: &InstanceFile,
    originals: Vec<Original>,
    depot: &Depot,
    distances: &Distances,
) -> Result<NamedFiles> {
    let named = InstanceFile {
        name: Some(depot.name.clone()),
        ..file.clone()
    };
    let mut keys: serde_yaml::Mapping = serde_yaml::from_value(serde_yaml::to_value(named)?)?;
    for key in TABLE_KEYS {
        keys.insert(key.into(), Value::Null);
    }
    let mut files = NamedFiles::new();
    for Original { key, source } in originals {
        let name = match files.iter().find(|(_, bytes)| *bytes == source.bytes) {
            Some((name, _)) => name.clone(),
            None => {
                let name = free_name(key, &source, &files);
                files.push((name.clone(), source.bytes));
                name
            }
        };
        keys.insert(
            key.into(),
            source
                .sheet
                .map_or(name.clone(), |sheet| format!("{name}#{sheet}"))
                .into(),
        );
    }
    keys.retain(|_, value| !value.is_null());
    let limits = depot.labour().limits().into_iter().map(|(key, _)| key);
    for key in ["lounge", "walking_speed", "buffer"]
        .into_iter()
        .chain(limits)
    {
        // Without quotes, as a person writes a number, where that keeps its spelling.
        if let Some(value) = keys.get_mut(key)
            && let Some(number) = value.as_str().and_then(|text| {
                text.parse::<serde_yaml::Number>()
                    .ok()
                    .filter(|number| number.to_string() == text)
            })
        {
            *value = Value::Number(number);
        }
    }
    files.push((
        INSTANCE_FILE.into(),
        serde_yaml::to_string(&keys)?.into_bytes(),
    ));
    files.push((DERIVED_TASKS.into(), task_table(depot)?));
    files.push((DERIVED_DISTANCES.into(), distance_table(distances)?));
    if !depot.labour().staff.is_empty() {
        files.push((format!("{DERIVED}/staff.csv"), staff_table(depot)?));
    }
    files.sort();
    Ok(files)
}

/// The file's own name, unless it is taken or would not survive on every system.
fn free_name(key: &str, source: &Source, files: &NamedFiles) -> String {
    let is_portable = |name: &str| {
        name.len() <= 60
            && name.starts_with(char::is_alphanumeric)
            && name.ends_with(char::is_alphanumeric)
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || " ._-()".contains(c))
    };
    let is_free = |name: &str| {
        let mut taken = files
            .iter()
            .map(|(name, _)| name.as_str())
            .chain([INSTANCE_FILE, DERIVED]);
        !taken.any(|taken| taken.to_lowercase() == name.to_lowercase())
    };
    let extension = source
        .path
        .extension()
        .and_then(|text| text.to_str())
        .filter(|text| text.len() <= 5 && is_portable(text))
        .unwrap_or("txt");
    let own = source.path.file_name().unwrap_or_default();
    let numbered = (2..).map(|attempt| format!("{key}-{attempt}.{extension}"));
    let first = [own.to_string_lossy().into(), format!("{key}.{extension}")];
    let mut names = first.into_iter().chain(numbered);
    let usable = names.find(|name| is_portable(name) && is_free(name));
    usable.unwrap_or_default()
}

/// A name that a spreadsheet will not run as a formula. Stored runs are verified against these bytes,
/// so this cannot follow `guard_formula`.
fn as_text(name: &str) -> String {
    let is_formula = name.starts_with(['=', '+', '-', '@']) && name.parse::<i64>().is_err();
    if is_formula {
        format!("'{name}")
    } else {
        name.into()
    }
}

/// Whether every time is a whole minute. If not, the derived tables have clock times.
fn is_in_minutes(depot: &Depot) -> bool {
    let times = depot
        .tasks()
        .iter()
        .flat_map(|task| [task.start_s, task.end_s]);
    let hours = depot
        .labour()
        .staff
        .iter()
        .flat_map(|row| [row.from_s, row.until_s]);
    times
        .chain(hours.flatten())
        .all(|seconds| seconds % 60 == 0)
}

fn skill_list<'a>(skills: impl IntoIterator<Item = &'a String>) -> String {
    as_text(&Vec::from_iter(skills.into_iter().map(String::as_str)).join(";"))
}

fn staff_table(depot: &Depot) -> Result<Vec<u8>> {
    let clock = NightClock {
        is_count: is_in_minutes(depot),
        ..NightClock::default()
    };
    let time = |seconds: Option<i64>| seconds.map_or(String::new(), |seconds| clock.spell(seconds));
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["name", "from", "until", "skills", "lounge", "count"])?;
    for row in &depot.labour().staff {
        table.write_record([
            as_text(&row.name),
            time(row.from_s),
            time(row.until_s),
            skill_list(&row.skills),
            as_text(&depot.site().points[row.lounge]),
            row.count.map_or("any".into(), |count| count.to_string()),
        ])?;
    }
    Ok(table.into_inner()?)
}

fn task_table(depot: &Depot) -> Result<Vec<u8>> {
    let (in_minutes, has_staff) = (is_in_minutes(depot), !depot.labour().staff.is_empty());
    let time = |seconds: i64| {
        if in_minutes {
            (seconds / 60).to_string()
        } else {
            clock_text(seconds)
        }
    };
    let point = |point: usize| as_text(&depot.site().points[point]);
    let label = |name: &Option<String>| as_text(name.as_deref().unwrap_or(""));
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(
        [
            "id",
            "train",
            "start_track",
            "end_track",
            "start_point",
            "end_point",
            "start_time",
            "end_time",
        ]
        .into_iter()
        .chain(has_staff.then_some("skills")),
    )?;
    for task in depot.tasks() {
        table.write_record(
            [
                as_text(&task.id),
                label(&task.train),
                label(&task.start_track),
                label(&task.end_track),
                point(task.start_point),
                point(task.end_point),
                time(task.start_s),
                time(task.end_s),
            ]
            .into_iter()
            .chain(has_staff.then(|| skill_list(&task.skills))),
        )?;
    }
    Ok(table.into_inner()?)
}

fn distance_table(distances: &Distances) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(
        ["point"]
            .into_iter()
            .chain(distances.points.iter())
            .map(as_text),
    )?;
    let mut cell = String::new();
    for (name, row) in distances
        .points
        .iter()
        .zip(distances.cm.chunks(distances.points.len()))
    {
        table.write_field(as_text(name))?;
        for cm in row {
            cell.clear();
            if let Some(cm) = *cm {
                push_hundredths(&mut cell, cm);
            }
            table.write_field(&cell)?;
        }
        table.write_record(None::<&[u8]>)?;
    }
    Ok(table.into_inner()?)
}
