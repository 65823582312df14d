//! The labour rules, as sums over the pieces of a duty ("Duties"), and the check of a plan.
//!
//! Times and workloads are those of one duty, so below 2^47. `goal` says why costs stay in range.

use super::problem::{NO_LIMIT, Problem, Type, spreads};
use super::{Checked, Witness, require, work::Work};
use std::array::from_fn;

pub type Route = (usize, Vec<usize>);
/// The directions in which a piece grows: from signing on, or from signing off.
pub const FORWARD: usize = 0;
pub const BACKWARD: usize = 1;
const STRETCH: usize = 2;
const RULES: [&str; 5] = [
    "passes the longest duty",
    "passes the most driving",
    "passes the longest stretch",
    "passes the most driving in a stretch",
    "passes the cap on work",
];

/// A part of a duty with its ways chosen. Pieces that meet add up.
#[derive(Clone, Copy, Default)]
pub struct Piece {
    pub cost: i128,
    pub load: i64,
    /// What it uses against each of `RULES`, or 0 if there is no limit. The stretch is the open one.
    needs: [i64; 5],
}

impl Piece {
    pub fn plus(&self, other: &Piece) -> Piece {
        let needs = from_fn(|i| self.needs[i] + other.needs[i]);
        Piece {
            cost: self.cost + other.cost,
            load: self.load + other.load,
            needs,
        }
    }
}

/// The duties of one type.
pub struct Duties<'a> {
    pub p: &'a Problem,
    pub ty: &'a Type,
    pub work: &'a Work,
    /// A piece costs `rate` for each walking unit, less the prices of its tasks.
    pub rate: i128,
    pub prices: &'a [i128],
    /// The greatest workload.
    pub cap: i64,
    /// The least and the most that one more load unit can add to the cost of the finished duty.
    pub slopes: [i128; 2],
}

impl Duties<'_> {
    fn limit(&self, rule: usize) -> i64 {
        *self.p.limits.get(rule).unwrap_or(&self.cap)
    }

    fn piece(&self, cost: i128, load: i64, time: i64, driving: i64) -> Piece {
        let needs = [time, driving, time, driving, load];
        Piece {
            cost,
            load,
            needs: from_fn(|i| {
                if self.limit(i) < NO_LIMIT {
                    needs[i]
                } else {
                    0
                }
            }),
        }
    }

    pub fn broken_rule(&self, piece: &Piece) -> Option<&'static str> {
        (0..5)
            .find(|&i| piece.needs[i] > self.limit(i))
            .map(|i| RULES[i])
    }

    /// Takes each piece over each way of a leg and then, if it is `wanted`, through the stop that it comes to.
    /// The legal results join `set`. Gives the reason why the last of the others is not legal.
    pub fn step(
        &self,
        pieces: &[Piece],
        (leg, direction): ([usize; 2], usize),
        set: &mut Vec<Piece>,
        wanted: impl Fn(&Piece) -> Checked<bool>,
    ) -> Checked<&'static str> {
        let (p, stop, mut reason) = (self.p, leg[1 - direction], "cannot arrive in time");
        self.work.spend(10 * p.choices.len())?;
        let price = self.prices.get(stop).unwrap_or(&0);
        let own = match p.tasks.get(stop) {
            Some(_) if self.ty.barred[stop] => return Ok("is barred"),
            Some(task) => self.piece(
                -price,
                task.load,
                task.end - task.start,
                task.end - task.start,
            ),
            None => Piece::default(),
        };
        for way in p
            .choices
            .iter()
            .filter_map(|&by| p.way(leg, by, self.ty.lounge))
        {
            match leg.map(|stop| p.tasks.get(stop)) {
                [None, Some(first)] if first.start - way.time < self.ty.hours[0] => {
                    return Ok("signs on too early");
                }
                [Some(last), None] if last.end + way.time > self.ty.hours[1] => {
                    return Ok("signs off too late");
                }
                _ => self.work.spend(10 + 6 * pieces.len())?,
            }
            let walking = way.centimetres / p.unit_cm;
            let walk = self.piece(self.rate * i128::from(walking), p.k * walking, way.time, 0);
            for piece in pieces {
                let (mut next, limit) = (piece.plus(&walk), self.limit(STRETCH));
                if let Some(around) = way.around_break {
                    // A break opens a new stretch, unless the one that it closes is too long.
                    let closed = piece.needs[STRETCH] + around[direction];
                    let opened = if limit < NO_LIMIT {
                        around[1 - direction]
                    } else {
                        0
                    };
                    next.needs[STRETCH] = if closed > limit { closed } else { opened };
                    next.needs[STRETCH + 1] = 0;
                }
                match self.broken_rule(&next.plus(&own)) {
                    Some(rule) => reason = rule,
                    None if wanted(&next)? => self.join(next.plus(&own), set, direction)?,
                    None => {}
                }
            }
        }
        Ok(reason)
    }

    /// Adds a piece to a set in which none beats another. Forward, all have the same tasks, and less walking wins.
    fn join(&self, new: Piece, set: &mut Vec<Piece>, direction: usize) -> Checked {
        let beats = |a: &Piece, b: &Piece| {
            let (more, slope) = (a.load - b.load, self.slopes[usize::from(a.load > b.load)]);
            (0..5).fold(true, |all, i| all & (a.needs[i] <= b.needs[i]))
                && if direction == FORWARD {
                    more <= 0
                } else {
                    a.cost + slope * i128::from(more) <= b.cost
                }
        };
        if let Some(better) = set.iter().position(|old| beats(old, &new)) {
            set.swap(better, better / 2); // It is likely to beat the next one too.
            return self.work.spend(8 + 3 * better);
        }
        set.retain(|old| !beats(&new, old));
        set.push(new);
        self.work.spend(20 + 6 * set.len())
    }
}

