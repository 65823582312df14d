//! The ways in which one cell can spell a clock time or a date.

use jiff::civil;
use unicode_normalization::UnicodeNormalization;

use super::rules::{DAY_S, DateOrder};
use crate::input::decimal::{Decimal, Mark};

/// English, German, Dutch and French. A name may be cut to three letters or more.
const MONTHS: [&str; 12] = [
    "january januari janvier jänner",
    "february februari février",
    "march märz mrz maart mrt mars",
    "april avril",
    "may mai mei",
    "june juni juin",
    "july juli juillet",
    "augustus août",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember décembre",
];
/// From Monday, in English, German, Dutch, French, Spanish, Italian, Portuguese and Polish. A name
/// may be cut short for as long as it stays one day.
pub const WEEKDAYS: [&str; 7] = [
    "monday montag maandag lundi lunes lunedì segunda poniedziałek",
    "tuesday dienstag dinsdag mardi martes martedì terça wtorek",
    "wednesday mittwoch woensdag mercredi miércoles mercoledì quarta środa",
    "thursday donnerstag donderdag jeudi jueves giovedì quinta czwartek",
    "friday freitag vrijdag vendredi viernes venerdì sexta piątek",
    "saturday samstag sonnabend zaterdag samedi sábado sabato sobota",
    "sunday sonntag zondag dimanche domingo domenica niedziela",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockTime {
    /// Since midnight; may pass a day.
    pub seconds: i64,
    /// Whether no part of a second was rounded away.
    pub exact: bool,
}

/// Days since 1970 under each order of day and month; the same where the spelling settles it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    day_first: Option<i64>,
    month_first: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub date: Option<Date>,
    pub clock: ClockTime,
    /// Seconds ahead of UTC.
    pub offset: Option<i64>,
}

pub fn plain(text: &str) -> String {
    text.nfkc().flat_map(char::to_lowercase).collect()
}

