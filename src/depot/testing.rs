//! Seeded small depots and exhaustive enumeration, the reference for property tests.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Depot, Plan, Route, Site, Task};

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Asymmetric distances and tasks of no duration throughout. By `seed % 3`: a coarse grid full of
/// ties; half metres; or centimetres and seconds at an awkward speed, with a buffer.
pub fn random_depot(seed: u64, tasks: usize) -> Depot {
    let mut rng = rng(seed);
    let (step_cm, step_s, speed_cm_per_min, buffer_s) =
        [(9_000, 60, 9_000, 0), (50, 60, 9_000, 0), (1, 1, 8_333, 30)][(seed % 3) as usize];
    let points = 6;
    let site = Site {
        points: (0..points).map(|point| format!("p{point}")).collect(),
        distances_cm: (0..points * points)
            .map(|_| rng.random_range(0..45_000) / step_cm * step_cm)
            .collect(),
        walk_unit: Default::default(),
        lounge: 0,
        speed_cm_per_min,
        buffer_s,
    };
    let horizon_s = 360 * tasks as i64;
    let tasks = (1..=tasks)
        .map(|id| {
            let start_s = rng.random_range(0..horizon_s) / step_s * step_s;
            let end_s = start_s + rng.random_range(-60..480).max(0) / step_s * step_s;
            let clock = |s: i64| format!("{}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60);
            Task {
                id: id.to_string(),
                start_point: rng.random_range(0..points),
                end_point: rng.random_range(0..points),
                start_s,
                end_s,
                start_text: clock(start_s),
                end_text: clock(end_s),
                ..Task::default()
            }
        })
        .collect();
    Depot::new(format!("random-{seed}"), site, tasks)
}

/// Every plan of exactly `drivers` drivers.
pub fn all_plans(depot: &Depot, drivers: usize) -> Vec<Plan> {
    fn extend(
        depot: &Depot,
        drivers: usize,
        task: usize,
        routes: &mut Vec<Route>,
        found: &mut Vec<Plan>,
    ) {
        if task == depot.tasks().len() {
            if routes.len() == drivers {
                found.push(Plan::new(routes.clone()));
            }
            return;
        }
        for driver in 0..drivers.min(routes.len() + 1) {
            if driver == routes.len() {
                routes.push(vec![task].into());
                extend(depot, drivers, task + 1, routes, found);
                routes.pop();
            } else if depot.connects(*routes[driver].last().unwrap(), task) {
                routes[driver].push(task);
                extend(depot, drivers, task + 1, routes, found);
                routes[driver].pop();
            }
        }
    }
    let mut found = Vec::new();
    extend(depot, drivers, 0, &mut Vec::new(), &mut found);
    found
}

pub fn fewest_drivers(depot: &Depot) -> usize {
    (1..)
        .find(|&drivers| !all_plans(depot, drivers).is_empty())
        .unwrap()
}
