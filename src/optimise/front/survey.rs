//! What can be shown of the whole front at once, without a solver: first bounds, then proofs.
//!
//! The plans that would improve a front lie under its staircase. Prices alone rule out most of that, a
//! band of walking at a time. A *pass* then enumerates the rest of one band, for all its stairs together.
//! Short passes that reach only a little above the bounds come first, since the best plans lie there.
//! Whole passes grow harder with the walking, so they go from left to right until one fails.

use std::ops::RangeInclusive;

use super::batch::{Batches, Job};
use super::state::{Solution, SolveState};
use crate::depot::{Balance, Score};
use crate::optimise::archive::Archive;
use crate::optimise::effort::{Halt, Proofs, Size, Work};
use crate::optimise::enumerate::halve;
use crate::optimise::tuning::*;
use crate::optimise::{Exclusions, Goal, Normal, Region, Regions, Result, Scored, Step};

type Band = RangeInclusive<i64>;

/// Bounds the known front, and looks for better plans just above the bounds. The bounds may take this
/// share of what is left for them.
pub fn sketch(batches: &mut Batches, share: f64) -> Result<()> {
    if batches.budget.proofs != Proofs::Pointless
        && batches.budget.size != Size::Small
        && !batches.state.known.is_empty()
    {
        bound(batches, share)?;
        match batches.state.balance {
            Balance::Variance if batches.state.depot.has_rules() => {}
            Balance::Variance => short_passes(batches, &SHORT_PASS_STEPS_S)?,
            // Its prices are for the whole stair.
            Balance::Busiest => {
                short_passes(batches, &SHORT_PASS_STEPS_S[SHORT_PASS_STEPS_S.len() - 1..])?
            }
        }
    }
    Ok(())
}

/// Proves as much of the known front as the budget allows. Returns whether that is all of it.
pub fn prove_front(batches: &mut Batches) -> Result<bool> {
    if batches.budget.proofs == Proofs::Pointless || batches.state.known.is_empty() {
        return Ok(false);
    }
    let is_complete = passes(batches, 0, &stairs)?;
    match batches.state.balance {
        _ if is_complete => {}
        // The plans that the passes met have stairs of their own.
        Balance::Busiest => bound(batches, 1.0)?,
        Balance::Variance if batches.state.depot.has_rules() => {}
        Balance::Variance => narrow(batches)?,
    }
    Ok(is_complete)
}

/// Where the front cannot be proved, passes go to its widest gaps alone, and narrow them step by step.
fn narrow(batches: &mut Batches) -> Result<()> {
    let (unnoticed, mut before) = (batches.state.unnoticed(), f64::INFINITY);
    loop {
        let state = &batches.state;
        // A known plan lies in an empty region if a user's template forbids it. It has no gap.
        let gap = |score: Score| {
            let up_to_it = Region::default().walking_up_to(score.walking);
            let floor = state.exclusions.floor(&up_to_it)?;
            Some(unnoticed.seconds(score.spread) - unnoticed.seconds(floor))
        };
        let widest = state.known.scores().filter_map(gap).fold(0.0, f64::max);
        let allowed = NARROWING * widest;
        // A plan's bound covers all walking up to its own.
        let too_low = |state: &SolveState, met: &[Scored]| {
            let front = scores(state, met);
            let starts = [0]
                .into_iter()
                .chain(front.scores().map(|score| score.walking + 1));
            let below = |(from, score): (i64, Score)| {
                let seconds = unnoticed.seconds(score.spread) - allowed;
                let own = Region::walking_from(from).walking_up_to(score.walking);
                (seconds > 0.0).then(|| own.spread_up_to(unnoticed.spread_of(seconds)))
            };
            starts.zip(front.scores()).filter_map(below).collect()
        };
        let least = batches.budget.for_narrowing(widest);
        // A round with nothing left to prove costs no budget, so only its lack of gain can end the loop.
        if widest <= NARROW_ENOUGH_S || widest >= before || !passes(batches, least, &too_low)? {
            return Ok(());
        }
        before = widest;
    }
}

/// The front of the known plans and these.
fn scores(state: &SolveState, met: &[Scored]) -> Archive<()> {
    let scores = state
        .known
        .scores()
        .chain(met.iter().map(|plan| plan.score));
    scores.map(|score| Scored::new(score, ())).collect()
}

