//! What the hints show ("The fewest drivers", "The least walking"), and the greatest walking `U`.

use super::duty::Route;
use super::problem::{NO_LIMIT, Problem, Room};
use super::verdict::{Checked, require};

/// Every plan has at least this many duties. The tasks are distinct.
pub fn bottleneck(p: &Problem, tasks: &[usize]) -> usize {
    let mut follows = vec![false; p.tasks.len()];
    for &i in tasks {
        (i + 1..p.tasks.len()).for_each(|j| follows[j] = follows[j] || p.leg(i, j).is_some());
    }
    tasks
        .len()
        .saturating_sub(follows.iter().filter(|&&f| f).count())
}

/// Bounds on the walking of any plan of `c` duties.
#[derive(Default)]
pub struct Walking {
    pub least: i64,
    pub most: i64,
    /// `LEAVE` and then `ENTER`, each within 2^46. Until some are confirmed, all are 0.
    duals: Vec<i64>,
    /// Empty if the file gives no detours. `NO_LIMIT` or more means that no plan has the leg.
    detours: Vec<Vec<i64>>,
}

impl Walking {
    /// Looks at each way that a duty could take. Gives `None` if one is not in whole walking units.
    pub fn new(p: &Problem) -> Option<Self> {
        let n = p.tasks.len();
        let mut lounges: Vec<_> = p.types.iter().map(|ty| ty.lounge).collect();
        lounges.sort();
        lounges.dedup();
        let mut rooms = vec![None];
        rooms.extend(
            p.rooms
                .iter()
                .filter(|&&r| r != Room::Lounge)
                .map(|&r| Some(r)),
        );
        if p.rooms.contains(&Room::Lounge) {
            rooms.extend(lounges.iter().map(|&point| Some(Room::Point(point))));
        }
        let longer = |most: i64, cm: i64| (cm % p.unit_cm == 0).then_some(most.max(cm));
        let (mut first, mut sum) = (0, 0);
        for (i, task) in p.tasks.iter().enumerate() {
            first = lounges
                .iter()
                .try_fold(first, |most, &l| longer(most, p.distance(l, task.on)))?;
            let later = (i + 1..n).filter(|&j| p.tasks[j].end - task.start <= p.limits[0]);
            let ways = later.flat_map(|j| rooms.iter().filter_map(move |&r| p.way(i, j, r, 0)));
            let home = lounges.iter().map(|&lounge| p.distance(task.off, lounge));
            sum += ways.map(|way| way.0).chain(home).try_fold(0, longer)?;
        }
        let most = (sum + p.drivers.min(n) as i64 * first) / p.unit_cm;
        Some(Walking {
            least: 0,
            most,
            duals: vec![0; 2 * n + 2],
            detours: vec![],
        })
    }

    pub fn excess(&self, from: usize, to: usize, length: i64) -> i64 {
        length - self.duals[from] - self.duals[self.duals.len() / 2 + to]
    }

    /// Without detours, the excess is still a least amount by which a plan walks more than `L`.
    pub fn detour(&self, from: usize, to: usize, length: i64) -> i64 {
        let known = self.detours.get(from).map(|row| row[to]);
        known.unwrap_or(self.excess(from, to, length))
    }

    pub fn adopt_duals(&mut self, p: &Problem, duals: Vec<i64>) -> Checked {
        let n = p.tasks.len();
        for (a, b) in (0..=n).flat_map(|a| (0..=n).map(move |b| (a, b))) {
            let excess = p
                .leg(a, b)
                .map_or(0, |length| length - duals[a] - duals[n + 1 + b]);
            let name = |stop| {
                if stop < n {
                    format!("task {stop}")
                } else {
                    "the lounge".into()
                }
            };
            require(excess >= 0, || {
                format!(
                    "the leg from {} to {} has the negative excess {excess}",
                    name(a),
                    name(b)
                )
            })?;
        }
        // With more drivers than tasks there is no plan, so any bound holds.
        let lounge = (p.drivers.min(n) as i64 - 1) * (duals[n] + duals[2 * n + 1]);
        (self.least, self.duals) = (duals.iter().sum::<i64>() + lounge, duals);
        Ok(())
    }

    /// Works out the detours from a plan that walks exactly `L`, and with them a lower `U`.
    pub fn adopt_shortest(&mut self, p: &Problem, routes: &[Route]) {
        let n = p.tasks.len();
        let excess = |a, b| {
            p.leg(a, b)
                .map_or(NO_LIMIT, |length| self.excess(a, b, length))
        };
        let mut shortest = Vec::new();
        for (_, tasks) in routes {
            let stops = [&[n], &tasks[..], &[n]].concat();
            shortest.extend(stops.windows(2).map(|leg| (leg[0], leg[1])));
        }
        // path[b][x] leads from "enter b" to "enter x": back along a leg of the plan, on by any leg.
        let mut path = vec![vec![NO_LIMIT; n + 1]; n + 1];
        for &(a, b) in &shortest {
            (0..=n).for_each(|x| path[b][x] = path[b][x].min(excess(a, x)));
        }
        for via in 0..=n {
            let onward = path[via].clone();
            for row in path.iter_mut().filter(|row| row[via] < NO_LIMIT) {
                let there = row[via];
                row.iter_mut()
                    .zip(&onward)
                    .for_each(|(old, on)| *old = (there + on).min(*old));
            }
        }
        // The only arcs into "leave a" come back along the plan's legs out of `a`.
        let mut detours = vec![vec![NO_LIMIT; n + 1]; n + 1];
        for &(a, x) in &shortest {
            (0..=n).for_each(|b| detours[a][b] = detours[a][b].min(excess(a, b) + path[b][x]));
        }
        let usable = |a: usize, b: usize| p.leg(a, b).filter(|_| detours[a][b] < NO_LIMIT);
        let longest = |a| (0..=n).filter_map(|b| usable(a, b)).max().unwrap_or(0);
        self.most = (0..n).map(longest).sum::<i64>() + p.drivers as i64 * longest(n);
        self.detours = detours;
    }
}
