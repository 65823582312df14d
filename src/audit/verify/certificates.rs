//! What certificates say of themselves: that their prices give the sums and bounds which they state.
//!
//! No claim rests on this, since the checker takes prices only as hints. It finds a changed price even
//! where every claim stays true.

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use super::faults::Faults;
use super::reason;
use super::rules::Rulebook;
use crate::optimise::{
    CertificateChecker, DRIVERS, Graph, PriceChecker, WALKING, WALKING_PRICES, WalkingCertificate,
};
use crate::run::Evidence;
use crate::run::layout::{self, RESULT};

/// `graph` is there if the run priced duties.
pub fn check(rules: &Rulebook, evidence: &Evidence, graph: Option<&Graph>) -> Faults {
    let (mut faults, mut checked) = (Faults::default(), Vec::new());
    if let Some(stated) = &evidence.bottleneck {
        let needed = reason::bottleneck(rules, &stated.tasks, &stated.successors);
        checked.push((DRIVERS, needed.map(drop)));
    }
    checked.extend((evidence.walking.as_ref()).map(|stated| (WALKING, duals(rules, stated))));
    for (&name, stated) in &evidence.prices {
        checked.extend(graph.map(|graph| (name, PriceChecker::new(graph, stated).map(drop))));
    }
    let banded = evidence
        .pruning
        .iter()
        .filter(|(_, stated)| !stated.bands.is_empty());
    let banded = Vec::from_iter(banded);
    let prover = (!banded.is_empty()).then(|| prover(evidence, graph));
    if let Some(prover) = prover.and_then(|prover| faults.check(&[RESULT], prover)) {
        let bands = banded.into_par_iter();
        checked.par_extend(bands.map(|(&name, stated)| (name, prover.check_prices(stated))));
    }
    for (name, checked) in checked {
        faults.check(&[layout::certificate(name)], checked);
    }
    faults
}

/// The pricing and the enumeration that the run had.
pub fn prover<'a>(
    evidence: &Evidence<'a>,
    graph: Option<&'a Graph>,
) -> Result<CertificateChecker<'a>> {
    let Evidence {
        depot,
        drivers,
        settings,
        ..
    } = *evidence;
    match graph {
        Some(graph) if depot.has_rules() => {
            let prices = evidence.prices.get(WALKING_PRICES);
            let prices = prices.context("its proofs rest on prices for the walking")?;
            let prover = PriceChecker::new(graph, prices)?.prover(drivers)?;
            Ok(CertificateChecker::under_rules(
                graph,
                prover,
                settings.balance,
            ))
        }
        _ => CertificateChecker::new(depot, graph, drivers, settings.balance),
    }
}

/// No possible leg is shorter than its two prices, and they add up to the stated walking.
fn duals(rules: &Rulebook, proof: &WalkingCertificate) -> Result<()> {
    let (leave, enter, least_walking) = (&proof.leave, &proof.enter, proof.least_walking);
    let (lounge, drivers) = (rules.tasks.len(), proof.drivers);
    let stop = |at: usize| (at < lounge).then_some(at);
    let name = |at: usize| match rules.tasks.get(at) {
        Some(task) => format!("task {:?}", task.id),
        None => "the lounge".to_owned(),
    };
    let price = |from: usize, to: usize| i128::from(leave[from]) + i128::from(enter[to]);
    for (from, to) in (0..=lounge).flat_map(|from| (0..=lounge).map(move |to| (from, to))) {
        let possible = from != to && (from == lounge || to == lounge || rules.can_follow(from, to));
        ensure!(
            !possible || rules.centimetres(price(from, to)) <= rules.walk_cm(stop(from), stop(to)),
            "its prices exceed the walk from {} to {}",
            name(from),
            name(to)
        );
    }
    let total = (0..lounge).map(|task| price(task, task)).sum::<i128>()
        + drivers as i128 * price(lounge, lounge);
    ensure!(
        total == i128::from(least_walking) && total >= 0,
        "its prices add up to {total}, but it states {least_walking}"
    );
    Ok(())
}
