//! Replanning as aims and networks: the fewest tasks uncovered, drivers called in and changes, and
//! then the least walking.
//!
//! Each driver has a network of their own. Two cuts keep the models small, and lose no plan that is
//! as good as the known one: see [`Replanner::copies`] and [`Replanner::narrow`].

use anyhow::{Result, ensure};

use super::aims::{Aim, Answer, Ranked, Stage};
use super::itinerary::itinerary;
use super::network::{Arc, Network};
use super::repair::Repair;
use crate::depot::{Replan, TaskIndex};
use crate::optimise::Clock;

const UNCOVERED: usize = 0;
const CALLED_IN: usize = 1;
const CHANGES: usize = 2;
const WALKING: usize = 3;

const MOST_TASKS: usize = 1_000;
/// The most tasks that have not begun, times the drivers and types of staff who might do them.
const MOST_PAIRS: usize = 100_000;

pub struct Replanner<'a> {
    pub replan: &'a Replan<'a>,
    groups: Vec<Group>,
    /// Per task, whether any driver's network has it.
    is_in_reach: Vec<bool>,
}

/// One driver of the plan, or all the people of one type who can be called in.
struct Group {
    workers: std::ops::Range<usize>,
    /// The tasks in their network.
    tasks: Vec<TaskIndex>,
    /// If they can be called in and are at least as many as those tasks: the ones that make a duty alone.
    spare: Option<Vec<TaskIndex>>,
}

impl<'a> Replanner<'a> {
    pub fn new(replan: &'a Replan) -> Result<Self> {
        let (workers, open) = (&replan.workers, replan.open_tasks().len());
        let mut ranges: Vec<std::ops::Range<usize>> = Vec::new();
        for at in 0..workers.len() {
            match ranges.last_mut() {
                Some(last)
                    if replan.is_reserve(last.start)
                        && workers[last.start].kind == workers[at].kind =>
                {
                    last.end += 1
                }
                _ => ranges.push(at..at + 1),
            }
        }
        ensure!(
            open <= MOST_TASKS && open * ranges.len() <= MOST_PAIRS,
            "replan takes at most {MOST_TASKS} tasks that have not begun, and {MOST_PAIRS} pairs of such a \
             task and a driver. This night has {open} for {} drivers and shifts; give --now, or split the day",
            ranges.len()
        );
        let mut is_in_reach = vec![false; replan.owner.len()];
        let group = |range: std::ops::Range<usize>| {
            let worker = &workers[range.start];
            let network = itinerary(replan, worker, false);
            let tasks = Vec::from_iter(network.arcs.iter().filter_map(|arc| network.task(arc)));
            tasks.iter().for_each(|&task| is_in_reach[task] = true);
            let is_duty = |&task: &TaskIndex| worker.walking(replan.depot, &[task]).is_some();
            let is_ample =
                replan.is_reserve(range.start) && (2..=range.len()).contains(&tasks.len());
            Group {
                spare: is_ample.then(|| tasks.iter().copied().filter(is_duty).collect()),
                workers: range,
                tasks,
            }
        };
        let groups = ranges.into_iter().map(group).collect();
        Ok(Self {
            replan,
            groups,
            is_in_reach,
        })
    }

