//! From a band's floating-point multipliers to the whole numbers of a `square` lemma.
//!
//! Any rounding is sound. It must only be fine enough that the prices still rule out what they did in the
//! run, and the coarsest such scale keeps the file short.

use super::problem::words;
use crate::depot::Depot;
use crate::optimise::{Grid, Prices, Region};

/// No number of a check then comes near the end of 128 bits.
const MOST_SIZE: f64 = (1u128 << 100) as f64;
const MOST_SCALE: f64 = (1u64 << 36) as f64;
/// The prover allows at least this share of its largest sum for its own rounding.
const MARGIN: f64 = 1.0 / (1u64 << 40) as f64;

/// `SCALE CENTRE SHIFT P...`, for regions that together span the band that `pricing` was made for.
pub fn hint(depot: &Depot, drivers: usize, regions: &[Region], pricing: &Prices, grid: &Grid) -> String {
    let (centre, tasks, drivers) = (pricing.centre, pricing.prices.len() as f64, drivers as f64);
    let offset = |region: &Region| {
        let at = |walking: i64| {
            let total = depot.units().workload(depot.total_driving(), walking);
            (total as f64 - drivers * centre).abs()
        };
        at(*region.walking().start()).max(at(*region.walking().end()))
    };
    let widest = regions.iter().map(offset).fold(0.0, f64::max);
    let deviation = [grid.window.start(), grid.window.end()].map(|&load| (load as f64 - centre).abs());
    let deviation = deviation[0].max(deviation[1]);
    let prices: f64 = pricing.prices.iter().map(|price| price.abs()).sum();
    let size = drivers * (prices + drivers * deviation * deviation) + widest * widest;

    // By how much each region's bound passes its cap, or falls short of it. A shortfall must not grow much.
    let slack = |region: &Region| match (pricing.bound, region.spread_max) {
        (Some(bound), Some(cap)) => {
            let slack = bound + widest * widest - offset(region) * offset(region) - cap as f64;
            slack.max(-slack / 1000.0)
        }
        _ => f64::INFINITY,
    };
    let allowed = regions.iter().map(slack).fold(f64::INFINITY, f64::min).max(size * MARGIN) / 2.0;
    // Rounding moves the centre by at most half a step, and each price by half a step squared.
    let error = |scale: f64| {
        drivers * (drivers * deviation + widest) / scale
            + (tasks + drivers) * (drivers + 1.0) / (scale * scale)
    };
    let mut scale = 1.0;
    while error(scale) > allowed && scale < MOST_SCALE && 4.0 * scale * scale * size <= MOST_SIZE {
        scale *= 2.0;
    }
    let whole = |value: f64| value.round().clamp(-MOST_SIZE, MOST_SIZE) as i128;
    let prices = words(pricing.prices.iter().map(|price| whole(price * scale * scale)));
    format!("{} {} {}{prices}", whole(scale), whole(centre * scale), grid.shift)
}
