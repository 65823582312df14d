//! The times of a night, spelt in the manner of its input, with their days.

use std::collections::BTreeMap;

use jiff::ToSpan;
use jiff::civil::Date;
use serde_json::{Value, json};

use super::axis::{self, Tick};
use super::spelt::{self, SpeltTime};
use crate::depot::{Depot, Route, Task, TaskIndex, Timetable, minutes};
use crate::input::{DAY_S, can_be_date, has_date};

const DAY_MIN: i64 = 24 * 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spelling {
    Minutes,
    Clock,
    /// Clock times whose hours pass 24.
    LongClock,
}

pub const DATE_PATTERN: &str = "yyyy-mm-dd";

/// A time as a spreadsheet holds it: a number, and the pattern that shows it.
#[derive(Debug, PartialEq)]
pub struct TimeCell {
    pub value: f64,
    pub pattern: String,
}

#[derive(Debug)]
pub struct Timeline {
    /// In minutes. No driver of any plan signs on earlier, or off later.
    pub start: f64,
    pub end: f64,
    spelling: Spelling,
    /// The UTC offset of the first task in minutes, which the axis keeps.
    shift: i64,
    /// The date of day 0, if the input has dates.
    first_day: Option<Date>,
    /// The days of the first start and of the last end.
    days: (i64, i64),
    /// The tasks span a day or more, so a clock time alone could mean two moments.
    several_days: bool,
}

impl Timeline {
    pub fn new(depot: &Depot) -> Self {
        let tasks = depot.tasks();
        // One driver type for each lounge.
        let types = depot.driver_types().iter().enumerate();
        let kinds: BTreeMap<_, _> = types.map(|(at, kind)| (kind.staff().lounge, at)).collect();
        let (start, end) = axis::range(kinds.into_values().flat_map(|kind| {
            let alone = move |task| Route {
                tasks: vec![task],
                kind,
            };
            (0..tasks.len()).flat_map(move |task| depot.timetable(&alone(task)).on_duty_min)
        }));
        let in_minutes = |task: &Task| {
            let written = spelt::number(&task.start_text);
            written.is_some_and(|written| (written - minutes(task.start_s)).abs() < 0.1)
        };
        let past_24 = |task: &Task| {
            let parts = task.end_text.split_once(':');
            parts.is_some_and(|(hours, _)| matches!(hours.parse(), Ok(24..=u32::MAX)))
        };
        let spelling = if tasks.iter().any(in_minutes) {
            Spelling::Minutes
        } else if depot.first_day.is_none() && tasks.iter().any(past_24) {
            Spelling::LongClock
        } else {
            Spelling::Clock
        };
        // A chart writes the times of signing on and off beside the ends of a duty.
        let share = if depot.has_labour() { 0.055 } else { 0.02 };
        let margin = (share * (end - start)).max(0.5);
        let shift_s = tasks.first().map_or(0, |task| offset_s(&task.start_text));
        let first_s = tasks.first().map_or(0, |task| task.start_s) + shift_s;
        let last_s = tasks.iter().map(|task| task.end_s).max().unwrap_or(0) + shift_s;
        Self {
            start: start - margin,
            end: end + margin,
            spelling,
            shift: shift_s / 60,
            first_day: depot.first_day,
            days: (first_s.div_euclid(DAY_S), last_s.div_euclid(DAY_S)),
            several_days: last_s - first_s >= DAY_S,
        }
    }

