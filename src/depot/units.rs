//! The integer units in which both objectives are exact.

use num_integer::gcd;

use super::labour::Labour;
use super::site::{Site, Task};

/// The coarsest units that lose nothing, which keeps the numbers in model files small.
///
/// *Walking* counts the common divisor of all distances that a plan can use. *Load* (a workload)
/// counts the common divisor of every driving time and of the time for one walking unit. *Spread*
/// is `c * Z2` in squared load units: `c * sum(w^2) - sum(w)^2`, a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Units {
    /// Centimetres in a walking unit.
    pub walking_cm: i64,
    /// Load units that one walking unit takes.
    pub load_per_walking: i64,
    /// A load unit, in the ticks of [`Site::ticks`].
    load_ticks: i64,
    speed_cm_per_min: i64,
}

impl Units {
    pub(super) fn new(site: &Site, tasks: &[Task], labour: &Labour) -> Self {
        let places = labour.places(site.lounge);
        let used = |point: fn(&Task) -> usize| {
            let mut points: Vec<_> = tasks.iter().map(point).chain(places.clone()).collect();
            points.sort_unstable();
            points.dedup();
            points
        };
        let starts = used(|task| task.start_point);
        let walking_cm = used(|task| task.end_point)
            .into_iter()
            .flat_map(|from| starts.iter().map(move |&to| site.distance_cm(from, to)))
            .fold(0, gcd)
            .max(1);
        let load_ticks = tasks
            .iter()
            .map(|task| task.duration_s() * site.speed_cm_per_min)
            .fold(60 * walking_cm, gcd);
        Self {
            walking_cm,
            load_per_walking: 60 * walking_cm / load_ticks,
            load_ticks,
            speed_cm_per_min: site.speed_cm_per_min,
        }
    }

    pub fn load_of_seconds(&self, seconds: i64) -> i64 {
        seconds * self.speed_cm_per_min / self.load_ticks
    }

    /// Equation (9): a workload is the driving time plus the time for the walking.
    #[inline]
    pub fn workload(&self, driving: i64, walking: i64) -> i64 {
        driving + self.load_per_walking * walking
    }

    pub fn loads_per_minute(&self) -> f64 {
        (60 * self.speed_cm_per_min) as f64 / self.load_ticks as f64
    }

    pub fn metres(&self, walking: i64) -> f64 {
        (walking * self.walking_cm) as f64 / 100.0
    }

    pub fn minutes(&self, load: i64) -> f64 {
        load as f64 / self.loads_per_minute()
    }

    /// `Z2` of equation (10), in min².
    pub fn imbalance_min2(&self, spread: i128, drivers: usize) -> f64 {
        spread as f64 / (drivers as f64 * self.loads_per_minute().powi(2))
    }
}
