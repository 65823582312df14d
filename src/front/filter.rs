//! The modified Pareto filter of the paper's Table 1.

use crate::depot::Score;
use crate::run::Verdict;

/// Lines 4 to 17 drop repeated points, and lines 19 to 37 dominated ones. Unlike the printed
/// table, the second loop runs over the unrepeated points, and a lone point survives.
pub fn verdicts(points: &[Option<Score>]) -> Vec<Option<Verdict>> {
    let verdict = |at: usize, point: Score| {
        if points[..at].contains(&Some(point)) {
            Verdict::Repeated
        } else if points.iter().flatten().any(|other| other.dominates(point)) {
            Verdict::Dominated
        } else {
            Verdict::Kept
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
    use Verdict::{Dominated, Kept, Repeated};

    fn filter(points: &[(i64, i128)]) -> Vec<Verdict> {
        let scores: Vec<_> = points
            .iter()
            .map(|&(walking, spread)| Some(Score { walking, spread }))
            .collect();
        verdicts(&scores).into_iter().flatten().collect()
    }

    #[test]
    fn repeats_go_first_and_weak_dominance_counts() {
        assert_eq!(
            filter(&[(5, 1), (5, 3), (5, 3), (2, 4), (3, 4)]),
            [Kept, Dominated, Repeated, Kept, Dominated]
        );
    }

    #[test]
    fn a_lone_point_survives() {
        assert_eq!(filter(&[(1, 1), (1, 1)]), [Kept, Repeated]);
    }
}
