//! The manifest against the files that it describes.

use std::collections::BTreeSet;

use super::faults::Faults;
use crate::run::layout::{self, HEADER, MANIFEST, RECORD, RESULT};
use crate::run::{Hashes, Header, Manifest, StoredRun, checksum};
use crate::solver::Kind;

pub fn hashes(manifest: &Manifest, found: &Hashes, faults: &mut Faults) {
    let mut found = found.clone();
    found.remove(MANIFEST);
    compare(&manifest.files, &found, MANIFEST, faults);
}

/// Reports changed, missing and extra files. `list` is the file that holds `listed`.
pub fn compare(listed: &Hashes, found: &Hashes, list: &str, faults: &mut Faults) {
    for path in listed.keys().chain(found.keys()).collect::<BTreeSet<_>>() {
        let message = match (listed.get(path), found.get(path)) {
            (Some(old), Some(new)) if old == new => continue,
            (Some(_), Some(_)) => format!("changed: its SHA-256 is not the one in {list}"),
            (Some(_), None) => format!("missing, though {list} lists it"),
            (None, _) => format!("extra: {list} does not list it"),
        };
        faults.add(&[path], message);
    }
}

pub fn checksums(run: &StoredRun, manifest: &Manifest, faults: &mut Faults) {
    let certificates = manifest
        .certificates
        .iter()
        .map(|(name, sum)| (layout::certificate(name), sum.clone()));
    let result = manifest
        .result_checksum
        .clone()
        .map(|sum| (RESULT.to_owned(), sum));
    let listed: Hashes = certificates.chain(result).collect();
    let present = run
        .files()
        .iter()
        .filter(|path| *path == RESULT || layout::certificate_name(path).is_some());
    for path in listed.keys().chain(present).collect::<BTreeSet<_>>() {
        let found = faults.check(&[path], run.read(path).and_then(|json| checksum(&json)));
        if found.is_some_and(|found| listed.get(path) != Some(&found)) {
            faults.add(
                &[path],
                format!("its values do not have the checksum in {MANIFEST}"),
            );
        }
    }
}

/// The manifest repeats the header and the records, for a reader who opens only one file.
pub fn provenance(
    run: &StoredRun,
    manifest: &Manifest,
    header: &Header,
    kind: Kind,
    faults: &mut Faults,
) {
    for (same, what) in [
        (manifest.tool_version == header.tool_version, "tool version"),
        (manifest.solver == header.solver, "solver"),
        (
            manifest.solver_options == header.solver_options,
            "solver's options",
        ),
        (
            manifest.built_in_templates == header.built_in_templates,
            "templates",
        ),
        (manifest.settings == header.settings, "settings"),
    ] {
        if !same {
            faults.add(&[MANIFEST, HEADER], format!("they disagree on the {what}"));
        }
    }
    // An unreadable record has been reported with its solve.
    let Ok(solves) = run.solves(header.settings.format) else {
        return;
    };
    let recorded: Vec<_> = solves
        .iter()
        .map(|(place, record)| record.summary(place, kind))
        .collect();
    let names = manifest
        .solves
        .iter()
        .chain(&recorded)
        .map(|solve| &solve.name);
    for name in names.collect::<BTreeSet<_>>() {
        let [listed, found] = [&manifest.solves, &recorded]
            .map(|solves| solves.iter().filter(|solve| solve.name == *name));
        if !listed.eq(found) {
            let record = layout::Place::current(name, header.settings.format).file(RECORD);
            faults.add(
                &[MANIFEST, &record],
                format!("they disagree on the solve {name}"),
            );
        }
    }
}
