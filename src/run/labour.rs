//! The parts of `result.json` that labour rules add.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::depot::{Breach, Depot, Plan, Route};
use crate::optimise::{Impossible, LeftOut, Staffing};
use crate::words;

/// A sentence names this many of the tasks to leave out.
const MOST_NAMED: usize = 30;

/// Times are minutes on the night's clock: from the midnight, or the 0, that the tasks count from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct BreakTaken {
    /// The id of the task that it follows.
    pub after: String,
    pub room: String,
    pub from: f64,
    pub until: f64,
}

impl BreakTaken {
    /// Per route; empty without a break rule.
    pub fn of(depot: &Depot, plan: &Plan) -> Vec<Vec<Self>> {
        let minutes = |ticks: i64| ticks as f64 / depot.ticks(60) as f64;
        let of_route = |route: &Route| {
            let taken = depot.breaks(route).into_iter().map(|(after, rest)| Self {
                after: depot.tasks()[after].id.clone(),
                room: depot.site().points[rest.room].clone(),
                from: minutes(rest.begins),
                until: minutes(rest.ends),
            });
            taken.collect()
        };
        plan.routes()
            .iter()
            .filter(|_| depot.labour().breaks.is_some())
            .map(of_route)
            .collect()
    }
}

/// The driver of each route; empty if drivers are only numbers.
pub fn names(depot: &Depot, plan: &Plan) -> Vec<String> {
    let named = !(depot.labour().staff.is_empty() && depot.labour().pins.is_empty());
    let drivers = depot.drivers_of(plan.routes()).into_iter();
    drivers
        .filter(|_| named)
        .map(|driver| driver.name)
        .collect()
}

/// Why no plan exists. Each reason is proved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct NoPlan {
    /// The tasks that are in no duty of any driver.
    pub impossible: Vec<ImpossibleTask>,
    /// Without these tasks, `routes` do the rest.
    pub leave_out: Vec<String>,
    /// At least this many must be left out. If `leave_out` has as many, it is the fewest.
    pub leave_out_bound: usize,
    pub routes: Vec<Vec<String>>,
    pub names: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ImpossibleTask {
    pub task: String,
    pub barred: Vec<Barred>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Barred {
    /// A row of staff or a pinned name; null for drivers who have no name.
    pub staff: Option<String>,
    /// The key or column that bars them all by itself, such as `skills`; null if it takes several.
    pub rule: Option<String>,
}

impl ImpossibleTask {
    pub fn of(depot: &Depot, impossible: &Impossible) -> Self {
        let types = depot
            .driver_types()
            .iter()
            .zip(&impossible.bars)
            .filter(|(kind, _)| kind.count > 0);
        let barred = types.flat_map(|(kind, breach)| {
            kind.rows.iter().map(|row| Barred {
                staff: Some(kind.person.as_ref().unwrap_or(&row.name).clone())
                    .filter(|name| !name.is_empty()),
                rule: breach.and_then(Breach::key).map(str::to_owned),
            })
        });
        Self {
            task: depot.tasks()[impossible.task].id.clone(),
            barred: barred.collect(),
        }
    }
}

impl NoPlan {
    pub fn of(depot: &Depot, staffing: &Staffing) -> Option<Self> {
        let impossible = staffing.impossible.iter();
        let impossible = impossible.map(|impossible| ImpossibleTask::of(depot, impossible));
        Some(Self {
            impossible: impossible.collect(),
            ..Self::leaving_out(depot, staffing.left_out.as_ref()?)?
        })
    }

    pub fn leaving_out(depot: &Depot, left_out: &LeftOut) -> Option<Self> {
        let id = |task: usize| depot.tasks()[task].id.clone();
        Some(Self {
            impossible: Vec::new(),
            leave_out: depot
                .left_out_by(&left_out.plan)?
                .into_iter()
                .map(id)
                .collect(),
            leave_out_bound: left_out.bound,
            routes: depot.route_ids(&left_out.plan),
            names: names(depot, &left_out.plan),
        })
    }

    /// Which tasks to leave out, as whole sentences.
    pub fn advice(&self) -> String {
        let (found, bound) = (self.leave_out.len(), self.leave_out_bound);
        let ids = words::abridged(self.leave_out.iter().map(|id| words::name(id)), MOST_NAMED);
        let rest = match self.routes.len() {
            0 => "nothing is left to do".to_owned(),
            drivers => format!("{} can do the rest", words::count(drivers, "driver")),
        };
        let least = match bound >= found {
            true => "That is the fewest to leave out.".to_owned(),
            false => format!("Leaving out fewer may do, but at least {bound} must go."),
        };
        match found {
            1 => format!("If task {ids} is left out, {rest}. {least}"),
            _ => format!("If {found} tasks are left out ({ids}), {rest}. {least}"),
        }
    }
}
