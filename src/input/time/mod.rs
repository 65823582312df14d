//! A table's two time columns, placed on one line of seconds.

mod dates;
mod midnight;
mod numbers;
mod spelling;

use spelling::{Clock, Date, Stamp};

use super::decimal::Decimal;
use super::findings::{Fault, Findings, quoted};
use super::limits;
use super::table::{Conventions, Field, NumberStyle, Table, Unit};

const DAY_S: i64 = 86_400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnit {
    Seconds,
    Minutes,
    Hours,
    /// A spreadsheet's serial numbers.
    Days,
    /// Clock times without a colon.
    Hhmm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// What an instance says about its times.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub day_starts: Option<i64>,
    pub unit: Option<TimeUnit>,
    pub date_order: Option<DateOrder>,
}

/// A row's start and end in seconds. One that is empty or at fault is `None`.
pub type Span = [Option<i64>; 2];

/// `23:45`, or `25:05:30`.
pub fn clock_text(seconds: i64) -> String {
    let text = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds % 60 == 0 {
        text
    } else {
        format!("{text}:{:02}", seconds % 60)
    }
}

/// The seconds since midnight of a clock time before 24:00.
pub fn time_of_day(text: &str) -> Option<i64> {
    let stamp = Stamp::parse(text).filter(|stamp| stamp.date.is_none())?;
    Some(stamp.clock.seconds).filter(|&seconds| seconds < DAY_S)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Number,
    Clock,
    Dated,
    Zoned,
}

impl Form {
    fn name(self) -> &'static str {
        match self {
            Self::Number => "a plain number",
            Self::Clock => "a clock time",
            Self::Dated => "a date with a time",
            Self::Zoned => "a date with a time and a UTC offset",
        }
    }
}

/// One cell that holds a time.
struct Time<'a> {
    field: Field<'a>,
    /// The row's position, and 0 for its start or 1 for its end.
    slot: (usize, usize),
    form: Form,
    date: Option<Date>,
    seconds: i64,
    exact: bool,
}

/// A span for each row. Empty cells are left to the caller; a row that ends before it starts is a
/// fault, and has no end.
pub fn read(
    table: &Table,
    columns: [&str; 2],
    rules: &Rules,
    conventions: &Conventions,
    findings: &mut Findings,
) -> (Vec<Span>, Option<jiff::civil::Date>) {
    let mut spans = vec![[None; 2]; table.rows.len()];
    let Some(mut times) = parse(table, columns, rules, conventions, findings) else {
        return (spans, None);
    };
    let Some(form) = keep_one_form(&mut times, findings) else {
        return (spans, None);
    };
    let mut rounded = times.iter().filter(|time| !time.exact);
    if let Some(first) = rounded.next() {
        findings.notice(
            table.file(),
            format!(
                "{} times are rounded to whole seconds, the first {} in row {}",
                1 + rounded.count(),
                quoted(first.field.text),
                first.field.row
            ),
        );
    }
    let has_dates = form == Form::Clock && dates::from_columns(table, &mut times, findings);
    let by_clock = form == Form::Clock && !has_dates;
    if !by_clock && rules.day_starts.is_some() {
        findings.notice(
            table.file(),
            "day_starts has no effect, as it only applies to clock times without a date",
        );
    }
    let placed = match form {
        Form::Number => Ok(None),
        _ if by_clock => {
            place_by_clock(&mut times, rules.day_starts, table.rows.len()).map(|()| None)
        }
        _ => dates::place(&mut times, rules.date_order),
    };
    let Some(first_day) = findings.keep(placed) else {
        return (spans, None);
    };
    for time in &times {
        spans[time.slot.0][time.slot.1] = Some(time.seconds);
    }
    for (row, span) in table.rows.iter().zip(&mut spans) {
        if matches!(*span, [Some(start), Some(end)] if end < start) {
            let [start, end] = columns.map(|column| table.field(row, column));
            let remedy = match rules.day_starts {
                Some(seconds) if by_clock => format!(
                    ", or move day_starts ({}) to a time when nothing is under way",
                    clock_text(seconds)
                ),
                None if by_clock => ", or set day_starts if this row runs past midnight".into(),
                _ => String::new(),
            };
            findings.fault(end.fault(format!(
                "is before the {} {}; correct one of them{remedy}",
                columns[0],
                quoted(start.text)
            )));
            span[1] = None;
        }
    }
    (spans, first_day)
}

