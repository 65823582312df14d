//! From the numbers of a certificate to the prices that make its lemma quick to check.

use std::fmt::Display;

use super::evidence::Evidence;
use super::spelling::words;
use crate::optimise::{DriversCertificate, PRICE_SCALE, Prices, Region, WalkingCertificate};

/// No number of a check then comes near the end of 128 bits.
const MOST_SIZE: f64 = (1u128 << 100) as f64;
const MOST_SCALE: f64 = (1u64 << 32) as f64;
/// The prover allows at least this share of its largest sum for its own rounding.
const MARGIN: f64 = 1.0 / (1u64 << 40) as f64;

pub fn prices(prices: impl IntoIterator<Item = impl Display>) -> String {
    format!("prices{}", words(prices))
}

/// Each task of the bottleneck is worth a driver, and each successor costs one. A task of the bottleneck
/// either ends its duty or is followed by a successor, so no duty is worth more than one driver.
pub fn of_bottleneck(bottleneck: &DriversCertificate, tasks: usize) -> String {
    let among = |list: &[usize], task| i64::from(list.binary_search(&task).is_ok());
    let worth = |task| among(&bottleneck.tasks, task) - among(&bottleneck.successors, task);
    prices((0..tasks).map(|task| PRICE_SCALE * worth(task)))
}

/// A duty enters and leaves each of its tasks once, so a task's price is the sum of its two duals.
pub fn of_duals(duals: &WalkingCertificate) -> String {
    let pairs = duals
        .leave
        .iter()
        .zip(&duals.enter)
        .take(duals.leave.len() - 1);
    let sums = pairs.map(|(&leave, &enter)| i128::from(leave) + i128::from(enter));
    prices(sums.map(|sum| sum * i128::from(PRICE_SCALE)))
}

/// A band's floating-point multipliers in whole numbers, for regions that together span that band.
///
/// Any rounding is sound. It must only be fine enough that the prices still rule out what they did in the
/// run, and the coarsest such scale keeps the file short.
pub fn square(evidence: &Evidence, regions: &[Region], pricing: &Prices, shift: u32) -> String {
    let (depot, centre) = (evidence.depot, pricing.centre);
    let (tasks, drivers) = (pricing.prices.len() as f64, evidence.drivers as f64);
    let total = |walking: i64| {
        depot.total_driving() as f64 + walking as f64 * depot.units().load_per_walking as f64
    };
    let offset = |region: &Region| {
        let at = |walking: &i64| (total(*walking) - drivers * centre).abs();
        at(region.walking().start()).max(at(region.walking().end()))
    };
    let widest = regions.iter().map(offset).fold(0.0, f64::max);
    // No workload of the regions lies further than this from the centre.
    let from_mean = |region: &Region| {
        let by_cap = (region.spread_max).map_or(f64::MAX, |cap| (cap as f64 / drivers).sqrt());
        by_cap.min(total(*region.walking().end()))
    };
    let deviation = widest / drivers + regions.iter().map(from_mean).fold(0.0, f64::max);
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
    let allowed = regions
        .iter()
        .map(slack)
        .fold(f64::INFINITY, f64::min)
        .max(size * MARGIN)
        / 4.0;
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
    let prices = words(
        pricing
            .prices
            .iter()
            .map(|price| whole(price * scale * scale)),
    );
    format!(
        "square {} {} {shift}{prices}",
        whole(scale),
        whole(centre * scale)
    )
}
