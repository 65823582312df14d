//! Rules learnt from a user's templates, so that search proposes plans that the solver accepts.
//!
//! They only steer. A rule that is missed or misread costs time, and changes no proved result.

use anyhow::Result;

use crate::depot::{Depot, Plan, Route, TaskIndex};
use crate::model::{Templates, forbidden_routes};

/// Tasks are probed in blocks of this many first, since most rules concern few tasks.
const BLOCK: usize = 16;
const MOST_PROBES: usize = 50_000;
/// Search checks every pair at every step.
const MOST_PAIRS: usize = 1_000;

/// Pairs of tasks that the templates keep with different drivers.
#[derive(Default)]
pub struct Rules {
    apart: Vec<(TaskIndex, TaskIndex)>,
}

impl Rules {
    /// Renders the route model over made-up routes, and reads back which of them it forbids.
    pub fn learn(templates: &Templates, depot: &Depot, drivers: usize) -> Result<Self> {
        if templates.is_built_in() {
            return Ok(Self::default());
        }
        let forbidden = |mut probes: Vec<Route>| -> Result<Vec<Route>> {
            probes.sort_unstable();
            probes.dedup();
            probes.truncate(MOST_PROBES);
            let mut verdicts = forbidden_routes(templates, depot, drivers, &probes)?.into_iter();
            probes.retain(|_| verdicts.next() == Some(true));
            Ok(probes)
        };
        let tasks: Vec<TaskIndex> = (0..depot.tasks().len()).collect();
        let blocks: Vec<_> = tasks.chunks(BLOCK.max(tasks.len() / 64)).collect();
        let unions = pairs(&blocks).map(|(first, second)| [first, second].concat());
        let suspects = if blocks.len() == 1 {
            vec![tasks.clone()]
        } else {
            forbidden(unions.collect())?
        };
        let probes = suspects
            .iter()
            .flat_map(|tasks| pairs(tasks))
            .map(|(first, second)| vec![first, second]);
        let apart = forbidden(probes.take(20 * MOST_PROBES).collect())?;
        Ok(Self {
            apart: apart
                .iter()
                .take(MOST_PAIRS)
                .map(|pair| (pair[0], pair[1]))
                .collect(),
        })
    }

    /// How many of the pairs share a driver.
    #[inline]
    pub fn breaches(&self, driver_of: impl Fn(TaskIndex) -> usize) -> usize {
        self.apart
            .iter()
            .filter(|&&(first, second)| driver_of(first) == driver_of(second))
            .count()
    }

    pub fn permit(&self, plan: &Plan) -> bool {
        let has = |route: &Route, task| route.binary_search(task).is_ok();
        !self.apart.iter().any(|(first, second)| {
            plan.routes()
                .iter()
                .any(|route| has(route, first) && has(route, second))
        })
    }
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    items
        .iter()
        .enumerate()
        .flat_map(move |(at, &first)| items[at + 1..].iter().map(move |&second| (first, second)))
}
