//! Scored plans, and a Pareto archive: a set of them in which none dominates another.

use super::region::Region;
use super::spec::Goal;
use super::step::Step;
use super::tuning::*;
use super::unnoticed::Unnoticed;
use crate::depot::{Plan, Score};

/// A plan with its exact score. Search holds its plans in a form `P` that is quicker to copy.
#[derive(Clone, Debug)]
pub struct Scored<P = Plan> {
    pub score: Score,
    pub plan: P,
    /// The step whose model admitted it; `None` for a plan from search or enumeration.
    pub step: Option<Step>,
}

impl<P> Scored<P> {
    pub fn new(score: Score, plan: P) -> Self {
        Self {
            score,
            plan,
            step: None,
        }
    }
}

/// Ascending in walking and descending in spread.
#[derive(Clone, Debug)]
pub struct Archive<P = Plan>(Vec<Scored<P>>);

impl<P> Default for Archive<P> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<P> std::ops::Deref for Archive<P> {
    type Target = [Scored<P>];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<P> Archive<P> {
    /// How many entries walk at most this far.
    pub fn count_up_to(&self, walking: i64) -> usize {
        self.partition_point(|entry| entry.score.walking <= walking)
    }

    /// The best-balanced score that walks at most this far.
    pub fn best_up_to(&self, walking: i64) -> Option<Score> {
        self.count_up_to(walking)
            .checked_sub(1)
            .map(|at| self[at].score)
    }

    /// Whether nothing here equals or dominates this score.
    pub fn wants(&self, score: Score) -> bool {
        self.best_up_to(score.walking)
            .is_none_or(|best| best.spread > score.spread)
    }

    pub fn offer(&mut self, new: Scored<P>) {
        if self.wants(new.score) {
            let from = self.count_up_to(new.score.walking - 1);
            let dominated =
                self[from..].partition_point(|known| known.score.spread >= new.score.spread);
            self.0.splice(from..from + dominated, [new]);
        }
    }

    pub fn scores(&self) -> impl Iterator<Item = Score> + Clone {
        self.iter().map(|entry| entry.score)
    }

    pub fn best(&self, goal: Goal, region: &Region) -> Option<&Scored<P>> {
        let inside = self.iter().filter(|entry| region.contains(entry.score));
        inside.min_by_key(|entry| goal.value(entry.score))
    }

    pub fn retain(&mut self, keep: impl Fn(Score) -> bool) {
        self.0.retain(|entry| keep(entry.score));
    }

    /// Whether something here is as good as `score`, for all that a person could notice.
    pub fn nearly_covers(&self, score: Score, unnoticed: &Unnoticed) -> bool {
        self.best_up_to(unnoticed.walking(score))
            .is_some_and(|best| best.spread <= unnoticed.spread(score))
    }

    /// Drops the plans that add the least, until few enough are left. Those that are `proved` all stay.
    pub fn thin_to_size(&mut self, unnoticed: &Unnoticed, proved: impl Fn(Score) -> bool) {
        let mut unnoticed = unnoticed.times(0.05);
        while self.len() > MOST_UNPROVED_PLANS {
            let needed = self.needed(&unnoticed);
            if needed.len() <= MOST_UNPROVED_PLANS {
                return self.retain(|score| needed.binary_search(&score).is_ok() || proved(score));
            }
            unnoticed = unnoticed.times(1.1);
        }
    }

    /// Both ends, and between them just enough to nearly cover the rest.
    fn needed(&self, unnoticed: &Unnoticed) -> Vec<Score> {
        let mut needed = Vec::from_iter(self.first().map(|entry| entry.score));
        for &Scored { score, .. } in self.iter() {
            if needed
                .last()
                .is_some_and(|last| last.spread > unnoticed.spread(score))
            {
                needed.extend(self.best_up_to(unnoticed.walking(score)));
            }
        }
        needed.extend(self.last().map(|entry| entry.score));
        needed.dedup();
        needed
    }
}

impl<P> Extend<Scored<P>> for Archive<P> {
    fn extend<I: IntoIterator<Item = Scored<P>>>(&mut self, entries: I) {
        entries.into_iter().for_each(|entry| self.offer(entry));
    }
}

impl<P> FromIterator<Scored<P>> for Archive<P> {
    fn from_iter<I: IntoIterator<Item = Scored<P>>>(entries: I) -> Self {
        let mut archive = Self::default();
        archive.extend(entries);
        archive
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::depot::testing;

    fn random_scores(seed: u64) -> Vec<Score> {
        let mut rng = testing::rng(seed);
        let mut score = |walking: i64| Score {
            walking,
            spread: i128::from(10_400 - walking + rng.random_range(0..9)),
        };
        (0..300)
            .map(|step| score(10_000 + step * 7 % 200))
            .collect()
    }

    fn archive(scores: &[Score]) -> Archive<()> {
        scores.iter().map(|&score| Scored::new(score, ())).collect()
    }

    #[test]
    fn exactly_the_undominated_scores_stay() {
        for seed in 0..20 {
            let scores = random_scores(seed);
            let mut wanted = scores.clone();
            wanted.retain(|&score| !scores.iter().any(|other| other.dominates(score)));
            wanted.sort();
            wanted.dedup();
            assert!(archive(&scores).iter().map(|entry| entry.score).eq(wanted));
        }
    }

    #[test]
    fn thinning_keeps_the_ends_and_nearly_covers_the_rest() {
        let depot = testing::random_depot(0, 5);
        let unnoticed = Unnoticed::new(&depot, 1, Default::default()).times(1.2);
        for seed in 0..20 {
            let full = archive(&random_scores(seed));
            let thin = archive(&full.needed(&unnoticed));
            assert!(thin.len() < full.len() / 2);
            let ends = |archive: &Archive<()>| (archive[0].score, archive[archive.len() - 1].score);
            assert_eq!(ends(&thin), ends(&full));
            assert!(
                full.iter()
                    .all(|entry| thin.nearly_covers(entry.score, &unnoticed))
            );
        }
    }
}
