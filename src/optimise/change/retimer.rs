//! Retiming as aims and a network: the fewest drivers, and then the least shifting.
//!
//! The network has each task once for every minute at which it may start, and drivers flow through
//! it. That needs no big-M, so its relaxation is nearly always whole. Visits are ordered as the
//! retimed night will order its tasks, so tasks of no duration cannot form a loop.

use anyhow::{Result, ensure};

use super::aims::{Aim, Answer, Ranked};
use super::network::{END, Leg, Network, Visit, off};
use crate::depot::Retiming;
use crate::optimise::{Clock, fewest_drivers};

const MOST_TASKS: usize = 1_000;
/// The most starting times of all tasks together.
const MOST_VISITS: i64 = 25_000;

pub struct Retimer<'a> {
    pub retiming: &'a Retiming<'a>,
}

impl<'a> Retimer<'a> {
    pub fn new(retiming: &'a Retiming) -> Result<Self> {
        let tasks = retiming.ranges.len();
        let visits: i64 = retiming
            .ranges
            .iter()
            .map(|[least, most]| most - least + 1)
            .sum();
        ensure!(
            tasks <= MOST_TASKS && visits <= MOST_VISITS,
            "retime takes at most {MOST_TASKS} tasks with {MOST_VISITS} starting times in all, and this \
             night has {tasks} with {visits}; lower --within, or split the day"
        );
        Ok(Self { retiming })
    }

    pub fn network(&self) -> Network {
        let Retiming {
            depot,
            leeway,
            ranges,
            ..
        } = self.retiming;
        let starts = |&task: &usize| {
            (ranges[task][0]..=ranges[task][1]).map(move |shift| Visit { task, shift })
        };
        let mut visits: Vec<_> = leeway.rows.iter().flat_map(starts).collect();
        visits.sort_by_key(|visit| {
            let task = &depot.tasks()[visit.task];
            [task.start_s, task.end_s].map(|time| time + 60 * visit.shift)
        });
        let mut network = Network::new(visits);
        network.connect(depot, false, true);
        for at in 0..network.visits.len() {
            network.add(off(at), END, Leg::Walk, 0);
        }
        network
    }

    /// Whether the fewest drivers without labour rules is a lower bound under them. It is, unless the
    /// way by a break room can be quicker than the straight walk, break included.
    pub fn bounds_the_rules(&self) -> bool {
        let depot = self.retiming.depot;
        let (site, tasks) = (depot.site(), depot.tasks());
        let mut kinds = Vec::from_iter(0..depot.driver_types().len());
        kinds.sort_by_key(|&kind| depot.driver_types()[kind].staff().lounge);
        kinds.dedup_by_key(|kind| depot.driver_types()[*kind].staff().lounge);
        (0..tasks.len()).all(|from| {
            let mut rooms = kinds.iter().flat_map(|&kind| depot.rooms_after(kind, from));
            rooms.all(|(room, there_cm)| {
                (0..tasks.len()).all(|to| {
                    let by_room = there_cm + site.distance_cm(room, tasks[to].start_point);
                    60 * (depot.leg_cm(Some(from), Some(to)) - by_room)
                        <= depot.limits().break_length
                })
            })
        })
    }
}

impl Ranked for Retimer<'_> {
    /// A shift in minutes.
    type Choice = i64;

    fn aims(&self) -> Vec<Aim> {
        let ranges = &self.retiming.ranges;
        let furthest = ranges
            .iter()
            .map(|[least, most]| least.abs().max(most.abs()));
        vec![
            Aim {
                name: "drivers",
                least: Some(1),
                most: ranges.len() as i64,
            },
            Aim {
                name: "shift",
                least: Some(0),
                most: furthest.sum(),
            },
        ]
    }

    fn score(&self, answer: &[Option<i64>]) -> Option<Vec<i64>> {
        let shifts: Vec<_> = answer.iter().copied().collect::<Option<_>>()?;
        self.retiming.allows(&shifts).then(|| {
            let drivers = fewest_drivers(&self.retiming.apply(&shifts).0);
            vec![drivers as i64, shifts.iter().map(|shift| shift.abs()).sum()]
        })
    }

    fn first_answer(&self, _: &Clock) -> Answer<i64> {
        self.retiming
            .forced_shifts()
            .into_iter()
            .map(Some)
            .collect()
    }

    fn last_with(&self, _: usize) -> usize {
        1
    }
}
