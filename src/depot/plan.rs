//! Plans and their exact objectives.

use serde::{Deserialize, Serialize};

use super::{Depot, TaskIndex};

/// One driver's tasks, in the order worked.
pub type Route = Vec<TaskIndex>;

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
    pub fn dominates(self, other: Self) -> bool {
        self != other && self.walking <= other.walking && self.spread <= other.spread
    }
}

impl Depot {
    /// A route's walking in walking units, both lounge legs included.
    pub fn route_walking(&self, route: &[TaskIndex]) -> i64 {
        let stops = || route.iter().copied().map(Some);
        let from = [None].into_iter().chain(stops());
        from.zip(stops().chain([None]))
            .map(|(a, b)| self.leg(a, b))
            .sum()
    }

    /// A route's workload in load units, equation (9).
    pub fn route_load(&self, route: &[TaskIndex]) -> i64 {
        let driving: i64 = route.iter().map(|&task| self.driving(task)).sum();
        driving + self.units().load_per_walking * self.route_walking(route)
    }

    pub fn score(&self, plan: &Plan) -> Score {
        let loads = || {
            plan.routes
                .iter()
                .map(|route| i128::from(self.route_load(route)))
        };
        let total: i128 = loads().sum();
        Score {
            walking: plan
                .routes
                .iter()
                .map(|route| self.route_walking(route))
                .sum(),
            spread: plan.routes.len() as i128 * loads().map(|w| w * w).sum::<i128>()
                - total * total,
        }
    }

    /// Whether one driver can work these tasks in this order.
    pub fn is_route(&self, route: &[TaskIndex]) -> bool {
        !route.is_empty()
            && route.iter().all(|&task| task < self.tasks().len())
            && route.windows(2).all(|pair| self.connects(pair[0], pair[1]))
    }

    /// Whether exactly `drivers` workable routes cover every task once.
    pub fn is_plan(&self, plan: &Plan, drivers: usize) -> bool {
        let mut covered: Vec<_> = plan.routes.concat();
        covered.sort_unstable();
        plan.routes.len() == drivers
            && covered.into_iter().eq(0..self.tasks().len())
            && plan.routes.iter().all(|route| self.is_route(route))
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
