//! The ways through a night's tasks, as a network without cycles in which each path is a duty.
//!
//! An arc for every pair of tasks would make it quadratic. Instead a driver joins a *queue*, waits
//! along it, and leaves it for any later task. Only the connections that a queue cannot express
//! get arcs of their own, so the paths are exactly the routes that equation (6) allows.

use std::collections::BTreeMap;

use crate::depot::{Depot, PointIndex, TaskIndex};

/// A model with more arcs is not written, and its aims stay unproved.
const MOST_ARCS: usize = 1_000_000;

/// A task at one of the times at which it may start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    pub task: TaskIndex,
    /// In minutes.
    pub shift: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Start,
    End,
    /// Getting on and getting off, by the visit's position.
    On(usize),
    Off(usize),
    /// A step of the queue for the tasks that start at a point; without one, for all tasks.
    Waiting(Option<PointIndex>, usize),
    /// A step of the queue in a break room.
    Resting(PointIndex, usize),
}

/// What a driver does along an arc. Times are in ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leg {
    /// The visit at this position.
    Task(usize),
    Walk,
    Wait,
    /// To the first task that has not begun. `driven` is the driving in the stretch before it.
    First {
        signed_on: i64,
        rested: i64,
        driven: i64,
    },
    ToBreak {
        begins: i64,
    },
    FromBreak {
        ends: i64,
    },
    Home {
        signs_off: i64,
    },
    /// From start to end, with no task.
    Idle,
}

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    /// Positions among the nodes.
    pub from: usize,
    pub to: usize,
    pub leg: Leg,
    pub walking: i64,
}

#[derive(Clone, Debug)]
pub struct Network {
    /// In the order in which a driver could do them.
    pub visits: Vec<Visit>,
    pub nodes: Vec<Node>,
    pub arcs: Vec<Arc>,
}

/// One step of a queue: those who have joined it by then can take any of these ways out.
#[derive(Clone, Debug)]
pub struct Level<T> {
    pub joining: Vec<T>,
    pub leaving: Vec<T>,
}

/// The fewest steps of a queue in which one who joins at a time can leave at that time or later.
pub fn levels<T>(joining: Vec<(i64, T)>, leaving: Vec<(i64, T)>) -> Vec<Level<T>> {
    let joining = joining.into_iter().map(|(time, item)| (time, false, item));
    let leaving = leaving.into_iter().map(|(time, item)| (time, true, item));
    let mut events: Vec<_> = joining.chain(leaving).collect();
    events.sort_by_key(|&(time, leaves, _)| (time, leaves));
    let mut levels: Vec<Level<T>> = Vec::new();
    for (_, leaves, item) in events {
        match levels.last_mut() {
            Some(level) if leaves => level.leaving.push(item),
            Some(level) if level.leaving.is_empty() => level.joining.push(item),
            _ => {
                let (joining, leaving) = match leaves {
                    true => (Vec::new(), vec![item]),
                    false => (vec![item], Vec::new()),
                };
                levels.push(Level { joining, leaving });
            }
        }
    }
    levels
}

/// An arc between a queue and this node, with its leg and its walking.
pub type Link = (usize, Leg, i64);

pub const START: usize = 0;
pub const END: usize = 1;

pub fn on(visit: usize) -> usize {
    2 + 2 * visit
}

pub fn off(visit: usize) -> usize {
    3 + 2 * visit
}

impl Network {
    /// Only the tasks themselves have arcs yet.
    pub fn new(visits: Vec<Visit>) -> Self {
        let ends = (0..visits.len()).flat_map(|at| [Node::On(at), Node::Off(at)]);
        let mut network = Self {
            nodes: [Node::Start, Node::End].into_iter().chain(ends).collect(),
            arcs: Vec::new(),
            visits,
        };
        for at in 0..network.visits.len() {
            network.add(on(at), off(at), Leg::Task(at), 0);
        }
        network
    }

    pub fn add(&mut self, from: usize, to: usize, leg: Leg, walking: i64) {
        self.arcs.push(Arc {
            from,
            to,
            leg,
            walking,
        });
    }

    /// Whether a model cannot hold this network and so many other arcs.
    pub fn is_too_large(&self, others: usize) -> bool {
        self.arcs.len() + others > MOST_ARCS
    }

    /// The task that a driver does along this arc.
    pub fn task(&self, arc: &Arc) -> Option<TaskIndex> {
        match arc.leg {
            Leg::Task(at) => Some(self.visits[at].task),
            _ => None,
        }
    }

    pub fn queue(
        &mut self,
        node: impl Fn(usize) -> Node,
        joining: Vec<(i64, Link)>,
        leaving: Vec<(i64, Link)>,
    ) {
        for (step, level) in levels(joining, leaving).into_iter().enumerate() {
            let here = self.nodes.len();
            self.nodes.push(node(step));
            if step > 0 {
                self.add(here - 1, here, Leg::Wait, 0);
            }
            for (from, leg, walking) in level.joining {
                self.add(from, here, leg, walking);
            }
            for (to, leg, walking) in level.leaving {
                self.add(here, to, leg, walking);
            }
        }
    }

