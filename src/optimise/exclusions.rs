//! What follows from a set of regions that are known to hold no plan.

use std::collections::BinaryHeap;

use super::region::Region;
use crate::depot::Score;

/// Regions proved to hold no plan. Every claim of a run is a consequence of these.
#[derive(Clone, Debug, Default)]
pub struct Exclusions {
    /// Ascending in `walking_min`.
    empty: Vec<Region>,
}

impl Exclusions {
    pub fn add(&mut self, region: Region) {
        let at = self
            .empty
            .partition_point(|known| known.walking_min <= region.walking_min);
        self.empty.insert(at, region);
    }

    /// The least spread that a plan in `region` can have, or `None` if there can be no such plan.
    pub fn floor(&self, region: &Region) -> Option<i128> {
        // An exclusion under (29) says nothing about the scores that (29) does not admit.
        let applies = |known: &&Region| {
            known
                .normal
                .is_none_or(|known| region.normal.is_some_and(|asked| known.covers(&asked)))
        };
        let mut ahead = self.empty.iter().filter(applies).peekable();
        // The exclusions that have begun, as (first spread left open, last walking).
        let mut begun = BinaryHeap::new();
        let mut floor = i128::MAX;
        let mut walking = region.walking_min;
        while region.walking_max.is_none_or(|most| walking <= most) {
            while let Some(known) = ahead.next_if(|known| known.walking_min <= walking) {
                let open = known
                    .spread_max
                    .map_or(i128::MAX, |most| most.saturating_add(1));
                begun.push((open, known.walking_max.unwrap_or(i64::MAX)));
            }
            while begun.peek().is_some_and(|&(_, last)| last < walking) {
                begun.pop();
            }
            let (open, last) = begun.peek().copied().unwrap_or((0, i64::MAX));
            let admitted = region
                .normal
                .map_or(0, |normal| normal.least_spread(walking));
            floor = floor.min(open.max(admitted).max(0));
            // Up to the end of the strongest exclusion, the floor can only rise.
            match last.checked_add(1) {
                Some(next) => walking = next,
                None => break,
            }
        }
        let reachable = floor < i128::MAX && region.spread_max.is_none_or(|most| floor <= most);
        reachable.then_some(floor)
    }

    /// Whether `region` is proved to hold no plan.
    pub fn exclude(&self, region: &Region) -> bool {
        self.floor(region).is_none()
    }

    /// Whether no plan at all dominates this score.
    pub fn prove_pareto(&self, score: Score) -> bool {
        Self::dominating(score)
            .iter()
            .all(|region| self.exclude(region))
    }

    /// The scores that dominate this one: those that walk less, and those that walk as much.
    pub fn dominating(score: Score) -> [Region; 2] {
        let shorter = Region::default().walking_up_to(score.walking - 1);
        let equal = Region::walking_from(score.walking).walking_up_to(score.walking);
        [
            shorter.spread_up_to(score.spread),
            equal.spread_up_to(score.spread - 1),
        ]
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::depot::testing;
    use crate::optimise::Normal;

    #[test]
    fn the_floor_is_the_lowest_score_that_no_region_covers() {
        let mut rng = testing::rng(1);
        for _ in 0..500 {
            let mut random_region = |with_normal: bool| Region {
                walking_min: rng.random_range(0..12),
                walking_max: rng.random_bool(0.9).then(|| rng.random_range(0..20)),
                spread_max: rng.random_bool(0.9).then(|| rng.random_range(0..20)),
                normal: (with_normal && rng.random_bool(0.5)).then(|| Normal {
                    least_walking: Score {
                        walking: 2,
                        spread: 15,
                    },
                    best_balanced: Score {
                        walking: 12,
                        spread: 3,
                    },
                    index: rng.random_range(1..=5),
                    count: 5,
                }),
            };
            let asked = random_region(true);
            let known: Vec<_> = (0..6).map(|_| random_region(true)).collect();
            let mut exclusions = Exclusions::default();
            known.iter().for_each(|&region| exclusions.add(region));
            let usable = |k: &&Region| {
                k.normal
                    .is_none_or(|k| asked.normal.is_some_and(|a| k.covers(&a)))
            };
            let lowest = (0..25)
                .flat_map(|walking| (0..60).map(move |spread| Score { walking, spread }))
                .filter(|&s| {
                    asked.contains(s) && !known.iter().filter(usable).any(|k| k.contains(s))
                })
                .map(|score| score.spread)
                .min();
            assert_eq!(exclusions.floor(&asked), lowest, "{asked:?} {known:?}");
        }
    }
}
