//! One single-objective problem, from a guess to the solver's answer and what it proves.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::archive::Archive;
use super::proof::{Survey, Work};
use super::scout::{Scout, Scouting};
use crate::depot::{Depot, Plan, Region, Score};
use crate::model::{Arcs, Columns, Goal, Spec, Stage2};
use crate::run::{Answer, Formulation, PruningCertificate, Run};
use crate::solver::{Clock, Status};

/// Branch-and-bound nodes for a model that can prove nothing, since it is over a pool.
const POOL_NODES: u64 = 50;
/// Plans cut off before a question is left unproved.
const MOST_CUTS: usize = 60;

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

/// A plan that a solver returned.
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
}

/// Puts questions to the solver.
pub struct Examiner<'a> {
    pub depot: &'a Depot,
    pub scout: Scout<'a>,
    pub run: &'a Run,
    pub formulation: Formulation,
    pub clock: &'a Clock,
    /// Runs out first, which leaves time to confirm what search has found.
    pub proof_clock: Clock,
}

/// The variables of one attempt, and the survey that shows them to be enough.
struct Attempt {
    columns: Columns,
    survey: Option<Survey>,
    /// The certificate for that survey, if the answer is as good as the guess.
    certificate: Option<PruningCertificate>,
}

impl Examiner<'_> {
    /// Every plan that beats the guess has its routes in the model, or else the model is a pool.
    /// So an answer as good as the guess is the optimum. A worse one shows that the templates
    /// forbid the guess, and becomes the next guess; no answer widens the search.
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

        // The model must hold every plan of the region whose goal value is below this.
        let mut threshold = guess.as_ref().map(|(score, _)| goal.value(*score));
        loop {
            let needed = below(*goal, threshold, *region);
            let attempt = self.attempt(needed, survey.take(), guess.as_ref(), known, &mut work);
            let exhaustive = attempt.survey.is_some() || self.paper_columns().is_some();
            let mut spec = Stage2 {
                title: question.title.clone(),
                drivers: self.scout.network.drivers,
                goal: *goal,
                region: match self.paper_columns() {
                    // Their relaxations are so weak that a cap on the goal saves much branching.
                    Some(_) => model_region(
                        *goal,
                        threshold,
                        below(*goal, threshold.map(|value| value + 1), *region),
                    ),
                    None => model_region(*goal, threshold, *region),
                },
                columns: attempt.columns,
                cuts: Vec::new(),
            };
            let (answer, found) =
                self.solve_exactly(name, &mut spec, guess.as_ref(), exhaustive)?;
            let decided = matches!(
                (answer.status, &found),
                (Status::Optimal, Some(_)) | (Status::Infeasible, None)
            );
            let value = found.as_ref().map(|(score, _)| goal.value(*score));
            let met =
                threshold.is_none_or(|threshold| value.is_some_and(|value| value <= threshold));
            if let Some((score, _)) = guess
                .as_ref()
                .filter(|_| !met && answer.permits_start != Some(true) && decided)
            {
                reply.forbidden.push(*score);
            }
            reply.best = found.clone().map(|(score, plan)| Confirmed {
                score,
                plan,
                solve: name.clone(),
            });
            reply.solved = Some((spec, answer));
            if decided && exhaustive && met {
                let excluded = below(*goal, value, *region);
                if let Some(survey) = &attempt.survey {
                    let certificate = attempt
                        .certificate
                        .filter(|certificate| certificate.region == excluded);
                    let certificate = certificate
                        .unwrap_or_else(|| self.scout.certify(excluded, survey, self.clock).0);
                    self.run.certify(
                        name,
                        &PruningCertificate {
                            solve: Some(name.clone()),
                            ..certificate
                        },
                    )?;
                }
                reply.exclusion = Some(excluded);
            }
            if met || !decided || !exhaustive {
                return Ok(Reply {
                    work: work.spent(),
                    ..reply
                });
            }
            threshold = value.or_else(|| self.widen(*goal, threshold?, *region));
            guess = found;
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

    fn paper_columns(&self) -> Option<Columns> {
        let arcs = Arcs {
            pruned: true,
            quadratic: false,
        };
        match self.formulation {
            Formulation::Auto | Formulation::Routes => None,
            Formulation::Ssm1 => Some(Columns::Ssm1(arcs)),
            Formulation::Ssm2 => Some(Columns::Ssm2(arcs)),
        }
    }

    /// `empty` is a survey that found no plan in `needed`, if there is one already.
    fn attempt(
        &self,
        needed: Region,
        empty: Option<Survey>,
        guess: Option<&(Score, Plan)>,
        known: &Archive<Plan>,
        work: &mut Work,
    ) -> Attempt {
        if let Some(columns) = self.paper_columns() {
            return Attempt {
                columns,
                survey: None,
                certificate: None,
            };
        }
        let listed = empty
            .map(|survey| (survey, BTreeSet::new()))
            .or_else(|| self.scout.routes_in(needed, work));
        let (survey, of_plans) = listed.unzip();
        let (certificate, within_gap) = survey
            .as_ref()
            .map(|survey| self.scout.certify(needed, survey, self.clock))
            .unzip();
        let mut routes = self.scout.pool(guess, within_gap.flatten(), known);
        routes.extend(of_plans.into_iter().flatten());
        Attempt {
            columns: Columns::Routes(routes.into_iter().collect()),
            survey,
            certificate,
        }
    }

    /// Solves, cutting off each plan that only a tolerance let in or let win.
    fn solve_exactly(
        &self,
        name: &str,
        spec: &mut Stage2,
        guess: Option<&(Score, Plan)>,
        exhaustive: bool,
    ) -> Result<(Answer, Option<(Score, Plan)>)> {
        let mut node_limit = (!exhaustive).then_some(POOL_NODES);
        loop {
            let posed = Spec::Stage2(Box::new(spec.clone()));
            let answer = self.run.solve(
                name,
                &posed,
                guess.map(|(_, plan)| plan),
                node_limit,
                self.clock,
            )?;
            match answer.status {
                Status::TimeLimit | Status::Interrupted => bail!(Stopped),
                Status::Unbounded => bail!(
                    "{} is unbounded; check the bounds of the variables that the templates add",
                    answer.model
                ),
                _ => {}
            }
            let found = answer
                .plan
                .clone()
                .map(|plan| (self.depot.score(&plan), plan));
            let behind = |score: Score| {
                guess.is_some_and(|(guess, _)| {
                    answer.permits_start == Some(true)
                        && spec.goal.value(score) > spec.goal.value(*guess)
                })
            };
            let wrong = found
                .as_ref()
                .is_some_and(|(score, _)| !spec.region.contains(*score) || behind(*score));
            match (guess, found) {
                // A solver that ignores starts can reach the node limit short of the guess.
                (Some((_, plan)), found)
                    if node_limit.is_some()
                        && answer.permits_start == Some(true)
                        && (wrong || found.is_none()) =>
                {
                    spec.columns = Columns::Routes(plan.routes().to_vec());
                    node_limit = None;
                }
                (_, Some((_, plan))) if wrong && spec.cuts.len() < MOST_CUTS => {
                    spec.cuts.push(plan)
                }
                (_, Some(_)) if wrong => bail!(
                    "the solver cannot tell the plans of {} apart within its tolerances; round the distances and times, or try another solver",
                    answer.model
                ),
                (_, found) => return Ok((answer, found)),
            }
        }
    }

    /// The next threshold to try after finding no plan; `None` once it covers the whole region.
    fn widen(&self, goal: Goal, threshold: i128, region: Region) -> Option<i128> {
        let network = self.scout.network;
        let (wider, limit) = match goal {
            Goal::Walking => {
                let (least, most) = (
                    i128::from(network.least_walking()),
                    i128::from(network.most_walking),
                );
                (
                    threshold + (threshold - least).max((most - least) / 64 + 1),
                    region.walking_reach().map_or(most, i128::from).min(most),
                )
            }
            Goal::Imbalance => {
                let most = network.drivers as i128
                    * i128::from(network.total_load(network.most_walking)).pow(2);
                let minute = self.depot.units().loads_per_minute().ceil() as i128;
                (
                    2 * threshold + minute * minute,
                    region.spread_max.unwrap_or(most),
                )
            }
        };
        (wider <= limit).then_some(wider)
    }
}

/// The part of `region` whose goal value is below `threshold`.
fn below(goal: Goal, threshold: Option<i128>, region: Region) -> Region {
    threshold.map_or(region, |value| {
        goal.beating(
            Score {
                walking: value as i64,
                spread: value,
            },
            region,
        )
    })
}

/// What the file states: the region, with the walking narrowed to what can match the threshold.
/// That shortens the fold and loses no optimum.
pub fn model_region(goal: Goal, threshold: Option<i128>, region: Region) -> Region {
    let reach = below(goal, threshold.map(|value| value + 1), region).walking_reach();
    match (goal, region.spread_max, region.normal) {
        // Without a square there is nothing to shorten.
        (Goal::Walking, None, None) => region,
        _ => Region {
            walking_max: reach,
            ..region
        },
    }
}
