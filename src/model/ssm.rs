//! The paper's SSM_1 and SSM_2: the sets and coefficients for `ssm1.lp.j2` and `ssm2.lp.j2`.

use anyhow::{Result, ensure};
use minijinja::{Value, context};
use rustc_hash::FxHashSet;

use super::arcs::{self, StopPair, label, number, trace};
use super::encoder::Encoder;
use super::limits::{Limits, SpreadForm, walking_bounds};
use super::rules::{self, Binaries, Binary};
use super::scale::{self, Term, WORKLOAD_SIZE};
use super::variable::ModelVariable;
use crate::depot::{Depot, Plan, Route, Stop, TaskIndex, legs};
use crate::optimise::{Arcs, MOST_ARCS, Stage2};

/// Tangents on each side of a square.
const TANGENTS: usize = 12;

pub struct Ssm<'a> {
    depot: &'a Depot,
    problem: &'a Stage2,
    options: Arcs,
    /// Whether this is SSM_1, which has the variables `z`.
    assigns: bool,
    /// Each driver's arcs, ascending.
    crew: Vec<Vec<StopPair>>,
    limits: Limits<'a>,
    /// The load units in one unit of `aw`, `dev` and the products.
    unit: f64,
    /// `H`: no `|c aw_k - sum aw|` is larger.
    deviation: i64,
}

fn y((from, to): StopPair, driver: usize) -> String {
    format!("y_t{}_t{}_k{}", number(from), number(to), driver + 1)
}

/// The product of that `y` and its driver's `dev + H`.
fn p((from, to): StopPair, driver: usize) -> String {
    format!("p_t{}_t{}_k{}", number(from), number(to), driver + 1)
}

fn z(stop: Stop, driver: usize) -> String {
    format!("z_t{}_k{}", number(stop), driver + 1)
}

fn of(prefix: &str, driver: usize) -> String {
    format!("{prefix}_k{}", driver + 1)
}

impl<'a> Ssm<'a> {
    pub fn new(depot: &'a Depot, problem: &'a Stage2, wish: Arcs, assigns: bool) -> Result<Self> {
        let (tasks, drivers) = (depot.tasks().len(), problem.drivers);
        // With too few drivers nothing would be left, so then nothing is pruned.
        let usable = wish.pruned.then(|| arcs::usable(depot, drivers)).flatten();
        let pruned = usable.is_some();
        let legs = usable.unwrap_or_else(|| arcs::possible(depot));
        ensure!(
            legs.len() * drivers <= MOST_ARCS,
            "the paper's model would have {} arcs for each of {drivers} drivers, past the limit of \
             {MOST_ARCS} in all; use `--formulation auto`",
            legs.len()
        );
        let arcs_of = |driver| match pruned {
            true => arcs::ordered(tasks, &legs, driver, drivers),
            false => legs.clone(),
        };
        let bounds = walking_bounds(depot, drivers, legs.iter().copied());
        let mut limits = Limits::new(depot, problem, bounds, wish.quadratic);

        let (c, (lightest, heaviest)) = (drivers as i64, arcs::load_bounds(depot, &legs));
        let total = |walking| depot.units().workload(depot.total_driving(), walking);
        let by_loads = i64::max(
            c * heaviest - total(limits.least),
            total(limits.most) - c * lightest,
        );
        // The deviations add up to 0 and their squares to c times the spread.
        let spread = problem.region.spread_max.unwrap_or(i128::MAX).max(0);
        let by_spread = spread.saturating_mul((c - 1).into()).isqrt() + 1;
        // Any larger `H` is valid too, and a tiny one would drown in the solvers' tolerances.
        let deviation = (by_spread.min(by_loads.into()) as i64).max(heaviest / 64 + 1);
        let unit = match wish.quadratic {
            true => depot.units().loads_per_minute(),
            false => scale::unit(deviation.max(heaviest), WORKLOAD_SIZE),
        };
        let spread = Term {
            coefficient: unit * unit,
            upper: (deviation as f64 / unit).powi(2),
        };
        limits.form = (limits.needs_spread() && !wish.quadratic).then(|| SpreadForm {
            terms: vec![spread],
            per_walking: 0.0,
            constant: 0.0,
        });
        Ok(Self {
            depot,
            problem,
            options: Arcs { pruned, ..wish },
            assigns,
            crew: (0..drivers).map(arcs_of).collect(),
            limits,
            unit,
            deviation,
        })
    }

