//! What the seconds of a night's tasks count, so that other times can be put on the same line.

use jiff::civil;

use super::rules::{DAY_S, TimeUnit, clock_text};
use crate::input::decimal::hundredths;

#[derive(Clone, Copy, Debug, Default)]
pub struct NightClock {
    /// Whether the times are plain numbers, which may count from any moment. Otherwise they count
    /// from the midnight at which day 0 begins.
    pub is_count: bool,
    /// The unit of plain numbers, if one is stated.
    pub unit: Option<TimeUnit>,
    /// The date of day 0, if it is certain.
    pub first_day: Option<civil::Date>,
    /// The instance's `day_starts`, if it placed the tasks.
    pub day_starts: Option<i64>,
    pub zone: Zone,
}

/// The UTC offsets of the tasks. Times that have one are counted in UTC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Zone {
    #[default]
    Unstated,
    Offset(i64),
    Changing,
}

impl NightClock {
    /// How far the wall clock is ahead of the count.
    pub fn offset_s(&self) -> i64 {
        match self.zone {
            Zone::Offset(seconds) => seconds,
            Zone::Unstated | Zone::Changing => 0,
        }
    }

    /// A time in the manner of the tasks, spelt so that a staff table can only read it one way.
    pub fn spell(&self, seconds: i64) -> String {
        if self.is_count {
            let factor = self.unit.and_then(TimeUnit::seconds).unwrap_or(60);
            return hundredths((200 * seconds + factor).div_euclid(2 * factor));
        }
        let local_s = seconds + self.offset_s();
        let (day, clock) = (
            local_s.div_euclid(DAY_S),
            clock_text(local_s.rem_euclid(DAY_S)),
        );
        let later = jiff::SignedDuration::from_secs(day * DAY_S);
        match self
            .first_day
            .and_then(|first| first.checked_add(later).ok())
        {
            Some(date) if self.zone == Zone::Changing => format!("{date} {clock}Z"),
            Some(date) => format!("{date} {clock}"),
            None => format!("{clock}{day:+}"),
        }
    }
}
