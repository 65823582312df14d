//! The normalized normal constraint method, equations (26) to (30).

use anyhow::Result;
use rayon::prelude::*;

use super::findings::Sample;
use super::question::{Question, Reply};
use super::session::{Job, Session};
use crate::depot::{Normal, Region};
use crate::model::{Goal, Spec, Stage2};
use crate::run::Unconfirmed;

pub fn question(normal: Normal, all: Region) -> Question {
    let Normal { index, count, .. } = normal;
    let width = count.to_string().len().max(3);
    Question {
        name: format!("nnc-{index:0width$}"),
        title: format!(
            "NNC subproblem {index} of {count}: the least imbalance under the normal constraint (29)"
        ),
        goal: Goal::Imbalance,
        region: Region {
            normal: Some(normal),
            ..all
        },
    }
}

/// The subproblem, then any plan of the same imbalance that walks less.
fn solve(job: &mut Job, &normal: &Normal) -> Result<()> {
    let subproblem = question(normal, job.findings.all_plans());
    let reply = job.ask(&subproblem, None)?;
    // Without a proof of the imbalance, a tie-break would prove nothing.
    let Some(best) = reply.best.as_ref().filter(|_| reply.exclusion.is_some()) else {
        return Ok(());
    };
    let tie = Question {
        name: format!("{}-tie", subproblem.name),
        title: format!(
            "NNC subproblem {} of {}, tie-break: less walking at the same imbalance",
            normal.index, normal.count
        ),
        goal: Goal::Walking,
        region: subproblem
            .region
            .spread_up_to(best.score.spread)
            .walking_up_to(best.score.walking - 1),
    };
    job.ask(&tie, None).map(drop)
}

pub fn sample(session: &mut Session, count: usize) -> Result<()> {
    session.findings.samples = vec![None; count];
    session.begin("subproblems", count);
    let (mut asked, mut abandoned) = (0, Vec::new());
    loop {
        let mut heads = heads(session, &abandoned);
        heads.truncate(session.batch_size(asked));
        if heads.is_empty() {
            return Ok(());
        }
        asked += heads.len();
        let (replies, outcome) = session.batch(&heads, session.budget.allowance(), solve);
        // Every solved subproblem is entered first, so that none is also implied.
        for (normal, replies) in heads.iter().zip(&replies) {
            session.findings.samples[normal.index - 1] = sample_of(replies);
        }
        let implied = heads
            .par_iter()
            .zip(&replies)
            .map(|(&normal, replies)| imply(session, normal, replies));
        for (index, sample) in implied.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            session.findings.samples[index - 1] = Some(sample);
        }
        outcome?;
        // A subproblem whose guess was forbidden is asked again, with the next best.
        let slipped = heads
            .iter()
            .zip(&replies)
            .filter(|(_, replies)| replies[0].slip.is_some());
        abandoned.extend(slipped.map(|(normal, _)| normal.index));
        let stuck = |replies: &[Reply]| {
            replies[0].best.is_none()
                && replies[0].forbidden.is_empty()
                && replies[0].slip.is_none()
        };
        if let Some((normal, _)) = heads
            .iter()
            .zip(&replies)
            .find(|(_, replies)| stuck(replies))
        {
            anyhow::bail!(
                "the solver found no plan for subproblem {}, although the first anchor satisfies it; check that the templates state the same rules in every model",
                normal.index
            );
        }
        session.review(&replies);
        session
            .progress
            .set_position(session.findings.samples.iter().flatten().count() as u64);
    }
}

/// The open subproblems that no earlier one is expected to imply. The last come first: they walk
/// the least, which makes them the easiest to prove.
fn heads(session: &Session, abandoned: &[usize]) -> Vec<Normal> {
    let findings = &session.findings;
    let mut expected = None;
    let mut heads = Vec::new();
    for (normal, sample) in findings.normals().zip(&findings.samples) {
        if sample.is_some() || abandoned.contains(&normal.index) {
            expected = None;
        } else if !expected.is_some_and(|score| normal.admits(score)) {
            let region = Region {
                normal: Some(normal),
                ..findings.all_plans()
            };
            expected = findings
                .guess(Goal::Imbalance, &region)
                .map(|(score, _)| score);
            heads.push(normal);
        }
    }
    heads.reverse();
    heads
}

fn sample_of(replies: &[Reply]) -> Option<Sample> {
    let (_, answer) = replies.first()?.solved.as_ref()?;
    let best = replies.iter().rev().find_map(|reply| reply.best.clone())?;
    Some(Sample {
        best,
        model: answer.model.clone(),
        objective: answer.objective,
        implied_by: None,
    })
}

/// The feasible sets shrink with the index, so an optimum that satisfies the next subproblem is
/// its optimum too. Their files are written all the same.
fn imply(session: &Session, head: Normal, replies: &[Reply]) -> Result<Vec<(usize, Sample)>> {
    let findings = &session.findings;
    let mut implied = Vec::new();
    let Some(Reply {
        best: Some(own),
        solved: Some((spec, _)),
        slip: None,
        ..
    }) = replies.first()
    else {
        return Ok(implied);
    };
    let Some(Sample { best, .. }) = &findings.samples[head.index - 1] else {
        return Ok(implied);
    };
    for (normal, sample) in findings.normals().zip(&findings.samples).skip(head.index) {
        // The head's own plan must fit too: it is the one whose routes the file is sure to have.
        let slipped = |step: &Unconfirmed| step.solve == question(normal, Region::default()).name;
        let taken = sample.is_some() || findings.unconfirmed.iter().any(slipped);
        if taken || !normal.admits(own.score) || session.examiner.clock.is_up() {
            break;
        }
        let Question { name, title, .. } = question(normal, findings.all_plans());
        let spec = Stage2 {
            title,
            region: Region {
                normal: Some(normal),
                ..spec.region
            },
            ..spec.clone()
        };
        let Some(answer) = session.examiner.run.imply(
            &name,
            &Spec::Stage2(Box::new(spec)),
            &own.solve,
            &own.plan,
        )?
        else {
            break;
        };
        let sample = Sample {
            best: best.clone(),
            model: answer.model,
            objective: answer.objective,
            implied_by: Some(own.solve.clone()),
        };
        implied.push((normal.index, sample));
    }
    Ok(implied)
}
