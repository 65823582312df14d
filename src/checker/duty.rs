//! The labour rules, as sums over the pieces of a duty ("Duties"), and the check of a plan.

use super::problem::{NO_LIMIT, Problem, Type};
use super::verdict::{Checked, Witness, refuse, require};
use super::work::Work;
use std::array::from_fn;

pub type Route = (usize, Vec<usize>);
/// The two ends of a duty, and the directions in which a piece grows from them.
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
#[derive(Clone, Copy)]
pub struct Piece {
    pub cost: i128,
    pub walking: i64,
    /// Ticks used against each of `RULES`, or 0 if there is no limit. The stretch is the open one.
    needs: [i64; 5],
}

impl Piece {
    pub fn plus(mut self, other: &Piece) -> Piece {
        self.cost += other.cost;
        self.walking += other.walking;
        self.needs = from_fn(|i| self.needs[i] + other.needs[i]);
        self
    }

    /// Adds this piece to a set, in which none is as good as another in cost and every need.
    pub fn join(self, set: &mut Vec<Piece>, work: &Work) -> Checked {
        let beats = |a: &Piece, b: &Piece| {
            (0..5).fold(a.cost <= b.cost, |all, i| all & (a.needs[i] <= b.needs[i]))
        };
        if let Some(better) = set.iter().position(|old| beats(old, &self)) {
            set.swap(better, better / 2); // It is likely to beat the next one too.
            return work.spend(10 + 3 * better);
        }
        set.retain(|old| !beats(&self, old));
        set.push(self);
        work.spend(20 + 6 * set.len())
    }
}

/// The duties of one type, at `rate` for a walking unit less the prices of their tasks.
pub struct Duties<'a> {
    pub problem: &'a Problem,
    pub ty: &'a Type,
    limits: [i64; 5],
    rate: i128,
    prices: &'a [i128],
}

impl<'a> Duties<'a> {
    /// `cap` is the greatest workload. A task with no price has the price 0.
    pub fn new(problem: &'a Problem, ty: usize, cap: i64, rate: i128, prices: &'a [i128]) -> Self {
        let cap = cap.saturating_mul(problem.unit_ticks).min(NO_LIMIT);
        let limits = from_fn(|i| *problem.limits.get(i).unwrap_or(&cap));
        let ty = &problem.types[ty];
        Duties {
            problem,
            ty,
            limits,
            rate,
            prices,
        }
    }

    fn piece(&self, centimetres: i64, time: i64, driving: i64, price: i128) -> Piece {
        let needs = [time, driving, time, driving, driving + 60 * centimetres];
        let needs = from_fn(|i| needs[i] * i64::from(self.limits[i] < NO_LIMIT));
        let walking = centimetres / self.problem.unit_cm;
        let cost = self.rate * i128::from(walking) - price;
        Piece {
            cost,
            walking,
            needs,
        }
    }

    pub fn task(&self, task: usize) -> Piece {
        let time = self.problem.tasks[task].end - self.problem.tasks[task].start;
        self.piece(0, time, time, *self.prices.get(task).unwrap_or(&0))
    }

    /// Signing on and walking to a task, or walking back and signing off, if within the hours.
    pub fn lounge(&self, task: usize, end: usize) -> Option<Piece> {
        let (p, task, lounge) = (self.problem, &self.problem.tasks[task], self.ty.lounge);
        let walk = [p.distance(lounge, task.on), p.distance(task.off, lounge)][end];
        let (time, [from, until]) = (60 * walk + p.signing[end], self.ty.hours);
        let inside = [task.start - time >= from, task.end + time <= until][end];
        inside.then(|| self.piece(walk, time, 0, 0))
    }

