//! The `from` and `until` of the staff, placed on the clock of the night's tasks.
//!
//! A clock time comes round every day, so its day is the one on which the hours meet the tasks.
//! Where two days would do, the row is refused, with a spelling for each.

use jiff::civil;

use super::cells;
use super::day::SERIAL_ORIGIN;
use super::day_columns::DayColumn;
use super::night_clock::{NightClock, Zone};
use super::numbers::without_zero_fraction;
use super::rules::{DAY_S, DateOrder, TimeUnit};
use super::spans::Span;
use super::spelling::{ClockTime, Date, Stamp, digits, plain};
use super::{dates, day_header};
use crate::depot::Task;
use crate::input::decimal::Decimal;
use crate::input::findings::{Findings, InputFault, quoted};
use crate::input::instance_file::InstanceValues;
use crate::input::limits;
use crate::input::table::{Field, NumberStyle, Table};

const COLUMNS: [&str; 2] = ["from", "until"];
/// Hours that pass midnight and last this long are likelier to be swapped, as in 14:00 to 06:00.
const LONGEST_OVERNIGHT_S: i64 = 16 * 3600;

/// One cell, in the seconds of the tasks.
#[derive(Clone, Copy)]
pub enum Moment {
    /// A clock time, as if on day 0.
    Daily(i64),
    /// A clock time that counts its days, as in `06:00+1` or `30:00`.
    Marked(i64),
    Fixed(i64),
}

pub struct Hours<'a> {
    pub clock: &'a NightClock,
    pub tasks: &'a [Task],
    /// The first start and the last end.
    pub span: (i64, i64),
    pub date_order: Option<DateOrder>,
    /// Ends a remedy, where the time may be left out.
    pub if_blank: &'static str,
}

/// For each row, its two limits. One that is blank or at fault is `None`. `tasks` is not empty.
pub fn read(
    table: &Table,
    clock: &NightClock,
    tasks: &[Task],
    settings: &InstanceValues,
    findings: &mut Findings,
) -> Vec<Span> {
    let hours = Hours::new(clock, tasks, settings.times.date_order);
    let fields = COLUMNS.iter().flat_map(|column| table.fields(column));
    let style = NumberStyle::of(
        fields,
        settings.conventions.decimal_mark,
        table.reading.separator,
    );
    let units = cells::units(table, COLUMNS, &settings.times).map(|unit| unit.or(clock.unit));
    let (mut spans, mut has_daily) = (Vec::new(), false);
    for row in &table.rows {
        let fields = COLUMNS.map(|column| table.field(row, column));
        let moments = [0, 1].map(|side| match fields[side] {
            field if field.is_blank() => Some(None),
            field => findings
                .keep(hours.moment(field, units[side], &style))
                .map(Some),
        });
        let [Some(from), Some(until)] = moments else {
            spans.push([None; 2]);
            continue;
        };
        let span = findings
            .keep(hours.place(from, until, fields))
            .unwrap_or_default();
        if let Some(Moment::Daily(_)) = from {
            has_daily = true;
            if let Some(from) = span[0].filter(|from| from + clock.offset_s() < 0) {
                findings.notice(
                    table.file(),
                    format!(
                        "in row {}, from {} is read as {}, on the day before the tasks",
                        row.number,
                        quoted(fields[0].text),
                        clock.spell(from)
                    ),
                );
            }
        }
        spans.push(span);
    }
    if has_daily {
        findings.keep(check_days(table, hours.date_order));
    }
    spans
}

/// Refuses a roster of several days, whose clock times would all be laid on this night.
fn check_days(table: &Table, order: Option<DateOrder>) -> Result<(), InputFault> {
    let holds_days = |&at: &usize| {
        let header = table.header(at);
        day_header::role(header).is_some()
            && !day_header::is_bookkeeping(header)
            && DayColumn::at(table, at).is_some_and(|days| days.varies() && days.is_dense(order))
    };
    table.spare_columns().find(holds_days).map_or(Ok(()), |at| {
        Err(table.header_fault(format!(
            "column {} holds different days, but is not read; keep only this night's rows and remove it, or write the dates into from and until, as in 2026-03-14 22:00",
            quoted(table.header(at))
        )))
    })
}

