//! A plan in metres and minutes: what each driver does, step by step.

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

use super::words;
use crate::depot::{Depot, Plan, Route, TaskIndex};
use crate::run::RunResult;

/// A task, and how its driver gets there.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub task: TaskIndex,
    pub walk_m: f64,
    pub walk_min: f64,
    /// From the end of the walk to the start of the task. None after the lounge.
    pub wait_min: Option<f64>,
}

impl Step {
    /// The step to `task` from another, or from the lounge.
    pub fn new(depot: &Depot, from: Option<TaskIndex>, task: TaskIndex) -> Self {
        let (site, tasks) = (depot.site(), depot.tasks());
        let walk_cm = depot.leg_cm(from, Some(task));
        // In whole numbers first, so that a walk that exactly fills its gap waits exactly 0.
        let wait_min = from.map(|from| {
            let gap_s = tasks[task].start_s - tasks[from].end_s;
            (gap_s * site.speed_cm_per_min - 60 * walk_cm) as f64
                / (60 * site.speed_cm_per_min) as f64
        });
        Self {
            task,
            walk_m: walk_cm as f64 / 100.0,
            walk_min: site.walking_minutes(walk_cm),
            wait_min,
        }
    }
}

/// One driver's work, from the lounge and back.
#[derive(Clone, Debug)]
pub struct Duty {
    pub steps: Vec<Step>,
    /// The last walk, back to the lounge.
    pub return_m: f64,
    pub return_min: f64,
    pub walking_m: f64,
    pub walking_min: f64,
    pub driving_min: f64,
    /// Equation (9).
    pub workload_min: f64,
}

impl Duty {
    fn new(depot: &Depot, route: &[TaskIndex]) -> Self {
        let units = depot.units();
        let before = [None].into_iter().chain(route.iter().copied().map(Some));
        let return_cm = depot.leg_cm(route.last().copied(), None);
        let walking = depot.route_walking(route);
        Self {
            steps: before
                .zip(route)
                .map(|(from, &task)| Step::new(depot, from, task))
                .collect(),
            return_m: return_cm as f64 / 100.0,
            return_min: depot.site().walking_minutes(return_cm),
            walking_m: units.metres(walking),
            walking_min: units.minutes(walking * units.load_per_walking),
            driving_min: units.minutes(route.iter().map(|&task| depot.driving(task)).sum()),
            workload_min: units.minutes(depot.route_load(route)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Roster {
    /// Driver 1 first.
    pub duties: Vec<Duty>,
    pub walking_m: f64,
    pub imbalance_min2: f64,
    /// The busiest driver's workload less the least busy driver's.
    pub workload_gap_min: f64,
}

impl Roster {
    /// No route is empty. They need not be workable.
    pub fn new(depot: &Depot, routes: &[Route]) -> Self {
        let units = depot.units();
        let score = depot.score(&Plan::new(routes.to_vec()));
        let loads = || routes.iter().map(|route| depot.route_load(route));
        let gap = loads().max().unwrap_or(0) - loads().min().unwrap_or(0);
        Self {
            duties: routes.iter().map(|route| Duty::new(depot, route)).collect(),
            walking_m: units.metres(score.walking),
            imbalance_min2: units.imbalance_min2(score.spread, routes.len().max(1)),
            workload_gap_min: units.minutes(gap),
        }
    }

    /// Every plan of a front. A stored result may have been edited, so each is checked.
    pub fn of_front(depot: &Depot, result: &RunResult) -> Result<Vec<Self>> {
        let index = task_index(depot);
        let roster = |ids: &[Vec<String>]| {
            let task = |id: &String| {
                let known = index.get(id.as_str()).copied();
                known.with_context(|| format!("the instance has no task {}", words::name(id)))
            };
            let routes: Vec<Route> = ids
                .iter()
                .map(|route| route.iter().map(task).collect())
                .collect::<Result<_>>()?;
            ensure!(
                !routes.is_empty() && depot.is_plan(&Plan::new(routes.clone()), result.drivers),
                "it misses a task, or has a connection that no driver can make"
            );
            Ok(Self::new(depot, &routes))
        };
        (1..)
            .zip(&result.front)
            .map(|(number, point)| {
                roster(&point.routes)
                    .with_context(|| format!("plan {number} of result.json does not fit"))
            })
            .collect()
    }
}

pub fn task_index(depot: &Depot) -> FxHashMap<&str, TaskIndex> {
    let ids = depot.tasks().iter().map(|task| task.id.as_str());
    ids.zip(0..).collect()
}