    /// Adds the straight ways between visits. Where walking counts, each start point needs its own
    /// queue. With `from_start`, any number of drivers can join each queue at its head.
    pub fn connect(&mut self, depot: &Depot, counts_walking: bool, from_start: bool) {
        let (site, visits) = (depot.site(), self.visits.clone());
        let task = |at: usize| &depot.tasks()[visits[at].task];
        let starts = |at: usize| depot.ticks(task(at).start_s + 60 * visits[at].shift);
        let arrives = |at: usize, point| {
            let free = depot.ticks(task(at).end_s + 60 * visits[at].shift + site.buffer_s);
            free + 60 * site.distance_cm(task(at).end_point, point)
        };
        let all = Vec::from_iter(0..visits.len());
        let mut lanes: BTreeMap<Option<PointIndex>, Vec<usize>> = BTreeMap::new();
        for &at in &all {
            lanes
                .entry(Some(task(at).start_point))
                .or_default()
                .push(at);
        }
        let points: Vec<_> = lanes.keys().flatten().copied().collect();
        // The positions in a lane of its first later visit, and of the first from which all are in reach.
        let reach = |at: usize, point: Option<PointIndex>, lane: &[usize]| {
            let furthest = || points.iter().map(|&point| arrives(at, point)).max();
            let arrival = point.map_or(furthest().unwrap_or(0), |point| arrives(at, point));
            let later = lane.partition_point(|&next| next <= at);
            later..later + lane[later..].partition_point(|&next| starts(next) < arrival)
        };
        let near = || all.iter().map(|&at| 1 + reach(at, None, &all).len());
        if !counts_walking && near().sum::<usize>() < all.len() * points.len() {
            lanes = BTreeMap::from([(None, all.clone())]);
        }
        for (&point, lane) in &lanes {
            let mut joining = Vec::from_iter(from_start.then_some((0, (START, Leg::Wait, 0))));
            for &at in &all {
                let near = reach(at, point, lane);
                for &next in &lane[near.clone()] {
                    if visits[next].task != visits[at].task
                        && arrives(at, task(next).start_point) <= starts(next)
                    {
                        self.add(off(at), on(next), Leg::Walk, 0);
                    }
                }
                if let Some(&next) = lane.get(near.end) {
                    let walking = point.map_or(0, |_| {
                        depot.leg(Some(visits[at].task), Some(visits[next].task))
                    });
                    joining.push((next as i64, (off(at), Leg::Walk, walking)));
                }
            }
            let leaving = lane.iter().map(|&at| (at as i64, (on(at), Leg::Walk, 0)));
            self.queue(
                |step| Node::Waiting(point, step),
                joining,
                leaving.collect(),
            );
        }
    }

    /// Puts each arc after all arcs into its tail, as [`Self::most_through`] needs.
    pub fn sort(&mut self) {
        let (mut heads, mut waiting) = (
            vec![Vec::new(); self.nodes.len()],
            vec![0; self.nodes.len()],
        );
        for arc in &self.arcs {
            heads[arc.from].push(arc.to);
            waiting[arc.to] += 1;
        }
        let mut ready = Vec::from_iter((0..waiting.len()).filter(|&node| waiting[node] == 0));
        let mut rank = vec![0; waiting.len()];
        let mut done = 0;
        while let Some(&node) = ready.get(done) {
            (rank[node], done) = (done, done + 1);
            for &head in &heads[node] {
                waiting[head] -= 1;
                ready.extend((waiting[head] == 0).then_some(head));
            }
        }
        self.arcs.sort_by_key(|arc| rank[arc.from]);
    }

    /// Per arc, the most that a path through it can gain; `None` if no path has it. `gain` is `None`
    /// for an arc that is closed.
    pub fn most_through(&self, gain: impl Fn(&Arc) -> Option<i64>) -> Vec<Option<i64>> {
        let sum = |one: Option<i64>, other: Option<i64>| Some(one? + other?);
        let (mut before, mut after) = (vec![None; self.nodes.len()], vec![None; self.nodes.len()]);
        (before[START], after[END]) = (Some(0), Some(0));
        for arc in &self.arcs {
            before[arc.to] = before[arc.to].max(sum(before[arc.from], gain(arc)));
        }
        for arc in self.arcs.iter().rev() {
            after[arc.from] = after[arc.from].max(sum(after[arc.to], gain(arc)));
        }
        let through = |arc: &Arc| sum(sum(before[arc.from], gain(arc)), after[arc.to]);
        self.arcs.iter().map(through).collect()
    }

    /// Keeps the arcs of the paths that gain at least `least`.
    pub fn keep_paths(&mut self, least: i64, gain: impl Fn(&Arc) -> Option<i64>) {
        let mut through = self.most_through(gain).into_iter();
        self.arcs
            .retain(|_| through.next().flatten() >= Some(least));
    }
}
