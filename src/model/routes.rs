//! Stage 2 with a binary per route: the sets and coefficients for `routes.lp.j2`.

use minijinja::{Value, context};
use rustc_hash::FxHashSet;

use super::arcs::label;
use super::encoder::Encoder;
use super::folds::Folds;
use super::limits::{Limits, SpreadForm, extremes, walking_bounds};
use super::rules::{self, Binaries, Binary};
use super::scale::Term;
use super::variable::ModelVariable;
use crate::depot::{Depot, Plan, Route, legs};
use crate::optimise::Stage2;

pub struct RouteModel<'a> {
    depot: &'a Depot,
    problem: &'a Stage2,
    routes: &'a [Route],
    limits: Limits<'a>,
    /// `m`: the mean workload at the middle of the walking range, which keeps coefficients small.
    reference: i64,
    /// `D = T + k * least walking - c m`.
    offset: i64,
    /// `None` where nothing needs the spread.
    square: Option<Folds>,
}

fn x(route: usize) -> String {
    format!("x_{}", route + 1)
}

impl<'a> RouteModel<'a> {
    pub fn new(depot: &'a Depot, problem: &'a Stage2, routes: &'a [Route]) -> Self {
        let drivers = problem.drivers;
        let by_legs = walking_bounds(depot, drivers, routes.iter().flat_map(|route| legs(route)));
        let walking = routes.iter().map(|route| depot.duty(route).walking);
        let by_routes = extremes(walking.collect(), drivers);
        let bounds = (by_legs.0.max(by_routes.0), by_legs.1.min(by_routes.1));
        let limits = Limits::new(depot, problem, bounds, false);

        let (c, k) = (drivers as i64, depot.units().load_per_walking);
        let least_total = depot.total_driving() + k * limits.least;
        let reference = (2 * least_total + k * limits.range() + c) / (2 * c);
        let mut model = Self {
            depot,
            problem,
            routes,
            limits,
            reference,
            offset: least_total - c * reference,
            square: None,
        };
        if model.limits.needs_spread() {
            model.linearise_spread();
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
        let routes = self.routes.iter().map(|route| Term {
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

    /// The positions of this plan's routes, as far as they are listed.
    fn positions(&self, plan: &Plan) -> Vec<usize> {
        let worked: FxHashSet<_> = plan.routes().iter().collect();
        let is_worked = |&at: &usize| worked.contains(&self.routes[at]);
        (0..self.routes.len()).filter(is_worked).collect()
    }
}

impl Encoder for RouteModel<'_> {
    fn template(&self) -> &'static str {
        "routes.lp.j2"
    }

    fn size(&self) -> usize {
        self.routes.iter().map(|route| route.len() + 1).sum()
    }

    fn context(&self) -> Value {
        let tasks = 0..self.depot.tasks().len();
        let labels: Vec<_> = tasks.map(|task| label(Some(task))).collect();
        let names: Vec<_> = (0..self.routes.len()).map(|r| Value::from(x(r))).collect();
        let mut covering = vec![Vec::new(); labels.len()];
        let (mut routes, mut binaries) = (Vec::new(), Vec::new());
        for (route, x) in self.routes.iter().zip(&names) {
            for &task in route {
                covering[task].push(x.clone());
            }
            let duty = self.depot.duty(route);
            let stops: Vec<_> = route.iter().map(|&task| labels[task].as_str()).collect();
            routes.push(context! {
                x,
                stops => stops.join(" "),
                walking => duty.walking,
                load => duty.load,
                weight => self.weight(route),
            });
            binaries.push(Binary::new(self.depot, x.clone(), legs(route).collect()));
        }
        let cover = labels.iter().zip(covering);
        // A plan with a route that is not listed needs no cut.
        let cuts = self.problem.cuts.iter().filter_map(|plan| {
            let chosen: Vec<_> = self.positions(plan).into_iter().map(x).collect();
            (chosen.len() == self.problem.drivers)
                .then(|| context! { most => chosen.len() - 1, variables => chosen })
        });
        let own = context! {
            formulation => "routes",
            routes,
            cover => cover.map(|(label, routes)| context! { label, routes }).collect::<Value>(),
            cuts => cuts.collect::<Value>(),
            square => self.square.as_ref().map(Folds::context),
            total_driving => self.depot.total_driving(),
            reference => self.reference,
            offset => self.offset,
        };
        let functions = rules::functions(self.depot, Binaries::Routes(binaries), None);
        context! { ..own, ..self.limits.context(), ..functions }
    }

    fn variables(&self, plan: &Plan) -> Vec<ModelVariable> {
        let (score, worked) = (self.depot.score(plan), self.positions(plan));
        let binary =
            |at| ModelVariable::binary(x(at), worked.binary_search(&at).is_ok()).costed(true);
        let mut variables: Vec<_> = (0..self.routes.len()).map(binary).collect();
        variables.extend(self.limits.variables(score));
        if let Some(square) = &self.square {
            let detour = score.walking - self.limits.least;
            variables.extend(square.variables(detour, self.limits.minimises_spread()));
        }
        variables
    }

    fn routes(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route> {
        let chosen = (0..self.routes.len()).filter(|&at| is_chosen(&x(at)));
        chosen.map(|at| self.routes[at].clone()).collect()
    }

    fn limits(&self) -> Option<&Limits<'_>> {
        Some(&self.limits)
    }
}
