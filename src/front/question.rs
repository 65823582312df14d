//! One single-objective problem, from a guess to the solver's answer and what it proves.

use anyhow::Result;

use super::archive::Archive;
use super::attempt::{Attempt, Outcome};
use super::proof::{Survey, Work};
use super::scout::{Scout, Scouting};
use crate::depot::{Depot, Plan, Region, Score};
use crate::model::{Goal, Stage2, Templates};
use crate::run::{Answer, Formulation, Run, Slip};
use crate::solver::Clock;

/// The run's clock ended a step.
#[derive(Debug, thiserror::Error)]
#[error("the run was stopped")]
pub struct Stopped;

/// Minimise `goal` over the plans in `region`.
#[derive(Clone)]
pub struct Question {
    pub name: String,
    pub title: String,
    pub goal: Goal,
    pub region: Region,
}

/// A plan that a solver returned, or that stands in for its answer after a slip.
#[derive(Clone)]
pub struct Confirmed {
    pub score: Score,
    pub plan: Plan,
    pub solve: String,
}

#[derive(Default)]
pub struct Reply {
    pub best: Option<Confirmed>,
    /// The model that was solved last, and its answer.
    pub solved: Option<(Stage2, Answer)>,
    /// The region that is now known to hold no plan.
    pub exclusion: Option<Region>,
    /// Guesses that the templates turned out to forbid.
    pub forbidden: Vec<Score>,
    pub work: u64,
    /// The step's name and what went wrong, if the solver slipped.
    pub slip: Option<(String, Slip)>,
}

impl Reply {
    /// Whether the proof was out of reach. A solver's slip says nothing about that.
    pub fn was_too_hard(&self) -> bool {
        self.exclusion.is_none() && self.slip.is_none()
    }
}

/// Puts questions to the solver.
pub struct Examiner<'a> {
    pub depot: &'a Depot,
    pub templates: &'a Templates,
    pub scout: Scout<'a>,
    pub run: &'a Run,
    pub formulation: Formulation,
    pub clock: &'a Clock,
    /// Runs out first, which leaves time to confirm what search has found.
    pub proof_clock: Clock,
}

impl Examiner<'_> {
    /// Every plan that beats the guess has its routes in the model, or else the model is a pool.
    /// So an answer as good as the guess is the optimum. A worse one, or none, shows that the
    /// templates forbid the guess, and the model is widened.
    pub fn ask(
        &self,
        question: &Question,
        guess: Option<(Score, Plan)>,
        known: &Archive<Plan>,
        allowance: u64,
    ) -> Result<Reply> {
        let Question {
            name, goal, region, ..
        } = question;
        let mut work = Work::new(allowance, &self.proof_clock);
        let mut reply = Reply::default();
        let Scouting {
            best: mut guess,
            mut survey,
            passed_over,
            ..
        } = self.scout.scout(*goal, *region, guess, &mut work);
        if guess.is_none() && !passed_over && (survey.is_some() || self.paper_columns().is_none()) {
            reply.exclusion = survey
                .map(|survey| self.exclude(name, *region, &survey))
                .transpose()?;
            return Ok(Reply {
                work: work.spent(),
                ..reply
            });
        }

        let value =
            |plan: &Option<(Score, Plan)>| plan.as_ref().map(|(score, _)| goal.value(*score));
        let mut threshold = value(&guess);
        let (mut step, last) = self.widening(question, threshold.unwrap_or(0));
        // The best answer so far, while it has not been the guess.
        let mut accepted = None;
        loop {
            let attempt = Attempt {
                question,
                threshold,
                guess: guess.as_ref(),
                empty: survey.take(),
            };
            let Outcome {
                spec,
                answer,
                found,
                exclusion,
                decided,
                exhaustive,
            } = self.attempt(attempt, known, &mut work)?;
            let met = threshold
                .is_none_or(|threshold| value(&found).is_some_and(|value| value <= threshold));
            if !met && decided && answer.permits_start != Some(true) {
                reply.forbidden.extend(guess.map(|(score, _)| score));
            }
            reply.best = found.clone().map(|(score, plan)| Confirmed {
                score,
                plan,
                solve: name.clone(),
            });
            reply.slip = answer.status.clone().err().map(|slip| (name.clone(), slip));
            (reply.solved, reply.exclusion) = (Some((spec, answer)), exclusion);
            let stuck = !decided || !exhaustive;
            if met || (stuck && (found.is_some() || accepted.is_none())) {
                return Ok(Reply {
                    work: work.spent(),
                    ..reply
                });
            }
            // Small steps keep the models small: routes multiply quickly above the front.
            accepted = [accepted, found]
                .into_iter()
                .flatten()
                .min_by_key(|(score, _)| goal.value(*score));
            threshold = threshold
                .map(|threshold| threshold + step)
                .filter(|&wider| wider <= last && !stuck);
            step *= 2;
            guess = accepted
                .take_if(|(score, _)| threshold.is_none_or(|wider| goal.value(*score) <= wider));
            threshold = value(&guess).or(threshold);
        }
    }

    /// Records that `region` holds no plan at all, which needs no solver.
    pub fn exclude(&self, name: &str, region: Region, survey: &Survey) -> Result<Region> {
        self.run.certify(
            name,
            &self.scout.prover.certify(region, survey, 0, self.clock).0,
        )?;
        Ok(region)
    }

    /// The first step by which to widen from a forbidden guess, and a goal value that no plan of
    /// the region passes.
    fn widening(&self, question: &Question, from: i128) -> (i128, i128) {
        let network = self.scout.network;
        match question.goal {
            Goal::Walking => {
                let most = question
                    .region
                    .walking_reach()
                    .unwrap_or(i64::MAX)
                    .min(network.most_walking);
                (
                    ((network.most_walking - network.least_walking()) / 256 + 1).into(),
                    most.into(),
                )
            }
            Goal::Imbalance => {
                let most = network.drivers as i128
                    * i128::from(network.total_load(network.most_walking)).pow(2);
                let minute = self.depot.units().loads_per_minute().ceil() as i128;
                (
                    (from + minute * minute) / 16 + 1,
                    question.region.spread_max.unwrap_or(most),
                )
            }
        }
    }
}
