//! Single times on the clock of the night's tasks: `--now`, and the window of a task's start.

use anyhow::{Result, anyhow, bail, ensure};

use super::cells;
use super::hours::{Hours, Moment};
use super::night_clock::NightClock;
use super::rules::{DAY_S, DateOrder, TimeUnit};
use crate::depot::Task;
use crate::input::findings::{Findings, quoted};
use crate::input::instance_file::InstanceValues;
use crate::input::table::{Field, GridCell, GridRow, NumberStyle, Table};

/// A clock time up to this long after the last task lies after the night. Any other lies before it.
const AFTERMATH_S: i64 = 2 * 3600;

/// For each row that has a task, the times in these two columns. A clock time lies on the day on which
/// it is nearest to the task's start.
pub fn read_beside(
    table: &Table,
    columns: [&str; 2],
    tasks: &[(&GridRow, &Task)],
    clock: &NightClock,
    settings: &InstanceValues,
    findings: &mut Findings,
) -> Vec<[Option<i64>; 2]> {
    let fields = columns.iter().flat_map(|column| table.fields(column));
    let style = NumberStyle::of(
        fields,
        settings.conventions.decimal_mark,
        table.reading.separator,
    );
    let units = cells::units(table, columns, &settings.times).map(|unit| unit.or(clock.unit));
    let mut read = |row, task: &Task, side: usize| {
        let hours = Hours::new(clock, std::slice::from_ref(task), settings.times.date_order);
        let field = Some(table.field(row, columns[side])).filter(|field| !field.is_blank())?;
        Some(
            match findings.keep(hours.moment(field, units[side], &style))? {
                Moment::Daily(seconds) => {
                    let half = DAY_S / 2;
                    task.start_s + (seconds - task.start_s + half).rem_euclid(DAY_S) - half
                }
                Moment::Marked(seconds) | Moment::Fixed(seconds) => seconds,
            },
        )
    };
    tasks
        .iter()
        .map(|&(row, task)| [0, 1].map(|side| read(row, task, side)))
        .collect()
}

/// The moment that `--now` names, in the seconds of the tasks.
pub fn read_now(
    text: &str,
    clock: &NightClock,
    tasks: &[Task],
    date_order: Option<DateOrder>,
) -> Result<i64> {
    let hours = Hours {
        if_blank: "",
        ..Hours::new(clock, tasks, date_order)
    };
    let row = GridRow {
        number: 1,
        cells: vec![GridCell::text(text)],
    };
    let (field, shown) = (Field::new("", &row, 0, ""), quoted(text));
    ensure!(
        !field.text.is_empty(),
        "--now is empty; give a time like those of the tasks"
    );
    // Serial days are a spreadsheet's own, and nobody types one.
    let unit = clock.unit.filter(|&unit| unit != TimeUnit::Days);
    let moment = hours.moment(
        field,
        unit,
        &NumberStyle::of([field].into_iter(), None, Some(',')),
    );
    let (first, last) = hours.span;
    let now = match moment.map_err(|fault| anyhow!("--now {shown} {}", fault.message))? {
        Moment::Marked(seconds) | Moment::Fixed(seconds) => seconds,
        Moment::Daily(seconds) => {
            let before = first - (first - seconds).rem_euclid(DAY_S);
            let days = || (before..=last + AFTERMATH_S).step_by(DAY_S as usize);
            let mut among_the_tasks = days().filter(|time| (first..=last).contains(time));
            let is_nearer = |&after: &i64| after > last && after - last < first - before;
            match (among_the_tasks.next(), among_the_tasks.next()) {
                (Some(one), Some(other)) => bail!(
                    "--now {shown} could be on either of two days; write {} for the earlier or {} for the later",
                    quoted(&clock.spell(one)),
                    quoted(&clock.spell(other))
                ),
                (Some(now), None) => now,
                _ => days().find(is_nearer).unwrap_or(before),
            }
        }
    };
    let earliest = if clock.is_count { 0 } else { first - DAY_S };
    ensure!(
        (earliest..=last + DAY_S / 2).contains(&now),
        "--now {shown} does not lie in this night, whose tasks run from {} to {}; give a time on that clock",
        clock.spell(first),
        clock.spell(last)
    );
    Ok(now)
}