/// Checks that routes are duties within the types' counts and share no task. Also gives their workloads.
pub fn score(p: &Problem, routes: Vec<Route>, work: &Work) -> Checked<(Witness, Vec<i64>)> {
    let n = p.tasks.len();
    work.spend(200 + n + p.types.len())?;
    let (mut held, mut used, mut loads, mut time) =
        (vec![false; n], vec![0; p.types.len()], Vec::new(), 0);
    for (number, (ty, tasks)) in (1..).zip(&routes) {
        let duties = Duties {
            p,
            ty: &p.types[*ty],
            work,
            rate: 0,
            prices: &[],
            cap: NO_LIMIT,
            slopes: [0; 2],
        };
        used[*ty] += 1;
        require(
            used[*ty] <= duties.ty.count,
            format_args!("too many duties have type {ty}"),
        )?;
        require(
            tasks.is_sorted(),
            format_args!("route {number} does not ascend"),
        )?;
        for &task in tasks {
            require(!held[task], format_args!("task {task} is held twice"))?;
            (held[task], time) = (true, time + p.tasks[task].load);
        }
        let mut pieces = vec![Piece::default()];
        for leg in legs(tasks, n) {
            let rule = duties.step(
                &std::mem::take(&mut pieces),
                (leg, FORWARD),
                &mut pieces,
                |_| Ok(true),
            )?;
            let place = if leg[1] < n { "at" } else { "after" };
            let task = if leg[1] < n { leg[1] } else { leg[0] };
            require(
                !pieces.is_empty(),
                format_args!("route {number} {rule} {place} task {task}"),
            )?;
        }
        loads.extend(pieces.iter().map(|duty| duty.load).min());
    }
    let (walking, spread) = (
        (loads.iter().sum::<i64>() - time) / p.k,
        spreads(&loads)[usize::from(p.busiest)],
    );
    Ok((
        Witness {
            walking,
            spread,
            left: held.iter().filter(|&&held| !held).count(),
            routes,
        },
        loads,
    ))
}

/// The legs of a route, from the lounge and back to it.
pub fn legs(tasks: &[usize], lounge: usize) -> impl Iterator<Item = [usize; 2]> {
    let tasks = tasks.iter().copied();
    [lounge]
        .into_iter()
        .chain(tasks.clone())
        .zip(tasks.chain([lounge]))
        .map(<[usize; 2]>::from)
}
