//! From certificates and solves to the regions that hold no plan.

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::attempts::{Attempt, Attempts};
use super::faults::Faults;
use super::sources::Audit;
use super::{duals, spec};
use crate::model;
use crate::optimise::{
    self, CertificateChecker, Columns, DriversCertificate, Exclusions, OwnRules,
    PruningCertificate, Region, Stage2, WalkingCertificate,
};
use crate::run::RunResult;
use crate::run::layout::{self, HEADER, RESULT};
use crate::solver::Status;

const DRIVERS: &str = "drivers";
const WALKING: &str = "walking";

/// Checks what the result says of the run as a whole. `None` if no plan can have its drivers.
pub fn driver_count(
    audit: &Audit,
    attempts: &Attempts,
    result: &RunResult,
    faults: &mut Faults,
) -> Option<()> {
    let (depot, rules, settings) = (audit.modeller.depot, &audit.rules, &audit.header.settings);
    let (drivers, minimum) = (result.drivers, result.minimum_drivers);
    let agrees = |needed: usize| {
        ensure!(
            needed == minimum,
            "it shows that {needed} drivers are needed, but minimum_drivers is {minimum}"
        );
        Ok(())
    };
    let path = layout::certificate(DRIVERS);
    let needed = audit.run.json(&path).and_then(|proof: DriversCertificate| {
        duals::bottleneck(rules, &proof.tasks, &proof.successors)
    });
    if let Some(needed) = faults.check(&[&path], needed) {
        faults.check(&[&path, RESULT], agrees(needed));
    }
    let reason = duals::reason(rules, &result.drivers_reason).and_then(agrees);
    faults.check(&[RESULT], reason.context("drivers_reason"));
    let fewest = optimise::fewest_drivers(depot);
    if fewest != minimum {
        let message = format!("minimum_drivers: states {minimum}, but recomputing gives {fewest}");
        faults.add(&[RESULT], message);
    }
    if result.instance != depot.name {
        let message = format!("instance: the archived one is called {:?}", depot.name);
        faults.add(&[RESULT], message);
    }
    if result.method != settings.method {
        faults.add(&[RESULT, HEADER], "they disagree on the method");
    }
    // A user's FSM may need more drivers than the instance alone.
    let raises = |fsm: &&Attempt| fsm.status() == Some(Status::Optimal) && drivers != fewest;
    let fsm = attempts.current("fsm").filter(raises);
    let needed = fsm.and_then(|fsm| Some(fsm.plan()?.0.routes().len()));
    let asked = settings.drivers.or(needed).unwrap_or(fewest);
    if drivers != asked {
        let message = format!("drivers: states {drivers}, but the settings ask for {asked}");
        faults.add(&[RESULT, HEADER], message);
    }
    let possible = (fewest..=rules.tasks.len()).contains(&drivers);
    if !possible {
        faults.add(&[RESULT], format!("drivers: no plan has {drivers}"));
    }
    possible.then_some(())
}

/// What the sound certificates and solves establish.
#[derive(Default)]
pub struct Established {
    pub exclusions: Exclusions,
    pub certificates: usize,
    pub on_solvers_word: Vec<String>,
}

