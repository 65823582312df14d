//! Checking the bands of a pruning certificate for the variance, for `verify`.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};

use super::bands::{extent, prices, remainder_passes_cap};
use super::enumerator::Visitor;
use super::tails::Tails;
use super::{plans, routes};
use crate::depot::{Balance, Route};
use crate::optimise::certificate::Prices;
use crate::optimise::columns::{Multipliers, Pricing};
use crate::optimise::effort::Work;
use crate::optimise::tuning::*;
use crate::optimise::walking::Network;
use crate::optimise::{Clock, PruningCertificate, Regions};

pub const TOO_MUCH_WORK: &str = "checking it takes more work than the limit";

pub struct BandChecker {
    pub network: Network,
    tails: OnceLock<Option<Tails>>,
}

impl BandChecker {
    pub fn new(network: Network) -> Self {
        Self {
            network,
            tails: OnceLock::new(),
        }
    }

    /// Visits the plans of the certificate's regions, unless its prices show that they need only `routes`.
    pub fn check(
        &self,
        certificate: &PruningCertificate,
        routes: &BTreeSet<&Route>,
        visit: &mut Visitor,
    ) -> Result<()> {
        let clock = Clock::unlimited();
        let mut work = Work::new((CHECK_S * WORK_PER_SECOND) as u64, &clock);
        let listed = |route: &Route| match routes.contains(route) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        };
        self.each_priced(certificate, |pricing, mut regions| {
            let mut trial = work.part(WORK_PER_ROUTE * (routes.len() as u64 + 1));
            if routes::within_gap(pricing, &regions, &mut trial, listed) {
                return Ok(());
            }
            let tails = self
                .tails
                .get_or_init(|| Tails::new(&self.network, u64::MAX));
            let done = plans::in_regions(pricing, tails.as_ref(), &mut regions, &mut work, visit);
            done.ok().context(TOO_MUCH_WORK)
        })
    }

    /// Prices each band again, and gives it to `then` with the regions that lie in it.
    pub fn each_priced(
        &self,
        certificate: &PruningCertificate,
        mut then: impl FnMut(&Pricing, Regions) -> Result<()>,
    ) -> Result<()> {
        let span = extent(&self.network, Balance::Variance).walking();
        let regions = certificate.regions().within(&span);
        // Runs of format 1 list bands even for a region of negative spread, which holds no plan.
        if regions.is_empty() {
            return Ok(());
        }
        // The first walking of the regions that no band has covered yet.
        let first_from = |walking: i64| {
            regions
                .within(&(walking..=i64::MAX))
                .iter()
                .map(|region| region.walking_min)
                .min()
        };
        let mut next = first_from(0);
        for band in &certificate.bands {
            let walking = band.walking_min..=band.walking_max;
            let name = format!(
                "the band of walking {} to {}",
                walking.start(),
                walking.end()
            );
            let inside = regions.within(&walking);
            ensure!(
                next == Some(band.walking_min) && inside.hull().walking() == walking,
                "{name} does not fit the walking that is left to cover"
            );
            next = first_from(walking.end() + 1);
            let priced = self.price(walking, band.pricing.as_ref(), &inside);
            priced
                .and_then(|pricing| pricing.map_or(Ok(()), |pricing| then(&pricing, inside)))
                .context(name)?;
        }
        match next {
            Some(next) => bail!("no band covers walking {next}"),
            None => Ok(()),
        }
    }

    /// `None` if the band needs no prices.
    fn price(
        &self,
        walking: RangeInclusive<i64>,
        stated: Option<&Prices>,
        regions: &Regions,
    ) -> Result<Option<Pricing<'_>>> {
        let cap = regions.hull().spread_max;
        let Some(stated) = stated else {
            ensure!(
                remainder_passes_cap(&self.network, &walking, cap),
                "it has no prices, and needs them"
            );
            return Ok(None);
        };
        let tasks = self.network.tasks();
        ensure!(
            tasks <= MOST_TASKS_TO_PROVE,
            "prices are checked for at most {MOST_TASKS_TO_PROVE} tasks"
        );
        let moderate = stated
            .prices
            .iter()
            .chain([&stated.centre])
            .all(|value| value.abs() < 1e100);
        ensure!(
            moderate && stated.grid <= FINEST_GRID,
            "a price, the centre or the grid is out of range"
        );
        let multipliers = Multipliers {
            centre: stated.centre,
            prices: stated.prices.clone(),
        };
        let mut pricing = Pricing::new(&self.network, Balance::Variance, walking, cap, stated.grid);
        pricing.fill(&multipliers);
        ensure!(
            prices(&pricing, &multipliers) == *stated,
            "its prices do not give its stated total, grid and bound"
        );
        Ok(Some(pricing))
    }
}
