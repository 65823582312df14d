//! Regions of plans, the normals, and "What needs no lemma".

use super::hints::Walking;
use super::problem::Problem;

/// Above any spread.
pub const NO_CAP: i128 = 1 << 120;

/// The line on which a normal's least spread lies: `base + rise * (m * w + offset) / run`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Normal {
    /// From 1. The file has one set of normals, so the higher number admits less.
    pub j: i128,
    pub m: i128,
    pub ends: [(i64, i128); 2],
}

impl Normal {
    /// The paper's constraint (29), solved for the spread.
    fn least_spread(&self, walking: i64) -> i128 {
        let ([(w1, s1), (w2, s2)], m) = (self.ends, self.m);
        let (across, rise) = (i128::from(w2 - w1), s1 - s2);
        let along = i128::from(walking - w1) * m - (m - 2 * (self.j - 1)) * across;
        // This is s2 + rise * along / run, rounded up. As m <= 2^15, run <= 2^62 and |along| <= 2^63.
        // Where the whole part saturates, it is beyond every spread on that side.
        let run = m * across;
        let rest = s2 + (rise % run * along + run - 1).div_euclid(run);
        (rise / run).saturating_mul(along).saturating_add(rest)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Region {
    pub from: i64,
    pub to: i64,
    pub cap: i128,
    pub normal: Option<Normal>,
}

impl Region {
    pub fn new(from: i64, to: i64, cap: i128, normal: Option<Normal>) -> Self {
        let cap = cap.min(NO_CAP);
        Region {
            from,
            to,
            cap,
            normal,
        }
    }

    pub fn holds(&self, walking: i64, spread: i128) -> bool {
        let inside = self.from <= walking && walking <= self.to && spread <= self.cap;
        inside
            && self
                .normal
                .is_none_or(|n| n.least_spread(walking) <= spread)
    }

    /// Cuts off the walkings that need no lemma. What is left lies within 0 to `U`.
    pub fn trim(mut self, p: &Problem, walking: &Walking) -> Option<Region> {
        let c = p.drivers as i64;
        if self.cap < 0 || !(1..=p.tasks.len()).contains(&p.drivers) {
            return None;
        }
        // The mean workload and the normal's least spread both rise with the walking.
        let mean = |w| (p.total(w) + c - 1) / c * i64::from(p.busiest);
        let open = |w| self.holds(w, self.cap) && i128::from(mean(w)) <= self.cap;
        let from = self.from.max(walking.least).max(0);
        let (mut to, mut closed) = (from - 1, self.to.min(walking.most) + 1);
        while to + 1 < closed {
            let w = to.midpoint(closed);
            *(if open(w) { &mut to } else { &mut closed }) = w;
        }
        // The remainder repeats after `c` walkings.
        let uneven = |r: i64| !p.busiest && i128::from(r * (c - r)) > self.cap;
        let from = (from..=to)
            .take(p.drivers)
            .find(|&w| !uneven(p.total(w) % c))?;
        (self.from, self.to) = (from, to);
        Some(self)
    }

    /// The least region with no normal that holds all of these.
    pub fn hull(regions: &[Region]) -> Region {
        let grow = |a: Region, b: &Region| {
            Region::new(a.from.min(b.from), a.to.max(b.to), a.cap.max(b.cap), None)
        };
        regions.iter().fold(Region::new(1 << 60, 0, 0, None), grow)
    }

    /// The least and greatest workload of a driver in a trimmed region.
    pub fn window(&self, p: &Problem) -> (i64, i64) {
        let (c, s) = (p.drivers as i128, self.cap);
        let (least, most) = (i128::from(p.total(self.from)), i128::from(p.total(self.to)));
        // A product that saturates still has a root above `c` times any workload.
        let others = s.saturating_mul(c - 1);
        let (low, high) = match p.busiest {
            true => (least - others, s),
            false => (
                (least - others.isqrt() + c - 1) / c,
                (most + others.isqrt()) / c,
            ),
        };
        (low.max(0) as i64, high.min(most) as i64)
    }
}
