//! The fewest drivers as a minimum path cover, by bipartite matching with augmenting paths.
//!
//! Each matched connection saves one driver. The matching is largest once no augmenting path is left
//! (Berge), and the tasks that the last search reaches prove it (König).

use std::collections::VecDeque;

use crate::depot::{Depot, Plan, TaskIndex};
use crate::optimise::DriversCertificate;

/// Which tasks may follow which, as one bit set per task.
struct Relation(Vec<Vec<u64>>);

impl Relation {
    fn connections(depot: &Depot) -> Self {
        let tasks = depot.tasks().len();
        let row = |from| {
            let mut bits = vec![0; tasks.div_ceil(64)];
            depot
                .successors(from)
                .for_each(|to| bits[to / 64] |= 1 << (to % 64));
            bits
        };
        Self((0..tasks).map(row).collect())
    }

    /// Also relates tasks with others in between.
    fn closure(mut self) -> Self {
        for from in (0..self.0.len()).rev() {
            let (head, later) = self.0.split_at_mut(from + 1);
            let mut reached = vec![0; head[from].len()];
            for (to, onward) in (from + 1..).zip(later) {
                let has = |bits: &[u64]| bits[to / 64] >> (to % 64) & 1 == 1;
                if has(&head[from]) && !has(&reached) {
                    reached[to / 64] |= 1 << (to % 64);
                    reached
                        .iter_mut()
                        .zip(onward)
                        .for_each(|(word, more)| *word |= *more);
                }
            }
            head[from] = reached;
        }
        self
    }
}

/// A largest set of connections in which no task is left twice or entered twice.
pub struct Matching {
    relation: Relation,
    next: Vec<Option<TaskIndex>>,
    previous: Vec<Option<TaskIndex>>,
}

impl Matching {
    pub fn new(depot: &Depot) -> Self {
        Self::of(Relation::connections(depot))
    }

    fn of(relation: Relation) -> Self {
        let tasks = relation.0.len();
        let mut matching = Self {
            relation,
            next: vec![None; tasks],
            previous: vec![None; tasks],
        };
        for task in 0..tasks {
            let (reached_from, mut free) = matching.explore([task]);
            while let Some(to) = free {
                let from = reached_from[to].expect("the path was just explored");
                matching.previous[to] = Some(from);
                free = matching.next[from].replace(to);
            }
        }
        matching
    }

    /// Follows alternating paths until one ends at a task with no predecessor. Returns from where
    /// each task was entered, and that end.
    fn explore(
        &self,
        roots: impl IntoIterator<Item = TaskIndex>,
    ) -> (Vec<Option<TaskIndex>>, Option<TaskIndex>) {
        let mut reached_from = vec![None; self.next.len()];
        let mut unseen = vec![u64::MAX; self.next.len().div_ceil(64)];
        let mut queue = VecDeque::from_iter(roots);
        while let Some(from) = queue.pop_front() {
            for (word, unseen) in unseen.iter_mut().enumerate() {
                let mut fresh = self.relation.0[from][word] & *unseen;
                *unseen &= !fresh;
                while fresh != 0 {
                    let to = word * 64 + fresh.trailing_zeros() as usize;
                    fresh &= fresh - 1;
                    reached_from[to] = Some(from);
                    match self.previous[to] {
                        Some(holder) => queue.push_back(holder),
                        None => return (reached_from, Some(to)),
                    }
                }
            }
        }
        (reached_from, None)
    }

    pub fn drivers(&self) -> usize {
        self.next.iter().filter(|next| next.is_none()).count()
    }

    pub fn connections(&self) -> impl Iterator<Item = (TaskIndex, TaskIndex)> + '_ {
        self.next
            .iter()
            .enumerate()
            .filter_map(|(from, to)| Some((from, (*to)?)))
    }

    /// A plan of `drivers` drivers, at least the fewest; each extra driver breaks one connection.
    pub fn plan(&self, drivers: usize) -> Plan {
        let mut previous = self.previous.clone();
        let extra = drivers - self.drivers();
        previous
            .iter_mut()
            .filter(|task| task.is_some())
            .take(extra)
            .for_each(|task| *task = None);
        Plan::from_predecessors(previous)
    }

    /// The set that violates Hall's condition by the driver count (König's theorem).
    pub fn bottleneck(&self) -> DriversCertificate {
        let all = 0..self.next.len();
        let (reached_from, _) = self.explore(all.clone().filter(|&task| self.next[task].is_none()));
        let reached = |task: &TaskIndex| reached_from[*task].is_some();
        DriversCertificate {
            tasks: all
                .clone()
                .filter(|&task| self.next[task].as_ref().is_none_or(reached))
                .collect(),
            successors: all.filter(reached).collect(),
        }
    }
}

/// A largest set of tasks of which no driver can do two (Dilworth's theorem). It can be smaller
/// than the driver count, because a detour by way of another task can beat the direct walk.
pub fn unshareable_tasks(depot: &Depot) -> Vec<TaskIndex> {
    let DriversCertificate {
        mut tasks,
        successors,
    } = Matching::of(Relation::connections(depot).closure()).bottleneck();
    tasks.retain(|task| successors.binary_search(task).is_err());
    tasks
}
