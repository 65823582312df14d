//! An instance written anew, with its tasks at other times.
//!
//! Every table is written in the plain form, so that the user's `columns`, encoding and units need not
//! fit the new files. Times keep their kind: numbers, clock times or dates.

use anyhow::{Context, Result};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook};
use serde_yaml::{Mapping, Value};

use super::formula::guard_formula;
use super::instance::Instance;
use super::instance_file::INSTANCE_FILE;
use super::snapshot::{DERIVED_DISTANCES, NamedFiles, TABLE_KEYS};
use super::time::{DAY_S, NightClock, TimeUnit, Zone, clock_text};
use crate::depot::{Depot, Leeway, TaskIndex};

/// The keys that say how the old tables were written.
const READING_KEYS: [&str; 7] = [
    "columns",
    "duration",
    "day_starts",
    "time_unit",
    "date_order",
    "decimal_mark",
    "encoding",
];

/// Spells the times of one night so that they are read back on one line.
struct Speller {
    clock: NightClock,
    /// A day, if a clock time has moved back over the midnight from which the tasks count.
    added_s: i64,
    /// Set if clock times wrap at midnight, and do not pass 24 hours.
    day_starts: Option<i64>,
}

impl Speller {
    fn new(clock: NightClock, depot: &Depot) -> Self {
        let (mut added_s, mut day_starts) = (0, None);
        if !clock.is_count && clock.first_day.is_none() {
            let first = depot.tasks()[0].start_s + clock.offset_s();
            let last = depot
                .tasks()
                .iter()
                .map(|task| task.end_s)
                .max()
                .unwrap_or(0)
                + clock.offset_s();
            added_s = if first < 0 { DAY_S } else { 0 };
            let holds = |starts: &i64| {
                *starts < DAY_S && *starts <= first + added_s && last + added_s < starts + DAY_S
            };
            let choices = clock
                .day_starts
                .into_iter()
                .chain([0, (first + added_s) / 60 * 60]);
            day_starts = choices.into_iter().find(holds);
        }
        Self {
            clock,
            added_s,
            day_starts,
        }
    }

    fn unit(&self) -> (&'static str, f64) {
        match self.clock.unit {
            Some(TimeUnit::Seconds) => ("seconds", 1.0),
            Some(TimeUnit::Hours) => ("hours", 3600.0),
            _ => ("minutes", 60.0),
        }
    }

    /// For the start or end of a task.
    fn task_time(&self, seconds: i64) -> String {
        let local_s = seconds + self.added_s + self.clock.offset_s();
        match self.day_starts {
            Some(_) => clock_text(local_s % DAY_S),
            None if self.clock.is_count || self.clock.first_day.is_some() => self.time(seconds),
            None => clock_text(local_s),
        }
    }

    /// For any other time, with its day.
    fn time(&self, seconds: i64) -> String {
        let text = self.clock.spell(seconds + self.added_s);
        match self.clock.zone {
            _ if self.clock.is_count => {
                let text = format!("{:.5}", seconds as f64 / self.unit().1);
                text.trim_end_matches('0').trim_end_matches('.').to_owned()
            }
            Zone::Offset(ahead) if self.clock.first_day.is_some() => {
                format!(
                    "{text}{}{}",
                    if ahead < 0 { '-' } else { '+' },
                    clock_text(ahead.abs())
                )
            }
            _ => text,
        }
    }
}

impl Instance {
    /// The files of this instance with the tasks of `retimed`, in which each has this position.
    pub fn rewritten(
        &self,
        retimed: &Depot,
        positions: &[TaskIndex],
        leeway: &Leeway,
    ) -> Result<NamedFiles> {
        let archive = self.archive();
        let archived = |name: &str| {
            let found = archive.iter().find(|(own, _)| own == name);
            found
                .map(|(_, bytes)| bytes)
                .with_context(|| format!("the archive has no {name}"))
        };
        let mut keys: Mapping = serde_yaml::from_slice(archived(INSTANCE_FILE)?)?;
        for key in TABLE_KEYS.into_iter().chain(READING_KEYS) {
            keys.shift_remove(key);
        }
        let speller = Speller::new(self.clock, retimed);
        let mut set = |key: &str, value: &str| keys.insert(key.into(), Value::from(value));
        if self.clock.is_count {
            set("time_unit", speller.unit().0);
        }
        speller
            .day_starts
            .map(|starts| set("day_starts", &clock_text(starts)));
        let mut files = vec![(
            "distances.csv".to_owned(),
            archived(DERIVED_DISTANCES)?.clone(),
        )];
        set("distances", &files[0].0);
        for (key, rows) in [
            ("tasks", task_rows(retimed, positions, leeway, &speller)),
            ("staff", staff_rows(retimed, &speller)),
            ("pins", pin_rows(retimed)),
        ] {
            if !rows.is_empty() {
                let (name, bytes) = table(key, &rows)?;
                set(key, &name);
                files.push((name, bytes));
            }
        }
        files.push((
            INSTANCE_FILE.to_owned(),
            serde_yaml::to_string(&keys)?.into_bytes(),
        ));
        Ok(files)
    }
}

