//! Duty sheets for printing, a page per driver.

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::markup;
use super::roster::{NO_MAX_DUTY, Roster};
use super::timeline::Timeline;
use crate::depot::{Depot, Timetable, Walk};

/// A driver with less time than this to spare is told to go straight on.
const TIGHT_MIN: f64 = 2.0;

/// `title` names the plan, and `run` the run that it comes from.
pub fn write(depot: &Depot, roster: &Roster, title: &str, run: &str) -> Result<String> {
    let timeline = Timeline::new(depot);
    let sheet = |duty| sheet(depot, &timeline, duty, roster.is_long(duty));
    let site = depot.site();
    markup::render(
        include_str!("../../templates/report/sheets.html"),
        context! {
            title, run, night => timeline.night(), unit => site.walk_unit.symbol(),
            no_shift_rules => NO_MAX_DUTY,
            sheets => roster.duties.iter().map(sheet).collect::<Vec<_>>(),
            trains => depot.tasks().iter().any(|task| task.train.is_some()),
            speed => site.speed_per_min(),
            tight => TIGHT_MIN,
        },
    )
}

fn sheet(depot: &Depot, timeline: &Timeline, duty: &Timetable, is_long: bool) -> Value {
    // A row is a task, and the walk after it.
    let row = |walk: &Walk| {
        let task = Value::from(Serde(timeline.shown(depot, walk.from?)));
        Some(context! { ..task, ..Value::from(Serde(walk)) })
    };
    let rows: Vec<_> = duty.walks.iter().filter_map(row).collect();
    let [leaves, returns] = timeline.ends(depot, duty);
    context! {
        rows, leaves, returns, length => duty.length_min(), is_long,
        ..Value::from(Serde(duty))
    }
}
