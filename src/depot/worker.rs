//! A driver in the middle of a night: what they have done, and what they can still do.
//!
//! The past is followed step by step, whatever rules it breaks. Every later step must pass
//! [`Depot::extend`], except for a breach that the past has made certain.

use super::duty::{Breach, Duty, Way};
use super::problem::Depot;
use super::route::{Route, legs};
use super::site::{PointIndex, Stop, TaskIndex};
use super::steps::Step;
use super::timetable::Timetable;
use super::violation::PlanViolation;

/// A task of the plan in force, and the room of the break that is to follow it.
pub type Planned = (TaskIndex, Option<PointIndex>);

#[derive(Clone, Debug)]
pub struct Worker {
    pub name: String,
    pub kind: usize,
    /// In order of time. The first `begun` of them have begun.
    pub planned: Vec<Planned>,
    pub begun: usize,
    pub is_absent: bool,
    /// In ticks.
    now: Option<i64>,
    /// The steps to the begun tasks, with the breaks of the plan.
    past: Vec<Step>,
    /// The same with a break in every wait that serves as one and adds no walking.
    rested_past: Vec<Step>,
}

/// A whole duty, past and future.
#[derive(Clone, Debug)]
pub struct Worked {
    pub timetable: Timetable,
    /// All of these come from its begun tasks.
    pub breaches: Vec<PlanViolation>,
}

/// One placing of breaks, as far as it has got.
struct Placing {
    step: Step,
    /// Its position among the placings of the step before.
    previous: usize,
    /// The gaps in which it departs from the breaks of the plan.
    departures: usize,
}

impl Placing {
    fn rank(&self) -> (i64, usize) {
        (self.step.after.walking, self.departures)
    }

    fn beats(&self, other: &Self) -> bool {
        let (own, theirs) = (&self.step.after, &other.step.after);
        self.rank() <= other.rank()
            && own.rested >= theirs.rested
            && own.driven_in_stretch <= theirs.driven_in_stretch
    }
}

fn room(way: &Way) -> Option<PointIndex> {
    way.rest.map(|rest| rest.room)
}

impl Worker {
    /// A planned break that no longer fits its gap is dropped.
    pub fn new(
        depot: &Depot,
        now_s: Option<i64>,
        name: String,
        kind: usize,
        mut planned: Vec<Planned>,
    ) -> Self {
        planned.sort_unstable();
        let has_begun =
            |task: TaskIndex| now_s.is_some_and(|now| depot.tasks()[task].start_s < now);
        let begun = planned.partition_point(|&(task, _)| has_begun(task));
        let lounge = depot.driver_types()[kind].staff().lounge;
        let (mut past, mut rested_past) = (Vec::<Step>::new(), Vec::<Step>::new());
        for (at, &(to, _)) in planned[..begun].iter().enumerate() {
            let (from, stated) = match at.checked_sub(1).map(|before| planned[before]) {
                Some((from, room)) => (Some(from), room),
                None => (None, None),
            };
            let [duty, rested] = [&past, &rested_past]
                .map(|steps| steps.last().map_or(Duty::new(kind), |step| step.after));
            // Nobody rests while an earlier task of theirs is still under way.
            let breaks = || {
                let ways = depot.ways(lounge, from, Some(to));
                ways.filter(|way| way.rest.is_some_and(|rest| rest.begins >= duty.now))
            };
            let taken = breaks().filter(|way| room(way) == stated);
            let taken = taken.min_by_key(|way| way.walking);
            let way = taken.unwrap_or_else(|| depot.straight(kind, from, Some(to)));
            let free = breaks().filter(|other| other.walking == way.walking);
            let free = taken.or(free.max_by_key(|way| way.rest.map(|rest| rest.ends)));
            past.push(depot.step(duty, way));
            rested_past.push(depot.step(rested, free.unwrap_or(way)));
        }
        Self {
            name,
            kind,
            planned,
            begun,
            is_absent: false,
            now: now_s.map(|now| depot.ticks(now)),
            past,
            rested_past,
        }
    }

