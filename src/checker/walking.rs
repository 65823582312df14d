//! Bounds on the walking of any plan of `c` duties ("The least and the greatest walking").
//!
//! A leg is below 2^33 and a path has fewer than 2^13, as the search for paths stops at the first negative cycle.

use super::problem::{NO_LIMIT, Problem};
use super::text::{Read, Text};
use super::{Checked, Witness, duty::legs, require};
use std::collections::BTreeSet;

pub struct Walking {
    /// `L` and `U`.
    pub least: i64,
    pub most: i64,
    /// The excess and the detour of each leg that some plan may have. Empty without a line `shortest`.
    extra: Vec<Vec<Option<[i64; 2]>>>,
}

impl Walking {
    /// Looks at each way that a duty could take, for `U`, and to see that it is in whole walking units.
    pub fn new(p: &Problem, text: &Text) -> Read<Self> {
        let (n, lounges) = (
            p.tasks.len(),
            BTreeSet::from_iter(p.types.iter().map(|ty| ty.lounge)),
        );
        text.ensure(
            lounges.len() * p.choices.len() <= (1 << 30) / (n + 1).pow(2),
            "too many lounges and rooms",
        )?;
        let mut longest = vec![0; n + 1];
        for (lounge, from) in lounges
            .iter()
            .flat_map(|&lounge| (0..=n).map(move |from| (lounge, from)))
        {
            for to in (if from < n { from + 1 } else { 0 }..=n).filter(|&to| !p.apart(from, to)) {
                for way in p
                    .choices
                    .iter()
                    .filter_map(|&by| p.way([from, to], by, lounge))
                {
                    text.ensure(
                        way.centimetres % p.unit_cm == 0,
                        "a leg is not in whole walking units",
                    )?;
                    longest[from] = longest[from].max(way.centimetres / p.unit_cm);
                }
            }
        }
        Ok(Walking {
            least: 0,
            most: most(p, &longest),
            extra: Vec::new(),
        })
    }

    /// The excess and the detour of a leg. While `L` is 0, its length serves as both.
    pub fn extra(&self, from: usize, to: usize, length: i64) -> Option<[i64; 2]> {
        self.extra
            .get(from)
            .map_or(Some([length; 2]), |row| row[to])
    }

    /// Confirms that no plan walks less than this one, and works out what follows from that.
    pub fn adopt_shortest(&mut self, p: &Problem, plan: &Witness) -> Checked {
        let (n, stops) = (p.tasks.len(), || 0..=p.tasks.len());
        // Exchanging the leg from `a` to `b` for the one from `a` to `x` adds this much walking.
        let exchange = |[a, b]: [usize; 2], x| Some(p.leg(a, x)? - p.leg(a, b)?);
        let taken = Vec::from_iter(plan.routes.iter().flat_map(|route| legs(&route.1, n)));
        // path[b][x] is the cheapest chain of exchanges that frees `b` and ends by entering `x`.
        let mut path = vec![vec![NO_LIMIT; n + 1]; n + 1];
        for &[a, b] in &taken {
            stops()
                .for_each(|x| path[b][x] = path[b][x].min(exchange([a, b], x).unwrap_or(NO_LIMIT)));
        }
        for via in stops() {
            let onward = path[via].clone();
            require(
                onward[via] >= 0,
                "an exchange of legs gives a plan that walks less",
            )?;
            for row in path.iter_mut().filter(|row| row[via] < NO_LIMIT) {
                let there = row[via];
                stops()
                    .filter(|&x| onward[x] < NO_LIMIT)
                    .for_each(|x| row[x] = row[x].min(there + onward[x]));
            }
        }
        let enter =
            Vec::from_iter(stops().map(|x| path.iter().fold(0, |least, row| row[x].min(least))));
        self.extra = vec![vec![None; n + 1]; n + 1];
        let mut longest = vec![0; n + 1];
        for (&[a, b], x) in taken.iter().flat_map(|leg| stops().map(move |x| (leg, x))) {
            if let Some(added) = exchange([a, b], x).filter(|_| path[x][b] < NO_LIMIT) {
                let detour = self.extra[a][x]
                    .map_or(NO_LIMIT, |[_, detour]| detour)
                    .min(added + path[x][b]);
                self.extra[a][x] = Some([added + enter[b] - enter[x], detour]);
                longest[a] = longest[a].max(p.leg(a, x).unwrap_or(0));
            }
        }
        (self.least, self.most) = (plan.walking, most(p, &longest));
        Ok(())
    }
}

/// `U`, from the longest leg out of each stop. A plan leaves each task once, and the lounge `c` times.
fn most(p: &Problem, longest: &[i64]) -> i64 {
    longest.iter().sum::<i64>() + (p.drivers as i64 - 1) * longest[p.tasks.len()]
}
