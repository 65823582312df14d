//! Every figure of `result.json`, worked out again. Its bounds and proofs are left to the checker.

use std::fmt::Display;

use anyhow::{Context, Result, bail};

use super::attempts::{Attempt, Attempts};
use super::faults::{Faults, UNFOUNDED, close};
use super::roster;
use super::rules::Rulebook;
use super::sources::Audit;
use crate::depot::tradeoff::Tradeoff;
use crate::depot::{Balance, Plan, Score};
use crate::optimise::{Ending, Method, OwnRules};
use crate::run::layout::RESULT;
use crate::run::{FrontPoint, RunResult, SubproblemStatus};
use crate::solver::Status;

pub struct Figures<'a> {
    pub audit: &'a Audit<'a>,
    pub rules: &'a Rulebook<'a>,
    pub result: &'a RunResult,
    pub attempts: &'a Attempts,
    pub faults: &'a mut Faults,
}

impl Figures<'_> {
    pub fn check(mut self) {
        let result = self.result;
        let anchors = self.anchors();
        let front = self.front();
        self.claim(
            "least_walking_proved",
            result.least_walking_proved,
            !result.front.is_empty(),
        );
        self.claim(
            "ending",
            result.ending == Ending::Infeasible,
            result.front.is_empty(),
        );
        if result.proved != (result.ending == Ending::Proved) {
            let message = "it must be \"proved\" exactly when the run is proved";
            self.fault("ending", message);
        }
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
        self.claim("proved", result.proved, self.claims_every_step());
    }

    /// Whether the result makes each claim that `proved` sums up. A complete front is a claim of its own.
    fn claims_every_step(&self) -> bool {
        let result = self.result;
        let stage1 = match self.rules.depot.has_rules() {
            true => result.drivers_bound == Some(result.minimum_drivers),
            false => {
                self.attempts.current("fsm").and_then(Attempt::status) == Some(Status::Optimal)
            }
        };
        let mut statuses = result.subproblems.iter().map(|sub| sub.status);
        let stage2 = result.method == Method::Complete
            || matches!(&result.anchors[..], [a, b] if a.proved && b.proved)
                && statuses.all(|status| status == SubproblemStatus::Optimal);
        stage1 && stage2 && result.unconfirmed.is_empty()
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
            if index > 1 {
                self.fault(field, "there are only two anchors");
                continue;
            }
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

        match &point.solve {
            Some(solve) if !self.attempts.returned(solve, &plan) => {
                let message = format!("no sound solve {solve:?} returned this plan");
                self.fault(field, message);
            }
            None if self.result.proved => self.fault(field, "no solve returned this plan"),
            _ => {}
        }
        Some((plan, score))
    }
}
