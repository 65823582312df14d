//! Times that come with a date, in their own cell or in a column beside them.

use super::spelling::{Date, Stamp};
use super::{DAY_S, DateOrder, Time};
use crate::input::findings::{Fault, Findings};
use crate::input::table::{Field, Table};

/// Gives clock times the dates in their rows, and says whether it did. A date that never changes
/// names the night, and says nothing about midnight.
pub(super) fn from_columns<'a>(
    table: &'a Table,
    times: &mut Vec<Time<'a>>,
    findings: &mut Findings,
) -> bool {
    // A workbook's date cell arrives with a time of 00:00.
    let parse = |text: &str| {
        Date::parse(text).or_else(|| {
            Stamp::parse(text)
                .filter(|stamp| stamp.clock.seconds == 0)?
                .date
        })
    };
    let mut dates = table
        .fields("date")
        .chain(table.fields("end_date"))
        .filter_map(|field| parse(field.text));
    if !table.has("date")
        || dates
            .next()
            .is_none_or(|first| dates.all(|date| date == first))
    {
        return false;
    }
    findings.notice(
        table.file(),
        "the date column gives the calendar day on which each row starts",
    );
    let mut start = None;
    times.retain_mut(|time| {
        let (position, side) = time.slot;
        let has_own_date = side == 1 && table.has("end_date");
        let field = table.field(
            &table.rows[position],
            if has_own_date { "end_date" } else { "date" },
        );
        if side == 0 {
            start = Some((position, time.seconds));
        } else if !has_own_date
            && start.is_some_and(|(row, seconds)| {
                row == position && seconds - time.seconds >= DAY_S / 2
            })
        {
            time.seconds += DAY_S;
        }
        let date = field.filled("a date").and_then(|text| {
            parse(text).ok_or_else(|| field.fault("is not a date; write one such as 2026-03-14"))
        });
        time.date = findings.keep(date);
        time.field = field;
        time.date.is_some()
    });
    true
}

/// Counts every time from the midnight before the first, and gives that day if it is certain.
pub(super) fn place(
    times: &mut [Time],
    stated: Option<DateOrder>,
) -> Result<Option<jiff::civil::Date>, Fault> {
    let day = |time: &Time, order| time.date?.day(order);
    let under = |order| {
        let mut seconds = Vec::new();
        for time in times.iter() {
            seconds.push(day(time, order).ok_or(time.field)? * DAY_S + time.seconds);
        }
        let origin = seconds
            .iter()
            .min()
            .map_or(0, |first| first.div_euclid(DAY_S) * DAY_S);
        Ok(seconds
            .into_iter()
            .map(|seconds| seconds - origin)
            .collect::<Vec<_>>())
    };
    let seconds = match (
        stated,
        under(DateOrder::DayFirst),
        under(DateOrder::MonthFirst),
    ) {
        (Some(order), ..) => under(order).map_err(|field: Field| {
            field.fault("is no date under the instance's date_order; correct one of them")
        })?,
        (None, Ok(one), Ok(other)) if one != other => {
            let open = times
                .iter()
                .find(|time| day(time, DateOrder::DayFirst) != day(time, DateOrder::MonthFirst));
            let message = "could have the day or the month first; add `date_order: day-first` or `date_order: month-first` to the instance";
            return Err(open.unwrap_or(&times[0]).field.fault(message));
        }
        (None, Ok(seconds), _) | (None, _, Ok(seconds)) => seconds,
        (None, Err(field), Err(other)) => {
            return Err(field.fault(format!(
                "has the month first, but row {} has the day first; write all dates in one order",
                other.row
            )));
        }
    };
    let origins: Vec<_> = [DateOrder::DayFirst, DateOrder::MonthFirst]
        .into_iter()
        .filter(|&order| stated.is_none_or(|stated| stated == order) && under(order).is_ok())
        .filter_map(|order| {
            Some(day(times.first()?, order)? * DAY_S + times[0].seconds - seconds[0])
        })
        .collect();
    let origin = origins
        .first()
        .filter(|&first| origins.last() == Some(first));
    times
        .iter_mut()
        .zip(seconds)
        .for_each(|(time, seconds)| time.seconds = seconds);
    let epoch = jiff::civil::date(1970, 1, 1);
    Ok(origin.and_then(|&origin| {
        epoch
            .checked_add(jiff::SignedDuration::from_secs(origin))
            .ok()
    }))
}
