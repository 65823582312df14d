//! The one definition of a duty: what a driver may do next, and what that adds to the workload.
//!
//! [`Depot::way`] has the rules on two successive stops, and [`Depot::extend`] all that look further
//! back. Scoring, `evaluate`, search, pricing, enumeration and the reports all follow routes with them.
//! Times here are in *ticks*, in which a second and a centimetre's walk are both whole numbers.

use super::labour::{Bar, Room};
use super::problem::Depot;
use super::route::{Route, legs};
use super::site::{PointIndex, Stop, TaskIndex};

/// A duty as far as it has got. The default is a driver of type 0 who has not yet signed on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Duty {
    pub kind: usize,
    pub at: Stop,
    /// In walking units.
    pub walking: i64,
    /// Driving and walking, in load units: equation (9).
    pub load: i64,
    pub signed_on: i64,
    /// When the present stretch began: at signing on, or at the end of a break.
    pub rested: i64,
    /// When the last task ended; back at the lounge, when the driver signs off.
    pub now: i64,
    /// The driving in the whole duty, and in the present stretch.
    pub driven: i64,
    pub driven_in_stretch: i64,
}

/// One way from a stop to the next: straight there, or by a break room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Way {
    pub to: Stop,
    /// In walking units.
    pub walking: i64,
    pub rest: Option<Rest>,
}

/// A break. It is the whole stay in the room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rest {
    pub room: PointIndex,
    pub begins: i64,
    pub ends: i64,
}

/// The rule that a step would break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// Every driver has a task.
    Idle,
    /// Tasks are worked in order of time. This also keeps tasks of no duration from forming a loop.
    OutOfOrder,
    /// Equation (6): the walks, any break and the buffer must fit between the two tasks.
    TooLate,
    Barred(Bar),
    BeforeHours,
    AfterHours,
    MaxDuty,
    MaxDriving,
    BreakAfter,
    BreakAfterDriving,
}

/// What is left of a duty's four limits: the latest times to sign off and to begin a break, and the
/// driving allowed in all and before that break. With more of each, a driver can do whatever one with
/// less can.
pub type Slack = [i64; 4];

impl Duty {
    pub fn new(kind: usize) -> Self {
        Self {
            kind,
            ..Self::default()
        }
    }
}

impl Depot {
    /// The way from one stop to the next for a driver of this lounge, with a break in `room` if one is
    /// given. A way that breaks a rule is still returned, so that a faulty plan can be scored.
    #[inline]
    pub fn way(
        &self,
        lounge: PointIndex,
        from: Stop,
        to: Stop,
        room: Option<Room>,
    ) -> Result<Way, (Breach, Way)> {
        let (site, tasks) = (self.site(), self.tasks());
        let off = from.map_or(lounge, |task| tasks[task].end_point);
        let on = to.map_or(lounge, |task| tasks[task].start_point);
        let (room, there_cm, onward_cm) = match room {
            None => (None, 0, site.distance_cm(off, on)),
            Some(Room::Anywhere) => (Some(off), 0, site.distance_cm(off, on)),
            Some(Room::Lounge) => (
                Some(lounge),
                site.distance_cm(off, lounge),
                site.distance_cm(lounge, on),
            ),
            Some(Room::At(room)) => (
                Some(room),
                site.distance_cm(off, room),
                site.distance_cm(room, on),
            ),
        };
        let mut way = Way {
            to,
            walking: (there_cm + onward_cm) / self.units().walking_cm,
            rest: None,
        };
        let breach = match (from, to) {
            (None, None) => Breach::Idle,
            (Some(from), Some(to)) if from >= to => Breach::OutOfOrder,
            (Some(from), Some(to)) => {
                let begins = self.ticks(tasks[from].end_s) + 60 * there_cm;
                let ends = self.ticks(tasks[to].start_s - site.buffer_s) - 60 * onward_cm;
                way.rest = room.map(|room| Rest { room, begins, ends });
                if ends - begins >= room.map_or(0, |_| self.limits().break_length) {
                    return Ok(way);
                }
                Breach::TooLate
            }
            _ => return Ok(way),
        };
        Err((breach, way))
    }

