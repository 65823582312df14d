//! The NNC subproblems of `result.json`, and the filter over their points.

use anyhow::{Context, Result, bail, ensure};

use super::{Claims, close};
use crate::depot::Score;
use crate::model::{self};
use crate::optimise::{Filtered, Goal, Method, Normal, Region, Spec};
use crate::run::{Recorded, SubproblemResult, SubproblemStatus};

impl Claims<'_> {
    /// The points that the filter keeps, ascending; `None` if a subproblem's plan is at fault.
    pub(super) fn subproblems(&mut self, anchors: &[Score]) -> Option<Vec<Score>> {
        let listed = &self.result.subproblems;
        let (least_walking, best_balanced) = match *anchors {
            [a, b]
                if self.result.method == Method::Nnc
                    && a.walking < b.walking
                    && a.spread > b.spread =>
            {
                (a, b)
            }
            _ => {
                if !listed.is_empty() {
                    self.fault(
                        "subproblems",
                        "this method and these anchors leave none to solve",
                    );
                }
                return Some(match *anchors {
                    [a, b] if a == b => vec![a],
                    _ => Vec::new(),
                });
            }
        };
        let count = self.settings.points;
        if listed.len() != count || count < 2 {
            if self.result.proved || !listed.is_empty() {
                self.fault(
                    "subproblems",
                    format!("lists {} instead of {count}", listed.len()),
                );
            }
            return None;
        }
        let (mut points, mut sound) = (Vec::new(), true);
        for (sub, index) in listed.iter().zip(1..) {
            let field = format!("subproblems[{}]", index - 1);
            let normal = Normal {
                least_walking,
                best_balanced,
                index,
                count,
            };
            let region = Region {
                normal: Some(normal),
                ..Region::default()
            };
            self.bound(&field, sub.bound_min2, region);
            let point = self.checked(&field, self.subproblem(sub, normal));
            sound &= point.is_some();
            if let Some(Some(score)) = point {
                let optimal = self.result.anchors.iter().all(|anchor| anchor.proved)
                    && self.is_best_balanced(score, region);
                self.claim(
                    &format!("{field}.status"),
                    sub.status == SubproblemStatus::Optimal,
                    optimal,
                );
                self.not_excluded(&field, score, Some(normal));
            }
            points.push(point.flatten());
        }
        sound.then(|| self.filter(&points))
    }

    /// Ties the entry to its model file and its plan.
    fn subproblem(&self, sub: &SubproblemResult, normal: Normal) -> Result<Option<Score>> {
        let own = |path: &String| {
            let attempt = self
                .attempts
                .with_model(path)
                .with_context(|| format!("{path} is no sound model of this run"))?;
            ensure!(
                matches!(&attempt.spec, Spec::Stage2(spec) if spec.goal == Goal::Imbalance && spec.region.normal == Some(normal)),
                "{path} is not the model of this subproblem"
            );
            Ok(attempt)
        };
        let own = sub.model.as_ref().map(own).transpose()?;
        let figures = (sub.objective, sub.walking_m, sub.imbalance_min2, &sub.solve);
        if sub.status == SubproblemStatus::Unsolved {
            ensure!(
                figures == (None, None, None, &None) && sub.implied_by.is_none(),
                "it is unsolved, yet has a plan's figures"
            );
            return Ok(None);
        }
        let (Some(own), (Some(objective), Some(walking_m), Some(min2), Some(solve))) =
            (own, figures)
        else {
            bail!("it has a plan, but lacks its model, its solve or a figure");
        };
        let (plan, score) = self.returned(solve, walking_m, min2)?;
        ensure!(normal.admits(score), "its plan breaks constraint (29)");
        let implied_by = match &own.record.outcome {
            Recorded::Implied { by, .. } => Some(by),
            _ => None,
        };
        ensure!(
            sub.implied_by.as_ref() == implied_by,
            "implied_by differs from the record of {}",
            own.place.name
        );
        let exact = model::objective(self.depot, &own.spec, &plan);
        let own_solve = own.record.solved().filter(|_| {
            own.plan()
                .is_some_and(|(_, own)| own.spread == score.spread)
        });
        ensure!(
            close(objective, exact)
                || own_solve.is_some_and(|solved| solved.objective == Some(objective)),
            "states the objective {objective}, but its plan gives {exact} in {}",
            own.place.model
        );
        Ok(Some(score))
    }

    /// The modified Pareto filter of the paper's Table 1.
    fn filter(&mut self, points: &[Option<Score>]) -> Vec<Score> {
        let mut kept = Vec::new();
        for (index, &point) in points.iter().enumerate() {
            let verdict = point.map(|score| {
                if points[..index].contains(&point) {
                    Filtered::Repeated
                } else if points.iter().flatten().any(|other| other.dominates(score)) {
                    Filtered::Dominated
                } else {
                    kept.push(score);
                    Filtered::Kept
                }
            });
            if self.result.subproblems[index].filter != verdict {
                let word = serde_json::json!(verdict);
                self.fault(
                    &format!("subproblems[{index}].filter"),
                    format!("the filter gives {word}"),
                );
            }
        }
        kept.sort_unstable();
        kept
    }
}
