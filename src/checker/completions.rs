//! Lower bounds on the rest of a route's reduced cost in a plain problem ("Completions").
//!
//! `goal` says why a reduced cost is within 2^112. With `NEVER` in it, one is within 2^115, and there are at most
//! 1000 drivers. A workload that matters is that of a route, so below 2^46.

use super::problem::NO_LIMIT;
use super::{Checked, goal::Goal, walking::Walking};

/// Stands for no completion. It is above any room, and like any other number it is a lower bound on none.
pub const NEVER: i128 = 1 << 114;

#[derive(Clone, Copy)]
pub struct Leg {
    pub gain: i64,
    pub excess: i64,
    pub cost: i128,
}

pub struct Completions<'a> {
    goal: &'a Goal<'a>,
    /// The legs that a plan in the regions may have.
    pub legs: Vec<Vec<Option<Leg>>>,
    /// The whole workload nearest to `M / S`.
    ideal: i64,
    shift: u32,
    /// The least and greatest workload that matters after each task. The lounge has the window.
    ranges: Vec<[i64; 2]>,
    /// For each task and cell of its range: its completion, less its price.
    cells: Vec<Vec<i128>>,
}

impl<'a> Completions<'a> {
    pub fn new(goal: &'a Goal<'a>, walking: &Walking) -> Checked<Self> {
        let (p, n, hint) = (goal.p, goal.p.tasks.len(), &goal.hint);
        goal.work.spend(30 * n * n)?;
        let leg = |from, to| {
            let length = p.leg(from, to)?;
            let [excess, detour] = walking.extra(from, to, length)?;
            let (gain, cost) = (p.gain(length, to), goal.rate * i128::from(length));
            (detour <= goal.hull.to - walking.least).then_some(Leg { gain, excess, cost })
        };
        let legs = Vec::from_iter((0..=n).map(|from| (0..=n).map(|to| leg(from, to)).collect()));
        let ideal =
            ((hint.centre + hint.scale / 2) / hint.scale.max(1)).clamp(0, NO_LIMIT.into()) as i64;
        let (ranges, cells) = (vec![goal.window; n + 1], vec![Vec::new(); n]);
        let mut table = Completions {
            goal,
            legs,
            ideal,
            shift: hint.shift,
            ranges,
            cells,
        };
        table.find_ranges(n);
        // Any shift is sound, so coarsen it until the table is of a bearable size.
        let steps = Vec::from_iter((0..n).map(|i| table.legs_from(i).count() + 8));
        let updates = |table: &Self| {
            (0..n)
                .map(|i| table.width(i).min(1 << 30) * steps[i])
                .sum::<usize>()
        };
        while updates(&table) > 1 << 26 {
            table.shift += 1;
        }
        goal.work.spend(3 * updates(&table))?;
        (0..n)
            .rev()
            .for_each(|task| table.cells[task] = table.row(task));
        Ok(table)
    }

    fn legs_from(&self, stop: usize) -> impl Iterator<Item = (usize, Leg)> {
        self.legs[stop]
            .iter()
            .enumerate()
            .filter_map(|(to, leg)| Some((to, (*leg)?)))
    }

    /// Keeps the workloads from which the window can be reached, and then those that can occur.
    fn find_ranges(&mut self, n: usize) {
        let grow = |all: [i64; 2], [a, b]: [i64; 2]| {
            if a <= b {
                [all[0].min(a), all[1].max(b)]
            } else {
                all
            }
        };
        for i in (0..n).rev() {
            let onward = self
                .legs_from(i)
                .map(|(j, leg)| self.ranges[j].map(|load| load - leg.gain));
            self.ranges[i] = onward.fold([NO_LIMIT, -1], grow);
        }
        for j in 0..n {
            let arrive = |i: usize| {
                let (gain, [low, high]) = (
                    self.legs[i][j]?.gain,
                    if i < n { self.ranges[i] } else { [0, 0] },
                );
                Some([
                    self.ranges[j][0].max(low + gain),
                    self.ranges[j][1].min(high + gain),
                ])
            };
            self.ranges[j] = (0..=n).filter_map(arrive).fold([NO_LIMIT, -1], grow);
        }
    }

    fn width(&self, task: usize) -> usize {
        let [low, high] = self.ranges[task];
        ((high >> self.shift) - (low >> self.shift) + 1).max(0) as usize
    }

    fn row(&self, task: usize) -> Vec<i128> {
        let (shift, within_cell) = (self.shift, (1 << self.shift) - 1);
        let (mut row, first) = (vec![NEVER; self.width(task)], self.ranges[task][0] >> shift);
        for (to, leg) in self.legs_from(task) {
            let Some(onward) = self.cells.get(to) else {
                for (low, value) in (first..)
                    .map(|cell| (cell << shift) + leg.gain)
                    .zip(&mut row)
                {
                    *value = (leg.cost + self.at_home(low, low + within_cell)).min(*value);
                }
                continue;
            };
            // The moved cell overlaps one or two cells of the next task.
            for moved in leg.gain >> shift..=(leg.gain + within_cell) >> shift {
                let offset = first + moved - (self.ranges[to][0] >> shift);
                let here = row.iter_mut().skip((-offset).max(0) as usize);
                let there = onward.iter().skip(offset.max(0) as usize);
                here.zip(there)
                    .for_each(|(value, rest)| *value = (leg.cost + rest).min(*value));
            }
        }
        row.iter_mut()
            .for_each(|value| *value -= self.goal.hint.prices[task]);
        row
    }

    /// The least square of a final workload from `low` to `high` within the window.
    fn at_home(&self, low: i64, high: i64) -> i128 {
        let (low, high) = (low.max(self.goal.window[0]), high.min(self.goal.window[1]));
        if low > high {
            NEVER
        } else {
            self.goal.square(self.ideal.clamp(low, high))
        }
    }

    /// The completion of a driver who has this workload and takes the leg between these stops.
    pub fn by_leg(&self, from: usize, to: usize, load: i64) -> i128 {
        let Some(leg) = &self.legs[from][to] else {
            return NEVER;
        };
        let (load, [low, high]) = (load + leg.gain, self.ranges[to]);
        match self.cells.get(to) {
            _ if load < low || load > high => NEVER,
            Some(row) => leg.cost + row[((load >> self.shift) - (low >> self.shift)) as usize],
            None => leg.cost + self.at_home(load, load),
        }
    }
}
