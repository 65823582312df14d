//! "The bound" from the cheapest duty of each type, and "The exact cover".
//!
//! `goal` says why sums of costs stay in range. A cover has at most 1000 tasks, so all its work is below 2^56.

use super::duty::{BACKWARD, Duties, FORWARD, Piece, Route};
use super::goal::{Goal, ONE};
use super::problem::NO_LIMIT;
use super::region::{NO_CAP, Region};
use super::{Checked, work::within};

struct Duty {
    route: Route,
    cost: i128,
    load: i64,
}

/// A type that can be had and has a duty.
struct Staff<'a> {
    ty: usize,
    duties: Duties<'a>,
    /// For each stop, the ways to do it and finish a duty that no other way beats, cheapest first.
    endings: Vec<Vec<Piece>>,
    cheapest: i128,
}

impl<'a> Staff<'a> {
    fn new(goal: &'a Goal, ty: usize) -> Checked<Option<Self>> {
        let (p, n, work, prices) = (goal.p, goal.p.tasks.len(), goal.work, &goal.hint.prices[..]);
        let cap = if p.busiest { goal.window[1] } else { NO_LIMIT };
        let duties = Duties {
            p,
            ty: &p.types[ty],
            work,
            rate: goal.rate,
            prices,
            cap,
            slopes: goal.slopes(),
        };
        let (mut endings, [from, until]) = (vec![Vec::new(); n + 1], duties.ty.hours);
        endings[n].push(Piece::default());
        work.spend(30 * n)?;
        // The lounge comes last, and its endings are whole duties.
        let (mut whole, on_duty) = (Vec::new(), |&i: &usize| {
            from <= p.tasks[i].start && p.tasks[i].end <= until
        });
        for i in (0..n).rev().filter(on_duty) {
            let mut set = Vec::new();
            work.spend(2 * (n - i))?;
            for j in (i + 1..=n).filter(|&j| !endings[j].is_empty() && !p.apart(i, j)) {
                duties.step(&endings[j], ([i, j], BACKWARD), &mut set, |_| Ok(true))?;
            }
            set.sort_by_key(|ending| ending.cost);
            duties.step(&set, ([n, i], BACKWARD), &mut whole, |_| Ok(true))?;
            endings[i] = set;
        }
        let cheapest = whole
            .iter()
            .map(|duty| duty.cost + goal.square(duty.load))
            .min();
        Ok(cheapest.map(|cheapest| Staff {
            ty,
            duties,
            endings,
            cheapest,
        }))
    }

    /// Lists each duty that goes on from `tasks` and costs at most `most`. `pieces` are the ways to do `tasks`.
    fn list(
        &self,
        goal: &Goal,
        most: i128,
        tasks: &mut Vec<usize>,
        pieces: &[Piece],
        all: &mut Vec<Duty>,
    ) -> Checked {
        let (n, last) = (goal.p.tasks.len(), tasks.last().copied());
        goal.work.spend(50 + 2 * n)?;
        for stop in
            (last.map_or(0, |last| last + 1)..=n).filter(|&stop| !self.endings[stop].is_empty())
        {
            let can_end = |start: &Piece| {
                let whole = self.endings[stop].iter().map(|ending| start.plus(ending));
                let mut tried = 0;
                // Tangents can be negative, but only outside the window.
                let mut cheap = whole
                    .take_while(|duty| duty.cost <= most || goal.hint.scale > 0)
                    .inspect(|_| tried += 1);
                let found = cheap.any(|d| {
                    self.duties.broken_rule(&d).is_none() && d.cost + goal.square(d.load) <= most
                });
                goal.work.spend(5 + 5 * tried).map(|()| found)
            };
            let mut next = Vec::new();
            self.duties.step(
                pieces,
                ([last.unwrap_or(n), stop], FORWARD),
                &mut next,
                can_end,
            )?;
            let Some(&Piece { cost, load, .. }) = next.iter().min_by_key(|piece| piece.load) else {
                continue;
            };
            if stop < n {
                tasks.push(stop);
                self.list(goal, most, tasks, &next, all)?;
                tasks.pop();
            } else if goal.window[0] <= load && load <= goal.window[1] {
                within(
                    all.len() * (12 + tasks.len()) < 1 << 26,
                    "too many duties to list",
                )?;
                all.push(Duty {
                    route: (self.ty, tasks.clone()),
                    cost: cost + goal.square(load),
                    load,
                });
            }
        }
        Ok(())
    }
}

pub struct Cover<'a> {
    goal: &'a Goal<'a>,
    /// Cheapest first.
    staff: Vec<Staff<'a>>,
    /// What the choices so far leave: drivers, drivers of each type, tasks to leave out, room, and tasks.
    drivers: usize,
    spare: Vec<usize>,
    left: usize,
    room: i128,
    open: Vec<bool>,
}

impl<'a> Cover<'a> {
    pub fn new(goal: &'a Goal<'a>) -> Checked<Self> {
        let (spare, mut staff) = (
            Vec::from_iter(goal.p.types.iter().map(|ty| ty.count)),
            Vec::new(),
        );
        for ty in (0..spare.len()).filter(|&ty| spare[ty] > 0) {
            staff.extend(Staff::new(goal, ty)?);
        }
        staff.sort_by_key(|staff| staff.cheapest);
        let (
            Region {
                duties: drivers,
                left,
                ..
            },
            open,
        ) = (goal.hull, vec![true; goal.p.tasks.len()]);
        Ok(Cover {
            goal,
            staff,
            drivers,
            spare,
            left,
            room: goal.room,
            open,
        })
    }

