//! What a search must show, and what the hint makes of it ("Hints").
//!
//! The prices add up to at most 2^109 either way, and `Goal::new` refuses a room or a square beyond 2^110. So a
//! reduced cost is within 2^112, and the sum of one for each of fewer than 2^13 drivers is in range.

use super::duty::{Route, score};
use super::problem::{NO_LIMIT, Problem, spreads};
use super::region::{NO_CAP, Region};
use super::work::{Work, times};
use super::{Checked, walking::Walking};

/// Prices on walking are in these parts of a walking unit, or of a task left out.
pub const ONE: i128 = 1 << 20;

/// Prices on walking have a `scale` and a `centre` of 0, which makes every square 0.
#[derive(Clone, Default)]
pub struct Hint {
    pub prices: Vec<i128>,
    pub scale: i128,
    pub centre: i128,
    pub shift: u32,
}

/// To show that `regions` are empty. A duty's reduced cost is `rate` times its walking, plus the square of its
/// workload, less its prices. In a plan of the regions, the reduced costs add up to at most `room`.
pub struct Goal<'a> {
    pub p: &'a Problem,
    pub work: &'a Work,
    pub regions: &'a [Region],
    pub hull: Region,
    pub hint: Hint,
    pub rate: i128,
    pub room: i128,
    /// The least and the greatest workload of a driver in such a plan.
    pub window: [i64; 2],
}

impl<'a> Goal<'a> {
    /// The regions are trimmed, and `hull` is theirs.
    pub fn new(
        (p, walking): (&'a Problem, &Walking),
        (regions, hull): (&'a [Region], Region),
        hint: &Hint,
        work: &'a Work,
    ) -> Checked<Self> {
        work.spend(1000 + 10 * p.tasks.len() + 100 * regions.len())?;
        // Any hint is sound. A square is of no use without a cap, and leaving a task out must not pay.
        let mut hint = if hint.scale > 0 && hull.cap == NO_CAP {
            Hint::default()
        } else {
            hint.clone()
        };
        hint.prices.resize(p.tasks.len(), 0);
        hint.prices
            .iter_mut()
            .filter(|price| hull.left > 0 && **price > ONE)
            .for_each(|price| *price = ONE);
        let (c, scale, centre) = (hull.duties as i128, hint.scale, hint.centre);
        let (rate, mut room) = if hull.exact {
            (ONE, ONE * i128::from(hull.to))
        } else {
            (0, ONE * hull.left as i128)
        };
        if scale > 0 {
            let off = |work: i64, drivers| {
                times(scale, work.into()).map(|scaled| scaled - drivers * centre)
            };
            // No duty works more than `T(U)`. So every square and slope times a workload is within this product.
            let furthest = off(p.total(walking.most), 0)? + centre.abs();
            times(times(2 * c, furthest)?, furthest)?;
            room = 0;
            for (region, w) in regions
                .iter()
                .flat_map(|region| [(region, region.from), (region, region.to)])
            {
                let off = off(p.total(w), c)?;
                room = room.max(times(scale * scale, region.cap)? + times(off, off)?);
            }
        }
        let (rate, room) = (
            if scale > 0 { 0 } else { rate },
            room - hint.prices.iter().sum::<i128>(),
        );
        Ok(Goal {
            p,
            work,
            regions,
            hull,
            hint,
            rate,
            room,
            window: window(p, &hull)?,
        })
    }

    /// `c (S W - M)²` inside the window. Outside, it goes on along its tangent.
    pub fn square(&self, load: i64) -> i128 {
        let inside = load.min(self.window[1]).max(self.window[0]);
        let [here, edge] =
            [load, inside].map(|load| self.hint.scale * i128::from(load) - self.hint.centre);
        self.hull.duties as i128 * edge * (2 * here - edge)
    }

    /// The slopes of those tangents.
    pub fn slopes(&self) -> [i128; 2] {
        let [low, high] = self.window;
        [
            self.square(low) - self.square(low - 1),
            self.square(high + 1) - self.square(high),
        ]
    }

    /// Refutes the statement if these duties lie in a region. Only if their workloads say so are they scored anew.
    pub fn judge(&self, loads: &[i64], routes: impl FnOnce() -> Vec<Route>) -> Checked {
        self.work
            .spend(50 + 10 * loads.len() + 20 * self.regions.len())?;
        let walking = (loads.iter().sum::<i64>() - self.p.task_time) / self.p.k;
        let spread = spreads(loads)[usize::from(self.p.busiest)];
        if self.hull.exact
            && !self
                .regions
                .iter()
                .any(|region| region.admits(walking, spread))
        {
            return Ok(());
        }
        let plan = score(self.p, routes(), self.work)?.0;
        if self.regions.iter().any(|region| region.holds(&plan)) {
            Err(plan.refutes())
        } else {
            Ok(())
        }
    }
}

fn window(p: &Problem, hull: &Region) -> Checked<[i64; 2]> {
    if hull.cap == NO_CAP {
        return Ok([0, NO_LIMIT]);
    }
    let (c, [least, most]) = (
        p.drivers as i128,
        [hull.from, hull.to].map(|w| i128::from(p.total(w))),
    );
    let others = times(hull.cap, c - 1)?;
    let [low, high] = match p.busiest {
        true => [least - others, hull.cap],
        false => [
            (least - others.isqrt() + c - 1) / c,
            (most + others.isqrt()) / c,
        ],
    };
    Ok([low.max(0) as i64, high.min(most) as i64])
}