/// A clock time, and the days in a mark after it such as `+1`, `-1` or `(+0)`.
fn split_day_mark(text: &str) -> Option<(i64, i64)> {
    let text = plain(text).replace('\u{2212}', "-");
    let at = text.rfind(['+', '-'])?;
    let mark = text[at + 1..].trim_end_matches(')');
    // A padded number is an hour, as in 22:00-06, or a UTC offset.
    let days = digits(mark, 1..=2).filter(|days| days.to_string() == mark)?;
    let stamp = Stamp::parse(text[..at].trim_end_matches([' ', '(']))
        .filter(|stamp| stamp.date.is_none())?;
    Some((
        stamp.clock.seconds,
        if text[at..].starts_with('-') {
            -days
        } else {
            days
        },
    ))
    .filter(|&(_, days)| days >= -1)
}

impl<'a> Hours<'a> {
    pub fn new(clock: &'a NightClock, tasks: &'a [Task], date_order: Option<DateOrder>) -> Self {
        let first = tasks.iter().map(|task| task.start_s).min().unwrap_or(0);
        let last = tasks.iter().map(|task| task.end_s).max().unwrap_or(0);
        Self {
            clock,
            tasks,
            span: (first, last),
            date_order,
            if_blank: ", or leave the cell blank for no limit",
        }
    }

    pub fn moment(
        &self,
        field: Field,
        unit: Option<TimeUnit>,
        style: &NumberStyle,
    ) -> Result<Moment, InputFault> {
        let text = field.filled("a time")?;
        let amount = match unit {
            None | Some(TimeUnit::Minutes) => field.without("min"),
            _ => field,
        };
        let moment = if let Some(number) = style.read(&amount)? {
            self.number(field, number, unit)?
        } else if let Some((seconds, days)) = split_day_mark(text) {
            Moment::Marked(self.on_the_clock(field, seconds + days * DAY_S, None)?)
        } else if let Some(stamp) = Stamp::parse(text) {
            match stamp.date {
                Some(date) => self.dated(field, date, stamp.clock.seconds, stamp.offset)?,
                None => self.clock_time(field, stamp.clock.seconds)?,
            }
        } else {
            return Err(self.unlike(
                field,
                match Date::parse(text) {
                    Some(_) => "is a date without a time",
                    None => "is not a time",
                },
            ));
        };
        let (Moment::Daily(seconds) | Moment::Marked(seconds) | Moment::Fixed(seconds)) = moment;
        if seconds.unsigned_abs() > limits::TIME_S.unsigned_abs() {
            return Err(field.fault(format!(
                "is past the limit of {} minutes; correct it{}",
                limits::TIME_S / 60,
                self.if_blank
            )));
        }
        Ok(moment)
    }

    fn unlike(&self, field: Field, problem: &str) -> InputFault {
        let example = match self.clock.is_count || self.clock.zone == Zone::Changing {
            true => format!(
                "it like the tasks' times, such as {}",
                quoted(&self.tasks[0].start_text)
            ),
            false => "a clock time such as 22:00".into(),
        };
        field.fault(format!("{problem}; write {example}{}", self.if_blank))
    }

