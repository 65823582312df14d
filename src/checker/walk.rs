//! "The walk over partial plans", which settles regions of a plain problem.

use super::completions::{Completions, Hint, NEVER};
use super::duty::score;
use super::hints::Walking;
use super::middle::Middle;
use super::problem::Problem;
use super::region::Region;
use super::verdict::Checked;
use super::work::Work;
use std::collections::HashSet;

/// A driver's last stop and workload. A crew lists those in the lounge first, and then by stop.
pub type Driver = (usize, i64);

struct Walk<'a> {
    p: &'a Problem,
    regions: &'a [Region],
    work: &'a Work,
    middle: &'a mut Middle,
    table: Completions,
    prices: &'a [i128],
    /// `best[stop][task]`: the best completion of the driver at `stop` by `task` or any later stop.
    best: Vec<Vec<i128>>,
    /// The stop before each task that has been handed out.
    before: Vec<usize>,
    dead_ends: HashSet<Vec<Driver>>,
}

pub fn search(
    p: &Problem,
    walking: &Walking,
    regions: &[Region],
    hint: &Hint,
    middle: &mut Middle,
    work: &Work,
) -> Checked {
    let (n, table) = (
        p.tasks.len(),
        Completions::new(p, walking, regions, hint, work)?,
    );
    let room = table.room - hint.prices.iter().sum::<i128>();
    let (best, before) = (vec![vec![NEVER; n + 2]; n + 1], vec![n; n]);
    let (prices, dead_ends) = (&hint.prices[..], HashSet::new());
    let mut walk = Walk {
        p,
        regions,
        work,
        middle,
        table,
        prices,
        best,
        before,
        dead_ends,
    };
    walk.arrive(n, 0, 0);
    let slack = Region::hull(regions).to - walking.least;
    walk.visit(0, &vec![(n, 0); p.drivers], room, slack)
}

impl Walk<'_> {
    fn arrive(&mut self, stop: usize, load: i64, next: usize) {
        let mut least = NEVER;
        for to in (next..=self.before.len()).rev() {
            least = least.min(self.table.by_leg(stop, to, load));
            self.best[stop][to] = least;
        }
    }

    /// Hands out `task`. `room` is left for the completions, and `slack` for the excess of legs.
    fn visit(&mut self, task: usize, crew: &[Driver], room: i128, slack: i64) -> Checked {
        let n = self.before.len();
        // Only a sum with `NEVER` in it can saturate, and that stays above the room.
        let add = |sum: i128, driver: &Driver| sum.saturating_add(self.best[driver.0][task]);
        if crew.iter().fold(0, add) > room {
            return Ok(());
        } else if task == n {
            return self.judge(crew);
        }
        for (i, &(stop, load)) in crew.iter().enumerate() {
            let alike = i > 0 && crew[i - 1].0 == stop;
            let Some(leg) = self.table.legs[stop][task].filter(|l| l.excess <= slack && !alike)
            else {
                continue;
            };
            self.work.spend(20 + 3 * crew.len())?;
            let others = crew[..i].iter().chain(&crew[i + 1..]);
            let add = |sum: i128, other: &Driver| sum.saturating_add(self.best[other.0][task + 1]);
            if others.fold(self.table.by_leg(stop, task, load), add) > room {
                continue;
            }
            let next = [&crew[..i], &crew[i + 1..], &[(task, load + leg.gain)]].concat();
            self.work.spend(150 + 15 * crew.len() + 4 * (n - task))?;
            if self.dead_ends.contains(&next)
                || !self
                    .middle
                    .may_finish(self.p, self.regions, &next, self.work)?
            {
                continue;
            }
            self.before[task] = stop;
            self.arrive(task, load + leg.gain, task + 1);
            let room = room + self.prices[task] - leg.cost;
            self.visit(task + 1, &next, room, slack - leg.excess)?;
            if self.dead_ends.len() * (crew.len() + 4) < 1 << 24 {
                self.dead_ends.insert(next);
            }
        }
        Ok(())
    }

    /// Scores a crew that has done every task. Each driver has a completion, so has a leg home.
    fn judge(&self, crew: &[Driver]) -> Checked {
        let (p, n) = (self.p, self.before.len());
        self.work.spend(50 + 20 * self.regions.len())?;
        let home = |stop: usize| self.table.legs[stop][n].map_or(0, |leg| leg.gain);
        let loads = crew.iter().map(|&(stop, load)| load + home(stop));
        let walking = (loads.clone().sum::<i64>() - p.task_time) / p.k;
        let spread = p.spread(loads, p.busiest);
        if !self.regions.iter().any(|r| r.holds(walking, spread)) {
            return Ok(());
        }
        let earlier = |&task: &usize| Some(self.before[task]).filter(|&stop| stop < n);
        let route = |driver: &Driver| {
            let tasks = Vec::from_iter(std::iter::successors(Some(driver.0), earlier));
            (0, tasks.into_iter().rev().collect())
        };
        Err(score(p, crew.iter().map(route).collect(), self.work)?
            .0
            .refutes())
    }
}
