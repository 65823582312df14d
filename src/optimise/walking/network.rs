//! The legs that drivers can walk, and what each costs beyond the least walking.
//!
//! This is reduced-cost fixing on the assignment problem. Every plan walks exactly the least walking
//! plus the reduced costs of its legs, and none of those is negative. So a leg whose cost passes what
//! a region allows is in no plan of that region.

use super::assignment::Assignment;
use super::legs::{Legs, NO_LEG, Node};
use crate::depot::{Depot, Plan, Units};
use crate::optimise::tuning::MOST_TASKS_TO_PROVE;
use crate::optimise::{Clock, WalkingCertificate};

/// Stage 2's view of a depot, for a fixed number of drivers.
pub struct Network {
    pub drivers: usize,
    pub legs: Legs,
    /// Each stop's driving time in load units; none at the lounge.
    pub driving: Vec<i64>,
    pub units: Units,
    pub duals: WalkingCertificate,
    pub least_walking_plan: Plan,
    /// No plan walks further.
    pub most_walking: i64,
    total_driving: i64,
    /// Per leg, row-major; empty past [`MOST_TASKS_TO_PROVE`].
    detours: Vec<i64>,
}

impl Network {
    /// `None` if the clock ran out, or if there is no plan of that many drivers.
    pub fn new(depot: &Depot, drivers: usize, clock: &Clock) -> Option<Self> {
        let legs = Legs::new(depot);
        let Assignment {
            column_of,
            duals,
            plan,
        } = Assignment::solve(&legs, drivers, clock)?;
        let tasks = depot.tasks().len();
        let mut network = Self {
            drivers,
            legs,
            driving: (0..tasks)
                .map(|task| depot.driving(task))
                .chain([0])
                .collect(),
            units: *depot.units(),
            duals,
            least_walking_plan: plan,
            most_walking: 0,
            total_driving: depot.total_driving(),
            detours: Vec::new(),
        };
        if tasks <= MOST_TASKS_TO_PROVE {
            network.detours = network.exact_detours(&column_of);
        }
        let longest = |from| {
            network
                .usable(from)
                .map(|to| network.legs.length(from, to))
                .max()
                .unwrap_or(0)
        };
        network.most_walking =
            (0..tasks).map(longest).sum::<i64>() + drivers as i64 * longest(tasks);
        Some(network)
    }

    pub fn tasks(&self) -> usize {
        self.legs.lounge()
    }

    pub fn lounge(&self) -> Node {
        self.legs.lounge()
    }

    pub fn least_walking(&self) -> i64 {
        self.duals.least_walking
    }

    /// The sum of all workloads of a plan that walks this far.
    pub fn total_load(&self, walking: i64) -> i64 {
        self.units.workload(self.total_driving, walking)
    }

    /// The workload of walking this leg and doing the task that it leads to.
    #[inline]
    pub fn load(&self, from: Node, to: Node) -> i64 {
        self.units
            .workload(self.driving[to], self.legs.length(from, to))
    }

    /// A leg's reduced cost. A plan walks the least walking plus the excess of its legs.
    pub fn excess(&self, from: Node, to: Node) -> i64 {
        match self.legs.length(from, to) {
            NO_LEG => NO_LEG,
            length => length - self.duals.leave[from] - self.duals.enter[to],
        }
    }

    /// Every plan with this leg walks at least this much more than the least walking.
    pub fn detour(&self, from: Node, to: Node) -> i64 {
        let exact = self.detours.get(from * (self.lounge() + 1) + to);
        exact.copied().unwrap_or_else(|| self.excess(from, to))
    }

