//! The archived inputs and templates, from which everything else is worked out again.

use super::faults::Faults;
use super::rules::Rulebook;
use crate::depot::Depot;
use crate::model::Modeller;
use crate::run::layout::INPUTS;
use crate::run::{Hashes, Header, StoredRun};
use crate::solver::Kind;

/// A run, and what its sources give. Every later check works from this.
pub struct Audit<'a> {
    pub run: &'a StoredRun,
    pub hashes: &'a Hashes,
    pub header: &'a Header,
    pub kind: Kind,
    pub modeller: Modeller<'a>,
    pub rules: Rulebook<'a>,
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
        let message = format!("this is not what follows from {}", others.join(", "));
        faults.add(&differing, message);
    }
    Some(instance.depot)
}
