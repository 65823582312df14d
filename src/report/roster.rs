//! The plans of a run, each with its drivers' timetables and its totals.

use anyhow::{Context, Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::marks::Marks;
use crate::depot::tradeoff::{Suggestion, Tradeoff};
use crate::depot::{Depot, Plan, Route, Score, TaskIndex, Timetable};
use crate::optimise::Ending;
use crate::run::{FrontPoint, RunResult};
use crate::words;

/// A duty longer than this gets a notice, unless the instance has a limit of its own.
const LONG_DUTY_MIN: i64 = 10 * 60;
pub const NO_MAX_DUTY: &str =
    "Nothing limits the length of a duty until instance.yaml has a line such as max_duty: 10h.";

#[derive(Clone, Debug, Default, Serialize)]
pub struct Roster {
    #[serde(skip)]
    pub duties: Vec<Timetable>,
    /// The driver of each duty: a name, or else a number from 1.
    #[serde(skip)]
    pub names: Vec<String>,
    #[serde(skip)]
    pub has_max_duty: bool,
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
    #[serde(skip)]
    pub marks: Marks,
}

impl Roster {
    /// No route is empty. They need not be workable.
    pub fn new(depot: &Depot, routes: &[Route], names: Vec<String>) -> Self {
        let duties = routes.iter().map(|route| depot.timetable(route));
        Self::of_timetables(depot, duties.collect(), names)
    }

    pub fn of_timetables(depot: &Depot, duties: Vec<Timetable>, names: Vec<String>) -> Self {
        let units = depot.units();
        let totals = || duties.iter().map(|duty| duty.totals);
        let score = Score::of(totals().map(|duty| (duty.walking, duty.load)));
        let loads = || totals().map(|duty| duty.load);
        let (least, most) = (loads().min().unwrap_or(0), loads().max().unwrap_or(0));
        Self {
            drivers: duties.len(),
            walk_unit: depot.site().walk_unit.symbol(),
            walking_m: units.metres(score.walking),
            imbalance_min2: units.imbalance_min2(score.spread, duties.len().max(1)),
            workload_gap_min: units.minutes(most - least),
            busiest_min: units.minutes(most),
            longest_duty_min: duties.iter().map(Timetable::length_min).max().unwrap_or(0),
            nobody_works_less: false,
            marks: Marks::default(),
            has_max_duty: depot.labour().max_duty_s.is_some(),
            duties,
            names,
        }
    }

    /// Routes as `result.json` has them, which must be workable. `names` may be empty.
    pub fn stored(depot: &Depot, ids: &[Vec<String>], names: &[String]) -> Result<(Plan, Self)> {
        let names = match names {
            [] => Vec::from_iter((1..=ids.len()).map(|number| number.to_string())),
            names => names.to_vec(),
        };
        ensure!(
            names.len() == ids.len() && FxHashSet::from_iter(&names).len() == ids.len(),
            "it does not give each duty a driver of its own"
        );
        let index: FxHashMap<_, TaskIndex> =
            depot.tasks().iter().map(|task| &task.id).zip(0..).collect();
        let task = |id: &String| {
            let known = index.get(id).copied();
            known.with_context(|| format!("the instance has no task {}", words::name(id)))
        };
        let route = |(ids, name): (&Vec<String>, &String)| {
            let tasks = ids.iter().map(task).collect::<Result<_>>()?;
            let kind = depot.driver_type_of(name);
            let kind =
                kind.with_context(|| format!("driver {} is not on the staff", words::name(name)))?;
            Ok(Route { tasks, kind })
        };
        let routes: Vec<_> = ids.iter().zip(&names).map(route).collect::<Result<_>>()?;
        let plan = Plan::new(routes.clone());
        ensure!(
            depot.left_out_by(&plan).is_some(),
            "it has a task twice, or a duty that its driver cannot work"
        );
        Ok((plan, Self::new(depot, &routes, names)))
    }

    /// What charts and sheets call each driver.
    pub fn labels(&self) -> impl Iterator<Item = String> {
        self.names.iter().map(|name| words::titled("Driver", name))
    }

    pub fn is_long(&self, duty: &Timetable) -> bool {
        !self.has_max_duty && duty.length_min() > LONG_DUTY_MIN
    }

    /// The notice for unusually long duties.
    pub fn long_duties(&self) -> Option<String> {
        let duties = self.names.iter().zip(&self.duties);
        let long: Vec<_> = duties.filter(|(_, duty)| self.is_long(duty)).collect();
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
        Some(format!("{fact} {NO_MAX_DUTY}"))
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
        let read = |point: &FrontPoint| {
            let (plan, roster) = Roster::stored(depot, &point.routes, &point.names)?;
            let done: usize = point.routes.iter().map(Vec::len).sum();
            ensure!(
                done == depot.tasks().len() && roster.drivers == result.drivers,
                "it misses a task, or has another number of drivers"
            );
            Ok((plan, roster))
        };
        let (plans, mut rosters): (Vec<_>, Vec<_>) = (1..)
            .zip(&result.front)
            .map(|(number, point)| {
                read(point).with_context(|| format!("plan {number} of result.json does not fit"))
            })
            .collect::<Result<_>>()?;
        let tradeoff = Tradeoff::of(depot, result.balance, &plans);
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
                Ending::Infeasible if result.no_plan.is_some() =>
                    "the run proved that no plan meets its rules; its report.html says why",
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
