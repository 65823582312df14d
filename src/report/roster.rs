//! The plans of a run, each with its drivers' timetables and its totals.

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::depot::tradeoff::{Suggestion, Tradeoff};
use crate::depot::{Depot, Plan, Route, Score, TaskIndex, Timetable};
use crate::optimise::Ending;
use crate::run::RunResult;
use crate::words;

/// A duty longer than this gets a notice.
const LONG_DUTY_MIN: i64 = 10 * 60;
pub const NO_SHIFT_RULES: &str =
    "Shift length and breaks are not modelled, so check the plan against your own rules.";

pub fn is_long(duty: &Timetable) -> bool {
    duty.length_min() > LONG_DUTY_MIN
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Roster {
    /// Driver 1 first.
    #[serde(skip)]
    pub duties: Vec<Timetable>,
    pub drivers: usize,
    pub walking_m: f64,
    /// What every field that ends in `_m` counts: `m`, or `min` or `s` for walking times.
    pub walk_unit: &'static str,
    pub imbalance_min2: f64,
    /// The busiest driver's workload less the least busy driver's.
    pub workload_gap_min: f64,
    pub busiest_min: f64,
    pub longest_duty_min: i64,
    /// The mark of [`Tradeoff`]. Only a plan of a [`Front`] can have it.
    #[serde(skip)]
    pub nobody_works_less: bool,
}

impl Roster {
    /// No route is empty. They need not be workable.
    pub fn new(depot: &Depot, routes: &[Route]) -> Self {
        let units = depot.units();
        let duties: Vec<_> = routes.iter().map(|route| depot.timetable(route)).collect();
        let totals = || duties.iter().map(|duty| duty.totals);
        let score = Score::of(totals().map(|duty| (duty.walking, duty.load)));
        let loads = || totals().map(|duty| duty.load);
        let (least, most) = (loads().min().unwrap_or(0), loads().max().unwrap_or(0));
        Self {
            drivers: routes.len(),
            walk_unit: depot.site().walk_unit.symbol(),
            walking_m: units.metres(score.walking),
            imbalance_min2: units.imbalance_min2(score.spread, routes.len().max(1)),
            workload_gap_min: units.minutes(most - least),
            busiest_min: units.minutes(most),
            longest_duty_min: duties.iter().map(Timetable::length_min).max().unwrap_or(0),
            nobody_works_less: false,
            duties,
        }
    }

    /// The names of the drivers of a run's plan.
    pub fn driver_numbers(&self) -> Vec<String> {
        (1..=self.drivers).map(|n| n.to_string()).collect()
    }

    /// The notice for duties that are longer than a shift. `drivers` names all duties in order.
    pub fn long_duties(&self, drivers: &[String]) -> Option<String> {
        let duties = drivers.iter().zip(&self.duties);
        let long: Vec<_> = duties.filter(|(_, duty)| is_long(duty)).collect();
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
