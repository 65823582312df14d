//! Checking the price certificates of a run under labour rules, for `verify`.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};

use super::bound::{Bound, Cover};
use super::generation::MOST_PRICE;
use super::graph::Graph;
use super::labels::SCALE;
use super::plans::DutyProver;
use crate::depot::Route;
use crate::optimise::effort::Work;
use crate::optimise::tuning::{CHECK_S, WORK_PER_SECOND};
use crate::optimise::{Clock, Objective, PriceCertificate};

/// A certificate whose prices do give its bound.
pub struct PriceChecker<'a> {
    graph: &'a Graph<'a>,
    bound: Bound,
}

fn with_work<T>(check: impl FnOnce(&mut Work) -> T) -> T {
    check(&mut Work::new(
        (CHECK_S * WORK_PER_SECOND) as u64,
        &Clock::unlimited(),
    ))
}

impl<'a> PriceChecker<'a> {
    /// Prices every duty again.
    pub fn new(graph: &'a Graph, certificate: &PriceCertificate) -> Result<Self> {
        let PriceCertificate {
            objective,
            prices,
            bound: stated,
        } = certificate;
        ensure!(
            prices.len() == graph.tasks(),
            "it has {} prices for {} tasks",
            prices.len(),
            graph.tasks()
        );
        let most = if matches!(objective, Objective::LeftOut(_)) {
            SCALE
        } else {
            MOST_PRICE
        };
        ensure!(
            prices
                .iter()
                .all(|price| (-MOST_PRICE..=most).contains(price)),
            "a price is out of range"
        );
        let priced = with_work(|work| {
            Bound::new(
                graph,
                &Cover::whole(graph, *objective),
                prices.clone(),
                work,
            )
        });
        let (bound, _) = priced
            .ok()
            .context("pricing it takes more work than the limit")?;
        ensure!(
            bound.value() == *stated,
            "its prices do not give its stated bound"
        );
        Ok(Self { graph, bound })
    }

    /// Whether every plan whose objective is at most `most` uses only these routes.
    pub fn needs_only(&self, most: i64, routes: &[Route]) -> bool {
        let listed: BTreeSet<_> = routes.iter().collect();
        let needed = with_work(|work| {
            self.bound
                .routes_within(self.graph, most, routes.len(), work)
        });
        needed.is_ok_and(|needed| needed.iter().all(|route| listed.contains(route)))
    }

    /// Enumeration under these prices, if they are for the walking of this many drivers.
    pub fn prover(self, drivers: usize) -> Result<DutyProver<'a>> {
        ensure!(
            self.bound.cover.objective == Objective::Walking(drivers),
            "it is not for the walking of {drivers} drivers"
        );
        Ok(DutyProver::new(
            self.graph,
            self.bound,
            drivers,
            Default::default(),
        ))
    }
}