/// Each cell with its header.
type Row = Vec<(&'static str, String)>;

fn task_rows(
    depot: &Depot,
    positions: &[TaskIndex],
    leeway: &Leeway,
    speller: &Speller,
) -> Vec<Row> {
    let points = &depot.site().points;
    let row = |&at: &TaskIndex| {
        let task = &depot.tasks()[positions[at]];
        let [earliest, latest] = leeway.windows[at].map(|time| time.map(|time| speller.time(time)));
        vec![
            ("id", task.id.clone()),
            ("train", task.train.clone().unwrap_or_default()),
            ("start_track", task.start_track.clone().unwrap_or_default()),
            ("end_track", task.end_track.clone().unwrap_or_default()),
            ("start_point", points[task.start_point].clone()),
            ("end_point", points[task.end_point].clone()),
            ("start_time", speller.task_time(task.start_s)),
            ("end_time", speller.task_time(task.end_s)),
            ("skills", task.skills.join(";")),
            ("earliest", earliest.unwrap_or_default()),
            ("latest", latest.unwrap_or_default()),
        ]
    };
    leeway.rows.iter().map(row).collect()
}

fn staff_rows(depot: &Depot, speller: &Speller) -> Vec<Row> {
    let time = |time: Option<i64>| time.map_or(String::new(), |time| speller.time(time));
    let rows = depot.labour().staff.iter().map(|row| {
        vec![
            ("name", row.name.clone()),
            ("from", time(row.from_s)),
            ("until", time(row.until_s)),
            (
                "skills",
                Vec::from_iter(row.skills.iter().cloned()).join(";"),
            ),
            ("lounge", depot.site().points[row.lounge].clone()),
            (
                "count",
                row.count
                    .map_or("any".to_owned(), |count| count.to_string()),
            ),
        ]
    });
    rows.collect()
}

fn pin_rows(depot: &Depot) -> Vec<Row> {
    let row = |(task, driver): &(TaskIndex, String)| {
        vec![
            ("task", depot.tasks()[*task].id.clone()),
            ("driver", driver.clone()),
        ]
    };
    depot.labour().pins.iter().map(row).collect()
}

/// A table without its empty columns. It is CSV, unless a spreadsheet would calculate one of its
/// cells: a guard would change that name, and a workbook needs none.
fn table(key: &str, rows: &[Row]) -> Result<(String, Vec<u8>)> {
    let is_used = |&at: &usize| rows.iter().any(|row| !row[at].1.is_empty());
    let columns = Vec::from_iter((0..rows[0].len()).filter(is_used));
    let header = Vec::from_iter(columns.iter().map(|&at| rows[0][at].0));
    let cells = rows
        .iter()
        .map(|row| Vec::from_iter(columns.iter().map(|&at| row[at].1.as_str())));
    let lines = Vec::from_iter([header].into_iter().chain(cells));
    if lines
        .iter()
        .flatten()
        .all(|cell| guard_formula(cell) == *cell)
    {
        // Without the mark, Excel reads UTF-8 in the local code page.
        let is_ascii = lines.iter().flatten().all(|cell| cell.is_ascii());
        let mut table = csv::Writer::from_writer(Vec::from(if is_ascii { "" } else { "\u{feff}" }));
        lines.iter().try_for_each(|line| table.write_record(line))?;
        return Ok((format!("{key}.csv"), table.into_inner()?));
    }
    let mut workbook = Workbook::new();
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    workbook.add_worksheet().write_row_matrix(0, 0, lines)?;
    Ok((format!("{key}.xlsx"), workbook.save_to_buffer()?))
}
