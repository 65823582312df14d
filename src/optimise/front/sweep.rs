//! The complete front, by the epsilon-constraint method along the walking axis.
//!
//! Each step minimises the imbalance between two limits on the walking. Known plans predict where
//! the steps fall, so they can be solved side by side. An optimum settles the walking from its own
//! up to the upper limit. Whatever lies before it is taken again, which also breaks ties.

use std::collections::BTreeMap;

use super::anchors;
use super::batch::{Batches, Job};
use super::state::SolveState;
use super::subproblem::Subproblem;
use crate::optimise::tuning::BATCH;
use crate::optimise::{Goal, Region, Result, Step};

/// The ranges of walking that are not yet settled, as first to last.
type Open = BTreeMap<i64, i64>;

fn solve(job: &mut Job, step: &Subproblem) -> Result<()> {
    job.solve(step, None).map(drop)
}

pub fn complete(batches: &mut Batches, first: i64, last: i64) -> Result<()> {
    let mut open = Open::from([(first, last - 1)]);
    let mut done = 0;
    while !open.is_empty() {
        let left: i64 = open.iter().map(|(from, to)| to - from + 1).sum();
        batches.progress(
            "sweep",
            (last - first - left) as usize,
            (last - first) as usize,
        );
        if batches.budget.allowance() == 0 {
            return confirm(batches, &open, done);
        }
        let mut steps = Vec::new();
        while steps.len() < batches.size(done)
            && let Some(region) = next_range(batches.state, &mut open)
        {
            done += 1;
            steps.push(subproblem(batches.state, done, region));
        }
        let (solutions, outcome) = batches.run(&steps, batches.budget.allowance(), solve);
        outcome?;
        for (step, solution) in steps.iter().zip(solutions.iter().flatten()) {
            let from = step.region.walking_min;
            if let Some(best) = solution
                .best
                .as_ref()
                .filter(|best| best.score.walking > from)
            {
                open.insert(from, best.score.walking - 1);
            }
        }
        batches.review(&solutions);
    }
    Ok(())
}

/// Without proofs there is nothing to sweep. Each known plan in the open ranges gets one solve,
/// which confirms it or finds one that dominates it.
fn confirm(batches: &mut Batches, open: &Open, done: usize) -> Result<()> {
    let state = &mut *batches.state;
    state.known = state.thinned();
    let is_open = |walking: i64| {
        open.range(..=walking)
            .next_back()
            .is_some_and(|(_, &to)| walking <= to)
    };
    let ranges = state
        .known
        .windows(2)
        .map(|pair| (pair[0].score, pair[1].score))
        .filter(|&(_, score)| is_open(score.walking) && state.admitted.wants(score))
        .map(|(before, score)| {
            Region::walking_from(before.walking + 1).walking_up_to(score.walking)
        });
    let steps: Vec<_> = (done + 1..)
        .zip(ranges)
        .map(|(number, range)| subproblem(state, number, range))
        .collect();
    for (index, batch) in steps.chunks(BATCH).enumerate() {
        batches.progress("confirming", index * BATCH, steps.len());
        batches.run(batch, 0, solve).1?;
    }
    Ok(())
}

/// Takes the first open walking, up to just before the next known plan. Ranges in which nothing
/// can improve on the admitted plans are passed over.
fn next_range(state: &SolveState, open: &mut Open) -> Option<Region> {
    loop {
        let (from, to) = open.pop_first()?;
        let next_known = state.known.get(state.known.count_up_to(from));
        let end = next_known.map_or(to, |next| to.min(next.score.walking - 1));
        if end < to {
            open.insert(end + 1, to);
        }
        let range = Region::walking_from(from).walking_up_to(end);
        let to_beat = state
            .admitted
            .best_up_to(from)
            .map_or(range, |best| range.spread_up_to(best.spread - 1));
        if !state.exclusions.exclude(&to_beat) {
            let expected = state.known.best(Goal::Imbalance, &to_beat).is_some();
            return Some(if expected { range } else { to_beat });
        }
    }
}

fn subproblem(state: &SolveState, number: usize, region: Region) -> Subproblem {
    let [from, to] = [region.walking_min, region.walking_max.unwrap_or_default()]
        .map(|walking| state.depot.units().metres(walking));
    Subproblem {
        step: Step::Sweep(number),
        title: format!(
            "Epsilon-constraint step {number}: the least {} among plans that walk {from} to {to} m",
            anchors::measure(state.balance)
        ),
        goal: Goal::Imbalance,
        region,
    }
}
