//! Plans and their exact objectives.

use serde::{Deserialize, Serialize};

use super::duty::Route;
use super::problem::Depot;
use super::site::TaskIndex;

/// A route per driver, ordered by first task so that equal plans compare equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Plan {
    routes: Vec<Route>,
}

impl Plan {
    pub fn new(mut routes: Vec<Route>) -> Self {
        routes.sort_unstable();
        Self { routes }
    }

    /// From each task's predecessor, which is an earlier task, or `None` for a driver's first.
    pub fn from_predecessors(previous: impl IntoIterator<Item = Option<TaskIndex>>) -> Self {
        let mut routes: Vec<Route> = Vec::new();
        let mut driver_of = Vec::new();
        for (task, previous) in previous.into_iter().enumerate() {
            let driver = previous.map_or(routes.len(), |previous| driver_of[previous]);
            routes.resize(routes.len().max(driver + 1), Route::new());
            routes[driver].push(task);
            driver_of.push(driver);
        }
        Self { routes }
    }

    pub fn routes(&self) -> &[Route] {
        &self.routes
    }
}

/// Both objectives in the integer [`super::Units`]. Ordered by walking, then spread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Score {
    /// `Z1`, equation (8).
    pub walking: i64,
    /// `c * Z2`, equation (10).
    pub spread: i128,
}

impl Score {
    /// From each driver's walking and workload.
    pub fn of(duties: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let (mut drivers, mut walking, mut sum, mut squares) = (0, 0, 0, 0);
        for (walked, load) in duties {
            let load = i128::from(load);
            (drivers, walking) = (drivers + 1, walking + walked);
            (sum, squares) = (sum + load, squares + load * load);
        }
        Self {
            walking,
            spread: drivers * squares - sum * sum,
        }
    }

    pub fn dominates(self, other: Self) -> bool {
        self != other && self.walking <= other.walking && self.spread <= other.spread
    }
}

impl Depot {
    pub fn score(&self, plan: &Plan) -> Score {
        let duties = plan.routes.iter().map(|route| self.duty(route));
        Score::of(duties.map(|duty| (duty.walking, duty.load)))
    }

    /// Each driver's workload in load units.
    pub fn workloads(&self, plan: &Plan) -> impl Iterator<Item = i64> {
        plan.routes.iter().map(|route| self.duty(route).load)
    }

    /// Whether exactly `drivers` workable routes cover every task once.
    pub fn is_plan(&self, plan: &Plan, drivers: usize) -> bool {
        let done = plan.routes.iter().flatten().copied();
        plan.routes.len() == drivers
            && plan.routes.iter().all(|route| self.is_route(route))
            && self.cover_violations(done).is_empty()
    }

    /// A plan as users see it: task ids.
    pub fn route_ids(&self, plan: &Plan) -> Vec<Vec<String>> {
        let ids = |route: &Route| {
            route
                .iter()
                .map(|&task| self.tasks()[task].id.clone())
                .collect()
        };
        plan.routes.iter().map(ids).collect()
    }
}
