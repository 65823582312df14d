//! One model for a question: choosing its variables, solving it, and certifying the answer.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::archive::Archive;
use super::doubt::{Doubt, Doubter};
use super::proof::{Survey, Work};
use super::question::{Examiner, Question, Stopped};
use crate::depot::{Plan, Region, Score};
use crate::model::{self, Arcs, Columns, Goal, Spec, Stage2};
use crate::run::{Answer, Formulation, PruningCertificate, Slip, SlipKind};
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
        let enumerated = empty.is_some();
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
        let mut start = guess.cloned();
        let (answer, found, decided, exclusion) = loop {
            let (answer, found) =
                self.solve_exactly(name, &mut spec, start.as_ref(), exhaustive)?;
            // No objective of stage 2 is unbounded, since all its variables have bounds.
            let decided = matches!(
                (&answer.status, &found),
                (Ok(Status::Optimal), Some(_))
                    | (Ok(Status::Infeasible | Status::InfeasibleOrUnbounded), None)
            );
            let value = found.as_ref().map(|(score, _)| goal.value(*score));
            let within = threshold.is_none_or(|most| value.is_some_and(|value| value <= most));
            let beating = below(goal, value, question.region);
            let exclusion = match answer.bound.filter(|_| value.is_some() && !enumerated) {
                _ if !(decided && exhaustive && within) => None,
                None => Some(beating),
                Some(bound) => {
                    let posed = Spec::Stage2(Box::new(spec.clone()));
                    let floor = model::least_value(self.depot, &posed, bound)?;
                    let doubter = Doubter {
                        depot: self.depot,
                        templates: self.templates,
                        rules: self.scout.rules,
                        prover: &self.scout.prover,
                    };
                    let is_new = |score| {
                        start
                            .as_ref()
                            .is_none_or(|(known, _)| goal.value(score) < goal.value(*known))
                    };
                    match doubter.check(goal, floor, beating, work)? {
                        Doubt::Cleared => Some(beating),
                        Doubt::Refuted(score, plan) if is_new(score) => {
                            start = Some((score, plan));
                            continue;
                        }
                        _ => (floor > 0).then(|| goal.below(floor, beating)),
                    }
                }
            };
            break (answer, found, decided, exclusion);
        };
        if let Some(((survey, mut certificate), region)) = proof.zip(exclusion) {
            if region != needed {
                certificate = self.scout.certify(region, &survey, self.clock).0;
            }
            // What enumeration has shown does not rest on the solve.
            let solve = (!enumerated).then(|| name.clone());
            self.run.certify(
                name,
                &PruningCertificate {
                    solve,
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
            let mut answer = self.run.solve(
                name,
                &posed,
                guess.map(|(_, plan)| plan),
                node_limit,
                self.clock,
            )?;
            if let Ok(Status::TimeLimit | Status::Interrupted) = answer.status {
                bail!(Stopped);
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
            if wrong && spec.cuts.len() == MOST_CUTS {
                let reason = "it cannot tell the model's plans apart within its tolerances";
                answer.status = Err(Slip {
                    kind: SlipKind::WrongAnswer,
                    reason: reason.to_owned(),
                    message: format!(
                        "the solver failed on {}: {reason}; round the distances and times, or choose another with --solver",
                        answer.model
                    ),
                });
            }
            if answer.status.is_err() {
                // The best plan that is known to satisfy the model stands in for the answer.
                let permitted = guess.filter(|_| answer.permits_start == Some(true));
                let stand_in = found.filter(|_| !wrong).or(permitted.cloned());
                let objective = |(_, plan): &(_, Plan)| model::objective(self.depot, &posed, plan);
                answer.objective = stand_in.as_ref().map(objective);
                return Ok((answer, stand_in));
            }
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
                (_, Some((_, plan))) if wrong => spec.cuts.push(plan),
                (_, found) => return Ok((answer, found)),
            }
        }
    }
}

/// The part of `region` whose goal value is below `threshold`.
fn below(goal: Goal, threshold: Option<i128>, region: Region) -> Region {
    threshold.map_or(region, |value| goal.below(value, region))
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
