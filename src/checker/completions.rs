//! Lower bounds on the rest of a route's reduced cost in a plain problem ("Prices on squares").

use super::cover::ONE;
use super::hints::Walking;
use super::problem::{NO_LIMIT, Problem};
use super::region::Region;
use super::verdict::Checked;
use super::work::{Work, within};

/// No true sum of costs passes `LARGE`. So a value near `NEVER` means that there is no completion.
const LARGE: i128 = 1 << 124;
pub const NEVER: i128 = 1 << 126;

#[derive(Clone, Default)]
pub struct Hint {
    pub prices: std::rc::Rc<[i128]>,
    /// `SCALE`, `CENTRE` and `SHIFT`, unless the prices are on walking.
    pub square: Option<(i128, i128, u32)>,
}

#[derive(Clone, Copy)]
pub struct Leg {
    pub gain: i64,
    pub excess: i64,
    pub cost: i128,
}

/// A route costs its legs, plus `c (S W - M)²`, less its prices. One of the first two is 0.
#[derive(Default)]
pub struct Completions {
    pub legs: Vec<Vec<Option<Leg>>>,
    /// The most that the prices and reduced costs of a plan in the regions add up to.
    pub room: i128,
    drivers: i128,
    scale: i128,
    centre: i128,
    /// The whole workload nearest to `M / S`.
    ideal: i64,
    shift: u32,
    /// The least and greatest workload that matters after each task. The lounge has the window.
    ranges: Vec<(i64, i64)>,
    /// For each task and cell of its range: its completion, less its price.
    cells: Vec<Vec<i128>>,
}

impl Completions {
    pub fn new(
        p: &Problem,
        walking: &Walking,
        regions: &[Region],
        hint: &Hint,
        work: &Work,
    ) -> Checked<Self> {
        let (n, hull) = (p.tasks.len(), Region::hull(regions));
        work.spend(40 * n * n + 1000)?;
        let mut table = Completions::default();
        (table.scale, table.centre, table.shift) = hint.square.unwrap_or_default();
        let (c, scale, centre) = (p.drivers as i128, table.scale, table.centre);
        let (rate, window) = (hint.square.map_or(ONE, |_| 0), hull.window(p));
        // No route costs more than `size` either way, and no sum has more than c + 2 such terms.
        let far = |load: i64| (scale * i128::from(load) - centre).saturating_pow(2);
        let size = far(window.0)
            .max(far(window.1))
            .saturating_mul(c)
            .max(ONE << 48);
        let size = hint
            .prices
            .iter()
            .fold(size, |sum, price| sum.saturating_add(price.abs()));
        within(size < LARGE / (c + 2), "the hint's numbers are too large")?;
        let room = |r: &Region| {
            let off = |w| (scale * i128::from(p.total(w)) - c * centre).saturating_pow(2);
            let cap = r
                .cap
                .saturating_mul(scale * scale)
                .max(rate * i128::from(r.to));
            cap.saturating_add(off(r.from).max(off(r.to))).min(LARGE)
        };
        (table.drivers, table.room) = (c, regions.iter().map(room).max().unwrap_or(0));
        table.ideal = ((centre + scale / 2) / scale.max(1)).clamp(0, NO_LIMIT.into()) as i64;
        let leg = |a, b| {
            let length = p.leg(a, b)?;
            let (gain, excess) = (p.gain(length, b), walking.excess(a, b, length));
            let cost = rate * i128::from(length);
            (walking.detour(a, b, length) <= hull.to - walking.least).then_some(Leg {
                gain,
                excess,
                cost,
            })
        };
        table.legs = Vec::from_iter((0..=n).map(|a| (0..=n).map(|b| leg(a, b)).collect()));
        table.find_ranges(window);
        table.fill(&hint.prices, work)?;
        Ok(table)
    }

    fn legs_from(&self, stop: usize) -> impl Iterator<Item = (usize, Leg)> {
        let legs = self.legs[stop].iter().enumerate();
        legs.filter_map(|(to, leg)| Some((to, (*leg)?)))
    }

