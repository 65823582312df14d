//! From certificates and solves to the regions that hold no plan.

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::attempts::{Attempt, Attempts};
use super::faults::{Faults, UNFOUNDED};
use super::sources::Audit;
use super::staffing::{DRIVERS_PRICES, LEFT_OUT_PRICES, NO_PLAN, StaffingCheck, WALKING_PRICES};
use super::{duals, spec};
use crate::model;
use crate::optimise::{
    self, CertificateChecker, Columns, DriversCertificate, Exclusions, Graph, Objective, OwnRules,
    PruningCertificate, Region, Regions, Stage2, WalkingCertificate,
};
use crate::run::RunResult;
use crate::run::layout::{self, HEADER, INPUTS, RESULT};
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
    let reason = duals::reason(rules, &result.drivers_reason).and_then(agrees);
    faults.check(&[RESULT], reason.context("drivers_reason"));
    let fewest = optimise::fewest_drivers(depot);
    if fewest != stated {
        let message = format!("{field}: states {stated}, but recomputing gives {fewest}");
        faults.add(&[RESULT], message);
    }
    if !has_rules {
        let path = layout::certificate(DRIVERS);
        let needed = audit.run.json(&path).and_then(|proof: DriversCertificate| {
            duals::bottleneck(rules, &proof.tasks, &proof.successors)
        });
        if let Some(needed) = faults.check(&[&path], needed) {
            faults.check(&[&path, RESULT], agrees(needed));
        }
        // Older runs lack both bounds.
        let is_older = result.walking_bound_m.is_none();
        if !result
            .drivers_bound
            .map_or(is_older, |bound| bound <= fewest)
        {
            faults.add(&[RESULT], format!("drivers_bound: {UNFOUNDED}"));
        }
        if result.drivers_without_rules.is_some() || result.no_plan.is_some() {
            faults.add(
                &[RESULT],
                "drivers_without_rules, no_plan: the instance has no labour rules",
            );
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

/// What the sound certificates and solves establish.
#[derive(Default)]
pub struct Established {
    pub exclusions: Exclusions,
    /// Stage 1 is solved to optimality.
    pub fewest_drivers: bool,
    pub certificates: usize,
    pub on_solvers_word: Vec<String>,
}

impl Established {
    pub fn gather(
        audit: &Audit,
        attempts: &Attempts,
        result: &RunResult,
        faults: &mut Faults,
    ) -> Self {
        let (depot, drivers) = (audit.modeller.depot, result.drivers);
        let (mut found, mut pruning) = (Self::default(), Vec::new());
        let shorter = |proof: WalkingCertificate| {
            duals::least_walking(&audit.rules, &proof, drivers)?;
            Ok(Region::default().walking_up_to(proof.least_walking - 1))
        };
        for path in audit.run.files() {
            match (layout::certificate_name(path), depot.has_rules()) {
                (None, _) => continue,
                (Some(DRIVERS), false) => {}
                (Some(DRIVERS_PRICES | WALKING_PRICES | LEFT_OUT_PRICES), true) => {}
                (Some(WALKING), false) => {
                    let shorter = audit.run.json(path).and_then(shorter);
                    if let Some(region) = faults.check(&[path], shorter) {
                        found.exclusions.add(region);
                    }
                }
                _ => pruning.push(path),
            }
            found.certificates += 1;
        }

        // The busiest workload is priced over duties, with or without labour rules.
        let balance = audit.rules.balance;
        let has_duties =
            depot.has_rules() || (!balance.is_variance() && optimise::check_tasks(depot).is_ok());
        let graph = has_duties.then(|| Graph::new(depot));
        let (mut trusted, mut walking_prices) = (Vec::new(), None);
        if let Some(graph) = graph.as_ref().filter(|_| depot.has_rules()) {
            let mut staffing = StaffingCheck {
                audit,
                graph,
                attempts,
                trusted,
            };
            let needed = staffing.check(result, faults);
            found.fewest_drivers = needed == result.minimum_drivers as i64;
            let prices = staffing.prices(WALKING_PRICES, Objective::Walking(drivers), faults);
            found
                .exclusions
                .add(match prices.as_ref().map_or(0, |prices| prices.1) {
                    least if least == NO_PLAN || needed > drivers as i64 => Region::default(),
                    least => Region::default().walking_up_to(least - 1),
                });
            (trusted, walking_prices) = (staffing.trusted, prices.map(|prices| prices.0));
        } else {
            let fsm = attempts.current("fsm").and_then(Attempt::status);
            found.fewest_drivers = fsm == Some(Status::Optimal);
        }

        // A model that holds every plan needs no certificate.
        let is_whole = |p: &&Stage2| p.drivers == drivers;
        let current = attempts
            .all()
            .filter(|a| a.place.is_current() && a.spec.is_whole());
        let whole = current.filter_map(|a| Some((a, a.problem().filter(is_whole)?)));
        let whole: Vec<_> = whole.collect();
        let checker = (!pruning.is_empty() || !whole.is_empty()).then(|| match &graph {
            Some(graph) if depot.has_rules() => {
                let prices =
                    walking_prices.context("its proofs rest on sound prices for the walking")?;
                Ok(CertificateChecker::under_rules(
                    graph,
                    prices.prover(drivers)?,
                    balance,
                ))
            }
            _ => CertificateChecker::new(depot, graph.as_ref(), drivers, balance),
        });
        if let Some(checker) = checker.and_then(|checker| faults.check(&[RESULT], checker)) {
            let proofs = ProofReader {
                audit,
                attempts,
                drivers,
                checker,
            };
            for (region, attempt) in proofs.empty_regions(&pruning, &whole, faults) {
                found.exclusions.add(region);
                trusted.extend(attempt);
            }
        }
        trusted.sort_by_cached_key(|attempt| attempt.place.order());
        found.on_solvers_word = trusted
            .iter()
            .map(|attempt| attempt.place.model.clone())
            .collect();
        found.on_solvers_word.dedup();
        found
    }
}

/// Works out which region each certificate and solve proves empty.
struct ProofReader<'a, 'g> {
    audit: &'a Audit<'a>,
    attempts: &'a Attempts,
    drivers: usize,
    checker: CertificateChecker<'g>,
}

impl<'a> ProofReader<'a, '_> {
    /// Each with the solve on whose word it rests.
    fn empty_regions(
        &self,
        certificates: &[&String],
        whole: &[(&'a Attempt, &Stage2)],
        faults: &mut Faults,
    ) -> Vec<(Region, Option<&'a Attempt>)> {
        let check = |path: &&String| self.certificate(&self.audit.run.json(path)?);
        let checked: Vec<_> = certificates.par_iter().map(check).collect();
        let mut excluded = Vec::new();
        for (path, checked) in certificates.iter().zip(checked) {
            if let Some((regions, attempt)) = faults.check(&[path], checked).flatten() {
                excluded.extend(regions.iter().map(|&region| (region, attempt)));
            }
        }
        for &(attempt, problem) in whole {
            let region = faults.check(&[&attempt.place.model], self.beaten(attempt, problem));
            let region = region.flatten().filter(|r| self.spares_cuts(problem, r));
            excluded.extend(region.map(|region| (region, Some(attempt))));
        }
        excluded
    }

    /// The regions that the certificate excludes, with the solve that this rests on. `None` for a
    /// sound certificate whose solve did not prove the region empty.
    fn certificate(
        &self,
        proof: &PruningCertificate,
    ) -> Result<Option<(Regions, Option<&'a Attempt>)>> {
        let regions = proof.regions();
        duals::same_drivers("it", proof.drivers, self.drivers)?;
        regions
            .iter()
            .chain([&proof.region])
            .try_for_each(spec::region)?;
        // The built-in templates forbid nothing, so there the region must be truly empty. Only under
        // labour rules can the solver have settled what enumeration could not.
        let may_trust = self.audit.modeller.exist() || self.audit.modeller.depot.has_rules();
        let Some(solve) = proof.solve.as_ref().filter(|_| may_trust) else {
            self.checker.check(proof, &[])?;
            return Ok(Some((regions, None)));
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
        let is_settled = |region: &Region| {
            beaten.is_some_and(|beaten| beaten.encloses(region))
                && self.spares_cuts(problem, region)
        };
        Ok(regions
            .iter()
            .all(is_settled)
            .then_some((regions, Some(attempt))))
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
