//! What an archived spec must satisfy before it can be rendered or relied on.

use anyhow::{Context, Result, ensure};

use super::rules::Rulebook;
use crate::optimise::{Columns, Formulation, Spec};

pub fn check(rules: &Rulebook, spec: &Spec) -> Result<()> {
    let has_rules = rules.depot.has_rules();
    let suits = match spec {
        Spec::Fsm { .. } => !has_rules,
        Spec::Cover { .. } => has_rules,
        Spec::Stage2(spec) => !has_rules || matches!(spec.columns, Columns::Routes(_)),
    };
    let with = if has_rules { "with" } else { "without" };
    ensure!(suits, "it is no model for an instance {with} labour rules");
    let routes = match spec {
        Spec::Fsm { connections } => {
            let pairs = connections.iter().flatten();
            &pairs
                .map(|&(first, next)| vec![first, next].into())
                .collect()
        }
        Spec::Cover { routes, .. } => routes,
        Spec::Stage2(spec) => {
            let (drivers, possible) = (spec.drivers, 1..=rules.tasks.len());
            ensure!(possible.contains(&drivers), "no plan has {drivers} drivers");
            ensure!(
                spec.balance == rules.balance,
                "the model is not for the balance that the settings name"
            );
            spec.region.check_limits()?;
            for cut in &spec.cuts {
                rules
                    .score(cut, drivers)
                    .context("a plan that it cuts off")?;
            }
            match &spec.columns {
                Columns::Routes(routes) => routes,
                _ => return Ok(()),
            }
        }
    };
    let is_stage1 = matches!(spec, Spec::Fsm { .. });
    let what = if is_stage1 { "connections" } else { "routes" };
    ensure!(
        routes.is_sorted_by(|a, b| a < b),
        "its {what} do not ascend"
    );
    routes
        .chunks(1)
        .try_for_each(|route| rules.duties(route).map(drop))
}

pub fn has_formulation(spec: &Spec, stated: Formulation) -> Result<()> {
    let Spec::Stage2(spec) = spec else {
        return Ok(());
    };
    let agrees = match spec.columns {
        Columns::Routes(_) => matches!(stated, Formulation::Auto | Formulation::Routes),
        Columns::Ssm1(_) => stated == Formulation::Ssm1,
        Columns::Ssm2(_) => stated == Formulation::Ssm2,
    };
    ensure!(
        agrees,
        "the model is not of the formulation that the settings name"
    );
    Ok(())
}
