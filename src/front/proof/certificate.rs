//! Writing a survey down as a certificate, and checking one.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};

use super::endgame::Endgame;
use super::table::{Multipliers, Table};
use super::{FINEST_GRID, Halt, PER_SECOND, Prover, Survey, Work, clip, plans, routes, too_level};
use crate::depot::{Depot, Region, Route};
use crate::front::doubt::{Doubt, Doubter};
use crate::front::network::{MOST_TASKS_TO_PROVE, Network};
use crate::front::rules::Rules;
use crate::model::{Goal, Templates};
use crate::run::{Band, Pricing, PruningCertificate};
use crate::solver::Clock;

/// The work of the first sieve, per route that it may return.
const WORK_PER_ROUTE: u64 = 20_000;

fn pricing(table: &Table, multipliers: &Multipliers) -> Pricing {
    Pricing {
        centre: multipliers.centre,
        prices: multipliers.prices.clone(),
        total: multipliers.prices.iter().sum::<f64>() + multipliers.centre,
        grid: table.updates,
        bound: Some(table.bound()).filter(|bound| bound.is_finite()),
    }
}

fn cap(region: &Region) -> f64 {
    region.spread_max.map_or(f64::INFINITY, |cap| cap as f64)
}

impl Prover<'_> {
    /// The certificate for the region in which a survey ended, not yet tied to a solve; and the
    /// routes within the gap, unless there are more than `most_routes`.
    pub fn certify(
        &self,
        region: Region,
        survey: &Survey,
        most_routes: usize,
        clock: &Clock,
    ) -> (PruningCertificate, Option<BTreeSet<Route>>) {
        let mut work = Work::new(WORK_PER_ROUTE * most_routes as u64, clock);
        let mut within_gap = Some(BTreeSet::new());
        let mut bands = Vec::new();
        for (band, priced) in &survey.bands {
            let band = clip(self.network, band.clone(), &region);
            if band.is_empty() {
                continue;
            }
            let pricing = priced.as_ref().map(|priced| {
                let mut table =
                    Table::new(self.network, band.clone(), region.spread_max, self.grid);
                table.fill(&priced.multipliers);
                within_gap = within_gap.take().and_then(|mut found| {
                    let complete = routes::within_gap(&table, cap(&region), &mut work, |route| {
                        found.insert(route.clone());
                        if found.len() > most_routes {
                            ControlFlow::Break(())
                        } else {
                            ControlFlow::Continue(())
                        }
                    });
                    complete.then_some(found)
                });
                pricing(&table, &priced.multipliers)
            });
            bands.push(Band {
                walking_min: *band.start(),
                walking_max: *band.end(),
                pricing,
            });
        }
        (
            PruningCertificate {
                drivers: self.network.drivers,
                region,
                solve: None,
                bands,
            },
            within_gap,
        )
    }
}

/// Repeats the sieves with a certificate's multipliers. It needs no solver and no search.
pub struct CertificateChecker {
    depot: Depot,
    network: Network,
    endgame: OnceLock<Option<Endgame>>,
    clock: Clock,
}

impl CertificateChecker {
    pub fn new(depot: &Depot, drivers: usize) -> Result<Self> {
        let clock = Clock::unlimited();
        let network = (1..=depot.tasks().len())
            .contains(&drivers)
            .then(|| Network::new(depot, drivers, &clock));
        let network = network
            .flatten()
            .with_context(|| format!("the instance has no plan of {drivers} drivers"))?;
        Ok(Self {
            depot: depot.clone(),
            network,
            endgame: OnceLock::new(),
            clock,
        })
    }

    /// The part of `better` that a solver's optimum rules out, if its bound gives `floor`.
    pub fn beyond_doubt(
        &self,
        templates: &Templates,
        goal: Goal,
        floor: i128,
        better: Region,
    ) -> Result<Region> {
        let depot = &self.depot;
        let doubter = Doubter {
            depot,
            templates,
            rules: &Rules::of(templates, depot, self.network.drivers)?,
            prover: &Prover::new(&self.network, PER_SECOND as u64),
        };
        let mut work = Work::new(60 * PER_SECOND as u64, &self.clock);
        Ok(match doubter.check(goal, floor, better, &mut work)? {
            Doubt::Cleared => better,
            _ => goal.below(floor, better),
        })
    }

    /// Checks that every plan in the certificate's region uses only `routes`.
    pub fn check(&self, certificate: &PruningCertificate, routes: &[Route]) -> Result<()> {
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
        let routes: BTreeSet<&Route> = routes.iter().collect();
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
            self.check_band(walking, band.pricing.as_ref(), region, &routes)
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
        stated: Option<&Pricing>,
        region: &Region,
        routes: &BTreeSet<&Route>,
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
        let mut table = Table::new(&self.network, walking, region.spread_max, stated.grid);
        table.fill(&multipliers);
        ensure!(
            pricing(&table, &multipliers) == *stated,
            "its prices do not give its stated total, grid and bound"
        );

        let mut work = Work::new(u64::MAX, &self.clock);
        let listed = |route: &Route| {
            if routes.contains(route) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let mut trial = work.part(WORK_PER_ROUTE * (routes.len() as u64 + 1));
        if routes::within_gap(&table, cap(region), &mut trial, listed) {
            return Ok(());
        }
        let endgame = self
            .endgame
            .get_or_init(|| Endgame::new(&self.network, u64::MAX));
        let mut uncovered = None;
        let outcome = plans::in_region(
            &table,
            endgame.as_ref(),
            &mut region.clone(),
            &mut work,
            &mut |_, plan, _| {
                if plan.routes().iter().all(|route| routes.contains(route)) {
                    return Ok(());
                }
                uncovered = Some(plan);
                Err(Halt::Asked)
            },
        );
        match (outcome, uncovered) {
            (Ok(()), _) => Ok(()),
            (_, Some(plan)) => bail!(
                "it overlooks a plan in its region, with the routes {:?}",
                self.depot.route_ids(&plan)
            ),
            _ => bail!("the check was interrupted"),
        }
    }
}
