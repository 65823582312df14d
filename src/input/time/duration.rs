//! Lengths of time, and the rows that give one in place of an end time.

use super::rules::TimeUnit;
use crate::input::decimal::{Decimal, Mark};
use crate::input::findings::{Findings, InputFault, quoted};
use crate::input::limits;
use crate::input::names::folded;
use crate::input::table::{Conventions, Field, NumberStyle, Table, Unit};

/// The seconds of `0:10`, `1:05:30`, `8h`, `1h30`, `1 h 30 min` or `90s`. A plain number counts minutes.
pub fn length_of_time(text: &str) -> Option<i64> {
    let text = text.to_lowercase().replace(' ', "");
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if text.contains(':') {
        let parts: Vec<_> = text.trim_end_matches('h').split(':').collect();
        let is_sixtieth = |part: &&str| part.len() == 2 && *part < "60";
        if parts.len() > 3
            || !parts.iter().all(|part| is_digits(part))
            || !parts[1..].iter().all(is_sixtieth)
        {
            return None;
        }
        let amounts = parts.iter().zip([3600, 60, 1]);
        return amounts
            .map(|(part, factor)| Some(i64::from(part.parse::<u32>().ok()?) * factor))
            .sum();
    }
    let (mut rest, mut seconds, mut last_factor) = (text.as_str(), None::<i64>, i64::MAX);
    while !rest.is_empty() {
        let (number, tail) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (word, tail) = tail.split_at(tail.find(char::is_numeric).unwrap_or(tail.len()));
        let factor = match Unit::named(word).or(Unit::mentioned(word)) {
            Some(Unit::Hours) => 3600,
            Some(Unit::Seconds) => 1,
            // Here "m" is no length.
            Some(Unit::Minutes | Unit::Metres) => 60,
            None if word.is_empty() || word == "minute" => 60,
            None if word == "hour" => 3600,
            _ => return None,
        };
        let readings = Decimal::readings(number);
        let number = readings
            .unambiguous()
            .or(Decimal::parse(number, Mark::Point).filter(|_| !number.contains(',')));
        let amount = number
            .filter(|number| !number.is_negative() && factor < last_factor)?
            .times(factor)
            .0;
        (rest, seconds, last_factor) = (
            tail,
            Some(seconds.unwrap_or(0).saturating_add(amount)),
            factor,
        );
    }
    seconds
}

/// The `duration` column, row by row: `None` where a cell is empty. Plain numbers count the header's
/// unit, or else that of the times, or else minutes.
pub fn column(
    table: &Table,
    times: Option<TimeUnit>,
    conventions: &Conventions,
) -> Vec<Option<Result<i64, InputFault>>> {
    let style = NumberStyle::of(
        table.fields("duration"),
        conventions.decimal_mark,
        table.reading.separator,
    );
    let header = table
        .position("duration")
        .map_or(String::new(), |at| folded(table.header(at)));
    let stated = table.unit("duration");
    let factor = match stated {
        Some(Unit::Seconds) => 1,
        Some(Unit::Hours) => 3600,
        Some(Unit::Minutes | Unit::Metres) => 60,
        _ => times.and_then(TimeUnit::seconds).unwrap_or(60),
    };
    let read = |field: Field| {
        let text = field.filled("a duration")?;
        let has_one_colon = text.matches(':').count() == 1;
        let seconds = match style.read(&field)? {
            Some(number) => {
                let (minutes, is_whole) = number.times(1);
                // 130 or 0.10 among clock times without a colon, or a time cell that lost its format.
                let is_clock = (stated == Some(Unit::Clock)
                    || stated.is_none() && times == Some(TimeUnit::Hhmm))
                    && (minutes >= 100 || !is_whole);
                let is_tiny =
                    stated.is_none() && factor == 60 && !is_whole && number.times(60).0 < 30;
                if is_clock
                    || is_tiny
                    || stated.is_none() && times == Some(TimeUnit::Hhmmss) && minutes >= 100
                {
                    return Err(field.fault("may not be minutes; write it like 0:10, or add `(min)`, `(h)` or `(s)` to the header"));
                }
                Some(number.times(factor).0).filter(|_| !number.is_negative())
            }
            None if has_one_colon && header.contains("mmss") && !header.contains("hmmss") => {
                length_of_time(text).map(|seconds| seconds / 60)
            }
            None if has_one_colon
                && stated == Some(Unit::Minutes)
                && !text.starts_with("0:")
                && !text.starts_with("00:") =>
            {
                return Err(field.fault("could be hours or minutes; write `(h:mm)` or `(mm:ss)` in the header, in place of its unit"));
            }
            None => length_of_time(text),
        };
        seconds.filter(|&seconds| seconds <= limits::SPAN_S).ok_or_else(|| {
            field.fault("is not a duration of up to 100 days; write minutes (10), or a length such as 0:10 or 1h30")
        })
    };
    let fields = table.fields("duration");
    fields
        .map(|field| (!field.text.is_empty()).then(|| read(field)))
        .collect()
}

/// Gives an end to each row that has a start and an empty `end` cell, and returns their durations.
/// Where a row has both, its end time counts.
pub fn complete(
    table: &Table,
    end: &str,
    spans: &mut [[Option<i64>; 2]],
    times: Option<TimeUnit>,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Vec<Option<i64>> {
    let mut used = vec![None; spans.len()];
    let (mut contradicted, mut is_key_used) = (Vec::new(), false);
    for (at, duration) in column(table, times, conventions).into_iter().enumerate() {
        let [duration_field, end_field] =
            ["duration", end].map(|column| table.field(&table.rows[at], column));
        if end_field.text.is_empty() {
            is_key_used |= duration.is_none();
            used[at] = duration.map_or(conventions.duration_s, |duration| findings.keep(duration));
            spans[at][1] = spans[at][0]
                .zip(used[at])
                .map(|(start, duration)| start + duration);
        } else if let ([Some(start), Some(end)], Some(Ok(duration))) = (spans[at], duration)
            // Durations are often rounded to whole minutes.
            && (end - start - duration).abs() >= 60
        {
            contradicted.push((duration_field, (end - start) as f64 / 60.0));
        }
    }
    if let Some((field, minutes)) = contradicted.first() {
        findings.notice(table.file(), format!(
            "column {} contradicts the end times in {} of the rows: in row {} it says {}, but the times are {minutes:.0} min apart. The end times are used; to use the durations, set {} in the instance",
            field.column,
            contradicted.len(),
            field.row,
            quoted(field.text),
            conventions.columns_line(end, "none")
        ));
    }
    if conventions.duration_s.is_some() && !is_key_used {
        findings.notice(table.file(), "the instance's `duration` has no effect, as every row has its own end time or duration");
    }
    used
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_of_time_are_read_in_every_form() {
        for text in [
            "90",
            "1:30",
            "01:30:00",
            "1.5h",
            "1,5 Std",
            "1h30",
            "1 h 30 min",
            "90m",
            "5400s",
            "90分钟",
        ] {
            assert_eq!(length_of_time(text), Some(5400), "{text}");
        }
        for text in [
            "", "h", "-5", "1:3", "1:75", ":10", "30min 1h", "10 km", "1,234", "soon",
        ] {
            assert_eq!(length_of_time(text), None, "{text}");
        }
    }
}
