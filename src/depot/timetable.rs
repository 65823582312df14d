//! A duty laid out in time and in the user's units, for whatever shows it to people.

use serde::Serialize;

use super::duty::Duty;
use super::labour::Labour;
use super::problem::Depot;
use super::route::Route;
use super::site::{PointIndex, Stop, TaskIndex, minutes};
use super::steps::Step;

/// The way from one stop of a duty to the next. A driver leaves the lounge just in time, and
/// otherwise walks first and waits after.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Walk {
    pub from: Stop,
    pub to: Stop,
    pub sets_out_min: f64,
    /// With a break, the walks to its room and onward together.
    pub walk_m: f64,
    pub walk_min: f64,
    /// From the end of the walk to the start of the task. None to or from the lounge.
    pub wait_min: Option<f64>,
    pub rest: Option<Break>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Break {
    pub room: PointIndex,
    pub begins_min: f64,
    pub ends_min: f64,
    /// The same two times in whole minutes, as for [`Timetable::signs_on`].
    pub from: i64,
    pub until: i64,
    /// The walk to the room, and the one from it to the next task.
    pub there_m: f64,
    pub there_min: f64,
    pub onward_m: f64,
    pub onward_min: f64,
}

impl Walk {
    pub fn arrives_min(&self) -> f64 {
        match self.rest {
            Some(rest) => rest.ends_min + rest.onward_min,
            None => self.sets_out_min + self.walk_min,
        }
    }
}

/// One driver's work, from signing on to signing off.
#[derive(Clone, Debug, Serialize)]
pub struct Timetable {
    pub lounge: PointIndex,
    /// The walk to each task, and then the walk back.
    pub walks: Vec<Walk>,
    #[serde(skip)]
    pub totals: Duty,
    pub walking_m: f64,
    pub walking_min: f64,
    pub driving_min: f64,
    pub workload_min: f64,
    /// Signing on and off, unrounded.
    pub on_duty_min: [f64; 2],
    /// These four are whole minutes. Without rules they are rounded outwards. Under rules every time
    /// is rounded down, since a limit that is kept then also reads as kept.
    pub signs_on: i64,
    pub leaves: i64,
    pub returns: i64,
    pub signs_off: i64,
}

impl Timetable {
    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = TaskIndex> {
        self.walks.iter().filter_map(|walk| walk.to)
    }

    /// From signing on to signing off, waits and breaks included.
    pub fn length_min(&self) -> i64 {
        self.signs_off - self.signs_on
    }
}

impl Depot {
    /// Whether the instance says anything of duties, if only how long signing on takes.
    pub fn has_labour(&self) -> bool {
        *self.labour() != Labour::default()
    }

    pub(super) fn minutes_of(&self, ticks: i64) -> f64 {
        ticks as f64 / self.ticks(60) as f64
    }

    pub(super) fn walk(&self, step: &Step) -> Walk {
        let (from, way, held) = (step.before.at, &step.way, step.held);
        let (site, tasks, to) = (self.site(), self.tasks(), way.to);
        let walk_cm = way.walking * self.units().walking_cm;
        let walk_min = site.walking_minutes(walk_cm);
        // In ticks, so that a walk that exactly fills its gap waits exactly 0.
        let wait_min = from.zip(to).map(|(from, to)| {
            let stay = held + way.rest.map_or(0, |rest| rest.ends - rest.begins);
            self.minutes_of(site.ticks(tasks[to].start_s - tasks[from].end_s, -walk_cm) - stay)
        });
        let rest = from.zip(way.rest).map(|(from, rest)| {
            let there_cm = (rest.begins - held - self.ticks(tasks[from].end_s)) / site.ticks(0, 1);
            Break {
                room: rest.room,
                begins_min: self.minutes_of(rest.begins),
                ends_min: self.minutes_of(rest.ends),
                from: rest.begins.div_euclid(self.ticks(60)),
                until: rest.ends.div_euclid(self.ticks(60)),
                there_m: there_cm as f64 / 100.0,
                there_min: site.walking_minutes(there_cm),
                onward_m: (walk_cm - there_cm) as f64 / 100.0,
                onward_min: site.walking_minutes(walk_cm - there_cm),
            }
        });
        let just_in_time = to.map_or(0.0, |to| minutes(tasks[to].start_s) - walk_min);
        Walk {
            from,
            to,
            sets_out_min: from.map_or(just_in_time, |from| {
                minutes(tasks[from].end_s) + self.minutes_of(held)
            }),
            walk_m: self.units().metres(way.walking),
            walk_min,
            wait_min,
            rest,
        }
    }

    /// The route is not empty. It need not be workable.
    pub fn timetable(&self, route: &Route) -> Timetable {
        self.timetable_of(&self.steps(route))
    }

    /// The steps lead from the lounge and back.
    pub(super) fn timetable_of(&self, steps: &[Step]) -> Timetable {
        let (units, limits) = (self.units(), self.limits());
        let totals = steps[steps.len() - 1].after;
        let on_foot = units.workload(0, totals.walking);
        let down = |ticks: i64| ticks.div_euclid(self.ticks(60));
        let end = |ticks: i64| {
            if self.has_rules() {
                down(ticks)
            } else {
                -down(-ticks)
            }
        };
        Timetable {
            lounge: self.driver_types()[totals.kind].staff().lounge,
            walks: steps.iter().map(|step| self.walk(step)).collect(),
            totals,
            walking_m: units.metres(totals.walking),
            walking_min: units.minutes(on_foot),
            driving_min: units.minutes(totals.load - on_foot),
            workload_min: units.minutes(totals.load),
            on_duty_min: [totals.signed_on, totals.now].map(|ticks| self.minutes_of(ticks)),
            signs_on: down(totals.signed_on),
            leaves: down(totals.signed_on + limits.sign_on),
            returns: end(totals.now - limits.sign_off),
            signs_off: end(totals.now),
        }
    }
}
