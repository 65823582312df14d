//! What a search must show, and what the hint makes of it ("Hints").
//!
//! The prices add up to at most 2^109 either way, and `Goal::new` refuses products that pass 2^110. So the room and
//! any reduced cost are within 2^112, and the sum of one for each of fewer than 2^13 drivers is in range.

use super::problem::{NO_LIMIT, Problem, spreads};
use super::region::{NO_CAP, Region, Walking};
use super::{Checked, Route, Work, refuted_by, times};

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

/// To show that `regions`, which lie in `hull`, are empty. A duty's reduced cost is `rate` times its walking, plus
/// the square of its workload, less its prices. In a plan of the regions, these add up to at most `room`.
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
    /// `T(U)`, which no duty passes under labour rules.
    pub heaviest: i64,
    /// The square is `curve[0] W² - curve[1] W`, plus a constant.
    pub curve: [i128; 2],
    /// The problem's limits, and last the one on the workload.
    pub limits: [i64; 5],
}

impl<'a> Goal<'a> {
    /// The regions are trimmed, and come from one statement. With none, the goal only serves to score plans.
    pub fn new(p: &'a Problem, walking: &Walking, regions: &'a [Region], hint: &Hint, work: &'a Work) -> Checked<Self> {
        work.spend(1000 + 10 * p.tasks.len() + 100 * regions.len())?;
        let mut hull = *regions.first().unwrap_or(&Region::ALL);
        for region in regions {
            (hull.from, hull.to) = (hull.from.min(region.from), hull.to.max(region.to));
            hull.cap = hull.cap.max(region.cap);
        }
        // Any hint is sound. A square is of no use without a cap, and leaving a task out must not pay.
        let mut hint = if hint.scale > 0 && hull.cap == NO_CAP { Hint::default() } else { hint.clone() };
        hint.prices.resize(p.tasks.len(), 0);
        hint.prices.iter_mut().filter(|price| hull.left > 0 && **price > ONE).for_each(|price| *price = ONE);
        let (c, scale, centre, mut window) = (hull.duties as i128, hint.scale, hint.centre, [0, NO_LIMIT]);
        if hull.cap < NO_CAP {
            let (least, most, others) = (p.total(hull.from), p.total(hull.to), times(hull.cap, c - 1)?);
            let low = if p.busiest { least - others } else { (least - others.isqrt() + c - 1) / c };
            let high = if p.busiest { hull.cap } else { (most + others.isqrt()) / c };
            window = [low.max(0) as i64, high.min(most) as i64];
        }
        let (mut rate, mut room) = if hull.exact { (ONE, ONE * hull.to as i128) } else { (0, ONE * hull.left as i128) };
        if scale > 0 {
            // This product bounds the square of any workload up to `T(U)`, and each term of the curve.
            let furthest = times(scale, p.total(walking.most) + 1)? + centre.abs();
            times(times(2 * c, furthest)?, furthest)?;
            (rate, room) = (0, 0);
            for (region, w) in regions.iter().flat_map(|region| [(region, region.from), (region, region.to)]) {
                let off = times(scale, p.total(w))? - times(c, centre)?;
                room = room.max(times(scale * scale, region.cap)? + times(off, off)?);
            }
        }
        room -= hint.prices.iter().sum::<i128>();
        let (heaviest, curve) = (p.total(walking.most) as i64, [c * scale * scale, 2 * c * scale * centre]);
        let ([duty, driving, stretch, stint], load) = (p.limits, if p.busiest { window[1] } else { NO_LIMIT });
        let limits = [duty, driving, stretch, stint, load];
        Ok(Goal { p, work, regions, hull, hint, rate, room, window, heaviest, curve, limits })
    }

    /// `c (S W - M)²`.
    pub fn square(&self, load: i64) -> i128 {
        self.hull.duties as i128 * (self.hint.scale * i128::from(load) - self.hint.centre).pow(2)
    }

    /// Refutes the statement if these duties lie in a region. Only if their workloads say so are they scored anew.
    pub fn judge(&self, loads: &[i64], routes: impl FnOnce() -> Vec<Route>) -> Checked {
        self.work.spend(50 + 10 * loads.len() + 20 * self.regions.len())?;
        let walking = (loads.iter().sum::<i64>() - self.p.task_time) / self.p.k;
        let spread = spreads(loads)[usize::from(self.p.busiest)];
        if self.hull.exact && !self.regions.iter().any(|region| region.admits(walking, spread)) {
            return Ok(());
        }
        let plan = self.score(routes())?.0;
        if self.regions.iter().any(|region| region.holds(&plan)) { refuted_by(plan) } else { Ok(()) }
    }
}
