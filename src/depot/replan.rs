//! A night that has changed under its plan: who is there, what is settled, and what a change costs.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::labour::Staff;
use super::problem::Depot;
use super::route::Route;
use super::site::TaskIndex;
use super::worker::{Planned, Worked, Worker};
use crate::words::name;

/// The plan in force, in the instance's own spellings, and the moment at which it is revised.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InForce {
    /// In the seconds of the tasks. A task that starts earlier has begun.
    pub now_s: Option<i64>,
    pub absent: Vec<String>,
    pub duties: Vec<DutyInForce>,
    /// The tasks whose times or places are no longer those of the plan's table.
    pub altered: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DutyInForce {
    pub driver: String,
    pub tasks: Vec<String>,
    /// Those that the night no longer has.
    pub dropped: Vec<String>,
    /// The room of each break, by the task that it follows. `None` if the plan states no breaks,
    /// which are then placed as for any plan.
    pub breaks: Option<BTreeMap<String, String>>,
}

pub struct Replan<'a> {
    pub depot: &'a Depot,
    pub in_force: &'a InForce,
    /// The drivers of the plan in its order, and then those who can be called in, by type.
    pub workers: Vec<Worker>,
    /// Per task, its driver in the plan in force.
    pub owner: Vec<Option<usize>>,
    /// The tasks before this one have begun.
    pub first_open: TaskIndex,
}

/// Per task, the position of its driver among the workers. A task that has begun has `None`, since
/// it stays as it is.
pub type Assignment = [Option<usize>];

/// What a new plan costs, in the order in which it is minimised.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub uncovered: usize,
    pub called_in: usize,
    pub changes: usize,
    /// From the end of the begun tasks on, in walking units.
    pub walking: i64,
}

impl<'a> Replan<'a> {
    /// A plan in force also comes from archives, so it is checked here.
    pub fn new(depot: &'a Depot, in_force: &'a InForce) -> Result<Self> {
        let (tasks, now_s) = (depot.tasks(), in_force.now_s);
        let near = |now: i64| {
            tasks
                .iter()
                .any(|task| task.start_s.abs_diff(now) < 1 << 36)
        };
        ensure!(now_s.is_none_or(near), "its moment is far from every task");
        let index: FxHashMap<_, TaskIndex> = tasks.iter().map(|task| &task.id).zip(0..).collect();
        let (mut workers, mut owner) = (Vec::<Worker>::new(), vec![None; tasks.len()]);
        for duty in &in_force.duties {
            let who = name(&duty.driver);
            let kind = depot.driver_type_of(&duty.driver);
            let kind = kind.with_context(|| format!("driver {who} is not on the staff"))?;
            let is_new = workers.iter().all(|other| other.name != duty.driver);
            ensure!(is_new, "driver {who} has two duties");
            let mut route = Route {
                tasks: Vec::new(),
                kind,
            };
            for id in &duty.tasks {
                let task = index.get(id);
                let &task = task.with_context(|| format!("there is no task {}", name(id)))?;
                let earlier = owner[task].replace(workers.len());
                ensure!(earlier.is_none(), "task {} has two drivers", name(id));
                route.push(task);
            }
            route.sort_unstable();
            let planned = with_rooms(depot, &route, duty.breaks.as_ref());
            let mut worker = Worker::new(depot, now_s, duty.driver.clone(), kind, planned);
            worker.is_absent = in_force.absent.contains(&duty.driver);
            workers.push(worker);
        }
        let mut reserves: Vec<_> = (depot.labour().staff.iter())
            .flat_map(|row| free_people(depot, in_force, row))
            .filter_map(|name| Some((depot.driver_type_of(&name)?, name)))
            .collect();
        reserves.sort_by_key(|&(kind, _)| kind);
        let reserve = |(kind, name)| Worker::new(depot, now_s, name, kind, Vec::new());
        workers.extend(reserves.into_iter().map(reserve));
        Ok(Self {
            depot,
            in_force,
            workers,
            owner,
            first_open: tasks.partition_point(|task| now_s.is_some_and(|now| task.start_s < now)),
        })
    }