    /// The tasks that no plan covers: those out of everyone's reach, and those begun without a driver.
    fn hopeless(&self) -> impl Iterator<Item = TaskIndex> + '_ {
        let replan = self.replan;
        (0..replan.owner.len()).filter(|&task| match task < replan.first_open {
            true => replan.owner[task].is_none(),
            false => !self.is_in_reach[task],
        })
    }

    /// The tasks that a stage does not count as uncovered, since one more person can always be called
    /// in for each.
    pub fn spare_tasks(&self, stage: &Stage) -> Vec<TaskIndex> {
        let groups = self.groups.iter().filter(|_| stage.first == UNCOVERED);
        groups
            .flat_map(|group| group.spare.iter().flatten())
            .copied()
            .collect()
    }

    /// How many of a group's people a stage needs. Where spare tasks are not counted, a duty of only
    /// such tasks is of no use. Later, no plan calls in more people than the known one.
    fn copies(&self, group: &Group, stage: &Stage) -> usize {
        let useful = match (&group.spare, stage.first) {
            _ if !self.replan.is_reserve(group.workers.start) => return 1,
            (Some(spare), UNCOVERED) => group.tasks.len() - spare.len(),
            (None, UNCOVERED) => group.tasks.len(),
            _ => group.tasks.len().min(stage.known[CALLED_IN] as usize),
        };
        useful.min(group.workers.len())
    }

    /// The workers of a stage, each with their network. `None` if the model would be too large.
    pub fn networks(&self, stage: &Stage) -> Option<Vec<(usize, Network)>> {
        let (mut networks, mut arcs) = (Vec::new(), 0);
        for group in &self.groups {
            let (copies, first) = (self.copies(group, stage), group.workers.start);
            if copies > 0 {
                let network = itinerary(
                    self.replan,
                    &self.replan.workers[first],
                    stage.last == WALKING,
                );
                if network.is_too_large(arcs + (copies - 1) * network.arcs.len()) {
                    return None;
                }
                arcs += copies * network.arcs.len();
                networks.extend((first..first + copies).map(|worker| (worker, network.clone())));
            }
        }
        if stage.first >= CHANGES {
            self.narrow(&mut networks, stage);
        }
        Some(networks)
    }

    /// A planned task that leaves its driver is a change or is uncovered, so the known plan limits how
    /// many may. Each driver must lose some anyway. An arc goes if a path through it loses more than
    /// the rest of that limit, counting what it costs the task's own driver to give it up.
    fn narrow(&self, networks: &mut [(usize, Network)], stage: &Stage) {
        let owner = &self.replan.owner;
        let own = |worker: usize, network: &Network, arc: &Arc| {
            i64::from(
                network
                    .task(arc)
                    .is_some_and(|task| owner[task] == Some(worker)),
            )
        };
        // The most of their own tasks that a driver can keep, without this one.
        let keeps = |(worker, network): &(usize, Network), closed: Option<TaskIndex>| {
            let is_open = |arc: &Arc| closed.is_none() || network.task(arc) != closed;
            let through =
                network.most_through(|arc| is_open(arc).then(|| own(*worker, network, arc)));
            through.into_iter().flatten().max().unwrap_or(0)
        };
        let most: Vec<_> = networks.iter().map(|driver| keeps(driver, None)).collect();
        let planned = self
            .replan
            .open_tasks()
            .filter(|&task| owner[task].is_some());
        let must_lose = planned.count() as i64 - most.iter().sum::<i64>();
        let never_planned = self
            .hopeless()
            .filter(|&task| owner[task].is_none())
            .count() as i64;
        let limit = stage.known[UNCOVERED] - never_planned + stage.known[CHANGES];
        let slack = (limit - must_lose).max(0);

        // The drivers of the plan come first, so an owner's position is that of their network.
        let mut cost_to_owner = vec![0; owner.len()];
        for task in self.replan.open_tasks() {
            owner[task]
                .inspect(|&at| cost_to_owner[task] = most[at] - keeps(&networks[at], Some(task)));
        }
        for ((worker, network), most) in networks.iter_mut().zip(most) {
            let whole = network.clone();
            let gain = |arc: &Arc| Some(own(*worker, &whole, arc));
            let mut through = whole.most_through(gain).into_iter();
            network.arcs.retain(|arc| {
                let mut kept = through.next().flatten().unwrap_or(0);
                let Some(task) = whole.task(arc) else {
                    return most - kept <= slack;
                };
                kept = kept.min(self.own_in_one_duty(*worker, task));
                let is_foreign = owner[task] != Some(*worker);
                most - kept + i64::from(is_foreign) * cost_to_owner[task] <= slack
            });
            network.keep_paths(most - slack, gain);
        }
    }

    /// The most of a driver's own tasks that lie in one `max_duty` with this task. The network does
    /// not know that limit for a driver who has yet to sign on.
    fn own_in_one_duty(&self, worker: usize, task: TaskIndex) -> i64 {
        let (tasks, labour) = (self.replan.depot.tasks(), self.replan.depot.labour());
        let Some(span_s) = labour
            .max_duty_s
            .map(|most| most - labour.sign_on_s - labour.sign_off_s)
        else {
            return i64::MAX;
        };
        let own = || self.replan.workers[worker].open_tasks();
        let fits = |first: TaskIndex, other: TaskIndex| {
            first <= other && tasks[other].end_s - tasks[first].start_s <= span_s
        };
        let firsts = own().chain([task]).filter(|&first| fits(first, task));
        let counts = firsts.map(|first| own().filter(|&other| fits(first, other)).count());
        counts.max().unwrap_or(0) as i64
    }

    fn in_reach(&self) -> impl Iterator<Item = TaskIndex> + '_ {
        self.replan
            .open_tasks()
            .filter(|&task| self.is_in_reach[task])
    }
}

impl Ranked for Replanner<'_> {
    type Choice = usize;

    fn aims(&self) -> Vec<Aim> {
        let open = self.replan.open_tasks().len();
        let reserves = self.replan.workers.len() - self.replan.in_force.duties.len();
        let aim = |name, least: Option<usize>, most: usize| Aim {
            name,
            least: least.map(|least| least as i64),
            most: most as i64,
        };
        vec![
            aim(
                "uncovered",
                Some(self.hopeless().count()),
                self.replan.owner.len(),
            ),
            aim("called_in", Some(0), reserves.min(open)),
            aim("changes", Some(0), open),
            aim("walking", None, 0),
        ]
    }

    fn score(&self, answer: &[Option<usize>]) -> Option<Vec<i64>> {
        let cost = self.replan.cost(answer)?;
        let counts = [cost.uncovered, cost.called_in, cost.changes].map(|count| count as i64);
        Some([&counts[..], &[cost.walking]].concat())
    }

    fn first_answer(&self, clock: &Clock) -> Answer<usize> {
        Repair::of_plan(self.replan, clock).cover(self.in_reach())
    }

    fn improve(&self, answer: Answer<usize>, clock: &Clock) -> Answer<usize> {
        Repair::of(self.replan, &answer, clock).cover(self.in_reach())
    }

    /// Counting changes breaks the ties among drivers, so the three counts are quickest together.
    fn last_with(&self, first: usize) -> usize {
        match first {
            UNCOVERED if self.groups.iter().any(|group| group.spare.is_some()) => UNCOVERED,
            WALKING => WALKING,
            _ => CHANGES,
        }
    }
}
