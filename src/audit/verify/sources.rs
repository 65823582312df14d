//! The archived inputs and templates, from which everything else is worked out again.

use super::faults::Faults;
use crate::depot::Depot;
use crate::model::Templates;
use crate::run::layout::{INPUTS, TEMPLATES, inside};
use crate::run::{Hashes, StoredRun};

pub fn hashes(all: &Hashes) -> Hashes {
    let mut sources = all.clone();
    sources.retain(|path, _| inside(INPUTS, path).or(inside(TEMPLATES, path)).is_some());
    sources
}

/// Reads the inputs, and derives their tables again.
pub fn depot(run: &StoredRun, faults: &mut Faults) -> Option<Depot> {
    let instance = faults.check(&[INPUTS], run.instance())?;
    let (mut differing, mut others) = (Vec::new(), Vec::new());
    for (name, bytes) in instance.archive() {
        let path = format!("{INPUTS}/{name}");
        match run.read(&path).is_ok_and(|archived| archived == bytes) {
            true => others.push(path),
            false => differing.push(path),
        }
    }
    if !differing.is_empty() {
        faults.add(
            &differing,
            format!("this is not what follows from {}", others.join(", ")),
        );
    }
    Some(instance.depot)
}

pub fn templates(run: &StoredRun, faults: &mut Faults) -> Option<Templates> {
    faults.check(
        &[TEMPLATES],
        Templates::with_overrides(&run.folder().join(TEMPLATES)),
    )
}