fn parse<'a>(
    table: &'a Table,
    columns: [&'a str; 2],
    rules: &Rules,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Vec<Time<'a>>> {
    let fields = columns.iter().flat_map(|column| table.fields(column));
    let style = NumberStyle::of(fields, conventions.decimal_mark, table.reading.separator);
    let stated = columns.map(|column| {
        rules.unit.or(match table.unit(column) {
            Some(Unit::Seconds) => Some(TimeUnit::Seconds),
            Some(Unit::Minutes) => Some(TimeUnit::Minutes),
            Some(Unit::Hours) => Some(TimeUnit::Hours),
            Some(Unit::Clock) => Some(TimeUnit::Hhmm),
            _ => None,
        })
    });
    let units = [stated[0].or(stated[1]), stated[1].or(stated[0])];
    let (mut times, mut numbers) = (Vec::new(), Vec::new());
    for (position, row) in table.rows.iter().enumerate() {
        for side in 0..2 {
            let field = table.field(row, columns[side]);
            let unit = units[side].unwrap_or(TimeUnit::Minutes);
            if !field.text.is_empty()
                && let Some((time, number)) =
                    findings.keep(parse_cell(field, (position, side), unit, &style))
            {
                numbers.extend(number.map(|number| (field, number)));
                times.push(time);
            }
        }
    }
    if units[0].is_none() && numbers.len() == times.len() {
        let verdict = numbers::check_minutes(&numbers, findings);
        findings.keep(verdict)?;
    }
    // Under 23.45, a bare 23 is an hour; under 2345, it is 00:23.
    if times
        .iter()
        .any(|time| time.field.text.contains(['.', ',']))
    {
        for time in times
            .iter_mut()
            .filter(|time| units[time.slot.1] == Some(TimeUnit::Hhmm))
        {
            time.seconds = time
                .field
                .text
                .parse::<u8>()
                .map_or(time.seconds, |hours| i64::from(hours) * 3600);
        }
    }
    Some(times)
}

fn parse_cell<'a>(
    field: Field<'a>,
    slot: (usize, usize),
    unit: TimeUnit,
    style: &NumberStyle,
) -> Result<(Time<'a>, Option<Decimal>), Fault> {
    let text = field.filled("a time")?;
    let time = |form, date, Clock { seconds, exact }| Time {
        field,
        slot,
        form,
        date,
        seconds,
        exact,
    };
    let amount = if unit == TimeUnit::Minutes {
        field.without("min")
    } else {
        field
    };
    if let Some(number) = style.read(&amount)? {
        let Some(factor) = unit.seconds() else {
            let clock = Clock::from_hhmm(text)
                .ok_or_else(|| field.fault("is not a clock time such as 2345 or 23.45"))?;
            return Ok((time(Form::Clock, None, clock), None));
        };
        let (seconds, exact) = number.times(factor);
        if number.is_negative() {
            return Err(
                field.fault("is negative; count all times from a moment before the first task")
            );
        } else if seconds > limits::TIME_S {
            return Err(field.fault(format!(
                "is past the limit of {} minutes; count from the start of the night",
                limits::TIME_S / 60
            )));
        }
        // Days without a date are times of day, with the same doubt about midnight.
        let form = if unit == TimeUnit::Days && seconds < 366 * DAY_S {
            Form::Clock
        } else {
            Form::Number
        };
        return Ok((time(form, None, Clock { seconds, exact }), Some(number)));
    }
    let stamp = Stamp::parse(text).ok_or_else(|| match Date::parse(text) {
        Some(_) => field.fault("is a date without a time; add the time, as in 2026-03-14 00:00"),
        None => field.fault("is not a time; write minutes (75), a clock time (23:45) or a date with a time (2026-03-14 23:45)"),
    })?;
    let form = match (stamp.date, stamp.offset) {
        (None, _) => Form::Clock,
        (_, None) => Form::Dated,
        _ => Form::Zoned,
    };
    let clock = Clock {
        seconds: stamp.clock.seconds - stamp.offset.unwrap_or(0),
        ..stamp.clock
    };
    Ok((time(form, stamp.date, clock), None))
}

/// Times of different forms have no common origin, so those in the minority are faults.
fn keep_one_form(times: &mut Vec<Time>, findings: &mut Findings) -> Option<Form> {
    let count = |form: &Form| times.iter().filter(|time| time.form == *form).count();
    let usual = [Form::Number, Form::Clock, Form::Dated, Form::Zoned]
        .into_iter()
        .max_by_key(count)?;
    let example = times.iter().find(|time| time.form == usual)?.field.text;
    for time in times.iter().filter(|time| time.form != usual) {
        let message = format!(
            "is {}, but {} in this table is {}; write all times in one form",
            time.form.name(),
            quoted(example),
            usual.name()
        );
        findings.fault(time.field.fault(message));
    }
    times.retain(|time| time.form == usual);
    Some(usual)
}

fn place_by_clock(times: &mut [Time], day_starts: Option<i64>, rows: usize) -> Result<(), Fault> {
    if let Some(day_starts) = day_starts {
        times
            .iter_mut()
            .filter(|time| time.seconds < day_starts)
            .for_each(|time| time.seconds += DAY_S);
        return Ok(());
    }
    let mut spans = vec![None; rows];
    for time in times.iter() {
        spans[time.slot.0]
            .get_or_insert((time.seconds, time.seconds))
            .1 = time.seconds;
    }
    let spans: Vec<_> = spans.into_iter().flatten().collect();
    match midnight::day_start_needed(&spans).zip(times.iter().min_by_key(|time| (time.slot.1, time.seconds))) {
        Some((day_starts, earliest)) => Err(earliest.field.fault(format!(
            "could be on the first day or after midnight; add `day_starts: \"{day_starts}\"` to the instance if the work runs past midnight, or `day_starts: \"00:00\"` if it all lies in one day"
        ))),
        None => Ok(()),
    }
}
