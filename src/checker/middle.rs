//! "Meeting in the middle", for up to five drivers. With so few, every coordinate is below 2^50.
//!
//! A lineup's list is made when it is first needed. It is exact and knows no lemma, so where the cut lies changes
//! only the speed.

use super::{Checked, goal::Goal, problem::Problem, walk::Driver, work::within};
use std::{array::from_fn, collections::HashMap, rc::Rc};

const DRIVERS: usize = 5;
const VECTORS: usize = 6_000_000;
/// For each driver `c W - T`, or `W` under `balance busiest`, and last `T`.
type Vector = [i64; DRIVERS + 1];

fn add_work(p: &Problem, vector: &mut Vector, driver: usize, load: i64) {
    vector[DRIVERS] += load;
    vector[driver] += if p.busiest {
        load
    } else {
        p.drivers as i64 * load
    };
    vector[..p.drivers]
        .iter_mut()
        .for_each(|x| *x -= if p.busiest { 0 } else { load });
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
        test(&self.0, &self.1)
            && match &self.2[..] {
                [a, b] => a.any(left, test) || b.any(right, test),
                _ => list.iter().any(|vector| test(vector, vector)),
            }
    }
}

#[derive(Default)]
pub struct Middle {
    lists: HashMap<[usize; DRIVERS], Rc<(Vec<Vector>, Tree)>>,
    stored: usize,
    /// The tasks after the cut, the crews that have come to it, and whether it has moved as far as it can.
    depth: usize,
    asked: usize,
    full: bool,
}

impl Middle {
    /// False only if no way to hand out the remaining tasks brings this crew into a region.
    pub fn may_finish(&mut self, goal: &Goal, crew: &[Driver]) -> Checked<bool> {
        let (p, c, n) = (goal.p, crew.len(), goal.p.tasks.len());
        if c > DRIVERS || crew[c - 1].0 + 1 + self.depth < n {
            return Ok(true);
        }
        // Move the cut up whenever the walk has cost more than the lists, and back if they overflow.
        self.asked += 1;
        if self.stored > VECTORS {
            (self.depth, self.full) = (self.depth.saturating_sub(1), true);
            self.lists
                .retain(|stops, _| stops[c - 1] + 1 + self.depth >= n);
            self.stored = self.lists.values().map(|list| list.0.len() + 4).sum();
            return goal.work.spend(100 * self.lists.len()).map(|()| true);
        } else if !self.full && self.asked > self.stored && self.stored < VECTORS / 3 {
            (self.depth, self.asked) = (self.depth + 1, 0);
        }
        let list = self.list(goal, from_fn(|i| crew.get(i).map_or(0, |driver| driver.0)))?;
        let (mut now, mut tests) = (Vector::default(), 0);
        (0..c).for_each(|i| add_work(p, &mut now, i, crew[i].1));
        let found = list.1.any(&list.0, &mut |low, high| {
            // `c` times the least variance, or the least busiest workload, anywhere in the box.
            let nearest =
                (0..c).map(|i| i128::from((now[i] + low[i]).max((now[i] + high[i]).min(0))));
            let (least, times) = if p.busiest {
                (nearest.max().unwrap_or(0), 1)
            } else {
                (nearest.map(|x| x * x).sum(), c as i128)
            };
            let (from, to) = (now[DRIVERS] + low[DRIVERS], now[DRIVERS] + high[DRIVERS]);
            tests += 4 + goal.regions.len();
            goal.regions.iter().any(|r| {
                let meets =
                    least <= r.cap * times && from <= p.total(r.to) && p.total(r.from) <= to;
                meets && (low != high || r.admits((from - p.task_time) / p.k, least / times))
            })
        });
        goal.work.spend(100 + 4 * tests).map(|()| found)
    }

    /// Every distinct vector that drivers at these stops can still gain.
    fn list(&mut self, goal: &Goal, stops: [usize; DRIVERS]) -> Checked<Rc<(Vec<Vector>, Tree)>> {
        if let Some(list) = self.lists.get(&stops) {
            return Ok(list.clone());
        }
        let (p, c, mut list) = (goal.p, goal.p.drivers, Vec::new());
        let (next, mut home) = (stops[c - 1] + 1, Vector::default());
        let gains =
            Vec::from_iter((0..c).filter_map(|i| Some((i, p.gain(p.leg(stops[i], next)?, next)))));
        for &(i, gain) in &gains {
            if next == p.tasks.len() {
                add_work(p, &mut home, i, gain);
                continue;
            }
            // The driver who takes the next task moves to the end of the lineup.
            let mut later = stops;
            later[i] = next;
            later[i..c].rotate_left(1);
            for mut vector in self.list(goal, later)?.0.iter().copied() {
                vector[i..c].rotate_right(1);
                add_work(p, &mut vector, i, gain);
                list.push(vector);
            }
            within(
                self.stored + list.len() < 2 * VECTORS,
                "too many vectors to list",
            )?;
        }
        list.extend((next == p.tasks.len() && gains.len() == c).then_some(home));
        goal.work.spend(500 + 300 * list.len())?;
        list.sort_unstable();
        list.dedup();
        list.shrink_to_fit();
        self.stored += list.len() + 4;
        let tree = Tree::new(&mut list);
        Ok(self
            .lists
            .entry(stops)
            .or_insert(Rc::new((list, tree)))
            .clone())
    }
}
