//! "Meeting in the middle", for up to five drivers. With so few, every coordinate is below 2^50.
//!
//! A lineup's list is made when it is first needed. It is exact and knows no lemma, so where the cut lies changes
//! only the speed.

use super::{Checked, goal::Goal, problem::Problem};
use std::{array::from_fn, collections::HashMap, rc::Rc};

/// A driver's last stop and workload. A crew lists those in the lounge first, and then by stop.
pub type Driver = (usize, i64);

const DRIVERS: usize = 5;
const VECTORS: usize = 6_000_000;
/// For each driver `c W - T`, or `W` under `balance busiest`, and last `T`.
type Vector = [i64; DRIVERS + 1];
type List = Rc<(Vec<Vector>, Tree)>;

fn add_work(p: &Problem, mut vector: Vector, (driver, load): (usize, i64)) -> Vector {
    vector[DRIVERS] += load;
    vector[driver] += if p.busiest { load } else { p.drivers as i64 * load };
    from_fn(|i| if i < p.drivers && !p.busiest { vector[i] - load } else { vector[i] })
}

/// The two corners of the box around a list, and the trees of its two halves unless it is short.
struct Tree(Vector, Vector, Vec<Tree>);

impl Tree {
    fn new(list: &mut [Vector]) -> Tree {
        let low: Vector = from_fn(|i| list.iter().map(|v| v[i]).min().unwrap_or(0));
        let high: Vector = from_fn(|i| list.iter().map(|v| v[i]).max().unwrap_or(0));
        if list.len() <= 12 {
            return Tree(low, high, Vec::new());
        }
        let widest = (0..=DRIVERS).max_by_key(|&i| high[i] - low[i]).unwrap_or(0);
        list.select_nth_unstable_by_key(list.len() / 2, |v| v[widest]);
        let (left, right) = list.split_at_mut(list.len() / 2);
        Tree(low, high, vec![Tree::new(left), Tree::new(right)])
    }

    /// Whether some vector passes `test`, which must pass every box around such a vector.
    fn any(&self, list: &[Vector], test: &mut impl FnMut(&Vector, &Vector) -> bool) -> bool {
        let (left, right) = list.split_at(list.len() / 2);
        match &self.2[..] {
            _ if !test(&self.0, &self.1) => false,
            [a, b] => a.any(left, test) || b.any(right, test),
            _ => list.iter().any(|vector| test(vector, vector)),
        }
    }
}

/// The list of each lineup, their size, the tasks after the cut, and the crews that have come to the cut.
#[derive(Default)]
pub struct Middle {
    lists: HashMap<u64, List>,
    stored: usize,
    depth: usize,
    asked: usize,
}

impl Middle {
    /// False only if no way to hand out the remaining tasks brings this crew into a region.
    pub fn may_finish(&mut self, goal: &Goal, crew: &[Driver]) -> Checked<bool> {
        let (p, c) = (goal.p, crew.len());
        if c > DRIVERS || crew[c - 1].0 + 1 + self.depth < p.tasks.len() {
            return Ok(true);
        }
        // Move the cut up whenever the walk has cost more than the lists.
        self.asked += 1;
        if self.asked > self.stored {
            (self.depth, self.asked) = (self.depth + 1, 0);
        }
        let Some(list) = self.list(goal, from_fn(|i| crew.get(i).map_or(0, |d| d.0)))? else { return Ok(true) };
        let (now, mut tests) = ((0..c).fold(Vector::default(), |sum, i| add_work(p, sum, (i, crew[i].1))), 0);
        let found = list.1.any(&list.0, &mut |low, high| {
            // `c` times the least variance, or the least busiest workload, anywhere in the box.
            let nearest = (0..c).map(|i| i128::from((now[i] + low[i]).max((now[i] + high[i]).min(0))));
            let least = if p.busiest { c as i128 * nearest.max().unwrap_or(0) } else { nearest.map(|x| x * x).sum() };
            let [from, to] = [low, high].map(|corner| now[DRIVERS] + corner[DRIVERS]);
            tests += 4 + goal.regions.len();
            goal.regions.iter().any(|r| {
                let meets = least <= r.cap * c as i128 && p.total(r.to) >= from.into() && p.total(r.from) <= to.into();
                meets && (low != high || r.admits((from - p.task_time) / p.k, least / c as i128))
            })
        });
        goal.work.spend(100 + 5 * tests).map(|()| found)
    }

    /// Every distinct vector that drivers at these stops can still gain, unless there is no space to list them.
    fn list(&mut self, goal: &Goal, stops: [usize; DRIVERS]) -> Checked<Option<List>> {
        let lineup = stops.iter().fold(0, |digits, &stop| 1024 * digits + stop as u64); // No stop is above 1000.
        let known = self.lists.get(&lineup);
        if known.is_some() || self.stored > VECTORS {
            return Ok(known.cloned());
        }
        let (p, c, next) = (goal.p, goal.p.drivers, stops[goal.p.drivers - 1] + 1);
        let gains = Vec::from_iter((0..c).filter_map(|i| Some((i, p.leg(stops[i], next)?.1))));
        let home = || gains.iter().fold(Vector::default(), |sum, &gain| add_work(p, sum, gain));
        let mut list = Vec::from_iter((next == p.tasks.len() && gains.len() == c).then(home));
        for &(i, gain) in gains.iter().filter(|_| next < p.tasks.len()) {
            // The driver who takes the next task moves to the end of the lineup.
            let later = from_fn(|j| if j == c - 1 { next } else { stops[j + usize::from(i <= j && j < c)] });
            let Some(onward) = self.list(goal, later)?.filter(|_| self.stored <= VECTORS) else { return Ok(None) };
            for mut vector in onward.0.iter().copied() {
                vector[i..c].rotate_right(1);
                list.push(add_work(p, vector, (i, gain)));
            }
        }
        goal.work.spend(500 + 400 * list.len())?;
        list.sort_unstable();
        list.dedup();
        self.stored += list.len() + 4;
        let tree = Tree::new(&mut list);
        Ok(Some(self.lists.entry(lineup).or_insert(Rc::new((list.to_vec(), tree))).clone()))
    }
}
