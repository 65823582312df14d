//! From certificates and solves to the regions that hold no plan.

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::attempts::{Attempt, Attempts};
use super::faults::Faults;
use super::rules::Rules;
use super::{duals, spec};
use crate::depot::{Depot, Exclusions, Region};
use crate::front::{self, CertificateChecker};
use crate::model::{Columns, Spec, Stage2};
use crate::run::layout::{self, HEADER, RESULT};
use crate::run::{
    DriversCertificate, PruningCertificate, RunResult, Settings, StoredRun, WalkingCertificate,
};
use crate::solver::Status;

const DRIVERS: &str = "drivers";
const WALKING: &str = "walking";

#[derive(Default)]
pub struct Evidence {
    pub exclusions: Exclusions,
    pub certificates: usize,
    pub on_solvers_word: Vec<String>,
}

/// Checks what the result says of the run as a whole. `None` if no plan can have its drivers.
pub fn driver_count(
    run: &StoredRun,
    depot: &Depot,
    rules: &Rules,
    settings: &Settings,
    result: &RunResult,
    faults: &mut Faults,
) -> Option<()> {
    let minimum = result.minimum_drivers;
    let agrees = |needed: usize| {
        ensure!(
            needed == minimum,
            "it shows that {needed} drivers are needed, but minimum_drivers is {minimum}"
        );
        Ok(())
    };
    let path = layout::certificate(DRIVERS);
    let needed = run.json(&path).and_then(|proof: DriversCertificate| {
        duals::bottleneck(rules, &proof.tasks, &proof.successors)
    });
    if let Some(needed) = faults.check(&[&path], needed) {
        faults.check(&[&path, RESULT], agrees(needed));
    }
    let reason = duals::reason(rules, &result.drivers_reason).and_then(agrees);
    faults.check(&[RESULT], reason.context("drivers_reason"));
    let fewest = front::fewest_drivers(depot);
    if fewest != minimum {
        faults.add(
            &[RESULT],
            format!("minimum_drivers: states {minimum}, but recomputing gives {fewest}"),
        );
    }
    if result.instance != depot.name {
        faults.add(
            &[RESULT],
            format!("instance: the archived one is called {:?}", depot.name),
        );
    }
    if result.method != settings.method {
        faults.add(&[RESULT, HEADER], "they disagree on the method");
    }
    let asked = settings.drivers.unwrap_or(fewest);
    if result.drivers != asked {
        faults.add(
            &[RESULT, HEADER],
            format!(
                "drivers: states {}, but the settings ask for {asked}",
                result.drivers
            ),
        );
    }
    let possible = (fewest..=rules.tasks.len()).contains(&result.drivers);
    if !possible {
        faults.add(
            &[RESULT],
            format!("drivers: no plan has {}", result.drivers),
        );
    }
    possible.then_some(())
}

pub fn gather(
    run: &StoredRun,
    depot: &Depot,
    rules: &Rules,
    attempts: &Attempts,
    drivers: usize,
    faults: &mut Faults,
) -> Evidence {
    let mut evidence = Evidence::default();
    let mut pruning = Vec::new();
    for path in run.files() {
        let Some(name) = layout::certificate_name(path) else {
            continue;
        };
        evidence.certificates += 1;
        match name {
            DRIVERS => {}
            WALKING => {
                let shorter = run.json(path).and_then(|proof: WalkingCertificate| {
                    duals::least_walking(rules, &proof, drivers)?;
                    Ok(Region::default().walking_up_to(proof.least_walking - 1))
                });
                if let Some(region) = faults.check(&[path], shorter) {
                    evidence.exclusions.add(region);
                }
            }
            _ => pruning.push(path),
        }
    }

    let mut excluded = Vec::new();
    if !pruning.is_empty()
        && let Some(checker) = faults.check(&pruning, CertificateChecker::new(depot, drivers))
    {
        let check =
            |path: &&String| check_pruning(&run.json(path)?, &checker, rules, attempts, drivers);
        let checked: Vec<_> = pruning.par_iter().map(check).collect();
        for (path, checked) in pruning.iter().zip(checked) {
            excluded.extend(faults.check(&[path], checked).flatten());
        }
    }
    // The paper's own models hold every plan, so they need no certificate.
    for attempt in attempts.all().filter(|attempt| attempt.place.is_current()) {
        if let Spec::Stage2(spec) = &attempt.spec
            && !matches!(spec.columns, Columns::Routes(_))
            && spec.drivers == drivers
        {
            let region = beaten(attempt, spec).filter(|region| spares_cuts(rules, spec, region));
            excluded.extend(region.map(|region| (region, Some(attempt))));
        }
    }
    let mut trusted: Vec<_> = excluded
        .iter()
        .filter_map(|(_, attempt)| Some(&(*attempt)?.place))
        .collect();
    trusted.sort_by_cached_key(|place| place.order());
    trusted.dedup();
    evidence.on_solvers_word = trusted.iter().map(|place| place.model.clone()).collect();
    for (region, _) in excluded {
        evidence.exclusions.add(region);
    }
    evidence
}

/// The region that the certificate excludes, with the solve that this rests on. `None` for a
/// sound certificate whose solve did not settle the matter.
fn check_pruning<'a>(
    certificate: &PruningCertificate,
    checker: &CertificateChecker,
    rules: &Rules,
    attempts: &'a Attempts,
    drivers: usize,
) -> Result<Option<(Region, Option<&'a Attempt>)>> {
    let region = certificate.region;
    ensure!(
        certificate.drivers == drivers,
        "it is for {} drivers instead of {drivers}",
        certificate.drivers
    );
    spec::region(&region)?;
    let Some(solve) = &certificate.solve else {
        checker.check(certificate, &[])?;
        return Ok(Some((region, None)));
    };
    let attempt = attempts
        .current(solve)
        .with_context(|| format!("there is no sound solve {solve:?}"))?;
    let Spec::Stage2(spec) = &attempt.spec else {
        bail!("{solve} is no model of stage 2")
    };
    let Columns::Routes(routes) = &spec.columns else {
        bail!("{solve} is no route model")
    };
    ensure!(
        spec.drivers == drivers,
        "{solve} is for {} drivers instead of {drivers}",
        spec.drivers
    );
    checker.check(certificate, routes)?;
    let settled = beaten(attempt, spec).is_some_and(|beaten| beaten.encloses(&region));
    Ok((settled && spares_cuts(rules, spec, &region)).then_some((region, Some(attempt))))
}

/// Where, on the solver's word, the model has no solution.
fn beaten(attempt: &Attempt, spec: &Stage2) -> Option<Region> {
    match attempt.record.solved()?.status {
        Status::Optimal => Some(spec.goal.beating(attempt.plan()?.1, spec.region)),
        Status::Infeasible => Some(spec.region),
        _ => None,
    }
}

/// The solver never saw the plans that were cut off, so it says nothing about them.
fn spares_cuts(rules: &Rules, spec: &Stage2, region: &Region) -> bool {
    let outside = |cut| {
        rules
            .score(cut, spec.drivers)
            .is_ok_and(|score| !region.contains(score))
    };
    spec.cuts.iter().all(outside)
}
