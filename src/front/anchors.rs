//! The two ends of the front, each a lexicographic optimum.

use anyhow::{Result, bail};

use super::question::{Question, Reply};
use super::session::{Job, Session};
use crate::depot::{Region, Score};
use crate::model::Goal;
use crate::run::SlipKind;

/// The best-balanced anchor is sought among plans of any walking, which takes the most work.
pub const WEIGHT: u64 = 4;

/// The anchor that is best on `goal`; with the score that it reached, its tie-break.
pub fn question(goal: Goal, reached: Option<Score>, all: Region) -> Question {
    let (name, title, goal, region) = match (goal, reached) {
        (Goal::Walking, None) => ("anchor-walking", "Anchor 1: the least walking", goal, all),
        (Goal::Imbalance, None) => ("anchor-balance", "Anchor 2: the least imbalance", goal, all),
        (Goal::Walking, Some(score)) => (
            "anchor-walking-tie",
            "Anchor 1, tie-break: the least imbalance at the least walking",
            Goal::Imbalance,
            all.walking_up_to(score.walking),
        ),
        (Goal::Imbalance, Some(score)) => (
            "anchor-balance-tie",
            "Anchor 2, tie-break: the least walking at the least imbalance",
            Goal::Walking,
            all.spread_up_to(score.spread),
        ),
    };
    Question {
        name: name.into(),
        title: title.into(),
        goal,
        region,
    }
}

fn solve(job: &mut Job, &goal: &Goal) -> Result<()> {
    let all = job.findings.all_plans();
    let reply = job.ask(&question(goal, None, all), None)?;
    let Some(best) = &reply.best else {
        return Ok(());
    };
    let (tie, guess) = (
        question(goal, Some(best.score), all),
        (best.score, best.plan.clone()),
    );
    job.ask(&tie, Some(guess)).map(drop)
}

/// A solver that fails on every model of the anchors has not slipped: it is broken.
fn ensure_solver_works(replies: &[Vec<Reply>]) -> Result<()> {
    let faults = replies.iter().flatten().map(|reply| {
        let slip = reply.slip.as_ref().map(|(_, slip)| slip);
        slip.filter(|slip| slip.kind != SlipKind::TooSlow)
    });
    match faults.collect::<Option<Vec<_>>>().as_deref() {
        Some([first, _, ..]) => bail!("{}", first.message),
        _ => Ok(()),
    }
}

pub fn find(session: &mut Session) -> Result<()> {
    session.begin("anchors", 1);
    let (replies, outcome) = loop {
        let allowance = session.budget.allowance() * WEIGHT;
        let (replies, outcome) = session.batch(&[Goal::Walking, Goal::Imbalance], allowance, solve);
        ensure_solver_works(&replies)?;
        let unanswered = replies
            .iter()
            .flat_map(|replies| replies.first())
            .find(|reply| reply.best.is_none());
        let drivers = session.findings.drivers;
        match unanswered.filter(|_| outcome.is_ok()) {
            None => break (replies, outcome),
            Some(_) if session.findings.is_infeasible() => return Ok(()),
            Some(Reply {
                slip: Some((_, slip)),
                ..
            }) => bail!("{}", slip.message),
            Some(reply) if reply.forbidden.is_empty() => bail!(
                "the templates forbid every plan of {drivers} drivers that search found; relax their rules, or try more drivers"
            ),
            // The guess was forbidden, and a proof is out of reach: try the next best.
            Some(_) => session.budget.give_up(),
        }
    };
    let ends = replies
        .iter()
        .map_while(|replies| replies.iter().rev().find_map(|reply| reply.best.clone()));
    let anchors = &mut session.findings.anchors;
    *anchors = ends.collect();
    // Unproved anchors can dominate each other. The better one then stands for both.
    if let [first, second] = &mut anchors[..] {
        if first.score.dominates(second.score) {
            *second = first.clone();
        } else if second.score.dominates(first.score) {
            *first = second.clone();
        } else if second.score < first.score {
            std::mem::swap(first, second);
        }
    }
    outcome
}
