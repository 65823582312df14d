//! The labour rules, as sums over the pieces of a duty ("Duties"), and the check of a plan.
//!
//! Times and workloads are those of one duty, so below 2^47. `goal` says why costs stay in range.

use super::{Checked, Route, Witness, goal::Goal, problem::NO_LIMIT, problem::spreads, require};
use std::array::from_fn;

pub type Score = Checked<(Witness, [i128; 2])>;
/// The directions in which a piece grows: from signing on, or from signing off.
pub const FORWARD: usize = 0;
pub const BACKWARD: usize = 1;
const STRETCH: usize = 2;
const RULES: [&str; 5] =
    ["is too long", "drives too much", "has too long a stretch", "drives too much in a stretch", "works too much"];

/// A part of a duty with its ways chosen. It needs so much of the limit of each of `RULES`, or 0 where there is no
/// limit. The stretch is the one that is still open. Pieces that meet add up.
#[derive(Clone, Copy, Default)]
pub struct Piece {
    pub cost: i128,
    pub load: i64,
    pub needs: [i64; 5],
    /// Under a square: the workloads of the whole duty at which no rival is known to be cheaper.
    pub finals: [i64; 2],
}

impl Piece {
    pub fn plus(&self, other: &Piece) -> Piece {
        let needs = from_fn(|i| self.needs[i] + other.needs[i]);
        Piece { cost: self.cost + other.cost, load: self.load + other.load, needs, finals: self.finals }
    }
}

