//! Many plans can have the same walking and the same busiest workload. Of those, this takes the one with
//! the least variance that enumeration meets within its allowance. No claim rests on it.

use super::batch::{Batches, Job};
use super::models::Posed;
use super::state::Solution;
use crate::optimise::effort::Work;
use crate::optimise::tuning::{BATCH, EVEN_S, WORK_PER_SECOND};
use crate::optimise::{Columns, Completeness, Goal, Region, Result, Said, Scored, Stage2, Step};

pub fn prefer_even(batches: &mut Batches) -> Result<()> {
    let points: Vec<_> = (1..).zip(batches.state.admitted.iter().cloned()).collect();
    let allowance = (EVEN_S * WORK_PER_SECOND) as u64 / points.len().max(BATCH) as u64;
    batches.progress("evening out", 0, 1);
    let (solutions, outcome) = batches.run(&points, allowance, even_out);
    for even in solutions
        .into_iter()
        .flatten()
        .filter_map(|solution| solution.best)
    {
        batches.state.admitted.retain(|score| score != even.score);
        batches.state.admitted.offer(even);
    }
    outcome
}

fn even_out(job: &mut Job, (number, point): &(usize, Scored)) -> Result<()> {
    let (solver, score, mut best) = (job.solver, point.score, point.clone());
    let region = Region::walking_from(score.walking)
        .walking_up_to(score.walking)
        .spread_up_to(score.spread);
    let variance = |scored: &Scored| solver.depot.score(&scored.plan).spread;
    let mut work = Work::new(job.allowance, &solver.proof_clock);
    // Out of work, the best so far will do.
    let _ = solver
        .improver
        .prover
        .enumerate(region.into(), &mut work, &mut |found, _| {
            if found.score == score
                && variance(&found) < variance(&best)
                && solver.improver.rules.permit(&found.plan)
            {
                best = found;
            }
            Ok(())
        });
    if best.plan == point.plan {
        return Ok(());
    }
    let step = Step::Even(*number);
    let (columns, completeness) = match solver.whole_columns(&region) {
        Some(whole) => (whole, Completeness::Rows),
        None => (
            Columns::Routes(best.plan.routes().to_vec()),
            Completeness::Pool,
        ),
    };
    let spec = Stage2 {
        title: format!(
            "Plan {number} again, with more even workloads at the same walking and busiest workload"
        ),
        drivers: job.state.drivers,
        balance: job.state.balance,
        goal: Goal::Imbalance,
        region,
        columns,
        cuts: Vec::new(),
        selection: Some(solver.catalogue.selection(step, completeness)),
    };
    let mut posed = Posed {
        depot: solver.depot,
        milp: solver.milp,
        clock: solver.clock,
        step,
        spec,
        incumbent: Some(&best),
    };
    let (answer, found) = posed.solve(None)?;
    // With more routes than the plan's own, the solver may answer with another plan.
    let best = found.filter(|found| {
        matches!(answer.said, Said::Optimal { .. }) && variance(found) < variance(point)
    });
    job.solutions.push(Solution {
        best,
        ..Solution::open(step)
    });
    Ok(())
}