    fn number(
        &self,
        field: Field,
        number: Decimal,
        unit: Option<TimeUnit>,
    ) -> Result<Moment, InputFault> {
        let Some(factor) = unit.unwrap_or(TimeUnit::Minutes).seconds() else {
            let text = field.text;
            let whole = without_zero_fraction(text);
            // Under 2345, a bare 6 is 00:06, which nobody means by the start of a shift.
            let clock = match unit {
                Some(TimeUnit::Hhmmss) => ClockTime::from_hhmmss(whole),
                _ if whole.len() > 2 || whole == "0" => ClockTime::from_hhmm(whole),
                _ if whole != text => ClockTime::from_hhmm(text),
                _ => None,
            };
            let clock = clock.ok_or_else(|| self.unlike(field, "is not clearly a clock time"))?;
            return self.clock_time(field, clock.seconds);
        };
        let seconds = number.times(factor).0;
        let is_padded = unit.is_none()
            && field.text.len() == 4
            && field.text.starts_with('0')
            && digits(field.text, 4..=4).is_some();
        match unit {
            Some(TimeUnit::Days) if (0..366 * DAY_S).contains(&seconds) => {
                self.clock_time(field, seconds)
            }
            Some(TimeUnit::Days) if (0..limits::TIME_S).contains(&seconds) => {
                self.dated(field, Date::settled(SERIAL_ORIGIN), seconds, None)
            }
            _ if !self.clock.is_count => {
                Err(self.unlike(field, "is a plain number, but the tasks have clock times"))
            }
            _ if is_padded => Err(self.unlike(
                field,
                "looks like a clock time, but the tasks count minutes",
            )),
            _ => Ok(Moment::Fixed(seconds)),
        }
    }

    fn clock_time(&self, field: Field, written_s: i64) -> Result<Moment, InputFault> {
        let seconds = self.on_the_clock(field, written_s, None)?;
        Ok(if written_s > DAY_S {
            Moment::Marked(seconds)
        } else {
            Moment::Daily(seconds)
        })
    }

    /// A time on the wall clock, or under this UTC offset, in the seconds of the tasks.
    fn on_the_clock(
        &self,
        field: Field,
        seconds: i64,
        offset: Option<i64>,
    ) -> Result<i64, InputFault> {
        let problem = match (self.clock.zone, offset) {
            _ if self.clock.is_count => {
                "is a clock time, but the tasks have plain numbers, which may count from any moment"
            }
            (Zone::Unstated, Some(_)) => "has a UTC offset, but the tasks have none",
            (Zone::Changing, None) => "has no UTC offset, but that of the tasks changes",
            _ => return Ok(seconds - offset.unwrap_or(self.clock.offset_s())),
        };
        Err(self.unlike(field, problem))
    }

    fn dated(
        &self,
        field: Field,
        date: Date,
        seconds: i64,
        offset: Option<i64>,
    ) -> Result<Moment, InputFault> {
        let seconds = self.on_the_clock(field, seconds, offset)?;
        let first_day = self.clock.first_day.ok_or_else(|| {
            self.unlike(
                field,
                "has a date, but the tasks have none, or one that needs `date_order`",
            )
        })?;
        let mut days = DateOrder::open(self.date_order)
            .filter_map(|order| date.day(order))
            .peekable();
        let problem = match days.peek() {
            Some(_) => {
                "could have the day or the month first; add `date_order: day-first` or `date_order: month-first` to the instance"
            }
            None => "is no date under the instance's date_order; correct one of them",
        };
        let day = dates::only(days).ok_or_else(|| field.fault(problem))?;
        let origin_s = first_day.duration_since(civil::date(1970, 1, 1)).as_secs();
        Ok(Moment::Fixed(day * DAY_S + seconds - origin_s))
    }