impl Goal<'_> {
    pub fn broken_rule(&self, piece: &Piece) -> Option<&'static str> {
        (0..5).find(|&i| piece.needs[i] > self.limits[i]).map(|i| RULES[i])
    }

    /// Takes a type's pieces over each way of a leg and then, if `wanted`, through the stop that they come to.
    /// The legal results join `set`. Gives the reason why the last of the others is not legal.
    pub fn step(
        &self,
        (ty, leg, direction): (usize, [usize; 2], usize),
        pieces: &[Piece],
        set: &mut Vec<Piece>,
        wanted: impl Fn(&Piece) -> Checked<bool>,
    ) -> Checked<&'static str> {
        let (p, ty, stop, mut reason) = (self.p, &self.p.types[ty], leg[1 - direction], "cannot arrive in time");
        self.work.spend(10 * p.choices.len())?;
        let limited = |rule: usize, need| if self.limits[rule] < NO_LIMIT { need } else { 0 };
        let piece = |cost, load, time, driving| {
            let needs = [time, driving, time, driving, load];
            Piece { cost, load, needs: from_fn(|i| limited(i, needs[i])), finals: [0; 2] }
        };
        let own = match p.tasks.get(stop) {
            Some(_) if ty.barred[stop] => return Ok("is barred"),
            Some(task) => piece(-self.hint.prices[stop], task.load, task.end - task.start, task.end - task.start),
            None => Piece::default(),
        };
        for (centimetres, time, around_break) in p.choices.iter().filter_map(|&by| p.way(leg, by, ty.lounge)) {
            match leg.map(|stop| p.tasks.get(stop)) {
                [None, Some(first)] if first.start - time < ty.hours[0] => return Ok("signs on too early"),
                [Some(last), None] if last.end + time > ty.hours[1] => return Ok("signs off too late"),
                _ => self.work.spend(10 + 6 * pieces.len())?,
            }
            let walking = centimetres / p.unit_cm;
            let walk = piece(self.rate * i128::from(walking), p.k * walking, time, 0);
            for mut next in pieces.iter().map(|piece| piece.plus(&walk)) {
                // A break opens a new stretch, if the one that it closes is short enough.
                let closes = |around: &[i64; 2]| next.needs[STRETCH] - time + around[direction] <= self.limits[STRETCH];
                if let Some(around) = around_break.filter(closes) {
                    (next.needs[STRETCH], next.needs[STRETCH + 1]) = (limited(STRETCH, around[1 - direction]), 0);
                }
                let through = next.plus(&own);
                match self.broken_rule(&through) {
                    Some(rule) => reason = rule,
                    None if direction == BACKWARD && through.load > through.finals[1] => {}
                    None if wanted(&next)? => self.join(through, set, direction)?,
                    None => {}
                }
            }
        }
        Ok(reason)
    }

    /// Adds a piece to a set in which none beats another.
    fn join(&self, mut new: Piece, set: &mut Vec<Piece>, direction: usize) -> Checked {
        let effort = if self.hint.scale > 0 { 6 } else { 3 };
        if let Some(better) = set.iter().position(|old| self.beats(old, &mut new, direction)) {
            set.swap(better, better / 2); // It is likely to beat the next one too.
            return self.work.spend(8 + effort * better);
        }
        set.retain_mut(|old| !self.beats(&new, old, direction));
        set.push(new);
        self.work.spend(20 + 2 * effort * set.len())
    }

    /// Whether `piece` can go in favour of `rival`. Under a square, it first loses the finals at which it is dearer.
    #[inline(always)]
    fn beats(&self, rival: &Piece, piece: &mut Piece, direction: usize) -> bool {
        let (dearer, more) = (rival.cost - piece.cost, i128::from(rival.load - piece.load));
        if !(0..5).fold(true, |all, i| all & (rival.needs[i] <= piece.needs[i])) {
            return false;
        } else if direction == FORWARD {
            return more <= 0; // Both have the same tasks, and a duty takes the ways that walk least.
        } else if self.hint.scale == 0 || more == 0 {
            return dearer <= 0;
        }
        // Where the duty with `piece` works F in all, the one with `rival` costs `base + slope * F` more.
        let (base, slope) = (dearer + more * (self.curve[0] * more - self.curve[1]), 2 * self.curve[0] * more);
        let (low, high) = (piece.finals[0].max(piece.load), piece.finals[1]);
        match [low, high].map(|load| base + slope * i128::from(load) < 0) {
            [true, true] => return true,
            [true, false] => piece.finals[0] = -base.div_euclid(slope) as i64,
            [false, true] => piece.finals[1] = base.div_euclid(-slope) as i64,
            [false, false] => {}
        }
        false
    }

    /// Checks that routes are duties within the types' counts and share no task. Also gives their two spreads.
    pub fn score(&self, routes: Vec<Route>) -> Score {
        let (p, n) = (self.p, self.p.tasks.len());
        self.work.spend(200 + 100 * routes.len() + n + p.types.len())?;
        let (mut held, mut used, mut loads, mut time) = (vec![false; n], vec![0; p.types.len()], Vec::new(), 0);
        for (number, &(ty, ref tasks)) in (1..).zip(&routes) {
            used[ty] += 1;
            require(used[ty] <= p.types[ty].count, format_args!("too many duties have type {ty}"))?;
            require(tasks.is_sorted(), format_args!("route {number} does not ascend"))?;
            for &task in tasks {
                require(!held[task], format_args!("task {task} is held twice"))?;
                (held[task], time) = (true, time + p.tasks[task].load);
            }
            let mut pieces = vec![Piece::default()];
            for leg in legs(tasks, n) {
                let rule = self.step((ty, leg, FORWARD), &std::mem::take(&mut pieces), &mut pieces, |_| Ok(true))?;
                let (place, task) = if leg[1] < n { ("at", leg[1]) } else { ("after", leg[0]) };
                require(!pieces.is_empty(), format_args!("route {number} {rule} {place} task {task}"))?;
            }
            loads.extend(pieces.iter().map(|duty| duty.load).min());
        }
        let (walking, left) = ((loads.iter().sum::<i64>() - time) / p.k, held.iter().filter(|&&held| !held).count());
        Ok((Witness { walking, spread: spreads(&loads)[usize::from(p.busiest)], left, routes }, spreads(&loads)))
    }
}

/// The legs of a route, from the lounge and back to it.
pub fn legs(tasks: &[usize], lounge: usize) -> Vec<[usize; 2]> {
    [&[lounge], tasks, &[lounge]].concat().windows(2).map(|leg| [leg[0], leg[1]]).collect()
}
