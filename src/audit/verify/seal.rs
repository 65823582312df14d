//! The manifest against the files that it describes.

use std::collections::BTreeSet;

use super::faults::Faults;
use super::sources::Audit;
use crate::run::layout::{self, HEADER, MANIFEST, Place, RECORD, RESULT};
use crate::run::{Hashes, Manifest, Record, StoredRun, checksum};

/// Reports changed, missing and extra files. The file `list` holds `listed`, which should have the
/// hash of each file in `found` that it `covers`.
pub fn compare(
    list: &str,
    listed: &Hashes,
    found: &Hashes,
    covers: impl Fn(&str) -> bool,
    faults: &mut Faults,
) {
    let covered = found.keys().filter(|path| covers(path));
    for path in listed.keys().chain(covered).collect::<BTreeSet<_>>() {
        let message = match (listed.get(path), found.get(path).filter(|_| covers(path))) {
            (Some(old), Some(new)) if old == new => continue,
            (Some(_), Some(_)) => format!("changed: its SHA-256 is not the one in {list}"),
            (Some(_), None) => format!("missing, though {list} lists it"),
            (None, _) => format!("extra: {list} does not list it"),
        };
        faults.add(&[path], message);
    }
}

pub fn checksums(run: &StoredRun, manifest: &Manifest, faults: &mut Faults) {
    let mut listed = Hashes::new();
    for (name, sum) in &manifest.certificates {
        listed.insert(layout::certificate(name), sum.clone());
    }
    let result = manifest.result_checksum.clone();
    listed.extend(result.map(|sum| (RESULT.to_owned(), sum)));
    let has_checksum = |path: &&String| *path == RESULT || layout::certificate_name(path).is_some();
    let present = run.files().iter().filter(has_checksum);
    for path in listed.keys().chain(present).collect::<BTreeSet<_>>() {
        let found = faults.check(&[path], run.read(path).and_then(|json| checksum(&json)));
        if found.is_some_and(|found| listed.get(path) != Some(&found)) {
            let message = format!("its values do not have the checksum in {MANIFEST}");
            faults.add(&[path], message);
        }
    }
}

/// The manifest repeats the header and the records, for a reader who opens only one file.
pub fn provenance(audit: &Audit, manifest: &Manifest, faults: &mut Faults) {
    let (header, format) = (audit.header, audit.header.settings.format);
    let listed = &manifest.header;
    let same_options = listed.solver_options == header.solver_options;
    let same_templates = listed.built_in_templates == header.built_in_templates;
    for (same, what) in [
        (listed.tool_version == header.tool_version, "tool version"),
        (listed.solver == header.solver, "solver"),
        (same_options, "solver's options"),
        (same_templates, "templates"),
        (listed.settings == header.settings, "settings"),
        (listed.change == header.change, "change"),
    ] {
        if !same {
            faults.add(&[MANIFEST, HEADER], format!("they disagree on the {what}"));
        }
    }
    // An unreadable record has been reported with its solve.
    let Ok(solves) = audit.run.solves(format) else {
        return;
    };
    let summary = |(place, record): &(Place, Record)| record.summary(place, audit.kind);
    let recorded: Vec<_> = solves.iter().map(summary).collect();
    let all = manifest.solves.iter().chain(&recorded);
    for name in all.map(|solve| &solve.name).collect::<BTreeSet<_>>() {
        let [listed, found] = [&manifest.solves, &recorded]
            .map(|solves| solves.iter().filter(|solve| solve.name == *name));
        if !listed.eq(found) {
            let record = Place::current(name, format).file(RECORD);
            let message = format!("they disagree on the solve {name}");
            faults.add(&[MANIFEST, &record], message);
        }
    }
}
