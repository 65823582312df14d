//! The Lagrangian bound that any prices on the tasks give, in whole numbers.
//!
//! A plan covers each task once. So its cost is the sum of all prices plus the reduced costs of its
//! duties, and no duty is cheaper than the cheapest of its driver type. Leaving a task out costs 1, so a
//! price of at most 1 keeps the same sum a lower bound on the tasks left out.

use rayon::prelude::*;

use super::graph::Graph;
use super::labels::{EXACT, Labels, SCALE, Tariff};
use crate::depot::Route;
use crate::optimise::effort::{Halt, Work};
use crate::optimise::{Objective, PriceCertificate};

/// What is still to be covered, and by whom.
#[derive(Clone)]
pub struct Cover {
    pub objective: Objective,
    pub open: Vec<bool>,
    /// Per driver type.
    pub counts: Vec<usize>,
    /// The greatest workload allowed.
    pub most_load: Option<i64>,
    /// Of pricing. Unless it is [`EXACT`], a bound is only an estimate that guides dives.
    pub breadth: usize,
}

impl Cover {
    pub fn whole(graph: &Graph, objective: Objective) -> Self {
        Self {
            objective,
            open: vec![true; graph.tasks()],
            counts: graph.counts(),
            most_load: None,
            breadth: EXACT,
        }
    }

    /// What is left once a driver works this route.
    pub fn take(&mut self, route: &Route) {
        route.iter().for_each(|&task| self.open[task] = false);
        self.counts[route.kind] -= 1;
        if let Objective::Walking(drivers) | Objective::LeftOut(drivers) = &mut self.objective {
            *drivers -= 1;
        }
    }

    pub fn fits(&self, route: &Route) -> bool {
        self.counts[route.kind] > 0
            && !matches!(
                self.objective,
                Objective::Walking(0) | Objective::LeftOut(0)
            )
            && route.iter().all(|&task| self.open[task])
    }
}

/// Prices, and the cheapest duties under them.
#[derive(Clone)]
pub struct Bound {
    pub cover: Cover,
    /// Per task; 0 for one that is not open.
    pub prices: Vec<i64>,
    /// Each type that has a duty at all with its least reduced cost, ascending in that.
    cheapest: Vec<(i64, usize)>,
}

impl Bound {
    /// Also returns the cheapest duty of each type that ends at each task, with its walking.
    pub fn new(
        graph: &Graph,
        cover: &Cover,
        prices: Vec<i64>,
        work: &mut Work,
    ) -> Result<(Self, Vec<(Route, i64)>), Halt> {
        let mut bound = Self {
            cover: cover.clone(),
            prices,
            cheapest: Vec::new(),
        };
        let kinds: Vec<_> = (0..cover.counts.len())
            .filter(|&kind| cover.counts[kind] > 0)
            .collect();
        let price = |&kind: &usize| {
            let mut own = work.part(u64::MAX);
            let labels = Labels::new(
                graph,
                kind,
                bound.tariff(),
                (&cover.open, cover.breadth),
                &mut own,
            );
            (
                labels.map(|labels| labels.cheapest().collect::<Vec<_>>()),
                own.spent(),
            )
        };
        let priced: Vec<_> = kinds.par_iter().map(price).collect();
        let mut duties = Vec::new();
        for (kind, (found, spent)) in kinds.into_iter().zip(priced) {
            work.spend(spent)?;
            let found = found?;
            bound
                .cheapest
                .extend(found.iter().map(|duty| (duty.0, kind)).min());
            duties.extend(
                found
                    .into_iter()
                    .map(|(_, route, walking)| (route, walking)),
            );
        }
        bound.cheapest.sort_unstable();
        Ok((bound, duties))
    }