    /// The way without a break for a driver of this type, whether or not it fits.
    pub fn straight(&self, kind: usize, from: Stop, to: Stop) -> Way {
        let lounge = self.driver_types()[kind].staff().lounge;
        self.way(lounge, from, to, None)
            .unwrap_or_else(|(_, way)| way)
    }

    /// Every way that fits between two stops: the straight one first, then one by each break room.
    pub fn ways(&self, lounge: PointIndex, from: Stop, to: Stop) -> impl Iterator<Item = Way> {
        let breaks = self
            .labour()
            .breaks
            .iter()
            .filter(move |_| from.and(to).is_some());
        let rooms = breaks.flat_map(|rule| &rule.rooms).copied().map(Some);
        [None]
            .into_iter()
            .chain(rooms)
            .filter_map(move |room| self.way(lounge, from, to, room).ok())
    }

    /// The duty after the driver has gone this way and done the task at its end. A step that breaks a
    /// rule still gives its duty.
    #[inline]
    pub fn extend(&self, duty: Duty, way: &Way) -> Result<Duty, (Breach, Duty)> {
        let (limits, kind) = (self.limits(), &self.driver_types()[duty.kind]);
        let walk = 60 * self.units().walking_cm * way.walking;
        let task = way.to.map(|task| &self.tasks()[task]);
        let driving = task.map_or(0, |task| self.ticks(task.duration_s()));
        let mut next = Duty {
            at: way.to,
            walking: duty.walking + way.walking,
            load: duty.load
                + self
                    .units()
                    .workload(way.to.map_or(0, |task| self.driving(task)), way.walking),
            now: task.map_or(duty.now + walk + limits.sign_off, |task| {
                self.ticks(task.end_s)
            }),
            driven: duty.driven + driving,
            driven_in_stretch: duty.driven_in_stretch + driving,
            ..duty
        };
        if duty.at.is_none() {
            // A driver signs on just in time for the first task.
            next.signed_on = next.now - driving - walk - limits.sign_on;
            next.rested = next.signed_on;
        } else if let Some(rest) = way.rest {
            (next.rested, next.driven_in_stretch) = (rest.ends, driving);
        }
        let staff = kind.staff();
        let breach = if let Some(bar) = way.to.and_then(|task| kind.bars[task]) {
            Breach::Barred(bar)
        } else if staff
            .from_s
            .is_some_and(|from| next.signed_on < self.ticks(from))
        {
            Breach::BeforeHours
        } else if staff
            .until_s
            .is_some_and(|until| next.now > self.ticks(until))
        {
            Breach::AfterHours
        } else if next.now - next.signed_on > limits.duty {
            Breach::MaxDuty
        } else if next.driven > limits.driving {
            Breach::MaxDriving
        } else if next.now - next.rested > limits.stretch
            || way
                .rest
                .is_some_and(|rest| rest.begins - duty.rested > limits.stretch)
        {
            Breach::BreakAfter
        } else if next.driven_in_stretch > limits.stretch_driving {
            Breach::BreakAfterDriving
        } else {
            return Ok(next);
        };
        Err((breach, next))
    }

    /// Each allowance is cut to what the night could still use, so that more duties dominate others.
    #[inline]
    pub fn slack(&self, duty: &Duty) -> Slack {
        let limits = self.limits();
        let until = self.driver_types()[duty.kind].staff().until_s;
        let off_by = (duty.signed_on + limits.duty)
            .min(until.map_or(limits.last_sign_off, |until| self.ticks(until)));
        let driving = (limits.driving - duty.driven).min(off_by - duty.now);
        [
            off_by,
            (duty.rested + limits.stretch).min(off_by),
            driving,
            (limits.stretch_driving - duty.driven_in_stretch).min(driving),
        ]
    }

    /// [`Depot::extend`] read backwards: the slack that a duty needs at `from`, to go this way and then
    /// have `after`. `None` if no slack is enough.
    pub fn slack_needed(&self, from: TaskIndex, way: &Way, after: Slack) -> Option<Slack> {
        let limits = self.limits();
        let Some(to) = way.to else {
            let off = self.ticks(self.tasks()[from].end_s)
                + 60 * self.units().walking_cm * way.walking
                + limits.sign_off;
            return Some([off, off, 0, 0]);
        };
        let driving = self.ticks(self.tasks()[to].duration_s());
        let [off, stretch_ends, driven, driven_in_stretch] =
            [after[0], after[1], after[2] + driving, after[3] + driving];
        match way.rest {
            None => Some([off, stretch_ends, driven, driven_in_stretch]),
            Some(rest) => (stretch_ends - rest.ends <= limits.stretch
                && driven_in_stretch <= limits.stretch_driving)
                .then_some([off, rest.begins, driven, 0]),
        }
    }

