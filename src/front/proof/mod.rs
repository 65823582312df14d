//! Pruning with certificates: which routes a plan in a region of the objective plane can use.
//!
//! The walking axis is cut into bands. Column generation prices the tasks in each, and the prices
//! either rule the band out or leave a gap. Two sieves then find the routes within that gap.

mod certificate;
mod endgame;
mod kd_tree;
mod plans;
mod pricing;
mod routes;
mod simplex;
mod table;
mod work;

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

pub use certificate::CertificateChecker;
pub use plans::Halt;
pub use work::{PER_SECOND, Work};

use super::network::{MOST_TASKS_TO_PROVE, Network};
use crate::depot::{Plan, Region, Score};
use endgame::Endgame;
use plans::Visitor;
use table::{Multipliers, Table};
use work::Exhausted;

/// The largest workload grid, in cell updates.
const FINEST_GRID: u64 = 1 << 25;
/// Column generation fills its table some dozens of times, so it uses a coarser grid.
const PRICING_GRID: u64 = 1 << 22;
/// Halve a band while its width costs the bound more than this share of the gap.
const WIDTH_SHARE: f64 = 0.1;
/// A band is halved this many times before the second sieve is tried on it.
const FREE_HALVINGS: u32 = 6;

/// Bands of walking that together span a region, each with the multipliers that served for it.
#[derive(Default)]
pub struct Survey {
    bands: Vec<(RangeInclusive<i64>, Option<Arc<Priced>>)>,
}

struct Priced {
    multipliers: Multipliers,
    cost: u64,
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
    grid: u64,
    pricing: u64,
    endgame: OnceLock<Option<Endgame>>,
    priced: Mutex<FxHashMap<Cell, Arc<OnceLock<Arc<Priced>>>>>,
}

impl<'a> Prover<'a> {
    /// `pricing` is the work that column generation may take in one band, and the endgame once.
    pub fn new(network: &'a Network, pricing: u64) -> Self {
        // With few routes, the sieves are quick however coarse the grid.
        let grid = ((network.route_count() * 32.0) as u64).clamp(1 << 14, FINEST_GRID);
        Self {
            network,
            grid,
            pricing,
            endgame: OnceLock::new(),
            priced: Mutex::default(),
        }
    }

    fn endgame(&self) -> Option<&Endgame> {
        self.endgame
            .get_or_init(|| Endgame::new(self.network, self.pricing))
            .as_ref()
    }

    /// Visits every plan in `region`, which the visitor may shrink as it goes.
    pub fn survey(
        &self,
        region: &mut Region,
        work: &mut Work,
        mut visit: impl FnMut(Score, Plan, &mut Region) -> Result<(), Halt>,
    ) -> Result<Survey, Halt> {
        let mut survey = Survey::default();
        self.survey_band(0..=i64::MAX, 0, region, work, &mut visit, &mut survey)?;
        survey.bands.sort_by_key(|(band, _)| *band.start());
        Ok(survey)
    }

    fn survey_band(
        &self,
        band: RangeInclusive<i64>,
        depth: u32,
        region: &mut Region,
        work: &mut Work,
        visit: &mut Visitor,
        survey: &mut Survey,
    ) -> Result<(), Halt> {
        let band = clip(self.network, band, region);
        if band.is_empty() {
            return Ok(());
        }
        if too_level(self.network, &band, region) {
            survey.bands.push((band, None));
            return Ok(());
        }
        let (priced, table) = self.table(&band, region.spread_max, work)?;
        let cap = region.spread_max.map_or(f64::INFINITY, |cap| cap as f64);
        let bound = table.bound();
        // Halving a band quarters what the concave square takes from its bound.
        let loss = ((band.end() - band.start()) as f64 * self.network.load_per_walking as f64
            / 2.0)
            .powi(2);
        let wide = loss > WIDTH_SHARE * (cap - bound);
        let listed = if bound > cap || bound.is_infinite() {
            Ok(())
        } else if !wide {
            plans::in_region(&table, self.endgame(), region, work, visit)
        } else if depth < FREE_HALVINGS && bound + loss > WIDTH_SHARE * cap {
            Err(Halt::Exhausted)
        } else {
            let mut trial = work.part(2 * (priced.cost + table.updates));
            let listed = plans::in_region(&table, self.endgame(), region, &mut trial, visit);
            work.spend(trial.spent())?;
            listed
        };
        match listed {
            Ok(()) => survey.bands.push((band, Some(priced))),
            Err(Halt::Exhausted) if wide => {
                drop(table);
                let least = self.network.least_walking();
                let level = ((band.start() - least) ^ (band.end() - least)).ilog2();
                let middle = least + ((band.end() - least) >> level << level);
                self.survey_band(
                    *band.start()..=middle - 1,
                    depth + 1,
                    region,
                    work,
                    visit,
                    survey,
                )?;
                self.survey_band(middle..=*band.end(), depth + 1, region, work, visit, survey)?;
            }
            Err(halt) => return Err(halt),
        }
        Ok(())
    }

