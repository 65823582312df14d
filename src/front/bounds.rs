//! What can still be shown about the front's points once they are fixed: that nothing dominates
//! them, or else how far below them a plan could lie.

use anyhow::Result;

use super::proof::{Halt, Work};
use super::question::Reply;
use super::session::{Job, Session};
use crate::depot::{Exclusions, Region, Score};

/// The unproved part of a front is bounded in this many bands.
const BANDS: i64 = 16;
/// Bands are bounded a few at a time, until they yield nothing.
const BANDS_AT_ONCE: usize = 2;

/// NNC proves each point optimal under constraint (29) only. This looks past the constraint.
pub fn prove_pareto(session: &mut Session) -> Result<()> {
    let proved_samples = session
        .findings
        .samples
        .iter()
        .flatten()
        .map(|sample| sample.best.score);
    let mut points: Vec<Score> = proved_samples
        .filter(|&score| session.findings.confirmed.best_up_to(score.walking) == Some(score))
        .collect();
    points.sort_unstable();
    points.dedup();
    session.begin("dominance", points.len());
    let numbered: Vec<_> = (1..).zip(points).collect();
    let mut done = 0;
    while done < numbered.len() {
        let batch = &numbered[done..numbered.len().min(done + session.batch_size(done))];
        let allowance = session.budget.allowance();
        let (replies, outcome) = session.batch(batch, allowance, undominated);
        outcome?;
        if replies
            .iter()
            .all(|replies| replies.iter().any(|reply| reply.work >= allowance))
        {
            session.budget.give_up();
        }
        done += batch.len();
        session.progress.set_position(done as u64);
    }
    Ok(())
}

fn undominated(job: &mut Job, &(number, score): &(usize, Score)) -> Result<()> {
    let examiner = job.examiner;
    for (side, region) in ["shorter", "equal"]
        .into_iter()
        .zip(Exclusions::dominating(score))
    {
        if job.findings.exclusions.exclude(&region) {
            continue;
        }
        let mut work = Work::new(job.allowance, &examiner.proof_clock);
        let survey = examiner
            .scout
            .prover
            .survey(&mut region.clone(), &mut work, |_, _, _| Err(Halt::Asked));
        let name = format!("pareto-{number:03}-{side}");
        let exclusion = survey
            .ok()
            .map(|survey| examiner.exclude(&name, region, &survey))
            .transpose()?;
        job.replies.push(Reply {
            exclusion,
            work: work.spent(),
            ..Reply::default()
        });
        if exclusion.is_none() {
            break;
        }
    }
    Ok(())
}

/// Column generation alone, in bands from the least walking onwards.
pub fn raise(session: &mut Session) -> Result<()> {
    let network = session.examiner.scout.network;
    let confirmed = session.findings.confirmed.entries();
    let front_end = confirmed.last().map_or(0, |(score, _)| score.walking);
    let mut bands = Vec::new();
    let (mut from, mut width) = (
        network.least_walking(),
        (front_end - network.least_walking()) / BANDS + 1,
    );
    while from <= network.most_walking {
        // Past the front the bands double. They serve the bounds of the subproblems.
        width *= if from > front_end { 2 } else { 1 };
        let best = session
            .findings
            .confirmed
            .best_up_to(from)
            .or(confirmed.first().map(|entry| entry.0));
        let to = (from + width - 1).min(network.most_walking);
        let band = Region {
            walking_min: from,
            walking_max: (to < network.most_walking).then_some(to),
            ..Region::default()
        };
        bands.extend(best.map(|best| (bands.len() + 1, band.spread_up_to(best.spread - 1))));
        from = to + 1;
    }
    bands.retain(|(_, band)| !session.findings.exclusions.exclude(band));
    session.begin("bounds", bands.len());
    for batch in bands.chunks(BANDS_AT_ONCE) {
        let (replies, outcome) = session.batch(batch, session.budget.bound_allowance(), bound);
        outcome?;
        session.progress.inc(batch.len() as u64);
        // A point's bound is the least over all bands up to it, so one empty band ends the gain.
        if replies
            .iter()
            .flatten()
            .any(|reply| reply.exclusion.is_none())
        {
            break;
        }
    }
    Ok(())
}

fn bound(job: &mut Job, &(number, band): &(usize, Region)) -> Result<()> {
    let examiner = job.examiner;
    let mut work = Work::new(job.allowance, &examiner.proof_clock);
    let floor = examiner.scout.prover.floor(band, &mut work);
    let exclusion = floor
        .map(|(region, survey)| examiner.exclude(&format!("bound-{number:03}"), region, &survey))
        .transpose()?;
    job.replies.push(Reply {
        exclusion,
        work: work.spent(),
        ..Reply::default()
    });
    Ok(())
}
