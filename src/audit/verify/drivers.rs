//! What the result says of the run as a whole, and of its drivers.

use anyhow::{Context, ensure};

use super::attempts::{Attempt, Attempts};
use super::faults::{Faults, UNFOUNDED};
use super::sources::Audit;
use super::{reason, staffing};
use crate::optimise;
use crate::run::RunResult;
use crate::run::layout::{HEADER, INPUTS, RESULT};
use crate::solver::Status;

/// `None` if no plan can have its drivers.
pub fn check(
    audit: &Audit,
    attempts: &Attempts,
    result: &RunResult,
    faults: &mut Faults,
) -> Option<()> {
    let (depot, rules, settings) = (audit.modeller.depot, &audit.rules, &audit.header.settings);
    let (drivers, has_rules) = (result.drivers, depot.has_rules());
    if has_rules {
        faults.check(&[INPUTS], optimise::check_tasks(depot).map_err(Into::into))?;
    }
    // These proofs know no labour rules.
    let (field, stated) = match has_rules {
        true => (
            "drivers_without_rules",
            result.drivers_without_rules.unwrap_or(0),
        ),
        false => ("minimum_drivers", result.minimum_drivers),
    };
    let agrees = |needed: usize| {
        ensure!(
            needed == stated,
            "it shows that {needed} drivers are needed, but {field} is {stated}"
        );
        Ok(())
    };
    let reason = reason::drivers_needed(rules, &result.drivers_reason).and_then(agrees);
    faults.check(&[RESULT], reason.context("drivers_reason"));
    let fewest = optimise::fewest_drivers(depot);
    if fewest != stated {
        let message = format!("{field}: states {stated}, but recomputing gives {fewest}");
        faults.add(&[RESULT], message);
    }
    if has_rules {
        staffing::check(audit, attempts, result, faults);
    } else {
        // Without a bound, it would say that no plan exists. Older runs lack the bound on the walking too.
        if result.drivers_bound.is_none() && result.walking_bound_m.is_some() {
            faults.add(&[RESULT], format!("drivers_bound: {UNFOUNDED}"));
        }
        if result.drivers_without_rules.is_some() || result.no_plan.is_some() {
            let message = "drivers_without_rules, no_plan: the instance has no labour rules";
            faults.add(&[RESULT], message);
        }
    }
    if result.instance != depot.name {
        let message = format!("instance: the archived one is called {:?}", depot.name);
        faults.add(&[RESULT], message);
    }
    if result.method != settings.front_method() {
        faults.add(&[RESULT, HEADER], "they disagree on the method");
    }
    if result.balance != settings.balance {
        faults.add(&[RESULT, HEADER], "they disagree on the balance");
    }
    // A user's FSM may need more drivers than the instance alone.
    let raises = |fsm: &&Attempt| fsm.status() == Some(Status::Optimal) && drivers != fewest;
    let fsm = attempts.current("fsm").filter(raises);
    let needed = match has_rules {
        true => Some(result.minimum_drivers).filter(|&found| found > 0),
        false => fsm.and_then(|fsm| Some(fsm.plan()?.0.routes().len())),
    };
    let asked = settings.drivers.or(needed).unwrap_or(fewest);
    if drivers != asked {
        let message = format!("drivers: states {drivers}, but the settings ask for {asked}");
        faults.add(&[RESULT, HEADER], message);
    }
    // Under labour rules, a run with too few drivers proves that itself.
    let least = if has_rules { 1 } else { fewest };
    let possible = (least..=rules.tasks.len()).contains(&drivers);
    if !possible {
        faults.add(&[RESULT], format!("drivers: no plan has {drivers}"));
    }
    possible.then_some(())
}
