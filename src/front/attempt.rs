//! One model for a question: choosing its variables, solving it, and certifying the answer.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::archive::Archive;
use super::proof::{Survey, Work};
use super::question::{Examiner, Question, Stopped};
use crate::depot::{Plan, Region, Score};
use crate::model::{Arcs, Columns, Goal, Spec, Stage2};
use crate::run::{Answer, Formulation, PruningCertificate};
use crate::solver::Status;

/// Branch-and-bound nodes for a model that can prove nothing, since it is over a pool.
const POOL_NODES: u64 = 50;
/// Plans cut off before a question is left unproved.
const MOST_CUTS: usize = 60;

pub struct Attempt<'a> {
    pub question: &'a Question,
    /// The model should hold every plan of the region whose goal value is below this.
    pub threshold: Option<i128>,
    pub guess: Option<&'a (Score, Plan)>,
    /// A survey that found no such plan, if there is one already.
    pub empty: Option<Survey>,
}

pub struct Outcome {
    pub spec: Stage2,
    pub answer: Answer,
    pub found: Option<(Score, Plan)>,
    /// The solver proved the file's optimum, or that it has none.
    pub decided: bool,
    /// The model did hold every plan below the threshold.
    pub exhaustive: bool,
    /// What is now known to hold no plan: everything that beats `found`.
    pub exclusion: Option<Region>,
}

impl Examiner<'_> {
    pub fn attempt(
        &self,
        attempt: Attempt,
        known: &Archive<Plan>,
        work: &mut Work,
    ) -> Result<Outcome> {
        let Attempt {
            question,
            threshold,
            guess,
            empty,
        } = attempt;
        let &Question {
            ref name,
            goal,
            mut region,
            ..
        } = question;
        let needed = below(goal, threshold, region);
        let mut proof = None;
        let columns = if let Some(columns) = self.paper_columns() {
            // Their relaxations are so weak that a cap on the goal saves much branching.
            region = below(goal, threshold.map(|value| value + 1), region);
            columns
        } else {
            let listed = empty.map(|survey| (survey, BTreeSet::new()));
            let (survey, of_plans) = listed
                .or_else(|| self.scout.routes_in(needed, work))
                .unzip();
            let certify = |survey| self.scout.certify(needed, survey, self.clock);
            let (certificate, within_gap) = survey.as_ref().map(certify).unzip();
            proof = survey.zip(certificate);
            let mut routes = self.scout.pool(guess, within_gap.flatten(), known);
            routes.extend(of_plans.into_iter().flatten());
            Columns::Routes(routes.into_iter().collect())
        };
        let exhaustive = proof.is_some() || self.paper_columns().is_some();
        let mut spec = Stage2 {
            title: question.title.clone(),
            drivers: self.scout.network.drivers,
            goal,
            region: model_region(goal, threshold, region),
            columns,
            cuts: Vec::new(),
        };
        let (answer, found) = self.solve_exactly(name, &mut spec, guess, exhaustive)?;
        let decided = matches!(
            (answer.status, &found),
            (Status::Optimal, Some(_)) | (Status::Infeasible, None)
        );

        let beating = below(
            goal,
            found.as_ref().map(|(score, _)| goal.value(*score)),
            question.region,
        );
        let within = threshold.is_none_or(|threshold| {
            found
                .as_ref()
                .is_some_and(|(score, _)| goal.value(*score) <= threshold)
        });
        let exclusion = (decided && exhaustive && within).then_some(beating);
        if let Some((survey, mut certificate)) = proof.filter(|_| exclusion.is_some()) {
            if beating != needed {
                certificate = self.scout.certify(beating, &survey, self.clock).0;
            }
            self.run.certify(
                name,
                &PruningCertificate {
                    solve: Some(name.clone()),
                    ..certificate
                },
            )?;
        }
        Ok(Outcome {
            spec,
            answer,
            found,
            decided,
            exhaustive,
            exclusion,
        })
    }

    pub fn paper_columns(&self) -> Option<Columns> {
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
