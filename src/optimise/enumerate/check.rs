//! Checking a pruning certificate, for `verify`.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};

use super::bands::{Prover, cap, clip, prices, too_level};
use super::doubt::{Doubt, check_doubt};
use super::enumerator::{Enumerator, Visitor};
use super::tails::Tails;
use super::{plans, routes};
use crate::depot::{Depot, DriverRules, Route};
use crate::optimise::certificate::Prices;
use crate::optimise::columns::{Multipliers, Pricing};
use crate::optimise::effort::{Halt, Work};
use crate::optimise::tuning::*;
use crate::optimise::walking::Network;
use crate::optimise::{Clock, Goal, OwnRules, PruningCertificate, Region, Scored};

/// Repeats the enumeration with a certificate's multipliers. It needs no solver and no search.
pub struct CertificateChecker<'a> {
    depot: &'a Depot,
    basis: CheckedBy<'a>,
}

enum CheckedBy<'a> {
    Bands(Box<BandChecker>),
    /// Under labour rules all certificates rest on one set of prices.
    Duties(Box<dyn Enumerator + 'a>),
}

struct BandChecker {
    network: Network,
    tails: OnceLock<Option<Tails>>,
}

impl<'a> CertificateChecker<'a> {
    pub fn new(depot: &'a Depot, drivers: usize) -> Result<Self> {
        let network = (1..=depot.tasks().len())
            .contains(&drivers)
            .then(|| Network::new(depot, drivers, &Clock::unlimited()));
        let network = network
            .flatten()
            .with_context(|| format!("the instance has no plan of {drivers} drivers"))?;
        Ok(Self {
            depot,
            basis: CheckedBy::Bands(Box::new(BandChecker {
                network,
                tails: OnceLock::new(),
            })),
        })
    }

    pub fn under_rules(depot: &'a Depot, prover: impl Enumerator + 'a) -> Self {
        Self {
            depot,
            basis: CheckedBy::Duties(Box::new(prover)),
        }
    }

    /// The part of `better` that a solver's optimum rules out, if its bound gives `floor`.
    pub fn beyond_doubt(
        &self,
        own: &dyn OwnRules,
        goal: Goal,
        floor: i128,
        better: Region,
    ) -> Result<Region> {
        let prover;
        let enumerator: &dyn Enumerator = match &self.basis {
            CheckedBy::Duties(duties) => &**duties,
            CheckedBy::Bands(bands) => {
                prover = Prover::new(&bands.network, WORK_PER_SECOND as u64);
                &prover
            }
        };
        let rules = DriverRules {
            depot: self.depot,
            rules: own.per_driver(enumerator.extent().drivers)?,
        };
        let clock = Clock::unlimited();
        let mut work = Work::new((CHECK_S * WORK_PER_SECOND) as u64, &clock);
        Ok(
            match check_doubt(enumerator, (goal, floor, better), (&rules, own), &mut work)? {
                Doubt::Cleared => better,
                _ => goal.below(Some(floor), better),
            },
        )
    }

    /// Checks that every plan in the certificate's region uses only `routes`.
    pub fn check(&self, certificate: &PruningCertificate, routes: &[Route]) -> Result<()> {
        let (region, clock, routes) = (
            certificate.region,
            Clock::unlimited(),
            BTreeSet::from_iter(routes),
        );
        let mut overlooked = None;
        let visit: &mut Visitor = &mut |Scored { plan, .. }, _| {
            if plan.routes().iter().all(|route| routes.contains(route)) {
                return Ok(());
            }
            overlooked = Some(plan);
            Err(Halt::Enough)
        };
        let checked = match &self.basis {
            CheckedBy::Bands(bands) => bands.check(certificate, &routes, visit),
            CheckedBy::Duties(duties) => {
                let within_gap = duties.routes_within_gap(&region, routes.len(), &clock);
                let listed = within_gap
                    .is_some_and(|needed| needed.iter().all(|route| routes.contains(route)));
                let mut work = Work::new((CHECK_S * WORK_PER_SECOND) as u64, &clock);
                let done = listed || duties.enumerate(region, &mut work, visit).is_ok();
                done.then_some(()).context(TOO_MUCH_WORK)
            }
        };
        match overlooked {
            Some(plan) => bail!(
                "it overlooks a plan in its region, with the routes {:?}",
                self.depot.route_ids(&plan)
            ),
            None => checked,
        }
    }
}

const TOO_MUCH_WORK: &str = "checking it takes more work than the limit";

impl BandChecker {
    fn check(
        &self,
        certificate: &PruningCertificate,
        routes: &BTreeSet<&Route>,
        visit: &mut Visitor,
    ) -> Result<()> {
        let PruningCertificate {
            drivers,
            region,
            bands,
            ..
        } = certificate;
        ensure!(
            *drivers == self.network.drivers,
            "it is for {drivers} drivers, but the run has {}",
            self.network.drivers
        );
        let span = clip(&self.network, 0..=i64::MAX, region);
        let mut next = *span.start();
        for band in bands {
            let walking = band.walking_min..=band.walking_max;
            let name = format!(
                "the band of walking {} to {}",
                walking.start(),
                walking.end()
            );
            let fits =
                *walking.start() == next && !walking.is_empty() && walking.end() <= span.end();
            ensure!(
                fits,
                "{name} should start at {next} and end by {}",
                span.end()
            );
            next = walking.end() + 1;
            self.check_band(walking, band.pricing.as_ref(), region, routes, visit)
                .context(name)?;
        }
        ensure!(
            next > *span.end(),
            "no band covers walking {next} to {}",
            span.end()
        );
        Ok(())
    }

    fn check_band(
        &self,
        walking: RangeInclusive<i64>,
        stated: Option<&Prices>,
        region: &Region,
        routes: &BTreeSet<&Route>,
        visit: &mut Visitor,
    ) -> Result<()> {
        let Some(stated) = stated else {
            ensure!(
                too_level(&self.network, &walking, region),
                "it has no prices, and needs them"
            );
            return Ok(());
        };
        let tasks = self.network.tasks();
        ensure!(
            tasks <= MOST_TASKS_TO_PROVE,
            "prices are checked for at most {MOST_TASKS_TO_PROVE} tasks"
        );
        ensure!(
            stated.prices.len() == tasks,
            "it has {} prices for {tasks} tasks",
            stated.prices.len()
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
        let mut pricing = Pricing::new(&self.network, walking, region.spread_max, stated.grid);
        pricing.fill(&multipliers);
        ensure!(
            prices(&pricing, &multipliers) == *stated,
            "its prices do not give its stated total, grid and bound"
        );

        let clock = Clock::unlimited();
        let mut work = Work::new(u64::MAX, &clock);
        let listed = |route: &Route| {
            if routes.contains(route) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let mut trial = work.part(WORK_PER_ROUTE * (routes.len() as u64 + 1));
        if routes::within_gap(&pricing, cap(region), &mut trial, listed) {
            return Ok(());
        }
        let tails = self
            .tails
            .get_or_init(|| Tails::new(&self.network, u64::MAX));
        let done = plans::in_region(
            &pricing,
            tails.as_ref(),
            &mut region.clone(),
            &mut work,
            visit,
        );
        done.ok().context(TOO_MUCH_WORK)
    }
}