    /// The part of `region`, from spread 0 upwards, that prices alone rule out.
    pub fn floor(&self, region: Region, work: &mut Work) -> Option<(Region, Survey)> {
        let band =
            Some(clip(self.network, 0..=i64::MAX, &region)).filter(|band| !band.is_empty())?;
        let (priced, table) = self.table(&band, region.spread_max, work).ok()?;
        let below_bound = (table.bound().ceil() as i128).saturating_sub(1);
        (below_bound >= 0).then(|| {
            (
                region.spread_up_to(below_bound),
                Survey {
                    bands: vec![(band, Some(priced))],
                },
            )
        })
    }

    fn table(
        &self,
        band: &RangeInclusive<i64>,
        cap: Option<i128>,
        work: &mut Work,
    ) -> Result<(Arc<Priced>, Table<'a>), Exhausted> {
        if self.network.tasks() > MOST_TASKS_TO_PROVE {
            return Err(Exhausted);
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
        let mut table = Table::new(self.network, band.clone(), cap, self.grid);
        table.fill(&priced.multipliers);
        work.spend(table.updates)?;
        Ok((priced, table))
    }

    /// Multipliers from the cell of about the band's width that holds its far end, where a
    /// falling front makes the bound weakest.
    fn priced(&self, band: &RangeInclusive<i64>, cap: i128, work: &Work) -> Arc<Priced> {
        let least = self.network.least_walking();
        // Narrower cells than this would gain the bound under a thousandth of the cap.
        let narrowest =
            ((cap.max(0) / 250).isqrt() / i128::from(self.network.load_per_walking)) as i64;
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
            let mut table = Table::new(
                self.network,
                start..=start + (1 << level) - 1,
                Some(cell.cap),
                self.grid.min(PRICING_GRID),
            );
            let mut work = Work::new(self.pricing, work.clock);
            let multipliers = pricing::multipliers(&mut table, cell.cap as f64, &mut work);
            Arc::new(Priced {
                multipliers,
                cost: work.spent(),
            })
        }))
    }
}

/// The part of `band` in which a plan of `region` can walk.
fn clip(network: &Network, band: RangeInclusive<i64>, region: &Region) -> RangeInclusive<i64> {
    let reach = region.walking_reach().unwrap_or(i64::MAX);
    (*band.start())
        .max(region.walking_min)
        .max(network.least_walking())..=(*band.end()).min(reach).min(network.most_walking)
}

/// Whole workloads whose sum leaves a remainder `r` among `c` drivers spread by at least
/// `r (c - r)`. Whether that alone puts the whole band above the region.
fn too_level(network: &Network, band: &RangeInclusive<i64>, region: &Region) -> bool {
    let drivers = network.drivers as i64;
    // The remainders repeat after `c` steps.
    band.clone().take(network.drivers).all(|walking| {
        let remainder = network.total_load(walking) % drivers;
        region
            .spread_max
            .is_some_and(|cap| cap < i128::from(remainder * (drivers - remainder)))
    })
}

#[cfg(test)]
mod tests;