    /// What the axis counts.
    pub fn caption(&self) -> &'static str {
        match self.spelling {
            Spelling::Minutes => "Minute",
            Spelling::Clock | Spelling::LongClock => "Time",
        }
    }

    /// A whole minute, as an axis shows it.
    fn label(&self, minute: i64) -> String {
        let shown = match self.spelling {
            Spelling::Minutes => return minute.to_string(),
            Spelling::LongClock if minute >= 0 => minute,
            Spelling::Clock | Spelling::LongClock => minute.rem_euclid(DAY_MIN),
        };
        format!("{:02}:{:02}", shown / 60, shown % 60)
    }

    fn date(&self, day: i64) -> Option<Date> {
        self.first_day?.checked_add(day.days()).ok()
    }

    /// The night's date, or its first and last if it is longer than a day.
    pub fn night(&self) -> Option<String> {
        let (first, last) = (self.date(self.days.0)?, self.date(self.days.1)?);
        Some(match self.several_days {
            true => format!("{first} to {last}"),
            false => first.to_string(),
        })
    }

    /// A day's date. Without dates it is `+1` or `+2` where the clock alone would not do, and
    /// otherwise empty.
    fn day_name(&self, day: i64) -> String {
        let later = day - self.days.0;
        match self.date(day) {
            Some(date) => date.to_string(),
            None if self.several_days && self.spelling == Spelling::Clock && later != 0 => {
                format!("{later:+}")
            }
            None => String::new(),
        }
    }

    fn with_day(&self, time: &str, day: i64) -> String {
        match self.day_name(day) {
            day if day.is_empty() => time.to_owned(),
            day if self.first_day.is_some() => format!("{day} {time}"),
            day => format!("{time} {day}"),
        }
    }

    /// The days of a task's start and end, for columns beside its times.
    pub fn days(&self, task: &Task) -> [String; 2] {
        ends_of(task).map(|(text, seconds)| self.day_name(day_of(text, seconds)))
    }

    /// A task's start and end as the input spelt them, with the day added where it is missing.
    pub fn times(&self, task: &Task) -> [String; 2] {
        ends_of(task).map(|(text, seconds)| match has_date(text) {
            true => text.to_owned(),
            false => self.with_day(text, day_of(text, seconds)),
        })
    }

    /// A task as the page and the duty sheets show it.
    pub fn shown(&self, depot: &Depot, task: TaskIndex) -> Value {
        let (task, points) = (&depot.tasks()[task], &depot.site().points);
        let [start, end] = self.times(task);
        json!({
            "id": task.id, "train": task.train.as_deref().unwrap_or_default(),
            "start": start, "end": end, "start_s": task.start_s, "end_s": task.end_s,
            "on": points[task.start_point], "on_track": task.start_track,
            "off": points[task.end_point], "off_track": task.end_track,
        })
    }

    /// A whole minute without its day, for a place on a chart.
    pub fn on_axis(&self, minute: i64) -> String {
        self.label(minute + self.shift)
    }

    /// A whole minute with its day, on the clock of a time that the input spelt as `near`.
    pub fn time(&self, minute: i64, near: &str) -> String {
        let minute = minute + offset_s(near) / 60;
        match self.spelling {
            Spelling::Minutes => minute.to_string(),
            _ => self.with_day(&self.label(minute), minute.div_euclid(DAY_MIN)),
        }
    }

    /// The moment that is spelt as `text`, on the clock of `near`. Cells count on past midnight, so
    /// that they sort and subtract. `None` if only the text can say it.
    pub fn cell(&self, text: &str, seconds: i64, near: &str) -> Option<TimeCell> {
        if self.spelling == Spelling::Minutes {
            let value = spelt::number(text).filter(|read| (read - minutes(seconds)).abs() < 0.1)?;
            let pattern = "General".to_owned();
            return Some(TimeCell { value, pattern });
        }
        let offset = SpeltTime::new(near).offset_s;
        let local_s = seconds + offset.unwrap_or(0);
        let (day, of_day) = (local_s.div_euclid(DAY_S), local_s.rem_euclid(DAY_S));
        let (days, hours, remark) = match self.date(day) {
            Some(date) => {
                let zone = offset.map(|seconds| {
                    let (sign, minutes) = (if seconds < 0 { '-' } else { '+' }, seconds.abs() / 60);
                    format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
                });
                (day_cell(date)?, format!("{DATE_PATTERN} hh"), zone)
            }
            None if self.spelling == Spelling::LongClock => {
                (day.max(0) as f64, "[hh]".into(), None)
            }
            None => {
                let later = Some(self.day_name(day)).filter(|name| !name.is_empty());
                let remark = later.map(|name| format!(" {name}"));
                ((day - self.days.0).max(0) as f64, "hh".into(), remark)
            }
        };
        let with_seconds = if of_day % 60 == 0 { "" } else { ":ss" };
        let remark = remark.map_or(String::new(), |text| format!("\"{text}\""));
        Some(TimeCell {
            value: days + of_day as f64 / DAY_S as f64,
            pattern: format!("{hours}:mm{with_seconds}{remark}"),
        })
    }

    /// A time as a sentence says it.
    pub fn said(&self, time: &str) -> String {
        match self.spelling {
            Spelling::Minutes => format!("minute {time}"),
            _ => time.to_owned(),
        }
    }

    /// The minute in which a moment lies, as a sentence says it.
    pub fn moment(&self, minutes: f64, near: &str) -> String {
        self.said(&self.time(minutes.floor() as i64, near))
    }

    /// A minute before a duty's first task, and one after its last.
    pub fn around(
        &self,
        depot: &Depot,
        duty: &Timetable,
        [before, after]: [i64; 2],
    ) -> [String; 2] {
        let [first, last] = outer_times(depot, duty);
        [self.time(before, first), self.time(after, last)]
    }

    /// When a driver leaves the lounge and is back, as a sentence says it.
    pub fn ends(&self, depot: &Depot, duty: &Timetable) -> [String; 2] {
        self.around(depot, duty, [duty.leaves, duty.returns])
            .map(|time| self.said(&time))
    }

    /// Whether a cell can mean the time that the input spelt as `text`.
    pub fn is_time(&self, cell: &str, text: &str, seconds: i64) -> bool {
        let written = SpeltTime::new(cell);
        let local_s = seconds + written.offset_s.unwrap_or_else(|| offset_s(text));
        let Some(clock_s) = written.clock_s else {
            let of_day = local_s.rem_euclid(DAY_S);
            let serial = self.date(local_s.div_euclid(DAY_S)).map(serial_number);
            let hhmm = (of_day / 3600 * 100 + of_day / 60 % 60) as f64;
            let fraction = of_day as f64 / DAY_S as f64;
            // The input's own number, minutes, a clock without its colon, and a spreadsheet's days.
            let readings = [
                (spelt::number(text), 1e-9),
                (Some(minutes(seconds)), 1e-2),
                ((self.spelling != Spelling::Minutes).then_some(hhmm), 1e-9),
                (Some(fraction), 1e-5),
                (serial.map(|day| day + fraction), 1e-5),
            ];
            return readings.into_iter().any(|(reading, noise)| {
                let pair = reading.zip(spelt::number(cell));
                pair.is_some_and(|(reading, number)| (reading - number).abs() < noise)
            });
        };
        // A spreadsheet may hide the seconds, and then save the time without them.
        let hidden_s = if written.has_seconds { 1 } else { 60 };
        let day = (local_s - clock_s).div_euclid(DAY_S);
        let right_day = match self.date(day).zip(written.date) {
            Some((date, spelt)) => can_be_date(spelt, date),
            _ => {
                // A plan counts from the evening's midnight, even if the evening's tasks are gone.
                let is_eve = !self.several_days && day == self.days.0 - 1;
                clock_s < DAY_S || is_eve || [self.days.0, day_of(text, seconds)].contains(&day)
            }
        };
        right_day && (local_s - clock_s).rem_euclid(DAY_S) < hidden_s
    }

    /// Whether a cell holds the date of a night that is shorter than a day.
    pub fn is_night(&self, cell: &str) -> bool {
        let night = self.date(self.days.0).filter(|_| !self.several_days);
        night.is_some_and(|date| can_be_date(cell, date))
    }

    /// The day of the time that the input spelt as `text`, if the cell names another.
    pub fn other_day(&self, cell: &str, text: &str, seconds: i64) -> Option<String> {
        let day = day_of(text, seconds);
        if let Some(date) = self.date(day) {
            return (!can_be_date(cell, date)).then(|| date.to_string());
        }
        // An instance without dates can only contradict a count of days.
        let later = day - self.days.0;
        let count = spelt::number(cell).filter(|count| count.abs() < 1000.0)?;
        (count != later as f64).then(|| format!("{later:+}"))
    }

    /// At most about `most` round ticks, each `at` its minute.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        let rough = (self.end - self.start) / most as f64;
        let days = (rough / DAY_MIN as f64).ceil() as i64 * DAY_MIN;
        let steps = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720];
        let step = steps.into_iter().find(|&step| step as f64 >= rough);
        let step = step.unwrap_or(days);
        let (start, end) = (self.start + self.shift as f64, self.end + self.shift as f64);
        let first = (start / step as f64).ceil() as i64;
        let last = (end / step as f64).floor() as i64;
        // Midnight is where the axis names the day.
        let day_name = |day| match self.date(day) {
            Some(date) => date.strftime("%-d %b").to_string(),
            None => self.day_name(day),
        };
        let tick = |minute: i64| Tick {
            at: (minute - self.shift) as f64,
            label: match day_name(minute.div_euclid(DAY_MIN)) {
                day if minute % DAY_MIN == 0 && !day.is_empty() => day,
                _ => self.label(minute),
            },
        };
        (first..=last).map(|index| tick(index * step)).collect()
    }
}

