//! Proof by bands: branch and bound on the walking axis.
//!
//! The axis is cut into bands, and column generation prices the tasks in each. The prices either rule
//! a band out or leave a gap, within which its plans are enumerated. The bands of a finished
//! enumeration span the whole region, so it has missed no plan.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::enumerator::{Bands, Enumerator, Extent, Priced, Visitor};
use super::tails::Tails;
use super::{plans, routes};
use crate::depot::Route;
use crate::optimise::certificate::{Band, Prices};
use crate::optimise::columns::{self, Multipliers, Pricing};
use crate::optimise::effort::{Halt, Work};
use crate::optimise::tuning::*;
use crate::optimise::walking::Network;
use crate::optimise::{Clock, PruningCertificate, Region};

enum Tried {
    /// With the multipliers that served; none if the band needed none.
    Done(Option<Arc<Priced>>),
    TooWide,
}

/// Multipliers are shared within a dyadic cell of walking, among spread caps of like size.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Cell {
    level: u32,
    index: i64,
    cap: i128,
}

pub struct Prover<'a> {
    network: &'a Network,
    pub(super) grid: u64,
    generation: u64,
    pub(super) tails: OnceLock<Option<Tails>>,
    priced: Mutex<FxHashMap<Cell, Arc<OnceLock<Arc<Priced>>>>>,
}

impl<'a> Prover<'a> {
    /// `generation` is the work that column generation may take in one band, and the table of tails once.
    pub fn new(network: &'a Network, generation: u64) -> Self {
        // With few routes, enumeration is quick however coarse the grid.
        let grid = ((network.route_count() * 32.0) as u64).clamp(1 << 14, FINEST_GRID);
        Self {
            network,
            grid,
            generation,
            tails: OnceLock::new(),
            priced: Mutex::default(),
        }
    }

    pub(super) fn tails(&self) -> Option<&Tails> {
        self.tails
            .get_or_init(|| Tails::new(self.network, self.generation))
            .as_ref()
    }

    fn enumerate_band(
        &self,
        band: &RangeInclusive<i64>,
        depth: u32,
        region: &mut Region,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<Tried, Halt> {
        if too_level(self.network, band, region) {
            return Ok(Tried::Done(None));
        }
        let (priced, pricing) = self.price(band, region.spread_max, work)?;
        let (cap, bound) = (cap(region), pricing.bound());
        if bound > cap || bound.is_infinite() {
            return Ok(Tried::Done(Some(priced)));
        }
        // Halving a band quarters what the concave square takes from its bound.
        let width = (band.end() - band.start()) as f64 * self.network.units.load_per_walking as f64;
        let loss = (width / 2.0).powi(2);
        if loss <= WIDTH_SHARE * (cap - bound) {
            plans::in_region(&pricing, self.tails(), region, work, visit)?;
            return Ok(Tried::Done(Some(priced)));
        }
        if depth < FREE_HALVINGS && bound + loss > WIDTH_SHARE * cap {
            return Ok(Tried::TooWide);
        }
        // Try it as it is, for as long as pricing its two halves would take.
        let mut trial = work.part(2 * (priced.cost + pricing.updates));
        let listed = plans::in_region(&pricing, self.tails(), region, &mut trial, visit);
        work.spend(trial.spent())?;
        match listed {
            Err(Halt::OutOfWork) => Ok(Tried::TooWide),
            listed => listed.map(|()| Tried::Done(Some(priced))),
        }
    }

    fn price(
        &self,
        band: &RangeInclusive<i64>,
        cap: Option<i128>,
        work: &mut Work,
    ) -> Result<(Arc<Priced>, Pricing<'a>), Halt> {
        if self.network.tasks() > MOST_TASKS_TO_PROVE {
            return Err(Halt::OutOfWork);
        }
        work.spend(1)?;
        let priced = match cap {
            Some(cap) => self.priced(band, cap, work),
            None => {
                let multipliers = Multipliers {
                    centre: 0.0,
                    prices: vec![0.0; self.network.tasks()],
                };
                Arc::new(Priced {
                    multipliers,
                    cost: 0,
                })
            }
        };
        // Charged whether or not it was cached, so that the order of jobs makes no difference.
        work.spend(priced.cost)?;
        let mut pricing = Pricing::new(self.network, band.clone(), cap, self.grid);
        pricing.fill(&priced.multipliers);
        work.spend(pricing.updates)?;
        Ok((priced, pricing))
    }

    /// Multipliers from the cell of about the band's width that holds its far end, where a
    /// falling front makes the bound weakest.
    fn priced(&self, band: &RangeInclusive<i64>, cap: i128, work: &Work) -> Arc<Priced> {
        let least = self.network.least_walking();
        // Narrower cells than this would gain the bound under a thousandth of the cap.
        let narrowest =
            ((cap.max(0) / 250).isqrt() / i128::from(self.network.units.load_per_walking)) as i64;
        let level = (band.end() - band.start() + 1)
            .max(narrowest.min((band.end() - least) / 4))
            .ilog2();
        // The cap, rounded up to three significant bits.
        let dropped = cap.max(1).ilog2().saturating_sub(2);
        let cell = Cell {
            level,
            index: (band.end() - least) >> level,
            cap: ((cap >> dropped) + 1) << dropped,
        };
        let slot = Arc::clone(
            self.priced
                .lock()
                .expect("no holder panics")
                .entry(cell)
                .or_default(),
        );
        Arc::clone(slot.get_or_init(|| {
            let start = least + (cell.index << level);
            let mut pricing = Pricing::new(
                self.network,
                start..=start + (1 << level) - 1,
                Some(cell.cap),
                self.grid.min(GENERATION_GRID),
            );
            let mut work = Work::new(self.generation, work.clock);
            let multipliers = columns::multipliers(&mut pricing, cell.cap as f64, &mut work);
            Arc::new(Priced {
                multipliers,
                cost: work.spent(),
            })
        }))
    }
}

impl Enumerator for Prover<'_> {
    fn extent(&self) -> Extent {
        let network = self.network;
        Extent {
            drivers: network.drivers,
            least_walking: network.least_walking(),
            most_walking: network.most_walking,
        }
    }

