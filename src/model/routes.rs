//! Stage 2 with a binary per route: the sets and coefficients for `routes.lp.j2` and its kin.

use minijinja::{Value, context};

use super::busiest::Busiest;
use super::duties::{RouteSet, x};
use super::encoder::Encoder;
use super::folds::Folds;
use super::limits::{Limits, SpreadForm, extremes, walking_bounds};
use super::rules::{self, Binaries, Binary};
use super::scale::Term;
use super::variable::ModelVariable;
use crate::depot::{Balance, Depot, Plan, Route, legs};
use crate::optimise::Stage2;

pub struct RouteModel<'a> {
    depot: &'a Depot,
    problem: &'a Stage2,
    set: RouteSet<'a>,
    limits: Limits<'a>,
    /// `m`: the mean workload at the middle of the walking range, which keeps coefficients small.
    reference: i64,
    /// `D = T + k * least walking - c m`.
    offset: i64,
    /// `None` where nothing needs the variance.
    square: Option<Folds>,
    /// Set if the balance is the busiest workload.
    busiest: Option<Busiest<'a>>,
}

impl<'a> RouteModel<'a> {
    pub fn new(depot: &'a Depot, problem: &'a Stage2, routes: &'a [Route]) -> Self {
        let drivers = problem.drivers;
        let by_legs = walking_bounds(depot, drivers, routes.iter().flat_map(|route| legs(route)));
        let walking = routes.iter().map(|route| depot.duty(route).walking);
        let by_routes = extremes(walking.collect(), drivers);
        // Breaks and lounges change what a leg walks.
        let by_legs = if depot.has_rules() {
            by_routes
        } else {
            by_legs
        };
        let bounds = (by_legs.0.max(by_routes.0), by_legs.1.min(by_routes.1));
        let limits = Limits::new(depot, problem, bounds, false);

        let (c, k) = (drivers as i64, depot.units().load_per_walking);
        let least_total = depot.total_driving() + k * limits.least;
        let reference = (2 * least_total + k * limits.range() + c) / (2 * c);
        let mut model = Self {
            depot,
            problem,
            set: RouteSet { depot, routes },
            limits,
            reference,
            offset: least_total - c * reference,
            square: None,
            busiest: None,
        };
        match problem.balance {
            Balance::Variance if model.limits.needs_spread() => model.linearise_spread(),
            Balance::Variance => {}
            Balance::Busiest => {
                let busiest = model.busiest.insert(Busiest::new(model.set));
                model.limits.form = Some(busiest.form());
            }
        }
        model
    }

    /// `c (W_r - m)^2`.
    fn weight(&self, route: &Route) -> f64 {
        let deviation = i128::from(self.depot.duty(route).load - self.reference);
        (self.problem.drivers as i128 * deviation.pow(2)) as f64
    }

    fn linearise_spread(&mut self) {
        let (limits, k) = (&self.limits, self.depot.units().load_per_walking);
        let square = Folds {
            unit: limits.unit(),
            range: limits.range(),
            factor: k as f64 * k as f64,
            exact: limits.pushes_spread_down(),
        };
        let routes = self.set.routes.iter().map(|route| Term {
            coefficient: self.weight(route),
            upper: 1.0,
        });
        self.limits.form = Some(SpreadForm {
            terms: routes.chain(square.terms()).collect(),
            per_walking: (-k * (2 * self.offset + k * limits.range())) as f64,
            constant: -i128::from(self.offset).pow(2) as f64,
        });
        self.square = Some(square);
    }
}

impl Encoder for RouteModel<'_> {
    fn template(&self) -> &'static str {
        match (self.problem.balance, self.depot.has_rules()) {
            (Balance::Busiest, _) => "busiest.lp.j2",
            (Balance::Variance, true) => "duties.lp.j2",
            (Balance::Variance, false) => "routes.lp.j2",
        }
    }

    fn size(&self) -> usize {
        self.set.size()
    }

    fn context(&self) -> Value {
        let mut binaries = Vec::new();
        let routes = self.set.context(|route, x| {
            let duty = self.depot.duty(route);
            binaries.push(Binary {
                variable: x.clone(),
                legs: legs(route).collect(),
                duty,
            });
            context! { walking => duty.walking, load => duty.load, weight => self.weight(route) }
        });
        // A plan with a route that is not listed needs no cut.
        let cuts = self.problem.cuts.iter().filter_map(|plan| {
            let chosen: Vec<_> = self.set.positions(plan).into_iter().map(x).collect();
            (chosen.len() == self.problem.drivers)
                .then(|| context! { most => chosen.len() - 1, variables => chosen })
        });
        let own = context! {
            formulation => "routes",
            cuts => cuts.collect::<Value>(),
            square => self.square.as_ref().map(Folds::context),
            total_driving => self.depot.total_driving(),
            reference => self.reference,
            offset => self.offset,
        };
        let functions = rules::functions(self.depot, Binaries::Routes(binaries), None);
        let (cap, per_load) = (self.problem.region.spread_max, self.limits.objective(1, 1));
        let busiest = self
            .busiest
            .as_ref()
            .map_or(context! {}, |busiest| busiest.context(cap, per_load));
        context! { ..busiest, ..own, ..routes, ..self.limits.context(), ..functions }
    }

    fn variables(&self, plan: &Plan) -> Vec<ModelVariable> {
        let score = self.problem.balance.score(self.depot, plan);
        let busiest = self
            .busiest
            .as_ref()
            .filter(|_| self.limits.minimises_spread());
        let mut variables = self.set.variables(plan, busiest.is_none());
        variables.extend(self.limits.variables(score));
        variables.extend(busiest.map(|busiest| busiest.variable(score.spread)));
        if let Some(square) = &self.square {
            let detour = score.walking - self.limits.least;
            variables.extend(square.variables(detour, self.limits.minimises_spread()));
        }
        variables
    }

    fn routes(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route> {
        self.set.chosen(is_chosen)
    }

    fn limits(&self) -> Option<&Limits<'_>> {
        Some(&self.limits)
    }
}
