//! The NNC subproblems of `result.json`, and the filter over their points.

use anyhow::{Context, Result, bail, ensure};

use super::faults::close;
use super::figures::Figures;
use crate::depot::Score;
use crate::model;
use crate::optimise::{Filtered, Goal, Method, Normal, Stage2};
use crate::run::{Recorded, SubproblemResult, SubproblemStatus};

impl Figures<'_> {
    /// The points that the filter keeps, ascending; `None` if a subproblem's plan is at fault.
    pub fn subproblems(&mut self, anchors: &[Score]) -> Option<Vec<Score>> {
        let (listed, count) = (&self.result.subproblems, self.audit.header.settings.points);
        let is_nnc = self.result.method == Method::Nnc;
        let (least_walking, best_balanced) = match *anchors {
            [a, b] if is_nnc && a.walking < b.walking && a.spread > b.spread => (a, b),
            _ => {
                if !listed.is_empty() {
                    let message = "this method and these anchors leave none to solve";
                    self.fault("subproblems", message);
                }
                return Some(match *anchors {
                    [a, b] if a == b => vec![a],
                    _ => Vec::new(),
                });
            }
        };
        if listed.len() != count || count < 2 {
            if self.result.proved || !listed.is_empty() {
                let message = format!("lists {} instead of {count}", listed.len());
                self.fault("subproblems", message);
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

            let point = self.checked(&field, self.subproblem(sub, normal));
            sound &= point.is_some();
            // Constraint (29) is the paper's only if the anchors are the true ones.
            let has_anchors = self.result.anchors.iter().all(|anchor| anchor.proved);
            self.claim(
                format!("{field}.status"),
                sub.status == SubproblemStatus::Optimal,
                has_anchors,
            );
            points.push(point.flatten());
        }
        sound.then(|| self.filter(&points))
    }

    /// Ties the entry to its model file and its plan.
    fn subproblem(&self, sub: &SubproblemResult, normal: Normal) -> Result<Option<Score>> {
        let is_own = |p: &Stage2| p.goal == Goal::Imbalance && p.region.normal == Some(normal);
        let own = |path: &String| {
            let attempt = self.attempts.all().find(|a| a.place.model == *path);
            let attempt =
                attempt.with_context(|| format!("{path} is no sound model of this run"))?;
            ensure!(
                attempt.problem().is_some_and(is_own),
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
        let exact = model::objective(self.audit.modeller.depot, &own.spec, &plan);
        let as_good = own.plan().is_some_and(|own| own.1.spread == score.spread);
        let own_solve = own.record.solved().filter(|_| as_good);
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
                let message = format!("the filter gives {}", serde_json::json!(verdict));
                self.fault(format!("subproblems[{index}].filter"), message);
            }
        }
        kept.sort_unstable();
        kept
    }
}
