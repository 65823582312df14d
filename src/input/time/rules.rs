//! What an instance says about its times.

pub const DAY_S: i64 = 86_400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnit {
    Seconds,
    Minutes,
    Hours,
    /// A spreadsheet's serial numbers.
    Days,
    /// Clock times without a colon.
    Hhmm,
    Hhmmss,
}

impl TimeUnit {
    /// `None` for clock times, which are no amount.
    pub fn seconds(self) -> Option<i64> {
        match self {
            Self::Seconds => Some(1),
            Self::Minutes => Some(60),
            Self::Hours => Some(3600),
            Self::Days => Some(DAY_S),
            Self::Hhmm | Self::Hhmmss => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct TimeRules {
    pub day_starts: Option<i64>,
    pub unit: Option<TimeUnit>,
    pub date_order: Option<DateOrder>,
}

/// `23:45`, or `25:05:30`.
pub fn clock_text(seconds: i64) -> String {
    let text = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds % 60 == 0 {
        text
    } else {
        format!("{text}:{:02}", seconds % 60)
    }
}