pub fn digits(text: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<i64> {
    (lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().ok())?
}

/// The seconds since midnight of a clock time before 24:00.
pub fn time_of_day(text: &str) -> Option<i64> {
    let stamp = Stamp::parse(text).filter(|stamp| stamp.date.is_none())?;
    Some(stamp.clock.seconds).filter(|&seconds| seconds < DAY_S)
}

/// Whether a time is spelt with its date.
pub fn has_date(text: &str) -> bool {
    Stamp::parse(text).is_some_and(|stamp| stamp.date.is_some())
}

impl Stamp {
    /// A clock time, alone or after a date.
    pub fn parse(text: &str) -> Option<Self> {
        let text = plain(text);
        if let Some(clock) = ClockTime::parse(&text) {
            return Some(Self {
                date: None,
                clock,
                offset: None,
            });
        }
        text.match_indices([' ', 't', '日'])
            .take(8)
            .find_map(|(at, gap)| {
                let date = Date::parse(&text[..at])?;
                let (clock, offset) = split_offset(text[at + gap.len()..].trim())?;
                Some(Self {
                    date: Some(date),
                    clock: ClockTime::parse(clock)?,
                    offset,
                })
            })
    }
}

fn split_offset(text: &str) -> Option<(&str, Option<i64>)> {
    if let Some(clock) = ["z", "utc", "gmt"]
        .iter()
        .find_map(|zone| text.strip_suffix(zone))
    {
        return Some((clock.trim_end(), Some(0)));
    }
    let Some((clock, offset)) = text.split_once(['+', '-']) else {
        return Some((text, None));
    };
    let offset = offset.replace(':', "");
    let hhmm = digits(&offset, 4..=4).or(digits(&offset, 2..=2).map(|hours| hours * 100))?;
    let sign = if text.contains('-') { -1 } else { 1 };
    (hhmm <= 1400 && hhmm % 100 < 60).then(|| {
        (
            clock.trim_end(),
            Some(sign * (hhmm / 100 * 3600 + hhmm % 100 * 60)),
        )
    })
}

impl ClockTime {
    /// `23:45`, `25:05:30.5`, `11:45 pm`, `23h45`, `23.45 uhr` or `00:05+1`, in lower case.
    fn parse(text: &str) -> Option<Self> {
        let (text, days) = text
            .strip_suffix("+1")
            .or(text.strip_suffix("(+1)"))
            .map_or((text, 0), |text| (text.trim_end(), 1));
        let half = |suffixes: [&str; 2], prefix: &str| {
            suffixes
                .iter()
                .find_map(|suffix| text.strip_suffix(suffix))
                .or(text.strip_prefix(prefix))
        };
        let (text, half_day) = match (half(["am", "a.m."], "上午"), half(["pm", "p.m."], "下午"))
        {
            (Some(text), _) => (text, Some(0)),
            (_, Some(text)) => (text, Some(12)),
            _ => (text, None),
        };
        let worded = text.strip_suffix("uhr").or(text.strip_suffix("uur"));
        let text = worded.or(text.strip_suffix('h')).unwrap_or(text).trim();
        let is_marked = worded.is_some() || half_day.is_some();
        let (hours, rest) = text
            .split_once(|c| c == ':' || c == 'h' || c == '.' && is_marked)
            .or(is_marked.then_some((text, "00")))?;
        let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
        let (seconds, fraction) = seconds.split_once(['.', ',']).unwrap_or((seconds, "0"));
        digits(fraction, 1..=12)?;
        let (carry, exact) = Decimal::parse(&format!("0.{fraction}"), Mark::Point)?.times(1);
        let (hours, minutes, seconds) = (
            digits(hours, 1..=7)?,
            digits(minutes, 2..=2)?,
            digits(seconds, 2..=2)?,
        );
        let hours = match half_day {
            Some(half_day) if (1..=12).contains(&hours) => hours % 12 + half_day,
            Some(_) => return None,
            None => hours,
        };
        (minutes < 60 && seconds < 60).then_some(Self {
            seconds: days * DAY_S + hours * 3600 + minutes * 60 + seconds + carry,
            exact,
        })
    }

    /// `234500` or `500`: a clock time with seconds, without its colons.
    pub fn from_hhmmss(text: &str) -> Option<Self> {
        let number = digits(text, 1..=6)?;
        let (hours, minutes, seconds) = (number / 10_000, number / 100 % 100, number % 100);
        (minutes < 60 && seconds < 60).then_some(Self {
            seconds: hours * 3600 + minutes * 60 + seconds,
            exact: true,
        })
    }

    /// `2345`, `5` or `23.45`: a clock time without its colon.
    pub fn from_hhmm(text: &str) -> Option<Self> {
        let hhmm = match text.split_once(['.', ',']) {
            // A spreadsheet stores 23.50 as 23.5.
            Some((hours, minutes)) => {
                digits(hours, 1..=2)? * 100 + digits(&format!("{minutes:0<2}"), 2..=2)?
            }
            None => digits(text, 1..=4)?,
        };
        Self::from_hhmmss(&format!("{hhmm}00"))
    }
}

impl Date {
    /// A day that does not depend on the order of day and month.
    pub fn settled(day: i64) -> Self {
        Self {
            day_first: Some(day),
            month_first: Some(day),
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let text = plain(text);
        // Only the English name, which stands first, is skipped here.
        let is_weekday =
            |word: &str| word.len() >= 3 && WEEKDAYS.iter().any(|day| day.starts_with(word));
        let parts: Vec<_> = text
            .split([' ', '-', '/', '.', ',', '年', '月', '日'])
            .filter(|part| !part.is_empty() && !is_weekday(part))
            .collect();
        let &[first, second, third] = &parts[..] else {
            return None;
        };
        let number = |text| digits(text, 1..=2);
        let year = digits(third, 4..=4).or(digits(third, 2..=2).map(|year| 2000 + year));
        let settled = |day| (day, day);
        let (day_first, month_first) = if let Some(year) = digits(first, 4..=4) {
            settled(day_number(
                year,
                number(second).or(month_named(second))?,
                number(third)?,
            ))
        } else if let Some(month) = month_named(second) {
            settled(day_number(year?, month, number(first)?))
        } else if let Some(month) = month_named(first) {
            settled(day_number(year?, month, number(second)?))
        } else if text.contains('.') {
            // No one writes the month first with points.
            settled(day_number(year?, number(second)?, number(first)?))
        } else {
            let (first, second) = (number(first)?, number(second)?);
            (
                day_number(year?, second, first),
                day_number(year?, first, second),
            )
        };
        day_first.or(month_first).map(|_| Self {
            day_first,
            month_first,
        })
    }

    pub fn day(&self, order: DateOrder) -> Option<i64> {
        match order {
            DateOrder::DayFirst => self.day_first,
            DateOrder::MonthFirst => self.month_first,
        }
    }
}

fn month_named(word: &str) -> Option<i64> {
    let names = |names: &&str| {
        word.chars().count() >= 3
            && word != "jui"
            && names.split(' ').any(|name| name.starts_with(word))
    };
    MONTHS.iter().position(names).map(|index| index as i64 + 1)
}

fn day_number(year: i64, month: i64, day: i64) -> Option<i64> {
    let date = civil::Date::new(year as i16, month as i8, day as i8).ok()?;
    Some(date.duration_since(civil::date(1970, 1, 1)).as_secs() / DAY_S)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clock_times_are_read_in_every_form() {
        for (text, seconds) in [
            ("23:45", 85_500),
            ("0:05:30", 330),
            ("25:05", 90_300),
            ("00:05 +1", 86_700),
            ("12:05 AM", 300),
            ("12:05\u{202f}p.m.", 43_500),
            ("11 pm", 82_800),
            ("下午11:45", 85_500),
            ("23h45", 85_500),
            ("23.45 Uhr", 85_500),
            ("２３：４５", 85_500),
            ("00:00:59.5", 60),
        ] {
            let stamp = Stamp::parse(text).expect(text);
            assert_eq!((stamp.clock.seconds, stamp.date), (seconds, None), "{text}");
        }
    }

    #[test]
    fn dates_are_read_in_every_form() {
        for text in [
            "2026-03-14 23:45",
            "2026-03-14T23:45:00.000",
            "2026/3/14 23:45",
            "14.03.26 23:45",
            "14/03/2026, 23:45",
            "14-Mar-2026 23:45",
            "14. März 2026 23:45",
            "Sat, March 14, 2026 11:45 PM",
            "2026年3月14日 23:45",
        ] {
            let stamp = Stamp::parse(text).expect(text);
            assert_eq!(
                (
                    stamp.date.unwrap().day(DateOrder::DayFirst),
                    stamp.clock.seconds
                ),
                (Some(20_526), 85_500),
                "{text}"
            );
        }
        assert_eq!(
            Stamp::parse("2026-03-14T23:45-05:30").unwrap().offset,
            Some(-19_800)
        );
    }

    #[test]
    fn impossible_times_are_not_read() {
        for text in [
            "23:60",
            "23:4",
            "13:00 pm",
            "-1:00",
            "23:45-23:50",
            "2026-02-30 10:00",
            "2026-03-14",
            "2026-03-14 10:00 CET",
            "1.5h",
            "5h",
        ] {
            assert_eq!(Stamp::parse(text), None, "{text}");
        }
    }
}
