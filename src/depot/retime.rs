//! A night whose tasks may start a little earlier or later. Shifts are whole minutes.

use anyhow::{Result, ensure};

use super::problem::Depot;
use super::site::{Task, TaskIndex};
use crate::words::name;

pub const MOST_SHIFT_MIN: i64 = 120;

/// What the input says of moving its tasks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Leeway {
    /// The tasks in the order of their rows, which settles ties in time.
    pub rows: Vec<TaskIndex>,
    /// Per task, its earliest and its latest start.
    pub windows: Vec<[Option<i64>; 2]>,
    /// No task can start before this, since the night's clock cannot say so.
    pub origin_s: Option<i64>,
}

/// Two tasks that share a train or a track, and so must stay apart and in order.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    pub first: TaskIndex,
    pub second: TaskIndex,
    /// The whole minutes between them. The first may be shifted by so much more than the second.
    pub gap: i64,
}

pub struct Retiming<'a> {
    pub depot: &'a Depot,
    pub leeway: &'a Leeway,
    /// Per task, the least and the greatest shift that it has in any retiming.
    pub ranges: Vec<[i64; 2]>,
    /// Those that a shift could break, by their second task.
    pub orders: Vec<Order>,
}

fn tracks(task: &Task) -> impl Iterator<Item = &String> {
    task.start_track.iter().chain(&task.end_track)
}

fn is_same_train(one: &Task, other: &Task) -> bool {
    one.train.is_some() && one.train == other.train
}

impl<'a> Retiming<'a> {
    pub fn new(depot: &'a Depot, leeway: &'a Leeway, within: i64) -> Result<Self> {
        ensure!(
            (0..=MOST_SHIFT_MIN).contains(&within),
            "--within is at most {MOST_SHIFT_MIN} minutes"
        );
        let tasks = depot.tasks();
        let mut ranges = Vec::new();
        for (task, &[earliest, latest]) in tasks.iter().zip(&leeway.windows) {
            let least = earliest.max(leeway.origin_s);
            let least = least.map_or(-within, |least| -(task.start_s - least).div_euclid(60));
            let most = latest.map_or(within, |latest| (latest - task.start_s).div_euclid(60));
            let range = [least.max(-within), most.min(within)];
            ensure!(
                range[0] <= range[1],
                "task {} starts at {}, and no time change of up to {within} whole minutes brings it between \
                 its earliest and its latest; correct those, or raise --within",
                name(&task.id),
                name(&task.start_text)
            );
            ranges.push(range);
        }
        let mut orders = Vec::new();
        for (second, later) in tasks.iter().enumerate() {
            for (first, earlier) in tasks[..second].iter().enumerate() {
                let gap = (later.start_s - earlier.end_s).div_euclid(60);
                let share = || {
                    is_same_train(earlier, later)
                        || tracks(earlier).any(|track| tracks(later).any(|other| other == track))
                };
                if (0..2 * within).contains(&gap) && share() {
                    orders.push(Order { first, second, gap });
                }
            }
        }
        // Orders run forwards, so one pass each way leaves only shifts that some retiming has.
        for &Order { first, second, gap } in &orders {
            ranges[second][0] = ranges[second][0].max(ranges[first][0] - gap);
            ensure!(
                ranges[second][0] <= ranges[second][1],
                "task {} must follow task {} on their train or track, but the columns earliest and \
                 latest leave no time for that within {within} minutes; correct those, or raise --within",
                name(&tasks[second].id),
                name(&tasks[first].id)
            );
        }
        for &Order { first, second, gap } in orders.iter().rev() {
            ranges[first][1] = ranges[first][1].min(ranges[second][1] + gap);
        }
        orders.retain(|order| ranges[order.first][1] - ranges[order.second][0] > order.gap);
        Ok(Self {
            depot,
            leeway,
            ranges,
            orders,
        })
    }

    pub fn allows(&self, shifts: &[i64]) -> bool {
        let is_within = |(shift, [least, most]): (&i64, &[i64; 2])| (least..=most).contains(&shift);
        let is_kept = |order: &Order| shifts[order.first] - shifts[order.second] <= order.gap;
        shifts.iter().zip(&self.ranges).all(is_within) && self.orders.iter().all(is_kept)
    }

    /// The smallest shifts of all. They are 0, unless a task lies outside its window.
    pub fn forced_shifts(&self) -> Vec<i64> {
        let nearest = |&[least, most]: &[i64; 2]| 0.clamp(least, most);
        self.ranges.iter().map(nearest).collect()
    }

    /// The retimed night, and the position of each task in it.
    pub fn apply(&self, shifts: &[i64]) -> (Depot, Vec<TaskIndex>) {
        self.depot
            .moved(&self.leeway.rows, |task| 60 * shifts[task])
    }

    /// Each stay of a train on a track, as the task that brings it and the one that takes it away.
    /// Where trains are not named, that is the next task to leave the track.
    pub fn stays(&self) -> impl Iterator<Item = (TaskIndex, TaskIndex)> + '_ {
        let tasks = self.depot.tasks();
        tasks.iter().enumerate().filter_map(|(arrives, task)| {
            let takes_it = |next: &Task| match task.train.is_some() && next.train.is_some() {
                true => is_same_train(task, next),
                false => task.end_track.is_some() && task.end_track == next.start_track,
            };
            let mut later = arrives + 1..tasks.len();
            let leaves = later.find(|&at| tasks[at].start_s >= task.end_s && takes_it(&tasks[at]));
            Some((arrives, leaves?))
        })
    }
}