impl Established {
    pub fn gather(audit: &Audit, attempts: &Attempts, drivers: usize, faults: &mut Faults) -> Self {
        let (mut found, mut pruning) = (Self::default(), Vec::new());
        let shorter = |proof: WalkingCertificate| {
            duals::least_walking(&audit.rules, &proof, drivers)?;
            Ok(Region::default().walking_up_to(proof.least_walking - 1))
        };
        for path in audit.run.files() {
            match layout::certificate_name(path) {
                None => continue,
                Some(DRIVERS) => {}
                Some(WALKING) => {
                    let shorter = audit.run.json(path).and_then(shorter);
                    if let Some(region) = faults.check(&[path], shorter) {
                        found.exclusions.add(region);
                    }
                }
                Some(_) => pruning.push(path),
            }
            found.certificates += 1;
        }

        // The paper's own models hold every plan, so they need no certificate.
        let is_whole =
            |p: &&Stage2| p.drivers == drivers && !matches!(p.columns, Columns::Routes(_));
        let current = attempts.all().filter(|attempt| attempt.place.is_current());
        let whole = current.filter_map(|a| Some((a, a.problem().filter(is_whole)?)));
        let whole: Vec<_> = whole.collect();
        if pruning.is_empty() && whole.is_empty() {
            return found;
        }
        let checker = CertificateChecker::new(audit.modeller.depot, drivers);
        let Some(checker) = faults.check(&[RESULT], checker) else {
            return found;
        };
        let proofs = ProofReader {
            audit,
            attempts,
            drivers,
            checker,
        };
        let check = |path: &&String| proofs.certificate(&audit.run.json(path)?);
        let checked: Vec<_> = pruning.par_iter().map(check).collect();
        let mut excluded = Vec::new();
        for (path, checked) in pruning.iter().zip(checked) {
            excluded.extend(faults.check(&[path], checked).flatten());
        }
        for (attempt, problem) in whole {
            let region = faults.check(&[&attempt.place.model], proofs.beaten(attempt, problem));
            let region = region.flatten().filter(|r| proofs.spares_cuts(problem, r));
            excluded.extend(region.map(|region| (region, Some(attempt))));
        }
        let mut trusted = Vec::new();
        for (region, attempt) in excluded {
            found.exclusions.add(region);
            trusted.extend(attempt.map(|attempt| &attempt.place));
        }
        trusted.sort_by_cached_key(|place| place.order());
        trusted.dedup();
        found.on_solvers_word = trusted.iter().map(|place| place.model.clone()).collect();
        found
    }
}

/// Works out which region each certificate and solve proves empty.
struct ProofReader<'a> {
    audit: &'a Audit<'a>,
    attempts: &'a Attempts,
    drivers: usize,
    checker: CertificateChecker<'a>,
}

impl ProofReader<'_> {
    /// The region that the certificate excludes, with the solve that this rests on. `None` for a
    /// sound certificate whose solve did not prove the region empty.
    fn certificate(
        &self,
        proof: &PruningCertificate,
    ) -> Result<Option<(Region, Option<&Attempt>)>> {
        let region = proof.region;
        duals::same_drivers("it", proof.drivers, self.drivers)?;
        spec::region(&region)?;
        // The built-in templates forbid nothing, so there the region must be truly empty.
        let Some(solve) = proof.solve.as_ref().filter(|_| self.audit.modeller.exist()) else {
            self.checker.check(proof, &[])?;
            return Ok(Some((region, None)));
        };
        let attempt = self.attempts.current(solve);
        let attempt = attempt.with_context(|| format!("there is no sound solve {solve:?}"))?;
        let Some(problem) = attempt.problem() else {
            bail!("{solve} is no model of stage 2")
        };
        let Columns::Routes(routes) = &problem.columns else {
            bail!("{solve} is no route model")
        };
        duals::same_drivers(solve, problem.drivers, self.drivers)?;
        self.checker.check(proof, routes)?;
        let beaten = self.beaten(attempt, problem)?;
        let settled = beaten.is_some_and(|beaten| beaten.encloses(&region));
        Ok((settled && self.spares_cuts(problem, &region)).then_some((region, Some(attempt))))
    }

    /// Where, on the solver's word, the model has no solution.
    fn beaten(&self, attempt: &Attempt, problem: &Stage2) -> Result<Option<Region>> {
        let (modeller, goal) = (&self.audit.modeller, problem.goal);
        Ok(match (attempt.status(), attempt.plan(), attempt.bound) {
            (Some(Status::Optimal), Some(&(_, score)), Some(bound)) => {
                let floor = model::least_value(modeller.depot, &attempt.spec, bound)?;
                let better = goal.beating(score, problem.region);
                Some(self.checker.beyond_doubt(modeller, goal, floor, better)?)
            }
            (Some(Status::Infeasible | Status::InfeasibleOrUnbounded), ..) => Some(problem.region),
            _ => None,
        })
    }

    /// Whether no plan that was cut off lies in `region`. The solver never saw those plans, so it
    /// says nothing about them.
    fn spares_cuts(&self, problem: &Stage2, region: &Region) -> bool {
        let score = |cut| self.audit.rules.score(cut, problem.drivers);
        let outside = |cut| score(cut).is_ok_and(|score| !region.contains(score));
        problem.cuts.iter().all(outside)
    }
}
