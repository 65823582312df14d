//! Every figure and claim of `result.json`, worked out again from the checked evidence.

mod subproblems;

use std::fmt::Display;

use anyhow::{Context, Result, bail, ensure};

use super::attempts::{Attempt, Attempts};
use super::faults::{Faults, close};
use super::rules::Rules;
use crate::depot::tradeoff::Tradeoff;
use crate::depot::{Depot, Plan, Score};
use crate::optimise::{Ending, Exclusions, Method, Normal, OwnRules, Region, Settings};
use crate::run::layout::RESULT;
use crate::run::{FrontPoint, RunResult, SubproblemStatus};
use crate::solver::Status;

pub struct Claims<'a> {
    pub depot: &'a Depot,
    pub own: &'a dyn OwnRules,
    pub rules: &'a Rules<'a>,
    pub settings: &'a Settings,
    pub result: &'a RunResult,
    pub attempts: &'a Attempts,
    pub exclusions: &'a Exclusions,
    pub faults: &'a mut Faults,
}

/// The scores that walk at most this far.
fn up_to(walking: i64) -> Region {
    Region::default().walking_up_to(walking)
}

impl<'a> Claims<'a> {
    pub fn check(mut self) {
        let result = self.result;
        let anchors = self.anchors();
        let front = self.front();
        if let Some(front) = &front {
            let least = front
                .first()
                .is_some_and(|first| self.exclusions.exclude(&up_to(first.walking - 1)));
            self.claim("least_walking_proved", result.least_walking_proved, least);
        }
        if result.proved != (result.ending == Ending::Proved) {
            self.fault(
                "ending",
                "it must be \"proved\" exactly when the run is proved",
            );
        }
        if result.ending == Ending::Infeasible {
            let follows = self.exclusions.exclude(&Region::default());
            self.claim("ending", true, follows && result.front.is_empty());
        }
        let Some(anchors) = anchors else { return };
        let kept = self.subproblems(&anchors);
        let (Some(front), Some(kept)) = (front, kept) else {
            return;
        };

        if result.proved && result.method == Method::Nnc && front != kept {
            self.fault("front", "it is not the set of points that the filter keeps");
        }
        let covered = |point: &Score| {
            front
                .iter()
                .any(|plan| plan == point || plan.dominates(*point))
        };
        if let Some(&lost) = kept.iter().find(|point| !covered(point)) {
            let metres = self.rules.metres(lost);
            self.fault(
                "front",
                format!("it has nothing as good as the kept point of {metres} m"),
            );
        }
        let fsm = self
            .attempts
            .current("fsm")
            .and_then(|fsm| fsm.record.solved());
        let stage_2 = match result.method {
            Method::Nnc => {
                result.anchors.len() == 2
                    && result.anchors.iter().all(|anchor| anchor.proved)
                    && result
                        .subproblems
                        .iter()
                        .all(|sub| sub.status == SubproblemStatus::Optimal)
            }
            Method::Complete => self.is_whole_front(&front),
        };
        let stage_1 = fsm.is_some_and(|fsm| fsm.status == Status::Optimal);
        self.claim(
            "proved",
            result.proved,
            stage_1 && stage_2 && result.unconfirmed.is_empty(),
        );
    }

    fn fault(&mut self, field: &str, message: impl Display) {
        self.faults.add(&[RESULT], format!("{field}: {message:#}"));
    }

    fn checked<T>(&mut self, field: &str, checked: Result<T>) -> Option<T> {
        checked.map_err(|error| self.fault(field, error)).ok()
    }

    fn claim(&mut self, field: &str, claimed: bool, follows: bool) {
        if claimed && !follows {
            self.fault(
                field,
                "claimed, but it does not follow from the solves and certificates",
            );
        }
    }

    fn number(&mut self, field: &str, stated: f64, recomputed: f64) {
        if !close(stated, recomputed) {
            self.fault(
                field,
                format!("states {stated}, but recomputing gives {recomputed}"),
            );
        }
    }

