//! Proof by bands: branch and bound on the walking axis.
//!
//! The axis is cut into bands, and column generation prices the tasks in each. The prices either rule
//! a band out or leave a gap, within which its plans are enumerated. The bands of a finished
//! enumeration span the whole region, so it has missed no plan.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::{Arc, OnceLock, RwLock};

use super::enumerator::{Enumerator, Extent, Hints, Visitor};
use super::tails::Tails;
use super::{plans, routes};
use crate::depot::{Balance, Route};
use crate::optimise::archive::Archive;
use crate::optimise::certificate::{Band, Prices};
use crate::optimise::columns::{self, Generated, Multipliers, Pricer, Pricing, Start, Target};
use crate::optimise::effort::{Halt, Work};
use crate::optimise::memo::Memo;
use crate::optimise::tuning::*;
use crate::optimise::walking::Network;
use crate::optimise::{Clock, PruningCertificate, Regions, Scored};

enum Tried {
    /// With the multipliers that served; none if the band needed none.
    Done(Option<Arc<Generated>>),
    TooWide,
}

/// Multipliers are shared within a cell of `2^level` walking units.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    level: u32,
    index: i64,
    /// The bit length of the spread cap, if that lies far above the known front.
    cap_bits: Option<u32>,
}

pub struct Prover<'a> {
    network: &'a Network,
    pub(super) grid: u64,
    generation: u64,
    /// On a long night: each task's driving and its price for the least walking, as a workload.
    shares: Option<Vec<f64>>,
    pub(super) tails: OnceLock<Option<Tails>>,
    /// The known front, which column generation aims at.
    guide: RwLock<Archive<()>>,
    generated: Memo<Cell, Generated>,
}

