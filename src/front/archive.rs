//! A set of non-dominated scores, each with what achieved it.

use crate::depot::{Depot, Region, Score};
use crate::model::Goal;

/// A front that is not proved is thinned to at most this many plans.
const MOST_UNPROVED: usize = 150;

#[derive(Clone, Debug)]
pub struct Archive<T> {
    /// Ascending in walking and descending in spread.
    entries: Vec<(Score, T)>,
}

impl<T> Default for Archive<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
        }
    }
}

impl<T> Archive<T> {
    pub fn entries(&self) -> &[(Score, T)] {
        &self.entries
    }

    /// How many entries walk at most this far.
    pub fn count_up_to(&self, walking: i64) -> usize {
        self.entries
            .partition_point(|(score, _)| score.walking <= walking)
    }

    /// The best-balanced score that walks at most this far.
    pub fn best_up_to(&self, walking: i64) -> Option<Score> {
        self.count_up_to(walking)
            .checked_sub(1)
            .map(|at| self.entries[at].0)
    }

    /// Whether nothing here equals or dominates this score.
    pub fn wants(&self, score: Score) -> bool {
        self.best_up_to(score.walking)
            .is_none_or(|best| best.spread > score.spread)
    }

    pub fn offer(&mut self, score: Score, item: T) {
        if self.wants(score) {
            let from = self.count_up_to(score.walking - 1);
            let dominated =
                self.entries[from..].partition_point(|(known, _)| known.spread >= score.spread);
            self.entries.splice(from..from + dominated, [(score, item)]);
        }
    }

    pub fn best(&self, goal: Goal, region: &Region) -> Option<&(Score, T)> {
        self.entries
            .iter()
            .filter(|(score, _)| region.contains(*score))
            .min_by_key(|(score, _)| goal.value(*score))
    }

    pub fn retain(&mut self, keep: impl FnMut(&(Score, T)) -> bool) {
        self.entries.retain(keep);
    }

    /// Whether something here is as good as `score`, for all that a person could notice.
    pub fn nearly_covers(&self, score: Score, tolerance: &Tolerance) -> bool {
        self.best_up_to(tolerance.walking(score))
            .is_some_and(|best| best.spread <= tolerance.spread(score))
    }

    /// Drops the plans that add the least, until few enough are left.
    pub fn thin_to_size(&mut self, depot: &Depot, drivers: usize) {
        let mut tolerance = Tolerance::new(depot, drivers).times(0.05);
        while self.entries.len() > MOST_UNPROVED {
            let needed = self.needed(&tolerance);
            if needed.len() <= MOST_UNPROVED {
                self.retain(|(score, _)| needed.binary_search(score).is_ok());
            }
            tolerance = tolerance.times(1.1);
        }
    }

    /// Both ends, and between them just enough to nearly cover the rest.
    fn needed(&self, tolerance: &Tolerance) -> Vec<Score> {
        let mut needed = Vec::from_iter(self.entries.first().map(|entry| entry.0));
        for &(score, _) in &self.entries {
            if needed
                .last()
                .is_some_and(|last| last.spread > tolerance.spread(score))
            {
                needed.extend(self.best_up_to(tolerance.walking(score)));
            }
        }
        needed.extend(self.entries.last().map(|entry| entry.0));
        needed.dedup();
        needed
    }
}

impl<T> Extend<(Score, T)> for Archive<T> {
    fn extend<I: IntoIterator<Item = (Score, T)>>(&mut self, entries: I) {
        entries
            .into_iter()
            .for_each(|(score, item)| self.offer(score, item));
    }
}

impl<T> FromIterator<(Score, T)> for Archive<T> {
    fn from_iter<I: IntoIterator<Item = (Score, T)>>(entries: I) -> Self {
        let mut archive = Self::default();
        archive.extend(entries);
        archive
    }
}

/// Differences that no one could notice: 0.04 % of the walking, and 1 % plus a second of
/// the workloads' standard deviation.
#[derive(Clone, Copy)]
pub struct Tolerance {
    walking_share: f64,
    deviation_share: f64,
    /// A second of standard deviation, on the scale of the spread's square root.
    deviation: f64,
}

impl Tolerance {
    pub fn new(depot: &Depot, drivers: usize) -> Self {
        let deviation = depot.units().loads_per_minute() / 60.0 * drivers as f64;
        Self {
            walking_share: 4e-4,
            deviation_share: 1e-2,
            deviation,
        }
    }

    fn times(self, factor: f64) -> Self {
        Self {
            walking_share: self.walking_share * factor,
            deviation_share: self.deviation_share * factor,
            deviation: self.deviation * factor,
        }
    }

    /// Whether the workloads' standard deviation is within two seconds of none.
    pub fn is_level(&self, score: Score) -> bool {
        (score.spread as f64).sqrt() <= 2.0 * self.deviation
    }

    fn walking(&self, score: Score) -> i64 {
        score.walking + (score.walking as f64 * self.walking_share) as i64
    }

    fn spread(&self, score: Score) -> i128 {
        (((score.spread as f64).sqrt() * (1.0 + self.deviation_share) + self.deviation).powi(2)
            as i128)
            .max(score.spread)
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

    #[test]
    fn exactly_the_undominated_scores_stay() {
        for seed in 0..20 {
            let scores = random_scores(seed);
            let archive: Archive<()> = scores.iter().map(|&score| (score, ())).collect();
            let mut wanted: Vec<_> = scores
                .iter()
                .filter(|&&s| !scores.iter().any(|o| o.dominates(s)))
                .map(|&s| (s, ()))
                .collect();
            wanted.sort();
            wanted.dedup();
            assert_eq!(archive.entries(), wanted);
        }
    }

    #[test]
    fn thinning_keeps_the_ends_and_nearly_covers_the_rest() {
        let tolerance = Tolerance {
            walking_share: 5e-4,
            deviation_share: 1e-2,
            deviation: 0.0,
        };
        for seed in 0..20 {
            let full: Archive<()> = random_scores(seed)
                .into_iter()
                .map(|score| (score, ()))
                .collect();
            let thin: Archive<()> = full
                .needed(&tolerance)
                .into_iter()
                .map(|score| (score, ()))
                .collect();
            assert!(thin.entries().len() < full.entries().len() / 2);
            assert_eq!(
                (thin.entries().first(), thin.entries().last()),
                (full.entries().first(), full.entries().last())
            );
            assert!(
                full.entries()
                    .iter()
                    .all(|(score, _)| thin.nearly_covers(*score, &tolerance))
            );
        }
    }
}
