//! What an archived spec must satisfy before it can be rendered or relied on.

use anyhow::{Context, Result, ensure};

use super::rules::Rules;
use crate::optimise::{Columns, Formulation, Normal, Region, Spec};

pub fn check(rules: &Rules, spec: &Spec) -> Result<()> {
    match spec {
        Spec::Fsm { connections } => {
            let connections = connections.as_deref().unwrap_or_default();
            ensure!(
                connections.is_sorted_by(|a, b| a < b),
                "its connections do not ascend"
            );
            let mut connections = connections.iter();
            connections.try_for_each(|&(first, next)| rules.check_route(&[first, next]))
        }
        Spec::Stage2(spec) => {
            ensure!(
                (1..=rules.tasks.len()).contains(&spec.drivers),
                "no plan has {} drivers",
                spec.drivers
            );
            region(&spec.region)?;
            for cut in &spec.cuts {
                rules
                    .score(cut, spec.drivers)
                    .context("a plan that it cuts off")?;
            }
            if let Columns::Routes(routes) = &spec.columns {
                ensure!(
                    routes.is_sorted_by(|a, b| a < b),
                    "its routes do not ascend"
                );
                routes
                    .iter()
                    .try_for_each(|route| rules.check_route(route))?;
            }
            Ok(())
        }
    }
}

pub fn has_formulation(spec: &Spec, stated: Formulation) -> Result<()> {
    if let Spec::Stage2(spec) = spec {
        let agrees = match spec.columns {
            Columns::Routes(_) => matches!(stated, Formulation::Auto | Formulation::Routes),
            Columns::Ssm1(_) => stated == Formulation::Ssm1,
            Columns::Ssm2(_) => stated == Formulation::Ssm2,
        };
        ensure!(
            agrees,
            "the model is not of the formulation that the settings name"
        );
    }
    Ok(())
}

/// Refuses limits on which the exact arithmetic would divide by zero or overflow.
pub fn region(region: &Region) -> Result<()> {
    let mut walkings = vec![region.walking_min, region.walking_max.unwrap_or(0)];
    let mut spreads = vec![region.spread_max.unwrap_or(0)];
    if let Some(Normal {
        least_walking,
        best_balanced,
        index,
        count,
    }) = region.normal
    {
        ensure!(
            least_walking.walking < best_balanced.walking
                && least_walking.spread > best_balanced.spread,
            "its anchors do not differ in both objectives"
        );
        ensure!(
            (2..=1 << 24).contains(&count) && (1..=count).contains(&index),
            "there is no subproblem {index} of {count}"
        );
        walkings.extend([least_walking.walking, best_balanced.walking]);
        spreads.extend([least_walking.spread, best_balanced.spread]);
    }
    ensure!(
        walkings
            .iter()
            .all(|walking| walking.unsigned_abs() <= 1 << 60)
            && spreads
                .iter()
                .all(|spread| spread.unsigned_abs() <= 1 << 120),
        "its region has a limit beyond any depot's"
    );
    Ok(())
}