    /// The stops that may follow `from` in some plan, ascending.
    pub fn usable(&self, from: Node) -> impl Iterator<Item = Node> + '_ {
        (0..=self.lounge()).filter(move |&to| self.detour(from, to) < NO_LEG)
    }

    /// The number of routes over usable legs.
    pub fn route_count(&self) -> f64 {
        count_routes(self.tasks(), |from| self.usable(from))
    }

    /// The order of magnitude of the number of plans: the product, along one plan, of how many
    /// drivers could have taken each task (Knuth's estimate of a search tree).
    pub fn plan_digits(&self) -> f64 {
        let mut driver_of = vec![0; self.tasks()];
        for (driver, route) in self.least_walking_plan.routes().iter().enumerate() {
            route.iter().for_each(|&task| driver_of[task] = driver);
        }
        let mut stops = vec![self.lounge(); self.drivers];
        let digits = driver_of.into_iter().enumerate().map(|(task, driver)| {
            let could = |&&stop: &&Node| self.detour(stop, task) < NO_LEG;
            let at_work = stops
                .iter()
                .filter(|&&stop| stop != self.lounge())
                .filter(could)
                .count();
            let in_lounge = stops
                .iter()
                .filter(could)
                .any(|&stop| stop == self.lounge());
            stops[driver] = task;
            ((at_work + usize::from(in_lounge)) as f64).log10()
        });
        digits.sum()
    }

    /// Forcing a leg into the least-walking plan displaces one row after another, until the cycle
    /// closes. Floyd-Warshall finds the cheapest such cycle; a leg on none is in no plan.
    fn exact_detours(&self, column_of: &[usize]) -> Vec<i64> {
        let (size, lounge) = (column_of.len(), self.lounge());
        let displace = |row: usize| {
            column_of
                .iter()
                .map(move |&column| self.excess(row.min(lounge), column.min(lounge)))
        };
        let mut chain: Vec<Vec<i64>> = (0..size).map(|row| displace(row).collect()).collect();
        for via in 0..size {
            let onward = chain[via].clone();
            for row in chain.iter_mut().filter(|row| row[via] < NO_LEG) {
                let first = row[via];
                row.iter_mut()
                    .zip(&onward)
                    .for_each(|(best, rest)| *best = (*best).min(first + rest));
            }
        }
        let mut holder = vec![0; lounge + 1];
        column_of
            .iter()
            .enumerate()
            .for_each(|(row, &column)| holder[column.min(lounge)] = row);
        let legs = (0..=lounge).flat_map(|from| (0..=lounge).map(move |to| (from, to)));
        legs.map(|(from, to)| (self.excess(from, to) + chain[holder[to]][from]).min(NO_LEG))
            .collect()
    }
}

/// The paths from the lounge back to it. A float, since the count passes 10^100.
pub fn count_routes<Next: Iterator<Item = Node>>(lounge: Node, next: impl Fn(Node) -> Next) -> f64 {
    let mut onward = vec![1.0; lounge + 1];
    for from in (0..lounge).rev().chain([lounge]) {
        onward[from] = next(from).map(|to| onward[to]).sum();
    }
    onward[lounge]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::depot::testing;

    #[test]
    fn least_walking_and_detours_match_enumeration() {
        for seed in 0..150 {
            let depot = testing::random_depot(seed, 8);
            let drivers = (testing::fewest_drivers(&depot) + seed as usize % 2).min(8);
            let network = Network::new(&depot, drivers, &Clock::unlimited()).unwrap();
            let mut least = vec![vec![NO_LEG; 9]; 9];
            for plan in testing::all_plans(&depot, drivers) {
                let walking = depot.score(&plan).walking;
                assert!(walking <= network.most_walking);
                for route in plan.routes() {
                    for leg in [&[8], &route[..], &[8]].concat().windows(2) {
                        least[leg[0]][leg[1]] =
                            least[leg[0]][leg[1]].min(walking - network.least_walking());
                    }
                }
            }
            assert!(depot.is_plan(&network.least_walking_plan, drivers));
            assert_eq!(
                depot.score(&network.least_walking_plan).walking,
                network.least_walking()
            );
            assert_eq!(network.detours, least.concat(), "seed {seed}");
        }
    }
}
