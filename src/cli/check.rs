//! `shuntcrew check`.

use serde_json::json;

use super::check_labour;
use super::night::NightArgs;
use crate::depot::{Depot, Task, WalkUnit};
use crate::input::{self, Findings, Instance, Reading};
use crate::words::printable;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: NightArgs,
    /// Print JSON, also when there are faults
    #[arg(long)]
    json: bool,
    /// Print only the instance file's keys, as JSON, and read no table
    #[arg(long, conflicts_with = "tasks")]
    keys: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if args.keys {
        return super::console::print_json(&input::read_keys(&args.night.instance)?);
    }
    let instance = args.night.read().inspect_err(|error| {
        if let Some(findings) = error.downcast_ref::<Findings>().filter(|_| !args.json) {
            print_notices(&findings.notices);
        }
    })?;
    if args.json {
        println!("{:#}", as_json(&instance));
    } else {
        print_notices(&instance.notices);
        print_summary(&instance);
    }
    Ok(())
}

fn print_notices(notices: &[String]) {
    for notice in notices {
        eprintln!("notice: {notice}");
    }
}

/// The night at a glance.
struct Overview<'a> {
    first: &'a Task,
    last: &'a Task,
    /// The most tasks under way at once, and the task whose start brings that about.
    peak: (usize, &'a Task),
    points_used: usize,
}

impl<'a> Overview<'a> {
    fn of(depot: &'a Depot) -> Self {
        let tasks = depot.tasks();
        let first = &tasks[0];
        let under_way = |at: usize| {
            1 + tasks[..at]
                .iter()
                .filter(|earlier| earlier.end_s > tasks[at].start_s)
                .count()
        };
        let peak = (0..tasks.len())
            .rev()
            .map(|at| (under_way(at), &tasks[at]))
            .max_by_key(|&(count, _)| count);
        let mut points: Vec<_> = tasks
            .iter()
            .flat_map(|task| [task.start_point, task.end_point])
            .chain([depot.site().lounge])
            .collect();
        points.sort_unstable();
        points.dedup();
        Self {
            first,
            last: tasks.iter().max_by_key(|task| task.end_s).unwrap_or(first),
            peak: peak.unwrap_or((1, first)),
            points_used: points.len(),
        }
    }

    fn span_min(&self) -> f64 {
        (self.last.end_s - self.first.start_s) as f64 / 60.0
    }
}

fn as_json(instance: &Instance) -> serde_json::Value {
    let (depot, site) = (&instance.depot, instance.depot.site());
    let night = Overview::of(depot);
    json!({
        "ok": true,
        "name": depot.name,
        "tasks": depot.tasks().len(),
        "first_start": night.first.start_text,
        "last_end": night.last.end_text,
        "span_min": night.span_min(),
        "peak_overlap": night.peak.0,
        "points": site.points.len(),
        "points_used": night.points_used,
        "lounge": site.points[site.lounge],
        "walking_speed_m_per_min": site.speed_cm_per_min as f64 / 100.0,
        "distance_unit": site.walk_unit.symbol(),
        "first_day": depot.first_day.map(|day| day.to_string()),
        "buffer_min": site.buffer_s as f64 / 60.0,
        "labour": check_labour::as_json(depot),
        "tables": instance.tables,
        "faults": [],
        "fault_count": 0,
        "notices": instance.notices,
    })
}

fn print_summary(instance: &Instance) {
    let (depot, site) = (&instance.depot, instance.depot.site());
    let night = Overview::of(depot);
    let line = |label: &str, text: String| println!("{label:<14}{}", printable(&text));
    let short = |value: f64| (value * 100.0).round() / 100.0;
    line("Instance", depot.name.clone());
    line("Tasks", depot.tasks().len().to_string());
    line(
        "Span",
        format!(
            "{} to {} ({} min)",
            moment(depot, night.first.start_s, &night.first.start_text),
            moment(depot, night.last.end_s, &night.last.end_text),
            short(night.span_min())
        ),
    );
    line(
        "Peak overlap",
        format!(
            "{} at once, first at {}",
            night.peak.0,
            moment(depot, night.peak.1.start_s, &night.peak.1.start_text)
        ),
    );
    line(
        "Points",
        format!(
            "{}, of which {} are used; the lounge is {}",
            site.points.len(),
            night.points_used,
            site.points[site.lounge]
        ),
    );
    let pace = match site.walk_unit {
        WalkUnit::Metres => format!("{} m/min", site.speed_cm_per_min as f64 / 100.0),
        unit => format!("times in {}", unit.symbol()),
    };
    line(
        "Walking",
        format!(
            "{pace}, with a buffer of {} min",
            short(site.buffer_s as f64 / 60.0)
        ),
    );
    for (label, texts) in check_labour::in_words(instance) {
        for (at, text) in texts.into_iter().enumerate() {
            line(if at == 0 { label } else { "" }, text);
        }
    }
    for table in &instance.tables {
        println!();
        line(table.key, table.file.clone());
        line(
            "  read as",
            format!(
                "{}, header in row {}, {} rows",
                file_form(table),
                table.header_row,
                table.rows
            ),
        );
        let columns: Vec<_> = table
            .columns
            .iter()
            .map(|column| {
                if column.name == column.header {
                    column.name.into()
                } else {
                    format!("{} = \"{}\"", column.name, column.header)
                }
            })
            .collect();
        line(
            "  columns",
            if columns.is_empty() {
                "one per point (a square table)".into()
            } else {
                columns.join(", ")
            },
        );
        if !table.ignored_columns.is_empty() {
            line("  ignored", table.ignored_columns.join(", "));
        }
    }
    println!("\nNo faults.");
}

/// A time as the input spelt it. Where the input has dates, or spans days, it is given with its day.
fn moment(depot: &Depot, seconds: i64, text: &str) -> String {
    const DAY_S: i64 = 86_400;
    let (tasks, clock) = (depot.tasks(), input::clock_text(seconds % DAY_S));
    let midnight = jiff::SignedDuration::from_secs(seconds / DAY_S * DAY_S);
    let spans_days = tasks
        .iter()
        .any(|task| task.end_s - tasks[0].start_s >= DAY_S);
    match depot
        .first_day
        .and_then(|first| first.checked_add(midnight).ok())
    {
        _ if input::has_date(text) => text.into(),
        Some(date) => format!("{date} {clock}"),
        None if spans_days && text.contains(':') => {
            format!("{clock} on day {}", seconds / DAY_S + 1)
        }
        None => text.into(),
    }
}

fn file_form(table: &Reading) -> String {
    let separators = match table.separator {
        None => return "a workbook's sheet".into(),
        Some('\t') => "tabs",
        Some(';') => "semicolons",
        Some('|') => "bars",
        Some(' ') => "spaces",
        Some(_) => "commas",
    };
    format!("{} with {separators}", table.encoding.unwrap_or("text"))
}
