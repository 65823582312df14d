//! The complete front, by an epsilon-constraint sweep along the walking axis.
//!
//! Each step minimises the imbalance between two limits on the walking. Known plans predict where
//! the steps fall, so they can be solved side by side. An optimum settles the walking from its own
//! up to the upper limit; whatever lies before it is asked again, which also breaks ties.

use std::collections::BTreeMap;

use anyhow::Result;

use super::findings::Findings;
use super::question::Question;
use super::session::{BATCH, Session};
use crate::depot::Region;
use crate::model::Goal;

/// The ranges of walking that are still to be asked, as first to last.
type Open = BTreeMap<i64, i64>;

pub fn complete(session: &mut Session, first: i64, last: i64) -> Result<()> {
    let mut open = Open::from([(first, last - 1)]);
    let mut asked = 0;
    session.begin("sweep", (last - first) as usize);
    while !open.is_empty() {
        if session.budget.allowance() == 0 {
            return confirm(session, &open, asked);
        }
        let mut steps = Vec::new();
        while steps.len() < session.batch_size(asked)
            && let Some(region) = next_step(session.findings, &mut open)
        {
            asked += 1;
            steps.push(step(session.findings, asked, region));
        }
        let (replies, outcome) = session.batch(&steps, session.budget.allowance(), |job, step| {
            job.ask(step, None).map(drop)
        });
        outcome?;
        for (step, reply) in steps.iter().zip(replies.iter().flatten()) {
            if let Some(best) = reply
                .best
                .as_ref()
                .filter(|best| best.score.walking > step.region.walking_min)
            {
                open.insert(step.region.walking_min, best.score.walking - 1);
            }
        }
        session.review(&replies);
        let left: i64 = open.iter().map(|(from, to)| to - from + 1).sum();
        session.progress.set_position((last - first - left) as u64);
    }
    Ok(())
}

/// Without proofs there is nothing to sweep. Each known plan in the open ranges gets one solve,
/// which confirms it or finds one that dominates it.
fn confirm(session: &mut Session, open: &Open, asked: usize) -> Result<()> {
    let findings = &mut *session.findings;
    findings
        .known
        .thin_to_size(findings.depot, findings.drivers);
    let is_open = |walking: i64| {
        open.range(..=walking)
            .next_back()
            .is_some_and(|(_, &to)| walking <= to)
    };
    let known = findings.known.entries();
    let pairs = known
        .iter()
        .zip(known.iter().skip(1))
        .map(|(before, plan)| (before.0, plan.0));
    let ranges = pairs
        .filter(|&(_, score)| is_open(score.walking) && findings.confirmed.wants(score))
        .map(|(before, score)| {
            Region {
                walking_min: before.walking + 1,
                ..Region::default()
            }
            .walking_up_to(score.walking)
        });
    let steps: Vec<_> = (asked + 1..)
        .zip(ranges)
        .map(|(number, range)| step(findings, number, range))
        .collect();
    session.begin("confirming", steps.len());
    for batch in steps.chunks(BATCH) {
        session
            .batch(batch, 0, |job, step| job.ask(step, None).map(drop))
            .1?;
        session.progress.inc(batch.len() as u64);
    }
    Ok(())
}

/// Takes the first open walking, up to just before the next known plan. Ranges in which nothing
/// can improve on the confirmed plans are passed over.
fn next_step(findings: &Findings, open: &mut Open) -> Option<Region> {
    loop {
        let (from, to) = open.pop_first()?;
        let next_known = findings
            .known
            .entries()
            .get(findings.known.count_up_to(from));
        let end = next_known.map_or(to, |(score, _)| to.min(score.walking - 1));
        if end < to {
            open.insert(end + 1, to);
        }
        let range = Region {
            walking_min: from,
            ..Region::default()
        }
        .walking_up_to(end);
        let to_beat = findings
            .confirmed
            .best_up_to(from)
            .map_or(range, |best| range.spread_up_to(best.spread - 1));
        if !findings.exclusions.exclude(&to_beat) {
            let expected = findings.known.best(Goal::Imbalance, &to_beat).is_some();
            return Some(if expected { range } else { to_beat });
        }
    }
}

fn step(findings: &Findings, number: usize, region: Region) -> Question {
    let metres = |walking| findings.depot.units().metres(walking);
    let (from, to) = (
        metres(region.walking_min),
        metres(region.walking_max.unwrap_or_default()),
    );
    Question {
        name: format!("sweep-{number:03}"),
        title: format!(
            "Epsilon-constraint step {number}: the least imbalance among plans that walk {from} to {to} m"
        ),
        goal: Goal::Imbalance,
        region,
    }
}
