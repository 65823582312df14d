//! The network of what one driver can still do.
//!
//! Its first legs come from [`Worker::first_steps`], so they heed the past and the present moment.
//! Skills, pins and hours only remove arcs. The limits on a duty, a stretch and the driving are left
//! to the model's rows, so a path is a duty only if it keeps those too.

use std::collections::BTreeMap;

use super::network::{END, Leg, Network, Node, START, Visit, off, on};
use crate::depot::{Depot, Replan, Worker};

pub fn itinerary(replan: &Replan, worker: &Worker, counts_walking: bool) -> Network {
    let (depot, duty) = (replan.depot, worker.so_far());
    let (tasks, kind) = (depot.tasks(), &depot.driver_types()[worker.kind]);
    let mut off_by = kind
        .staff()
        .until_s
        .map_or(i64::MAX, |until| depot.ticks(until));
    if worker.begun > 0 {
        off_by = off_by.min(duty.signed_on + depot.limits().duty);
    }
    let may_do = |&task: &usize| {
        !worker.is_absent && kind.bars[task].is_none() && depot.ticks(tasks[task].end_s) <= off_by
    };
    let visits = replan
        .open_tasks()
        .filter(may_do)
        .map(|task| Visit { task, shift: 0 });
    let mut network = Network::new(visits.collect());
    network.add(
        START,
        END,
        Leg::Idle,
        worker.walking(depot, &[]).unwrap_or(0),
    );
    for (at, Visit { task, .. }) in network.visits.clone().into_iter().enumerate() {
        for step in worker.first_steps(depot, task) {
            let leg = Leg::First {
                signed_on: step.after.signed_on,
                rested: step.after.rested,
                driven: step.after.driven_in_stretch - depot.ticks(tasks[task].duration_s()),
            };
            network.add(START, on(at), leg, step.way.walking);
        }
        let walking = depot.straight(worker.kind, Some(task), None).walking;
        let signs_off =
            depot.ticks(tasks[task].end_s) + depot.walk_ticks(walking) + depot.limits().sign_off;
        if signs_off <= off_by {
            network.add(off(at), END, Leg::Home { signs_off }, walking);
        }
    }
    network.connect(depot, counts_walking, false);
    add_breaks(&mut network, depot, worker.kind);
    network.sort();
    network.keep_paths(0, |_| Some(0));
    network
}

/// A queue for each break room, which a driver can leave once the stay is long enough.
fn add_breaks(network: &mut Network, depot: &Depot, kind: usize) {
    let (site, tasks, unit) = (depot.site(), depot.tasks(), depot.units().walking_cm);
    let visits = network.visits.clone();
    let mut rooms: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (at, visit) in visits.iter().enumerate() {
        for (room, there_cm) in depot.rooms_after(kind, visit.task) {
            let begins = depot.ticks(tasks[visit.task].end_s) + 60 * there_cm;
            let link = (off(at), Leg::ToBreak { begins }, there_cm / unit);
            rooms
                .entry(room)
                .or_default()
                .push((begins + depot.limits().break_length, link));
        }
    }
    for (room, joining) in rooms {
        let leave = |(at, visit): (usize, &Visit)| {
            let task = &tasks[visit.task];
            let onward_cm = site.distance_cm(room, task.start_point);
            let ends = depot.ticks(task.start_s - site.buffer_s) - 60 * onward_cm;
            (ends, (on(at), Leg::FromBreak { ends }, onward_cm / unit))
        };
        let leaving = visits.iter().enumerate().map(leave).collect();
        network.queue(|step| Node::Resting(room, step), joining, leaving);
    }
}
