//! A plan under change, and the cross-exchanges that change it: drivers trade stretches of tasks.
//!
//! Prefix sums of each duty's walking and workload give the exact score of an exchange in constant time.
//! Under labour rules they only show that its connections fit, and the changed duties are followed in full.

use crate::depot::{Balance, Depot, DriverRules, Plan, Score};
use crate::optimise::walking::{NO_LEG, Network, Node};

/// A plan as each task's predecessor, which is quick to copy. A driver's first task has the number of
/// tasks plus the driver's type.
#[derive(Clone, Debug)]
pub struct Links(Box<[u16]>);

impl Links {
    pub fn new(plan: &Plan) -> Self {
        let tasks = plan.routes().iter().map(|route| route.len()).sum();
        let mut previous = vec![0; tasks];
        for route in plan.routes() {
            previous[route[0]] = (tasks + route.kind) as u16;
            route
                .windows(2)
                .for_each(|pair| previous[pair[1]] = pair[0] as u16);
        }
        Self(previous.into())
    }

    pub fn plan(&self) -> Plan {
        let (tasks, links) = (self.0.len(), || {
            self.0.iter().map(|&link| usize::from(link))
        });
        let mut routes =
            Plan::from_predecessors(links().map(|link| (link < tasks).then_some(link)))
                .routes()
                .to_vec();
        routes
            .iter_mut()
            .for_each(|route| route.kind = usize::from(self.0[route[0]]) - tasks);
        Plan::new(routes)
    }
}

/// Positions `from..to` of a driver's stops, possibly none.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub driver: usize,
    pub from: usize,
    pub to: usize,
}

/// Each of `N` drivers gives up a stretch, and takes the next driver's instead.
pub struct Exchange<const N: usize> {
    stretches: [Stretch; N],
    /// Each driver's new workload and walking.
    duties: [(i64, i64); N],
    /// Each driver's new type.
    kinds: [usize; N],
    pub score: Score,
    squares: i128,
}

pub struct Crew<'a> {
    network: &'a Network,
    /// Set if it has labour rules.
    ruled: Option<&'a Depot>,
    /// Per driver, the type.
    kinds: Vec<usize>,
    /// Per driver: the lounge, the tasks, and the lounge again.
    pub stops: Vec<Vec<Node>>,
    /// Per driver and position, the workload on finishing there.
    loads: Vec<Vec<i64>>,
    /// The same for walking.
    walked: Vec<Vec<i64>>,
    /// Per task, its driver and position.
    pub place: Vec<(usize, usize)>,
    links: Links,
    balance: Balance,
    pub score: Score,
    squares: i128,
    spare: [Vec<Node>; 3],
}

impl<'a> Crew<'a> {
    pub fn new(
        depot: &'a Depot,
        network: &'a Network,
        balance: Balance,
        score: Score,
        links: &Links,
    ) -> Self {
        let (lounge, plan) = ([network.lounge()], links.plan());
        let mut crew = Self {
            network,
            ruled: depot.has_rules().then_some(depot),
            kinds: plan.routes().iter().map(|route| route.kind).collect(),
            stops: plan
                .routes()
                .iter()
                .map(|route| [&lounge, &route[..], &lounge].concat())
                .collect(),
            loads: vec![vec![0]; network.drivers],
            walked: vec![vec![0]; network.drivers],
            place: vec![(0, 0); network.tasks()],
            links: links.clone(),
            balance,
            score,
            squares: 0,
            spare: Default::default(),
        };
        (0..network.drivers).for_each(|driver| crew.refresh(driver, 1));
        crew.squares = (0..network.drivers)
            .map(|driver| i128::from(crew.load(driver)).pow(2))
            .sum();
        crew
    }

    /// By how much a driver's duty misses a user's rules.
    pub fn breach(&self, driver: usize, rules: &DriverRules) -> f64 {
        let (stops, walked) = (&self.stops[driver], &self.walked[driver]);
        rules.breach(
            stops[1..stops.len() - 1].iter().copied(),
            self.load(driver),
            walked[stops.len() - 1],
        )
    }

