//! "The walk over partial plans", which settles regions of a plain problem. `completions` says why sums stay in range.

use super::completions::{Completions, NEVER};
use super::{Checked, goal::Goal, middle::Middle, walking::Walking};
use std::collections::HashSet;

/// A driver's last stop and workload. A crew lists those in the lounge first, and then by stop.
pub type Driver = (usize, i64);

struct Walk<'a> {
    goal: &'a Goal<'a>,
    middle: &'a mut Middle,
    table: Completions<'a>,
    /// `best[stop][task]`: the best completion of the driver at `stop` by `task` or any later stop.
    best: Vec<Vec<i128>>,
    /// The stop before each task that has been handed out.
    before: Vec<usize>,
    dead_ends: HashSet<Vec<Driver>>,
}

pub fn search(goal: &Goal, walking: &Walking, middle: &mut Middle) -> Checked {
    let (n, table) = (goal.p.tasks.len(), Completions::new(goal, walking)?);
    let (best, before) = (vec![vec![NEVER; n + 1]; n + 1], vec![n; n]);
    let mut walk = Walk {
        goal,
        middle,
        table,
        best,
        before,
        dead_ends: HashSet::new(),
    };
    walk.arrive(n, 0, 0);
    walk.visit(
        0,
        &vec![(n, 0); goal.p.drivers],
        goal.room,
        goal.hull.to - walking.least,
    )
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
        let (goal, n) = (self.goal, self.before.len());
        if task == n {
            return self.judge(crew);
        }
        goal.work.spend(20 + 10 * crew.len())?;
        let waiting: i128 = crew
            .iter()
            .map(|driver| self.best[driver.0][task + 1])
            .sum();
        for (i, &(stop, load)) in crew.iter().enumerate() {
            let alike = i > 0 && crew[i - 1].0 == stop;
            let Some(leg) = self.table.legs[stop][task].filter(|leg| leg.excess <= slack && !alike)
            else {
                continue;
            };
            if waiting - self.best[stop][task + 1] + self.table.by_leg(stop, task, load) > room {
                continue;
            }
            let next = [&crew[..i], &crew[i + 1..], &[(task, load + leg.gain)]].concat();
            goal.work.spend(150 + 15 * crew.len() + 4 * (n - task))?;
            if self.dead_ends.contains(&next) || !self.middle.may_finish(goal, &next)? {
                continue;
            }
            self.before[task] = stop;
            self.arrive(task, load + leg.gain, task + 1);
            self.visit(
                task + 1,
                &next,
                room + goal.hint.prices[task] - leg.cost,
                slack - leg.excess,
            )?;
            if self.dead_ends.len() * (crew.len() + 4) < 1 << 24 {
                self.dead_ends.insert(next);
            }
        }
        Ok(())
    }

    /// Scores a crew that has done every task, if each driver has a leg home.
    fn judge(&self, crew: &[Driver]) -> Checked {
        let n = self.before.len();
        let loads = crew
            .iter()
            .map(|&(stop, load)| Some(load + self.table.legs[stop][n]?.gain));
        let Some(loads) = loads.collect::<Option<Vec<_>>>() else {
            return Ok(());
        };
        let earlier = |&task: &usize| Some(self.before[task]).filter(|&stop| stop < n);
        let backwards =
            |driver: &Driver| Vec::from_iter(std::iter::successors(Some(driver.0), earlier));
        self.goal.judge(&loads, || {
            crew.iter()
                .map(|driver| (0, backwards(driver).into_iter().rev().collect()))
                .collect()
        })
    }
}
