//! Every figure and claim of `result.json`, worked out again from the checked evidence.

use std::fmt::Display;

use anyhow::{Context, Result, bail};

use super::attempts::{Attempt, Attempts};
use super::faults::{Faults, UNFOUNDED, close};
use super::roster;
use super::rules::Rulebook;
use super::sources::Audit;
use crate::depot::tradeoff::Tradeoff;
use crate::depot::{Balance, Plan, Score};
use crate::optimise::{Ending, Exclusions, Method, Normal, OwnRules, Region};
use crate::run::layout::RESULT;
use crate::run::{FrontPoint, RunResult, SubproblemStatus};

pub struct Claims<'a> {
    pub audit: &'a Audit<'a>,
    pub rules: &'a Rulebook<'a>,
    pub result: &'a RunResult,
    pub attempts: &'a Attempts,
    pub exclusions: &'a Exclusions,
    pub faults: &'a mut Faults,
}

/// The scores that walk at most this far.
fn up_to(walking: i64) -> Region {
    Region::default().walking_up_to(walking)
}

/// The scores that walk exactly this far.
fn exactly(walking: i64) -> Region {
    Region::walking_from(walking).walking_up_to(walking)
}

impl Claims<'_> {
    pub fn check(mut self, fewest_drivers_proved: bool) {
        let result = self.result;
        let anchors = self.anchors();
        let front = self.front();
        if let Some(front) = &front {
            let least = front.first().is_some_and(|&first| self.walks_least(first));
            self.claim("least_walking_proved", result.least_walking_proved, least);
        }
        if result.walking_bound_m.is_some() {
            self.claim(
                "walking_bound_m",
                true,
                self.is_empty(up_to(self.walking_bound() - 1)),
            );
        }
        if result.proved != (result.ending == Ending::Proved) {
            let message = "it must be \"proved\" exactly when the run is proved";
            self.fault("ending", message);
        }
        let no_plan = result.front.is_empty() && self.is_empty(Region::default());
        self.claim("ending", result.ending == Ending::Infeasible, no_plan);
        let kept = anchors.and_then(|anchors| self.subproblems(&anchors));
        let (Some(front), Some(kept)) = (front, kept) else {
            return;
        };

        if result.proved && result.method == Method::Nnc && front != kept {
            self.fault("front", "it is not the set of points that the filter keeps");
        }
        let covered =
            |kept: Score| front.contains(&kept) || front.iter().any(|p| p.dominates(kept));
        if let Some(lost) = kept.into_iter().find(|&kept| !covered(kept)) {
            let metres = self.rules.metres(lost);
            let message = format!("it has nothing as good as the kept point of {metres} m");
            self.fault("front", message);
        }

        let stage_2 = match result.method {
            Method::Nnc => {
                let mut statuses = result.subproblems.iter().map(|sub| sub.status);
                matches!(&result.anchors[..], [a, b] if a.proved && b.proved)
                    && statuses.all(|status| status == SubproblemStatus::Optimal)
            }
            Method::Complete => self.is_whole_front(&front),
        };
        let follows = fewest_drivers_proved && stage_2 && result.unconfirmed.is_empty();
        self.claim("proved", result.proved, follows);
    }

    pub fn fault(&mut self, field: impl Display, message: impl Display) {
        self.faults.add(&[RESULT], format!("{field}: {message:#}"));
    }

    pub fn checked<T>(&mut self, field: &str, checked: Result<T>) -> Option<T> {
        checked.map_err(|error| self.fault(field, error)).ok()
    }

    pub fn claim(&mut self, field: impl Display, claimed: bool, follows: bool) {
        if claimed && !follows {
            self.fault(field, UNFOUNDED);
        }
    }

    fn number(&mut self, field: impl Display, stated: f64, recomputed: f64) {
        if !close(stated, recomputed) {
            let message = format!("states {stated}, but recomputing gives {recomputed}");
            self.fault(field, message);
        }
    }

    /// The least walking that the result claims, in the run's units.
    fn walking_bound(&self) -> i64 {
        let units =
            self.result.walking_bound_m.unwrap_or(0.0) * 100.0 / self.rules.centimetres(1) as f64;
        (units * (1.0 - 1e-12)).ceil().clamp(0.0, 1e18) as i64
    }

    /// A lower bound on the run's balance in this region.
    pub fn bound(&mut self, field: &str, stated: f64, region: Region) {
        let (name, least) = match self.rules.balance {
            Balance::Variance => ("bound_min2", 0),
            Balance::Busiest => (
                "bound_busiest_min",
                self.rules
                    .mean_load(self.walking_bound(), self.result.drivers),
            ),
        };
        let field = format!("{field}.{name}");
        let Some(floor) = self.exclusions.floor(&region) else {
            return self.fault(field, "the evidence leaves no plan for it to bound");
        };
        let recomputed = self.rules.stated(floor.max(least), self.result.drivers);
        // A run may hold evidence that it had no time to draw on. A lower bound is true as well.
        if !(0.0..recomputed).contains(&stated) {
            self.number(field, stated, recomputed);
        }
    }

    fn is_empty(&self, region: Region) -> bool {
        self.exclusions.exclude(&region)
    }

    fn walks_least(&self, score: Score) -> bool {
        self.is_empty(up_to(score.walking - 1))
    }

    /// No plan in `region` has less spread, and none with as little walks less.
    pub fn is_best_balanced(&self, score: Score, region: Region) -> bool {
        let shorter = region.walking_up_to(score.walking - 1);
        self.is_empty(region.spread_up_to(score.spread - 1))
            && self.is_empty(shorter.spread_up_to(score.spread))
    }

    /// Nothing lies left of the first point, or under the staircase that the points make.
    fn is_whole_front(&self, front: &[Score]) -> bool {
        let step = |(index, point): (usize, &Score)| Region {
            walking_min: point.walking,
            walking_max: front.get(index + 1).map(|next| next.walking - 1),
            spread_max: Some(point.spread - 1),
            normal: None,
        };
        let mut steps = front.iter().enumerate().map(step);
        front.first().is_some_and(|&first| self.walks_least(first))
            && steps.all(|step| self.is_empty(step))
    }

    /// A plan in a region said to be empty shows that a solver's word was false.
    pub fn not_excluded(&mut self, field: &str, score: Score, normal: Option<Normal>) {
        let region = exactly(score.walking).spread_up_to(score.spread);
        if self.is_empty(Region { normal, ..region }) {
            self.fault(field, "the solves and certificates rule out this very plan");
        }
    }

    /// The plan with these task ids. Unless a solver has seen it, the templates must allow it.
    fn plan(
        &self,
        routes: &[Vec<String>],
        names: &[String],
        is_solved: bool,
    ) -> Result<(Plan, Score)> {
        let plan = roster::plan(self.rules, routes, names)?;
        let score = self.rules.score(&plan, self.result.drivers)?;
        if !is_solved && self.audit.modeller.allow(&plan)? == Some(false) {
            bail!("its plan breaks a rule in the templates");
        }
        Ok((plan, score))
    }

    /// Walking in metres, and imbalance in min².
    fn figures(&self, (plan, score): &(Plan, Score)) -> (f64, f64) {
        (
            self.rules.metres(*score),
            self.rules.imbalance_min2(plan).unwrap_or(f64::NAN),
        )
    }

    /// The plan that the solve returned, or that stands in for its answer. It must have these figures.
    pub fn returned(&self, solve: &str, walking_m: f64, min2: f64) -> Result<(Plan, Score)> {
        let plans = self.attempts.named(solve).filter_map(Attempt::plan);
        let mut plans: Vec<_> = plans.cloned().collect();
        for step in &self.result.unconfirmed {
            if let Some(stand_in) = step.routes.as_ref().filter(|_| step.solve == solve) {
                plans.push(self.plan(stand_in, &step.names, false)?);
            }
        }
        let Some(latest) = plans.first() else {
            bail!("there is no sound solve {solve:?} with a plan");
        };
        let (metres, imbalance) = self.figures(latest);
        let agree = |figures: (f64, f64)| close(figures.0, walking_m) && close(figures.1, min2);
        let stated = plans.into_iter().find(|plan| agree(self.figures(plan)));
        stated.with_context(|| {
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
            let better_balanced = exactly(score.walking).spread_up_to(score.spread - 1);
            let follows = match index {
                0 => self.walks_least(score) && self.is_empty(better_balanced),
                1 => self.is_best_balanced(score, Region::default()),
                _ => {
                    self.fault(field, "there are only two anchors");
                    continue;
                }
            };
            self.claim(format!("{field}.proved"), anchor.proved, follows);
            self.not_excluded(&field, score, None);
            scores.push(score);
        }
        (scores.len() == self.result.anchors.len()).then_some(scores)
    }

    /// `None` if one of its plans cannot be worked.
    fn front(&mut self) -> Option<Vec<Score>> {
        let points = self.result.front.iter().enumerate();
        let scores: Vec<_> = points
            .map(|(index, point)| self.point(&format!("front[{index}]"), point))
            .collect();
        let (plans, scores): (Vec<_>, Vec<Score>) = scores.into_iter().collect::<Option<_>>()?;
        if scores.is_sorted_by(|a, b| a.walking < b.walking && a.spread > b.spread) {
            self.tradeoff(&plans);
        } else {
            let message = "its points are out of order, repeated or dominated";
            self.fault("front", message);
        }
        Some(scores)
    }

    /// Older runs state none of this.
    fn tradeoff(&mut self, plans: &[Plan]) {
        let depot = self.audit.modeller.depot;
        let marks = Tradeoff::of(depot, self.rules.balance, plans).nobody_works_less;
        for (index, (point, marked)) in self.result.front.iter().zip(&marks).enumerate() {
            if point.nobody_works_less == Some(!marked) {
                let field = format!("front[{index}].nobody_works_less");
                self.fault(field, format!("it should be {marked}"));
            }
        }
        let unmarked = |number: usize| marks.get(number.wrapping_sub(1)) == Some(&false);
        if !self.result.suggested.is_none_or(unmarked) {
            let message = "it is no plan, or one in which nobody works less";
            self.fault("suggested", message);
        }
    }

    fn point(&mut self, field: &str, point: &FrontPoint) -> Option<(Plan, Score)> {
        let plan = self.plan(&point.routes, &point.names, point.solve.is_some());
        let (plan, score) = self.checked(field, plan)?;
        let part = |name| format!("{field}.{name}");
        self.checked(&part("staff"), roster::check_staff(self.rules, point));
        self.checked(&part("breaks"), roster::check_breaks(self.rules, point));
        let duties = self.rules.duties(plan.routes()).into_iter().flatten();
        if let Some((stated, busiest)) = point
            .busiest_min
            .zip(duties.map(|duty| duty.load_ticks).max())
        {
            self.number(part("busiest_min"), stated, self.rules.minutes(busiest));
        }
        let (metres, min2) = self.figures(&(plan.clone(), score));
        self.number(part("walking_m"), point.walking_m, metres);
        self.number(part("imbalance_min2"), point.imbalance_min2, min2);
        self.bound(field, self.result.balance_of(point).1, up_to(score.walking));
        // Nothing in the run bears on the other measure.
        let bounds_other = match self.rules.balance {
            Balance::Variance => point
                .bound_busiest_min
                .is_some()
                .then_some("bound_busiest_min"),
            Balance::Busiest => (point.bound_min2 != 0.0).then_some("bound_min2"),
        };
        if let Some(name) = bounds_other {
            self.fault(part(name), UNFOUNDED);
        }
        let pareto = self.exclusions.prove_pareto(score);
        self.claim(part("pareto_proved"), point.pareto_proved, pareto);
        match &point.solve {
            Some(solve) => {
                if !self.attempts.returned(solve, &plan) {
                    let message = format!("no sound solve {solve:?} returned this plan");
                    self.fault(field, message);
                }
                self.not_excluded(field, score, None);
            }
            None if self.result.proved => self.fault(field, "no solve returned this plan"),
            None => {}
        }
        Some((plan, score))
    }
}
