//! Between plans and the values of a model file's variables.

use anyhow::{Result, ensure};

use super::Lp;
use super::formulation::{Formulation, formulate};
use crate::depot::{Depot, Plan};
use crate::optimise::Spec;

/// The plan that a solver's values name. An error unless it is a valid plan, and the file's
/// objective agrees with its exact one.
///
/// A solver's tolerance can let in a plan just outside the spec's region. It is returned, for the
/// caller to cut off.
pub fn read_plan(depot: &Depot, spec: &Spec, lp: &Lp, values: &[f64]) -> Result<Plan> {
    let formulation = formulate(depot, spec)?;
    let (found, expected) = (values.len(), lp.columns.len());
    ensure!(found == expected, "{found} values for {expected} variables");
    let values = lp.rounded(values);
    let is_chosen = |name: &str| lp.column(name).is_some_and(|at| values[at] > 0.5);
    let plan = Plan::new(formulation.routes(&is_chosen));
    let (drivers, inside) = match spec {
        Spec::Fsm { .. } => (plan.routes().len(), true),
        Spec::Stage2(problem) => (problem.drivers, problem.region.contains(depot.score(&plan))),
    };
    ensure!(
        depot.is_plan(&plan, drivers),
        "the solution is no plan: its {} routes must cover each task once, with {drivers} drivers",
        plan.routes().len()
    );

    // The terms may nearly cancel, so tolerances go by their sizes and not by their sum.
    let terms = lp.columns.iter().zip(&values);
    let sizes = terms.map(|(column, value)| column.cost.abs() * value.abs().max(column.reach()));
    let size = sizes.sum::<f64>() + 1.0;
    let exact = formulation.objective(&plan);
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
        let own = point(&*formulation, lp, &plan).into_iter().zip(&values);
        let own: Vec<_> = own.map(|(own, &solved)| own.unwrap_or(solved)).collect();
        agree(lp.objective(&own), 1e-10)?;
    }
    Ok(plan)
}

/// The value of each column at this plan; `None` for a variable that a user's template adds.
pub fn start(depot: &Depot, spec: &Spec, lp: &Lp, plan: &Plan) -> Vec<Option<f64>> {
    match formulate(depot, spec) {
        Ok(formulation) => point(&*formulation, lp, plan),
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
/// [`super::render`] refuses.
pub fn objective(depot: &Depot, spec: &Spec, plan: &Plan) -> f64 {
    formulate(depot, spec).map_or(f64::NAN, |formulation| formulation.objective(plan))
}

/// The least value of the goal, in whole units, that a solver's lower bound on the file's objective
/// leaves possible.
pub fn least_value(depot: &Depot, spec: &Spec, bound: f64) -> Result<i128> {
    Ok(formulate(depot, spec)?.least_value(bound))
}

fn point(formulation: &dyn Formulation, lp: &Lp, plan: &Plan) -> Vec<Option<f64>> {
    let mut values = vec![None; lp.columns.len()];
    for variable in formulation.variables(plan) {
        if let Some(at) = lp.column(&variable.name) {
            values[at] = Some(variable.value);
        }
    }
    values
}
