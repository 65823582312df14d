//! From a spec to its formulation, and between plans and the values of that one's variables.

use anyhow::{Result, ensure};

use super::duties::{CountModel, RouteSet};
use super::encoder::Encoder;
use super::fsm::Fsm;
use super::lp::Lp;
use super::routes::RouteModel;
use super::scale;
use super::ssm::Ssm;
use crate::depot::{Depot, Plan};
use crate::optimise::{Columns, Objective, Spec};

/// The formulation that a spec names. Specs also come from archives, so each is checked first.
pub fn formulate<'a>(depot: &'a Depot, spec: &'a Spec) -> Result<Box<dyn Encoder + 'a>> {
    let problem = match spec {
        Spec::Fsm { connections } => return Ok(Box::new(Fsm::new(depot, connections.as_deref())?)),
        &Spec::Cover {
            objective,
            ref routes,
            ..
        } => {
            return Ok(Box::new(CountModel {
                set: RouteSet { depot, routes }.check()?,
                objective,
            }));
        }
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
    let is_by_routes =
        matches!(problem.columns, Columns::Routes(_)) && problem.region.normal.is_none();
    ensure!(
        problem.balance.is_variance() || is_by_routes,
        "the busiest workload has only route models, and no constraint (29)"
    );
    Ok(match &problem.columns {
        Columns::Routes(routes) => {
            RouteSet { depot, routes }.check()?;
            Box::new(RouteModel::new(depot, problem, routes))
        }
        Columns::Ssm1(arcs) => Box::new(Ssm::new(depot, problem, *arcs, true)?),
        Columns::Ssm2(arcs) => Box::new(Ssm::new(depot, problem, *arcs, false)?),
    })
}

/// The plan that a solver's values name. An error unless it is a valid plan, and the file's
/// objective agrees with its exact one.
///
/// A solver's tolerance can let in a plan just outside the spec's region. It is returned, for the
/// caller to cut off.
pub fn read_plan(depot: &Depot, spec: &Spec, lp: &Lp, values: &[f64]) -> Result<Plan> {
    let encoder = formulate(depot, spec)?;
    let values = lp.rounded(values)?;
    let is_chosen = |name: &str| lp.column(name).is_some_and(|at| values[at] > 0.5);
    let plan = Plan::new(encoder.routes(&is_chosen));
    let (drivers, inside) = match spec {
        Spec::Fsm { .. } | Spec::Cover { .. } => (plan.routes().len(), true),
        Spec::Stage2(problem) => (
            problem.drivers,
            problem.region.contains(problem.balance.score(depot, &plan)),
        ),
    };
    ensure!(
        depot.is_plan(&plan, drivers) || (leaves_out(spec) && depot.left_out_by(&plan).is_some()),
        "the solution is no plan: its {} routes must cover each task once, with {drivers} drivers",
        plan.routes().len()
    );

    // The terms may nearly cancel, so tolerances go by their sizes and not by their sum.
    let terms = lp.columns.iter().zip(&values);
    let sizes = terms.map(|(column, value)| column.cost.abs() * value.abs().max(column.reach()));
    let size = sizes.sum::<f64>() + 1.0;
    let exact = exact_objective(&*encoder, depot, spec, &plan);
    let agree = |stated: f64, tolerance: f64| {
        ensure!(
            (stated - exact).abs() <= tolerance * size,
            "the model file gives this solution the objective {stated}, but its plan has {exact}"
        );
        Ok(())
    };
    agree(lp.objective(&values), 1e-5)?;
    if inside {
        // With our own values in place of the solver's, only rounding remains.
        let own = point(&*encoder, lp, &plan).into_iter().zip(&values);
        let own: Vec<_> = own.map(|(own, &solved)| own.unwrap_or(solved)).collect();
        agree(lp.objective(&own), 1e-10)?;
    }
    Ok(plan)
}

/// The value of each column at this plan; `None` for a variable that a user's template adds.
pub fn start(depot: &Depot, spec: &Spec, lp: &Lp, plan: &Plan) -> Vec<Option<f64>> {
    match formulate(depot, spec) {
        Ok(encoder) => point(&*encoder, lp, plan),
        Err(_) => vec![None; lp.columns.len()],
    }
}

/// Whether the file admits this plan; `None` if a user's own variables leave that open.
pub fn permits(depot: &Depot, spec: &Spec, lp: &Lp, plan: &Plan) -> Option<bool> {
    match spec {
        Spec::Stage2(problem) if !depot.is_plan(plan, problem.drivers) => Some(false),
        _ => lp.admits(&start(depot, spec, lp, plan)),
    }
}

/// The file's objective value at this plan, from its exact score. NaN for a spec that
/// [`formulate`] refuses.
pub fn objective(depot: &Depot, spec: &Spec, plan: &Plan) -> f64 {
    formulate(depot, spec).map_or(f64::NAN, |encoder| {
        exact_objective(&*encoder, depot, spec, plan)
    })
}

/// The least value of the goal, in whole units, that a solver's lower bound on the file's objective
/// leaves possible.
pub fn least_value(depot: &Depot, spec: &Spec, bound: f64) -> Result<i128> {
    Ok(match formulate(depot, spec)?.limits() {
        Some(limits) => limits.least_value(bound),
        None => scale::least_whole(bound, 1.0, 1.0),
    })
}

fn leaves_out(spec: &Spec) -> bool {
    matches!(
        spec,
        Spec::Cover {
            objective: Objective::LeftOut(_),
            ..
        }
    )
}

fn exact_objective(encoder: &dyn Encoder, depot: &Depot, spec: &Spec, plan: &Plan) -> f64 {
    if leaves_out(spec) {
        return depot
            .left_out_by(plan)
            .map_or(f64::NAN, |tasks| tasks.len() as f64);
    }
    let (score, drivers) = (
        spec.balance().score(depot, plan),
        plan.routes().len() as f64,
    );
    let limits = encoder.limits();
    limits.map_or(drivers, |limits| {
        limits.objective(score.walking, score.spread)
    })
}

fn point(encoder: &dyn Encoder, lp: &Lp, plan: &Plan) -> Vec<Option<f64>> {
    let mut values = vec![None; lp.columns.len()];
    for variable in encoder.variables(plan) {
        if let Some(at) = lp.column(&variable.name) {
            values[at] = Some(variable.value);
        }
    }
    values
}