    pub fn broken_rule(&self, piece: &Piece) -> Option<&'static str> {
        let broken = (0..5).find(|&i| piece.needs[i] > self.limits[i]);
        broken.map(|i| RULES[i])
    }

    /// Takes each piece over each way that fits between tasks `i` and `j`, in that direction.
    pub fn cross(
        &self,
        pieces: &[Piece],
        [i, j]: [usize; 2],
        direction: usize,
    ) -> impl Iterator<Item = Piece> {
        let p = self.problem;
        let rooms = p.rooms.iter().copied().map(Some).chain([None]);
        let ways = rooms.filter_map(move |room| p.way(i, j, room, self.ty.lounge));
        ways.flat_map(move |(centimetres, around)| {
            let leg = self.piece(centimetres, p.tasks[j].start - p.tasks[i].end, 0, 0);
            pieces.iter().map(move |piece| {
                let (mut next, limit) = (piece.plus(&leg), self.limits[STRETCH]);
                if let Some(walks) = around {
                    // A break opens a new stretch, unless the one that it closes is too long.
                    let closed = piece.needs[STRETCH] + walks[direction];
                    let opened = walks[1 - direction] * i64::from(limit < NO_LIMIT);
                    next.needs[STRETCH] = if closed > limit { closed } else { opened };
                    next.needs[STRETCH + 1] = 0;
                }
                next
            })
        })
    }

    /// The least walking of any legal choice of ways.
    fn walking(&self, tasks: &[usize], work: &Work) -> Checked<Result<i64, String>> {
        let (mut pieces, mut rule) = (Vec::new(), "");
        for (at, &task) in tasks.iter().enumerate() {
            work.spend(100 + 5 * self.problem.rooms.len() * pieces.len())?;
            let arrivals: Vec<Piece>;
            (arrivals, rule) = match at.checked_sub(1).map(|before| tasks[before]) {
                _ if self.ty.barred[task] => (vec![], "is barred"),
                None => (
                    Vec::from_iter(self.lounge(task, FORWARD)),
                    "signs on too early",
                ),
                Some(last) if last >= task => (vec![], "does not ascend"),
                Some(last) => (
                    self.cross(&pieces, [last, task], FORWARD).collect(),
                    "cannot arrive in time",
                ),
            };
            pieces.clear();
            for piece in arrivals.iter().map(|piece| piece.plus(&self.task(task))) {
                match self.broken_rule(&piece) {
                    Some(broken) => rule = broken,
                    None => piece.join(&mut pieces, work)?,
                }
            }
            if pieces.is_empty() {
                return Ok(Err(format!("{rule} at task {task}")));
            }
        }
        let Some(home) = tasks.last().and_then(|&last| self.lounge(last, BACKWARD)) else {
            return Ok(Err("signs off too late".into()));
        };
        let whole = pieces.iter().map(|piece| piece.plus(&home));
        let legal = whole.filter(|duty| self.broken_rule(duty).inspect(|r| rule = r).is_none());
        let least = legal.map(|duty| duty.walking).min();
        Ok(least.ok_or_else(|| format!("{rule} on the way back")))
    }
}

/// Checks that routes are duties within the types' counts and share no task. Gives their workloads.
pub fn score(p: &Problem, routes: Vec<Route>, work: &Work) -> Checked<(Witness, Vec<i64>)> {
    let (mut held, mut used) = (vec![false; p.tasks.len()], vec![0; p.types.len()]);
    let (mut walking, mut loads) = (0, Vec::new());
    for (number, (ty, tasks)) in (1..).zip(&routes) {
        let duty = Duties::new(p, *ty, NO_LIMIT, 1, &[]).walking(tasks, work)?;
        let duty = duty.map_err(|rule| refuse(format!("route {number} {rule}")))?;
        used[*ty] += 1;
        let spare = used[*ty] <= p.types[*ty].count;
        require(spare, || format!("too many duties have type {ty}"))?;
        for &task in tasks {
            require(!held[task], || format!("task {task} is held twice"))?;
            held[task] = true;
        }
        walking += duty;
        loads.push(p.k * duty + tasks.iter().map(|&task| p.gain(0, task)).sum::<i64>());
    }
    let spread = p.spread(loads.iter().copied(), p.busiest);
    Ok((
        Witness {
            walking,
            spread,
            routes,
        },
        loads,
    ))
}
