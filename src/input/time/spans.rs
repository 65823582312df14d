//! Reads the start and the end of each row, and settles their days.

use jiff::civil;

use super::cells::{self, Form, Time};
use super::dates::{self, Dates};
use super::night_clock::{NightClock, Zone};
use super::rules::{DAY_S, TimeUnit, clock_text};
use super::{day, day_columns, duration, midnight};
use crate::input::decimal::hundredths;
use crate::input::findings::{Findings, InputFault, quoted};
use crate::input::instance_file::InstanceValues;
use crate::input::table::Table;

/// A row's start and end in seconds. One that is empty or at fault is `None`.
pub type Span = [Option<i64>; 2];

pub struct Times {
    /// For each row.
    pub spans: Vec<Span>,
    /// For each row whose end follows from a duration: that end, spelt to match its start.
    pub end_texts: Vec<Option<String>>,
    pub clock: NightClock,
}

/// Empty cells are left to the caller; a row that ends before it starts is a fault, and has no end.
pub fn read(
    table: &Table,
    columns: [&str; 2],
    settings: &InstanceValues,
    findings: &mut Findings,
) -> Times {
    let (rules, conventions) = (&settings.times, &settings.conventions);
    let mut read = Times {
        spans: vec![[None; 2]; table.rows.len()],
        end_texts: vec![None; table.rows.len()],
        clock: NightClock::default(),
    };
    if !table.is_complete {
        return read;
    }
    let Some(mut times) = cells::parse(table, columns, rules, conventions, findings) else {
        return read;
    };
    let Some(form) = cells::keep_one_form(&mut times, findings) else {
        return read;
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
    let unit = cells::units(table, columns, rules)[0];
    let dates = Dates::of(table, conventions);
    let needed = dates
        .as_ref()
        .filter(|dates| dates.are_needed(&times, form, rules));
    if needed.is_none() && form != Form::Clock && rules.day_starts.is_some() {
        findings.notice(
            table.file(),
            "day_starts has no effect, as it only applies to clock times without a date",
        );
    }
    let offsets = times.iter().map(|time| time.written_s - time.seconds);
    let zone = match form {
        Form::Zoned => dates::only(offsets).map_or(Zone::Changing, Zone::Offset),
        _ => Zone::Unstated,
    };
    let placed = match (needed, form) {
        (Some(dates), _) => dates.place(&mut times, rules, findings),
        (_, Form::Clock) => midnight::place(&mut times, rules.day_starts)
            .map(|()| dates.as_ref()?.first_day(&times, rules)),
        (_, Form::Number) if unit == Some(TimeUnit::Days) && conventions.is_current() => {
            Ok(place_serials(&mut times))
        }
        (_, Form::Number) => Ok(None),
        (_, Form::Dated | Form::Zoned) => {
            dates::place(&mut times, day::DayKind::Calendar, rules.date_order)
        }
    };
    let faults_before = findings.count();
    let are_undated = form == Form::Clock || form == Form::Number && unit != Some(TimeUnit::Days);
    if are_undated && (placed.is_ok() || needed.is_none()) {
        let known = if placed.is_ok() { &times[..] } else { &[] };
        day_columns::check_unused(table, known, needed.is_some(), rules, conventions, findings);
    }
    // With a column of days overlooked, any advice about midnight would lay all days on one.
    if findings.count() > faults_before {
        return read;
    }
    let Some(first_day) = findings.keep(placed) else {
        return read;
    };
    read.clock = NightClock {
        is_count: form == Form::Number && needed.is_none() && unit != Some(TimeUnit::Days),
        unit,
        first_day,
        day_starts: rules
            .day_starts
            .filter(|_| form == Form::Clock && needed.is_none()),
        zone,
    };
    for time in &times {
        read.spans[time.slot.0][time.slot.1] = Some(time.seconds);
    }
    let overnight = match (form, needed) {
        (Form::Clock, None) => format!(
            ", or {}",
            midnight::overnight_remedy(&times, rules.day_starts)
        ),
        (Form::Clock, _) if !table.has("end_date") => {
            ", or write `+1` after it if it lies on the next day".into()
        }
        _ => String::new(),
    };
    for fault in take_reversed(table, columns, &mut read.spans, &overnight) {
        findings.fault(fault);
    }
    let durations = duration::complete(
        table,
        columns[1],
        &mut read.spans,
        unit,
        conventions,
        findings,
    );
    for start in times.iter().filter(|time| time.slot.1 == 0) {
        read.end_texts[start.slot.0] =
            durations[start.slot.0].map(|duration| end_text(start, duration, unit));
    }
    read
}

/// Counts a spreadsheet's serial numbers from the midnight before the first, and gives that day.
fn place_serials(times: &mut [Time]) -> Option<civil::Date> {
    let serial = times.iter().map(|time| time.seconds / DAY_S).min()?;
    for time in times {
        time.seconds -= serial * DAY_S;
    }
    day::civil_date(serial + day::SERIAL_ORIGIN)
}

/// Takes the end from each span that ends before it starts, and gives the faults.
fn take_reversed(
    table: &Table,
    columns: [&str; 2],
    spans: &mut [Span],
    remedy: &str,
) -> Vec<InputFault> {
    let rows = table.rows.iter().zip(spans);
    rows.filter(|(_, span)| matches!(**span, [Some(start), Some(end)] if end < start))
        .map(|(row, span)| {
            span[1] = None;
            let [start, end] = columns.map(|column| table.field(row, column));
            end.fault(format!(
                "is before the {} {}; correct one of them{remedy}",
                columns[0],
                quoted(start.text)
            ))
        })
        .collect()
}

fn end_text(start: &Time, duration_s: i64, unit: Option<TimeUnit>) -> String {
    let end = start.written_s + duration_s;
    match (start.form, unit.unwrap_or(TimeUnit::Minutes).seconds()) {
        (Form::Number, Some(factor)) if factor < DAY_S => {
            hundredths((100 * end + factor / 2) / factor)
        }
        // A table that writes 25:00 goes on counting.
        (Form::Clock, _) if start.written_s >= DAY_S => clock_text(end),
        _ => clock_text(end % DAY_S),
    }
}