    fn place(
        &self,
        from: Option<Moment>,
        until: Option<Moment>,
        fields: [Field; 2],
    ) -> Result<Span, InputFault> {
        use Moment::{Daily, Fixed, Marked};
        // More than nothing, and at most a day.
        let onward = |from: i64, until: i64| (until - from - 1).rem_euclid(DAY_S) + 1;
        let (from, until) = match (from, until) {
            (Some(from), Some(until)) => (from, until),
            _ => {
                let alone = |moment, side: usize| match moment {
                    Some(Daily(seconds)) => self.alone(seconds, side, fields[side]).map(Some),
                    Some(Marked(seconds) | Fixed(seconds)) => Ok(Some(seconds)),
                    None => Ok(None),
                };
                return Ok([alone(from, 0)?, alone(until, 1)?]);
            }
        };
        let reversed = |remedy: &str| {
            fields[1].fault(format!(
                "is not after from {}; correct one of them{remedy}",
                quoted(fields[0].text)
            ))
        };
        let (from, until) = match (from, until) {
            (Daily(from), Daily(until)) => {
                let length = onward(from, until);
                if self.as_a_task(until) <= self.as_a_task(from)
                    && until <= from
                    && length >= LONGEST_OVERNIGHT_S
                {
                    return Err(reversed(
                        ", or write `+1` after it if it lies on the next day",
                    ));
                }
                let from = self.day_with_tasks(from, length, fields[0])?;
                (from, from + length)
            }
            (Daily(from), Marked(until)) => {
                let from = Some(self.as_a_task(from))
                    .filter(|&from| from < until)
                    .unwrap_or(until - onward(from, until));
                // The mark may only say that the hours pass midnight.
                if !self.holds_a_task(from, until) && self.holds_a_task(from - DAY_S, until - DAY_S)
                {
                    return Err(fields[0].fault(format!(
                        "begins hours that hold no task, though they would a day earlier; write {} to {} for that, or else {}",
                        self.clock.spell(from - DAY_S), self.clock.spell(until - DAY_S), self.clock.spell(from)
                    )));
                }
                (from, until)
            }
            (Daily(from), Fixed(until)) => (until - onward(from, until), until),
            (Marked(from) | Fixed(from), Daily(until)) => (from, from + onward(from, until)),
            (Marked(from) | Fixed(from), Marked(until) | Fixed(until)) => (from, until),
        };
        if until <= from {
            return Err(reversed(""));
        }
        Ok([Some(from), Some(until)])
    }

    /// Where a task with this clock time would lie.
    fn as_a_task(&self, seconds: i64) -> i64 {
        match self.clock.day_starts {
            Some(day_starts) if seconds < day_starts => seconds + DAY_S,
            _ => seconds,
        }
    }

    fn holds_a_task(&self, from: i64, until: i64) -> bool {
        self.tasks
            .iter()
            .any(|task| from <= task.start_s && task.end_s <= until)
    }

    /// A clock time on each day, from the last before the tasks to the first after them.
    fn on_each_day(&self, seconds: i64) -> impl Iterator<Item = i64> + use<> {
        let (first, last) = self.span;
        let before = first - (first - seconds).rem_euclid(DAY_S);
        (before..=last + DAY_S).step_by(DAY_S as usize)
    }

    fn two_days(&self, field: Field, one: i64, other: i64) -> InputFault {
        field.fault(format!(
            "could be on either of two days; write {} for the earlier or {} for the later, and give each its own row if both are meant",
            self.clock.spell(one), self.clock.spell(other)
        ))
    }

    /// The start of daily hours, on the one day when they hold a task, or else on the nearest.
    fn day_with_tasks(&self, from: i64, length: i64, field: Field) -> Result<i64, InputFault> {
        let mut fitting = self
            .on_each_day(from)
            .filter(|&from| self.holds_a_task(from, from + length));
        let off_centre = |from: &i64| (2 * from + length - self.span.0 - self.span.1).abs();
        match (fitting.next(), fitting.next()) {
            (Some(one), Some(other)) => Err(self.two_days(field, one, other)),
            (Some(from), None) => Ok(from),
            _ => Ok(self
                .on_each_day(from)
                .min_by_key(off_centre)
                .unwrap_or(from)),
        }
    }

    /// A clock time whose row has no other limit lies among the tasks, or else as near as it can.
    fn alone(&self, seconds: i64, side: usize, field: Field) -> Result<i64, InputFault> {
        let (first, last) = self.span;
        let distance = |time: &i64| (first - time).max(time - last).max(0);
        let mut days: Vec<_> = self.on_each_day(seconds).collect();
        days.sort_by_key(distance);
        let (nearest, next) = (days[0], days[1]);
        let shuts_out = if side == 0 {
            nearest > last
        } else {
            nearest < first
        };
        // The rule for the tasks' own times may speak for the other day, on which the person can work.
        let has_rule = self.clock.day_starts.is_some() || last + self.clock.offset_s() <= DAY_S;
        if distance(&next) == distance(&nearest)
            || shuts_out && has_rule && self.as_a_task(seconds) == next
        {
            return Err(self.two_days(field, nearest.min(next), nearest.max(next)));
        }
        Ok(nearest)
    }
}
