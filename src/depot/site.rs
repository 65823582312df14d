//! The tasks of a night, and the site at which they are done.

/// Position of a task in the night, in order of time.
pub type TaskIndex = usize;
/// A task, or `None` for the lounge.
pub type Stop = Option<TaskIndex>;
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
    /// The driver needs all of these. They count only if there is staff.
    pub skills: Vec<String>,
}

impl Task {
    pub fn duration_s(&self) -> i64 {
        self.end_s - self.start_s
    }
}

pub fn minutes(seconds: i64) -> f64 {
    seconds as f64 / 60.0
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

    /// A time plus that of a walk, in ticks. A tick is `1 / (60 v)` minutes with `v` in cm/min, so
    /// that a second and a centimetre both take a whole number of them.
    #[inline]
    pub(super) fn ticks(&self, seconds: i64, walk_cm: i64) -> i64 {
        seconds * self.speed_cm_per_min + 60 * walk_cm
    }

    /// In the unit of the distance table.
    pub fn speed_per_min(&self) -> f64 {
        self.speed_cm_per_min as f64 / 100.0
    }

    pub fn walking_minutes(&self, distance_cm: i64) -> f64 {
        distance_cm as f64 / self.speed_cm_per_min as f64
    }
}
