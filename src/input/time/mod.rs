//! A table's times, placed on one line of seconds.

mod cells;
mod dates;
mod day;
mod day_columns;
mod day_header;
mod duration;
mod hours;
mod midnight;
mod moments;
mod night_clock;
mod numbers;
mod rules;
mod spans;
mod spelling;

pub use day::can_be_date;
pub use day_columns::adopt as adopt_day_columns;
pub use duration::length_of_time;
pub use hours::read as read_hours;
pub use moments::{read_beside, read_now};
pub use night_clock::{NightClock, Zone};
pub use rules::{DAY_S, DateOrder, TimeRules, TimeUnit, clock_text};
pub use spans::{Span, Times, read};
pub use spelling::{Stamp, has_date, plain, time_of_day};