    fn bound(&mut self, field: &str, stated: f64, region: Region) {
        let field = format!("{field}.bound_min2");
        let Some(floor) = self.exclusions.floor(&region) else {
            return self.fault(&field, "the evidence leaves no plan for it to bound");
        };
        let recomputed = self.rules.min2(floor, self.result.drivers);
        // A run may hold evidence that it had no time to draw on. A lower bound is true as well.
        if !(0.0..recomputed).contains(&stated) {
            self.number(&field, stated, recomputed);
        }
    }

    /// A plan in a region said to be empty shows that a solver's word was false.
    fn not_excluded(&mut self, field: &str, score: Score, normal: Option<Normal>) {
        let region = Region {
            walking_min: score.walking,
            normal,
            ..up_to(score.walking)
        };
        if self.exclusions.exclude(&region.spread_up_to(score.spread)) {
            self.fault(field, "the solves and certificates rule out this very plan");
        }
    }

    /// The plan with these task ids, which no solver has seen. The templates must allow it.
    fn unsolved_plan(&self, routes: &[Vec<String>]) -> Result<(Plan, Score)> {
        let (plan, score) = self.plan(routes)?;
        let allowed = self.own.allow(&plan)?;
        ensure!(
            allowed != Some(false),
            "its plan breaks a rule in the templates"
        );
        Ok((plan, score))
    }

    fn plan(&self, routes: &[Vec<String>]) -> Result<(Plan, Score)> {
        let routes = routes.iter().map(|ids| self.rules.positions(ids));
        let plan = Plan::new(routes.collect::<Result<_>>()?);
        let score = self.rules.score(&plan, self.result.drivers)?;
        Ok((plan, score))
    }

    /// The plan that the solve returned, or that stands in for its answer. It must have these figures.
    fn returned(&self, solve: &str, walking_m: f64, min2: f64) -> Result<(Plan, Score)> {
        let slips = self
            .result
            .unconfirmed
            .iter()
            .filter(|step| step.solve == solve);
        let stand_ins = slips
            .filter_map(|step| step.routes.as_deref())
            .map(|routes| self.unsolved_plan(routes));
        let stand_ins = stand_ins.collect::<Result<Vec<_>>>()?;
        let figures = |score: Score| {
            (
                self.rules.metres(score),
                self.rules.min2(score.spread, self.result.drivers),
            )
        };
        let mut plans = self
            .attempts
            .named(solve)
            .filter_map(Attempt::plan)
            .map(|(plan, score)| (plan.clone(), score))
            .chain(stand_ins)
            .peekable();
        let Some(&(_, latest)) = plans.peek() else {
            bail!("there is no sound solve {solve:?} with a plan");
        };
        let (metres, imbalance) = figures(latest);
        plans
            .find(|&(_, score)| close(figures(score).0, walking_m) && close(figures(score).1, min2))
            .with_context(|| {
                format!(
                    "states {walking_m} m and {min2} min², but the plan of {solve} has {metres} m and {imbalance} min²"
                )
            })
    }

    /// `None` if one of them is at fault.
    fn anchors(&mut self) -> Option<Vec<Score>> {
        let mut scores = Vec::new();
        for (index, anchor) in self.result.anchors.iter().enumerate() {
            let field = format!("anchors[{index}]");
            let plan = self.returned(&anchor.solve, anchor.walking_m, anchor.imbalance_min2);
            let Some((_, score)) = self.checked(&field, plan) else {
                continue;
            };
            let follows = match index {
                0 => {
                    let equal = Region {
                        walking_min: score.walking,
                        ..up_to(score.walking)
                    };
                    self.exclusions.exclude(&up_to(score.walking - 1))
                        && self
                            .exclusions
                            .exclude(&equal.spread_up_to(score.spread - 1))
                }
                1 => self.is_best_balanced(score, Region::default()),
                _ => {
                    self.fault(&field, "there are only two anchors");
                    continue;
                }
            };
            self.claim(&format!("{field}.proved"), anchor.proved, follows);
            self.not_excluded(&field, score, None);
            scores.push(score);
        }
        (scores.len() == self.result.anchors.len()).then_some(scores)
    }

