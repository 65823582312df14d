//! "The bound" from the cheapest duty of each type, and "The exact cover".
//!
//! `goal` says why sums of costs stay in range. A cover has at most 1000 tasks, so all its work is below 2^56.

use super::duty::{BACKWARD, FORWARD, Piece};
use super::goal::{Goal, ONE};
use super::{Checked, Route, problem::NO_LIMIT, region::NO_CAP, within};

struct Duty {
    route: Route,
    cost: i128,
    load: i64,
}

/// A type that can be had, and the reduced cost of its cheapest duty. For each stop, it has the ways to do that stop
/// and finish a duty which no other way beats, cheapest first.
pub struct Staff {
    ty: usize,
    cheapest: i128,
    endings: Vec<Vec<Piece>>,
}

/// What the choices so far leave of a goal.
#[derive(Clone)]
pub struct Rest {
    room: i128,
    drivers: usize,
    spare: Vec<usize>,
    may_leave: usize,
    open: Vec<bool>,
}

impl Goal<'_> {
    /// The types that have a duty, cheapest first, and the whole goal as a rest.
    pub fn staff(&self) -> Checked<(Vec<Staff>, Rest)> {
        let (p, n, mut staff) = (self.p, self.p.tasks.len(), Vec::new());
        let heaviest = if self.hint.scale > 0 { self.heaviest } else { NO_LIMIT };
        for ty in (0..p.types.len()).filter(|&ty| p.types[ty].count > 0) {
            let (mut endings, mut whole, [from, until]) = (vec![Vec::new(); n + 1], Vec::new(), p.types[ty].hours);
            endings[n].push(Piece { finals: [0, heaviest], ..Piece::default() });
            self.work.spend(1000 * n)?;
            for i in (0..n).rev().filter(|&i| from <= p.tasks[i].start && p.tasks[i].end <= until) {
                let mut set = Vec::new();
                self.work.spend(2 * (n - i))?;
                for j in (i + 1..=n).filter(|&j| !endings[j].is_empty() && !p.apart(i, j)) {
                    self.step((ty, [i, j], BACKWARD), &endings[j], &mut set, |_| Ok(true))?;
                }
                set.sort_by_key(|ending| ending.cost);
                self.step((ty, [n, i], BACKWARD), &set, &mut whole, |_| Ok(true))?;
                endings[i] = set;
            }
            let cheapest = whole.iter().map(|duty| duty.cost + self.square(duty.load)).min();
            staff.extend(cheapest.map(|cheapest| Staff { ty, cheapest, endings }));
        }
        staff.sort_by_key(|staff| staff.cheapest);
        let (drivers, spare) = (self.hull.duties, p.types.iter().map(|ty| ty.count).collect());
        Ok((staff, Rest { room: self.room, drivers, spare, may_leave: self.hull.left, open: vec![true; n] }))
    }

    /// The gap that the cheapest drivers leave in the room, and the dearest of them. `None` if they pass the room.
    pub fn gap(&self, staff: &[Staff], rest: &Rest) -> Option<(i128, i128)> {
        let (mut gap, mut dearest, mut wanted) = (rest.room, 0, rest.drivers);
        // Where drivers may stay idle, an idle one costs 0.
        for staff in staff.iter().filter(|staff| self.hull.exact || staff.cheapest < 0) {
            let taken = wanted.min(rest.spare[staff.ty]);
            (gap, wanted) = (gap - staff.cheapest * taken as i128, wanted - taken);
            dearest = if taken > 0 { staff.cheapest } else { dearest };
        }
        (gap >= 0 && (!self.hull.exact || wanted == 0)).then_some((gap, if wanted > 0 { 0 } else { dearest }))
    }

    /// Lists the duties within the gap, and tries every cover by them.
    pub fn cover(&self, staff: &[Staff], rest: &Rest, (gap, dearest): (i128, i128)) -> Checked {
        let mut all = Vec::new();
        for staff in staff {
            self.list(staff, staff.cheapest.min(dearest) + gap, &mut Vec::new(), &[Piece::default()], &mut all)?;
        }
        self.branch(staff, rest, &Vec::from_iter(&all), &[])
    }

    /// Lists each duty that goes on from `tasks` and costs at most `most`. `ways` are the ways to do `tasks`.
    fn list(&self, staff: &Staff, most: i128, tasks: &mut Vec<usize>, ways: &[Piece], all: &mut Vec<Duty>) -> Checked {
        let (n, last) = (self.p.tasks.len(), tasks.last().copied());
        self.work.spend(50 + 2 * n)?;
        for stop in (last.map_or(0, |last| last + 1)..=n).filter(|&stop| !staff.endings[stop].is_empty()) {
            let can_end = |start: &Piece| {
                let endings = &staff.endings[stop];
                let cheap = &endings[..endings.partition_point(|ending| start.cost + ending.cost <= most)];
                self.work.spend(10 + 3 * cheap.len())?;
                let mut duties = cheap.iter().map(|ending| start.plus(ending));
                Ok(duties.any(|duty| self.broken_rule(&duty).is_none() && duty.cost + self.square(duty.load) <= most))
            };
            let mut next = Vec::new();
            self.step((staff.ty, [last.unwrap_or(n), stop], FORWARD), ways, &mut next, can_end)?;
            let Some(&Piece { cost, load, .. }) = next.iter().min_by_key(|piece| piece.load) else { continue };
            if stop < n {
                tasks.push(stop);
                self.list(staff, most, tasks, &next, all)?;
                tasks.pop();
            } else if self.window[0] <= load && load <= self.window[1] {
                self.work.spend(200)?;
                within(all.len() * (12 + tasks.len()) < 1 << 25, "too many duties to list")?;
                all.push(Duty { route: (staff.ty, tasks.clone()), cost: cost + self.square(load), load });
            }
        }
        Ok(())
    }

    /// Tries every way to cover the open tasks from `duties`.
    fn branch(&self, staff: &[Staff], rest: &Rest, duties: &[&Duty], chosen: &[&Duty]) -> Checked {
        self.work.spend(200 + 5 * rest.spare.len() + 3 * rest.open.len() + 60 * self.regions.len())?;
        let loads = Vec::from_iter(chosen.iter().map(|duty| duty.load));
        let Some((gap, dearest)) = self.gap(staff, rest).filter(|gap| self.may_reach(&loads, gap.0)) else {
            return Ok(());
        };
        let mut most = vec![i128::MIN; rest.spare.len()];
        for staff in staff.iter().filter(|staff| rest.spare[staff.ty] > 0 && rest.drivers > 0) {
            most[staff.ty] = staff.cheapest.min(dearest) + gap;
        }
        // Keep the duties that still fit, and count them for each task.
        let (mut live, mut holders) = (Vec::new(), vec![0; rest.open.len()]);
        self.work.spend(if duties.len() < 10_000 { 12 } else { 24 } * duties.len())?;
        for &duty @ Duty { route: (ty, tasks), cost, .. } in duties {
            if *cost <= most[*ty] && tasks.iter().all(|&task| rest.open[task]) {
                self.work.spend(20 + 3 * tasks.len())?;
                tasks.iter().for_each(|&task| holders[task] += 1);
                live.push(duty);
            }
        }
        let Some(task) = (0..holders.len()).filter(|&task| rest.open[task]).min_by_key(|&task| holders[task]) else {
            return self.judge(&loads, || chosen.iter().map(|duty| duty.route.clone()).collect());
        };
        let (mut holding, others): (Vec<&Duty>, _) = live.into_iter().partition(|duty| duty.route.1.contains(&task));
        holding.sort_by_key(|duty| duty.cost);
        for duty @ Duty { route: (ty, tasks), cost, .. } in holding {
            let mut next = Rest { room: rest.room - cost, drivers: rest.drivers - 1, ..rest.clone() };
            next.spare[*ty] -= 1;
            tasks.iter().for_each(|&task| next.open[task] = false);
            self.branch(staff, &next, &others, &[chosen, &[duty]].concat())?;
        }
        let Some(may_leave) = rest.may_leave.checked_sub(1) else { return Ok(()) };
        let mut next = Rest { room: rest.room - (ONE - self.hint.prices[task]), may_leave, ..rest.clone() };
        next.open[task] = false;
        self.branch(staff, &next, &others, chosen)
    }

    /// Whether, beside these workloads, equal shares of the remaining work could still meet the cap of some region.
    fn may_reach(&self, loads: &[i64], gap: i128) -> bool {
        let (c, others) = (self.hull.duties as i128, (self.hull.duties - loads.len()) as i128);
        if self.hull.cap == NO_CAP || others == 0 || others == c {
            return true;
        }
        let (done, squares) = loads.iter().map(|&w| w as i128).fold((0, 0), |all, w| (all.0 + w, all.1 + w * w));
        let least = if self.rate > 0 { (i128::from(self.hull.to) - gap / ONE).max(0) as i64 } else { 0 };
        // The variance is convex in the remaining work, and least where its shares equal the mean so far.
        let variance = |work: i128| c * squares + c * work * work / others - (done + work).pow(2);
        let best = done * others / (c - others);
        self.regions.iter().any(|region| {
            let [low, high] = [region.from.max(least), region.to].map(|w| self.p.total(w) - done);
            let even = || variance(best.clamp(low, high)).min(variance((best + 1).clamp(low, high)));
            low <= high && region.cap >= if self.p.busiest { (low + others - 1) / others } else { even() }
        })
    }
}