    pub fn open_tasks(&self) -> std::ops::Range<TaskIndex> {
        self.first_open..self.owner.len()
    }

    /// Whether giving this worker a task calls them in.
    pub fn is_reserve(&self, worker: usize) -> bool {
        worker >= self.in_force.duties.len()
    }

    /// Who does a task in the new plan, whether or not it has begun.
    pub fn driver(&self, assignment: &Assignment, task: TaskIndex) -> Option<usize> {
        match task < self.first_open {
            true => self.owner[task],
            false => assignment[task],
        }
    }

    /// Per worker, the tasks that they have still to do.
    pub fn routes(&self, assignment: &Assignment) -> Vec<Vec<TaskIndex>> {
        let mut routes = vec![Vec::new(); self.workers.len()];
        for task in self.open_tasks() {
            assignment[task].inspect(|&worker| routes[worker].push(task));
        }
        routes
    }

    /// `None` if some duty cannot be worked.
    pub fn cost(&self, assignment: &Assignment) -> Option<Cost> {
        let mut cost = Cost::default();
        for (at, route) in self.routes(assignment).iter().enumerate() {
            cost.walking += self.workers[at].walking(self.depot, route)?;
            cost.called_in += usize::from(self.is_reserve(at) && !route.is_empty());
        }
        for (task, owner) in self.owner.iter().enumerate() {
            let driver = self.driver(assignment, task);
            cost.uncovered += usize::from(driver.is_none());
            cost.changes += usize::from(driver.zip(*owner).is_some_and(|(new, old)| new != old));
        }
        Some(cost)
    }

    /// The duty of each worker who has a task, with the worker's position.
    pub fn duties(&self, assignment: &Assignment) -> Vec<(usize, Worked)> {
        let routes = self.routes(assignment).into_iter().enumerate();
        let work =
            |(at, route): (usize, Vec<_>)| Some((at, self.workers[at].work(self.depot, &route)?));
        routes.filter_map(work).collect()
    }
}

fn with_rooms(
    depot: &Depot,
    route: &Route,
    stated: Option<&BTreeMap<String, String>>,
) -> Vec<Planned> {
    let placed = match stated.is_none() && !route.is_empty() {
        true => depot.steps(route),
        false => Vec::new(),
    };
    let room = |at: usize, task: TaskIndex| match stated {
        Some(rooms) => {
            let room = rooms.get(&depot.tasks()[task].id)?;
            depot.site().points.iter().position(|point| point == room)
        }
        None => Some(placed[at + 1].way.rest?.room),
    };
    let tasks = route.iter().enumerate();
    tasks.map(|(at, &task)| (task, room(at, task))).collect()
}

/// The people of a row of staff who are neither in the plan nor absent. More than one for each task
/// would be of no use.
fn free_people(depot: &Depot, in_force: &InForce, row: &Staff) -> Vec<String> {
    let is_planned = |name: &String| in_force.duties.iter().any(|duty| duty.driver == *name);
    let is_free = |name: &String| !is_planned(name) && !in_force.absent.contains(name);
    if row.count == Some(1) {
        return Vec::from_iter(Some(row.name.clone()).filter(is_free));
    }
    if in_force.absent.contains(&row.name) && !is_planned(&row.name) {
        return Vec::new();
    }
    let labour = depot.labour();
    let is_own = |name: &String| labour.row_of(name).is_some_and(|own| own.name == row.name);
    let mut pinned: Vec<_> = labour.pins.iter().map(|(_, name)| name.clone()).collect();
    pinned.retain(|name| *name != row.name && is_own(name));
    pinned.sort();
    pinned.dedup();
    let numbers = 1..=row.count.unwrap_or(usize::MAX);
    let mut people: Vec<_> = (numbers.map(|number| format!("{} {number}", row.name)))
        .filter(|name| is_own(name) && is_free(name) && !pinned.contains(name))
        // A plan may call one of the shift's people by the name of the shift.
        .skip(usize::from(is_planned(&row.name)))
        .take(depot.tasks().len())
        .collect();
    people.extend(pinned.into_iter().filter(is_free));
    people
}
