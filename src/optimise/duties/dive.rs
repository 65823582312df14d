//! Plans from the relaxation: a greedy start, diving with limited backtracking, and large neighbourhood
//! search, which frees some duties of a plan and dives again. None of this proves anything.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::generation::Relaxation;
use crate::depot::{Depot, Plan, Route};
use crate::optimise::Objective;
use crate::optimise::effort::{Halt, Work};
use crate::optimise::tuning::*;

/// Hands out the tasks in order of time, each to the driver who has waited least. It leaves out a task
/// that no driver can add and then sign off.
pub fn greedy(depot: &Depot, most_drivers: usize) -> Plan {
    let mut counts: Vec<_> = depot.driver_types().iter().map(|kind| kind.count).collect();
    let mut routes: Vec<Route> = Vec::new();
    for task in 0..depot.tasks().len() {
        routes.sort_by_key(|route| {
            std::cmp::Reverse(route.last().map(|&last| depot.tasks()[last].end_s))
        });
        let can_add = |route: &&mut Route| {
            depot
                .work(route.kind, &[&route[..], &[task]].concat())
                .is_some()
        };
        let free = (0..counts.len())
            .filter(|&kind| counts[kind] > 0 && depot.work(kind, &[task]).is_some());
        // Of those who are free, the one who can stay longest.
        let newcomer = free.max_by_key(|&kind| {
            depot.driver_types()[kind]
                .staff()
                .until_s
                .unwrap_or(i64::MAX)
        });
        if let Some(route) = routes.iter_mut().find(can_add) {
            route.push(task);
        } else if let Some(kind) = newcomer.filter(|_| routes.len() < most_drivers) {
            counts[kind] -= 1;
            routes.push(Route {
                tasks: vec![task],
                kind,
            });
        }
    }
    Plan::new(routes)
}

/// The value of the objective at some routes.
pub fn value(depot: &Depot, objective: Objective, routes: &[Route]) -> i64 {
    match objective {
        Objective::Drivers => routes.len() as i64,
        Objective::Walking(_) => routes.iter().map(|route| depot.duty(route).walking).sum(),
        Objective::LeftOut(_) => {
            (depot.tasks().len() - routes.iter().map(|route| route.len()).sum::<usize>()) as i64
        }
    }
}

/// Routes that complete a solved relaxation at a value below `cutoff`.
pub fn dive(relaxation: &Relaxation, cutoff: i64, work: &mut Work) -> Option<Vec<Route>> {
    descend(relaxation, cutoff, &mut { DIVE_FAILURES }, work)
        .ok()
        .flatten()
}

/// Fixes the duties that the relaxation uses most, and solves what is left. If that fails, it tries the
/// next few alone, while it has `failures` to spare.
fn descend(
    relaxation: &Relaxation,
    cutoff: i64,
    failures: &mut usize,
    work: &mut Work,
) -> Result<Option<Vec<Route>>, Halt> {
    let cover = &relaxation.cover;
    let mut ranked: Vec<_> = relaxation
        .amounts
        .iter()
        .zip(&relaxation.duties)
        .filter(|(amount, _)| **amount > 1e-4)
        .collect();
    ranked.sort_by(|a, b| b.0.total_cmp(a.0));
    let open = cover.open.iter().filter(|&&open| open).count();
    let mut tries: Vec<Vec<_>> = ranked
        .iter()
        .take(DIVE_WIDTH)
        .map(|&(_, duty)| vec![duty])
        .collect();
    let (mut left, mut many) = (cover.clone(), Vec::new());
    for &(&amount, duty) in &ranked {
        if left.fits(&duty.0) && (amount > 0.9 || amount > 0.45 && many.len() < open / 20) {
            left.take(&duty.0);
            many.push(duty);
        }
    }
    tries.splice(0..0, (many.len() > 1).then_some(many));

    for fixed in tries {
        let mut rest = relaxation.without(fixed.iter().map(|(route, _)| route));
        let cutoff = match cover.objective {
            Objective::Drivers => cutoff - fixed.len() as i64,
            Objective::Walking(_) => cutoff - fixed.iter().map(|(_, walking)| walking).sum::<i64>(),
            Objective::LeftOut(_) => cutoff,
        };
        let open = rest.cover.open.iter().filter(|&&open| open).count() as i64;
        let completion = match rest.cover.objective {
            Objective::Walking(drivers) if open == 0 || drivers == 0 => {
                (open == 0 && drivers == 0 && cutoff > 0).then(Vec::new)
            }
            objective if open == 0 || objective == Objective::LeftOut(0) => {
                (open < cutoff).then(Vec::new)
            }
            objective => {
                rest.converge((DIVE_ROUNDS, usize::MAX), cutoff, work)?;
                if !rest.is_feasible() || rest.value().is_none_or(|value| value >= cutoff) {
                    None
                } else if matches!(objective, Objective::LeftOut(_)) && rest.duties.is_empty() {
                    (open < cutoff).then(Vec::new)
                } else {
                    descend(&rest, cutoff, failures, work)?
                }
            }
        };
        if let Some(mut routes) = completion {
            routes.extend(fixed.into_iter().map(|(route, _)| route.clone()));
            return Ok(Some(routes));
        }
        if *failures == 0 {
            break;
        }
        *failures -= 1;
    }
    Ok(None)
}