    pub fn tariff(&self) -> Tariff<'_> {
        let walks = matches!(self.cover.objective, Objective::Walking(_));
        Tariff {
            prices: &self.prices,
            per_walking: if walks { SCALE } else { 0 },
            most_load: self.cover.most_load,
        }
    }

    pub fn total(&self) -> i128 {
        self.prices.iter().map(|&price| i128::from(price)).sum()
    }

    /// The least reduced cost of each driver who can be had, ascending.
    fn slots<'a>(&'a self, counts: &'a [usize]) -> impl Iterator<Item = i128> + 'a {
        self.cheapest
            .iter()
            .flat_map(|&(cost, kind)| std::iter::repeat_n(cost.into(), counts[kind]))
    }

    /// The least that `drivers` duties add to the prices; `None` if so many cannot be had. Only where
    /// walking counts must every one of them work.
    pub fn least_sum(&self, counts: &[usize], drivers: usize) -> Option<i128> {
        let slots = self.slots(counts).take(drivers);
        match self.cover.objective {
            Objective::Walking(_) => {
                let (count, sum) = slots.fold((0, 0), |(count, sum), cost| (count + 1, sum + cost));
                (count == drivers).then_some(sum)
            }
            _ => Some(slots.map(|cost| cost.min(0)).sum()),
        }
    }

    /// The bound as a fraction; `None` if it shows that no plan exists.
    ///
    /// Where drivers are counted, duties cost nothing. The reduced costs of a plan's duties then cancel
    /// the prices exactly, and it takes so many drivers to do that (Farley's bound).
    fn fraction(&self) -> Option<(i128, i128)> {
        let (counts, mut left) = (&self.cover.counts, self.total());
        match self.cover.objective {
            Objective::Walking(drivers) | Objective::LeftOut(drivers) => {
                Some((left + self.least_sum(counts, drivers)?, SCALE.into()))
            }
            Objective::Drivers if left <= 0 => Some((0, 1)),
            Objective::Drivers => self.slots(counts).zip(0..).find_map(|(cost, before)| {
                left += cost;
                (left <= 0).then(|| ((before + 1) * -cost + left, -cost))
            }),
        }
    }

    /// No plan has a lower value of the objective; `None` if no plan exists.
    pub fn value(&self) -> Option<i64> {
        let (above, below) = self.fraction()?;
        Some(num_integer::div_ceil(above, below).clamp(0, i128::from(i64::MAX / 4)) as i64)
    }

    /// The same before rounding, to compare prices by.
    pub fn merit(&self) -> f64 {
        self.fraction()
            .map_or(f64::INFINITY, |(above, below)| above as f64 / below as f64)
    }

    /// What one driver is worth under these prices, where drivers are counted; otherwise [`SCALE`].
    pub fn unit(&self) -> f64 {
        self.fraction()
            .filter(|_| self.total() > 0)
            .map_or(SCALE.into(), |(_, below)| below) as f64
    }

    /// Every route that is in some plan whose objective is at most `most`. Stops after `limit` of them.
    pub fn routes_within(
        &self,
        graph: &Graph,
        most: i64,
        limit: usize,
        work: &mut Work,
    ) -> Result<Vec<Route>, Halt> {
        let (drivers, ceiling) = match self.cover.objective {
            Objective::Drivers => (most.max(0) as usize, 0),
            Objective::Walking(drivers) | Objective::LeftOut(drivers) => {
                (drivers, i128::from(most) * i128::from(SCALE))
            }
        };
        let mut routes = Vec::new();
        for &(cheapest, kind) in self.cheapest.iter().filter(|_| drivers > 0) {
            let mut counts = self.cover.counts.clone();
            counts[kind] -= 1;
            let room = self
                .least_sum(&counts, drivers - 1)
                .map(|others| ceiling - self.total() - others);
            if let Some(room) = room.filter(|&room| room >= cheapest.into()) {
                let labels =
                    Labels::new(graph, kind, self.tariff(), (&self.cover.open, EXACT), work)?;
                labels.list(room.min((i64::MAX / 2).into()) as i64, work, &mut |route| {
                    routes.push(route);
                    (routes.len() <= limit).then_some(()).ok_or(Halt::Enough)
                })?;
            }
        }
        routes.sort_unstable();
        Ok(routes)
    }

    pub fn certificate(&self) -> PriceCertificate {
        assert!(self.cover.breadth == EXACT, "an estimate proves nothing");
        PriceCertificate {
            objective: self.cover.objective,
            prices: self.prices.clone(),
            bound: self.value(),
        }
    }
}

/// Every workable route of every driver type, ascending. Stops after `limit` of them.
pub fn all_duties(graph: &Graph, limit: usize, work: &mut Work) -> Result<Vec<Route>, Halt> {
    // With no prices, every duty is within the gap.
    let cover = Cover::whole(graph, Objective::Drivers);
    let (bound, _) = Bound::new(graph, &cover, vec![0; graph.tasks()], work)?;
    bound.routes_within(graph, 1, limit, work)
}