    /// The gap that the cheapest drivers leave in the room, and the dearest of them. `None` if they pass the room.
    pub fn gap(&self) -> Option<(i128, i128)> {
        let (mut gap, mut dearest, mut wanted, exact) =
            (self.room, 0, self.drivers, self.goal.hull.exact);
        // Where drivers may stay idle, an idle one costs 0.
        for staff in self
            .staff
            .iter()
            .filter(|staff| exact || staff.cheapest < 0)
        {
            let taken = wanted.min(self.spare[staff.ty]);
            if taken > 0 {
                (gap, dearest, wanted) = (
                    gap - staff.cheapest * taken as i128,
                    staff.cheapest,
                    wanted - taken,
                );
            }
        }
        (gap >= 0 && (!exact || wanted == 0)).then_some((gap, if wanted > 0 { 0 } else { dearest }))
    }

    /// Lists the duties within the gap, and tries every cover by them.
    pub fn search(mut self, (gap, dearest): (i128, i128)) -> Checked {
        let mut all = Vec::new();
        for staff in &self.staff {
            staff.list(
                self.goal,
                staff.cheapest.min(dearest) + gap,
                &mut vec![],
                &[Piece::default()],
                &mut all,
            )?;
        }
        all.sort_by_key(|duty| duty.cost);
        self.branch(&mut Vec::from_iter(&all), &mut Vec::new())
    }

    /// Tries every way to cover the open tasks from `duties`, which it may reorder.
    fn branch<'d>(&mut self, duties: &mut [&'d Duty], chosen: &mut Vec<&'d Duty>) -> Checked {
        let goal = self.goal;
        goal.work
            .spend(100 + 5 * self.spare.len() + 3 * self.open.len() + 60 * goal.regions.len())?;
        let Some((gap, dearest)) = self.gap().filter(|gap| self.may_reach(chosen, gap.0)) else {
            return Ok(());
        };
        let mut most = vec![i128::MIN; self.spare.len()];
        for staff in self
            .staff
            .iter()
            .filter(|staff| self.spare[staff.ty].min(self.drivers) > 0)
        {
            most[staff.ty] = staff.cheapest.min(dearest) + gap;
        }
        let (mut live, mut holders) = (0, vec![0; self.open.len()]);
        for i in 0..duties.len() {
            let (ty, tasks) = &duties[i].route;
            goal.work.spend(10 + tasks.len())?;
            if duties[i].cost <= most[*ty] && tasks.iter().all(|&task| self.open[task]) {
                tasks.iter().for_each(|&task| holders[task] += 1);
                duties.swap(i, live);
                live += 1;
            }
        }
        let Some(task) = (0..holders.len())
            .filter(|&task| self.open[task])
            .min_by_key(|&task| holders[task])
        else {
            let loads = Vec::from_iter(chosen.iter().map(|duty| duty.load));
            return goal.judge(&loads, || {
                chosen.iter().map(|duty| duty.route.clone()).collect()
            });
        };
        duties[..live].sort_by_key(|duty| !duty.route.1.contains(&task));
        let (holding, others) = duties[..live].split_at_mut(holders[task]);
        for &mut duty in holding {
            let (ty, tasks) = &duty.route;
            tasks.iter().for_each(|&task| self.open[task] = false);
            (self.room, self.drivers, self.spare[*ty]) =
                (self.room - duty.cost, self.drivers - 1, self.spare[*ty] - 1);
            chosen.push(duty);
            self.branch(others, chosen)?;
            chosen.pop();
            (self.room, self.drivers, self.spare[*ty]) =
                (self.room + duty.cost, self.drivers + 1, self.spare[*ty] + 1);
            tasks.iter().for_each(|&task| self.open[task] = true);
        }
        if self.left > 0 {
            let cost = ONE - goal.hint.prices[task];
            (self.open[task], self.left, self.room) = (false, self.left - 1, self.room - cost);
            self.branch(others, chosen)?;
            (self.open[task], self.left, self.room) = (true, self.left + 1, self.room + cost);
        }
        Ok(())
    }

    /// Whether equal shares of the remaining work could still meet the cap of some region.
    fn may_reach(&self, chosen: &[&Duty], gap: i128) -> bool {
        let (goal, p, others, c) = (
            self.goal,
            self.goal.p,
            self.drivers as i128,
            self.goal.p.drivers as i128,
        );
        if goal.hull.cap == NO_CAP || others == 0 || others == c {
            return true;
        }
        let loads = chosen.iter().map(|duty| i128::from(duty.load));
        let (done, squares) = loads.fold((0, 0), |(sum, squares), w| (sum + w, squares + w * w));
        let least = if goal.rate > 0 {
            (i128::from(goal.hull.to) - gap / ONE).max(0) as i64
        } else {
            0
        };
        goal.regions.iter().any(|region| {
            let [low, high] =
                [region.from.max(least), region.to].map(|w| i128::from(p.total(w)) - done);
            // The variance is convex in the rest, and least where its shares equal the mean so far.
            let variance =
                |rest: i128| c * squares + c * rest * rest / others - (done + rest).pow(2);
            let best = done * others / (c - others);
            let even =
                || variance(best.clamp(low, high)).min(variance((best + 1).clamp(low, high)));
            low <= high
                && region.cap
                    >= if p.busiest {
                        (low + others - 1) / others
                    } else {
                        even()
                    }
        })
    }
}
