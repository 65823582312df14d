//! The paper's SSM_1 and SSM_2: the sets and coefficients for `ssm1.lp.j2` and `ssm2.lp.j2`.

use anyhow::{Result, ensure};
use minijinja::{Value, context};
use rustc_hash::FxHashSet;

use super::folds::Square;
use super::formulation::{Formulation, Leg, Stop, Variable, label, legs, number, trace};
use super::limits::{Limits, SpreadForm, walking_bounds};
use super::rules::{self, Choice, Choices};
use super::scale::{self, FOLD_SIZE, Term, WORKLOAD_SIZE};
use super::{Arcs, Stage2, arcs};
use crate::depot::{Depot, Plan, Route};

/// The most arcs times drivers that are written.
const MOST_VARIABLES: usize = 500_000;

pub struct Ssm<'a> {
    depot: &'a Depot,
    problem: &'a Stage2,
    options: Arcs,
    /// Whether this is SSM_1, which has the variables `z`.
    assigns: bool,
    /// Each driver's arcs, ascending.
    crew: Vec<Vec<Leg>>,
    limits: Limits<'a>,
    /// The load units in one unit of `aw` and `dev`.
    unit: f64,
    /// `H`: no `|c aw_k - sum aw|` is larger.
    deviation: i64,
    /// A square per driver. `None` if quadratic, and where nothing needs the spread.
    spread: Option<(Vec<Square>, SpreadForm)>,
}

fn y((from, to): Leg, driver: usize) -> String {
    format!("y_t{}_t{}_k{}", number(from), number(to), driver + 1)
}

fn z(stop: Stop, driver: usize) -> String {
    format!("z_t{}_k{}", number(stop), driver + 1)
}

fn of(prefix: &str, driver: usize) -> String {
    format!("{prefix}_k{}", driver + 1)
}

/// The arcs left to a driver when all are numbered by their first tasks.
fn ordered(tasks: usize, legs: &[Leg], driver: usize, drivers: usize) -> Vec<Leg> {
    let firsts = legs.partition_point(|(from, _)| from.is_none());
    let latest = if driver == 0 {
        0
    } else {
        firsts - (drivers - driver)
    };
    let mut reached = vec![false; tasks + 1];
    let mut kept = Vec::new();
    for (position, &(from, to)) in legs.iter().enumerate() {
        if from.map_or((driver..=latest).contains(&position), |_| {
            reached[number(from)]
        }) {
            reached[number(to)] = true;
            kept.push((from, to));
        }
    }
    kept
}

/// The lightest and the heaviest route along these ascending legs.
fn load_bounds(depot: &Depot, legs: &[Leg]) -> (i64, i64) {
    let mut loads: Vec<Option<(i64, i64)>> = vec![None; depot.tasks().len() + 1];
    for &(from, to) in legs {
        let before = from.and_then(|_| loads[number(from)]).unwrap_or_default();
        let driving = to.map_or(0, |task| depot.driving(task));
        let step = depot.units().load_per_walking * depot.leg(from, to) + driving;
        let (least, most) = loads[number(to)].unwrap_or((i64::MAX, 0));
        loads[number(to)] = Some((least.min(before.0 + step), most.max(before.1 + step)));
    }
    loads[0].unwrap_or_default()
}

impl<'a> Ssm<'a> {
    pub fn new(depot: &'a Depot, problem: &'a Stage2, wish: Arcs, assigns: bool) -> Result<Self> {
        let (tasks, drivers) = (depot.tasks().len(), problem.drivers);
        // With too few drivers nothing would be left, so then nothing is pruned.
        let usable = wish.pruned.then(|| arcs::usable(depot, drivers)).flatten();
        let pruned = usable.is_some();
        let legs = usable.unwrap_or_else(|| arcs::possible(depot));
        ensure!(
            legs.len() * drivers <= MOST_VARIABLES,
            "the paper's model would have {} arcs for each of {drivers} drivers, past the limit of \
             {MOST_VARIABLES} variables; use `--formulation auto`",
            legs.len()
        );
        let arcs_of = |driver| match pruned {
            true => ordered(tasks, &legs, driver, drivers),
            false => legs.clone(),
        };
        let bounds = walking_bounds(depot, drivers, legs.iter().copied());
        let limits = Limits::new(depot, problem, bounds, wish.quadratic);

        let (c, (lightest, heaviest)) = (drivers as i64, load_bounds(depot, &legs));
        let total = |walking| depot.total_driving() + depot.units().load_per_walking * walking;
        let by_loads = i64::max(
            c * heaviest - total(limits.least),
            total(limits.most) - c * lightest,
        );
        // The deviations add up to 0 and their squares to c times the spread.
        let spread = problem.region.spread_max.unwrap_or(i128::MAX).max(0);
        let by_spread = spread.saturating_mul((c - 1).into()).isqrt() + 1;
        let deviation = by_spread.min(by_loads.max(0).into()) as i64;
        let unit = match wish.quadratic {
            true => depot.units().loads_per_minute(),
            false => scale::unit(deviation, FOLD_SIZE).max(scale::unit(heaviest, WORKLOAD_SIZE)),
        };
        let needs_spread = limits.pushes_spread_down() || limits.pushes_spread_up();
        let mut model = Self {
            depot,
            problem,
            options: Arcs { pruned, ..wish },
            assigns,
            crew: (0..drivers).map(arcs_of).collect(),
            limits,
            unit,
            deviation,
            spread: None,
        };
        if needs_spread && !wish.quadratic {
            model.spread = Some(model.linear_spread());
        }
        Ok(model)
    }

