//! Duty sheets for printing, a page per driver.

use anyhow::Result;
use minijinja::{Value, context};

use super::markup;
use super::roster::{Duty, Roster};
use super::timeline::{Timeline, minutes};
use crate::depot::Depot;

/// A driver with less time than this to spare is told to go straight on.
const TIGHT_MIN: f64 = 2.0;

pub fn write(depot: &Depot, roster: &Roster, title: &str) -> Result<String> {
    let timeline = Timeline::new(depot);
    let sheet = |duty| sheet(depot, &timeline, duty);
    let site = depot.site();
    markup::render(
        include_str!("../../templates/report/sheets.html"),
        context! {
            title,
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
            context! {
                id => &task.id, train => task.train.as_deref().unwrap_or_default(),
                start => &task.start_text, end => &task.end_text,
                on => &points[task.start_point], on_track => task.start_track.as_deref(),
                off => &points[task.end_point], off_track => task.end_track.as_deref(),
                walk_m => next.map_or(duty.return_m, |next| next.walk_m),
                walk_min => next.map_or(duty.return_min, |next| next.walk_min),
                wait_min => next.and_then(|next| next.wait_min),
            }
        })
        .collect();
    let (outward, last) = (&duty.steps[0], &duty.steps[duty.steps.len() - 1]);
    let (first, last) = (&tasks[outward.task], &tasks[last.task]);
    // Rounded to the safe side.
    let leaves = (minutes(first.start_s) - outward.walk_min).floor() as i64;
    let returns = (minutes(last.end_s) + duty.return_min).ceil() as i64;
    context! {
        rows, first_walk_m => outward.walk_m,
        leaves => timeline.moment(leaves, &first.start_text, first.start_s),
        returns => timeline.moment(returns, &last.end_text, last.end_s),
        walking_m => duty.walking_m, walking_min => duty.walking_min,
        driving_min => duty.driving_min, workload_min => duty.workload_min,
    }
}
