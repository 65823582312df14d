//! Bounds from prices on duties, and the search for an exact cover ("Prices on duties").
//!
//! Prices are within 2^62 and there are at most 1000 tasks, so no sum of costs nears 2^127.

use super::duty::{BACKWARD, Duties, FORWARD, Piece, Route, score};
use super::problem::{NO_LIMIT, Problem};
use super::region::{NO_CAP, Region};
use super::verdict::Checked;
use super::work::{Work, within};

/// Prices are in these parts of a walking unit, or of a task left out.
pub const ONE: i128 = 1 << 20;

/// What a search would show.
pub enum Statement {
    /// `LeftOut(k, m)`: any `k` duties or fewer leave at least `m` tasks out. `fewer` has `m = 1`.
    LeftOut(usize, usize),
    /// These regions hold no plan.
    Empty(Vec<Region>),
}

struct Duty {
    route: Route,
    cost: i128,
    load: i64,
}

pub struct Cover<'a> {
    p: &'a Problem,
    work: &'a Work,
    prices: Vec<i128>,
    /// Empty for `LeftOut`, where drivers may stay idle and walking is free.
    regions: &'a [Region],
    may_leave_out: bool,
    /// The reduced cost of each type's cheapest duty, ascending.
    cheapest: Vec<(i128, usize)>,
    /// What the duties chosen so far leave: drivers, of each type too, reduced cost, and tasks.
    drivers: usize,
    spare: Vec<usize>,
    budget: i128,
    open: Vec<bool>,
}

impl<'a> Cover<'a> {
    /// Finds the cheapest duty of each type.
    pub fn new(
        p: &'a Problem,
        goal: &'a Statement,
        prices: &[i128],
        work: &'a Work,
    ) -> Checked<Self> {
        let (regions, drivers, most) = match goal {
            Statement::LeftOut(k, m) => (&[][..], *k, *m as i64 - 1),
            Statement::Empty(regions) => (&regions[..], p.drivers, Region::hull(regions).to),
        };
        // Any prices are sound, so lower those that would make leaving a task out pay.
        let may_leave_out = regions.is_empty() && most > 0;
        let highest = if may_leave_out { ONE } else { i128::MAX };
        let prices: Vec<_> = prices.iter().map(|&price| price.min(highest)).collect();
        let budget = ONE * i128::from(most) - prices.iter().sum::<i128>();
        let spare = p.types.iter().map(|ty| ty.count).collect();
        let (cheapest, open) = (Vec::new(), vec![true; prices.len()]);
        let mut cover = Cover {
            p,
            work,
            prices,
            regions,
            may_leave_out,
            cheapest,
            drivers,
            spare,
            budget,
            open,
        };
        for ty in (0..p.types.len()).filter(|&ty| p.types[ty].count > 0) {
            let (duties, mut costs) = (cover.duties(ty), Vec::new());
            for (first, endings) in endings(&duties, work)?.iter().enumerate() {
                let start = duties.lounge(first, FORWARD);
                costs.extend(start.and_then(|start| finish(&duties, &start, endings, i128::MAX)));
            }
            cover
                .cheapest
                .extend(costs.iter().min().map(|&cost| (cost, ty)));
        }
        cover.cheapest.sort();
        Ok(cover)
    }