/// What lies under the known plans and these.
fn stairs(state: &SolveState, met: &[Scored]) -> Regions {
    Regions::under(scores(state, met).scores())
}

/// Short passes, each a step further above the bound. One that finishes raises the bound, and one that does
/// not may still have met plans. Either way its band drops out once a step is too much for it.
fn short_passes(batches: &mut Batches, steps: &[f64]) -> Result<()> {
    let (mut open, unnoticed) = (
        bands(batches.state, SHORT_PASS_BANDS),
        batches.state.unnoticed(),
    );
    for (done, seconds) in steps.iter().enumerate() {
        batches.progress("short passes", done, steps.len());
        let lowered = |state: &SolveState, band: &Band| -> Regions {
            let lower = |stair: &Region| {
                let floor = unnoticed.seconds(state.exclusions.floor(stair)?);
                Some(stair.spread_up_to(unnoticed.spread_of(floor + seconds)))
            };
            stairs(state, &[])
                .within(band)
                .iter()
                .filter_map(lower)
                .collect()
        };
        let batch = open
            .drain(..)
            .map(|band| (lowered(batches.state, &band), band))
            .filter(|(regions, _)| !regions.is_empty());
        let batch: Vec<_> = Vec::from_iter(batch)
            .into_iter()
            .map(|job| (batches.next_number(), job))
            .collect();
        let allowance = batches.budget.for_short_pass(batch.len());
        let (solutions, outcome) = batches.run(&batch, allowance, |job, (number, (regions, _))| {
            pass(job, Step::Pass(*number), &|met| {
                met.iter()
                    .fold(regions.clone(), |left, plan| left.without(plan.score))
            })
        });
        outcome?;
        let solutions = || solutions.iter().flatten();
        batches.budget.short_passes = batches
            .budget
            .short_passes
            .saturating_sub(solutions().map(|solution| solution.work).sum());
        let finished = batch
            .into_iter()
            .zip(solutions())
            .filter(|(_, solution)| solution.work < allowance);
        open = finished.map(|((_, (_, band)), _)| band).collect();
    }
    Ok(())
}

/// An NNC optimum can lie above the staircase, so a complete front does not yet prove the subproblems.
pub fn prove_samples(batches: &mut Batches, count: usize) -> Result<()> {
    let state = &batches.state;
    if batches.budget.size == Size::Small || state.has_own_rules || !state.is_complete(&state.known)
    {
        return Ok(());
    }
    let better = |state: &SolveState, met: &[Scored]| {
        let (mut regions, mut last) = (Vec::new(), None);
        let (least_walking, best_balanced) = (state.anchors[0].score, state.anchors[1].score);
        for index in 1..=count {
            let normal = Normal {
                least_walking,
                best_balanced,
                index,
                count,
            };
            let scores = state
                .known
                .scores()
                .chain(state.met.iter().chain(met).map(|plan| plan.score));
            let best = scores
                .filter(|&score| normal.admits(score))
                .min_by_key(|score| (score.spread, score.walking));
            // The regions of an earlier subproblem with the same plan hold these.
            if let Some(best) = best.filter(|&best| last.replace(best) != Some(best)) {
                let first = state
                    .known
                    .scores()
                    .find(|score| score.spread <= best.spread)
                    .unwrap_or(best);
                let all = Region::walking_from(first.walking).under(normal);
                regions.extend([
                    Goal::Imbalance.beating(best, all),
                    Goal::Walking.beating(best, all.spread_up_to(best.spread)),
                ]);
            }
        }
        regions.into_iter().collect()
    };
    passes(batches, 0, &better).map(drop)
}

/// Bands that together hold all walking. They start narrow, since few legs are usable near the least
/// walking. For the busiest workload each stair has its own prices, and so its own band.
fn bands(state: &SolveState, across: i64) -> Vec<Band> {
    let (least, front) = (state.least_walking, || {
        state.known.scores().map(|score| score.walking)
    });
    let end = front().last().unwrap_or(least);
    let widest = ((end - least) / across + 1)
        .unsigned_abs()
        .next_power_of_two() as i64;
    let mut starts = vec![least];
    match state.balance {
        Balance::Busiest => starts.extend(front().filter(|&walking| walking > least)),
        Balance::Variance => {
            let mut offset = 0;
            while least + offset <= end {
                offset = match offset {
                    0 => 1,
                    1 => (widest / NARROWEST_BAND).max(2),
                    _ => offset + offset.min(widest),
                };
                starts.push(least + offset);
            }
        }
    }
    let ends = starts[1..].iter().map(|next| next - 1).chain([i64::MAX]);
    starts
        .iter()
        .zip(ends)
        .map(|(&from, to)| from..=to)
        .collect()
}

