//! All the routes of a night: how many there are, and which of them a model's own rows allow.
//!
//! Nothing here knows a price or looks at a plan. A route is left out of a model only for a reason that
//! a reader can check against the rows: one of its legs is in no plan, it walks further than the whole
//! plan may, or its workload breaks the limit on the spread whatever the other drivers do.

use num_integer::Integer;

use super::clock::Clock;
use super::duties::{Graph, Staffer, all_duties};
use super::effort::{Halt, Work};
use super::outside::{Error, Result};
use super::region::Region;
use super::settings::{Formulation, ProverKind, Settings};
use super::spec::{Columns, Completeness, RouteCount, Selection, Spec, Stage2};
use super::step::Step;
use super::tuning::*;
use super::walking::{Network, count_routes};
use crate::depot::{Balance, Depot, Duty, Route};

pub struct Catalogue {
    count: RouteCount,
    /// Under `--prover solver`: every route that may be in a plan, ascending.
    listed: Option<Vec<(Route, Duty)>>,
}

impl Catalogue {
    /// The routes are listed only where the solver is to get them all.
    pub fn new(depot: &Depot, drivers: usize, settings: &Settings) -> Result<Self> {
        match (settings.prover, settings.formulation) {
            (ProverKind::Solver, Formulation::Auto | Formulation::Routes) => {
                Self::listed(depot, drivers)
            }
            _ => Ok(Self {
                count: count(depot),
                listed: None,
            }),
        }
    }

    /// For plans of this many drivers. Under labour rules it lists all legal duties, whatever their number.
    pub fn listed(depot: &Depot, drivers: usize) -> Result<Self> {
        let network = (!depot.has_rules() && depot.tasks().len() <= MOST_TASKS_TO_PROVE)
            .then(|| Network::new(depot, drivers, &Clock::unlimited()))
            .flatten();
        let routes = list(depot, network.as_ref(), MOST_ROUTES_FOR_SOLVER).ok_or_else(|| {
            Error::Refused(format!(
                "--prover solver takes at most {MOST_ROUTES_FOR_SOLVER} routes, and this instance has more; use --prover builtin, whose proofs `shuntcrew verify` checks"
            ))
        })?;
        let count = match depot.has_rules() {
            true => RouteCount::Exactly(routes.len() as u64),
            false => count(depot),
        };
        let with_duty = |route| {
            let duty = depot.duty(&route);
            (route, duty)
        };
        let listed = Some(routes.into_iter().map(with_duty).collect());
        Ok(Self { count, listed })
    }

    /// Stage 1 under labour rules has no limit on any one route.
    pub fn equip(&self, staffer: &mut Staffer) {
        (staffer.count, staffer.all) = (Some(self.count), self.within(&Window::default()));
    }

    /// For the heading of this step's model.
    pub fn selection(&self, step: Step, completeness: Completeness) -> Selection {
        Selection::new(step, self.count, completeness)
    }

    /// The routes that fit these limits on one route, if they are listed.
    pub fn within(&self, window: &Window) -> Option<Vec<Route>> {
        let listed = self.listed.as_ref()?.iter();
        let fitting = listed.filter(|(_, duty)| window.admits(duty));
        Some(fitting.map(|(route, _)| route.clone()).collect())
    }
}

/// What a region's limits on whole plans imply for any one route. The default admits all.
#[derive(Default)]
pub struct Window {
    pub most_walking: Option<i64>,
    pub least_load: i128,
    pub most_load: Option<i128>,
}

impl Window {
    pub fn of_problem(depot: &Depot, problem: &Stage2) -> Self {
        Self::of(depot, problem.drivers, problem.balance, &problem.region)
    }

    pub fn of(depot: &Depot, drivers: usize, balance: Balance, region: &Region) -> Self {
        // The sum of all workloads, in a plan that walks this far.
        let total = |walking: i64| {
            i128::from(depot.total_driving())
                + i128::from(depot.units().load_per_walking) * i128::from(walking)
        };
        let (c, least) = (drivers as i128, total(region.walking_min));
        let (least_load, most_load) = match (region.spread_max, balance) {
            (None, _) => (0, None),
            // The others can take no more than the cap each.
            (Some(cap), Balance::Busiest) => {
                (least.saturating_sub(cap.saturating_mul(c - 1)), Some(cap))
            }
            // The spread is least if the others share the rest evenly, so (c W - total)^2 <= cap (c - 1).
            (Some(cap), Balance::Variance) => {
                let reach = cap.max(0).saturating_mul(c - 1).isqrt();
                let most = |walking| Integer::div_floor(&(total(walking) + reach), &c);
                (
                    Integer::div_ceil(&(least - reach), &c),
                    region.walking_max.map(most),
                )
            }
        };
        Self {
            most_walking: region.walking_max,
            least_load: least_load.max(0),
            most_load,
        }
    }

    fn admits(&self, duty: &Duty) -> bool {
        let load = i128::from(duty.load);
        self.most_walking.is_none_or(|most| duty.walking <= most)
            && self.least_load <= load
            && self.most_load.is_none_or(|most| load <= most)
    }
}