    fn load(&self, driver: usize) -> i64 {
        self.loads[driver][self.stops[driver].len() - 1]
    }

    /// Recomputes what follows from a driver's stops, from this position on.
    fn refresh(&mut self, driver: usize, from: usize) {
        let (stops, loads, walked) = (
            &self.stops[driver],
            &mut self.loads[driver],
            &mut self.walked[driver],
        );
        loads.truncate(from);
        walked.truncate(from);
        for at in from..stops.len() {
            let length = self.network.legs.length(stops[at - 1], stops[at]);
            walked.push(walked[at - 1] + length);
            loads.push(loads[at - 1] + self.network.load(stops[at - 1], stops[at]));
            if let Some(place) = self.place.get_mut(stops[at]) {
                *place = (driver, at);
                self.links.0[stops[at]] = stops[at - 1] as u16;
            }
        }
        self.links.0[stops[1]] = (self.place.len() + self.kinds[driver]) as u16;
        let last = stops.len() - 1;
        if let Some(duty) = self
            .ruled
            .and_then(|depot| depot.work(self.kinds[driver], &stops[1..last]))
        {
            (loads[last], walked[last]) = (duty.load, duty.walking);
        }
    }

    /// The position of a driver's first task from `task` on, or of the final lounge.
    pub fn position_from(&self, driver: usize, task: Node) -> usize {
        1 + self.stops[driver][1..].partition_point(|&stop| stop < task)
    }

    /// What an exchange would score; `None` if someone could not make a connection, or be idle.
    #[inline]
    pub fn exchange<const N: usize>(&self, stretches: [Stretch; N]) -> Option<Exchange<N>> {
        let network = self.network;
        let leg = |from, to| Some(network.legs.length(from, to)).filter(|&length| length < NO_LEG);
        let (mut walking, mut squares) = (self.score.walking, self.squares);
        let mut duties = [(0, 0); N];
        for (index, given) in stretches.iter().enumerate() {
            let taken = stretches[(index + 1) % N];
            let (stops, loads, walked) = (
                &self.stops[given.driver],
                &self.loads[given.driver],
                &self.walked[given.driver],
            );
            let (before, after) = (stops[given.from - 1], stops[given.to]);
            let (joints, inner_walk, inner_load) = if taken.from == taken.to {
                (leg(before, after)?, 0, 0)
            } else {
                let (theirs, last) = (&self.stops[taken.driver], taken.to - 1);
                let joints = leg(before, theirs[taken.from])? + leg(theirs[last], after)?;
                let (loads, walked) = (&self.loads[taken.driver], &self.walked[taken.driver]);
                (
                    joints,
                    walked[last] - walked[taken.from],
                    loads[last] - loads[taken.from] + network.driving[theirs[taken.from]],
                )
            };
            let more_walking = joints + inner_walk - (walked[given.to] - walked[given.from - 1]);
            walking += more_walking;
            let old = self.load(given.driver);
            let removed = loads[given.to] - network.driving[after] - loads[given.from - 1];
            let new = old - removed + network.units.workload(inner_load, joints);
            duties[index] = (new, walked[stops.len() - 1] + more_walking);
            squares += i128::from(new - old) * i128::from(new + old);
        }
        let mut kinds = stretches.map(|stretch| self.kinds[stretch.driver]);
        if let Some(depot) = self.ruled {
            (walking, squares) = (self.score.walking, self.squares);
            for (index, given) in stretches.iter().enumerate() {
                let tasks = Vec::from_iter(self.tasks_after(&stretches, index));
                // The driver stays if possible. Otherwise someone who is free takes the duty.
                let is_free = |&kind: &usize| {
                    let count =
                        |kinds: &[usize]| kinds.iter().filter(|&&other| other == kind).count();
                    let before = stretches.map(|stretch| self.kinds[stretch.driver]);
                    count(&self.kinds) + count(&kinds[..index])
                        < depot.driver_types()[kind].count + count(&before)
                };
                let others = (0..depot.driver_types().len()).filter(|&kind| kind != kinds[index]);
                let duty = [kinds[index]]
                    .into_iter()
                    .chain(others)
                    .filter(is_free)
                    .find_map(|kind| depot.work(kind, &tasks))?;
                let old = self.load(given.driver);
                walking +=
                    duty.walking - self.walked[given.driver][self.stops[given.driver].len() - 1];
                squares += i128::from(duty.load - old) * i128::from(duty.load + old);
                (duties[index], kinds[index]) = ((duty.load, duty.walking), duty.kind);
            }
        }
        let spread = match self.balance {
            Balance::Variance => {
                network.drivers as i128 * squares - i128::from(network.total_load(walking)).pow(2)
            }
            Balance::Busiest => {
                let load = |driver| match stretches
                    .iter()
                    .position(|stretch| stretch.driver == driver)
                {
                    Some(index) => duties[index].0,
                    None => self.load(driver),
                };
                (0..network.drivers).map(load).max()?.into()
            }
        };
        Some(Exchange {
            stretches,
            duties,
            kinds,
            score: Score { walking, spread },
            squares,
        })
    }

