//! A duty laid out in time and in the user's units, for whatever shows it to people.

use serde::Serialize;

use super::duty::Duty;
use super::problem::Depot;
use super::route::{Route, legs};
use super::site::{Stop, TaskIndex, minutes};

/// One walk of a duty. A driver leaves the lounge just in time, and otherwise walks first and
/// waits after.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Walk {
    pub from: Stop,
    pub to: Stop,
    pub sets_out_min: f64,
    pub walk_m: f64,
    pub walk_min: f64,
    /// From the end of the walk to the start of the task. None to or from the lounge.
    pub wait_min: Option<f64>,
}

/// One driver's work, from the lounge and back.
#[derive(Clone, Debug, Serialize)]
pub struct Timetable {
    /// The walk to each task, and then the walk back.
    pub walks: Vec<Walk>,
    #[serde(skip)]
    pub totals: Duty,
    pub walking_m: f64,
    pub walking_min: f64,
    pub driving_min: f64,
    pub workload_min: f64,
    /// When the driver leaves the lounge and is back, in whole minutes rounded to the safe side.
    pub leaves: i64,
    pub returns: i64,
}

impl Timetable {
    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = TaskIndex> {
        self.walks.iter().filter_map(|walk| walk.to)
    }

    /// From leaving the lounge to being back, waits included.
    pub fn length_min(&self) -> i64 {
        self.returns - self.leaves
    }
}

impl Depot {
    /// The time that the walk between two tasks may take.
    pub(super) fn available_s(&self, from: TaskIndex, to: TaskIndex) -> i64 {
        self.tasks()[to].start_s - self.tasks()[from].end_s - self.site().buffer_s
    }

    /// The step of [`Depot::extend`] from one stop to the next.
    pub(super) fn walk(&self, from: Stop, to: Stop) -> Walk {
        let walking = self
            .follow(
                Duty {
                    at: from,
                    ..Duty::default()
                },
                [to],
            )
            .walking;
        let (site, tasks) = (self.site(), self.tasks());
        let walk_min = site.walking_minutes(walking * self.units().walking_cm);
        // In ticks, so that a walk that exactly fills its gap waits exactly 0.
        let wait_min = from.zip(to).map(|(from, to)| {
            let wait = site.ticks(
                self.available_s(from, to) + site.buffer_s,
                -walking * self.units().walking_cm,
            );
            wait as f64 / site.ticks(60, 0) as f64
        });
        let just_in_time = to.map_or(0.0, |to| minutes(tasks[to].start_s) - walk_min);
        Walk {
            from,
            to,
            sets_out_min: from.map_or(just_in_time, |from| minutes(tasks[from].end_s)),
            walk_m: self.units().metres(walking),
            walk_min,
            wait_min,
        }
    }

    /// The route is not empty. It need not be workable.
    pub fn timetable(&self, route: &Route) -> Timetable {
        let (site, tasks, units) = (self.site(), self.tasks(), self.units());
        let totals = self.duty(route);
        let on_foot = units.workload(0, totals.walking);
        let (first, last) = (route[0], route[route.len() - 1]);
        // Where tasks overlap, the last to start need not be the last to end.
        let end_s = route.iter().map(|&task| tasks[task].end_s).max();
        let leaves = site.ticks(tasks[first].start_s, -self.leg_cm(None, Some(first)));
        let returns = site.ticks(end_s.unwrap_or(0), self.leg_cm(Some(last), None));
        Timetable {
            walks: legs(route).map(|(from, to)| self.walk(from, to)).collect(),
            totals,
            walking_m: units.metres(totals.walking),
            walking_min: units.minutes(on_foot),
            driving_min: units.minutes(totals.load - on_foot),
            workload_min: units.minutes(totals.load),
            leaves: leaves.div_euclid(site.ticks(60, 0)),
            returns: -(-returns).div_euclid(site.ticks(60, 0)),
        }
    }
}
