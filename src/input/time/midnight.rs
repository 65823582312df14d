//! Which day a clock time belongs to.

use super::{DAY_S, clock_text};

/// The `day_starts` that these clock times need, or `None` if they stand as written: an hour passes
/// 24, or the longest idle gap around the clock spans midnight.
pub fn day_start_needed(spans: &[(i64, i64)]) -> Option<String> {
    if spans.iter().any(|&(start, end)| start.max(end) > DAY_S) {
        return None;
    }
    // A span that would last more than half a day over midnight is a slip, and is reported as one.
    let mut busy: Vec<_> = spans
        .iter()
        .filter_map(|&(start, end)| {
            if start <= end {
                Some((start, end))
            } else {
                (start - end >= DAY_S / 2).then_some((start, end + DAY_S))
            }
        })
        .collect();
    busy.sort_unstable();
    let last_end = busy.iter().map(|&(_, end)| end).max()?;
    let wraps = spans.iter().any(|&(start, end)| start - end >= DAY_S / 2);
    // Gaps as (length, end), beginning with the one from the day before.
    let mut free_from = last_end - DAY_S;
    let gaps: Vec<_> = busy
        .iter()
        .map(|&(start, end)| {
            let gap = (start - free_from, start);
            free_from = free_from.max(end);
            gap
        })
        .collect();
    let &(length, end) = gaps.iter().max()?;
    if !wraps && gaps[0].0 == length {
        return None;
    }
    // A whole hour well inside the gap also suits the nights that begin a little earlier.
    let hour = (end - length / 4) / 3600 * 3600;
    Some(clock_text(if hour > (end - length).max(0) {
        hour
    } else {
        end
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needed(spans: &[(i64, i64)]) -> Option<String> {
        day_start_needed(
            &spans
                .iter()
                .map(|&(start, end)| (start * 36, end * 36))
                .collect::<Vec<_>>(),
        )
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
    }
}