impl<'a> Prover<'a> {
    /// `generation` is the work that column generation may take in one band, and the table of tails once.
    pub fn new(network: &'a Network, generation: u64) -> Self {
        let share = |task: usize| {
            let walking = network.duals.leave[task] + network.duals.enter[task];
            network.units.workload(network.driving[task], walking) as f64
        };
        Self {
            network,
            grid: grid(network),
            generation,
            shares: (network.tasks() > LONG_NIGHT_TASKS)
                .then(|| (0..network.tasks()).map(share).collect()),
            tails: OnceLock::new(),
            guide: RwLock::default(),
            generated: Memo::default(),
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
        regions: &mut Regions,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<Tried, Halt> {
        let inside = regions.within(band);
        let cap = inside.hull().spread_max;
        if remainder_passes_cap(self.network, band, cap) {
            return Ok(Tried::Done(None));
        }
        let (generated, pricing) = self.price(band, cap, work)?;
        let room = inside
            .iter()
            .map(|region| pricing.room(region))
            .fold(f64::MIN, f64::max);
        let gap = room - pricing.least_sum();
        if gap < 0.0 {
            return Ok(Tried::Done(Some(generated)));
        }
        // What the band's width costs: the concave square, and the gap beyond that in the middle.
        let width = (band.end() - band.start()) as f64 * self.network.units.load_per_walking as f64;
        let middle = (band.start() + band.end()) / 2;
        let at_middle = inside.within(&(middle..=middle));
        let at_middle = at_middle
            .iter()
            .map(|region| pricing.room(region))
            .fold(pricing.least_sum(), f64::max);
        let loss = (width / 2.0).powi(2).max(room - at_middle);
        let is_narrow = loss <= WIDTH_SHARE * gap || band.start() == band.end() || cap.is_none();
        if !is_narrow
            && depth < FREE_HALVINGS
            && inside.len() == 1
            && loss > FREE_HALVING_SHARE * gap
        {
            return Ok(Tried::TooWide);
        }
        // Most bands are done at once, before a table of tails or narrower bands would pay.
        let mut trial = work.part(TRIAL_PRICINGS * pricing.updates.min(GENERATION_GRID));
        let mut listed = plans::in_regions(&pricing, None, regions, &mut trial, visit);
        work.spend(trial.spent())?;
        if matches!(listed, Err(Halt::OutOfWork)) {
            if !is_narrow {
                return Ok(Tried::TooWide);
            }
            listed = plans::in_regions(&pricing, self.tails(), regions, work, visit);
        }
        listed.map(|()| Tried::Done(Some(generated)))
    }

    fn price(
        &self,
        band: &RangeInclusive<i64>,
        cap: Option<i128>,
        work: &mut Work,
    ) -> Result<(Arc<Generated>, Pricing<'a>), Halt> {
        if self.network.tasks() > MOST_TASKS_TO_PROVE {
            return Err(Halt::OutOfWork);
        }
        work.spend(1)?;
        let generated = match cap {
            Some(cap) => self.generate(band, cap, work)?,
            None => Arc::new(Generated::none(self.network.tasks())),
        };
        let pricing = self.fill(band, cap, &generated.multipliers);
        work.spend(pricing.updates / 2)?;
        Ok((generated, pricing))
    }

    fn fill(
        &self,
        band: &RangeInclusive<i64>,
        cap: Option<i128>,
        multipliers: &Multipliers,
    ) -> Pricing<'a> {
        let mut pricing = Pricing::new(
            self.network,
            Balance::Variance,
            band.clone(),
            cap,
            self.grid,
        );
        pricing.fill(multipliers);
        pricing
    }

    /// Multipliers from the cell of about the band's width that holds its middle.
    fn generate(
        &self,
        band: &RangeInclusive<i64>,
        cap: i128,
        work: &mut Work,
    ) -> Result<Arc<Generated>, Halt> {
        let (least, guide) = (
            self.network.least_walking(),
            self.guide.read().expect("no holder panics").clone(),
        );
        let middle = (band.start() + band.end()) / 2 - least;
        // Narrower cells than this would gain the bound under a thousandth of the cap.
        let narrowest =
            ((cap.max(0) / 250).isqrt() / i128::from(self.network.units.load_per_walking)) as i64;
        let level = ((band.end() - band.start()) * 3 / 2 + 1)
            .max(narrowest.min(middle / 4))
            .ilog2();
        let (index, known) = (middle >> level, |walking| {
            guide.best_up_to(walking).map(|score| score.spread)
        });
        let start = least + (index << level);
        let near = known(start).filter(|&known| cap <= 2 * known);
        let cell = Cell {
            level,
            index,
            cap_bits: near.is_none().then(|| cap.max(1).ilog2() + 1),
        };

        let settled = self.generated.settled();
        let distance = |other: &Cell| {
            ((2 * other.index + 1) << other.level).abs_diff((2 * index + 1) << level)
                + other.level.abs_diff(level) as u64
        };
        let nearest = settled
            .iter()
            .min_by_key(|(other, _)| distance(other))
            .map(|(_, generated)| generated);
        if let Some(nearest) = nearest.filter(|_| work.left() < self.generation / 16) {
            return Ok(Arc::clone(nearest));
        }
        self.generated.get(cell, self.generation, work, |work| {
            let cap = near.unwrap_or(1 << cell.cap_bits.unwrap_or(0));
            let aim = near.and(known(start + (1 << level) / 2)).unwrap_or(cap);
            let walking = start..=start + (1 << level) - 1;
            let mut on_grid = |grid: u64, start: Option<&Generated>| {
                let mut pricing = Pricing::new(
                    self.network,
                    Balance::Variance,
                    walking.clone(),
                    Some(cap),
                    grid,
                );
                let can_refine = grid < self.grid && !pricing.is_exact();
                let level = Multipliers {
                    centre: pricing.shape().mean,
                    prices: vec![0.0; self.network.tasks()],
                };
                let warm = start.map(|start| start.multipliers.clone());
                let start = Start {
                    points: [level].into_iter().chain(warm).collect(),
                    routes: start.map_or(&[], |start| &start.routes),
                    radius: start.map_or(COLD_BOX, |_| WARM_BOX),
                    shares: self.shares.as_deref(),
                };
                let target = Target {
                    aim: aim as f64,
                    cap: cap as f64,
                    least: f64::MIN,
                    can_refine,
                };
                columns::generate(&mut pricing, start, target, work)
            };
            let coarse = on_grid(
                self.grid.min(GENERATION_GRID),
                nearest.map(|start| &**start),
            );
            match coarse.has_stalled {
                true => on_grid(self.grid, Some(&coarse)),
                false => coarse,
            }
        })
    }
}

impl Enumerator for Prover<'_> {
    fn extent(&self) -> Extent {
        extent(self.network, Balance::Variance)
    }