    fn enumerate(
        &self,
        mut region: Region,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<Bands, Halt> {
        let mut done = Bands::default();
        // The band of least walking is on top, with the number of halvings that made it.
        let mut open = vec![(0..=i64::MAX, 0)];
        while let Some((band, depth)) = open.pop() {
            let band = clip(self.network, band, &region);
            if band.is_empty() {
                continue;
            }
            match self.enumerate_band(&band, depth, &mut region, work, visit)? {
                Tried::Done(priced) => done.bands.push((band, priced)),
                Tried::TooWide => {
                    // Cut at the coarsest power of two, so that bands of different regions coincide.
                    let least = self.network.least_walking();
                    let level = ((band.start() - least) ^ (band.end() - least)).ilog2();
                    let middle = least + ((band.end() - least) >> level << level);
                    open.push((middle..=*band.end(), depth + 1));
                    open.push((*band.start()..=middle - 1, depth + 1));
                }
            }
        }
        Ok(done)
    }

    fn certify(
        &self,
        region: Region,
        done: &Bands,
        most_routes: usize,
        clock: &Clock,
    ) -> (PruningCertificate, Option<BTreeSet<Route>>) {
        let mut work = Work::new(WORK_PER_ROUTE * most_routes as u64, clock);
        let mut within_gap = Some(BTreeSet::new());
        let mut bands = Vec::new();
        for (band, priced) in &done.bands {
            let band = clip(self.network, band.clone(), &region);
            if band.is_empty() {
                continue;
            }
            let pricing = priced.as_ref().map(|priced| {
                let mut pricing =
                    Pricing::new(self.network, band.clone(), region.spread_max, self.grid);
                pricing.fill(&priced.multipliers);
                within_gap = within_gap.take().and_then(|mut found| {
                    let complete = routes::within_gap(&pricing, cap(&region), &mut work, |route| {
                        found.insert(route.clone());
                        if found.len() > most_routes {
                            ControlFlow::Break(())
                        } else {
                            ControlFlow::Continue(())
                        }
                    });
                    complete.then_some(found)
                });
                prices(&pricing, &priced.multipliers)
            });
            bands.push(Band {
                walking_min: *band.start(),
                walking_max: *band.end(),
                pricing,
            });
        }
        let drivers = self.network.drivers;
        (
            PruningCertificate {
                drivers,
                region,
                solve: None,
                bands,
            },
            within_gap,
        )
    }

    fn floor(&self, region: Region, work: &mut Work) -> Option<(Region, Bands)> {
        let band =
            Some(clip(self.network, 0..=i64::MAX, &region)).filter(|band| !band.is_empty())?;
        let (priced, pricing) = self.price(&band, region.spread_max, work).ok()?;
        let below_bound = (pricing.bound().ceil() as i128).saturating_sub(1);
        (below_bound >= 0).then(|| {
            (
                region.spread_up_to(below_bound),
                Bands {
                    bands: vec![(band, Some(priced))],
                },
            )
        })
    }
}

/// The part of `band` in which a plan of `region` can walk.
pub(super) fn clip(
    network: &Network,
    band: RangeInclusive<i64>,
    region: &Region,
) -> RangeInclusive<i64> {
    let reach = region.walking_reach().unwrap_or(i64::MAX);
    (*band.start())
        .max(region.walking_min)
        .max(network.least_walking())..=(*band.end()).min(reach).min(network.most_walking)
}

/// Whole workloads whose sum leaves a remainder `r` among `c` drivers spread by at least
/// `r (c - r)`. Whether that alone puts the whole band above the region.
pub(super) fn too_level(network: &Network, band: &RangeInclusive<i64>, region: &Region) -> bool {
    let drivers = network.drivers as i64;
    // The remainders repeat after `c` steps.
    band.clone().take(network.drivers).all(|walking| {
        let remainder = network.total_load(walking) % drivers;
        region
            .spread_max
            .is_some_and(|cap| cap < i128::from(remainder * (drivers - remainder)))
    })
}

pub(super) fn cap(region: &Region) -> f64 {
    region.spread_max.map_or(f64::INFINITY, |cap| cap as f64)
}

pub(super) fn prices(pricing: &Pricing, multipliers: &Multipliers) -> Prices {
    Prices {
        centre: multipliers.centre,
        prices: multipliers.prices.clone(),
        total: multipliers.prices.iter().sum::<f64>() + multipliers.centre,
        grid: pricing.updates,
        bound: Some(pricing.bound()).filter(|bound| bound.is_finite()),
    }
}