    /// The same driver on the same night after [`Depot::moved`], which gave these positions.
    pub fn moved(&self, depot: &Depot, now_s: Option<i64>, positions: &[TaskIndex]) -> Self {
        let planned = self.planned.iter();
        let planned = planned.map(|&(task, room)| (positions[task], room));
        Self {
            is_absent: self.is_absent,
            ..Self::new(
                depot,
                now_s,
                self.name.clone(),
                self.kind,
                planned.collect(),
            )
        }
    }

    pub fn begun_tasks(&self) -> impl Iterator<Item = TaskIndex> + '_ {
        self.planned[..self.begun].iter().map(|&(task, _)| task)
    }

    /// The tasks of the plan that have not begun.
    pub fn open_tasks(&self) -> impl Iterator<Item = TaskIndex> + '_ {
        self.planned[self.begun..].iter().map(|&(task, _)| task)
    }

    /// The duty after the begun tasks.
    pub fn so_far(&self) -> Duty {
        self.after(&self.rested_past)
    }

    fn after(&self, past: &[Step]) -> Duty {
        past.last().map_or(Duty::new(self.kind), |step| step.after)
    }

    /// The room of the break that the plan has after this task.
    pub fn planned_room(&self, task: Stop) -> Option<PointIndex> {
        let at = self.planned.binary_search_by_key(&task?, |&(task, _)| task);
        self.planned[at.ok()?].1
    }

    /// Every legal step from the begun tasks, or from the lounge, to a task that has not begun.
    pub fn first_steps(&self, depot: &Depot, to: TaskIndex) -> Vec<Step> {
        self.steps(depot, self.so_far(), Some(to), true)
    }

    fn steps(&self, depot: &Depot, before: Duty, to: Stop, is_first: bool) -> Vec<Step> {
        let lounge = depot.driver_types()[self.kind].staff().lounge;
        let step = |way| {
            let (way, held) = match to.filter(|_| is_first) {
                Some(to) => self.set_out(depot, &before, way, to)?,
                None => (way, 0),
            };
            let after = self.extend(depot, before, &way, is_first)?;
            Some(Step {
                before,
                way,
                held,
                after,
            })
        };
        depot.ways(lounge, before.at, to).filter_map(step).collect()
    }

    /// The way to the next task as it can still be gone, and how long the driver stands before that.
    /// Only for the task that was planned can they be on their way already.
    fn set_out(
        &self,
        depot: &Depot,
        duty: &Duty,
        mut way: Way,
        to: TaskIndex,
    ) -> Option<(Way, i64)> {
        if self.is_absent {
            return None;
        }
        let (tasks, now) = (depot.tasks(), self.now.unwrap_or(i64::MIN));
        let is_planned = self.open_tasks().next() == Some(to);
        let leaves_by = depot.ticks(tasks[to].start_s) - depot.walk_ticks(way.walking);
        let Some(last) = duty.at else {
            return (is_planned || leaves_by >= now).then_some((way, 0));
        };
        let (ended, planned_room) = (depot.ticks(tasks[last].end_s), self.planned_room(duty.at));
        if is_planned && planned_room.is_some() && room(&way) != planned_room {
            // A break that has begun stands.
            let lounge = depot.driver_types()[self.kind].staff().lounge;
            let mut rests = depot
                .ways(lounge, duty.at, Some(to))
                .filter_map(|way| way.rest);
            if rests.any(|rest| Some(rest.room) == planned_room && rest.begins < now) {
                return None;
            }
        }
        // So a driver who is in their break room goes on from there.
        let is_in_room = way
            .rest
            .is_some_and(|rest| Some(rest.room) == planned_room || rest.begins == ended);
        let sets_out = match is_planned || is_in_room {
            true => duty.now,
            false => duty.now.max(now),
        };
        let held = sets_out - ended;
        let fits = match &mut way.rest {
            None => sets_out + depot.ticks(depot.site().buffer_s) <= leaves_by,
            Some(rest) => {
                rest.begins += held;
                rest.ends - rest.begins >= depot.limits().break_length
                    && (is_planned || rest.ends >= now)
            }
        };
        fits.then_some((way, held))
    }

    /// [`Depot::extend`], which forgives having signed on too early, and a break that is overdue.
    fn extend(&self, depot: &Depot, before: Duty, way: &Way, is_first: bool) -> Option<Duty> {
        match depot.extend(before, way) {
            Ok(after) => Some(after),
            Err((Breach::BeforeHours | Breach::BreakAfter, after)) if self.begun > 0 => {
                let [_, stretch_ends, _, driving_left] = depot.slack(&after);
                let rests_in_time = way.rest.is_none_or(|rest| {
                    rest.begins - before.rested <= depot.limits().stretch
                        || is_first && self.is_overdue(depot)
                });
                (rests_in_time && after.now <= stretch_ends && driving_left >= 0).then_some(after)
            }
            Err(_) => None,
        }
    }

    /// Whether the present stretch is too long even if a break or signing off follows at once.
    fn is_overdue(&self, depot: &Depot) -> bool {
        let (duty, limits) = (self.so_far(), depot.limits());
        let home = depot.straight(self.kind, duty.at, None);
        let mut soonest = depot.walk_ticks(home.walking) + limits.sign_off;
        if let Some(last) = duty.at {
            let rooms = depot.rooms_after(self.kind, last);
            soonest = rooms.fold(soonest, |soonest, (_, there_cm)| soonest.min(60 * there_cm));
        }
        duty.now + soonest - duty.rested > limits.stretch
    }

    /// The steps to these tasks and home, with the breaks placed so that they walk least.
    fn future(&self, depot: &Depot, past: &[Step], tasks: &[TaskIndex]) -> Option<Vec<Step>> {
        let start = self.after(past);
        if tasks.is_empty() {
            // Going home is always open, whatever it breaks.
            let home = start.at.map(|_| depot.straight(self.kind, start.at, None));
            return Some(Vec::from_iter(home.map(|way| depot.step(start, way))));
        }
        let mut layers: Vec<Vec<Placing>> = Vec::with_capacity(tasks.len() + 1);
        for (_, to) in legs(tasks) {
            let mut layer: Vec<Placing> = Vec::new();
            for previous in 0..layers.last().map_or(1, Vec::len) {
                let last = layers.last().map(|layer| &layer[previous]);
                let (duty, departures) =
                    last.map_or((start, 0), |last| (last.step.after, last.departures));
                for step in self.steps(depot, duty, to, last.is_none()) {
                    let departs = room(&step.way) != self.planned_room(duty.at);
                    let placing = Placing {
                        step,
                        previous,
                        departures: departures + usize::from(departs),
                    };
                    if !layer.iter().any(|other| other.beats(&placing)) {
                        layer.retain(|other| !placing.beats(other));
                        layer.push(placing);
                    }
                }
            }
            if layer.is_empty() {
                return None;
            }
            layers.push(layer);
        }
        let last = layers.last()?;
        let mut at = (0..last.len()).min_by_key(|&at| last[at].rank())?;
        let mut steps = Vec::with_capacity(layers.len());
        for layer in layers.iter().rev() {
            steps.push(layer[at].step);
            at = layer[at].previous;
        }
        steps.reverse();
        Some(steps)
    }

    /// The walking still to come, if the driver does these tasks after the begun ones. They ascend,
    /// and have not begun. `None` if that cannot be worked.
    pub fn walking(&self, depot: &Depot, tasks: &[TaskIndex]) -> Option<i64> {
        let steps = self.future(depot, &self.rested_past, tasks)?;
        Some(steps.iter().map(|step| step.way.walking).sum())
    }

    /// The whole duty with these tasks; `None` if it cannot be worked, or has no task at all.
    pub fn work(&self, depot: &Depot, tasks: &[TaskIndex]) -> Option<Worked> {
        let route = Route {
            tasks: self.begun_tasks().chain(tasks.iter().copied()).collect(),
            kind: self.kind,
        };
        let after = |past: &[Step]| {
            let steps = [past, &self.future(depot, past, tasks)?].concat();
            (!route.is_empty()).then(|| Worked {
                timetable: depot.timetable_of(&steps),
                breaches: depot.violations_of(&route, &steps),
            })
        };
        // A past wait is shown as a break only if the duty gains by that.
        let both = [after(&self.past), after(&self.rested_past)];
        let rank = |worked: &Worked| (worked.timetable.totals.walking, worked.breaches.len());
        both.into_iter().flatten().min_by_key(rank)
    }
}
