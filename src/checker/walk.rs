//! "Completions" and "The walk over partial plans", which settle regions of a plain problem.
//!
//! `goal` says why a reduced cost is within 2^112. With `NEVER` in it, one is within 2^115, and there are at most
//! 1000 drivers. A workload that matters is that of a route, so below 2^46.

use super::{Checked, goal::Goal, middle::Driver, middle::Middle, problem::NO_LIMIT, region::Walking};

/// The completion where there is none. Any number would be a sound bound, and this one is above any room.
const NEVER: i128 = 1 << 114;

struct Walk<'a> {
    goal: &'a Goal<'a>,
    middle: &'a mut Middle,
    /// The workload, excess and reduced cost of each leg that a plan in the regions may have.
    legs: Vec<Vec<Option<(i64, i64, i128)>>>,
    /// The least and greatest workload that matters after each task. The lounge has the window.
    ranges: Vec<[i64; 2]>,
    /// For each task, and each cell of `2^shift` workloads in its range: its completion, less its price.
    cells: Vec<Vec<i128>>,
    shift: u32,
    /// `best[stop][task]`: the best completion of the driver now at `stop` by `task` or any later stop.
    best: Vec<Vec<i128>>,
    /// The stop before each task that has been handed out.
    before: Vec<usize>,
    dead_ends: DeadEnds,
}

/// Some of the crews that led nowhere, end to end in `2^bits` slots. A newer crew takes the slot of an older one.
#[derive(Default)]
struct DeadEnds {
    drivers: Vec<Driver>,
    bits: u32,
    added: usize,
}

impl DeadEnds {
    /// Only this hash wraps, and it decides no more than where to look.
    fn slot(&self, crew: &[Driver]) -> std::ops::Range<usize> {
        let mix = |hash: u64, &(stop, load): &Driver| hash ^ ((load as u64) << 10) ^ stop as u64;
        let hash = crew.iter().fold(0, |hash, d| mix(hash, d).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(24));
        let start = (hash % (1 << self.bits)) as usize * crew.len();
        start..start + crew.len()
    }

    fn add(&mut self, crew: &[Driver]) {
        self.added += 2;
        if self.added > 1 << self.bits && crew.len() << self.bits < 1 << 21 {
            self.bits += 2;
            let older = std::mem::replace(&mut self.drivers, vec![(0, -1); crew.len() << self.bits]);
            older.chunks(crew.len()).for_each(|crew| self.put(crew));
        }
        self.put(crew);
    }

    fn put(&mut self, crew: &[Driver]) {
        let slot = self.slot(crew);
        self.drivers[slot].copy_from_slice(crew);
    }
}

pub fn search(goal: &Goal, walking: &Walking, middle: &mut Middle) -> Checked {
    let (n, slack, shift) = (goal.p.tasks.len(), goal.hull.to - walking.least, goal.hint.shift);
    goal.work.spend(30 * n * n)?;
    let leg = |from: usize, to: usize| {
        let (length, gain) = goal.p.leg(from, to)?;
        // While `L` is 0, a leg's length serves as its excess and its detour.
        let [excess, detour] = walking.extra.get(from).map_or(Some([length; 2]), |row| row[to])?;
        (detour <= slack).then_some((gain, excess, goal.rate * i128::from(length)))
    };
    let legs = Vec::from_iter((0..=n).map(|from| (0..=n).map(|to| leg(from, to)).collect()));
    let (ranges, cells, best) = (vec![goal.window; n + 1], vec![Vec::new(); n], vec![vec![NEVER; n + 1]; n + 1]);
    let (before, dead_ends) = (vec![n; n], DeadEnds::default());
    let mut walk = Walk { goal, middle, legs, ranges, cells, shift, best, before, dead_ends };
    walk.find_ranges(n);
    // Any shift is sound, so coarsen it until the table is of a bearable size.
    let steps = Vec::from_iter(walk.legs.iter().map(|row| row.iter().flatten().count() + 8));
    let updates = |walk: &Walk| (0..n).map(|i| walk.width(i).min(1 << 30) * steps[i]).sum::<usize>();
    while updates(&walk) > 1 << 26 {
        walk.shift += 1;
    }
    goal.work.spend(2 * updates(&walk))?;
    (0..n).rev().for_each(|task| walk.cells[task] = walk.completions(task));
    walk.arrive(n, 0, 0);
    walk.visit(0, &mut vec![(n, 0); goal.p.drivers], goal.room, slack)
}