/// A task's start and end, as the input spelt them and in seconds.
pub fn ends_of(task: &Task) -> [(&str, i64); 2] {
    [
        (&task.start_text, task.start_s),
        (&task.end_text, task.end_s),
    ]
}

/// The start of a duty's first task and the end of its last, as the input spelt them.
pub fn outer_times<'a>(depot: &'a Depot, duty: &Timetable) -> [&'a str; 2] {
    let tasks: Vec<_> = duty.tasks().map(|task| &depot.tasks()[task]).collect();
    [&tasks[0].start_text, &tasks[tasks.len() - 1].end_text]
}

/// Times with a UTC offset are counted in UTC. This is how far the written clock is ahead.
fn offset_s(text: &str) -> i64 {
    SpeltTime::new(text).offset_s.unwrap_or(0)
}

/// The day from whose midnight a written time counts. For `25:00` that is the day before.
fn day_of(text: &str, seconds: i64) -> i64 {
    let whole_days = SpeltTime::new(text).clock_s.unwrap_or(0) / DAY_S;
    (seconds + offset_s(text)).div_euclid(DAY_S) - whole_days
}

/// What a spreadsheet shows for a date that has lost its format.
fn serial_number(date: Date) -> f64 {
    let since = date.duration_since(jiff::civil::date(1899, 12, 30));
    (since.as_secs() / DAY_S) as f64
}