fn is_open(state: &SolveState, regions: &Regions) -> bool {
    !regions
        .iter()
        .all(|region| state.exclusions.exclude(region))
}

/// Column generation alone. A band is halved as long as that still pays.
fn bound(batches: &mut Batches, share: f64) -> Result<()> {
    let state = &*batches.state;
    let stairs = Regions::under(state.known.scores());
    let end = state.known.last().map_or(0, |last| last.score.walking);
    let mut open = bands(state, BOUND_BANDS);
    open.retain(|band| *band.start() <= end);
    if state.balance == Balance::Busiest {
        // Coarse to fine, from the last stair, so that every plan has some bound if the budget runs out.
        let mut ranked: Vec<_> = open.into_iter().rev().zip(0usize..).collect();
        ranked.sort_by_key(|(_, at)| std::cmp::Reverse(at.trailing_zeros()));
        open = ranked.into_iter().map(|(band, _)| band).collect();
    }
    let (mut open, mut done) = (
        Vec::from_iter(open.into_iter().map(|band| (band, f64::MAX))),
        0,
    );
    let keep = (batches.budget.bounds as f64 * (1.0 - share)) as u64;
    while batches.budget.bounds > keep && !open.is_empty() {
        batches.progress("bounds", done, done + open.len());
        // The widest gaps first, since the budget may not last.
        open.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut batch: Vec<_> = open
            .drain(..done.clamp(2, BATCH / 2).min(open.len()))
            .map(|(band, _)| band)
            .collect();
        done += batch.len();
        batch.retain(|band| is_open(batches.state, &stairs.within(band)));
        let numbered: Vec<_> = batch
            .iter()
            .map(|band| (batches.next_number(), band))
            .collect();
        let allowance = (4 * batches.budget.generation)
            .min(batches.budget.bounds * 2 / batch.len().max(1) as u64);
        let (solutions, outcome) = batches.run(&numbered, allowance, |job, &(number, band)| {
            let mut work = Work::new(job.allowance, &job.solver.proof_clock);
            let empty = job
                .solver
                .improver
                .prover
                .rule_out(&stairs.within(band), &mut work);
            job.solutions
                .push(job.solver.exclude(Step::Bound(number), empty, &work)?);
            Ok(())
        });
        outcome?;
        let spent = solutions
            .iter()
            .flatten()
            .map(|solution| solution.work)
            .sum();
        batches.budget.bounds = batches.budget.bounds.saturating_sub(spent);
        for band in batch.iter().filter(|_| batches.state.balance.is_variance()) {
            if let Some(gap) = gap_worth_halving(batches.state, band) {
                let halves = halve(band, batches.state.least_walking).into_iter();
                open.extend(
                    halves
                        .filter(|half| *half.start() <= end)
                        .map(|half| (half, gap)),
                );
            }
        }
    }
    Ok(())
}

