//! Duty sheets for printing, a page per driver.

use anyhow::Result;
use minijinja::{Value, context};

use super::markup;
use super::roster::{Duty, NO_SHIFT_RULES, Roster};
use super::timeline::Timeline;
use crate::depot::Depot;

/// A driver with less time than this to spare is told to go straight on.
const TIGHT_MIN: f64 = 2.0;

/// `title` names the plan, and `run` the run that it comes from.
pub fn write(depot: &Depot, roster: &Roster, title: &str, run: &str) -> Result<String> {
    let timeline = Timeline::new(depot);
    let sheet = |duty| sheet(depot, &timeline, duty);
    let site = depot.site();
    markup::render(
        include_str!("../../templates/report/sheets.html"),
        context! {
            title, run, night => timeline.night(), unit => site.walk_unit.symbol(),
            no_shift_rules => NO_SHIFT_RULES,
            sheets => roster.duties.iter().map(sheet).collect::<Vec<_>>(),
            trains => depot.tasks().iter().any(|task| task.train.is_some()),
            speed => site.speed_cm_per_min as f64 / 100.0,
            tight => TIGHT_MIN,
        },
    )
}

fn sheet(depot: &Depot, timeline: &Timeline, duty: &Duty) -> Value {
    let (tasks, points) = (depot.tasks(), &depot.site().points);
    let rows: Vec<_> = (0..duty.steps.len())
        .map(|at| {
            let task = &tasks[duty.steps[at].task];
            let next = duty.steps.get(at + 1);
            let [start, end] = timeline.times(task);
            context! {
                id => &task.id, train => task.train.as_deref().unwrap_or_default(),
                start, end,
                on => &points[task.start_point], on_track => task.start_track.as_deref(),
                off => &points[task.end_point], off_track => task.end_track.as_deref(),
                walk_m => next.map_or(duty.return_m, |next| next.walk_m),
                walk_min => next.map_or(duty.return_min, |next| next.walk_min),
                wait_min => next.and_then(|next| next.wait_min),
            }
        })
        .collect();
    let [leaves, returns] = timeline.ends(depot, duty);
    context! {
        rows, leaves, returns, first_walk_m => duty.steps[0].walk_m,
        length => duty.length_min(), is_long => duty.is_long(),
        walking_m => duty.walking_m, walking_min => duty.walking_min,
        driving_min => duty.driving_min, workload_min => duty.workload_min,
    }
}
