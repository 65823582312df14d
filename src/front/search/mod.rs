//! Local search for good plans. They are guesses: a solver confirms each before it is reported.

mod anneal;
mod crew;

use rayon::prelude::*;

use super::archive::{Archive, Tolerance};
use super::network::Network;
use super::rules::Rules;
use crate::depot::{Depot, Plan, Score};
use crate::solver::Clock;
use anneal::{Chain, Landscape};
use crew::Links;

/// Fixed, so that the result does not depend on the number of jobs.
const CHAINS: u64 = 4;
/// Each chain's round is this many bursts, and as much effort again in many short ones.
const LONG_BURSTS: u64 = 4;
const SHORT_BURSTS: u64 = 64;

/// Roughly how many exchanges one core tries in a second. A large network falls out of the cache.
pub fn effort_per_second(network: &Network) -> f64 {
    12e6 / (1.0 + network.tasks() as f64 / 1000.0)
}

/// When to stop searching.
#[derive(Clone, Copy)]
pub struct Patience {
    /// Go on for at least this effort.
    pub least: u64,
    pub most: u64,
}

pub struct Search<'a> {
    landscape: Landscape<'a>,
    start: (Score, Links),
    tolerance: Tolerance,
    archive: Archive<Links>,
    drivers: usize,
    /// The effort of the next round, which doubles.
    round: u64,
    spent: u64,
    /// The effort spent when the last noticeable gain was made.
    last_gain: u64,
}

impl<'a> Search<'a> {
    pub fn new(depot: &Depot, network: &'a Network, rules: &'a Rules<'a>) -> Self {
        let plan = &network.least_walking_plan;
        let start = (depot.score(plan), Links::new(plan, network.tasks()));
        Self {
            landscape: Landscape::new(network, rules),
            archive: rules
                .permit(plan)
                .then(|| start.clone())
                .into_iter()
                .collect(),
            start,
            tolerance: Tolerance::new(depot, network.drivers),
            drivers: network.drivers,
            round: 4_000 * network.tasks() as u64,
            spent: 0,
            last_gain: 0,
        }
    }

    /// Whether the last two thirds of the effort found nothing that a person could notice.
    pub fn has_settled(&self) -> bool {
        self.is_level() || self.spent > 3 * self.last_gain
    }

    /// Whether a least-walking plan is already level, so that nothing is left to gain.
    pub fn is_level(&self) -> bool {
        let shortest = self.archive.best_up_to(self.start.0.walking);
        self.drivers == 1 || shortest.is_some_and(|score| self.tolerance.is_level(score))
    }

    /// Searches one more round, unless patience or time has run out. Returns whether it did.
    pub fn advance(&mut self, patience: Patience, clock: &Clock) -> bool {
        let done = self.is_level()
            || self.spent >= patience.most
            || (self.spent >= patience.least && self.has_settled());
        if done || clock.is_up() {
            return false;
        }
        // Several rounds of the longest length, so that the chains keep sharing their finds.
        let effort = self.round.min(patience.most / 6).max(1 << 14);
        let share = effort / CHAINS / 2;
        let run = |index| {
            let mut chain = Chain::new(&self.landscape, self.archive.clone(), self.spent + index);
            for _ in 0..LONG_BURSTS {
                chain.burst(share / LONG_BURSTS, &self.start, clock);
                (0..SHORT_BURSTS / LONG_BURSTS)
                    .for_each(|_| chain.burst(share / SHORT_BURSTS, &self.start, clock));
            }
            chain.archive
        };
        let found: Vec<_> = (0..CHAINS).into_par_iter().map(run).collect();
        self.spent += effort;
        self.round = effort + effort / 2;
        self.absorb(found.iter().flat_map(Archive::entries).cloned().collect());
        true
    }

    /// Takes up plans from elsewhere, as starting points too.
    pub fn offer(&mut self, plans: &[(Score, Plan)]) {
        let tasks = |plan: &Plan| plan.routes().iter().map(Vec::len).sum();
        self.absorb(
            plans
                .iter()
                .map(|(score, plan)| (*score, Links::new(plan, tasks(plan))))
                .collect(),
        );
    }

    fn absorb(&mut self, found: Vec<(Score, Links)>) {
        if !found
            .iter()
            .all(|(score, _)| self.archive.nearly_covers(*score, &self.tolerance))
        {
            self.last_gain = self.spent;
        }
        self.archive.extend(found);
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn plans(&self) -> Archive<Plan> {
        self.archive
            .entries()
            .iter()
            .map(|(score, links)| (*score, links.plan()))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::depot::testing;

    #[test]
    fn every_plan_found_is_workable_and_scored_exactly() {
        let clock = Clock::unlimited();
        let mut points = 0;
        for seed in 0..30 {
            let depot = testing::random_depot(seed, 10 + 2 * seed as usize);
            let drivers = crate::front::fewest_drivers(&depot) + seed as usize % 2;
            let network = Network::new(&depot, drivers, &clock).unwrap();
            let rules = Rules::of(&crate::model::Templates::built_in(), &depot, drivers).unwrap();
            let mut search = Search::new(&depot, &network, &rules);
            while search.advance(
                Patience {
                    least: 50_000,
                    most: 50_000,
                },
                &clock,
            ) {}
            for (score, plan) in search.plans().entries() {
                assert!(depot.is_plan(plan, drivers));
                assert_eq!(depot.score(plan), *score);
                points += 1;
            }
        }
        assert!(
            points > 90,
            "search hardly left its {points} starting points"
        );
    }
}