    /// The term `H a_k` of a driver's square.
    fn deviation_term(&self) -> Term {
        Term {
            coefficient: self.deviation as f64 * self.unit,
            upper: self.deviation as f64 / self.unit,
        }
    }

    fn linear_spread(&self) -> (Vec<Square>, SpreadForm) {
        let exact = self.limits.pushes_spread_up();
        let square = |k| Square::new(of("dev", k), self.unit, self.deviation, -1.0, exact);
        let squares: Vec<_> = (0..self.crew.len()).map(square).collect();
        let terms = squares
            .iter()
            .flat_map(|square| square.terms().chain([self.deviation_term()]));
        let form = SpreadForm {
            times: self.crew.len() as f64,
            terms: terms.collect(),
            per_walking: 0.0,
            constant: 0.0,
        };
        (squares, form)
    }

    fn form(&self) -> Option<&SpreadForm> {
        self.spread.as_ref().map(|(_, form)| form)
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

    fn arc_context(&self, (from, to): Leg, y: &Value) -> Value {
        let (units, walking) = (self.depot.units(), self.depot.leg(from, to));
        context! {
            y,
            number => number(to),
            walking => if self.options.quadratic { units.metres(walking) } else { walking as f64 },
            time => (units.load_per_walking * walking) as f64 / self.unit,
            driving => self.driving(from),
        }
    }

    /// Also adds this driver's variables to `all`, which has an entry per stop.
    fn driver_context(&self, k: usize, names: &[Value], all: &mut [Incident]) -> Value {
        let mut own = vec![Incident::default(); all.len()];
        let mut arcs = Vec::new();
        for (&(from, to), name) in self.crew[k].iter().zip(names) {
            for lists in [&mut own[..], &mut all[..]] {
                lists[number(to)].into.push(name.clone());
                lists[number(from)].out.push(name.clone());
            }
            arcs.push(self.arc_context((from, to), name));
        }
        let firsts = arcs[..own[0].out.len()].to_vec();
        let mut stops = self.stops(k).into_iter().map(|stop| {
            let Incident { into, out, .. } = std::mem::take(&mut own[number(stop)]);
            let z = Value::from(z(stop, k));
            all[number(stop)].z.push(z.clone());
            context! { label => label(stop), driving => self.driving(stop), z, into, out }
        });
        context! {
            label => format!("k{}", k + 1),
            lounge => stops.next(),
            stops => stops.collect::<Value>(),
            arcs, firsts,
            aw => of("aw", k),
            dev => of("dev", k),
            busy => of("busy", k),
            weight => self.deviation_term().coefficient,
            big_m => 2.0 * self.deviation_term().upper,
            square => self.spread.as_ref().map(|(squares, _)| squares[k].context()),
        }
    }

    /// Fewer than all of this plan's legs, whoever walks them.
    fn cut(&self, plan: &Plan) -> Value {
        let walked: FxHashSet<_> = plan.routes().iter().flat_map(|route| legs(route)).collect();
        let mut variables = Vec::new();
        for (k, arcs) in self.crew.iter().enumerate() {
            let shared = arcs.iter().filter(|leg| walked.contains(leg));
            variables.extend(shared.map(|&leg| y(leg, k)));
        }
        context! { variables, most => self.depot.tasks().len() + self.crew.len() - 1 }
    }

    /// `aw`, `dev` and the folds, at these workloads.
    fn workload_variables(&self, loads: &[i64]) -> Vec<Variable> {
        let (c, total) = (loads.len() as i64, loads.iter().sum::<i64>());
        let (costed, infinity) = (self.limits.minimises_spread(), f64::INFINITY);
        let load =
            |name: &str, load| Variable::continuous(name, 0.0, infinity, load as f64 / self.unit);
        let mut variables = Vec::new();
        if self.spread.is_some() || self.options.quadratic {
            variables.push(load("aw_sum", total));
        }
        for (k, &own) in loads.iter().enumerate() {
            variables.push(load(&of("aw", k), own));
            let (name, deviation) = (of("dev", k), c * own - total);
            let value = deviation as f64 / self.unit;
            if let Some((squares, _)) = &self.spread {
                let upper = self.deviation_term().upper;
                variables.push(Variable::continuous(&name, 0.0, upper, value.abs()).costed(costed));
                variables.extend(squares[k].variables(deviation.abs(), costed));
                if self.limits.pushes_spread_up() {
                    variables.push(Variable::binary(of("busy", k), deviation > 0));
                }
            } else if self.options.quadratic {
                variables.push(Variable::continuous(
                    &name,
                    -infinity,
                    infinity,
                    value / c as f64,
                ));
            }
        }
        variables
    }
}

/// The variables that meet at a stop.
#[derive(Clone, Default)]
struct Incident {
    into: Vec<Value>,
    out: Vec<Value>,
    z: Vec<Value>,
}

impl Formulation for Ssm<'_> {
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
        let (mut crew, mut choices) = (Vec::new(), Vec::new());
        for (k, arcs) in self.crew.iter().enumerate() {
            let names: Vec<_> = arcs.iter().map(|&leg| Value::from(y(leg, k))).collect();
            crew.push(self.driver_context(k, &names, &mut all));
            let choice = |(&leg, name)| Choice::new(self.depot, name, vec![leg]);
            choices.push(arcs.iter().zip(names).map(choice).collect());
        }
        let cover = all.into_iter().skip(1).enumerate().map(|(task, incident)| {
            let Incident { into, out, z } = incident;
            context! { label => label(Some(task)), into, out, z }
        });
        let own = context! {
            formulation => if self.assigns { "ssm1" } else { "ssm2" },
            pruned => self.options.pruned,
            load_unit => self.unit,
            crew,
            cover => cover.collect::<Value>(),
            cuts => self.problem.cuts.iter().map(|plan| self.cut(plan)).collect::<Value>(),
        };
        context! { ..own, ..self.limits.context(self.form()), ..rules::functions(self.depot, Choices::Arcs(choices)) }
    }

    fn variables(&self, plan: &Plan) -> Vec<Variable> {
        let (mut variables, mut loads) = (Vec::new(), Vec::new());
        for (k, arcs) in self.crew.iter().enumerate() {
            // A plan's routes are ordered by first task, as the symmetry rows ask.
            let route = plan.routes().get(k).map_or(&[][..], Vec::as_slice);
            let walked: FxHashSet<_> = legs(route).collect();
            let costed = !self.limits.minimises_spread();
            let arc = |leg: &Leg| Variable::binary(y(*leg, k), walked.contains(leg)).costed(costed);
            variables.extend(arcs.iter().map(arc));
            if self.assigns {
                let visits = |stop: Stop| stop.is_none_or(|task| route.contains(&task));
                let stops = self.stops(k).into_iter();
                variables.extend(stops.map(|stop| Variable::binary(z(stop, k), visits(stop))));
            }
            loads.push(self.depot.route_load(route));
        }
        variables.extend(self.limits.variables(self.depot.score(plan)));
        variables.extend(self.workload_variables(&loads));
        variables
    }

    fn routes(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route> {
        let routes_of = |(k, arcs): (usize, &Vec<Leg>)| {
            let chosen = arcs.iter().copied().filter(|&leg| is_chosen(&y(leg, k)));
            trace(self.depot.tasks().len(), chosen)
        };
        self.crew.iter().enumerate().flat_map(routes_of).collect()
    }

    fn objective(&self, plan: &Plan) -> f64 {
        self.limits.objective(self.form(), self.depot.score(plan))
    }

    fn may_overstate(&self) -> bool {
        self.limits.minimises_spread() && !self.limits.pushes_spread_up()
    }
}
