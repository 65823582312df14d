//! The parts of a time as a table spells it.
//!
//! The input module decides which moment a time is. Here the moment is known already, and the
//! questions are simpler: does the text name its day, and can it mean that moment?

use jiff::civil::Date;
use unicode_normalization::UnicodeNormalization;

pub const DAY_S: i64 = 86_400;

#[derive(Debug, Default, PartialEq)]
pub struct Written {
    /// Since midnight. `25:00` and `01:00+1` both pass a day.
    pub clock_s: Option<i64>,
    pub has_seconds: bool,
    /// How far the clock is ahead of UTC, if the text says so.
    pub offset_s: Option<i64>,
    /// What stands before the clock, if that is a date.
    date: Option<String>,
}

impl Written {
    pub fn new(text: &str) -> Self {
        let text: String = text.nfkc().flat_map(char::to_lowercase).collect();
        let as_date = |part: &str| {
            let is_date = numbers(part).len() >= 2 && number(part).is_none();
            is_date.then(|| part.to_owned())
        };
        let Some((before, after)) = split_clock(&text) else {
            return Self {
                date: as_date(&text).filter(|_| !text.contains("uhr") || numbers(&text).len() > 2),
                ..Self::default()
            };
        };
        let hours_at = before.trim_end_matches(is_digit).len();
        let date = as_date(&before[..hours_at]);
        let (after, suffix) = after.split_at(after.find(['+', '-']).unwrap_or(after.len()));
        let part = |text: &str, at: usize| numbers(text).get(at).copied().unwrap_or(0);
        let says = |words: [&str; 3]| words.iter().any(|word| text.contains(word));
        let hours = match part(&before[hours_at..], 0) {
            hours if says(["pm", "p.m", "下午"]) => hours % 12 + 12,
            hours if says(["am", "a.m", "上午"]) => hours % 12,
            hours => hours,
        };
        let sign = if suffix.starts_with('-') { -1 } else { 1 };
        // After a date, `+01` is a UTC offset. After a clock alone, `+1` is the next day.
        let (days, offset_s) = match (&date, numbers(suffix).as_slice()) {
            (None, [days]) => (sign * days, None),
            (Some(_), [hhmm @ 100..=9999]) => (0, Some(3600 * (hhmm / 100) + 60 * (hhmm % 100))),
            (Some(_), [hours, ..]) => (0, Some(3600 * hours + 60 * part(suffix, 1))),
            _ => (0, None),
        };
        Self {
            clock_s: Some(days * DAY_S + 3600 * hours + 60 * part(after, 0) + part(after, 1)),
            has_seconds: numbers(after).len() > 1,
            offset_s: offset_s.map(|offset| sign * offset),
            date,
        }
    }

    pub fn has_date(&self) -> bool {
        self.date.is_some()
    }

    /// Whether the text has a date that can be this one, with the day or the month first.
    pub fn has_the_date(&self, date: Date) -> bool {
        let Some(text) = &self.date else {
            return false;
        };
        let (month, day) = (i64::from(date.month()), i64::from(date.day()));
        let is_year = |year: i64| {
            [date.year(), date.year() % 100]
                .map(i64::from)
                .contains(&year)
        };
        match *numbers(text) {
            [year @ 1000..=9999, m, d] => is_year(year) && (m, d) == (month, day),
            [a, b, year] => is_year(year) && ((a, b) == (day, month) || (b, a) == (day, month)),
            [a, b] => {
                let named = |names: &&str| names.split(' ').any(|name| text.contains(name));
                let mut months = (1..).zip(MONTHS).filter(|(_, names)| named(names));
                match months.next() {
                    Some((m, _)) => {
                        m == month && (a == day && is_year(b) || b == day && is_year(a))
                    }
                    None => (a, b) == (day, month) || (b, a) == (day, month),
                }
            }
            _ => false,
        }
    }
}

/// How the months begin in English, German, Dutch and French.
const MONTHS: [&str; 12] = [
    "jan jän",
    "feb fév",
    "mar mär mrz maa mrt",
    "apr avr",
    "may mai mei",
    "jun juin",
    "jul juil",
    "aug aoû",
    "sep",
    "oct okt",
    "nov",
    "dec dez déc",
];

/// A plain number, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let text: String = text.nfkc().collect();
    text.trim_end_matches("min")
        .trim()
        .replace(',', ".")
        .parse()
        .ok()
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// The runs of digits. None is long enough to overflow a sum of seconds.
fn numbers(text: &str) -> Vec<i64> {
    let runs = text.split(|c| !is_digit(c));
    runs.filter_map(|run| run.parse::<u32>().ok().map(i64::from))
        .collect()
}

/// The text before and after the mark between hours and minutes, as in `23:45` or `23h45`.
fn split_clock(text: &str) -> Option<(&str, &str)> {
    let mut marks = text.match_indices([':', 'h']);
    marks.find_map(|(at, _)| {
        let (before, after) = (&text[..at], &text[at + 1..]);
        (before.ends_with(is_digit) && after.starts_with(is_digit)).then_some((before, after))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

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
            ("23.45 Uhr", None, None, false),
        ] {
            let written = Written::new(text);
            let found = (written.clock_s, written.offset_s, written.has_date());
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
            assert!(Written::new(text).has_the_date(date), "{text}");
        }
        for text in [
            "2026-04-03",
            "5/3/2026 6:00",
            "04.03.25",
            "4-Apr-2026",
            "06:00",
        ] {
            assert!(!Written::new(text).has_the_date(date), "{text}");
        }
    }
}
