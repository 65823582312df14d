//! The parts of a time as a table spells it, for a moment that is known already.

use crate::input::{DAY_S, Stamp, plain};

#[derive(Debug, Default)]
pub struct SpeltTime<'a> {
    /// Since midnight. `25:00` and `01:00+1` both pass a day.
    pub clock_s: Option<i64>,
    pub has_seconds: bool,
    /// How far the clock is ahead of UTC, if the text says so.
    pub offset_s: Option<i64>,
    /// Text that holds the date, if one stands before the clock.
    pub date: Option<&'a str>,
}

impl<'a> SpeltTime<'a> {
    /// Beyond what an instance may hold, it reads `09:00 +2` as the reports write it, and a date
    /// from which a spreadsheet has dropped the year.
    pub fn new(text: &'a str) -> Self {
        let whole = Stamp::parse(text).map(|stamp| (stamp, 0, stamp.date.map(|_| text)));
        let days_later = || {
            let (clock, days) = text.rsplit_once('+')?;
            let stamp = Stamp::parse(clock.trim()).filter(|stamp| stamp.date.is_none())?;
            Some((stamp, days.parse::<u16>().ok()?, None))
        };
        let after_words = |(at, _)| {
            let date = Some(&text[..at]).filter(|words| words.contains(char::is_numeric));
            Some((Stamp::parse(&text[at + 1..])?, 0, date))
        };
        let yearless = || text.match_indices(' ').take(4).find_map(after_words);
        let Some((stamp, days, date)) = whole.or_else(days_later).or_else(yearless) else {
            return Self::default();
        };
        let spelling = plain(text);
        let parts: Vec<_> = spelling.split(':').collect();
        Self {
            clock_s: Some(i64::from(days) * DAY_S + stamp.clock.seconds),
            has_seconds: matches!(parts[..], [_, minutes, _, ..] if minutes.len() == 2),
            offset_s: stamp.offset,
            date,
        }
    }
}

/// A plain number, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let text = plain(text).replace(',', ".");
    text.trim_end_matches("min").trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::can_be_date;

    #[test]
    fn a_clock_is_found_in_every_spelling() {
        for (text, clock_s, offset_s, dated) in [
            ("23:45", Some(85_500), None, false),
            ("11:45:00 PM", Some(85_500), None, false),
            ("12:05 a.m.", Some(300), None, false),
            ("00:05 +1", Some(86_700), None, false),
            ("23h45", Some(85_500), None, false),
            ("14.03.26 23:45", Some(85_500), None, true),
            ("2026-03-14T23:45-05:30", Some(85_500), Some(-19_800), true),
            ("2026-03-14 23:45+0200", Some(85_500), Some(7_200), true),
            ("23.45", None, None, false),
            ("23.45 Uhr", Some(85_500), None, false),
            ("09:00 +2", Some(205_200), None, false),
            ("14 Mar 23:45", Some(85_500), None, true),
        ] {
            let written = SpeltTime::new(text);
            let found = (written.clock_s, written.offset_s, written.date.is_some());
            assert_eq!(found, (clock_s, offset_s, dated), "{text}");
        }
    }

    #[test]
    fn a_date_is_told_from_its_neighbours() {
        let date = jiff::civil::date(2026, 3, 4);
        for text in [
            "2026-03-04",
            "3/4/2026 6:00",
            "04.03.26",
            "4. März 2026",
            "Mar 4, 2026",
        ] {
            assert!(can_be_date(text, date), "{text}");
        }
        for text in [
            "2026-04-03",
            "5/3/2026 6:00",
            "04.03.25",
            "4-Apr-2026",
            "06:00",
        ] {
            assert!(!can_be_date(text, date), "{text}");
        }
    }
}