    /// What an exchange adds to the work that drivers do beyond `target`.
    pub fn overtime<const N: usize>(&self, exchange: &Exchange<N>, target: i64) -> i64 {
        let drivers = exchange.stretches.iter().zip(exchange.duties);
        drivers
            .map(|(stretch, (load, _))| load.max(target) - self.load(stretch.driver).max(target))
            .sum()
    }

    /// The tasks that an exchange leaves to its driver number `index`.
    fn tasks_after(
        &self,
        stretches: &[Stretch],
        index: usize,
    ) -> impl Iterator<Item = Node> + Clone {
        let (given, taken) = (stretches[index], stretches[(index + 1) % stretches.len()]);
        let (own, theirs) = (&self.stops[given.driver], &self.stops[taken.driver]);
        own[1..given.from]
            .iter()
            .chain(&theirs[taken.from..taken.to])
            .chain(&own[given.to..own.len() - 1])
            .copied()
    }

    /// By how much the exchange's drivers would each miss the rules.
    pub fn breaches_after<const N: usize>(
        &self,
        exchange: &Exchange<N>,
        rules: &DriverRules,
    ) -> [f64; N] {
        std::array::from_fn(|index| {
            let tasks = self.tasks_after(&exchange.stretches, index);
            let (load, walking) = exchange.duties[index];
            rules.breach(tasks, load, walking)
        })
    }

    /// The plan after an exchange, without making it.
    pub fn links_after<const N: usize>(&self, exchange: &Exchange<N>) -> Links {
        let mut links = self.links.clone();
        for (index, given) in exchange.stretches.iter().enumerate() {
            let taken = exchange.stretches[(index + 1) % N];
            let mut before = self.stops[given.driver][given.from - 1];
            if taken.from < taken.to {
                links.0[self.stops[taken.driver][taken.from]] = before as u16;
                before = self.stops[taken.driver][taken.to - 1];
            }
            if let Some(link) = links.0.get_mut(self.stops[given.driver][given.to]) {
                *link = before as u16;
            }
            if let Some(first) = self.tasks_after(&exchange.stretches, index).next() {
                links.0[first] = (self.place.len() + exchange.kinds[index]) as u16;
            }
        }
        links
    }

    /// Makes the exchange, and returns how many stops that touched.
    pub fn make<const N: usize>(&mut self, exchange: &Exchange<N>) -> usize {
        for (spare, stretch) in self.spare.iter_mut().zip(&exchange.stretches) {
            spare.clear();
            spare.extend_from_slice(&self.stops[stretch.driver][stretch.from..stretch.to]);
        }
        let mut touched = 0;
        for (index, given) in exchange.stretches.iter().enumerate() {
            self.stops[given.driver].splice(
                given.from..given.to,
                self.spare[(index + 1) % N].iter().copied(),
            );
            self.kinds[given.driver] = exchange.kinds[index];
            self.refresh(given.driver, given.from);
            touched += self.stops[given.driver].len() - given.from;
        }
        (self.score, self.squares) = (exchange.score, exchange.squares);
        touched
    }
}