    /// Where tangents touch a square: between two of them they miss it by 2 % at most.
    fn tangent_points(&self) -> Value {
        let points = std::iter::successors(Some(self.deviation), |point| Some(point * 3 / 4));
        let points = points.take(TANGENTS).take_while(|&point| point > 0);
        points.map(|point| point as f64 / self.unit).collect()
    }

    /// The lounge, then the tasks that this driver can reach.
    fn stops(&self, driver: usize) -> Vec<Stop> {
        let mut stops: Vec<_> = self.crew[driver].iter().map(|&(from, _)| from).collect();
        stops.dedup();
        stops
    }

    fn driving(&self, stop: Stop) -> f64 {
        stop.map_or(0, |task| self.depot.driving(task)) as f64 / self.unit
    }

    fn arc_context(&self, (from, to): StopPair, y: &Value, p: &Value) -> Value {
        let (units, walking) = (self.depot.units(), self.depot.leg(from, to));
        context! {
            y, p,
            number => number(to),
            walking => if self.options.quadratic { units.metres(walking) } else { walking as f64 },
            time => units.workload(0, walking) as f64 / self.unit,
            driving => self.driving(from),
        }
    }

    /// Also adds this driver's variables to `all`, which has an entry per stop.
    fn driver_context(&self, k: usize, names: &[Value], all: &mut [Incident]) -> Value {
        let mut own = vec![Incident::default(); all.len()];
        let mut arcs = Vec::new();
        for (&(from, to), name) in self.crew[k].iter().zip(names) {
            let product = Value::from(p((from, to), k));
            for lists in [&mut own[..], &mut all[..]] {
                lists[number(to)].into.push(name.clone());
                lists[number(from)].out.push(name.clone());
            }
            own[number(to)].p_into.push(product.clone());
            own[number(from)].p_out.push(product.clone());
            arcs.push(self.arc_context((from, to), name, &product));
        }
        let firsts = arcs[..own[0].out.len()].to_vec();
        let mut stops = self.stops(k).into_iter().map(|stop| {
            let Incident { into, out, p_into, p_out, .. } = std::mem::take(&mut own[number(stop)]);
            let z = Value::from(z(stop, k));
            all[number(stop)].z.push(z.clone());
            context! { label => label(stop), driving => self.driving(stop), z, into, out, p_into, p_out }
        });
        context! {
            label => format!("k{}", k + 1),
            lounge => stops.next(),
            stops => stops.collect::<Value>(),
            arcs, firsts,
            aw => of("aw", k),
            dev => of("dev", k),
            square => of("square", k),
        }
    }

    /// A no-good cut: a solution may not use all of this plan's legs, whoever walks them.
    fn cut(&self, plan: &Plan) -> Value {
        let walked = arcs::walked(plan);
        let mut variables = Vec::new();
        for (k, arcs) in self.crew.iter().enumerate() {
            let shared = arcs.iter().filter(|leg| walked.contains(leg));
            variables.extend(shared.map(|&leg| y(leg, k)));
        }
        context! { variables, most => self.depot.tasks().len() + self.crew.len() - 1 }
    }

    /// This driver's `y` and `z`, and the products at this `dev + H`.
    fn arc_variables(&self, k: usize, route: &[TaskIndex], lifted: f64) -> Vec<ModelVariable> {
        let walked: FxHashSet<_> = legs(route).collect();
        let mut variables = Vec::new();
        for &leg in &self.crew[k] {
            let is_walked = walked.contains(&leg);
            let arc = ModelVariable::binary(y(leg, k), is_walked);
            variables.push(arc.costed(!self.limits.minimises_spread()));
            if self.limits.form.is_some() {
                let value = if is_walked { lifted } else { 0.0 };
                let upper = 2.0 * self.reach();
                variables.push(ModelVariable::continuous(p(leg, k), 0.0, upper, value));
            }
        }
        if self.assigns {
            let visits = |stop: Stop| stop.is_none_or(|task| route.contains(&task));
            let stops = self.stops(k).into_iter();
            variables.extend(stops.map(|stop| ModelVariable::binary(z(stop, k), visits(stop))));
        }
        variables
    }

