//! A plan in metres and minutes: what each driver does, step by step.

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

use crate::depot::tradeoff::{Suggestion, Tradeoff};
use crate::depot::{Depot, Plan, Route, TaskIndex};
use crate::optimise::Ending;
use crate::run::RunResult;
use crate::words;

/// A duty longer than this gets a notice.
const LONG_DUTY_MIN: i64 = 10 * 60;
pub const NO_SHIFT_RULES: &str =
    "Shift length and breaks are not modelled, so check the plan against your own rules.";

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
    /// When the driver leaves the lounge and is back, in whole minutes rounded to the safe side.
    pub leaves: i64,
    pub returns: i64,
}

impl Duty {
    fn new(depot: &Depot, route: &[TaskIndex]) -> Self {
        let units = depot.units();
        let before = [None].into_iter().chain(route.iter().copied().map(Some));
        let return_cm = depot.leg_cm(route.last().copied(), None);
        let walking = depot.duty(route).walking;
        // In ticks a second and a centimetre are both whole numbers, so the rounding is exact.
        let (tasks, speed) = (depot.tasks(), depot.site().speed_cm_per_min);
        let leaves = tasks[route[0]].start_s * speed - 60 * depot.leg_cm(None, Some(route[0]));
        let ends_s = route.iter().map(|&task| tasks[task].end_s).max();
        let returns = ends_s.unwrap_or(0) * speed + 60 * return_cm;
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
            workload_min: units.minutes(depot.duty(route).load),
            leaves: leaves.div_euclid(60 * speed),
            returns: -(-returns).div_euclid(60 * speed),
        }
    }

    /// From leaving the lounge to being back, waits included.
    pub fn length_min(&self) -> i64 {
        self.returns - self.leaves
    }

    pub fn is_long(&self) -> bool {
        self.length_min() > LONG_DUTY_MIN
    }
}

#[derive(Clone, Debug, Default)]
pub struct Roster {
    /// Driver 1 first.
    pub duties: Vec<Duty>,
    pub walking_m: f64,
    pub imbalance_min2: f64,
    /// The busiest driver's workload less the least busy driver's.
    pub workload_gap_min: f64,
    pub busiest_min: f64,
    pub longest_duty_min: i64,
    /// The mark of [`Tradeoff`]. Only a plan of a [`Front`] can have it.
    pub nobody_works_less: bool,
}

impl Roster {
    /// No route is empty. They need not be workable.
    pub fn new(depot: &Depot, routes: &[Route]) -> Self {
        let units = depot.units();
        let score = depot.score(&Plan::new(routes.to_vec()));
        let loads = || routes.iter().map(|route| depot.duty(route).load);
        let (least, most) = (loads().min().unwrap_or(0), loads().max().unwrap_or(0));
        let duties: Vec<_> = routes.iter().map(|route| Duty::new(depot, route)).collect();
        Self {
            walking_m: units.metres(score.walking),
            imbalance_min2: units.imbalance_min2(score.spread, routes.len().max(1)),
            workload_gap_min: units.minutes(most - least),
            busiest_min: units.minutes(most),
            longest_duty_min: duties.iter().map(Duty::length_min).max().unwrap_or(0),
            nobody_works_less: false,
            duties,
        }
    }

    /// The names of the drivers of a run's plan.
    pub fn driver_numbers(&self) -> Vec<String> {
        (1..=self.duties.len())
            .map(|number| number.to_string())
            .collect()
    }

    /// The notice for duties that are longer than a shift. `drivers` names all duties in order.
    pub fn long_duties(&self, drivers: &[String]) -> Option<String> {
        let duties = drivers.iter().zip(&self.duties);
        let long: Vec<_> = duties.filter(|(_, duty)| duty.is_long()).collect();
        let (driver, longest) = long
            .iter()
            .rev()
            .max_by_key(|(_, duty)| duty.length_min())?;
        let (driver, length) = (words::name(driver), words::hours(longest.length_min()));
        let limit = LONG_DUTY_MIN / 60;
        let fact = match long.len() {
            1 => {
                format!("The duty of driver {driver} lasts {length}, which is over {limit} hours.")
            }
            many => format!(
                "{many} duties last over {limit} hours. The longest, of driver {driver}, lasts {length}."
            ),
        };
        Some(format!("{fact} {NO_SHIFT_RULES}"))
    }
}

/// A run's plans, marked, and the one to suggest.
pub struct Front {
    pub plans: Vec<Roster>,
    pub suggestion: Option<Suggestion>,
}

impl Front {
    /// A stored result may have been edited, so each plan is checked. Older results have no marks,
    /// so those are worked out again.
    pub fn new(depot: &Depot, result: &RunResult) -> Result<Self> {
        let ids = depot.tasks().iter().map(|task| task.id.as_str());
        let index: FxHashMap<_, TaskIndex> = ids.zip(0..).collect();
        let read = |ids: &[Vec<String>]| {
            let task = |id: &String| {
                let known = index.get(id.as_str()).copied();
                known.with_context(|| format!("the instance has no task {}", words::name(id)))
            };
            let routes: Vec<Route> = ids
                .iter()
                .map(|route| route.iter().map(task).collect())
                .collect::<Result<_>>()?;
            let plan = Plan::new(routes.clone());
            ensure!(
                !routes.is_empty() && depot.is_plan(&plan, result.drivers),
                "it misses a task, or has a connection that no driver can make"
            );
            Ok((plan, Roster::new(depot, &routes)))
        };
        let (plans, mut rosters): (Vec<_>, Vec<_>) = (1..)
            .zip(&result.front)
            .map(|(number, point)| {
                read(&point.routes)
                    .with_context(|| format!("plan {number} of result.json does not fit"))
            })
            .collect::<Result<_>>()?;
        let tradeoff = Tradeoff::of(depot, &plans);
        for (roster, marked) in rosters.iter_mut().zip(tradeoff.nobody_works_less) {
            roster.nobody_works_less = marked;
        }
        Ok(Self {
            plans: rosters,
            suggestion: tradeoff.suggestion,
        })
    }

    /// Fails with the reason if the front is empty.
    pub fn require_a_plan(&self, result: &RunResult) -> Result<()> {
        ensure!(
            !self.plans.is_empty(),
            match result.ending {
                Ending::Infeasible =>
                    "the run proved that no plan meets its rules; solve again with more --drivers \
                     or looser rules",
                _ =>
                    "the run stopped before it found a plan; finish it with `shuntcrew solve --resume`",
            }
        );
        Ok(())
    }
}
