//! Regions of plans, which every statement comes to, and "What needs no lemma".
//!
//! A walking is within 0 to `U` before it is multiplied, and the reader checks the products that a normal needs.
//! A leg is below 2^33, and a chain of exchanges has fewer than 2^9 as their search stops at a negative cycle.

use super::problem::{NO_LIMIT, Problem};
use super::{Checked, Witness, duty::legs, require, text::Read, text::Text};

/// Above any spread.
pub const NO_CAP: i128 = 1 << 120;

/// `[offset, rise, run]` admits a spread of at least `(offset + rise * walking) / run`. The normals of a file differ
/// only in their offset, so the greater one admits less.
pub type Normal = [i128; 3];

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
    pub const ALL: Region =
        Region { exact: false, duties: 0, left: 0, from: 0, to: NO_LIMIT, cap: NO_CAP, normal: None };

    pub fn admits(&self, walking: i64, spread: i128) -> bool {
        let above = |[offset, rise, run]: Normal| (offset + rise * i128::from(walking) - 1).div_euclid(run) < spread;
        self.from <= walking && walking <= self.to && spread <= self.cap && self.normal.is_none_or(above)
    }

    pub fn holds(&self, plan: &Witness) -> bool {
        let duties = if self.exact { plan.routes.len() == self.duties } else { plan.routes.len() <= self.duties };
        duties && plan.left <= self.left && self.admits(plan.walking, plan.spread)
    }

    /// Whether this region shares walkings with `other`, and there holds all that `other` does.
    pub fn covers(&self, other: &Region) -> bool {
        let duties = (other.exact || !self.exact) && self.duties >= other.duties && self.left >= other.left;
        let shared = self.from.max(other.from) <= self.to.min(other.to);
        shared && duties && self.cap >= other.cap && self.normal <= other.normal
    }

    /// Cuts off the walkings that need no lemma. What is left of an exact region lies within `L` to `U`.
    pub fn trim(self, p: &Problem, walking: &Walking) -> Option<Region> {
        let (c, n) = (self.duties as i128, p.tasks.len());
        if self.cap < 0 || self.from > self.to || self.duties > n || (c == 0 && self.left < n) {
            return None;
        } else if !self.exact {
            return Some(self);
        }
        // The mean workload and the normal's least spread both rise with the walking, so halve the interval.
        let open = |w| self.admits(w, self.cap) && (!p.busiest || (p.total(w) + c - 1) / c <= self.cap);
        let from = self.from.max(walking.least);
        let (mut to, mut closed) = (from - 1, self.to.min(walking.most) + 1);
        while to + 1 < closed {
            let w = to.midpoint(closed);
            (to, closed) = if open(w) { (w, closed) } else { (to, w) };
        }
        // The remainder repeats after `c` walkings.
        let uneven = |r: i128| !p.busiest && r * (c - r) > self.cap;
        Some(Region { from: (from..=to).take(self.duties).find(|&w| !uneven(p.total(w) % c))?, to, ..self })
    }
}

/// `L` and `U`, and after a line `shortest` the excess and the detour of each leg that some plan may have.
pub struct Walking {
    pub least: i64,
    pub most: i64,
    pub extra: Vec<Vec<Option<[i64; 2]>>>,
}

impl Walking {
    /// Looks at each way that a duty could take, for `U`, and to see that it is in whole walking units.
    pub fn new(p: &Problem, text: &Text) -> Read<Self> {
        let (n, lounges) = (p.tasks.len(), std::collections::BTreeSet::from_iter(p.types.iter().map(|ty| ty.lounge)));
        text.ensure(lounges.len() * p.choices.len() <= (1 << 30) / (n + 1).pow(2), "too many lounges and rooms")?;
        let mut longest = vec![0; n + 1];
        for (lounge, from) in lounges.iter().flat_map(|&lounge| (0..=n).map(move |from| (lounge, from))) {
            for to in (if from < n { from + 1 } else { 0 }..=n).filter(|&to| !p.apart(from, to)) {
                for (centimetres, ..) in p.choices.iter().filter_map(|&by| p.way([from, to], by, lounge)) {
                    text.ensure(centimetres % p.unit_cm == 0, "a leg is not in whole walking units")?;
                    longest[from] = longest[from].max(centimetres / p.unit_cm);
                }
            }
        }
        let most = longest[..n].iter().sum::<i64>() + p.drivers as i64 * longest[n];
        Ok(Walking { least: 0, most, extra: Vec::new() })
    }

    /// Confirms that no plan walks less than this one, and works out what follows from that.
    pub fn from_shortest(p: &Problem, plan: &Witness) -> Checked<Self> {
        let (n, stops) = (p.tasks.len(), || 0..=p.tasks.len());
        // An exchange gives up the plan's leg from `a` to `b` for the one from `a` to `x`, and adds some walking.
        let taken = plan.routes.iter().flat_map(|route| legs(&route.1, n));
        let exchange = |[a, b]: [usize; 2], x| Some((a, b, x, p.leg(a, x)?.0 - p.leg(a, b)?.0));
        let exchanges = Vec::from_iter(taken.flat_map(|leg| stops().filter_map(move |x| exchange(leg, x))));
        // path[b][x] is the cheapest chain of exchanges that first gives up a leg into `b`, and last enters `x`.
        let mut path = vec![vec![NO_LIMIT; n + 1]; n + 1];
        exchanges.iter().for_each(|&(_, b, x, added)| path[b][x] = path[b][x].min(added));
        for via in stops() {
            let onward = path[via].clone();
            require(onward[via] >= 0, "an exchange of legs gives a plan that walks less")?;
            for row in path.iter_mut().filter(|row| row[via] < NO_LIMIT) {
                stops().filter(|&x| onward[x] < NO_LIMIT).for_each(|x| row[x] = row[x].min(row[via] + onward[x]));
            }
        }
        let enter = Vec::from_iter(stops().map(|x| path.iter().fold(0, |least, row| row[x].min(least))));
        let (mut extra, mut longest) = (vec![vec![None; n + 1]; n + 1], vec![0; n + 1]);
        for (a, b, x, added) in exchanges.into_iter().filter(|&(_, b, x, _)| path[x][b] < NO_LIMIT) {
            let detour = extra[a][x].map_or(NO_LIMIT, |[_, detour]: [i64; 2]| detour).min(added + path[x][b]);
            extra[a][x] = Some([added + enter[b] - enter[x], detour]);
            longest[a] = longest[a].max(p.leg(a, x).unwrap_or_default().0);
        }
        let most = longest[..n].iter().sum::<i64>() + p.drivers as i64 * longest[n];
        Ok(Walking { least: plan.walking, most, extra })
    }
}
