//! Models with a binary per duty: the sets that they share, and stage 1 under labour rules.

use anyhow::{Result, ensure};
use minijinja::{Value, context};
use rustc_hash::FxHashSet;

use super::arcs::label;
use super::encoder::Encoder;
use super::limits::Limits;
use super::text::escape;
use super::variable::ModelVariable;
use crate::depot::{Depot, Plan, Route};
use crate::optimise::Objective;

/// The routes of a model. Route `r` has the variable `x_r`, from 1.
#[derive(Clone, Copy)]
pub struct RouteSet<'a> {
    pub depot: &'a Depot,
    pub routes: &'a [Route],
}

pub fn x(route: usize) -> String {
    format!("x_{}", route + 1)
}

fn left_out(task: usize) -> String {
    format!("u_{}", label(Some(task)))
}

impl RouteSet<'_> {
    pub fn check(self) -> Result<Self> {
        let workable = self.routes.iter().all(|route| self.depot.is_route(route));
        ensure!(workable, "the model lists a route that no driver can work");
        Ok(self)
    }

    pub fn size(&self) -> usize {
        self.routes.iter().map(|route| route.len() + 1).sum()
    }

    /// The positions of this plan's routes, as far as they are listed.
    pub fn positions(&self, plan: &Plan) -> Vec<usize> {
        let worked: FxHashSet<_> = plan.routes().iter().collect();
        (0..self.routes.len())
            .filter(|&at| worked.contains(&self.routes[at]))
            .collect()
    }

    pub fn variables(&self, plan: &Plan, costed: bool) -> Vec<ModelVariable> {
        let worked = self.positions(plan);
        let binary =
            |at| ModelVariable::binary(x(at), worked.binary_search(&at).is_ok()).costed(costed);
        (0..self.routes.len()).map(binary).collect()
    }

    pub fn chosen(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route> {
        let chosen = (0..self.routes.len()).filter(|&at| is_chosen(&x(at)));
        chosen.map(|at| self.routes[at].clone()).collect()
    }

    /// `more` adds to what the template is told of each route.
    pub fn context(&self, mut more: impl FnMut(&Route, &Value) -> Value) -> Value {
        let (depot, types) = (self.depot, self.depot.driver_types());
        let labels: Vec<_> = (0..depot.tasks().len())
            .map(|task| label(Some(task)))
            .collect();
        let (mut covering, mut of_type) = (
            vec![Vec::new(); labels.len()],
            vec![Vec::new(); types.len()],
        );
        let mut routes = Vec::new();
        for (at, route) in self.routes.iter().enumerate() {
            let x = Value::from(x(at));
            route
                .iter()
                .for_each(|&task| covering[task].push(x.clone()));
            of_type[route.kind].push(x.clone());
            let more = more(route, &x);
            routes.push(context! { x, stops => self.describe(route, &labels), ..more });
        }
        let cover = covering.into_iter().enumerate().map(|(task, routes)| {
            context! { label => &labels[task], routes, left_out => left_out(task) }
        });
        let scarce = types
            .iter()
            .zip(of_type)
            .filter(|(kind, routes)| kind.count < routes.len().min(labels.len()));
        let staff = scarce.map(
            |(kind, routes)| context! { name => escape(&kind.name()), count => kind.count, routes },
        );
        context! { routes, cover => cover.collect::<Value>(), staff => staff.collect::<Value>(), labour => rules_in_words(depot) }
    }

    /// The route's tasks, with its breaks and who works it.
    fn describe(&self, route: &Route, labels: &[String]) -> String {
        let depot = self.depot;
        let breaks = depot
            .labour()
            .breaks
            .as_ref()
            .map_or(Vec::new(), |_| depot.breaks(route));
        let mut words = Vec::new();
        for &task in route.iter() {
            words.push(labels[task].clone());
            if let Some((_, rest)) = breaks.iter().find(|(after, _)| *after == task) {
                let minutes = (rest.ends - rest.begins) / depot.ticks(60);
                words.push(format!(
                    "(break of {minutes} min at \"{}\")",
                    escape(&depot.site().points[rest.room])
                ));
            }
        }
        let name = depot.driver_types()[route.kind].name();
        words.extend((!name.is_empty()).then(|| format!("by \"{}\"", escape(&name))));
        words.join(" ")
    }
}

fn rules_in_words(depot: &Depot) -> Vec<String> {
    let limits = depot.labour().limits().into_iter();
    limits
        .map(|(key, seconds)| format!("{key}: {} min", seconds as f64 / 60.0))
        .collect()
}

/// The fewest duties that cover all tasks; or the fewest tasks that so many duties leave out.
pub struct CountModel<'a> {
    pub set: RouteSet<'a>,
    pub objective: Objective,
}

impl CountModel<'_> {
    fn most_drivers(&self) -> Option<usize> {
        match self.objective {
            Objective::LeftOut(drivers) => Some(drivers),
            Objective::Drivers | Objective::Walking(_) => None,
        }
    }
}

impl Encoder for CountModel<'_> {
    fn template(&self) -> &'static str {
        "duties-count.lp.j2"
    }

    fn size(&self) -> usize {
        self.set.size()
    }

    fn context(&self) -> Value {
        let title = match self.most_drivers() {
            None => "Stage 1 under labour rules: the fewest drivers",
            Some(_) => "No plan exists: the fewest tasks to leave out",
        };
        let drivers = self.most_drivers();
        context! { title, drivers, leaves_out => drivers.is_some(), ..self.set.context(|_, _| context! {}) }
    }

    fn variables(&self, plan: &Plan) -> Vec<ModelVariable> {
        let mut variables = self.set.variables(plan, self.most_drivers().is_none());
        if self.most_drivers().is_some() {
            let done: FxHashSet<_> = plan
                .routes()
                .iter()
                .flat_map(|route| route.iter())
                .collect();
            let tasks = 0..self.set.depot.tasks().len();
            variables.extend(tasks.map(|task| {
                ModelVariable::binary(left_out(task), !done.contains(&task)).costed(true)
            }));
        }
        variables.push(ModelVariable::continuous("one", 1.0, 1.0, 1.0));
        variables
    }

    fn routes(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route> {
        self.set.chosen(is_chosen)
    }

    fn limits(&self) -> Option<&Limits<'_>> {
        None
    }
}