    /// Keeps the workloads from which the window can be reached, and then those that can occur.
    fn find_ranges(&mut self, window: (i64, i64)) {
        let (n, empty) = (self.legs.len() - 1, (NO_LIMIT, -1));
        let grow = |all: (i64, i64), (low, high): (i64, i64)| match low <= high {
            true => (all.0.min(low), all.1.max(high)),
            false => all,
        };
        let mut ranges = vec![window; n + 1];
        for i in (0..n).rev() {
            let back = |(j, leg): (usize, Leg)| (ranges[j].0 - leg.gain, ranges[j].1 - leg.gain);
            ranges[i] = self.legs_from(i).map(back).fold(empty, grow);
        }
        for j in 0..n {
            let arrive = |i: usize| {
                let (gain, (low, high)) = (
                    self.legs[i][j]?.gain,
                    if i < n { ranges[i] } else { (0, 0) },
                );
                Some((ranges[j].0.max(low + gain), ranges[j].1.min(high + gain)))
            };
            ranges[j] = (0..=n).filter_map(arrive).fold(empty, grow);
        }
        self.ranges = ranges;
    }

    fn width(&self, task: usize) -> usize {
        let (low, high) = self.ranges[task];
        ((high >> self.shift) - (low >> self.shift) + 1).max(0) as usize
    }

    fn fill(&mut self, prices: &[i128], work: &Work) -> Checked {
        let n = prices.len();
        // Any shift is sound, so coarsen it until the table is of a bearable size.
        let legs: Vec<_> = (0..n).map(|i| self.legs_from(i).count() + 8).collect();
        let updates = |table: &Self| (0..n).map(|i| table.width(i).min(1 << 30) * legs[i]).sum();
        while (1 << 26) < updates(self) {
            self.shift += 1;
        }
        work.spend(updates(self).saturating_mul(2))?;
        let (shift, within_cell) = (self.shift, (1 << self.shift) - 1);
        self.cells = vec![Vec::new(); n];
        for i in (0..n).rev() {
            let (mut row, first) = (vec![NEVER; self.width(i)], self.ranges[i].0 >> shift);
            for (j, leg) in self.legs_from(i) {
                if j == n {
                    for (cell, value) in (first..).zip(&mut row) {
                        let low = (cell << shift) + leg.gain;
                        *value = (leg.cost + self.at_home(low, low + within_cell)).min(*value);
                    }
                    continue;
                }
                // The moved cell overlaps one or two cells of task `j`.
                for moved in leg.gain >> shift..=(leg.gain + within_cell) >> shift {
                    let offset = first + moved - (self.ranges[j].0 >> shift);
                    let here = row.iter_mut().skip((-offset).max(0) as usize);
                    let there = self.cells[j].iter().skip(offset.max(0) as usize);
                    here.zip(there)
                        .for_each(|(value, on)| *value = (leg.cost + on).min(*value));
                }
            }
            row.iter_mut().for_each(|value| *value -= prices[i]);
            self.cells[i] = row;
        }
        Ok(())
    }

    /// The least square of a final workload from `low` to `high` within the window.
    fn at_home(&self, low: i64, high: i64) -> i128 {
        let window = self.ranges[self.cells.len()];
        let (low, high) = (low.max(window.0), high.min(window.1));
        if low > high {
            return NEVER;
        }
        self.drivers * (self.scale * i128::from(self.ideal.clamp(low, high)) - self.centre).pow(2)
    }

    /// The completion of a driver who has this workload and takes the leg between these stops.
    pub fn by_leg(&self, from: usize, to: usize, load: i64) -> i128 {
        let Some(leg) = &self.legs[from][to] else {
            return NEVER;
        };
        let (load, (low, high)) = (load + leg.gain, self.ranges[to]);
        leg.cost
            + match self.cells.get(to) {
                _ if load < low || load > high => NEVER,
                Some(row) => row[((load >> self.shift) - (low >> self.shift)) as usize],
                None => self.at_home(load, load),
            }
    }
}

impl Hint {
    pub fn zero(p: &Problem) -> Hint {
        let (prices, square) = (vec![0; p.tasks.len()].into(), None);
        Hint { prices, square }
    }
}
