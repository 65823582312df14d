//! The order of the checks, and their report.

use std::collections::BTreeSet;

use anyhow::Result;
use serde::Serialize;

use super::attempts::Attempts;
use super::change::{self, MakePlanTable};
use super::faults::{Faults, RunFault};
use super::figures::Figures;
use super::proof::{self, TrustedClaim};
use super::rules::Rulebook;
use super::sources::{self, Audit};
use super::{drivers, seal, spec, tables, whole};
use crate::depot::Depot;
use crate::model::{Modeller, Templates};
use crate::optimise::change::Proof;
use crate::run::files::Files;
use crate::run::layout::{HEADER, INPUTS, MANIFEST, RESULT, TEMPLATES, certificate_name, inside};
use crate::run::{Change, Hashes, Recorded, RunResult, StoredRun};

/// The first makes `front.csv` and the plan tables, as relative paths and bytes.
pub type MakeTables = (fn(&Depot, &RunResult) -> Result<Files>, MakePlanTable);

#[derive(Default, Serialize)]
pub struct Verification {
    pub verified: bool,
    pub faults: Vec<RunFault>,
    /// A fault that leaves nothing to check the rest against ends the verification early.
    pub complete: bool,
    pub checked: Counts,
    pub solver: Option<String>,
    /// The models whose optimality or infeasibility only a solver vouches for.
    pub on_solvers_word: Vec<String>,
    /// The claims of `result.json` that need those models.
    pub claims_on_solvers_word: Vec<TrustedClaim>,
    pub built_in_templates: bool,
    #[serde(skip)]
    pub result: Option<RunResult>,
    /// Of a `replan` or a `retime`: what it was asked, and what is proved of each aim.
    #[serde(skip)]
    pub change: Option<(Change, Vec<Proof>)>,
}

#[derive(Default, Serialize)]
pub struct Counts {
    pub files: usize,
    pub models: usize,
    pub solutions: usize,
    pub implied: usize,
    pub certificates: usize,
    pub plans: usize,
    /// Those that the checker confirmed alone.
    pub claims: usize,
}

/// `effort` multiplies the checker's limit of work. By default it follows from the run's settings.
pub fn verify(
    run: &StoredRun,
    make_tables: MakeTables,
    effort: Option<u64>,
) -> Result<Verification> {
    let (mut found, mut faults) = (Verification::default(), Faults::default());
    let hashes = run.hashes()?;
    found.checked.files = hashes.len();
    found.complete = check(run, &hashes, make_tables, effort, &mut found, &mut faults).is_some();
    found.verified = found.complete && faults.0.is_empty();
    found.faults = faults.0;
    Ok(found)
}

/// `None` after a fault that stops the remaining checks.
fn check(
    run: &StoredRun,
    hashes: &Hashes,
    make_tables: MakeTables,
    effort: Option<u64>,
    found: &mut Verification,
    faults: &mut Faults,
) -> Option<()> {
    let manifest = faults.check(&[MANIFEST], run.manifest());
    if let Some(manifest) = &manifest {
        let is_listed = |path: &str| path != MANIFEST;
        seal::compare(MANIFEST, &manifest.files, hashes, is_listed, faults);
        seal::checksums(run, manifest, faults);
    }
    let header = faults.check(&[HEADER], run.header())?;
    found.solver = Some(format!("{} {}", header.solver.kind, header.solver.version));
    let is_source = |path: &str| inside(INPUTS, path).or(inside(TEMPLATES, path)).is_some();
    seal::compare(HEADER, &header.sources, hashes, is_source, faults);
    let depot = sources::depot(run, faults);
    let templates = Templates::with_overrides(&run.folder().join(TEMPLATES));
    let templates = templates.and_then(|own| own.for_balance(header.settings.balance));
    let templates = faults.check(&[TEMPLATES], templates);
    let kind = faults.check(&[HEADER], header.solver.kind());
    let (depot, templates, kind) = (&depot?, &templates?, kind?);
    found.built_in_templates = templates.is_built_in();
    if header.built_in_templates && !templates.is_built_in() {
        let message = "built_in_templates is true, but the templates are not the built-in ones";
        faults.add(&[HEADER, TEMPLATES], message);
    }

    let audit = &Audit {
        run,
        hashes,
        header: &header,
        kind,
        modeller: Modeller { depot, templates },
        rules: Rulebook::new(depot).with_balance(header.settings.balance),
    };
    if let Some(asked) = &header.change {
        manifest.inspect(|manifest| seal::provenance(audit, manifest, faults));
        let changed = change::check(audit, asked, make_tables.1, faults)?;
        (found.checked.models, found.checked.solutions) = (changed.models, changed.solutions);
        found.on_solvers_word.extend(
            changed
                .proofs
                .iter()
                .filter_map(|proof| proof.model.clone()),
        );
        found.on_solvers_word.dedup();
        found.change = Some((asked.clone(), changed.proofs));
        return Some(());
    }
    let attempts = &Attempts::check(audit, faults);
    for attempt in attempts.all() {
        let is_implied = matches!(attempt.record.outcome, Recorded::Implied { .. });
        found.checked.models += 1;
        found.checked.solutions += usize::from(attempt.plan().is_some());
        found.checked.implied += usize::from(is_implied);
        let formulation = spec::has_formulation(&attempt.spec, header.settings.formulation);
        faults.check(&[HEADER, &attempt.place.model], formulation);
    }
    whole::check(audit, attempts, faults);
    if let Some(manifest) = &manifest {
        seal::provenance(audit, manifest, faults);
    }
    // A run that failed in stage 1 claims nothing. The manifest tells that from a lost result.
    if !hashes.contains_key(RESULT) {
        return Some(());
    }

    let result = faults.check(&[RESULT], run.result())?;
    drivers::check(audit, attempts, &result, faults)?;
    let figures = Figures {
        audit,
        rules: &audit.rules,
        result: &result,
        attempts,
        faults,
    };
    figures.check();
    if let Some(expected) = faults.check(&[RESULT], make_tables.0(depot, &result)) {
        tables::check(run, &expected, manifest.is_some(), faults);
    }

    let effort = effort.unwrap_or(proof::effort_for(&header.settings));
    let judged = proof::check(audit, attempts, &result, effort, faults)?;
    let models = judged.trusted.iter().flat_map(|claim| &claim.models);
    let models = BTreeSet::from_iter(models);
    let mut trusted = Vec::from_iter(
        attempts
            .all()
            .filter(|attempt| models.contains(&attempt.place.model)),
    );
    trusted.sort_by_cached_key(|attempt| attempt.place.order());
    found.on_solvers_word = trusted
        .iter()
        .map(|attempt| attempt.place.model.clone())
        .collect();
    found.claims_on_solvers_word = judged.trusted;
    found.checked.claims = judged.confirmed;
    found.checked.certificates = hashes
        .keys()
        .filter_map(|path| certificate_name(path))
        .count();
    found.checked.plans = result.front.len();
    found.result = Some(result);
    Some(())
}
