//! The two ends of the front, by lexicographic optimisation: one objective, then the other.

use super::batch::{Batches, Job};
use super::proof::Verdict;
use super::state::{Solution, SolveState};
use super::subproblem::Subproblem;
use crate::depot::{Balance, Score};
use crate::optimise::tuning::ANCHOR_SHARES;
use crate::optimise::{Error, Goal, Result, Slip, SlipKind, Step};

/// The second objective, for a model's title.
pub fn measure(balance: Balance) -> &'static str {
    match balance {
        Balance::Variance => "imbalance",
        Balance::Busiest => "busiest workload",
    }
}

/// The anchor that is best on `goal`; with the score that it reached, its tie-break.
pub fn subproblem(goal: Goal, reached: Option<Score>, state: &SolveState) -> Subproblem {
    let all = state.all_plans();
    let step = Step::Anchor {
        goal,
        tie: reached.is_some(),
    };
    let (title, goal, region) = match (goal, reached) {
        (Goal::Walking, None) => ("Anchor 1: the least walking", goal, all),
        (Goal::Imbalance, None) => ("Anchor 2: the least imbalance", goal, all),
        (Goal::Walking, Some(score)) => (
            "Anchor 1, tie-break: the least imbalance at the least walking",
            Goal::Imbalance,
            all.walking_up_to(score.walking),
        ),
        (Goal::Imbalance, Some(score)) => (
            "Anchor 2, tie-break: the least walking at the least imbalance",
            Goal::Walking,
            all.spread_up_to(score.spread),
        ),
    };
    Subproblem {
        step,
        title: title.replace("imbalance", measure(state.balance)),
        goal,
        region,
    }
}

fn solve(job: &mut Job, &goal: &Goal) -> Result<()> {
    let state = job.state;
    if let Some(best) = job
        .solve(&subproblem(goal, None, state), None)?
        .best
        .clone()
    {
        job.solve(&subproblem(goal, Some(best.score), state), Some(best))?;
    }
    Ok(())
}

/// Closes the gap between the prices' bound and the best plan, if there is one. It matters more than any
/// balance, so it must not wait for search.
pub fn settle_walking(batches: &mut Batches) -> Result<()> {
    let state = &batches.state;
    if state
        .known
        .first()
        .is_none_or(|best| best.score.walking == state.least_walking)
    {
        return Ok(());
    }
    let problem = Subproblem {
        step: Step::LeastWalking,
        title: "The least walking, among the duties that its prices leave".to_owned(),
        ..subproblem(Goal::Walking, None, state)
    };
    batches
        .run(&[problem], batches.budget.allowance(), |job, problem| {
            job.solve(problem, None).map(drop)
        })
        .1
}

/// Afterwards there are two anchors, unless it is proved that no plan exists.
pub fn find(batches: &mut Batches) -> Result<()> {
    batches.progress("anchors", 0, 1);
    let (solutions, outcome) = loop {
        let allowance = batches.budget.allowance() * ANCHOR_SHARES;
        let (solutions, outcome) = batches.run(&[Goal::Walking, Goal::Imbalance], allowance, solve);
        ensure_solver_works(&solutions)?;
        let mut firsts = solutions.iter().filter_map(|job| job.first());
        match firsts.find(|first| first.best.is_none() && outcome.is_ok()) {
            None => break (solutions, outcome),
            Some(_) if batches.state.is_infeasible() => return Ok(()),
            Some(Solution {
                verdict: Verdict::Unconfirmed(slip),
                ..
            }) => return Err(Error::BrokenSolver(slip.message.clone())),
            Some(_) if !batches.state.has_own_rules => {
                return Err(no_plan_found(Some(batches.state.drivers)));
            }
            Some(first) if first.forbidden.is_empty() => {
                return Err(Error::Refused(format!(
                    "the templates forbid every plan of {} drivers that search found; relax their rules, or try more drivers",
                    batches.state.drivers
                )));
            }
            // The incumbent was forbidden, and a proof is out of reach: try the next best.
            Some(_) => batches.budget.give_up(),
        }
    };
    let ends = solutions
        .iter()
        .map_while(|job| job.iter().rev().find_map(|last| last.best.clone()));
    batches.state.anchors = ends.collect();
    // Unproved anchors can dominate each other. The better one then stands for both.
    if let [first, second] = &mut batches.state.anchors[..] {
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

/// A solver that fails on every model of the anchors has not slipped: it is broken.
fn ensure_solver_works(solutions: &[Vec<Solution>]) -> Result<()> {
    let faults = solutions
        .iter()
        .flatten()
        .map(|solution| match &solution.verdict {
            Verdict::Unconfirmed(slip) if slip.kind != SlipKind::TooSlow => Some(slip),
            _ => None,
        });
    match faults.collect::<Option<Vec<&Slip>>>().as_deref() {
        Some([first, _, ..]) => Err(Error::BrokenSolver(first.message.clone())),
        _ => Ok(()),
    }
}

pub fn no_plan_found(drivers: Option<usize>) -> Error {
    let of = drivers.map_or(String::new(), |drivers| format!(" of {drivers} drivers"));
    Error::Refused(format!(
        "no plan{of} was found under the labour rules, though none is proved impossible; raise --time-limit, or add staff"
    ))
}
