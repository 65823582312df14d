//! Checks a run without a solver. Nothing recorded is executed, and nothing outside it is read.

mod attempts;
mod claims;
mod duals;
mod evidence;
mod faults;
mod rules;
mod seal;
mod sources;
mod spec;
mod tables;

use anyhow::Result;
use serde::Serialize;

use crate::depot::Depot;
use crate::model::Modeller;
use crate::run::layout::{HEADER, MANIFEST, RESULT, TEMPLATES};
use crate::run::{RunResult, StoredRun};
use attempts::Auditor;
use claims::Claims;
use faults::{Fault, Faults};
use rules::Rules;

/// Makes `front.csv` and the plan tables, as relative paths and bytes.
pub type MakeTables = fn(&Depot, &RunResult) -> Result<Vec<(String, Vec<u8>)>>;

#[derive(Default, Serialize)]
pub struct Verification {
    pub verified: bool,
    pub faults: Vec<Fault>,
    /// A fault that leaves nothing to check the rest against ends the verification early.
    pub complete: bool,
    pub checked: Counts,
    pub solver: Option<String>,
    /// The models whose optimality or infeasibility only a solver vouches for.
    pub on_solvers_word: Vec<String>,
    pub built_in_templates: bool,
    #[serde(skip)]
    pub result: Option<RunResult>,
}

#[derive(Default, Serialize)]
pub struct Counts {
    pub files: usize,
    pub models: usize,
    pub solutions: usize,
    pub implied: usize,
    pub certificates: usize,
    pub plans: usize,
}

pub fn verify(run: &StoredRun, make_tables: MakeTables) -> Result<Verification> {
    let (mut found, mut faults) = (Verification::default(), Faults::default());
    let hashes = run.hashes()?;
    found.checked.files = hashes.len();
    found.complete = check(run, &hashes, make_tables, &mut found, &mut faults).is_some();
    found.verified = found.complete && faults.0.is_empty();
    found.faults = faults.0;
    Ok(found)
}

/// `None` after a fault that stops the remaining checks.
fn check(
    run: &StoredRun,
    hashes: &crate::run::Hashes,
    make_tables: MakeTables,
    found: &mut Verification,
    faults: &mut Faults,
) -> Option<()> {
    let manifest = faults.check(&[MANIFEST], run.manifest());
    if let Some(manifest) = &manifest {
        seal::hashes(manifest, hashes, faults);
        seal::checksums(run, manifest, faults);
    }
    let header = faults.check(&[HEADER], run.header())?;
    found.solver = Some(format!("{} {}", header.solver.kind, header.solver.version));
    seal::compare(&header.sources, &sources::hashes(hashes), HEADER, faults);
    let depot = sources::depot(run, faults);
    let templates = sources::templates(run, faults);
    let kind = faults.check(&[HEADER], header.solver.kind());
    let (depot, templates, kind) = (depot?, templates?, kind?);
    found.built_in_templates = templates.is_built_in();
    if header.built_in_templates && !templates.is_built_in() {
        faults.add(
            &[HEADER, TEMPLATES],
            "built_in_templates is true, but the templates are not the built-in ones",
        );
    }

    let rules = Rules::new(&depot);
    let format = header.settings.format;
    let modeller = Modeller {
        depot: &depot,
        templates: &templates,
    };
    let auditor = Auditor {
        run,
        hashes,
        modeller,
        rules: &rules,
        format,
        kind,
    };
    let attempts = auditor.check_all(faults);
    attempts.count(&mut found.checked);
    for attempt in attempts.all() {
        let formulation = spec::has_formulation(&attempt.spec, header.settings.formulation);
        faults.check(&[HEADER, &attempt.place.model], formulation);
    }
    if let Some(manifest) = &manifest {
        seal::provenance(run, manifest, &header, kind, faults);
    }
    // A run that failed in stage 1 claims nothing. The manifest tells that from a lost result.
    if !hashes.contains_key(RESULT) {
        return Some(());
    }

    let result = faults.check(&[RESULT], run.result())?;
    let settings = &header.settings;
    evidence::driver_count(run, &depot, &rules, settings, &attempts, &result, faults)?;
    let evidence = evidence::gather(
        run,
        &depot,
        &modeller,
        &rules,
        &attempts,
        result.drivers,
        faults,
    );
    let exclusions = &evidence.exclusions;
    Claims {
        depot: &depot,
        own: &modeller,
        rules: &rules,
        settings,
        result: &result,
        attempts: &attempts,
        exclusions,
        faults,
    }
    .check();
    tables::check(
        run,
        make_tables(&depot, &result),
        manifest.is_some(),
        faults,
    );

    found.checked.certificates = evidence.certificates;
    found.checked.plans = result.front.len();
    found.on_solvers_word = evidence.on_solvers_word;
    found.result = Some(result);
    Some(())
}
