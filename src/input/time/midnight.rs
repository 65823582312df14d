//! Which day a clock time belongs to.

use super::cells::Time;
use super::rules::{DAY_S, clock_text};
use crate::input::findings::InputFault;

/// The remedy where work goes on around the clock.
const MARK_THE_DAY: &str =
    "write `+1` after each time on the next day, as in 05:30+1, or add a `date` column";

/// Moves the times before `day_starts` to the next day. Without it, they must stand as written.
pub fn place(times: &mut [Time], day_starts: Option<i64>) -> Result<(), InputFault> {
    if let Some(day_starts) = day_starts {
        for time in times.iter_mut().filter(|time| time.seconds < day_starts) {
            time.seconds += DAY_S;
        }
        return Ok(());
    }
    let Some(earliest) = first_in_doubt(times) else {
        return Ok(());
    };
    let spans = spans(times);
    let remedy = match day_start(times) {
        Some(day_starts) if spans.iter().any(wraps) => format!(
            "a row runs past midnight, so add `day_starts: \"{day_starts}\"` to the instance"
        ),
        Some(day_starts) => format!(
            "add `day_starts: \"{day_starts}\"` to the instance if the work runs past midnight, or `day_starts: \"00:00\"` if it all lies in one day"
        ),
        None => format!("something is under way at every hour, so {MARK_THE_DAY}"),
    };
    Err(earliest.field.fault(format!(
        "could be on the first day or after midnight; {remedy}"
    )))
}

/// What to do about a row that ends before it starts, if it is meant to run past midnight.
pub fn overnight_remedy(times: &[Time], day_starts: Option<i64>) -> String {
    let spans = spans(times);
    let fitting = longest_gap(&spans, |&(start, end)| end < start).and_then(|gap| gap.day_start());
    match (day_starts.map(clock_text), fitting) {
        (Some(given), Some(fitting)) => format!(
            "move day_starts ({given}) to a time when nothing is under way, such as \"{fitting}\""
        ),
        (None, Some(fitting)) => {
            format!("add `day_starts: \"{fitting}\"` if this row runs past midnight")
        }
        (Some(_), None) => format!(
            "remove day_starts, since something is under way at every hour, and {MARK_THE_DAY}"
        ),
        (None, None) => MARK_THE_DAY.into(),
    }
}

/// The earliest start, unless the times stand as written.
pub fn first_in_doubt<'a, 'b>(times: &'a [Time<'b>]) -> Option<&'a Time<'b>> {
    let earliest = times.iter().min_by_key(|time| (time.slot.1, time.seconds));
    earliest.filter(|_| !stand_as_written(&spans(times)))
}

/// A `day_starts` at which nothing is under way, if there is one.
pub fn day_start(times: &[Time]) -> Option<String> {
    longest_gap(&spans(times), wraps)?.day_start()
}

/// Each row's first and last time, as written.
fn spans(times: &[Time]) -> Vec<(i64, i64)> {
    let rows = times.chunk_by(|one, other| one.slot.0 == other.slot.0);
    rows.map(|row| (row[0].written_s, row[row.len() - 1].written_s))
        .collect()
}

/// A span that would last more than half a day over midnight is a slip, and is reported as one.
fn wraps(&(start, end): &(i64, i64)) -> bool {
    start - end >= DAY_S / 2
}

/// Whether an hour passes 24, or the longest idle gap around the clock spans midnight.
fn stand_as_written(spans: &[(i64, i64)]) -> bool {
    spans.iter().any(|&(start, end)| start.max(end) > DAY_S)
        || !spans.iter().any(wraps)
            && longest_gap(spans, wraps).is_none_or(|gap| gap.spans_midnight)
}

struct Gap {
    length: i64,
    end: i64,
    spans_midnight: bool,
}

/// The longest time around the clock in which nothing is under way.
fn longest_gap(spans: &[(i64, i64)], is_overnight: fn(&(i64, i64)) -> bool) -> Option<Gap> {
    let mut busy: Vec<_> = spans
        .iter()
        .filter_map(|span @ &(start, end)| {
            if start <= end {
                Some(*span)
            } else {
                is_overnight(span).then_some((start, end + DAY_S))
            }
        })
        .collect();
    busy.sort_unstable();
    // Gaps as (length, end), beginning with the one from the day before.
    let mut free_from = busy.iter().map(|&(_, end)| end).max()? - DAY_S;
    let gaps: Vec<_> = busy
        .iter()
        .map(|&(start, end)| {
            let gap = (start - free_from, start);
            free_from = free_from.max(end);
            gap
        })
        .collect();
    let &(length, end) = gaps.iter().max()?;
    Some(Gap {
        length,
        end,
        spans_midnight: gaps[0].0 == length,
    })
}

impl Gap {
    fn day_start(&self) -> Option<String> {
        // A whole hour well inside the gap also suits the nights that begin a little earlier.
        let hour = (self.end - self.length / 4) / 3600 * 3600;
        let start = if hour > (self.end - self.length).max(0) {
            hour
        } else {
            self.end
        };
        (self.length > 0 && start < DAY_S).then(|| clock_text(start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needed(spans: &[(i64, i64)]) -> Option<String> {
        let spans: Vec<_> = spans
            .iter()
            .map(|&(start, end)| (start * 36, end * 36))
            .collect();
        let gap = longest_gap(&spans, wraps).filter(|_| !stand_as_written(&spans))?;
        Some(gap.day_start().unwrap_or("none fits".into()))
    }

    // Times are in hundredths of an hour.
    #[test]
    fn times_stand_only_if_no_other_day_is_likelier() {
        assert_eq!(needed(&[(800, 810), (1700, 1710)]), None);
        assert_eq!(needed(&[(0, 10), (300, 310)]), None);
        assert_eq!(needed(&[(2200, 2210), (2390, 2400)]), None);
        assert_eq!(needed(&[(100, 110), (2390, 2410)]), None);
        assert_eq!(needed(&[(2300, 2310), (100, 110)]).unwrap(), "17:00");
        assert_eq!(needed(&[(2390, 2400), (100, 110)]).unwrap(), "18:00");
        assert_eq!(needed(&[(2390, 10)]).unwrap(), "17:00");
        assert_eq!(needed(&[(600, 610), (2000, 2010)]).unwrap(), "16:00");
        assert_eq!(needed(&[(500, 1700), (1700, 500)]).unwrap(), "none fits");
    }
}
