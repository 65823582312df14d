//! What the result says of stage 1 under labour rules, besides its bounds: the fewest drivers found, and
//! the reasons why no plan exists.

use anyhow::{Context, Result, ensure};

use super::attempts::{Attempt, Attempts};
use super::faults::{Faults, UNFOUNDED};
use super::roster;
use super::sources::Audit;
use crate::optimise::{Clock, Ending, Graph, Impossible};
use crate::run::layout::RESULT;
use crate::run::{ImpossibleTask, NoPlan, RunResult};

pub fn check(audit: &Audit, attempts: &Attempts, result: &RunResult, faults: &mut Faults) {
    let (minimum, tasks) = (result.minimum_drivers, audit.rules.tasks.len());
    let solved = attempts.current("fsm").and_then(Attempt::plan);
    let found = solved.map_or(tasks, |(plan, _)| plan.routes().len());
    let is_possible =
        (result.drivers_bound).is_some_and(|bound| (bound.max(1)..=found).contains(&minimum));
    if !(is_possible || minimum == 0 && result.front.is_empty()) {
        let message = format!(
            "minimum_drivers: states {minimum}, which the solves and drivers_bound rule out"
        );
        faults.add(&[RESULT], message);
    }
    if let Some(stated) = &result.no_plan {
        faults.check(&[RESULT], no_plan(audit, result, stated).context("no_plan"));
    }
}

fn no_plan(audit: &Audit, result: &RunResult, stated: &NoPlan) -> Result<()> {
    ensure!(result.ending == Ending::Infeasible, UNFOUNDED);
    let rules = &audit.rules;
    let drivers = audit.header.settings.drivers.unwrap_or(rules.tasks.len());
    let plan = roster::plan(rules, &stated.routes, &stated.names)?;
    rules.duties(plan.routes())?;
    ensure!(
        plan.routes().len() <= drivers,
        "it has more than {drivers} routes"
    );
    let left_out = rules.left_out(&plan);
    ensure!(
        stated.leave_out == left_out,
        "its routes leave out {left_out:?}"
    );

    let found = Impossible::find(&Graph::new(rules.depot), &Clock::unlimited());
    let found: Vec<_> = found
        .iter()
        .map(|found| ImpossibleTask::of(rules.depot, found))
        .collect();
    for stated in &stated.impossible {
        // A run that was short of time may name fewer tasks, and fewer rules.
        let agrees = |found: &ImpossibleTask| {
            let mut pairs = stated.barred.iter().zip(&found.barred);
            (&found.task, found.barred.len()) == (&stated.task, stated.barred.len())
                && pairs.all(|(a, b)| a.staff == b.staff && (a.rule.is_none() || a.rule == b.rule))
        };
        ensure!(
            found.iter().any(agrees),
            "task {:?} is not impossible for the stated reasons",
            stated.task
        );
    }
    Ok(())
}