impl Walk<'_> {
    /// Keeps the workloads from which the window can be reached, and then those that can occur.
    fn find_ranges(&mut self, n: usize) {
        let grow = |all: [i64; 2], [a, b]: [i64; 2]| if a <= b { [all[0].min(a), all[1].max(b)] } else { all };
        for i in (0..n).rev() {
            let back = |j: usize| self.legs[i][j].map(|(gain, ..)| self.ranges[j].map(|load| load - gain));
            self.ranges[i] = (0..=n).filter_map(back).fold([NO_LIMIT, -1], grow);
        }
        for j in 0..n {
            let ([low, high], start) = (self.ranges[j], |i| if i < n { self.ranges[i] } else { [0, 0] });
            let arrivals = (0..=n).filter_map(|i| self.legs[i][j].map(|(gain, ..)| start(i).map(|load| load + gain)));
            self.ranges[j] = arrivals.map(|[a, b]| [a.max(low), b.min(high)]).fold([NO_LIMIT, -1], grow);
        }
    }

    fn width(&self, task: usize) -> usize {
        ((self.ranges[task][1] >> self.shift) - (self.ranges[task][0] >> self.shift) + 1).max(0) as usize
    }

    fn completions(&self, task: usize) -> Vec<i128> {
        let (shift, within_cell, hint) = (self.shift, (1 << self.shift) - 1, &self.goal.hint);
        let (mut row, first) = (vec![NEVER; self.width(task)], self.ranges[task][0] >> shift);
        // For the leg home, take the workload of each cell in the window that is nearest to `M / S`.
        let ideal = ((hint.centre + hint.scale / 2) / hint.scale.max(1)).clamp(0, NO_LIMIT.into()) as i64;
        if let (Some((gain, _, cost)), [least, most]) = (self.legs[task][self.cells.len()], self.goal.window) {
            for (start, value) in (first..).map(|cell| (cell << shift) + gain).zip(&mut row) {
                let (low, high) = (start.max(least), (start + within_cell).min(most));
                *value = if low <= high { cost + self.goal.square(ideal.clamp(low, high)) } else { NEVER };
            }
        }
        for (to, (gain, _, cost)) in (0..self.cells.len()).filter_map(|to| Some((to, self.legs[task][to]?))) {
            // The moved cell overlaps one or two cells of the next task.
            for moved in gain >> shift..=(gain + within_cell) >> shift {
                let offset = first + moved - (self.ranges[to][0] >> shift);
                let here = row.iter_mut().skip((-offset).max(0) as usize);
                let there = self.cells[to].iter().skip(offset.max(0) as usize);
                here.zip(there).for_each(|(value, rest)| *value = (cost + rest).min(*value));
            }
        }
        row.into_iter().map(|value| value - hint.prices[task]).collect()
    }

    /// The completion of a driver who has this workload and takes the leg between these stops.
    fn by_leg(&self, from: usize, to: usize, load: i64) -> i128 {
        let Some((gain, _, cost)) = self.legs[from][to] else { return NEVER };
        let (load, [low, high]) = (load + gain, self.ranges[to]);
        match self.cells.get(to) {
            _ if load < low || load > high => NEVER,
            Some(row) => cost + row[((load >> self.shift) - (low >> self.shift)) as usize],
            None => cost + self.goal.square(load),
        }
    }

    fn arrive(&mut self, stop: usize, load: i64, next: usize) {
        let mut least = NEVER;
        for to in (next..=self.before.len()).rev() {
            least = least.min(self.by_leg(stop, to, load));
            self.best[stop][to] = least;
        }
    }

    /// Hands out `task`. `room` is left for the completions, and `slack` for the excess of legs.
    fn visit(&mut self, task: usize, crew: &mut [Driver], room: i128, slack: i64) -> Checked {
        let (goal, n) = (self.goal, self.before.len());
        if task == n {
            let loads = crew.iter().map(|&(stop, load)| Some(load + self.legs[stop][n]?.0)).collect::<Option<Vec<_>>>();
            let earlier = |&task: &usize| Some(self.before[task]).filter(|&stop| stop < n);
            let route = |last| Vec::from_iter(std::iter::successors(Some(last), earlier)).into_iter().rev().collect();
            let routes = || crew.iter().map(|driver| (0, route(driver.0))).collect();
            return loads.map_or(Ok(()), |loads| goal.judge(&loads, routes));
        }
        goal.work.spend(20 + 10 * crew.len())?;
        let waiting: i128 = crew.iter().map(|driver| self.best[driver.0][task + 1]).sum();
        for i in 0..crew.len() {
            // Drivers in the lounge are alike, so only the first is tried.
            let (stop, load) = crew[i];
            let Some((gain, excess, cost)) = self.legs[stop][task].filter(|_| i == 0 || stop < n) else { continue };
            if excess > slack || waiting - self.best[stop][task + 1] + self.by_leg(stop, task, load) > room {
                continue;
            }
            crew[i] = (task, load + gain);
            crew[i..].rotate_left(1);
            goal.work.spend(if self.dead_ends.bits < 16 { 50 } else { 150 } + 10 * crew.len())?;
            let dead = self.dead_ends.drivers.get(self.dead_ends.slot(crew)) == Some(crew);
            if !dead && self.middle.may_finish(goal, crew)? {
                goal.work.spend(50 + 6 * (n - task))?;
                self.before[task] = stop;
                self.arrive(task, load + gain, task + 1);
                self.visit(task + 1, crew, room + goal.hint.prices[task] - cost, slack - excess)?;
                self.dead_ends.add(crew);
            }
            crew[i..].rotate_right(1);
            crew[i] = (stop, load);
        }
        Ok(())
    }
}
