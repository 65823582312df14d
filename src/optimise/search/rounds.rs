//! Rounds of annealing chains, which pool their finds after each round.

use rayon::prelude::*;

use super::anneal::{Chain, Landscape};
use super::crew::Links;
use crate::depot::{Balance, DriverRules, Plan};
use crate::optimise::archive::Archive;
use crate::optimise::effort::Patience;
use crate::optimise::tuning::*;
use crate::optimise::unnoticed::Unnoticed;
use crate::optimise::walking::Network;
use crate::optimise::{Clock, Scored};

pub struct Search<'a> {
    landscape: Landscape<'a>,
    start: Scored<Links>,
    unnoticed: Unnoticed,
    archive: Archive<Links>,
    drivers: usize,
    /// The effort of the next round, which grows by half each time.
    round: u64,
    spent: u64,
    /// The effort spent when the last noticeable gain was made.
    last_gain: u64,
}

impl<'a> Search<'a> {
    pub fn new(
        balance: Balance,
        network: &'a Network,
        plan: &Plan,
        rules: &'a DriverRules<'a>,
    ) -> Self {
        let start = Scored::new(balance.score(rules.depot, plan), Links::new(plan));
        Self {
            landscape: Landscape::new(network, rules, balance),
            archive: rules
                .permit(plan)
                .then(|| start.clone())
                .into_iter()
                .collect(),
            start,
            unnoticed: Unnoticed::new(rules.depot, network.drivers, balance),
            drivers: network.drivers,
            round: FIRST_ROUND * network.tasks() as u64,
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
        let shortest = self.archive.best_up_to(self.start.score.walking);
        self.drivers == 1 || shortest.is_some_and(|score| self.unnoticed.is_level(score))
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
            chain.burst(share, &self.start, clock);
            (0..SHORT_BURSTS).for_each(|_| chain.burst(share / SHORT_BURSTS, &self.start, clock));
            chain.archive
        };
        let found: Vec<_> = (0..CHAINS).into_par_iter().map(run).collect();
        self.spent += effort;
        self.round = effort + effort / 2;
        self.absorb(
            found
                .iter()
                .flat_map(|archive| archive.iter())
                .cloned()
                .collect(),
        );
        true
    }

    /// Takes up plans from elsewhere, as starting points too.
    pub fn offer(&mut self, plans: &[Scored]) {
        let linked = |new: &Scored| Scored::new(new.score, Links::new(&new.plan));
        self.absorb(plans.iter().map(linked).collect());
    }

    fn absorb(&mut self, found: Vec<Scored<Links>>) {
        if !found
            .iter()
            .all(|new| self.archive.nearly_covers(new.score, &self.unnoticed))
        {
            self.last_gain = self.spent;
        }
        self.archive.extend(found);
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn plans(&self) -> Archive {
        let unlinked = |found: &Scored<Links>| Scored::new(found.score, found.plan.plan());
        self.archive.iter().map(unlinked).collect()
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
            let drivers = crate::optimise::fewest_drivers(&depot) + seed as usize % 2;
            let network = Network::new(&depot, drivers, &clock).unwrap();
            let balance = [Balance::Variance, Balance::Busiest][seed as usize / 2 % 2];
            let rules = DriverRules {
                depot: &depot,
                rules: Vec::new(),
            };
            let mut search = Search::new(balance, &network, &network.least_walking_plan, &rules);
            while search.advance(
                Patience {
                    least: 50_000,
                    most: 50_000,
                },
                &clock,
            ) {}
            for Scored { score, plan, .. } in search.plans().iter() {
                assert!(depot.is_plan(plan, drivers));
                assert_eq!(balance.score(&depot, plan), *score);
                points += 1;
            }
        }
        assert!(
            points > 90,
            "search hardly left its {points} starting points"
        );
    }
}