    /// The duty of these tasks, with its breaks placed so that it walks least; `None` if it cannot be worked.
    pub fn work(&self, kind: usize, tasks: &[TaskIndex]) -> Option<Duty> {
        self.place_breaks(kind, tasks, false).map(|(duty, _)| duty)
    }

    /// The breaks of a workable route, each with the task that it follows. Among placings that walk
    /// least, this has the fewest breaks, so a duty that needs none has none.
    pub fn breaks(&self, route: &Route) -> Vec<(TaskIndex, Rest)> {
        self.place_breaks(route.kind, route, true)
            .map_or(Vec::new(), |(_, breaks)| breaks)
    }

    fn place_breaks(
        &self,
        kind: usize,
        tasks: &[TaskIndex],
        listed: bool,
    ) -> Option<(Duty, Vec<(TaskIndex, Rest)>)> {
        type Placing = (Duty, Vec<(TaskIndex, Rest)>);
        let rank = |(duty, breaks): &Placing| (duty.walking, breaks.len());
        let beats = |a: &Placing, b: &Placing| {
            rank(a) <= rank(b)
                && a.0.rested >= b.0.rested
                && a.0.driven_in_stretch <= b.0.driven_in_stretch
        };
        let lounge = self.driver_types()[kind].staff().lounge;
        let (mut before, mut after) = (vec![(Duty::new(kind), Vec::new())], Vec::new());
        for (from, to) in legs(tasks) {
            for way in self.ways(lounge, from, to) {
                for (duty, breaks) in &before {
                    let Ok(duty) = self.extend(*duty, &way) else {
                        continue;
                    };
                    let mut placing = (duty, Vec::clone(breaks));
                    placing.1.extend(from.zip(way.rest).filter(|_| listed));
                    if !after.iter().any(|other| beats(other, &placing)) {
                        after.retain(|other| !beats(&placing, other));
                        after.push(placing);
                    }
                }
            }
            if after.is_empty() {
                return None;
            }
            std::mem::swap(&mut before, &mut after);
            after.clear();
        }
        before.into_iter().min_by_key(rank)
    }

    /// The figures of going straight to each of these stops after `from`, whatever rules that breaks.
    pub fn follow(&self, from: Duty, stops: impl IntoIterator<Item = Stop>) -> Duty {
        let step = |duty: Duty, to| self.extend(duty, &self.straight(duty.kind, duty.at, to));
        stops.into_iter().fold(from, |duty, to| {
            step(duty, to).unwrap_or_else(|(_, duty)| duty)
        })
    }

    /// The figures of a whole route. One that cannot be worked is counted without breaks.
    pub fn duty(&self, route: &Route) -> Duty {
        let with_breaks = self
            .labour()
            .breaks
            .as_ref()
            .and_then(|_| self.work(route.kind, route));
        with_breaks
            .unwrap_or_else(|| self.follow(Duty::new(route.kind), legs(route).map(|(_, to)| to)))
    }

    /// Whether a driver of its type can work this route.
    pub fn is_route(&self, route: &Route) -> bool {
        route.kind < self.driver_types().len()
            && route.iter().all(|&task| task < self.tasks().len())
            && self.work(route.kind, route).is_some()
    }

    /// Whether there is time to walk straight from one task to the other.
    #[inline]
    pub fn connects(&self, from: TaskIndex, to: TaskIndex) -> bool {
        self.way(self.site().lounge, Some(from), Some(to), None)
            .is_ok()
    }

    /// The tasks that `from` connects to, ascending.
    pub fn successors(&self, from: TaskIndex) -> impl Iterator<Item = TaskIndex> + '_ {
        (from + 1..self.tasks().len()).filter(move |&to| self.connects(from, to))
    }
}
