//! What can still be shown about the front's points once they are fixed: that nothing dominates
//! them, or else how far below them a plan could lie. Neither needs a solver.

use super::batch::{Batches, Job};
use super::state::Solution;
use crate::depot::Score;
use crate::optimise::effort::{Halt, Work};
use crate::optimise::tuning::{BANDS_AT_ONCE, BOUND_BANDS};
use crate::optimise::{Exclusions, Region, Result, Step};

/// NNC proves each point optimal under constraint (29) only. This looks past the constraint.
pub fn prove_pareto(batches: &mut Batches) -> Result<()> {
    let state = &batches.state;
    let mut points: Vec<_> = state
        .samples
        .iter()
        .flatten()
        .map(|sample| sample.best.score)
        .collect();
    points.retain(|&score| state.admitted.best_up_to(score.walking) == Some(score));
    points.sort_unstable();
    points.dedup();
    let numbered: Vec<_> = (1..).zip(points).collect();
    let mut done = 0;
    while done < numbered.len() {
        batches.progress("dominance", done, numbered.len());
        let batch = &numbered[done..numbered.len().min(done + batches.size(done))];
        let allowance = batches.budget.allowance();
        let (solutions, outcome) = batches.run(batch, allowance, undominated);
        outcome?;
        if solutions
            .iter()
            .all(|job| job.iter().any(|solution| solution.work >= allowance))
        {
            batches.budget.give_up();
        }
        done += batch.len();
    }
    Ok(())
}

fn undominated(job: &mut Job, &(number, score): &(usize, Score)) -> Result<()> {
    let solver = job.solver;
    for (shorter, region) in [true, false].into_iter().zip(Exclusions::dominating(score)) {
        if job.state.exclusions.exclude(&region) || job.solutions.iter().any(Solution::is_open) {
            continue;
        }
        let mut work = Work::new(job.allowance, &solver.proof_clock);
        let done = solver
            .improver
            .prover
            .enumerate(region, &mut work, &mut |_, _| Err(Halt::Enough));
        let empty = done.ok().map(|bands| (region, bands));
        job.solutions
            .push(solver.exclude(Step::Pareto { number, shorter }, empty, &work)?);
    }
    Ok(())
}

/// Column generation alone, in bands from the least walking onwards.
pub fn raise(batches: &mut Batches) -> Result<()> {
    let (extent, admitted) = (
        batches.solver.improver.prover.extent(),
        &batches.state.admitted,
    );
    let front_end = admitted.last().map_or(0, |last| last.score.walking);
    let mut bands = Vec::new();
    let mut from = extent.least_walking;
    let mut width = (front_end - from) / BOUND_BANDS + 1;
    while from <= extent.most_walking {
        // Past the front the bands double. They serve the bounds of the subproblems.
        width *= if from > front_end { 2 } else { 1 };
        let best = admitted
            .best_up_to(from)
            .or(admitted.first().map(|first| first.score));
        let to = (from + width - 1).min(extent.most_walking);
        let band = Region {
            walking_max: (to < extent.most_walking).then_some(to),
            ..Region::walking_from(from)
        };
        bands.extend(best.map(|best| (bands.len() + 1, band.spread_up_to(best.spread - 1))));
        from = to + 1;
    }
    bands.retain(|(_, band)| !batches.state.exclusions.exclude(band));
    for (index, batch) in bands.chunks(BANDS_AT_ONCE).enumerate() {
        batches.progress("bounds", index * BANDS_AT_ONCE, bands.len());
        // Column generation, and as much again for its last pricing on the finest grid.
        let (solutions, outcome) = batches.run(batch, 2 * batches.budget.generation, bound);
        outcome?;
        // A point's bound is the least over all bands up to it, so a band without one ends the gain.
        if solutions.iter().flatten().any(Solution::is_open) {
            break;
        }
    }
    Ok(())
}

fn bound(job: &mut Job, &(number, band): &(usize, Region)) -> Result<()> {
    let mut work = Work::new(job.allowance, &job.solver.proof_clock);
    let empty = job.solver.improver.prover.floor(band, &mut work);
    job.solutions
        .push(job.solver.exclude(Step::Bound(number), empty, &work)?);
    Ok(())
}