    fn enumerate(
        &self,
        mut regions: Regions,
        work: &mut Work,
        visit: &mut Visitor,
    ) -> Result<Hints, Halt> {
        let mut done = Hints::default();
        // The band of least walking is on top, with the number of halvings that made it.
        let mut open = vec![(self.extent().walking(), 0)];
        while let Some((band, depth)) = open.pop() {
            let band = regions.within(&band).hull().walking();
            if band.is_empty() {
                continue;
            }
            match self.enumerate_band(&band, depth, &mut regions, work, visit)? {
                Tried::Done(generated) => done.bands.push((band, generated)),
                Tried::TooWide => {
                    let [low, high] = halve(&band, self.network.least_walking());
                    open.extend([(high, depth + 1), (low, depth + 1)]);
                }
            }
        }
        Ok(done)
    }

    fn certify(
        &self,
        regions: &Regions,
        done: &Hints,
        most_routes: usize,
        clock: &Clock,
    ) -> (PruningCertificate, Option<BTreeSet<Route>>) {
        let mut work = Work::new(WORK_PER_ROUTE * most_routes as u64, clock);
        let mut within_gap = Some(BTreeSet::new());
        let mut certificate = PruningCertificate::new(self.network.drivers, regions);
        for (band, generated) in &done.bands {
            let inside = regions.within(band);
            let (band, cap) = (inside.hull().walking(), inside.hull().spread_max);
            if band.is_empty() {
                continue;
            }
            let pricing = generated.as_ref().map(|generated| {
                let pricing = self.fill(&band, cap, &generated.multipliers);
                within_gap = within_gap.take().and_then(|mut found| {
                    let complete = routes::within_gap(&pricing, &inside, &mut work, |route| {
                        found.insert(route.clone());
                        if found.len() > most_routes {
                            ControlFlow::Break(())
                        } else {
                            ControlFlow::Continue(())
                        }
                    });
                    complete.then_some(found)
                });
                prices(&pricing, &generated.multipliers)
            });
            certificate.bands.push(Band {
                walking_min: *band.start(),
                walking_max: *band.end(),
                pricing,
            });
        }
        (certificate, within_gap)
    }

    fn rule_out(&self, regions: &Regions, work: &mut Work) -> Option<(Regions, Hints)> {
        let inside = regions.within(&self.extent().walking());
        let band = Some(inside.hull().walking()).filter(|band| !band.is_empty())?;
        let (generated, pricing) = self.price(&band, inside.hull().spread_max, work).ok()?;
        let empty = inside.below(|walking| pricing.bound(walking));
        Some((
            empty,
            Hints {
                bands: vec![(band, Some(generated))],
                ..Hints::default()
            },
        ))
    }

    fn settle(&self, known: &Archive) {
        self.generated.settle();
        *self.guide.write().expect("no holder panics") =
            known.scores().map(|score| Scored::new(score, ())).collect();
    }
}

pub fn extent(network: &Network, balance: Balance) -> Extent {
    Extent {
        drivers: network.drivers,
        balance,
        least_walking: network.least_walking(),
        most_walking: network.most_walking,
    }
}

/// With few routes, enumeration is quick however coarse the grid.
pub fn grid(network: &Network) -> u64 {
    ((network.route_count() * 32.0) as u64).clamp(1 << 14, FINEST_GRID)
}

/// Cuts a band of two or more units at the coarsest power of two past the least walking, so that the bands
/// of different regions coincide.
pub fn halve(band: &RangeInclusive<i64>, least: i64) -> [RangeInclusive<i64>; 2] {
    let level = ((band.start() - least) ^ (band.end() - least)).ilog2();
    let middle = least + ((band.end() - least) >> level << level);
    [*band.start()..=middle - 1, middle..=*band.end()]
}

/// Whole workloads whose sum leaves a remainder `r` among `c` drivers spread by at least
/// `r (c - r)`. Whether that alone puts the whole band above the cap.
pub(super) fn remainder_passes_cap(
    network: &Network,
    band: &RangeInclusive<i64>,
    cap: Option<i128>,
) -> bool {
    let drivers = network.drivers as i64;
    // The remainders repeat after `c` steps.
    band.clone().take(network.drivers).all(|walking| {
        let remainder = network.total_load(walking) % drivers;
        cap.is_some_and(|cap| cap < i128::from(remainder * (drivers - remainder)))
    })
}

pub(super) fn prices(pricing: &Pricing, multipliers: &Multipliers) -> Prices {
    Prices {
        centre: multipliers.centre,
        prices: multipliers.prices.clone(),
        total: multipliers.prices.iter().sum::<f64>() + multipliers.centre,
        grid: pricing.updates,
        bound: Some(pricing.bound(&pricing.walking)).filter(|bound| bound.is_finite()),
    }
}