    /// `H` in the file's unit.
    fn reach(&self) -> f64 {
        self.deviation as f64 / self.unit
    }
}

/// The variables that meet at a stop.
#[derive(Clone, Default)]
struct Incident {
    into: Vec<Value>,
    out: Vec<Value>,
    z: Vec<Value>,
    p_into: Vec<Value>,
    p_out: Vec<Value>,
}

impl Encoder for Ssm<'_> {
    fn template(&self) -> &'static str {
        if self.assigns {
            "ssm1.lp.j2"
        } else {
            "ssm2.lp.j2"
        }
    }

    fn size(&self) -> usize {
        self.crew.iter().map(|arcs| arcs.len() + 100).sum()
    }

    fn context(&self) -> Value {
        let mut all = vec![Incident::default(); self.depot.tasks().len() + 1];
        let (mut crew, mut binaries) = (Vec::new(), Vec::new());
        for (k, arcs) in self.crew.iter().enumerate() {
            let names: Vec<_> = arcs.iter().map(|&leg| Value::from(y(leg, k))).collect();
            crew.push(self.driver_context(k, &names, &mut all));
            let binary = |(&leg, name)| Binary::new(self.depot, name, vec![leg]);
            binaries.push(arcs.iter().zip(names).map(binary).collect());
        }
        let cover = all.into_iter().skip(1).enumerate().map(|(task, incident)| {
            let Incident { into, out, z, .. } = incident;
            context! { label => label(Some(task)), into, out, z }
        });
        let own = context! {
            formulation => if self.assigns { "ssm1" } else { "ssm2" },
            pruned => self.options.pruned,
            load_unit => self.unit,
            reach => self.reach(),
            tangent_points => self.tangent_points(),
            crew,
            cover => cover.collect::<Value>(),
            cuts => self.problem.cuts.iter().map(|plan| self.cut(plan)).collect::<Value>(),
        };
        let functions = rules::functions(self.depot, Binaries::Arcs(binaries), None);
        context! { ..own, ..self.limits.context(), ..functions }
    }

    fn variables(&self, plan: &Plan) -> Vec<ModelVariable> {
        let (c, score) = (self.crew.len(), self.depot.score(plan));
        let (reach, infinity) = (self.reach(), f64::INFINITY);
        // A plan's routes are ordered by first task, as the symmetry rows ask.
        let idle = Route::default();
        let route = |k: usize| plan.routes().get(k).unwrap_or(&idle);
        let load = |k| self.depot.duty(route(k)).load as f64 / self.unit;
        let total: f64 = (0..c).map(load).sum();
        let mut variables = self.limits.variables(score);
        for k in 0..c {
            let dev = c as f64 * load(k) - total;
            variables.extend(self.arc_variables(k, route(k), dev + reach));
            let mut add = |prefix, lower, upper, value| {
                variables.push(ModelVariable::continuous(
                    of(prefix, k),
                    lower,
                    upper,
                    value,
                ));
            };
            add("aw", 0.0, infinity, load(k));
            if self.options.quadratic {
                add("dev", -infinity, infinity, dev / c as f64);
            } else if self.limits.form.is_some() {
                add("dev", -reach, reach, dev);
                add("square", 0.0, reach * reach, dev * dev);
            }
        }
        if self.limits.form.is_some() || self.options.quadratic {
            variables.push(ModelVariable::continuous("aw_sum", 0.0, infinity, total));
        }
        if self.limits.form.is_some() {
            let value = score.spread as f64 / (self.unit * self.unit);
            let spread = ModelVariable::continuous("spread", 0.0, reach * reach, value);
            variables.push(spread.costed(self.limits.minimises_spread()));
        }
        variables
    }

    fn routes(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route> {
        let routes_of = |(k, arcs): (usize, &Vec<StopPair>)| {
            let chosen = arcs.iter().copied().filter(|&leg| is_chosen(&y(leg, k)));
            trace(self.depot.tasks().len(), chosen)
        };
        self.crew.iter().enumerate().flat_map(routes_of).collect()
    }

    fn limits(&self) -> Option<&Limits<'_>> {
        Some(&self.limits)
    }
}
