//! Meet in the middle (Horowitz and Sahni): every way to share out the last tasks of the night.
//!
//! The Lagrangian bound lets each driver reach a fair workload on their own, so it prunes little
//! until late. This table holds all tails from the cut on, for all drivers together. So a partial plan
//! that no tail completes has no completion at all.

use rustc_hash::FxHashMap;

use super::kd_tree::{KdTree, MOST_DRIVERS, Workloads};
use crate::depot::TaskIndex;
use crate::optimise::tuning::{MOST_LINEUPS, MOST_TAILS, PLANS_WORTH_TAILS, WORK_PER_TAIL};
use crate::optimise::walking::{NO_LEG, Network, Node};

/// Where the drivers stand: those in the lounge, then the others by their last task.
pub type Lineup = [u16; MOST_DRIVERS];

/// A driver takes the next task, and moves to the end of the lineup.
struct Move {
    driver: usize,
    load: i32,
    /// The lineup that follows, by its place in the next layer.
    next: usize,
}

/// The lineups before one task.
type Layer = Vec<(Lineup, Vec<Move>)>;

pub struct Tails {
    /// The first task that the table covers.
    pub cut: TaskIndex,
    /// Per lineup before the cut, the workloads that its drivers can still gain.
    tails: FxHashMap<Lineup, KdTree>,
}

impl Tails {
    /// A table in proportion to the instance, built within about this much work; `None` where it
    /// would not pay.
    pub fn new(network: &Network, work: u64) -> Option<Self> {
        let layers = layers(network)?;
        let mut plans = vec![1.0; layers[network.tasks()].len()];
        for layer in layers[..network.tasks()].iter().rev() {
            plans = layer
                .iter()
                .map(|(_, steps)| steps.iter().map(|step| plans[step.next]).sum())
                .collect();
        }
        let plans: f64 = plans[0];
        PLANS_WORTH_TAILS.contains(&plans).then(|| {
            Self::from_layers(
                network,
                &layers,
                (40.0 * plans.sqrt())
                    .min(MOST_TAILS)
                    .min(work as f64 / WORK_PER_TAIL) as usize,
            )
        })
    }

    #[cfg(test)]
    pub fn of_size(network: &Network, most_tails: usize) -> Option<Self> {
        Some(Self::from_layers(network, &layers(network)?, most_tails))
    }

    fn from_layers(network: &Network, layers: &[Layer], most_tails: usize) -> Self {
        let drivers = network.drivers;
        let home = |lineup: &Lineup| -> Option<Workloads> {
            let mut loads = Workloads::default();
            for (load, &stop) in loads.iter_mut().zip(&lineup[..drivers]) {
                *load = leg_load(network, stop.into(), network.lounge())?;
            }
            Some(loads)
        };
        let mut cut = network.tasks();
        let mut tails: Vec<Vec<Workloads>> = layers[cut]
            .iter()
            .map(|(lineup, _)| Vec::from_iter(home(lineup)))
            .collect();
        while cut > 0 {
            let steps = layers[cut - 1].iter().flat_map(|(_, steps)| steps);
            if steps.map(|step| tails[step.next].len()).sum::<usize>() > most_tails {
                break;
            }
            cut -= 1;
            let before = |step: &Move, mut loads: Workloads| {
                loads[step.driver..drivers].rotate_right(1);
                loads[step.driver] += step.load;
                loads
            };
            let unite = |steps: &[Move]| {
                let mut all: Vec<_> = steps
                    .iter()
                    .flat_map(|step| {
                        tails[step.next]
                            .iter()
                            .map(move |&loads| before(step, loads))
                    })
                    .collect();
                all.sort_unstable();
                all.dedup();
                all
            };
            tails = layers[cut].iter().map(|(_, steps)| unite(steps)).collect();
        }
        let trees = tails.into_iter().map(|loads| KdTree::new(drivers, loads));
        Self {
            cut,
            tails: layers[cut]
                .iter()
                .map(|(lineup, _)| *lineup)
                .zip(trees)
                .collect(),
        }
    }

    /// Whether these drivers can finish with at least this total workload, and under one of the `caps`.
    /// Adds its effort to `visits`.
    pub fn can_finish(
        &self,
        crew: impl Iterator<Item = (Node, i64)>,
        least_total: i64,
        caps: &[(i64, i128)],
        visits: &mut u64,
    ) -> bool {
        let (mut lineup, mut loads) = (Lineup::default(), Workloads::default());
        for (at, (stop, load)) in crew.enumerate() {
            (lineup[at], loads[at]) = (stop as u16, load as i32);
        }
        self.tails
            .get(&lineup)
            .is_some_and(|tree| tree.completes(loads, least_total, caps, visits))
    }
}

fn leg_load(network: &Network, from: Node, to: Node) -> Option<i32> {
    (network.detour(from, to) < NO_LEG).then(|| network.load(from, to) as i32)
}

/// All lineups, task by task; `None` if they are too many, or the workloads too fine.
fn layers(network: &Network) -> Option<Vec<Layer>> {
    let (drivers, lounge) = (network.drivers, network.lounge());
    // Then a workload times the drivers fits 32 bits, and a sum of such squares 64.
    if drivers > MOST_DRIVERS || network.total_load(network.most_walking) > 1 << 27 {
        return None;
    }
    let last_chance: Vec<Node> = (0..=lounge)
        .map(|from| network.usable(from).last().unwrap_or(0))
        .collect();
    let mut start = Lineup::default();
    start[..drivers].fill(lounge as u16);
    let mut layers = vec![vec![(start, Vec::new())]];
    let mut count = 0;
    for task in 0..lounge {
        let (mut next_layer, mut places) = (Layer::new(), FxHashMap::default());
        for (lineup, steps) in &mut layers[task] {
            for driver in
                (0..drivers).filter(|&driver| driver == 0 || lineup[driver] != lineup[driver - 1])
            {
                let Some(load) = leg_load(network, lineup[driver].into(), task) else {
                    continue;
                };
                let mut next = *lineup;
                next[driver..drivers].rotate_left(1);
                next[drivers - 1] = task as u16;
                if next[..drivers]
                    .iter()
                    .all(|&stop| last_chance[usize::from(stop)] > task)
                {
                    let next = *places.entry(next).or_insert_with(|| {
                        next_layer.push((next, Vec::new()));
                        next_layer.len() - 1
                    });
                    steps.push(Move { driver, load, next });
                }
            }
        }
        count += next_layer.len();
        if count > MOST_LINEUPS {
            return None;
        }
        layers.push(next_layer);
    }
    Some(layers)
}
