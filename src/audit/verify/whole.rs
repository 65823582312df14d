//! Models that claim to hold every route that their rows allow, as all must under `--prover solver`.
//!
//! Only this check lets the solver's word on such a model speak of all plans.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, bail};

use super::attempts::{Attempt, Attempts};
use super::faults::Faults;
use super::rules::Rulebook;
use super::sources::Audit;
use super::spec;
use crate::depot::{Balance, Depot};
use crate::optimise::{
    self, Catalogue, DRIVERS, DRIVERS_PRICES, LEFT_OUT_PRICES, Spec, WALKING, WALKING_PRICES,
    Window,
};
use crate::run::layout::{self, HEADER};

/// Whether a stored spec is safe to write whole, for a reader that does not verify its run.
pub fn check_spec(depot: &Depot, balance: Balance, spec: &Spec) -> Result<()> {
    spec::check(&Rulebook::new(depot).with_balance(balance), spec)
}

pub fn check(audit: &Audit, attempts: &Attempts, faults: &mut Faults) {
    let solver_proves = !audit.header.settings.prover.is_builtin();
    let (depot, mut catalogues) = (audit.modeller.depot, BTreeMap::new());
    for attempt in attempts.all() {
        let (spec, model) = (&attempt.spec, &attempt.place.model);
        let is_restricted = matches!(
            spec,
            Spec::Fsm {
                connections: Some(_)
            }
        );
        if solver_proves && (is_restricted || !spec.is_whole()) {
            let message = "with prover solver, a model must hold every route that its rows allow";
            faults.add(&[HEADER, model], message);
        } else if spec.is_whole() && spec.routes().is_some() {
            let drivers = attempt.problem().map_or(0, |problem| problem.drivers);
            let list = || Catalogue::listed(depot, drivers);
            let all = catalogues.entry(drivers).or_insert_with(list);
            faults.check(&[model], holds_all(depot, attempt, all));
        }
    }
    // The others bound the driver count and the walking, and drop no route.
    let others = [
        DRIVERS,
        WALKING,
        DRIVERS_PRICES,
        WALKING_PRICES,
        LEFT_OUT_PRICES,
    ];
    let prunes = |name: &str| !others.contains(&name);
    for path in audit.run.files() {
        if solver_proves && layout::certificate_name(path).is_some_and(prunes) {
            let message = "with prover solver, a run has no pruning certificate";
            faults.add(&[HEADER, path], message);
        }
    }
}

fn holds_all(depot: &Depot, attempt: &Attempt, all: &optimise::Result<Catalogue>) -> Result<()> {
    let too_many = |_| anyhow!("it claims every route that its rows allow, but those are too many");
    let window = attempt.problem().map(|own| Window::of_problem(depot, own));
    let allowed = all
        .as_ref()
        .map_err(too_many)?
        .within(&window.unwrap_or_default());
    let held = attempt.spec.routes().unwrap_or_default();
    for route in allowed.iter().flatten() {
        if held.binary_search(route).is_err() {
            let ids = Vec::from_iter(route.iter().map(|&task| &depot.tasks()[task].id));
            bail!("it lacks a route that its rows allow, with the tasks {ids:?}");
        }
    }
    Ok(())
}