/// Every workable route, ascending.
pub fn all_routes(depot: &Depot) -> Result<Vec<Route>> {
    list(depot, None, MOST_ROUTES_TO_LIST).ok_or_else(|| {
        Error::Refused(format!(
            "this instance has too many routes to list: the limit is {MOST_ROUTES_TO_LIST}"
        ))
    })
}

/// The same model with every route, arc or connection.
pub fn unpruned(depot: &Depot, mut spec: Spec) -> Result<Spec> {
    let (routes, selection) = match &mut spec {
        Spec::Fsm { .. } => return Ok(Spec::Fsm { connections: None }),
        Spec::Cover {
            routes, selection, ..
        } => (routes, selection),
        Spec::Stage2(problem) => match &mut problem.columns {
            Columns::Routes(routes) => (routes, &mut problem.selection),
            Columns::Ssm1(arcs) | Columns::Ssm2(arcs) => {
                arcs.pruned = false;
                return Ok(spec);
            }
        },
    };
    *routes = all_routes(depot)?;
    if let Some(selection) = selection {
        selection.of = RouteCount::Exactly(routes.len() as u64);
        selection.completeness = Completeness::Rows;
    }
    Ok(spec)
}

/// Under labour rules they are counted one by one, within an allowance of work.
fn count(depot: &Depot) -> RouteCount {
    if !depot.has_rules() {
        return match count_routes(depot.tasks().len(), |from| onward(depot, None, from)) {
            count if count <= MOST_COUNTED as f64 => RouteCount::Exactly(count as u64),
            _ => RouteCount::MoreThan(MOST_COUNTED),
        };
    }
    match duties(depot, MOST_ROUTES_TO_LIST, COUNTING_S) {
        Ok(routes) => RouteCount::Exactly(routes.len() as u64),
        Err(Halt::Enough) => RouteCount::MoreThan(MOST_ROUTES_TO_LIST as u64),
        Err(Halt::OutOfWork) => RouteCount::Uncounted,
    }
}

fn duties(depot: &Depot, most: usize, seconds: f64) -> std::result::Result<Vec<Route>, Halt> {
    let (allowance, clock) = ((seconds * WORK_PER_SECOND) as u64, Clock::unlimited());
    all_duties(&Graph::new(depot), most, &mut Work::new(allowance, &clock))
}

/// The stops that may follow one: in some plan on the network, or at all without one. The lounge is last.
fn onward(depot: &Depot, network: Option<&Network>, from: usize) -> std::vec::IntoIter<usize> {
    let lounge = depot.tasks().len();
    let next = match network {
        Some(network) => Vec::from_iter(network.usable(from)),
        None if from == lounge => Vec::from_iter(0..lounge),
        None => Vec::from_iter(depot.successors(from).chain([lounge])),
    };
    next.into_iter()
}

/// The routes over those legs, ascending. `None` if there are more than `most`.
fn list(depot: &Depot, network: Option<&Network>, most: usize) -> Option<Vec<Route>> {
    if depot.has_rules() {
        return duties(depot, most, f64::INFINITY).ok();
    }
    let (lounge, next) = (depot.tasks().len(), |from| onward(depot, network, from));
    if count_routes(lounge, next) > most as f64 {
        return None;
    }
    let (mut routes, mut begun) = (Vec::new(), vec![Vec::new()]);
    while let Some(tasks) = begun.pop() {
        for to in next(tasks.last().copied().unwrap_or(lounge)) {
            match to == lounge {
                true => routes.push(Route::from(tasks.clone())),
                false => begun.push([&tasks[..], &[to]].concat()),
            }
        }
    }
    routes.sort_unstable();
    Some(routes)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::depot::testing;

    #[test]
    fn a_window_keeps_every_route_of_every_plan_in_its_region() {
        let mut dropped = 0;
        for seed in 0..60 {
            let depot = testing::random_depot(seed, 8);
            let drivers = (testing::fewest_drivers(&depot) + seed as usize % 2).min(8);
            let catalogue = Catalogue::listed(&depot, drivers).unwrap();
            let plans = testing::all_plans(&depot, drivers);
            let used: BTreeSet<_> = plans.iter().flat_map(|plan| plan.routes()).collect();
            let listed = catalogue.within(&Window::default()).unwrap();
            assert!(used.iter().all(|route| listed.contains(route)));

            let subsets = (1..1 << 8).map(|bits| (0..8).filter(move |task| bits >> task & 1 == 1));
            let workable = subsets
                .map(Route::from_iter)
                .filter(|route| depot.is_route(route));
            assert_eq!(
                catalogue.count,
                RouteCount::Exactly(workable.count() as u64)
            );

            for balance in [Balance::Variance, Balance::Busiest] {
                for plan in plans.iter().step_by(plans.len() / 20 + 1) {
                    // The tightest region that holds this plan.
                    let score = balance.score(&depot, plan);
                    let region = Region::walking_from(score.walking)
                        .walking_up_to(score.walking)
                        .spread_up_to(score.spread);
                    let window = Window::of(&depot, drivers, balance, &region);
                    let kept = catalogue.within(&window).unwrap();
                    assert!(plan.routes().iter().all(|route| kept.contains(route)));
                    dropped += listed.len() - kept.len();
                }
            }
        }
        assert!(dropped > 1000, "only {dropped} routes were dropped");
    }
}
