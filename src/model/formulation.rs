//! What every formulation provides, and the names that they share.

use anyhow::{Result, ensure};
use minijinja::Value;

use super::fsm::Fsm;
use super::routes::RouteModel;
use super::ssm::Ssm;
use crate::depot::{Depot, Plan, Route, Stop, TaskIndex};
use crate::optimise::{Columns, Spec};

/// A walk from one stop to the next.
pub type Leg = (Stop, Stop);

pub trait Formulation {
    fn template(&self) -> &'static str;

    /// About how many terms the file has, for the template's fuel.
    fn size(&self) -> usize;

    /// The sets and coefficients for the template.
    fn context(&self) -> Value;

    /// Every variable of the built-in template, with its value at this plan.
    fn variables(&self, plan: &Plan) -> Vec<Variable>;

    /// The routes named by the binaries that are 1. They need not form a plan.
    fn routes(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route>;

    /// The file's objective at this plan, from its exact score.
    fn objective(&self, plan: &Plan) -> f64;

    /// See [`super::least_value`].
    fn least_value(&self, bound: f64) -> i128;
}

/// Specs also come from archives, so none is taken on trust.
pub fn formulate<'a>(depot: &'a Depot, spec: &'a Spec) -> Result<Box<dyn Formulation + 'a>> {
    let problem = match spec {
        Spec::Fsm { connections } => return Ok(Box::new(Fsm::new(depot, connections.as_deref())?)),
        Spec::Stage2(problem) => problem,
    };
    let (drivers, tasks) = (problem.drivers, depot.tasks().len());
    ensure!(
        (1..=tasks).contains(&drivers),
        "{tasks} tasks cannot keep {drivers} drivers busy; ask for 1 to {tasks}"
    );
    if let Some(normal) = problem.region.normal {
        let (a, b) = (normal.least_walking, normal.best_balanced);
        ensure!(
            (0..b.walking).contains(&a.walking) && (0..a.spread).contains(&b.spread),
            "constraint (29) needs anchors that differ in both objectives"
        );
        ensure!(
            normal.count >= 2 && (1..=normal.count).contains(&normal.index),
            "there is no subproblem {} of {}",
            normal.index,
            normal.count
        );
    }
    Ok(match &problem.columns {
        Columns::Routes(routes) => {
            let workable = routes.iter().all(|route| depot.is_route(route));
            ensure!(workable, "the model lists a route that no driver can work");
            Box::new(RouteModel::new(depot, problem, routes))
        }
        Columns::Ssm1(arcs) => Box::new(Ssm::new(depot, problem, *arcs, true)?),
        Columns::Ssm2(arcs) => Box::new(Ssm::new(depot, problem, *arcs, false)?),
    })
}

pub struct Variable {
    pub name: String,
    /// `None` for a binary.
    pub bounds: Option<(f64, f64)>,
    pub value: f64,
    /// Whether the template's objective has a term for it. The others are listed there with 0.
    pub costed: bool,
}

impl Variable {
    pub fn binary(name: String, value: bool) -> Self {
        Self {
            name,
            bounds: None,
            value: f64::from(value),
            costed: false,
        }
    }

    pub fn continuous(name: &str, lower: f64, upper: f64, value: f64) -> Self {
        Self {
            name: name.to_owned(),
            bounds: Some((lower, upper)),
            value,
            costed: false,
        }
    }

    pub fn costed(self, costed: bool) -> Self {
        Self { costed, ..self }
    }
}

/// A stop's number in the paper's set `S`, where the lounge is 0.
pub fn number(stop: Stop) -> usize {
    stop.map_or(0, |task| task + 1)
}

pub fn label(stop: Stop) -> String {
    format!("t{}", number(stop))
}

/// Follows these legs from the lounge. Legs run forwards in time, so every walk ends.
pub fn trace(tasks: usize, chosen: impl Iterator<Item = Leg>) -> Vec<Route> {
    let (mut firsts, mut next) = (Vec::new(), vec![None; tasks]);
    for (from, to) in chosen {
        match from {
            None => firsts.push(to),
            Some(task) => next[task] = to,
        }
    }
    let follow = |first| std::iter::successors(first, |&task: &TaskIndex| next[task]).collect();
    firsts.into_iter().map(follow).collect()
}
