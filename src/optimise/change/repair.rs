//! Mends a plan without a solver. It proves nothing, but the closer it comes the smaller the models are.
//!
//! Each driver keeps what they can of their own tasks. A task that is left over goes to whoever has
//! room for it, or can make room by passing one task on. Only then is someone called in.

use crate::depot::{Assignment, Replan, TaskIndex};
use crate::optimise::Clock;

/// The most tasks that are passed on to make room for one.
const LONGEST_CHAIN: usize = 2;

pub struct Repair<'a> {
    replan: &'a Replan<'a>,
    /// Per worker, the tasks still to do. Each list can be worked.
    routes: Vec<Vec<TaskIndex>>,
    clock: &'a Clock,
}

fn with(route: &[TaskIndex], task: TaskIndex) -> Vec<TaskIndex> {
    let (before, after) = route.split_at(route.partition_point(|&own| own < task));
    [before, &[task], after].concat()
}

fn without(route: &[TaskIndex], at: usize) -> Vec<TaskIndex> {
    [&route[..at], &route[at + 1..]].concat()
}

impl<'a> Repair<'a> {
    /// Starts from the plan in force, less the tasks that its drivers can no longer do.
    pub fn of_plan(replan: &'a Replan, clock: &'a Clock) -> Self {
        let mut repair = Self {
            replan,
            routes: Vec::new(),
            clock,
        };
        repair.routes = (0..replan.workers.len())
            .map(|worker| repair.kept(worker))
            .collect();
        repair
    }

    /// Starts from duties that can be worked.
    pub fn of(replan: &'a Replan, assignment: &Assignment, clock: &'a Clock) -> Self {
        let routes = replan.routes(assignment);
        Self {
            replan,
            routes,
            clock,
        }
    }

    fn walking(&self, worker: usize, route: &[TaskIndex]) -> Option<i64> {
        self.replan.workers[worker].walking(self.replan.depot, route)
    }

    fn kept(&self, worker: usize) -> Vec<TaskIndex> {
        let own = Vec::from_iter(self.replan.workers[worker].open_tasks());
        let works = |route: &Vec<TaskIndex>| self.walking(worker, route).is_some();
        let nearly_all = (0..own.len()).map(|at| without(&own, at));
        let found = [own.clone()].into_iter().chain(nearly_all).find(works);
        found.unwrap_or_else(|| {
            let add =
                |route: Vec<_>, &task| Some(with(&route, task)).filter(works).unwrap_or(route);
            own.iter().fold(Vec::new(), add)
        })
    }

    /// Covers what it can of these tasks. People of one type are called in in their order.
    pub fn cover(mut self, tasks: impl Iterator<Item = TaskIndex>) -> Vec<Option<usize>> {
        let done = self.assignment();
        for task in tasks.filter(|&task| done[task].is_none()) {
            let mut chains = 0..=LONGEST_CHAIN;
            if !chains.any(|chain| self.place(task, chain, &mut Vec::new())) {
                self.call_in(task);
            }
        }
        let workers = &self.replan.workers;
        let mut first = self.replan.in_force.duties.len();
        for alike in workers[first..].chunk_by(|one, other| one.kind == other.kind) {
            let routes = &mut self.routes[first..first + alike.len()];
            routes.sort_by_key(|route| route.first().copied().unwrap_or(usize::MAX));
            first += alike.len();
        }
        self.assignment()
    }

    fn assignment(&self) -> Vec<Option<usize>> {
        let mut assignment = vec![None; self.replan.owner.len()];
        for (worker, route) in self.routes.iter().enumerate() {
            route
                .iter()
                .for_each(|&task| assignment[task] = Some(worker));
        }
        assignment
    }

    /// Gives a task to a driver on duty, who passes on one of their own if `chain` is not 0. The
    /// tasks in `fixed` were placed earlier in the chain.
    fn place(&mut self, task: TaskIndex, chain: usize, fixed: &mut Vec<TaskIndex>) -> bool {
        let is_on_duty =
            |&worker: &usize| !self.replan.is_reserve(worker) || !self.routes[worker].is_empty();
        let on_duty = Vec::from_iter((0..self.routes.len()).filter(is_on_duty));
        if chain == 0 {
            return self.give(task, on_duty);
        }
        fixed.push(task);
        for worker in on_duty {
            let route = self.routes[worker].clone();
            let next = route.partition_point(|&own| own < task);
            // A long chain tries only the tasks beside the gap, and those that end the duty.
            let is_tried =
                |&at: &usize| chain == 1 || [next, next + 1, 1, route.len()].contains(&(at + 1));
            for at in (0..route.len()).filter(is_tried) {
                let changed = with(&without(&route, at), task);
                if self.clock.is_up()
                    || fixed.contains(&route[at])
                    || self.walking(worker, &changed).is_none()
                {
                    continue;
                }
                self.routes[worker] = changed;
                if self.place(route[at], chain - 1, fixed) {
                    return true;
                }
                self.routes[worker].clone_from(&route);
            }
        }
        fixed.pop();
        false
    }

    /// To the task's own driver if possible, and else to the one whose walking grows least.
    fn give(&mut self, task: TaskIndex, workers: Vec<usize>) -> bool {
        let offer = |worker: usize| {
            let route = &self.routes[worker];
            let added = self.walking(worker, &with(route, task))? - self.walking(worker, route)?;
            Some((self.replan.owner[task] != Some(worker), added, worker))
        };
        let best = workers.into_iter().filter_map(offer).min();
        best.inspect(|&(_, _, worker)| self.routes[worker] = with(&self.routes[worker], task))
            .is_some()
    }

    fn call_in(&mut self, task: TaskIndex) {
        let is_free =
            |&worker: &usize| self.replan.is_reserve(worker) && self.routes[worker].is_empty();
        let mut free = Vec::from_iter((0..self.routes.len()).filter(is_free));
        free.dedup_by_key(|worker| self.replan.workers[*worker].kind);
        self.give(task, free);
    }
}