    fn duties(&self, ty: usize) -> Duties<'_> {
        let hull = Region::hull(self.regions);
        let capped = self.p.busiest && !self.regions.is_empty() && hull.cap < NO_LIMIT.into();
        let cap = if capped { hull.cap as i64 } else { NO_LIMIT };
        let rate = if self.regions.is_empty() { 0 } else { ONE };
        Duties::new(self.p, ty, cap, rate, &self.prices)
    }

    /// The gap that the cheapest drivers leave, and the dearest of them. `None` settles the matter.
    pub fn gap(&self) -> Option<(i128, i128)> {
        let (mut gap, mut dearest, mut left) = (self.budget, 0, self.drivers);
        let idle = self.regions.is_empty();
        for &(cost, ty) in self.cheapest.iter().filter(|c| !idle || c.0 < 0) {
            if left > 0 {
                let taken = left.min(self.spare[ty]);
                (gap, dearest, left) = (gap - cost * taken as i128, cost, left - taken);
            }
        }
        (gap >= 0 && (idle || left == 0)).then_some((gap, if left > 0 { 0 } else { dearest }))
    }

    /// Lists the duties within the gap, and tries every cover by them.
    pub fn search(mut self) -> Checked {
        let Some((gap, dearest)) = self.gap() else {
            return Ok(());
        };
        let mut listed = Vec::new();
        for &(cheapest, ty) in self.cheapest.iter().filter(|c| c.0 <= dearest + gap) {
            let (duties, most) = (self.duties(ty), cheapest.min(dearest) + gap);
            let endings = endings(&duties, self.work)?;
            self.list(&duties, &endings, most, &mut (ty, vec![]), &[], &mut listed)?;
        }
        if !self.regions.is_empty() {
            let (low, high) = Region::hull(self.regions).window(self.p);
            listed.retain(|duty| (low..=high).contains(&duty.load));
        }
        listed.sort_by_key(|duty| duty.cost);
        self.branch(&mut Vec::from_iter(&listed), &mut Vec::new())
    }

    /// Lists each duty that goes on from `route` and costs at most `most`. `pieces` are the ways to do `route`.
    fn list(
        &self,
        duties: &Duties,
        endings: &[Vec<Piece>],
        most: i128,
        route: &mut Route,
        pieces: &[Piece],
        listed: &mut Vec<Duty>,
    ) -> Checked {
        let last = route.1.last().copied();
        let home = last.and_then(|last| duties.lounge(last, BACKWARD));
        let whole = pieces.iter().filter_map(|piece| Some(piece.plus(&home?)));
        let legal = whole.filter(|duty| duty.cost <= most && duties.broken_rule(duty).is_none());
        if let Some(Piece { cost, walking, .. }) = legal.min_by_key(|duty| duty.cost) {
            let time: i64 = route.1.iter().map(|&task| self.p.gain(0, task)).sum();
            let (route, load) = (route.clone(), time + self.p.k * walking);
            within(
                listed.len() * (12 + route.1.len()) < 1 << 26,
                "too many duties to list",
            )?;
            listed.push(Duty { route, cost, load });
        }
        for task in last.map_or(0, |last| last + 1)..endings.len() {
            self.work.spend(10 + 10 * self.p.rooms.len())?;
            let mut next = Vec::new();
            let mut arrive = |piece: Piece| {
                self.work.spend(10 + endings[task].len())?;
                match finish(duties, &piece, &endings[task], most) {
                    Some(_) => piece.plus(&duties.task(task)).join(&mut next, self.work),
                    None => Ok(()),
                }
            };
            match last {
                _ if endings[task].is_empty() => continue,
                Some(last) => duties
                    .cross(pieces, [last, task], FORWARD)
                    .try_for_each(arrive)?,
                None => duties.lounge(task, FORWARD).map_or(Ok(()), &mut arrive)?,
            }
            if !next.is_empty() {
                route.1.push(task);
                self.list(duties, endings, most, route, &next, listed)?;
                route.1.pop();
            }
        }
        Ok(())
    }

    /// Tries every way to cover the open tasks from `duties`, which it may reorder.
    fn branch<'d>(&mut self, duties: &mut [&'d Duty], chosen: &mut Vec<&'d Duty>) -> Checked {
        self.work
            .spend(100 + 3 * self.spare.len() + 3 * self.open.len() + 60 * self.regions.len())?;
        let Some((gap, dearest)) = self.gap().filter(|gap| self.may_reach(chosen, gap.0)) else {
            return Ok(());
        };
        let mut most = vec![i128::MIN; self.spare.len()];
        for &(cheapest, ty) in self
            .cheapest
            .iter()
            .filter(|c| self.spare[c.1].min(self.drivers) > 0)
        {
            most[ty] = cheapest.min(dearest) + gap;
        }
        let (mut live, mut holders) = (0, vec![0; self.open.len()]);
        for i in 0..duties.len() {
            let (ty, tasks) = &duties[i].route;
            self.work.spend(10 + tasks.len())?;
            if duties[i].cost <= most[*ty] && tasks.iter().all(|&task| self.open[task]) {
                tasks.iter().for_each(|&task| holders[task] += 1);
                duties.swap(i, live);
                live += 1;
            }
        }
        let open = (0..holders.len()).filter(|&task| self.open[task]);
        let Some(task) = open.min_by_key(|&task| holders[task]) else {
            return self.judge(chosen);
        };
        duties[..live].sort_by_key(|duty| !duty.route.1.contains(&task));
        let (holding, others) = duties[..live].split_at_mut(holders[task]);
        for &mut duty in holding {
            let (ty, tasks) = &duty.route;
            tasks.iter().for_each(|&task| self.open[task] = false);
            (self.budget, self.drivers) = (self.budget - duty.cost, self.drivers - 1);
            self.spare[*ty] -= 1;
            chosen.push(duty);
            self.branch(others, chosen)?;
            chosen.pop();
            self.spare[*ty] += 1;
            (self.budget, self.drivers) = (self.budget + duty.cost, self.drivers + 1);
            tasks.iter().for_each(|&task| self.open[task] = true);
        }
        if self.may_leave_out {
            (self.open[task], self.budget) = (false, self.budget - (ONE - self.prices[task]));
            self.branch(others, chosen)?;
            (self.open[task], self.budget) = (true, self.budget + (ONE - self.prices[task]));
        }
        Ok(())
    }

    /// Whether equal shares of the remaining work could still meet the cap of some region.
    fn may_reach(&self, chosen: &[&Duty], gap: i128) -> bool {
        let (p, left, c) = (self.p, self.drivers as i128, self.p.drivers as i128);
        let loads = chosen.iter().map(|duty| i128::from(duty.load));
        let (done, squares) = loads.fold((0, 0), |(sum, squares), w| (sum + w, squares + w * w));
        let least = (i128::from(Region::hull(self.regions).to) - gap / ONE).max(0) as i64;
        let reaches = |region: &Region| {
            let rest = |walking| i128::from(p.total(walking)) - done;
            let (low, high) = (rest(region.from.max(least)), rest(region.to));
            if low > high || left == 0 || left == c || region.cap == NO_CAP {
                return low <= high;
            } else if p.busiest {
                return low <= region.cap.saturating_mul(left);
            }
            // The variance is convex in the rest, and least where its shares equal the mean so far.
            let variance = |rest: i128| c * squares + c * rest * rest / left - (done + rest).pow(2);
            let best = done * left / (c - left);
            (best..=best + 1).any(|rest| variance(rest.clamp(low, high)) <= region.cap)
        };
        self.regions.is_empty() || self.regions.iter().any(reaches)
    }

    fn judge(&self, chosen: &[&Duty]) -> Checked {
        let (p, loads) = (self.p, chosen.iter().map(|duty| duty.load));
        let walking = (loads.clone().sum::<i64>() - p.task_time) / p.k;
        let spread = p.spread(loads, p.busiest);
        let inside = self.drivers == 0 && self.regions.iter().any(|r| r.holds(walking, spread));
        if inside || self.regions.is_empty() {
            let routes = chosen.iter().map(|duty| duty.route.clone()).collect();
            return Err(score(p, routes, self.work)?.0.refutes());
        }
        Ok(())
    }
}