    /// No plan in `region` has less spread, and none with as little walks less.
    fn is_best_balanced(&self, score: Score, region: Region) -> bool {
        let shorter = region.walking_up_to(score.walking - 1);
        self.exclusions
            .exclude(&region.spread_up_to(score.spread - 1))
            && self.exclusions.exclude(&shorter.spread_up_to(score.spread))
    }

    /// `None` if one of its plans cannot be worked.
    fn front(&mut self) -> Option<Vec<Score>> {
        let points = self.result.front.iter().enumerate();
        let scores: Vec<_> = points
            .map(|(index, point)| self.point(&format!("front[{index}]"), point))
            .collect();
        let (plans, scores): (Vec<_>, Vec<Score>) = scores.into_iter().collect::<Option<_>>()?;
        if !scores.is_sorted_by(|a, b| a.walking < b.walking && a.spread > b.spread) {
            self.fault(
                "front",
                "its points are out of order, repeated or dominated",
            );
        } else {
            self.tradeoff(&plans);
        }
        Some(scores)
    }

    /// Older runs state none of this.
    fn tradeoff(&mut self, plans: &[Plan]) {
        let tradeoff = Tradeoff::of(self.depot, plans);
        for (index, (point, plan)) in self.result.front.iter().zip(plans).enumerate() {
            let marked = tradeoff.nobody_works_less[index];
            if point
                .nobody_works_less
                .is_some_and(|stated| stated != marked)
            {
                self.fault(
                    &format!("front[{index}].nobody_works_less"),
                    format!("it should be {marked}"),
                );
            }
            let loads = self.depot.workloads(plan);
            if let Some((stated, busiest)) = point.busiest_min.zip(loads.max()) {
                self.number(
                    &format!("front[{index}].busiest_min"),
                    stated,
                    self.depot.units().minutes(busiest),
                );
            }
        }
        let unmarked =
            |number: usize| tradeoff.nobody_works_less.get(number.wrapping_sub(1)) == Some(&false);
        if !self.result.suggested.is_none_or(unmarked) {
            self.fault(
                "suggested",
                "it is no plan, or one in which nobody works less",
            );
        }
    }

    fn point(&mut self, field: &str, point: &FrontPoint) -> Option<(Plan, Score)> {
        let plan = match point.solve {
            Some(_) => self.plan(&point.routes),
            None => self.unsolved_plan(&point.routes),
        };
        let (plan, score) = self.checked(field, plan)?;
        self.number(
            &format!("{field}.walking_m"),
            point.walking_m,
            self.rules.metres(score),
        );
        let min2 = self.rules.min2(score.spread, self.result.drivers);
        self.number(
            &format!("{field}.imbalance_min2"),
            point.imbalance_min2,
            min2,
        );
        self.bound(field, point.bound_min2, up_to(score.walking));
        let pareto = self.exclusions.prove_pareto(score);
        self.claim(
            &format!("{field}.pareto_proved"),
            point.pareto_proved,
            pareto,
        );
        match &point.solve {
            Some(solve) => {
                let mut plans = self.attempts.named(solve).filter_map(Attempt::plan);
                if !plans.any(|(returned, _)| *returned == plan) {
                    self.fault(
                        field,
                        format!("no sound solve {solve:?} returned this plan"),
                    );
                }
                self.not_excluded(field, score, None);
            }
            None if self.result.proved => self.fault(field, "no solve returned this plan"),
            None => {}
        }
        Some((plan, score))
    }

    /// Nothing lies left of the first point, or under the staircase that the points make.
    fn is_whole_front(&self, front: &[Score]) -> bool {
        let step = |(index, point): (usize, &Score)| Region {
            walking_min: point.walking,
            walking_max: front.get(index + 1).map(|next| next.walking - 1),
            spread_max: Some(point.spread - 1),
            normal: None,
        };
        front
            .first()
            .is_some_and(|first| self.exclusions.exclude(&up_to(first.walking - 1)))
            && front
                .iter()
                .enumerate()
                .map(step)
                .all(|step| self.exclusions.exclude(&step))
    }
}