/// The most seconds by which a band's bound lies under a plan that it bears on, if the band's width is
/// much to blame for that. A plan's bound covers all walking up to its own, so the next plan beyond the
/// band counts too.
fn gap_worth_halving(state: &SolveState, band: &Band) -> Option<f64> {
    let (unnoticed, width) = (state.unnoticed(), band.end() - band.start());
    // The square that the bound gives away at the band's ends; see `columns/pricing.rs`. Its wider window
    // of workloads costs about as much again.
    let loss = (i128::from(width) * i128::from(state.depot.units().load_per_walking) / 2).pow(2);
    let from = state.known.count_up_to(band.start() - 1);
    let plans = state
        .known
        .scores()
        .take(state.known.count_up_to(*band.end()) + 1)
        .skip(from);
    let gap = |score: Score| {
        let own = Region::walking_from(*band.start()).walking_up_to(score.walking.min(*band.end()));
        let floor = state.exclusions.floor(&own)?;
        let gap = unnoticed.seconds(score.spread) - unnoticed.seconds(floor);
        let hope = unnoticed.seconds(floor + 2 * loss) - unnoticed.seconds(floor);
        Some((gap, hope, floor))
    };
    let gaps = Vec::from_iter(plans.filter_map(gap));
    // Under labour rules the relaxation falls steeply, and one band's prices serve its ends badly. That
    // shows in uneven gaps, or in a bound of 0 that is the first from the left.
    let is_steep = state.depot.has_rules()
        && width > 0
        && (*band.start() <= state.least_walking || state.bound(band.start() - 1) > 0);
    let least = gaps.iter().map(|gap| gap.0).fold(f64::INFINITY, f64::min);
    let is_worth = |&(gap, hope, floor): &(f64, f64, i128)| {
        let excess = if floor == 0 { gap } else { gap - least };
        gap > NOTICED_DEVIATION_S && hope > (WIDTH_SHARE * gap).max(NOTICED_DEVIATION_S)
            || is_steep && excess > (WIDTH_SHARE * gap).max(NARROW_ENOUGH_S)
    };
    gaps.into_iter()
        .filter(is_worth)
        .map(|gap| gap.0)
        .reduce(f64::max)
}

/// `sought` gives the regions that are still wanted once some plans have been met. Returns whether all of
/// them were proved empty.
fn passes(
    batches: &mut Batches,
    least_allowance: u64,
    sought: &(dyn Fn(&SolveState, &[Scored]) -> Regions + Sync),
) -> Result<bool> {
    let mut open = bands(batches.state, PASS_BANDS);
    let (total, mut hardest, mut failures) = (open.len(), 0, 0);
    // For the busiest workload, one failed stair says little about the next.
    let most_failures = if batches.state.balance.is_variance() {
        1
    } else {
        FAILED_STAIRS
    };
    loop {
        let all = sought(batches.state, &[]);
        open.retain(|band| is_open(batches.state, &all.within(band)));
        let count = (total - open.len()).clamp(2, BATCH / 2).min(open.len());
        let allowance = batches.budget.for_pass(least_allowance, hardest, count);
        if open.is_empty() || failures >= most_failures || allowance == 0 {
            return Ok(!is_open(batches.state, &all));
        }
        batches.progress("proofs", total - open.len(), total);
        // The hardest starts first, so that the cores finish together.
        let batch: Vec<_> = open
            .drain(..count)
            .map(|band| (batches.next_number(), band))
            .collect();
        let batch = Vec::from_iter(batch.into_iter().rev());
        let (solutions, outcome) = batches.run(&batch, allowance, |job, (number, band)| {
            let state = job.state;
            pass(job, Step::Pass(*number), &|met| {
                let inside = sought(state, met).within(band);
                inside
                    .iter()
                    .filter(|region| !state.exclusions.exclude(region))
                    .copied()
                    .collect()
            })
        });
        outcome?;
        batches
            .budget
            .spend_on_passes(solutions.iter().flatten().map(|solution| solution.work));
        for solution in solutions.iter().flatten() {
            failures += usize::from(solution.is_open() && solution.work > 0);
            hardest = hardest.max(if solution.is_open() { 0 } else { solution.work });
        }
    }
}

fn lies_within(inner: &Regions, outer: &Regions, empty: &Exclusions) -> bool {
    let mut both = empty.clone();
    outer.iter().for_each(|&region| both.add(region));
    inner.iter().all(|region| both.exclude(region))
}

/// What is sought may only shrink as plans are met, since enumeration never goes back.
fn pass(job: &mut Job, step: Step, sought: &dyn Fn(&[Scored]) -> Regions) -> Result<()> {
    let (solver, mut met) = (job.solver, Vec::new());
    let mut work = Work::new(job.allowance, &solver.proof_clock);
    let done = solver
        .improver
        .prover
        .enumerate(sought(&[]), &mut work, &mut |found, open| {
            // Only a solver can tell whether a user's templates allow it.
            if job.state.has_own_rules {
                return Err(Halt::Enough);
            }
            met.push(found);
            let left = sought(&met);
            debug_assert!(lies_within(&left, open, &job.state.exclusions));
            *open = left;
            Ok(())
        });
    let solution = solver.exclude(step, done.ok().map(|hints| (sought(&met), hints)), &work)?;
    job.solutions.push(Solution { met, ..solution });
    Ok(())
}