/// For each task, the ways to do it and finish a duty that no other way beats, cheapest first.
fn endings(duties: &Duties, work: &Work) -> Checked<Vec<Vec<Piece>>> {
    let (p, [from, until]) = (duties.problem, duties.ty.hours);
    let mut endings = vec![Vec::new(); p.tasks.len()];
    work.spend(10 * endings.len())?;
    for (i, task) in p.tasks.iter().enumerate().rev() {
        if duties.ty.barred[i] || task.start < from || task.end > until {
            continue;
        }
        let (mut set, own) = (Vec::new(), duties.task(i));
        let mut add = |rest: Piece| match duties.broken_rule(&rest.plus(&own)) {
            Some(_) => work.spend(5),
            None => rest.plus(&own).join(&mut set, work),
        };
        duties.lounge(i, BACKWARD).map_or(Ok(()), &mut add)?;
        for (j, later) in endings.iter().enumerate().skip(i + 1) {
            work.spend(5 + 5 * p.rooms.len())?;
            if !later.is_empty() && p.tasks[j].end - task.start <= p.limits[0] {
                duties
                    .cross(later, [i, j], BACKWARD)
                    .try_for_each(&mut add)?;
            }
        }
        set.sort_by_key(|ending| ending.cost);
        endings[i] = set;
    }
    Ok(endings)
}

/// The least reduced cost, if at most `most`, of a legal duty made of `start` and one of `endings`.
fn finish(duties: &Duties, start: &Piece, endings: &[Piece], most: i128) -> Option<i128> {
    let whole = endings.iter().map(|ending| start.plus(ending));
    let mut cheap = whole.take_while(|duty| duty.cost <= most);
    Some(cheap.find(|duty| duties.broken_rule(duty).is_none())?.cost)
}
