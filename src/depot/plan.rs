//! Plans and their exact objectives.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::problem::Depot;
use super::route::Route;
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
            routes.resize(routes.len().max(driver + 1), Route::default());
            routes[driver].push(task);
            driver_of.push(driver);
        }
        Self { routes }
    }

    pub fn routes(&self) -> &[Route] {
        &self.routes
    }
}

/// The second objective: what makes a plan fair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Balance {
    /// The paper's imbalance: the squared deviations of the workloads
    #[default]
    Variance,
    /// The busiest driver's workload. It never rewards idle walking, and its front is never sampled
    Busiest,
}

impl Balance {
    pub fn is_variance(&self) -> bool {
        *self == Self::Variance
    }

    /// From each driver's walking and workload.
    pub fn score_duties(self, duties: impl IntoIterator<Item = (i64, i64)>) -> Score {
        match self {
            Self::Variance => Score::of(duties),
            Self::Busiest => duties.into_iter().fold(
                Score {
                    walking: 0,
                    spread: 0,
                },
                |score, (walked, load)| Score {
                    walking: score.walking + walked,
                    spread: score.spread.max(load.into()),
                },
            ),
        }
    }

    pub fn score(self, depot: &Depot, plan: &Plan) -> Score {
        let duties = plan.routes.iter().map(|route| depot.duty(route));
        self.score_duties(duties.map(|duty| (duty.walking, duty.load)))
    }
}

/// Both objectives in the integer [`super::Units`]. Ordered by walking, then spread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Score {
    /// `Z1`, equation (8).
    pub walking: i64,
    /// `c * Z2`, equation (10). Under [`Balance::Busiest`] it is the greatest workload instead.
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
    /// The paper's objectives.
    pub fn score(&self, plan: &Plan) -> Score {
        Balance::Variance.score(self, plan)
    }

    /// Each driver's workload in load units.
    pub fn workloads(&self, plan: &Plan) -> impl Iterator<Item = i64> {
        plan.routes.iter().map(|route| self.duty(route).load)
    }

    /// Whether exactly `drivers` workable routes cover every task once.
    pub fn is_plan(&self, plan: &Plan, drivers: usize) -> bool {
        plan.routes.len() == drivers && self.left_out_by(plan).is_some_and(|tasks| tasks.is_empty())
    }

    /// The tasks that a plan lacks; `None` if it has a task twice, or cannot be worked by the staff.
    pub fn left_out_by(&self, plan: &Plan) -> Option<Vec<TaskIndex>> {
        let mut counts: Vec<_> = self.driver_types().iter().map(|kind| kind.count).collect();
        let mut done = vec![false; self.tasks().len()];
        for route in &plan.routes {
            if !self.is_route(route)
                || route
                    .iter()
                    .any(|&task| std::mem::replace(&mut done[task], true))
            {
                return None;
            }
            counts[route.kind] = counts[route.kind].checked_sub(1)?;
        }
        Some((0..done.len()).filter(|&task| !done[task]).collect())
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
