//! The steps of a `replan` and of a `retime`, from the problem to its result.

use anyhow::Result;

use super::result::{DutyResult, LeastDelay, ReplanResult, RetimeResult, UnderRules};
use super::writer::ChangeRun;
use crate::depot::{Assignment, Depot, Replan, TaskIndex};
use crate::model::Modeller;
use crate::optimise::change::{
    Floor, Proof, Ranked, Replanner, Retimer, keep_what_holds, least_delay, proofs,
};
use crate::optimise::{self, Clock, Error, FewestDrivers, Staffing};
use crate::run::solve::Solves;

/// The rest of the time is kept for the delays of uncovered tasks.
const REPLAN_SHARE: f64 = 0.9;
/// Under labour rules, the rest is kept for staffing the night before and after.
const RETIME_SHARE: f64 = 0.3;

impl ChangeRun<'_> {
    /// The new plan, and its result.
    pub fn replan(
        &mut self,
        planner: &Replanner,
        clock: &Clock,
    ) -> Result<(Vec<Option<usize>>, ReplanResult)> {
        let (replan, assignment) = (
            planner.replan,
            self.minimise(planner, &clock.share(REPLAN_SHARE))?,
        );
        let score = planner.score(&assignment).unwrap_or_default();
        let uncovered =
            (0..assignment.len()).filter(|&task| replan.driver(&assignment, task).is_none());
        let delays = uncovered
            .map_while(|task| delay(replan, &assignment, task, clock))
            .collect();
        let result = ReplanResult::new(
            replan,
            &assignment,
            proofs(planner, &score, &self.floors),
            delays,
        );
        Ok((assignment, result))
    }

    /// The shift of each task, and the result.
    pub fn retime(
        &mut self,
        retimer: &Retimer,
        within_min: i64,
        clock: &Clock,
    ) -> Result<(Vec<i64>, RetimeResult)> {
        let (retiming, has_rules) = (retimer.retiming, retimer.retiming.depot.has_rules());
        let best = self.minimise(
            retimer,
            &clock.share(if has_rules { RETIME_SHARE } else { 1.0 }),
        )?;
        let mut shifts = Vec::from_iter(best.into_iter().flatten());
        let fewest = FewestDrivers::new(&retiming.apply(&shifts).0);
        let (mut plan, mut under_rules) = (Some(fewest.plan(fewest.drivers)), None);
        if has_rules {
            let staffed = keep_what_holds(retiming, shifts, clock, |depot, clock| {
                self.size(depot, clock)
            })?;
            let before = staffed.before.plan.iter();
            under_rules = Some(UnderRules {
                drivers_before_bound: staffed.before.bound,
                duties_before: before
                    .flat_map(|plan| DutyResult::of_plan(retiming.depot, plan))
                    .collect(),
                drivers_without_rules: fewest.drivers,
            });
            (shifts, plan) = (staffed.shifts, staffed.plan);
        }
        let retimed = retiming.apply(&shifts).0;
        let duties = plan.map_or(Vec::new(), |plan| DutyResult::of_plan(&retimed, &plan));
        let proofs = retime_proofs(retimer, duties.len(), &shifts, &self.floors);
        let result = RetimeResult::new(retiming, within_min, &shifts, duties, under_rules, proofs);
        Ok((shifts, result))
    }

    /// As `shuntcrew size`. Out of time, nothing is known.
    fn size(&self, depot: &Depot, clock: &Clock) -> optimise::Result<Staffing> {
        let scratch =
            tempfile::TempDir::with_prefix("shuntcrew-size-").map_err(anyhow::Error::new)?;
        let (modeller, settings) = (
            Modeller {
                depot,
                ..self.modeller
            },
            &self.header.settings,
        );
        let solves = Solves::new(scratch.path(), settings.format, modeller, self.solver);
        match optimise::size(depot, &solves, clock, settings.time_limit_s) {
            Err(Error::Stopped) => Ok(Staffing {
                bound: Some(0),
                ..Staffing::default()
            }),
            found => Ok(found?.0),
        }
    }
}

/// `None` if the time ran out.
pub fn delay(
    replan: &Replan,
    assignment: &Assignment,
    task: TaskIndex,
    clock: &Clock,
) -> Option<LeastDelay> {
    let found = least_delay(replan, assignment, task, clock).ok()?;
    Some(LeastDelay {
        task: replan.depot.tasks()[task].id.clone(),
        minutes: found.map(|delay| delay.minutes),
        driver: found.map(|delay| replan.workers[delay.worker].name.clone()),
    })
}

/// `drivers` is 0 if the retimed night has no plan. Under labour rules the model is a relaxation, so
/// it proves only a plan that does as well as its own optimum.
pub fn retime_proofs(
    retimer: &Retimer,
    drivers: usize,
    shifts: &[i64],
    floors: &[Floor],
) -> Vec<Proof> {
    let score = [drivers as i64, shifts.iter().map(|shift| shift.abs()).sum()];
    let counts = drivers > 0 && retimer.bounds_the_rules();
    proofs(retimer, &score, if counts { floors } else { &[] })
}
