//! Duty sheets for printing, a page per driver.

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::duty_times::{BreakTimes, DutyTimes};
use super::markup;
use super::roster::{NO_MAX_DUTY, Roster};
use super::timeline::Timeline;
use crate::depot::{Depot, Walk};
use crate::words;

/// A driver with less time than this to spare is told to go straight on.
pub const TIGHT_MIN: f64 = 2.0;

/// `title` names the plan, and `run` the run that it comes from.
pub fn write(depot: &Depot, roster: &Roster, title: &str, run: &str) -> Result<String> {
    let timeline = Timeline::new(depot);
    let sheet = |(position, label)| sheet(depot, &timeline, roster, position, label);
    let site = depot.site();
    markup::render(
        include_str!("../../templates/report/sheets.html"),
        context! {
            title, run, night => timeline.night(), unit => site.walk_unit.symbol(),
            no_max_duty => NO_MAX_DUTY,
            sheets => roster.labels().enumerate().map(sheet).collect::<Vec<_>>(),
            trains => depot.tasks().iter().any(|task| task.train.is_some()),
            speed => site.speed_per_min(),
            tight => TIGHT_MIN,
        },
    )
}

fn sheet(
    depot: &Depot,
    timeline: &Timeline,
    roster: &Roster,
    position: usize,
    label: String,
) -> Value {
    let (duty, driver) = (&roster.duties[position], &roster.names[position]);
    // A row is a task, and the way on from it.
    let row = |walk: &Walk| {
        let task = Value::from(Serde(timeline.shown(depot, walk.from?)));
        let pause = BreakTimes::new(depot, timeline, duty, walk)
            .map(|rest| context! { place => &rest.place, ..Value::from(Serde(&rest)) });
        let both = context! { ..task, ..Value::from(Serde(walk)) };
        let (mark, start_s) = (
            roster.marks.tasks.get(&walk.from?),
            depot.tasks()[walk.from?].start_s,
        );
        let has_begun = roster.marks.now_s.is_some_and(|now_s| start_s < now_s);
        Some(context! { pause, mark, has_begun, ..both })
    };
    let rows: Vec<_> = duty.walks.iter().filter_map(row).collect();
    let [leaves, returns] = timeline.ends(depot, duty);
    let times = DutyTimes::new(depot, timeline, duty, driver).map(|times| {
        context! {
            signs_on => timeline.said(&times.signs_on), signs_off => timeline.said(&times.signs_off),
            lounge => (duty.lounge != depot.site().lounge).then(|| words::titled("point", &times.lounge)),
            is_person => times.staff.as_ref() == Some(driver),
        }
    });
    context! {
        notice => roster.marks.notices.get(driver),
        label, rows, leaves, returns, times, length => duty.length_min(), is_long => roster.is_long(duty),
        ..Value::from(Serde(duty))
    }
}
