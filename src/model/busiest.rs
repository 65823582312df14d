//! The busiest workload in a route model: the numbers for `busiest.lp.j2`.
//!
//! Each task lies on one chosen route, so a row per task holds that route's workload below the
//! variable `busiest`. A cap needs no variable: it bars the routes above it, which no tolerance can blur.

use minijinja::{Value, context};

use super::arcs::label;
use super::duties::{RouteSet, x};
use super::limits::SpreadForm;
use super::scale::{self, ROW_SIZE, Term};
use super::variable::ModelVariable;

pub struct Busiest<'a> {
    set: RouteSet<'a>,
    /// Each route's workload.
    loads: Vec<i64>,
    /// The variable counts from the least of them, which keeps coefficients small.
    base: i64,
    range: i64,
}

impl<'a> Busiest<'a> {
    pub fn new(set: RouteSet<'a>) -> Self {
        let loads = Vec::from_iter(set.routes.iter().map(|route| set.depot.duty(route).load));
        let base = loads.iter().copied().min().unwrap_or(0);
        let range = loads.iter().max().map_or(0, |most| most - base);
        Self {
            set,
            loads,
            base,
            range,
        }
    }

    /// The load units in one unit of the variable.
    fn unit(&self) -> f64 {
        scale::unit(self.range, ROW_SIZE as i64 >> 8)
    }

    fn above_base(&self, load: i64) -> f64 {
        (load - self.base) as f64 / self.unit()
    }

    pub fn form(&self) -> SpreadForm {
        SpreadForm {
            terms: vec![Term {
                coefficient: self.unit(),
                upper: self.above_base(self.base + self.range),
            }],
            per_walking: 0.0,
            constant: self.base as f64,
        }
    }

    pub fn variable(&self, busiest: i128) -> ModelVariable {
        let upper = self.above_base(self.base + self.range);
        ModelVariable::continuous("busiest", 0.0, upper, self.above_base(busiest as i64))
            .costed(true)
    }

    /// `objective` is the file's objective value for one load unit.
    pub fn context(&self, cap: Option<i128>, objective: f64) -> Value {
        let (depot, units) = (self.set.depot, self.set.depot.units());
        let mut terms = vec![Vec::new(); depot.tasks().len()];
        for (at, (route, &load)) in self.set.routes.iter().zip(&self.loads).enumerate() {
            let term = context! { x => x(at), above => self.above_base(load) };
            route
                .iter()
                .filter(|_| load > self.base)
                .for_each(|&task| terms[task].push(term.clone()));
        }
        let tasks = terms
            .into_iter()
            .enumerate()
            .map(|(task, terms)| context! { label => label(Some(task)), terms });
        let cap = cap.filter(|&cap| cap >= 0).map(|cap| {
            let barred = (0..self.loads.len()).filter(|&at| i128::from(self.loads[at]) > cap);
            context! { minutes => cap as f64 * units.minutes(1), barred => barred.map(x).collect::<Value>() }
        });
        context! {
            cap,
            // The cap above takes the place of the row in `region.lp.j2`.
            limit => (),
            has_rules => depot.has_rules(),
            busiest => context! {
                base => self.base,
                unit => self.unit(),
                minutes => units.minutes(1) / objective,
                tasks => tasks.collect::<Value>(),
            },
        }
    }
}
