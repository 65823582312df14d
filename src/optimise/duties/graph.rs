//! The ways that drivers can take between tasks. Each break room adds a parallel arc.

use crate::depot::{Depot, PointIndex, Room, TaskIndex, Way};
use crate::optimise::tuning::WALK_WEIGHT;

pub struct Graph<'a> {
    pub depot: &'a Depot,
    /// Per lounge that matters and per task, the ways into it. The latest task comes first.
    into: Vec<Vec<Vec<(TaskIndex, Way)>>>,
    /// The same ways as positions, those first that waste the least time.
    ranked: Vec<Vec<Vec<u32>>>,
    /// Per driver type, its place in `into`.
    layer: Vec<usize>,
    /// The longest way of all, in walking units.
    pub longest: i64,
}

impl<'a> Graph<'a> {
    pub fn new(depot: &'a Depot) -> Self {
        let rests_in_lounge = depot
            .labour()
            .breaks
            .iter()
            .any(|rule| rule.rooms.contains(&Room::Lounge));
        let mut lounges: Vec<PointIndex> = Vec::new();
        let mut place = |lounge| {
            let known = lounges
                .iter()
                .position(|&known| known == lounge || !rests_in_lounge);
            known.unwrap_or_else(|| {
                lounges.push(lounge);
                lounges.len() - 1
            })
        };
        let layer = depot
            .driver_types()
            .iter()
            .map(|kind| place(kind.staff().lounge))
            .collect();
        let tasks = || 0..depot.tasks().len();
        let into: Vec<Vec<_>> = lounges
            .iter()
            .map(|&lounge| tasks().map(|to| ways_into(depot, lounge, to)).collect())
            .collect();
        let ranked = into
            .iter()
            .map(|layer| layer.iter().map(|ways| rank(depot, ways)).collect())
            .collect();
        let mut graph = Self {
            depot,
            into,
            ranked,
            layer,
            longest: 0,
        };
        let lounge_ways =
            (0..graph.layer.len()).flat_map(|kind| tasks().map(move |task| (kind, task)));
        let lounge_ways =
            lounge_ways.flat_map(|(kind, task)| [graph.out(kind, task), graph.home(kind, task)]);
        let between = graph.into.iter().flatten().flatten().map(|&(_, way)| way);
        graph.longest = between
            .chain(lounge_ways)
            .map(|way| way.walking)
            .max()
            .unwrap_or(0);
        graph
    }

    pub fn tasks(&self) -> usize {
        self.depot.tasks().len()
    }

    /// How many drivers of each type can be had.
    pub fn counts(&self) -> Vec<usize> {
        self.depot
            .driver_types()
            .iter()
            .map(|kind| kind.count)
            .collect()
    }

    /// No plan of this many drivers walks further.
    pub fn most_walking(&self, drivers: usize) -> i64 {
        (self.tasks() + drivers) as i64 * self.longest
    }

    pub fn into(&self, kind: usize, task: TaskIndex) -> &[(TaskIndex, Way)] {
        &self.into[self.layer[kind]][task]
    }

    /// The ways into a task from the `open` ones: at most `breadth` with a break, and as many without.
    pub fn nearest_into(
        &self,
        kind: usize,
        task: TaskIndex,
        open: &[bool],
        breadth: usize,
    ) -> impl Iterator<Item = &(TaskIndex, Way)> {
        let (ways, mut taken) = (self.into(kind, task), [0; 2]);
        let ranked = self.ranked[self.layer[kind]][task]
            .iter()
            .map(|&at| &ways[at as usize]);
        ranked.filter(move |(from, way)| {
            let taken = &mut taken[usize::from(way.rest.is_some())];
            *taken += usize::from(open[*from]);
            open[*from] && *taken <= breadth
        })
    }

    pub fn out(&self, kind: usize, task: TaskIndex) -> Way {
        self.depot.straight(kind, None, Some(task))
    }

    pub fn home(&self, kind: usize, task: TaskIndex) -> Way {
        self.depot.straight(kind, Some(task), None)
    }
}

fn ways_into(depot: &Depot, lounge: PointIndex, to: TaskIndex) -> Vec<(TaskIndex, Way)> {
    let (tasks, longest_s) = (depot.tasks(), depot.labour().max_duty_s.unwrap_or(i64::MAX));
    let mut into = Vec::new();
    for from in (0..to)
        .rev()
        .filter(|&from| tasks[to].end_s - tasks[from].start_s <= longest_s)
    {
        let ways: Vec<_> = depot.ways(lounge, Some(from), Some(to)).collect();
        // A break that changes no walking does no harm, so the straight way beside it is never needed.
        let is_needless = |way: &Way| {
            way.rest.is_none()
                && ways
                    .iter()
                    .any(|other| other.rest.is_some() && other.walking == way.walking)
        };
        into.extend(
            ways.iter()
                .filter(|way| !is_needless(way))
                .map(|&way| (from, way)),
        );
    }
    into
}

fn rank(depot: &Depot, ways: &[(TaskIndex, Way)]) -> Vec<u32> {
    let mut ranked = Vec::from_iter(0..ways.len() as u32);
    ranked.sort_by_key(|&at| {
        let (from, way) = ways[at as usize];
        WALK_WEIGHT * depot.units().workload(0, way.walking)
            - depot.units().load_of_seconds(depot.tasks()[from].end_s)
    });
    ranked
}
