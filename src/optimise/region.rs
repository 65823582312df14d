//! Parts of the objective plane: what a model asks for, and what a proof rules out.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use num_integer::Integer;
use serde::{Deserialize, Serialize};

use crate::depot::Score;

/// The normal constraint (29) of subproblem `index` of `count`, normalised by (26):
/// `z1 - z2 <= 1 - 2 (index - 1) / (count - 1)`.
///
/// The anchors differ in both objectives, and `1 <= index <= count` with `count >= 2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Normal {
    pub least_walking: Score,
    pub best_balanced: Score,
    pub index: usize,
    pub count: usize,
}

impl Normal {
    /// The least spread that (29) admits at this walking. It rises with the walking.
    pub fn least_spread(&self, walking: i64) -> i128 {
        let walking_range = i128::from(self.best_balanced.walking - self.least_walking.walking);
        let spread_range = self.least_walking.spread - self.best_balanced.spread;
        let steps = self.count as i128 - 1;
        let side = steps - 2 * (self.index as i128 - 1);
        let excess = i128::from(walking) - i128::from(self.least_walking.walking);
        let (above, below) = (excess * steps - side * walking_range, walking_range * steps);
        // spread_range * above / below, rounded up; split so that no product overflows.
        let (whole, rest) = spread_range.div_rem(&below);
        whole
            .saturating_mul(above)
            .saturating_add(Integer::div_ceil(&rest.saturating_mul(above), &below))
            .saturating_add(self.best_balanced.spread)
    }

    pub fn admits(&self, score: Score) -> bool {
        score.spread >= self.least_spread(score.walking)
    }

    /// The most walking that (29) admits at this spread; -1 if it admits none.
    pub fn most_walking(&self, spread: i128) -> i64 {
        let (mut admitted, mut refused) = (-1, 1 << 50);
        while refused - admitted > 1 {
            let middle = (admitted + refused) / 2;
            if self.least_spread(middle) <= spread {
                admitted = middle;
            } else {
                refused = middle;
            }
        }
        admitted
    }

    /// Whether every score that `other` admits is admitted here: the feasible sets shrink with
    /// the index.
    pub fn covers(&self, other: &Self) -> bool {
        self.index <= other.index
            && Self {
                index: other.index,
                ..*self
            } == *other
    }
}

/// The scores within these limits, all inclusive. The default is the whole plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    pub walking_min: i64,
    pub walking_max: Option<i64>,
    pub spread_max: Option<i128>,
    pub normal: Option<Normal>,
}

impl Region {
    /// The scores that walk at least this far.
    pub fn walking_from(walking_min: i64) -> Self {
        Self {
            walking_min,
            ..Self::default()
        }
    }

    /// This region, under constraint (29).
    pub fn under(self, normal: Normal) -> Self {
        Self {
            normal: Some(normal),
            ..self
        }
    }

    /// Refuses limits on which the exact arithmetic would divide by zero or overflow.
    pub fn check_limits(&self) -> Result<()> {
        let most = (self.walking_max.unwrap_or(0), self.spread_max.unwrap_or(0));
        let mut limits = vec![(self.walking_min, 0), most];
        if let Some(normal @ Normal { index, count, .. }) = self.normal {
            let (a, b) = (normal.least_walking, normal.best_balanced);
            ensure!(
                a.walking < b.walking && a.spread > b.spread,
                "its anchors do not differ in both objectives"
            );
            ensure!(
                (2..=1 << 24).contains(&count) && (1..=count).contains(&index),
                "there is no subproblem {index} of {count}"
            );
            limits.extend([(a.walking, a.spread), (b.walking, b.spread)]);
        }
        for (walking, spread) in limits {
            let is_moderate =
                walking.unsigned_abs() <= 1 << 60 && spread.unsigned_abs() <= 1 << 120;
            ensure!(is_moderate, "its region has a limit beyond any depot's");
        }
        Ok(())
    }

    pub fn contains(&self, score: Score) -> bool {
        score.walking >= self.walking_min
            && self.walking_max.is_none_or(|most| score.walking <= most)
            && self.spread_max.is_none_or(|most| score.spread <= most)
            && self.normal.is_none_or(|normal| normal.admits(score))
    }

    /// This region, cut to at most this walking.
    pub fn walking_up_to(self, most: i64) -> Self {
        let walking_max = Some(self.walking_max.map_or(most, |old| old.min(most)));
        Self {
            walking_max,
            ..self
        }
    }

    /// This region, cut to at most this spread.
    pub fn spread_up_to(self, most: i128) -> Self {
        let spread_max = Some(self.spread_max.map_or(most, |old| old.min(most)));
        Self { spread_max, ..self }
    }

    /// The most walking of any score inside, counting what (29) implies under `spread_max`.
    pub fn walking_reach(&self) -> Option<i64> {
        match self.normal.zip(self.spread_max) {
            Some((normal, spread)) => self.walking_up_to(normal.most_walking(spread)).walking_max,
            None => self.walking_max,
        }
    }

