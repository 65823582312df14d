//! Signing on, the breaks and signing off, spelt once for every table, chart and sheet.

use serde::Serialize;

use super::timeline::Timeline;
use crate::depot::{Depot, Timetable, Walk};
use crate::words;

#[derive(Debug, Serialize)]
pub struct DutyTimes {
    /// The driver's row, if there is staff.
    pub staff: Option<String>,
    pub lounge: String,
    pub signs_on: String,
    pub signs_off: String,
    pub breaks: Vec<BreakTimes>,
}

#[derive(Debug, Serialize)]
pub struct BreakTimes {
    /// The id of the task that it follows.
    pub after: String,
    pub room: String,
    pub from: String,
    pub until: String,
    pub break_min: i64,
    /// "in the lounge" or "at point 20".
    #[serde(skip)]
    pub place: String,
    /// For a chart, where the axis gives the day.
    #[serde(skip)]
    pub caption: String,
}

impl DutyTimes {
    /// `None` for an instance that says nothing of duties.
    pub fn new(depot: &Depot, timeline: &Timeline, duty: &Timetable, driver: &str) -> Option<Self> {
        depot.has_labour().then(|| {
            let [signs_on, signs_off] =
                timeline.around(depot, duty, [duty.signs_on, duty.signs_off]);
            let rest = |walk| BreakTimes::new(depot, timeline, duty, walk);
            Self {
                staff: depot.labour().row_of(driver).map(|row| row.name.clone()),
                lounge: depot.site().points[duty.lounge].clone(),
                signs_on,
                signs_off,
                breaks: duty.walks.iter().filter_map(rest).collect(),
            }
        })
    }
}

impl BreakTimes {
    /// The break on this walk of the duty, if it has one.
    pub fn new(depot: &Depot, timeline: &Timeline, duty: &Timetable, walk: &Walk) -> Option<Self> {
        let (rest, tasks) = (walk.rest?, depot.tasks());
        let (before, next) = (&tasks[walk.from?], &tasks[walk.to?]);
        let room = &depot.site().points[rest.room];
        let (word, place) = match rest.room == duty.lounge {
            true => ("in the", "lounge".to_owned()),
            false => ("at", words::titled("point", room)),
        };
        let [from, until] = [rest.from, rest.until].map(|minute| timeline.on_axis(minute));
        Some(Self {
            after: before.id.clone(),
            room: room.clone(),
            from: timeline.time(rest.from, &before.end_text),
            until: timeline.time(rest.until, &next.start_text),
            break_min: rest.until - rest.from,
            caption: format!("{from}–{until} {place}"),
            place: format!("{word} {place}"),
        })
    }

    /// "01:10 to 01:45 in the lounge (35 min)".
    pub fn text(&self) -> String {
        let length = words::hours(self.break_min);
        format!("{} to {} {} ({length})", self.from, self.until, self.place)
    }
}
