//! The limits on a night as a whole, and warnings about what is legal but suspect.

use rustc_hash::FxHashMap;

use super::decimal::hundredths;
use super::findings::{Findings, quoted, some_of};
use super::limits;
use super::time::clock_text;
use crate::depot::{Depot, Task, WalkUnit};

const HOUR_S: i64 = 3600;

pub fn check_limits(tasks: &[Task], file: &str, findings: &mut Findings) {
    let (Some(first), Some(last)) = (
        tasks.iter().min_by_key(|task| task.start_s),
        tasks.iter().max_by_key(|task| task.end_s),
    ) else {
        return;
    };
    if last.end_s - first.start_s > limits::SPAN_S {
        let message = format!(
            "the tasks run from {} (task {}) to {} (task {}), past the limit of {} days; correct the time that is wrong, or set `time_unit`",
            quoted(&first.start_text),
            quoted(&first.id),
            quoted(&last.end_text),
            quoted(&last.id),
            limits::SPAN_S / (24 * HOUR_S)
        );
        findings.refuse(file, message);
    } else if tasks.iter().map(Task::duration_s).sum::<i64>() > limits::DRIVING_S {
        let message = format!(
            "the tasks together last longer than the limit of {} minutes; check the unit of the times",
            limits::DRIVING_S / 60
        );
        findings.refuse(file, message);
    }
}

/// What a planner would look at twice in the tasks.
pub fn doubts_about_tasks(depot: &Depot) -> Vec<String> {
    let tasks = depot.tasks();
    let mut doubts = Vec::new();
    let mut durations: Vec<_> = tasks.iter().map(Task::duration_s).collect();
    durations.sort_unstable();
    let usual = durations[durations.len() / 2];
    let long: Vec<_> = tasks
        .iter()
        .filter(|task| task.duration_s() > (10 * usual).clamp(HOUR_S, 12 * HOUR_S))
        .map(|task| task.id.as_str())
        .collect();
    if !long.is_empty() {
        doubts.push(format!(
            "these tasks last unusually long, so check their times and unit: {}",
            some_of(long)
        ));
    } else if usual >= 5 * HOUR_S {
        doubts.push(format!(
            "the usual task lasts {} hours; check the unit of the times or durations",
            clock_text(usual)
        ));
    }
    if durations.last() == Some(&0) {
        doubts.push("every task ends when it starts; check the time columns".into());
    }

    let mut busy_until = tasks[0].end_s;
    for task in tasks {
        if task.start_s - busy_until > 12 * HOUR_S {
            let idle = clock_text(task.start_s - busy_until);
            doubts.push(format!("nothing happens for {idle} hours before task {} at {}; check its day, and any day_starts", quoted(&task.id), quoted(&task.start_text)));
            break;
        }
        busy_until = busy_until.max(task.end_s);
    }

    let mut seen = FxHashMap::default();
    let mut lasting = tasks.iter().filter(|task| task.duration_s() > 0);
    let twins = lasting.find_map(|task| {
        let (times, points) = (
            [task.start_s, task.end_s],
            [task.start_point, task.end_point],
        );
        Some([seen.insert((times, points, &task.train), task)?, task])
    });
    let mut latest = FxHashMap::default();
    let clash = tasks.iter().find_map(|task| {
        let before: &Task = latest.insert(task.train.as_ref()?, task)?;
        (before.end_s > task.start_s).then_some([before, task])
    });
    for (pair, doubt) in [
        (
            twins,
            "have the same times and points; remove one if it is a copy",
        ),
        (clash, "move the same train at the same time"),
    ] {
        let ids = pair.map(|pair| pair.map(|task| quoted(&task.id)));
        doubts.extend(ids.map(|[one, other]| format!("tasks {one} and {other} {doubt}")));
    }
    doubts
}

/// What a planner would look at twice in the distances.
pub fn doubt_about_distances(depot: &Depot) -> Option<String> {
    let site = depot.site();
    let longest = *site.distances_cm.iter().max()?;
    let is_endless = site.walking_minutes(longest) > 240.0;
    if longest == 0 && site.points.len() > 1 {
        Some("every distance is 0".into())
    } else if site.walk_unit != WalkUnit::Metres {
        let (longest, unit) = (hundredths(longest), site.walk_unit.symbol());
        is_endless.then(|| {
            format!(
                "the longest walk, {longest} {unit}, takes over four hours; check distance_unit"
            )
        })
    } else if longest < 500 && longest > 0 && site.speed_cm_per_min > 1_200 {
        Some(format!(
            "the longest distance is {} m; check that they are metres, not kilometres",
            hundredths(longest)
        ))
    } else if is_endless {
        Some(format!(
            "the longest walk, {} m, takes over four hours; check that distances are metres and walking_speed is m/min",
            hundredths(longest)
        ))
    } else {
        None
    }
}
