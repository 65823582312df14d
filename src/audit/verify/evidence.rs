//! From certificates and solves to the regions that hold no plan.

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::attempts::{Attempt, Attempts};
use super::faults::Faults;
use super::rules::Rules;
use super::{duals, spec};
use crate::depot::Depot;
use crate::model::{self};
use crate::optimise::{
    CertificateChecker, Columns, DriversCertificate, Exclusions, OwnRules, PruningCertificate,
    Region, Settings, Spec, Stage2, WalkingCertificate,
};
use crate::run::layout::{self, HEADER, RESULT};
use crate::run::{RunResult, StoredRun};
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
    attempts: &Attempts,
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
    let fewest = crate::optimise::fewest_drivers(depot);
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
    // A user's FSM may need more drivers than the instance alone.
    let optimal = |fsm: &&Attempt| {
        fsm.record
            .solved()
            .is_some_and(|solved| solved.status == Status::Optimal)
    };
    let fsm = attempts
        .current("fsm")
        .filter(optimal)
        .and_then(Attempt::plan);
    let needed = fsm
        .map(|(plan, _)| plan.routes().len())
        .filter(|_| result.drivers != fewest);
    let asked = settings.drivers.or(needed).unwrap_or(fewest);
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
    own: &dyn OwnRules,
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

    // The paper's own models hold every plan, so they need no certificate.
    let whole = attempts.all().filter_map(|attempt| match &attempt.spec {
        Spec::Stage2(spec) if attempt.place.is_current() && spec.drivers == drivers => {
            (!matches!(spec.columns, Columns::Routes(_))).then_some((attempt, spec))
        }
        _ => None,
    });
    let whole: Vec<_> = whole.collect();
    let mut excluded = Vec::new();
    if !(pruning.is_empty() && whole.is_empty())
        && let Some(checker) = faults.check(&[RESULT], CertificateChecker::new(depot, drivers))
    {
        let weigher = Weigher {
            depot,
            own,
            rules,
            attempts,
            drivers,
            checker,
        };
        let check = |path: &&String| weigher.certificate(&run.json(path)?);
        let checked: Vec<_> = pruning.par_iter().map(check).collect();
        for (path, checked) in pruning.iter().zip(checked) {
            excluded.extend(faults.check(&[path], checked).flatten());
        }
        for (attempt, spec) in whole {
            let region = faults.check(&[&attempt.place.model], weigher.beaten(attempt, spec));
            let region = region
                .flatten()
                .filter(|region| spares_cuts(rules, spec, region));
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

/// Works out what each certificate and solve shows.
struct Weigher<'a> {
    depot: &'a Depot,
    own: &'a dyn OwnRules,
    rules: &'a Rules<'a>,
    attempts: &'a Attempts,
    drivers: usize,
    checker: CertificateChecker,
}

impl<'a> Weigher<'a> {
    /// The region that the certificate excludes, with the solve that this rests on. `None` for a
    /// sound certificate whose solve did not settle the matter.
    fn certificate(
        &self,
        certificate: &PruningCertificate,
    ) -> Result<Option<(Region, Option<&'a Attempt>)>> {
        let (region, drivers) = (certificate.region, self.drivers);
        ensure!(
            certificate.drivers == drivers,
            "it is for {} drivers instead of {drivers}",
            certificate.drivers
        );
        spec::region(&region)?;
        // The built-in templates forbid nothing, so there the region must be truly empty.
        let Some(solve) = certificate.solve.as_ref().filter(|_| self.own.exist()) else {
            self.checker.check(certificate, &[])?;
            return Ok(Some((region, None)));
        };
        let attempt = self
            .attempts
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
        self.checker.check(certificate, routes)?;
        let settled = self
            .beaten(attempt, spec)?
            .is_some_and(|beaten| beaten.encloses(&region));
        Ok((settled && spares_cuts(self.rules, spec, &region)).then_some((region, Some(attempt))))
    }

    /// Where, on the solver's word, the model has no solution.
    fn beaten(&self, attempt: &Attempt, spec: &Stage2) -> Result<Option<Region>> {
        let status = attempt.record.solved().map(|solved| solved.status);
        Ok(match (status, attempt.plan().zip(attempt.bound)) {
            (Some(Status::Optimal), Some(((_, score), bound))) => {
                let floor = model::least_value(self.depot, &attempt.spec, bound)?;
                let better = spec.goal.beating(score, spec.region);
                Some(
                    self.checker
                        .beyond_doubt(self.own, spec.goal, floor, better)?,
                )
            }
            (Some(Status::Infeasible | Status::InfeasibleOrUnbounded), _) => Some(spec.region),
            _ => None,
        })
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