/// A date's number in a spreadsheet, unless it is so early that it would be read as a clock time, or
/// later than a spreadsheet counts.
pub fn day_cell(date: Date) -> Option<f64> {
    (1902..9000)
        .contains(&date.year())
        .then(|| serial_number(date))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::depot::testing;

    #[test]
    fn the_axis_follows_the_spelling_of_the_input() {
        let site = testing::random_depot(0, 1).site().clone();
        for (start, end, label) in [
            ("1430", "1500", "1470"),
            ("23:50", "01:00", "00:30"),
            ("23:50", "25:00", "24:30"),
            ("2026-03-14 23:50", "2026-03-15 01:00", "00:30"),
            ("2026-03-15T01:50+02:00", "2026-03-15T03:00+02:00", "02:30"),
            (
                "2026-03-14T18:50:00-05:00",
                "2026-03-14T20:00:00-05:00",
                "19:30",
            ),
        ] {
            let task = Task {
                start_s: 1430 * 60,
                end_s: 1500 * 60,
                start_text: start.into(),
                end_text: end.into(),
                ..Task::default()
            };
            let ticks = Timeline::new(&Depot::new("".into(), site.clone(), vec![task])).ticks(8);
            let tick = ticks.iter().find(|tick| tick.at == 1470.0).unwrap();
            assert_eq!(tick.label, label);
        }
    }

    /// A night with a task of no duration at each of these times.
    fn night(times: &[(&str, i64)], first_day: Option<Date>) -> Depot {
        let task = |&(text, minute): &(&str, i64)| Task {
            start_s: 60 * minute,
            end_s: 60 * minute,
            start_text: text.into(),
            end_text: text.into(),
            ..Task::default()
        };
        let site = testing::random_depot(0, 1).site().clone();
        let mut depot = Depot::new("".into(), site, times.iter().map(task).collect());
        depot.first_day = first_day;
        depot
    }

    const MARCH_4: Option<Date> = Some(jiff::civil::date(2026, 3, 4));

    #[test]
    fn a_time_gets_its_day_where_the_input_has_dates_or_the_clock_is_not_enough() {
        for (first, second, first_day, shown) in [
            (("08:00", 480), ("08:00", 1920), MARCH_4, "2026-03-05 08:00"),
            (("08:00", 480), ("25:00", 1500), MARCH_4, "2026-03-04 25:00"),
            (
                ("4.3.26 8:00", 480),
                ("5.3.26 8:00", 1920),
                MARCH_4,
                "5.3.26 8:00",
            ),
            (("08:00", 480), ("09:00", 3420), None, "09:00 +2"),
            (("08:00", 480), ("09:00+1", 1980), None, "09:00+1"),
            (("22:00", 1320), ("01:00", 1500), None, "01:00"),
            (("480", 480), ("3420", 3420), None, "3420"),
        ] {
            let depot = night(&[first, second], first_day);
            assert_eq!(Timeline::new(&depot).times(&depot.tasks()[1])[0], shown);
        }
    }

    #[test]
    fn a_time_is_known_again_after_a_spreadsheet_has_saved_it() {
        let text = "2026-03-05 18:30";
        let timeline = Timeline::new(&night(&[("2026-03-04 06:00", 360), (text, 2550)], MARCH_4));
        for cell in [
            "3/5/2026 6:30 PM",
            "05.03.26 18:30:00",
            "18:30",
            "1830",
            "46086.7708333",
        ] {
            assert!(timeline.is_time(cell, text, 2550 * 60), "{cell}");
        }
        for cell in [
            "2026-03-04 18:30",
            "18:31",
            "18:29",
            "6:30",
            "18:30+2",
            "46085.7708333",
            "soon",
        ] {
            assert!(!timeline.is_time(cell, text, 2550 * 60), "{cell}");
        }
    }
}
