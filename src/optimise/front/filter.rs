//! The modified Pareto filter of the paper's Table 1.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::depot::Score;

/// What the filter did with a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Filtered {
    Kept,
    /// An earlier subproblem gave the same point.
    Repeated,
    Dominated,
}

/// Lines 4 to 17 drop repeated points, and lines 19 to 37 dominated ones. Unlike the printed
/// table, the second loop runs over the unrepeated points, and a lone point survives.
pub fn filter(points: &[Option<Score>]) -> Vec<Option<Filtered>> {
    let verdict = |at: usize, point: Score| {
        if points[..at].contains(&Some(point)) {
            Filtered::Repeated
        } else if points.iter().flatten().any(|other| other.dominates(point)) {
            Filtered::Dominated
        } else {
            Filtered::Kept
        }
    };
    points
        .iter()
        .enumerate()
        .map(|(at, point)| point.map(|point| verdict(at, point)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use Filtered::{Dominated, Kept, Repeated};

    fn filtered(points: &[(i64, i128)]) -> Vec<Filtered> {
        let scores: Vec<_> = points
            .iter()
            .map(|&(walking, spread)| Some(Score { walking, spread }))
            .collect();
        filter(&scores).into_iter().flatten().collect()
    }

    #[test]
    fn repeats_go_first_and_weak_dominance_counts() {
        assert_eq!(
            filtered(&[(5, 1), (5, 3), (5, 3), (2, 4), (3, 4)]),
            [Kept, Dominated, Repeated, Kept, Dominated]
        );
    }

    #[test]
    fn a_lone_point_survives() {
        assert_eq!(filtered(&[(1, 1), (1, 1)]), [Kept, Repeated]);
    }
}
