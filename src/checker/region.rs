//! Regions of plans, which every statement comes to, and "What needs no lemma".
//!
//! A walking is within 0 to `U` before it is multiplied. `Normal::new` checks the products that a normal needs.

use super::problem::{NO_LIMIT, Problem};
use super::{Witness, walking::Walking};

/// Above any spread.
pub const NO_CAP: i128 = 1 << 120;

/// The paper's constraint (29), solved for the spread: it is at least `(rise * walking + offset) / run`.
/// The normals of a file differ only in their offset, so the greater one admits less.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Normal {
    offset: i128,
    rise: i128,
    run: i128,
}

impl Normal {
    /// Normal `j` of `count`, unless a sum could overflow for a walking up to `furthest`, which is at least `w2`.
    pub fn new(
        [(w1, s1), (w2, s2)]: [(i64, i128); 2],
        j: i128,
        count: i128,
        furthest: i64,
    ) -> Option<Self> {
        let (m, across) = (count - 1, i128::from(w2 - w1));
        s1.checked_mul(8 * m * i128::from(furthest))?;
        let offset =
            s2 * m * across - (s1 - s2) * (m * i128::from(w1) + (m - 2 * (j - 1)) * across);
        Some(Normal {
            offset,
            rise: (s1 - s2) * m,
            run: m * across,
        })
    }
}

/// The sets of `duties` duties, or unless `exact` of fewer, that leave at most `left` tasks out, walk `from` to `to`,
/// have a spread of at most `cap`, and that `normal` admits. A statement says that some regions are empty.
#[derive(Clone, Copy)]
pub struct Region {
    pub exact: bool,
    pub duties: usize,
    pub left: usize,
    pub from: i64,
    pub to: i64,
    pub cap: i128,
    pub normal: Option<Normal>,
}

impl Region {
    pub fn short(duties: usize, left: usize) -> Self {
        Region {
            exact: false,
            duties,
            left,
            from: 0,
            to: NO_LIMIT,
            cap: NO_CAP,
            normal: None,
        }
    }

    /// A region of plans of `c` duties.
    pub fn new(p: &Problem, from: i64, to: i64, cap: i128, normal: Option<Normal>) -> Self {
        Region {
            exact: true,
            duties: p.drivers,
            left: 0,
            from,
            to,
            cap: cap.min(NO_CAP),
            normal,
        }
    }

    pub fn admits(&self, walking: i64, spread: i128) -> bool {
        let above = |n: Normal| {
            (n.rise * i128::from(walking) + n.offset + n.run - 1).div_euclid(n.run) <= spread
        };
        self.from <= walking
            && walking <= self.to
            && spread <= self.cap
            && self.normal.is_none_or(above)
    }

    pub fn holds(&self, plan: &Witness) -> bool {
        let duties = if self.exact {
            plan.routes.len() == self.duties
        } else {
            plan.routes.len() <= self.duties
        };
        duties && plan.left <= self.left && self.admits(plan.walking, plan.spread)
    }

    /// Whether this region holds all of `other` at the walkings that they share.
    pub fn covers(&self, other: &Region) -> bool {
        let duties =
            (other.exact || !self.exact) && self.duties >= other.duties && self.left >= other.left;
        duties && self.cap >= other.cap && self.normal <= other.normal
    }

    /// Cuts off the walkings that need no lemma. What is left of an exact region lies within `L` to `U`.
    pub fn trim(self, p: &Problem, walking: &Walking) -> Option<Region> {
        let (c, n) = (self.duties as i64, p.tasks.len());
        if self.cap < 0 || self.from > self.to || self.duties > n || (c == 0 && self.left < n) {
            return None;
        } else if !self.exact {
            return Some(self);
        }
        // The mean workload and the normal's least spread both rise with the walking, so halve the interval.
        let open = |w| {
            self.admits(w, self.cap)
                && (!p.busiest || i128::from((p.total(w) + c - 1) / c) <= self.cap)
        };
        let from = self.from.max(walking.least);
        let (mut to, mut closed) = (from - 1, self.to.min(walking.most) + 1);
        while to + 1 < closed {
            let w = to.midpoint(closed);
            *(if open(w) { &mut to } else { &mut closed }) = w;
        }
        // The remainder repeats after `c` walkings.
        let uneven = |r: i64| !p.busiest && i128::from(r * (c - r)) > self.cap;
        let from = (from..=to)
            .take(self.duties)
            .find(|&w| !uneven(p.total(w) % c))?;
        Some(Region { from, to, ..self })
    }

    /// The least region with no normal that holds these regions of one statement, if there are any.
    pub fn hull(regions: &[Region]) -> Option<Region> {
        let grow = |a: Self, b: Self| Region {
            from: a.from.min(b.from),
            to: a.to.max(b.to),
            cap: a.cap.max(b.cap),
            ..a
        };
        regions
            .iter()
            .map(|&region| Region {
                normal: None,
                ..region
            })
            .reduce(grow)
    }
}
