//! Stage 1 under labour rules: the bound on the drivers, and the reasons why no plan exists.

use anyhow::{Result, ensure};

use super::attempts::{Attempt, Attempts};
use super::faults::{Faults, UNFOUNDED};
use super::roster;
use super::sources::Audit;
use crate::model;
use crate::optimise::{
    Clock, Ending, Graph, Impossible, Objective, PriceCertificate, PriceChecker, Spec,
};
use crate::run::layout::{self, RESULT};
use crate::run::{ImpossibleTask, NoPlan, RunResult};
use crate::solver::Status;

pub const DRIVERS_PRICES: &str = "drivers-prices";
pub const WALKING_PRICES: &str = "walking-prices";
pub const LEFT_OUT_PRICES: &str = "left-out-prices";

/// The bound on an objective where no plan exists.
pub const NO_PLAN: i64 = i64::MAX;

pub struct StaffingCheck<'a> {
    pub audit: &'a Audit<'a>,
    pub graph: &'a Graph<'a>,
    pub attempts: &'a Attempts,
    /// The solves on whose word a bound rests.
    pub trusted: Vec<&'a Attempt>,
}

impl<'a> StaffingCheck<'a> {
    /// A certificate's prices and their bound; `None` if it is absent or at fault.
    pub fn prices(
        &self,
        name: &str,
        objective: Objective,
        faults: &mut Faults,
    ) -> Option<(PriceChecker<'a>, i64)> {
        let (run, path) = (self.audit.run, layout::certificate(name));
        let check = |proof: PriceCertificate| {
            ensure!(
                proof.objective == objective,
                "its objective should be {}",
                serde_json::json!(objective)
            );
            Ok((
                PriceChecker::new(self.graph, &proof)?,
                proof.bound.unwrap_or(NO_PLAN),
            ))
        };
        let checked = run
            .files()
            .contains(&path)
            .then(|| run.json(&path).and_then(check));
        faults.check(&[&path], checked?)
    }

    /// The bound that the prices give, or a higher one if the solve held every duty that could beat it.
    fn bound(&mut self, name: &str, solve: &str, objective: Objective, faults: &mut Faults) -> i64 {
        let Some((prices, bound)) = self.prices(name, objective, faults) else {
            return 0;
        };
        let Some(attempt) = self.attempts.current(solve) else {
            return bound;
        };
        let routes = match &attempt.spec {
            Spec::Cover {
                objective: own,
                routes,
                ..
            } if *own == objective => routes,
            _ => return bound,
        };
        let (rules, tasks) = (&self.audit.rules, self.graph.tasks() as i64);
        let said = match (attempt.status(), attempt.plan(), attempt.bound) {
            (Some(Status::Optimal), Some((plan, _)), Some(floor)) => {
                let value = match objective {
                    Objective::LeftOut(_) => rules.left_out(plan).len(),
                    _ => plan.routes().len(),
                };
                let floor = model::least_value(rules.depot, &attempt.spec, floor).unwrap_or(0);
                floor.clamp(0, value as i128) as i64
            }
            (Some(Status::Infeasible | Status::InfeasibleOrUnbounded), ..) => NO_PLAN,
            _ => 0,
        };
        if said <= bound || !prices.needs_only((said - 1).min(tasks), routes) {
            return bound;
        }
        self.trusted.push(attempt);
        said
    }

    /// Checks what the result says of stage 1, and returns the proved bound on the drivers.
    pub fn check(&mut self, result: &RunResult, faults: &mut Faults) -> i64 {
        let needed = self.bound(DRIVERS_PRICES, "fsm", Objective::Drivers, faults);
        let asked = self.audit.header.settings.drivers;
        let most = asked.unwrap_or(self.graph.tasks());
        let must_go = self.bound(
            LEFT_OUT_PRICES,
            "left-out",
            Objective::LeftOut(most),
            faults,
        );

        if result
            .drivers_bound
            .map_or(needed < NO_PLAN, |stated| stated as i128 > needed.into())
        {
            faults.add(&[RESULT], format!("drivers_bound: {UNFOUNDED}"));
        }
        let minimum = result.minimum_drivers;
        let solved = self.attempts.current("fsm").and_then(Attempt::plan);
        let found = solved.map_or(self.graph.tasks(), |(plan, _)| plan.routes().len());
        if !((needed..=found as i64).contains(&(minimum as i64))
            || minimum == 0 && result.front.is_empty())
        {
            faults.add(
                &[RESULT],
                format!(
                    "minimum_drivers: states {minimum}, which the solves and certificates rule out"
                ),
            );
        }
        if let Some(no_plan) = &result.no_plan {
            let is_proved = result.ending == Ending::Infeasible && needed > most as i64;
            let checked = match is_proved {
                // As no plan exists, at least one task must go.
                true => self.no_plan(no_plan, most, must_go.max(1)),
                false => Err(anyhow::anyhow!(UNFOUNDED)),
            };
            faults.check(&[RESULT], checked.map_err(|error| error.context("no_plan")));
        }
        needed
    }

    fn no_plan(&self, stated: &NoPlan, drivers: usize, must_go: i64) -> Result<()> {
        let rules = &self.audit.rules;
        let plan = roster::plan(rules, &stated.routes, &stated.names)?;
        rules.duties(plan.routes())?;
        ensure!(
            plan.routes().len() <= drivers,
            "it has more than {drivers} routes"
        );
        let left_out = rules.left_out(&plan);
        ensure!(
            stated.leave_out == left_out,
            "its routes leave out {left_out:?}"
        );
        ensure!(
            must_go <= left_out.len() as i64,
            "the solves and certificates rule out its routes"
        );
        ensure!(
            stated.leave_out_bound <= must_go as usize,
            "leave_out_bound: {UNFOUNDED}"
        );

        let found = Impossible::find(self.graph, &Clock::unlimited());
        let found: Vec<_> = found
            .iter()
            .map(|found| ImpossibleTask::of(rules.depot, found))
            .collect();
        for stated in &stated.impossible {
            // A run that was short of time may name fewer tasks, and fewer rules.
            let agrees = |found: &ImpossibleTask| {
                let mut pairs = stated.barred.iter().zip(&found.barred);
                (&found.task, found.barred.len()) == (&stated.task, stated.barred.len())
                    && pairs
                        .all(|(a, b)| a.staff == b.staff && (a.rule.is_none() || a.rule == b.rule))
            };
            ensure!(
                found.iter().any(agrees),
                "task {:?} is not impossible for the stated reasons",
                stated.task
            );
        }
        Ok(())
    }
}
