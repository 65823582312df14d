//! Pricing duties: a shortest path with resource constraints, by label setting (Desrochers).
//!
//! A label is a duty so far with its *reduced cost*: its walking, if that counts, less the prices of its
//! tasks. A label is dropped only for one at the same task that costs no more and has no less slack. So
//! for any way to go on from a task, the cheapest start that fits it is among the labels there.
//! `squares.rs` has another [`Costing`], for a cost that is not a sum along the duty.

use crate::depot::{Depot, Duty, Route, Slack, TaskIndex, Way};
use crate::optimise::effort::{Halt, Work};

use super::graph::Graph;

/// Prices are whole numbers, in this fraction of a driver, a task or a walking unit.
pub const SCALE: i64 = 1 << 20;

/// The breadth of pricing that tries every way.
pub const EXACT: usize = usize::MAX;

/// What a duty costs.
#[derive(Clone, Copy)]
pub struct Tariff<'a> {
    /// Per task.
    pub prices: &'a [i64],
    /// [`SCALE`], or 0 where walking does not count.
    pub per_walking: i64,
    /// A duty with a greater workload cannot be had at all.
    pub most_load: Option<i64>,
}

impl Tariff<'_> {
    fn load_left(&self, duty: &Duty) -> i64 {
        self.most_load.map_or(0, |most| most - duty.load)
    }

    fn of_way(&self, way: &Way) -> i64 {
        self.per_walking * way.walking - way.to.map_or(0, |task| self.prices[task])
    }

    pub fn of_route(&self, route: &Route, walking: i64) -> i64 {
        self.per_walking * walking - route.iter().map(|&task| self.prices[task]).sum::<i64>()
    }
}

pub struct Label {
    pub duty: Duty,
    /// The task before, and the label's place there.
    previous: Option<(TaskIndex, usize)>,
}

/// A duty's slack under the labour rules, and the workload that it may still take on.
type Spare = (Slack, i64);

/// A reduced cost, and what a label has to spare at that cost or what an ending needs.
type Key = (i64, Spare);

/// It takes no short cuts, so that it compiles to vector instructions.
#[inline]
pub fn has_slack(have: &Slack, need: &Slack) -> bool {
    have.iter()
        .zip(need)
        .fold(true, |all, (have, need)| all & (have >= need))
}

fn covers((have, load): &Spare, (need, needed_load): &Spare) -> bool {
    has_slack(have, need) & (load >= needed_load)
}

/// The labels at one task. Their keys are kept apart, since they are read far more often.
pub struct Shelf<K> {
    pub keys: Vec<K>,
    pub labels: Vec<Label>,
    /// Labels come in runs that lose to the same one, so this one is tried first.
    pub last_winner: usize,
    pub effort: u64,
}

/// What duties cost, and so which labels are worth keeping.
pub trait Costing {
    type Key;

    /// Shelves a label that came by `way` from the key `before`, unless others beat it. Drops those that
    /// it beats.
    fn offer(
        &self,
        depot: &Depot,
        shelf: &mut Shelf<Self::Key>,
        before: Option<&Self::Key>,
        way: &Way,
        label: Label,
    );
}

/// Its shelves ascend in cost.
impl Costing for Tariff<'_> {
    type Key = Key;

    #[inline]
    fn offer(
        &self,
        depot: &Depot,
        shelf: &mut Shelf<Key>,
        before: Option<&Key>,
        way: &Way,
        label: Label,
    ) {
        let Shelf {
            keys,
            labels,
            last_winner,
            effort,
        } = shelf;
        if self.load_left(&label.duty) < 0 {
            return;
        }
        let (cost, slack) = (
            before.map_or(0, |key| key.0) + self.of_way(way),
            (depot.slack(&label.duty), self.load_left(&label.duty)),
        );
        let beats = |other: &Key| other.0 <= cost && covers(&other.1, &slack);
        if keys.get(*last_winner).is_some_and(beats) {
            return;
        }
        let cheaper = keys.partition_point(|other| other.0 <= cost);
        *effort += 10 + cheaper as u64 / 2;
        if let Some(winner) = keys[..cheaper].iter().rposition(beats) {
            *last_winner = winner;
            return;
        }
        let from = keys.partition_point(|other| other.0 < cost);
        *effort += 40 + 4 * (keys.len() - from) as u64;
        let mut kept = from;
        for at in from..keys.len() {
            if !covers(&slack, &keys[at].1) {
                keys.swap(kept, at);
                labels.swap(kept, at);
                kept += 1;
            }
        }
        keys.truncate(kept);
        labels.truncate(kept);
        keys.insert(from, (cost, slack));
        labels.insert(from, label);
    }
}

/// The labels of one driver type.
pub struct Labels<'a, C: Costing> {
    graph: &'a Graph<'a>,
    kind: usize,
    tariff: C,
    /// Per task.
    keys: Vec<Vec<C::Key>>,
    labels: Vec<Vec<Label>>,
}

