//! The problem itself: tasks, distances, connections, plans and exact objectives. No I/O.

mod exclusions;
mod plan;
mod region;
#[cfg(test)]
pub mod testing;
pub mod tradeoff;
mod units;

pub use exclusions::Exclusions;
pub use plan::{Plan, Route, Score};
pub use region::{Normal, Region};
pub use units::Units;

/// Position of a task in [`Depot::tasks`].
pub type TaskIndex = usize;
/// Position of a point in [`Site::points`].
pub type PointIndex = usize;

/// A shunting move with fixed times.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Task {
    pub id: String,
    /// Where the driver gets on, `sp` in the paper.
    pub start_point: PointIndex,
    /// Where the driver gets off, `ep`.
    pub end_point: PointIndex,
    pub start_s: i64,
    pub end_s: i64,
    /// The two times as the input spelt them.
    pub start_text: String,
    pub end_text: String,
    pub start_track: Option<String>,
    pub end_track: Option<String>,
    pub train: Option<String>,
}

impl Task {
    pub fn duration_s(&self) -> i64 {
        self.end_s - self.start_s
    }
}

/// What the distance table measures. A table of walking times is held like one of metres: in
/// hundredths of its unit, with the speed at which a minute's walk takes a minute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WalkUnit {
    #[default]
    Metres,
    Minutes,
    Seconds,
}

impl WalkUnit {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Metres => "m",
            Self::Minutes => "min",
            Self::Seconds => "s",
        }
    }
}

/// What stays the same from night to night: the points and how drivers walk between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub points: Vec<String>,
    /// Row-major, from row to column. May be asymmetric, with a non-zero diagonal.
    pub distances_cm: Vec<i64>,
    /// The unit of which `distances_cm` and `speed_cm_per_min` count hundredths.
    pub walk_unit: WalkUnit,
    pub lounge: PointIndex,
    pub speed_cm_per_min: i64,
    /// Spare time required at each connection between two tasks.
    pub buffer_s: i64,
}

impl Site {
    pub fn distance_cm(&self, from: PointIndex, to: PointIndex) -> i64 {
        self.distances_cm[from * self.points.len() + to]
    }

    pub fn walking_minutes(&self, distance_cm: i64) -> f64 {
        distance_cm as f64 / self.speed_cm_per_min as f64
    }
}

/// One night at one site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Depot {
    pub name: String,
    /// The date at whose midnight the seconds of the tasks count 0, if the input has dates.
    pub first_day: Option<jiff::civil::Date>,
    site: Site,
    tasks: Vec<Task>,
    units: Units,
}

impl Depot {
    /// Takes the tasks in input order. The caller has validated points, times and magnitudes.
    pub fn new(name: String, site: Site, mut tasks: Vec<Task>) -> Self {
        // Stable, so ties keep their row order. Connections then run forwards only, and tasks of
        // no duration cannot form a loop.
        tasks.sort_by_key(|task| (task.start_s, task.end_s));
        let units = Units::new(&site, &tasks);
        Self {
            name,
            first_day: None,
            site,
            tasks,
            units,
        }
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

    /// The walk from one task to another; `None` is the lounge.
    pub fn leg_cm(&self, from: Option<TaskIndex>, to: Option<TaskIndex>) -> i64 {
        self.site.distance_cm(
            from.map_or(self.site.lounge, |i| self.tasks[i].end_point),
            to.map_or(self.site.lounge, |j| self.tasks[j].start_point),
        )
    }

    /// The same walk in walking units.
    pub fn leg(&self, from: Option<TaskIndex>, to: Option<TaskIndex>) -> i64 {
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

    /// Whether one driver can do `to` straight after `from`: equation (6), plus the buffer.
    pub fn connects(&self, from: TaskIndex, to: TaskIndex) -> bool {
        let gap_s = self.tasks[to].start_s - self.tasks[from].end_s - self.site.buffer_s;
        from < to && 60 * self.leg_cm(Some(from), Some(to)) <= gap_s * self.site.speed_cm_per_min
    }

    /// The tasks that can directly follow `from`, ascending.
    pub fn successors(&self, from: TaskIndex) -> impl Iterator<Item = TaskIndex> + '_ {
        (from + 1..self.tasks.len()).filter(move |&to| self.connects(from, to))
    }
}
