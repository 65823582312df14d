//! How long an uncovered task would have to wait for a driver.
//!
//! Each whole minute is tried in turn, since a later start can break a rule as well as mend one.

use crate::depot::{Assignment, Replan, TaskIndex};
use crate::optimise::{Clock, Error, Result};

pub const LONGEST_DELAY_MIN: i64 = 12 * 60;

#[derive(Clone, Copy, Debug)]
pub struct Delay {
    pub minutes: i64,
    pub worker: usize,
}

/// The least delay at which someone can add the task to their duty in the new plan, with nothing else
/// changed. A driver on duty goes before one who would be called in.
pub fn least_delay(
    replan: &Replan,
    assignment: &Assignment,
    task: TaskIndex,
    clock: &Clock,
) -> Result<Option<Delay>> {
    let (depot, now_s, routes) = (
        replan.depot,
        replan.in_force.now_s,
        replan.routes(assignment),
    );
    let (tasks, labour) = (depot.tasks(), depot.labour());
    let mut workers = Vec::from_iter(0..routes.len());
    workers.retain(|&at| {
        let worker = &replan.workers[at];
        !worker.is_absent && depot.driver_types()[worker.kind].bars[task].is_none()
    });
    let is_called_in = |at: usize| replan.is_reserve(at) && routes[at].is_empty();
    workers.sort_by_key(|&at| is_called_in(at));
    workers.dedup_by_key(|at| match is_called_in(*at) {
        true => Err(replan.workers[*at].kind),
        false => Ok(*at),
    });
    let rows = Vec::from_iter(0..tasks.len());
    for minutes in 0..=LONGEST_DELAY_MIN {
        if clock.is_up() {
            return Err(Error::Stopped);
        }
        let [start_s, end_s] =
            [tasks[task].start_s, tasks[task].end_s].map(|time| time + 60 * minutes);
        // These tests are quick, and rule out most minutes.
        let may_fit = |&&at: &&usize| {
            let worker = &replan.workers[at];
            let staff = depot.driver_types()[worker.kind].staff();
            let mut own = worker
                .begun_tasks()
                .chain(routes[at].iter().copied())
                .map(|own| &tasks[own]);
            now_s.is_none_or(|now| now <= start_s)
                && staff.from_s.is_none_or(|from| from <= start_s)
                && staff.until_s.is_none_or(|until| end_s <= until)
                && own.all(|own| {
                    (own.end_s <= start_s || end_s <= own.start_s)
                        && labour
                            .max_duty_s
                            .is_none_or(|most| end_s - own.start_s <= most)
                })
        };
        let mut moved = None;
        for &at in workers.iter().filter(may_fit) {
            let shift_s = |other| if other == task { 60 * minutes } else { 0 };
            let (depot, positions) = &*moved.get_or_insert_with(|| depot.moved(&rows, shift_s));
            let mut route =
                Vec::from_iter(routes[at].iter().chain([&task]).map(|&own| positions[own]));
            route.sort_unstable();
            let worker = replan.workers[at].moved(depot, now_s, positions);
            if worker.walking(depot, &route).is_some() {
                return Ok(Some(Delay {
                    minutes,
                    worker: at,
                }));
            }
        }
    }
    Ok(None)
}
