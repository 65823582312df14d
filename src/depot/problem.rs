//! A night at a depot: the problem that everything else reads.

use super::labour::{DriverType, Labour, Room};
use super::site::{PointIndex, Site, Stop, Task, TaskIndex};
use super::units::Units;

/// One night at one site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Depot {
    pub name: String,
    /// The date at whose midnight the seconds of the tasks count 0, if the input has dates.
    pub first_day: Option<jiff::civil::Date>,
    site: Site,
    tasks: Vec<Task>,
    labour: Labour,
    units: Units,
    driver_types: Vec<DriverType>,
    limits: DutyLimits,
}

/// The labour rules in ticks. A rule that is not set has a limit that no duty reaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DutyLimits {
    pub duty: i64,
    pub sign_on: i64,
    pub sign_off: i64,
    pub driving: i64,
    pub break_length: i64,
    pub stretch: i64,
    pub stretch_driving: i64,
    /// No duty signs off later.
    pub last_sign_off: i64,
}

impl Depot {
    /// Takes the tasks in input order. The caller has validated points, times and magnitudes.
    pub fn new(name: String, site: Site, mut tasks: Vec<Task>) -> Self {
        // Stable, so ties keep their row order. Connections then run forwards only, and tasks of
        // no duration cannot form a loop.
        tasks.sort_by_key(|task| (task.start_s, task.end_s));
        let (labour, limits) = (Labour::default(), DutyLimits::default());
        let units = Units::new(&site, &tasks, &labour);
        let depot = Self {
            name,
            first_day: None,
            site,
            tasks,
            labour,
            units,
            driver_types: Vec::new(),
            limits,
        };
        depot.with_labour(Labour::default())
    }

    /// The same night under these rules. The caller has checked that each pin names someone.
    pub fn with_labour(self, labour: Labour) -> Self {
        let driver_types = labour.driver_types(&self.tasks, self.site.lounge);
        let limit =
            |seconds: Option<i64>| seconds.map_or(i64::MAX / 4, |seconds| self.ticks(seconds));
        let homes = driver_types.iter().flat_map(|kind| {
            let walk =
                |task: &Task| 60 * self.site.distance_cm(task.end_point, kind.staff().lounge);
            self.tasks.iter().map(move |task| (task.end_s, walk(task)))
        });
        let last_home = homes.map(|(end_s, walk)| self.ticks(end_s) + walk).max();
        let breaks = labour.breaks.as_ref();
        let limits = DutyLimits {
            duty: limit(labour.max_duty_s),
            sign_on: self.ticks(labour.sign_on_s),
            sign_off: self.ticks(labour.sign_off_s),
            driving: limit(labour.max_driving_s),
            break_length: limit(breaks.map(|rule| rule.length_s)),
            stretch: limit(breaks.and_then(|rule| rule.after_s)),
            stretch_driving: limit(breaks.and_then(|rule| rule.after_driving_s)),
            last_sign_off: last_home.unwrap_or(0) + self.ticks(labour.sign_off_s),
        };
        Self {
            units: Units::new(&self.site, &self.tasks, &labour),
            labour,
            driver_types,
            limits,
            ..self
        }
    }

    /// The same night with each task later by `shift_s`, and the position of each task in it. `rows`
    /// lists the tasks in the order that settles ties. The texts of their times stay as they were.
    pub fn moved(
        &self,
        rows: &[TaskIndex],
        shift_s: impl Fn(TaskIndex) -> i64,
    ) -> (Self, Vec<TaskIndex>) {
        let times = |at: TaskIndex| {
            [self.tasks[at].start_s, self.tasks[at].end_s].map(|time| time + shift_s(at))
        };
        let (mut order, mut positions) = (rows.to_vec(), vec![0; rows.len()]);
        order.sort_by_key(|&at| times(at));
        let task = |(position, &at): (usize, &TaskIndex)| {
            positions[at] = position;
            let [start_s, end_s] = times(at);
            Task {
                start_s,
                end_s,
                ..self.tasks[at].clone()
            }
        };
        let tasks = order.iter().enumerate().map(task).collect();
        let mut labour = self.labour.clone();
        labour
            .pins
            .iter_mut()
            .for_each(|pin| pin.0 = positions[pin.0]);
        labour.pins.sort();
        let depot = Self {
            first_day: self.first_day,
            ..Self::new(self.name.clone(), self.site.clone(), tasks)
        };
        (depot.with_labour(labour), positions)
    }

    pub fn labour(&self) -> &Labour {
        &self.labour
    }

    /// Whether any rule forbids a duty that equation (6) allows. Signing on and off alone do not.
    pub fn has_rules(&self) -> bool {
        let Labour {
            sign_on_s,
            sign_off_s,
            ..
        } = self.labour;
        self.labour
            != Labour {
                sign_on_s,
                sign_off_s,
                ..Labour::default()
            }
    }

    pub fn driver_types(&self) -> &[DriverType] {
        &self.driver_types
    }

    pub fn limits(&self) -> &DutyLimits {
        &self.limits
    }

    /// A second is `v` ticks and a centimetre's walk is 60, with the speed `v` in cm/min.
    #[inline]
    pub fn ticks(&self, seconds: i64) -> i64 {
        seconds * self.site.speed_cm_per_min
    }

    /// The ticks that so many walking units take.
    pub fn walk_ticks(&self, walking: i64) -> i64 {
        60 * self.units.walking_cm * walking
    }

    /// Where a driver of this type can take a break after a task, each with the walk there in cm.
    pub fn rooms_after(
        &self,
        kind: usize,
        task: TaskIndex,
    ) -> impl Iterator<Item = (PointIndex, i64)> + '_ {
        let (off, lounge) = (
            self.tasks[task].end_point,
            self.driver_types[kind].staff().lounge,
        );
        let rooms = self.labour.breaks.iter().flat_map(|rule| &rule.rooms);
        rooms.map(move |room| match *room {
            Room::Anywhere => (off, 0),
            Room::Lounge => (lounge, self.site.distance_cm(off, lounge)),
            Room::At(room) => (room, self.site.distance_cm(off, room)),
        })
    }

    pub fn site(&self) -> &Site {
        &self.site
    }

    /// Ordered by start, end, then input row.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    pub fn units(&self) -> &Units {
        &self.units
    }

    /// The walk from one stop to another.
    pub fn leg_cm(&self, from: Stop, to: Stop) -> i64 {
        self.site.distance_cm(
            from.map_or(self.site.lounge, |i| self.tasks[i].end_point),
            to.map_or(self.site.lounge, |j| self.tasks[j].start_point),
        )
    }

    /// The same walk in walking units.
    pub fn leg(&self, from: Stop, to: Stop) -> i64 {
        self.leg_cm(from, to) / self.units.walking_cm
    }

    /// A task's driving time in load units.
    pub fn driving(&self, task: TaskIndex) -> i64 {
        self.units.load_of_seconds(self.tasks[task].duration_s())
    }

    /// `T`: the driving time of all tasks, in load units.
    pub fn total_driving(&self) -> i64 {
        (0..self.tasks.len()).map(|task| self.driving(task)).sum()
    }
}
