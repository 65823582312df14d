//! A night at a depot: the problem that everything else reads.

use super::site::{Site, Stop, Task, TaskIndex};
use super::units::Units;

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
