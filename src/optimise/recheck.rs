//! Checking a pruning certificate, for `verify`. It repeats the enumeration with the certificate's own
//! prices, and needs no solver and no search.

use std::collections::BTreeSet;

use anyhow::{Context, Result, anyhow, bail};

use super::duties::{BusiestProver, DutyProver, Graph};
use super::effort::{Halt, Work};
use super::enumerate::{
    BandChecker, Doubt, Enumerator, Prover, TOO_MUCH_WORK, Visitor, check_doubt,
};
use super::tuning::{CHECK_S, WORK_PER_SECOND};
use super::walking::Network;
use super::{Clock, Goal, OwnRules, PruningCertificate, Region, Scored};
use crate::depot::{Balance, Depot, DriverRules, Route};

pub struct CertificateChecker<'a> {
    depot: &'a Depot,
    balance: Balance,
    basis: Basis<'a>,
}

enum Basis<'a> {
    /// Without labour rules. The busiest workload also needs the graph.
    Network(Box<BandChecker>, Option<&'a Graph<'a>>),
    /// Under labour rules all certificates build on one set of prices for the walking.
    Duties(Box<DutyProver<'a>>),
}

impl<'a> CertificateChecker<'a> {
    pub fn new(
        depot: &'a Depot,
        graph: Option<&'a Graph>,
        drivers: usize,
        balance: Balance,
    ) -> Result<Self> {
        let network = (1..=depot.tasks().len())
            .contains(&drivers)
            .then(|| Network::new(depot, drivers, &Clock::unlimited()));
        let network = network
            .flatten()
            .with_context(|| format!("the instance has no plan of {drivers} drivers"))?;
        Ok(Self {
            depot,
            balance,
            basis: Basis::Network(Box::new(BandChecker::new(network)), graph),
        })
    }

    pub fn under_rules(graph: &'a Graph, prover: DutyProver<'a>, balance: Balance) -> Self {
        Self {
            depot: graph.depot,
            balance,
            basis: Basis::Duties(Box::new(prover)),
        }
    }

    /// Calls `then` with the enumerator that the run had, and the work that one check may take.
    fn enumerating<T>(&self, then: impl FnOnce(&dyn Enumerator, &mut Work) -> T) -> T {
        let (clock, generation) = (Clock::unlimited(), WORK_PER_SECOND as u64);
        let work = &mut Work::new((CHECK_S * WORK_PER_SECOND) as u64, &clock);
        match (&self.basis, self.balance) {
            (Basis::Network(bands, _), Balance::Variance) => {
                then(&Prover::new(&bands.network, generation), work)
            }
            (Basis::Network(bands, graph), Balance::Busiest) => then(
                &BusiestProver::without_rules(self.depot, &bands.network, *graph, generation),
                work,
            ),
            (Basis::Duties(duties), Balance::Variance) => then(&**duties, work),
            (Basis::Duties(duties), Balance::Busiest) => {
                then(&BusiestProver::under_rules(duties, None, generation), work)
            }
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
        self.enumerating(|enumerator, work| {
            let rules = DriverRules {
                depot: self.depot,
                rules: own.per_driver(enumerator.extent().drivers)?,
            };
            Ok(
                match check_doubt(enumerator, (goal, floor, better), (&rules, own), work)? {
                    Doubt::Cleared => better,
                    _ => goal.below(Some(floor), better),
                },
            )
        })
    }

    /// Checks that the prices of each band give the bound that it states.
    pub fn check_prices(&self, certificate: &PruningCertificate) -> Result<()> {
        match &self.basis {
            Basis::Network(bands, _) if self.balance.is_variance() => {
                bands.each_priced(certificate, |_, _| Ok(()))
            }
            Basis::Duties(_) if self.balance.is_variance() => self
                .enumerating(|enumerator, work| {
                    enumerator.repeat(certificate, work, &mut |_, _| Ok(()))
                })
                .map_err(|halt| match halt {
                    Halt::OutOfWork => anyhow!(TOO_MUCH_WORK),
                    Halt::Enough => anyhow!("its prices do not give its bound"),
                }),
            _ => bail!("a run like this one has no bands"),
        }
    }

    /// Checks that every plan in the certificate's regions uses only `routes`.
    pub fn check(&self, certificate: &PruningCertificate, routes: &[Route]) -> Result<()> {
        let routes = BTreeSet::from_iter(routes);
        let mut overlooked = None;
        let visit: &mut Visitor = &mut |Scored { plan, .. }, _| {
            if plan.routes().iter().all(|route| routes.contains(route)) {
                return Ok(());
            }
            overlooked = Some(plan);
            Err(Halt::Enough)
        };
        let checked = match &self.basis {
            Basis::Network(bands, _) if self.balance.is_variance() => {
                bands.check(certificate, &routes, visit)
            }

            _ => self.enumerating(|enumerator, work| {
                let within_gap = enumerator.routes_within_gap(
                    &certificate.regions().hull(),
                    routes.len(),
                    work.clock,
                );
                let is_listed = within_gap
                    .is_some_and(|needed| needed.iter().all(|route| routes.contains(route)));
                let is_done = is_listed || enumerator.repeat(certificate, work, visit).is_ok();
                is_done.then_some(()).context(TOO_MUCH_WORK)
            }),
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