/// Lowers the walking of a plan, until it meets the bound or stops falling.
pub fn improve(depot: &Depot, root: &Relaxation, mut plan: Plan, work: &mut Work) -> Plan {
    let walking = |routes: &[Route]| value(depot, root.cover.objective, routes);
    let (mut rng, mut idle_rounds) = (Xoshiro256PlusPlus::seed_from_u64(0), 0);
    while idle_rounds < NEIGHBOURHOOD_PATIENCE && Some(walking(plan.routes())) > root.value() {
        let choices: Vec<_> = (0..CORES as usize)
            .map(|_| neighbourhood(depot, &plan, idle_rounds, &mut rng))
            .collect();
        let redo = |(freed, kept): &(Vec<Route>, Vec<Route>)| {
            let (mut rest, mut own) = (root.without(kept), work.part(u64::MAX));
            rest.add(
                freed
                    .iter()
                    .map(|route| (route.clone(), depot.duty(route).walking))
                    .collect(),
            );
            // An equal plan is welcome too, since it opens other neighbourhoods.
            let cutoff = walking(freed) + 1;
            let routes = rest
                .converge((2 * DIVE_ROUNDS, usize::MAX), cutoff, &mut own)
                .ok()
                .and_then(|()| dive(&rest, cutoff, &mut own));
            (
                routes.map(|routes| Plan::new([&routes[..], kept].concat())),
                own.spent(),
            )
        };
        let (plans, spent): (Vec<_>, Vec<_>) = choices.par_iter().map(redo).unzip();
        let best = plans
            .into_iter()
            .flatten()
            .min_by_key(|plan| walking(plan.routes()));
        let gained = best
            .as_ref()
            .is_some_and(|best| walking(best.routes()) < walking(plan.routes()));
        (plan, idle_rounds) = (
            best.unwrap_or(plan),
            if gained { 0 } else { idle_rounds + 1 },
        );
        if work
            .spend(spent.into_iter().max().unwrap_or(0) + 1)
            .is_err()
        {
            break;
        }
    }
    plan
}

/// Splits a plan into the duties to free, which lie around one moment, and those to keep.
fn neighbourhood(
    depot: &Depot,
    plan: &Plan,
    idle_rounds: usize,
    rng: &mut Xoshiro256PlusPlus,
) -> (Vec<Route>, Vec<Route>) {
    let start = |task: usize| depot.tasks()[task].start_s;
    let moment = start(rng.random_range(0..depot.tasks().len()));
    let mut freed = plan.routes().to_vec();
    freed.shuffle(rng);
    freed.sort_by_key(|route| {
        (start(route[0]) - moment)
            .max(moment - start(route[route.len() - 1]))
            .max(0)
            / 3600
    });
    let (mut tasks, wanted) = (
        0,
        (NEIGHBOURHOOD_TASKS + 6 * idle_rounds).min(depot.tasks().len() * 3 / 4),
    );
    let enough = freed.iter().position(|route| {
        tasks += route.len();
        tasks >= wanted
    });
    let kept = freed.split_off(enough.map_or(freed.len(), |last| last + 1));
    (freed, kept)
}
