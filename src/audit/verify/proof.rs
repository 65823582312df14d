//! `proof.txt` against the run's other files, and then before the checker.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow};
use serde::Serialize;

use super::attempts::{Attempts, same_text};
use super::faults::Faults;
use super::sources::Audit;
use super::{certificates, solvers_word};
use crate::checker::{self, Finding, Kind, Malformed, Verdict, Witness};
use crate::depot::{Balance, Plan, Route};
use crate::optimise::{self, Formulation, Graph, Settings};
use crate::run::layout::{self, INPUTS, PROOF, Place, RESULT};
use crate::run::{Evidence, Lemma, Proof, RunResult};
use crate::words::count;

/// An archive states its own time limit, so it must not be able to ask for any amount of work.
const MOST_DEFAULT_EFFORT: f64 = 30.0;

/// A claim that the checker could not confirm alone.
#[derive(Serialize)]
pub struct TrustedClaim {
    /// Its field in `result.json`.
    pub claim: String,
    /// It holds if the solver's answers to these models do.
    pub models: BTreeSet<String>,
}

#[derive(Default)]
pub struct Judged {
    /// The claims that the checker confirmed alone.
    pub confirmed: usize,
    pub trusted: Vec<TrustedClaim>,
}

/// A run's proofs get shares of its time limit, so a longer run needs more work to check. The formulation
/// `routes` sets them no share at all.
pub fn effort_for(settings: &Settings) -> u64 {
    let unshared = if settings.formulation == Formulation::Routes {
        10.0
    } else {
        1.0
    };
    let times_default = settings.time_limit_s / Settings::DEFAULT_TIME_LIMIT_S;
    (unshared * times_default)
        .ceil()
        .clamp(1.0, MOST_DEFAULT_EFFORT) as u64
}

/// The proof is always derived again, so a run that was stored without one is checked like any other.
pub fn check(
    audit: &Audit,
    attempts: &Attempts,
    result: &RunResult,
    effort: u64,
    faults: &mut Faults,
) -> Option<Judged> {
    let evidence = Evidence::read(
        audit.run,
        &audit.modeller,
        &audit.header.settings,
        result.drivers,
    );
    let evidence = of_named_file(evidence, faults)?;
    let proof = of_named_file(Proof::new(&evidence, result), faults)?;
    if result.on_solvers_word.is_some() || audit.hashes.contains_key(PROOF) {
        let sources = "the archived inputs, certificates and result";
        let stored = audit.run.read(PROOF);
        let same = stored.and_then(|stored| same_text(&stored, &proof.text, "the proof", sources));
        faults.check(&[PROOF, INPUTS, RESULT], same);
        if result.on_solvers_word.as_ref() != Some(&proof.on_solvers_word) {
            let message = format!("on_solvers_word: it should be {:?}", proof.on_solvers_word);
            faults.add(&[RESULT], message);
        }
    }
    // The busiest workload is priced over duties, with or without labour rules.
    let (depot, balance) = (evidence.depot, evidence.settings.balance);
    let has_duties =
        depot.has_rules() || (!balance.is_variance() && optimise::check_tasks(depot).is_ok());
    let graph = has_duties.then(|| Graph::new(depot));
    let (findings, of_certificates) = rayon::join(
        || checker::check(&proof.text, effort),
        || certificates::check(&audit.rules, &evidence, graph.as_ref()),
    );
    faults.0.extend(of_certificates.0);
    let findings = findings.map_err(|Malformed { line, message }| {
        anyhow!("the checker refuses line {line} of the proof that follows from it: {message}")
    });
    let findings = faults.check(&[RESULT], findings)?;

    let model = |solve: &String| Place::current(solve, audit.header.settings.format).model;
    let file_of = |lemma: &Lemma| match &lemma.certificate {
        Some(name) => layout::certificate(name),
        None => lemma.solve.as_ref().map(model).unwrap_or_default(),
    };
    let (mut judged, mut assumed) = (Judged::default(), Vec::new());
    for Finding {
        line,
        kind,
        label,
        verdict,
    } in findings
    {
        let (lemma, claim) = (proof.lemmas.get(&line), proof.claims.get(&line));
        let objection = match verdict {
            Verdict::Confirmed => {
                judged.confirmed += usize::from(kind == Kind::Claim);
                continue;
            }
            Verdict::OnSolversWord(solves) => {
                assumed.extend(lemma.map(|lemma| (file_of(lemma), lemma)));
                if let Some(claim) = claim {
                    judged.trust(&claim.field, solves.iter().map(model));
                }
                continue;
            }
            Verdict::Unfinished(why) if !why.contains("limit of work") => {
                format!("the checker cannot confirm it: {why}")
            }
            Verdict::Unfinished(why) => {
                format!(
                    "the checker could not finish it: {why} (`verify --effort {}` allows more work)",
                    4 * effort
                )
            }
            Verdict::False {
                plan: Some(plan), ..
            } => format!("it is refuted by {}", describe(audit, plan)),
            Verdict::False { reason, .. } => format!("it is false: {reason}"),
        };
        match (lemma, claim) {
            (Some(lemma), _) => faults.add(&[file_of(lemma)], objection),
            (_, Some(claim)) => faults.add(
                &[RESULT],
                format!("{}: claimed, but {objection}", claim.field),
            ),
            _ => faults.add(&[RESULT], format!("plan {label} of the proof: {objection}")),
        }
    }
    solvers_word::check(
        audit,
        attempts,
        (&evidence, graph.as_ref()),
        &assumed,
        faults,
    );
    Some(judged)
}

impl Judged {
    /// A field can make several claims in a row.
    fn trust(&mut self, field: &str, models: impl Iterator<Item = String>) {
        match self.trusted.last_mut().filter(|last| last.claim == field) {
            Some(last) => last.models.extend(models),
            None => self.trusted.push(TrustedClaim {
                claim: field.to_owned(),
                models: models.collect(),
            }),
        }
    }
}

/// For an error whose outermost context is the path of the file at fault.
fn of_named_file<T>(checked: Result<T>, faults: &mut Faults) -> Option<T> {
    let path = checked.as_ref().err().map(ToString::to_string);
    faults.check(&[path.unwrap_or_default()], checked)
}

/// A refuting plan, with the user's task ids and units.
fn describe(audit: &Audit, witness: Witness) -> String {
    let (depot, units) = (audit.modeller.depot, audit.modeller.depot.units());
    let routes = witness
        .routes
        .into_iter()
        .map(|(kind, tasks)| Route { tasks, kind });
    let plan = Plan::new(routes.collect());
    let drivers = plan.routes().len();
    let spread = match audit.header.settings.balance {
        Balance::Variance => format!(
            "imbalance_min2 {:.1}",
            units.imbalance_min2(witness.spread, drivers.max(1))
        ),
        Balance::Busiest => format!("busiest_min {:.2}", units.minutes(witness.spread as i64)),
    };
    let left_out = match witness.left {
        0 => String::new(),
        left => format!(" that leaves out {}", count(left, "task")),
    };
    format!(
        "a plan of {}{left_out}, with walking_m {}, {spread} and the duties {:?}",
        count(drivers, "driver"),
        units.metres(witness.walking),
        depot.route_ids(&plan)
    )
}