impl<'a, C: Costing> Labels<'a, C> {
    /// Over the `open` tasks only. Pricing is exact only if `breadth` is [`EXACT`].
    pub fn new(
        graph: &'a Graph,
        kind: usize,
        tariff: C,
        (open, breadth): (&[bool], usize),
        work: &mut Work,
    ) -> Result<Self, Halt> {
        let depot = graph.depot;
        let mut all = Self {
            graph,
            kind,
            tariff,
            keys: Vec::new(),
            labels: Vec::new(),
        };
        for task in 0..open.len() {
            let mut shelf = Shelf {
                keys: Vec::new(),
                labels: Vec::new(),
                last_winner: 0,
                effort: 20,
            };
            let offer = |shelf: &mut Shelf<_>, duty: Duty, way: &Way, before, previous| {
                shelf.effort += 12;
                if let Ok(duty) = depot.extend(duty, way) {
                    all.tariff
                        .offer(depot, shelf, before, way, Label { duty, previous });
                }
            };
            if open[task] && depot.driver_types()[kind].bars[task].is_none() {
                offer(
                    &mut shelf,
                    Duty::new(kind),
                    &graph.out(kind, task),
                    None,
                    None,
                );
                for (from, way) in graph.nearest_into(kind, task, open, breadth) {
                    for (at, (key, label)) in
                        all.keys[*from].iter().zip(&all.labels[*from]).enumerate()
                    {
                        offer(&mut shelf, label.duty, way, Some(key), Some((*from, at)));
                    }
                    work.spend(std::mem::take(&mut shelf.effort))?;
                }
            }
            work.spend(shelf.effort)?;
            all.keys.push(shelf.keys);
            all.labels.push(shelf.labels);
        }
        Ok(all)
    }

    /// The labels at `last` that can go home from there: each one's place, key and whole duty.
    pub fn finished(&self, last: TaskIndex) -> impl Iterator<Item = (usize, &C::Key, Duty)> {
        let home = self.graph.home(self.kind, last);
        let labels = self.keys[last].iter().zip(&self.labels[last]).enumerate();
        labels.filter_map(move |(at, (key, label))| {
            Some((at, key, self.graph.depot.extend(label.duty, &home).ok()?))
        })
    }

    /// The route of the label in this place at `last`.
    pub fn route(&self, last: TaskIndex, at: usize) -> Route {
        let trail = std::iter::successors(Some((last, at)), |&(task, at)| {
            self.labels[task][at].previous
        });
        let mut tasks: Vec<_> = trail.map(|(task, _)| task).collect();
        tasks.reverse();
        Route {
            tasks,
            kind: self.kind,
        }
    }
}

impl Labels<'_, Tariff<'_>> {
    /// The cheapest duty that ends with each task, with its reduced cost and its walking.
    pub fn cheapest(&self) -> impl Iterator<Item = (i64, Route, i64)> {
        (0..self.labels.len()).filter_map(|last| {
            let (at, key, duty) = self
                .finished(last)
                .find(|(.., duty)| self.tariff.load_left(duty) >= 0)?;
            let cost = key.0 + self.tariff.of_way(&self.graph.home(self.kind, last));
            Some((cost, self.route(last, at), duty.walking))
        })
    }

    /// Visits every route whose reduced cost is at most `most`, once.
    ///
    /// Routes grow backwards from their last task. The labels say exactly whether some start fits such
    /// an ending cheaply enough, so no branch is a dead end.
    pub fn list(
        &self,
        most: i64,
        work: &mut Work,
        visit: &mut dyn FnMut(Route) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        for last in 0..self.labels.len() {
            let ending = self.before(
                last,
                &self.graph.home(self.kind, last),
                Key::default(),
                most,
            );
            self.grow(&mut vec![last], &Vec::from_iter(ending), most, work, visit)?;
        }
        Ok(())
    }

    /// An ending with this way put in front of it, unless no start at `from` can afford it.
    fn before(&self, from: TaskIndex, way: &Way, (cost, need): Key, most: i64) -> Option<Key> {
        let depot = self.graph.depot;
        let load = depot
            .units()
            .workload(way.to.map_or(0, |task| depot.driving(task)), way.walking);
        let need = (
            depot.slack_needed(from, way, need.0)?,
            self.tariff.most_load.map_or(0, |_| need.1 + load),
        );
        let cost = cost + self.tariff.of_way(way);
        let mut cheap_enough = self.keys[from]
            .iter()
            .take_while(|start| start.0 + cost <= most);
        cheap_enough
            .any(|start| covers(&start.1, &need))
            .then_some((cost, need))
    }

    /// `reversed` holds the tasks from the last one back, and `endings` their ways to place the breaks.
    fn grow(
        &self,
        reversed: &mut Vec<TaskIndex>,
        endings: &[Key],
        most: i64,
        work: &mut Work,
        visit: &mut dyn FnMut(Route) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (depot, first) = (self.graph.depot, reversed[reversed.len() - 1]);
        if endings.is_empty() {
            return Ok(());
        }
        let (out, into) = (
            self.graph.out(self.kind, first),
            self.graph.into(self.kind, first),
        );
        work.spend(200 + (into.len() * endings.len() * (20 + self.keys[first].len() / 2)) as u64)?;
        if let Ok(start) = depot.extend(Duty::new(self.kind), &out) {
            let fits = |(cost, need): &Key| {
                cost + self.tariff.of_way(&out) <= most
                    && covers(&(depot.slack(&start), self.tariff.load_left(&start)), need)
            };
            if endings.iter().any(fits) {
                visit(Route {
                    tasks: reversed.iter().rev().copied().collect(),
                    kind: self.kind,
                })?;
            }
        }
        let mut longer: Vec<Key> = Vec::new();
        for ways in into.chunk_by(|a, b| a.0 == b.0) {
            longer.clear();
            for (from, way) in ways {
                for (cost, need) in endings
                    .iter()
                    .filter_map(|&ending| self.before(*from, way, ending, most))
                {
                    if !longer
                        .iter()
                        .any(|other| other.0 <= cost && covers(&need, &other.1))
                    {
                        longer.retain(|other| !(cost <= other.0 && covers(&other.1, &need)));
                        longer.push((cost, need));
                    }
                }
            }
            reversed.push(ways[0].0);
            self.grow(reversed, &longer, most, work, visit)?;
            reversed.pop();
        }
        Ok(())
    }
}
