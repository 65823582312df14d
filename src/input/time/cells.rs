//! The cells of a table's two time columns, each read by itself.

use super::numbers;
use super::rules::{DAY_S, TimeRules, TimeUnit};
use super::spelling::{ClockTime, Date, Stamp};
use crate::input::decimal::Decimal;
use crate::input::findings::{Findings, InputFault, quoted};
use crate::input::limits;
use crate::input::table::{Conventions, Field, NumberStyle, Table, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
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
pub struct Time<'a> {
    pub field: Field<'a>,
    /// The row's position, and 0 for its start or 1 for its end.
    pub slot: (usize, usize),
    pub form: Form,
    pub date: Option<Date>,
    pub seconds: i64,
    /// The clock time or amount in the cell, before any day or UTC offset counts.
    pub written_s: i64,
    pub exact: bool,
}

/// The unit of plain numbers in each of the two columns, if the instance or a header states one.
pub fn units(table: &Table, columns: [&str; 2], rules: &TimeRules) -> [Option<TimeUnit>; 2] {
    let has_seconds = |column| {
        table
            .fields(column)
            .any(|field| field.text.len() > 4 && field.text.parse::<u32>().is_ok())
    };
    let stated = columns.map(|column| {
        rules.unit.or(match table.unit(column) {
            Some(Unit::Seconds) => Some(TimeUnit::Seconds),
            Some(Unit::Minutes) => Some(TimeUnit::Minutes),
            Some(Unit::Hours) => Some(TimeUnit::Hours),
            Some(Unit::Clock) if columns.into_iter().any(has_seconds) => Some(TimeUnit::Hhmmss),
            Some(Unit::Clock) => Some(TimeUnit::Hhmm),
            _ => None,
        })
    });
    [stated[0].or(stated[1]), stated[1].or(stated[0])]
}

/// The cells that are filled and can be read, row by row.
pub fn parse<'a>(
    table: &'a Table,
    columns: [&'a str; 2],
    rules: &TimeRules,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Vec<Time<'a>>> {
    let fields = columns.iter().flat_map(|column| table.fields(column));
    let style = NumberStyle::of(fields, conventions.decimal_mark, table.reading.separator);
    let units = units(table, columns, rules);
    // 1859.0 shows that no cell is a dotted clock time such as 18.59.
    let are_exported = columns
        .iter()
        .flat_map(|column| table.fields(column))
        .any(|field| {
            let whole = numbers::without_zero_fraction(field.text);
            whole.len() > 2 && whole != field.text
        });
    let (mut times, mut numbers) = (Vec::new(), Vec::new());
    for (position, row) in table.rows.iter().enumerate() {
        for side in 0..2 {
            let mut field = table.field(row, columns[side]);
            let unit = units[side].unwrap_or(TimeUnit::Minutes);
            if are_exported && unit.seconds().is_none() {
                field.text = numbers::without_zero_fraction(field.text);
            }
            if !field.text.is_empty()
                && let Some((time, number)) =
                    findings.keep(parse_cell(field, (position, side), unit, &style))
            {
                numbers.extend(number.map(|number| (field, number)));
                times.push(time);
            }
        }
    }
    if rules.unit.is_none() && numbers.len() == times.len() {
        let verdict = numbers::check(&numbers, units[0], conventions, findings);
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
            if let Ok(hours) = time.field.text.parse::<u8>() {
                time.seconds = i64::from(hours) * 3600;
                time.written_s = time.seconds;
            }
        }
    }
    Some(times)
}

fn parse_cell<'a>(
    field: Field<'a>,
    slot: (usize, usize),
    unit: TimeUnit,
    style: &NumberStyle,
) -> Result<(Time<'a>, Option<Decimal>), InputFault> {
    let text = field.filled("a time")?;
    let time = |form, date, ClockTime { seconds, exact }| Time {
        field,
        slot,
        form,
        date,
        seconds,
        written_s: seconds,
        exact,
    };
    let amount = if unit == TimeUnit::Minutes {
        field.without("min")
    } else {
        field
    };
    if let Some(number) = style.read(&amount)? {
        let Some(factor) = unit.seconds() else {
            let (clock, example) = match unit {
                TimeUnit::Hhmmss => (ClockTime::from_hhmmss(text), "234500"),
                _ => (
                    ClockTime::from_hhmm(text),
                    "2345 or 23.45; for 234500 write `time_unit: hhmmss`",
                ),
            };
            let clock = clock
                .ok_or_else(|| field.fault(format!("is not a clock time such as {example}")))?;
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
        return Ok((time(form, None, ClockTime { seconds, exact }), Some(number)));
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
    let mut time = time(form, stamp.date, stamp.clock);
    time.seconds -= stamp.offset.unwrap_or(0);
    Ok((time, None))
}

/// Times of different forms have no common origin, so those in the minority are faults.
pub fn keep_one_form(times: &mut Vec<Time>, findings: &mut Findings) -> Option<Form> {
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
