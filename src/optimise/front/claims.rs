//! The claims of a run. None is ever set by hand. The driver count comes from stage 1, the mean workload
//! bounds the busiest, and all else is read off the regions proved to be empty.

use super::state::{Ending, Sample, SolveState};
use crate::depot::Score;
use crate::optimise::archive::Archive;
use crate::optimise::tuning::UNNOTICED_GAP_S;
use crate::optimise::{FsmCount, Goal, Method, Normal, Region, Regions};

impl SolveState<'_> {
    pub fn ending(&self) -> Ending {
        let confirmed = matches!(self.fsm, FsmCount::Confirmed(_)) && self.slips.is_empty();
        match self.stopped {
            _ if self.is_infeasible() => Ending::Infeasible,
            _ if confirmed && self.front_is_proved() => Ending::Proved,
            Ending::Settled | Ending::SearchSpent if !self.slips.is_empty() => Ending::Unconfirmed,
            stopped => stopped,
        }
    }

    pub fn is_infeasible(&self) -> bool {
        self.exclusions.exclude(&Region::default())
    }

    /// Whether nothing in `region` beats `score` on `goal`, or matches it and wins on the other.
    fn is_optimal(&self, goal: Goal, score: Score, region: Region) -> bool {
        let ties = match goal {
            Goal::Walking => region
                .walking_up_to(score.walking)
                .spread_up_to(score.spread - 1),
            Goal::Imbalance => region
                .spread_up_to(score.spread)
                .walking_up_to(score.walking - 1),
        };
        self.exclusions.exclude(&goal.beating(score, region)) && self.exclusions.exclude(&ties)
    }

    /// For each anchor, whether it is the lexicographic optimum over all plans.
    pub fn anchor_proofs(&self) -> impl Iterator<Item = bool> {
        let anchors = self.anchors.iter().zip([Goal::Walking, Goal::Imbalance]);
        anchors.map(|(anchor, goal)| self.is_optimal(goal, anchor.score, Region::default()))
    }

    pub fn anchors_are_proved(&self) -> bool {
        self.anchor_proofs().eq([true, true])
    }

    /// Constraint (29) is stated in terms of the anchors, so they must be proved too.
    pub fn sample_is_proved(&self, normal: Normal, sample: &Sample) -> bool {
        self.is_optimal(
            Goal::Imbalance,
            sample.best.score,
            Region::default().under(normal),
        ) && self.anchors_are_proved()
    }

    /// Whether stage 2 is proved throughout.
    pub fn front_is_proved(&self) -> bool {
        match (self.method, &self.anchors[..]) {
            (Method::Complete, _) => self.is_complete(&self.admitted),
            (Method::Nnc, [first, last]) if first.score == last.score => self.anchors_are_proved(),
            (Method::Nnc, _) => {
                let is_proved = |(normal, sample): (_, Option<_>)| {
                    sample.is_some_and(|sample| self.sample_is_proved(normal, sample))
                };
                !self.samples.is_empty() && self.normals().all(is_proved)
            }
        }
    }

    /// Whether nothing lies left of these plans, or under the staircase that they make.
    pub fn is_complete(&self, front: &Archive) -> bool {
        Regions::under(front.scores())
            .iter()
            .all(|stair| self.exclusions.exclude(stair))
    }

    /// No plan that walks at most this far has a lower spread.
    pub fn bound(&self, walking: i64) -> i128 {
        let proved = self
            .exclusions
            .floor(&Region::default().walking_up_to(walking));
        // Somebody works at least the mean.
        proved
            .unwrap_or(0)
            .max(self.unnoticed().level(self.least_walking))
    }

    /// Whether it is proved that no plan is noticeably better than the known ones.
    pub fn gap_is_unnoticed(&self) -> bool {
        let unnoticed = self.unnoticed();
        let better = |stair: &Region| {
            let seconds = stair
                .spread_max
                .map(|spread| unnoticed.seconds(spread) - UNNOTICED_GAP_S);
            let spread_max = seconds.map(|seconds| {
                if seconds < 0.0 {
                    -1
                } else {
                    unnoticed.spread_of(seconds)
                }
            });
            Region {
                spread_max,
                ..*stair
            }
        };
        Regions::under(self.known.scores())
            .iter()
            .all(|stair| self.exclusions.exclude(&better(stair)))
    }

    /// The proved lower bound on the walking. `first` walks least of the plans found.
    pub fn walking_bound(&self, first: Score) -> i64 {
        let (mut proved, mut open) = (0, first.walking + 1);
        while open - proved > 1 {
            let middle = (proved + open) / 2;
            match self
                .exclusions
                .exclude(&Region::default().walking_up_to(middle - 1))
            {
                true => proved = middle,
                false => open = middle,
            }
        }
        proved
    }

    /// The plans to report. A run that was cut short offers all that it has.
    pub fn front(&self) -> Archive {
        let cut_short = matches!(
            self.ending(),
            Ending::TimeLimit | Ending::Interrupted | Ending::Unfinished
        );
        let mut front = self.admitted.clone();
        if self.method == Method::Nnc && !cut_short {
            let samples = self.samples.iter().flatten().map(|sample| &sample.best);
            front = samples.chain(&self.anchors).cloned().collect();
        }
        if cut_short && !self.has_own_rules {
            front.extend(self.thinned().iter().cloned());
        }
        front
    }
}
