//! The ways in which a column beside the times can name a row's day.

use jiff::{SignedDuration, civil};

use super::rules::{DAY_S, DateOrder};
use super::spelling::{Date, Stamp, WEEKDAYS, digits, plain};
use crate::input::names::exported_integer;

/// Cut this short, these are ambiguous between languages, and mean the German or Dutch day.
const SHORT_WEEKDAYS: [&str; 7] = ["ma", "di", "", "do", "", "", "so son"];
/// Words before or after a day's number.
const COUNTERS: [&str; 12] = [
    "day", "dag", "tag", "jour", "día", "dia", "night", "nacht", "第", "d", "j", "+",
];
/// Where spreadsheets count their serial numbers from, in days since 1970.
pub const SERIAL_ORIGIN: i64 = -25_569;
/// A date without a year is placed in 2024, which has every day. This is its 29 February.
pub const LEAP_DAY: i64 = 19_782;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DayKind {
    Calendar,
    Yearless,
    /// Day 1, day 2.
    Counted,
    Weekday,
}

/// How plainly a cell is a day, whatever its header says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// `2` or `4.03`.
    Number,
    /// `46085` or `04/03`, which could also be a train or a track.
    Code,
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Day {
    pub kind: DayKind,
    pub date: Date,
    pub likeness: Likeness,
}

impl Day {
    pub fn parse(text: &str) -> Option<Self> {
        let text = plain(&exported_integer(text).unwrap_or(text.into()));
        let (kind, date, likeness) = Self::alone(&text).or_else(|| {
            // "Mi, 04.03.2026" or "3月4日 周三".
            let words = text.split([' ', ',', '(', ')']);
            let rest = words.filter(|word| !word.is_empty() && weekday(word).is_none());
            Self::alone(&rest.collect::<Vec<_>>().join(" "))
        })?;
        Some(Self {
            kind,
            date,
            likeness,
        })
    }

    /// A whole date, as the first edition took it. A workbook's date cell has a time of 00:00.
    pub fn parse_whole(text: &str) -> Option<Self> {
        let at_midnight = || {
            Stamp::parse(text)
                .filter(|stamp| stamp.clock.seconds == 0)?
                .date
        };
        Some(Self {
            kind: DayKind::Calendar,
            date: Date::parse(text).or_else(at_midnight)?,
            likeness: Likeness::Plain,
        })
    }

    fn alone(text: &str) -> Option<(DayKind, Date, Likeness)> {
        if let Some(date) = Date::parse(text).or_else(|| Stamp::parse(text)?.date) {
            return Some((DayKind::Calendar, date, Likeness::Plain));
        } else if let Some(number) = weekday(text) {
            return Some((DayKind::Weekday, Date::settled(number), Likeness::Plain));
        }
        match digits(text, 1..=8) {
            Some(number @ 0..=366) => {
                return Some((DayKind::Counted, Date::settled(number), Likeness::Number));
            }
            Some(serial @ 30_000..60_000) => {
                let date = Date::settled(serial + SERIAL_ORIGIN);
                return Some((DayKind::Calendar, date, Likeness::Code));
            }
            Some(19_000_000..22_000_000) => {
                let date = Date::parse(&format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))?;
                return Some((DayKind::Calendar, date, Likeness::Plain));
            }
            Some(_) => return None,
            None => {}
        }
        let counter = COUNTERS
            .iter()
            .find(|word| text.starts_with(**word))
            .unwrap_or(&"");
        let count = text[counter.len()..].trim_matches([' ', '+', '天', '日', '号']);
        if let Some(number) = digits(count, 1..=3) {
            let likeness = if counter.len() > 1 {
                Likeness::Plain
            } else {
                Likeness::Number
            };
            return Some((DayKind::Counted, Date::settled(number), likeness));
        }
        let likeness = if text.ends_with('.') || text.contains(char::is_alphabetic) {
            Likeness::Plain
        } else if text.len() == 5 && text.contains(['/', '-']) {
            Likeness::Code
        } else if text
            .split_once(['.', ','])
            .is_some_and(|(_, month)| month == "1")
        {
            // A spreadsheet saves 4.10 as 4.1, so October cannot be told from January.
            return None;
        } else {
            Likeness::Number
        };
        let date = if text.contains('月') {
            Date::parse(&format!("2024年{}", text.trim_end_matches('号')))
        } else {
            Date::parse(&format!("{} 2024", text.replace(',', ".")))
        };
        Some((DayKind::Yearless, date?, likeness))
    }
}

/// From 0 for Monday.
fn weekday(word: &str) -> Option<i64> {
    let word = word.trim_end_matches('.').trim_end_matches("-feira");
    if let Some(numeral) = ["星期", "周", "週", "礼拜"]
        .iter()
        .find_map(|prefix| word.strip_prefix(prefix))
    {
        let numerals = ["一", "二", "三", "四", "五", "六", "日", "天"];
        return numerals
            .iter()
            .position(|known| *known == numeral)
            .map(|day| day.min(6) as i64);
    }
    if word.chars().count() < 2 {
        return None;
    }
    let short = SHORT_WEEKDAYS
        .iter()
        .position(|names| names.split(' ').any(|name| name == word));
    let mut days =
        (0..7).filter(|&day| WEEKDAYS[day].split(' ').any(|name| name.starts_with(word)));
    let only = days.next().filter(|_| days.next().is_none());
    short.or(only).map(|day| day as i64)
}

impl DayKind {
    /// The days on one line, or the position of one that is no date in this order. Weekdays and dates
    /// without a year come round again, so they are taken to begin after their longest gap.
    pub fn line_up(self, dates: &[Date], order: DateOrder) -> Result<Vec<i64>, usize> {
        let numbered = dates
            .iter()
            .enumerate()
            .map(|(at, date)| date.day(order).ok_or(at));
        let days: Vec<_> = numbered.collect::<Result<_, _>>()?;
        let period = match self {
            Self::Weekday => 7,
            Self::Yearless => 366,
            Self::Calendar | Self::Counted => return Ok(days),
        };
        let mut distinct = days.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let before = distinct.iter().cycle().skip(distinct.len().max(1) - 1);
        // Among equal gaps, as in a full week, the first row begins.
        let gaps = distinct.iter().zip(before);
        let first =
            gaps.max_by_key(|&(day, before)| ((day - before).rem_euclid(period), *day == days[0]));
        let first = first.map_or(0, |(&day, _)| day);
        Ok(days
            .iter()
            .map(|&day| if day < first { day + period } else { day })
            .collect())
    }
}

/// The date of a day since 1970.
pub fn civil_date(day: i64) -> Option<civil::Date> {
    let since = SignedDuration::from_secs(day.checked_mul(DAY_S)?);
    civil::date(1970, 1, 1).checked_add(since).ok()
}

/// Whether a cell can mean this date, with the day or the month first, and with or without a year.
pub fn can_be_date(text: &str, date: civil::Date) -> bool {
    Day::parse(text).is_some_and(|day| {
        let mut readings = DateOrder::open(None).filter_map(|by| civil_date(day.date.day(by)?));
        readings.any(|read| match day.kind {
            DayKind::Calendar => read == date,
            DayKind::Yearless => (read.month(), read.day()) == (date.month(), date.day()),
            DayKind::Counted | DayKind::Weekday => false,
        })
    })
}

impl DateOrder {
    /// The orders that an instance leaves open.
    pub fn open(stated: Option<Self>) -> impl Iterator<Item = Self> {
        let both = [Self::DayFirst, Self::MonthFirst].into_iter();
        both.filter(move |&order| stated.is_none_or(|stated| stated == order))
    }
}
