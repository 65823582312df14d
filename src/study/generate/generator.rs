//! From a demand for traffic to a schedule that fits the tracks.

use anyhow::{Result, ensure};

use super::timetable::{TrackVisit, Traffic};
use super::yard::{TrackKinds, Yard};
use crate::depot::{Depot, Task};
use crate::input::{Layout, limits};

const MAX_HORIZON_MIN: u32 = (limits::SPAN_S / 60) as u32;
/// One long night, like the paper's.
const DEFAULT_HORIZON_MIN: u32 = 720;
/// The paper's 23 tasks in that night.
const DEFAULT_TASKS_PER_HOUR: f64 = 23.0 / 12.0;
const TASKS_PER_TRAIN: f64 = 2.4;

/// How much traffic is wanted. What is left open follows from the rest.
#[derive(Clone, Copy, Debug, Default)]
pub struct Demand {
    pub tasks: Option<usize>,
    pub trains: Option<usize>,
    /// The minutes within which every task ends.
    pub horizon_min: Option<u32>,
    pub tasks_per_hour: Option<f64>,
    pub seed: u64,
}

impl Demand {
    fn tasks_and_trains(&self) -> Result<(usize, usize)> {
        let hours = f64::from(self.horizon_min.unwrap_or(DEFAULT_HORIZON_MIN)) / 60.0;
        let by_density = (hours * self.tasks_per_hour.unwrap_or(DEFAULT_TASKS_PER_HOUR)).round();
        let is_fixed = self.horizon_min.is_some() && self.tasks_per_hour.is_some();
        let tasks = self.tasks.unwrap_or_else(|| match self.trains {
            Some(trains) if !is_fixed => ((trains as f64 * TASKS_PER_TRAIN).round() as usize)
                .min(limits::TASKS.max(trains.saturating_mul(2))),
            _ => by_density as usize,
        });
        ensure!(
            tasks > 0,
            "that makes no task at all; raise --density or --horizon"
        );
        ensure!(
            tasks <= limits::TASKS,
            "that makes {tasks} tasks, and the limit is {}",
            limits::TASKS
        );
        let possible = tasks.div_ceil(4)..=(tasks / 2).max(1);
        let usual = (tasks as f64 / TASKS_PER_TRAIN).round() as usize;
        let trains = self
            .trains
            .unwrap_or(usual.clamp(*possible.start(), *possible.end()));
        ensure!(
            possible.contains(&trains),
            "a train has 2 to 4 tasks, so {tasks} tasks take {} to {} trains, not {trains}",
            possible.start(),
            possible.end()
        );
        Ok((tasks, trains))
    }
}

pub struct Schedule {
    pub seed: u64,
    pub tasks: usize,
    pub trains: usize,
    pub horizon_min: u32,
    /// By train, then time.
    pub dwells: Vec<TrackVisit>,
}

pub struct Generator<'a> {
    pub(super) layout: &'a Layout,
    pub(super) yard: Yard<'a>,
}

impl<'a> Generator<'a> {
    pub fn new(layout: &'a Layout, kinds: &TrackKinds) -> Result<Self> {
        Ok(Self {
            layout,
            yard: Yard::new(layout, kinds)?,
        })
    }

    pub fn describe_tracks(&self) -> Vec<String> {
        self.yard.describe()
    }

    pub fn schedule(&self, demand: &Demand) -> Result<Schedule> {
        let (tasks, trains) = demand.tasks_and_trains()?;
        let mut traffic = Traffic::draw(trains, tasks, demand.seed);
        let mut shortest = traffic.shortest_horizon(&self.yard);
        let by_density = demand
            .tasks_per_hour
            .map(|density| (60.0 * tasks as f64 / density).round() as u32);
        let horizon_min = match demand.horizon_min.or(by_density) {
            Some(horizon) => horizon,
            None if shortest <= DEFAULT_HORIZON_MIN => DEFAULT_HORIZON_MIN,
            // A little slack, so that the trains do not all queue from the first minute.
            None => (shortest + shortest / 20)
                .next_multiple_of(60)
                .min(MAX_HORIZON_MIN),
        };
        ensure!(
            horizon_min <= MAX_HORIZON_MIN,
            "that makes a horizon of {horizon_min} minutes, and the limit is {MAX_HORIZON_MIN}"
        );
        if shortest > horizon_min {
            traffic.hurry();
            shortest = traffic.shortest_horizon(&self.yard);
        }
        ensure!(
            shortest <= horizon_min,
            "the tracks cannot hold {tasks} tasks of {trains} trains in {horizon_min} minutes: \
             with the shortest stays, this seed's trains take {shortest}; give a --horizon of at \
             least that, a lower --density, or fewer tasks"
        );
        let dwells = traffic.spread(&self.yard, horizon_min);
        Ok(Schedule {
            seed: demand.seed,
            tasks,
            trains,
            horizon_min,
            dwells,
        })
    }

    /// The schedule's tasks, without the way through its files.
    pub fn depot(&self, schedule: &Schedule) -> Depot {
        let moves = schedule
            .dwells
            .windows(2)
            .filter(|pair| pair[0].train == pair[1].train);
        let tasks = moves.map(|pair| Task {
            start_point: self.yard.tracks[pair[0].track].start_point,
            end_point: self.yard.tracks[pair[1].track].end_point,
            start_s: 60 * i64::from(pair[0].departure),
            end_s: 60 * i64::from(pair[1].arrival),
            ..Task::default()
        });
        Depot::new(String::new(), self.layout.site.clone(), tasks.collect())
            .with_labour(self.layout.labour.clone())
    }
}