    /// The walking of the scores inside.
    pub fn walking(&self) -> RangeInclusive<i64> {
        self.walking_min..=self.walking_reach().unwrap_or(i64::MAX)
    }

    /// Whether the limits alone show that `inner` lies inside this region.
    pub fn encloses(&self, inner: &Self) -> bool {
        fn within<T: Ord>(inner: Option<T>, outer: Option<T>) -> bool {
            outer.is_none_or(|outer| inner.is_some_and(|inner| inner <= outer))
        }
        self.walking_min <= inner.walking_min
            && within(inner.walking_reach(), self.walking_max)
            && within(inner.spread_max, self.spread_max)
            && self
                .normal
                .is_none_or(|outer| inner.normal.is_some_and(|inner| outer.covers(&inner)))
    }
}

/// A union of regions, such as everything under the staircase of a front.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Regions(Vec<Region>);

impl Regions {
    /// The scores that nothing on this front equals or dominates.
    pub fn under(front: impl Iterator<Item = Score> + Clone) -> Self {
        let points = || front.clone().map(Some);
        let stairs = [None]
            .into_iter()
            .chain(points())
            .zip(points().chain([None]));
        let stair = |(point, next): (Option<Score>, Option<Score>)| Region {
            walking_min: point.map_or(0, |point| point.walking),
            walking_max: next.map(|next| next.walking - 1),
            spread_max: point.map(|point| point.spread - 1),
            normal: None,
        };
        stairs.map(stair).collect()
    }

    pub fn contains(&self, score: Score) -> bool {
        self.iter().any(|region| region.contains(score))
    }

    /// The parts that lie in this band of walking, without those that are plainly empty.
    pub fn within(&self, band: &RangeInclusive<i64>) -> Self {
        let clip = |region: &Region| {
            let from = region.walking_min.max(*band.start());
            let to = region.walking_reach().unwrap_or(i64::MAX).min(*band.end());
            (from <= to && region.spread_max.is_none_or(|most| most >= 0)).then_some(Region {
                walking_min: from,
                walking_max: (to < i64::MAX).then_some(to),
                ..*region
            })
        };
        self.iter().filter_map(clip).collect()
    }

    /// Without the scores that this one equals or dominates.
    pub fn without(&self, score: Score) -> Self {
        let split = |&region: &Region| {
            let onward = Region {
                walking_min: region.walking_min.max(score.walking),
                ..region
            };
            [
                region.walking_up_to(score.walking - 1),
                onward.spread_up_to(score.spread - 1),
            ]
        };
        self.iter()
            .flat_map(split)
            .collect::<Self>()
            .within(&(0..=i64::MAX))
    }

    /// What lies below a bound on the spread, which is given for any range of walking.
    pub fn below(&self, bound: impl Fn(&RangeInclusive<i64>) -> f64) -> Self {
        // A point's bound is that of its own walking, so that gets a part of its own.
        let parts = self.iter().flat_map(|&region| {
            let onward = Region {
                walking_min: region.walking_min + 1,
                ..region
            };
            [region.walking_up_to(region.walking_min), onward]
        });
        let below = |part: Region| {
            part.spread_up_to((bound(&part.walking()).ceil() as i128).saturating_sub(1))
        };
        parts.map(below).collect::<Self>().within(&(0..=i64::MAX))
    }

    /// The smallest box around them.
    pub fn hull(&self) -> Region {
        fn most<T: Ord + Copy>(mut limits: impl Iterator<Item = Option<T>>, least: T) -> Option<T> {
            limits.try_fold(least, |most, limit| Some(most.max(limit?)))
        }
        Region {
            walking_min: self
                .iter()
                .map(|region| region.walking_min)
                .min()
                .unwrap_or(0),
            walking_max: most(self.iter().map(Region::walking_reach), -1),
            spread_max: most(self.iter().map(|region| region.spread_max), -1),
            normal: None,
        }
    }
}

impl std::ops::Deref for Regions {
    type Target = [Region];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl From<Region> for Regions {
    fn from(region: Region) -> Self {
        Self(vec![region])
    }
}

impl FromIterator<Region> for Regions {
    fn from_iter<I: IntoIterator<Item = Region>>(regions: I) -> Self {
        Self(Vec::from_iter(regions))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn normal(index: usize) -> Normal {
        Normal {
            least_walking: Score {
                walking: 100,
                spread: 90,
            },
            best_balanced: Score {
                walking: 130,
                spread: 20,
            },
            index,
            count: 11,
        }
    }

    #[test]
    fn constraint_29_matches_its_cross_multiplied_form() {
        for (index, walking, spread) in
            (1..=11).flat_map(|j| (95..170).flat_map(move |z| (0..160).map(move |s| (j, z, s))))
        {
            let left = ((i128::from(walking) - 100) * 70 - (spread - 20) * 30) * 10;
            let right = (10 - 2 * (index as i128 - 1)) * 30 * 70;
            assert_eq!(
                normal(index).admits(Score { walking, spread }),
                left <= right
            );
            assert_eq!(walking <= normal(index).most_walking(spread), left <= right);
        }
    }
}
