//! The normalized normal constraint (NNC) method of Messac and others, equations (26) to (30).
//!
//! Each subproblem minimises the imbalance on one side of a line across the front. The feasible sets
//! shrink with the index, so an optimum that satisfies the next subproblem is its optimum too.

use rayon::prelude::*;

use super::batch::{Batches, Job};
use super::state::{Sample, Solution, SolveState};
use super::subproblem::Subproblem;
use crate::optimise::{Error, Goal, Normal, Region, Result, Selection, Spec, Stage2, Step};

pub fn subproblem(normal: Normal, all: Region) -> Subproblem {
    let Normal { index, count, .. } = normal;
    Subproblem {
        step: Step::Nnc {
            index,
            count,
            tie: false,
        },
        title: format!(
            "NNC subproblem {index} of {count}: the least imbalance under the normal constraint (29)"
        ),
        goal: Goal::Imbalance,
        region: all.under(normal),
    }
}

/// The subproblem, then any plan of the same imbalance that walks less.
fn solve(job: &mut Job, &normal: &Normal) -> Result<()> {
    let (Normal { index, count, .. }, problem) =
        (normal, subproblem(normal, job.state.all_plans()));
    let solution = job.solve(&problem, None)?;
    // Without a proof of the imbalance, a tie-break would prove nothing.
    if let Some(best) = solution.best.as_ref().filter(|_| solution.is_proved()) {
        let tie = Subproblem {
            step: Step::Nnc {
                index,
                count,
                tie: true,
            },
            title: format!(
                "NNC subproblem {index} of {count}, tie-break: less walking at the same imbalance"
            ),
            goal: Goal::Walking,
            region: problem
                .region
                .spread_up_to(best.score.spread)
                .walking_up_to(best.score.walking - 1),
        };
        // Where the solver proves, the sweep has settled most ties already.
        if job.solver.prover.is_builtin() || !job.state.exclusions.exclude(&tie.region) {
            job.solve(&tie, None)?;
        }
    }
    Ok(())
}

pub fn sample(batches: &mut Batches, count: usize) -> Result<()> {
    batches.state.samples = vec![None; count];
    let mut done = 0;
    loop {
        batches.progress(
            "subproblems",
            batches.state.samples.iter().flatten().count(),
            count,
        );
        let mut heads = heads(batches.state);
        heads.truncate(batches.size(done));
        if heads.is_empty() {
            return Ok(());
        }
        done += heads.len();
        let (solutions, outcome) = batches.run(&heads, batches.budget.allowance(), solve);
        // Every solved subproblem is entered first, so that none is also implied.
        for (normal, job) in heads.iter().zip(&solutions) {
            let best = job.iter().rev().find_map(|last| last.best.clone());
            batches.state.samples[normal.index - 1] = best.map(|best| Sample {
                best,
                objective: job[0].objective,
                implied_by: None,
            });
        }
        let implied = heads
            .par_iter()
            .zip(&solutions)
            .map(|(&head, job)| imply(batches, head, job.first()));
        for (index, sample) in implied.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            batches.state.samples[index - 1] = Some(sample);
        }
        outcome?;
        // A subproblem whose incumbent was forbidden is taken again, with the next best.
        let is_stuck = |first: &&Solution| {
            first.best.is_none()
                && first.forbidden.is_empty()
                && !batches.state.slipped_on(first.step)
        };
        if let Some(stuck) = solutions.iter().map(|job| &job[0]).find(is_stuck) {
            return Err(Error::Refused(format!(
                "the solver found no plan for {}, although the first anchor satisfies it; check that the templates state the same rules in every model",
                stuck.step
            )));
        }
        batches.review(&solutions);
    }
}

fn is_settled(state: &SolveState, normal: Normal) -> bool {
    let Normal { index, count, .. } = normal;
    state.samples[index - 1].is_some()
        || state.slipped_on(Step::Nnc {
            index,
            count,
            tie: false,
        })
}

/// The open subproblems that no earlier one is expected to imply. The last come first: they walk
/// the least, which makes them the easiest to prove.
fn heads(state: &SolveState) -> Vec<Normal> {
    let (mut expected, mut heads) = (None, Vec::new());
    for (normal, _) in state.normals() {
        if is_settled(state, normal) {
            expected = None;
        } else if !expected.is_some_and(|score| normal.admits(score)) {
            expected = state
                .incumbent(Goal::Imbalance, &state.all_plans().under(normal))
                .map(|plan| plan.score);
            heads.push(normal);
        }
    }
    heads.reverse();
    heads
}

/// The later subproblems that the optimum of `head` settles. Their models are kept all the same.
fn imply(
    batches: &Batches,
    head: Normal,
    solution: Option<&Solution>,
) -> Result<Vec<(usize, Sample)>> {
    let (state, milp, mut implied) = (&batches.state, batches.solver.milp, Vec::new());
    let (
        Some(Solution {
            step: by,
            best: Some(own),
            model: Some(model),
            ..
        }),
        Some(sample),
    ) = (solution, &state.samples[head.index - 1])
    else {
        return Ok(implied);
    };
    for (normal, _) in state.normals().skip(head.index) {
        // The head's own plan must fit, not just its tie-break's: the model is sure to have its routes.
        if state.slipped_on(*by)
            || is_settled(state, normal)
            || !normal.admits(own.score)
            || batches.solver.clock.is_up()
        {
            break;
        }
        let Subproblem { step, title, .. } = subproblem(normal, state.all_plans());
        let spec = Spec::Stage2(Box::new(Stage2 {
            title,
            region: model.region.under(normal),
            selection: model.selection.clone().map(|selection| Selection {
                model: Some(step.to_string()),
                ..selection
            }),
            ..model.clone()
        }));
        if !milp.imply(step, &spec, *by, &own.plan)? {
            break;
        }
        let objective = Some(milp.objective(&spec, &own.plan));
        implied.push((
            normal.index,
            Sample {
                best: sample.best.clone(),
                objective,
                implied_by: Some(*by),
            },
        ));
    }
    Ok(implied)
}
