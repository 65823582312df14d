//! Why no plan exists. Only what is proved is given as a reason.

use super::graph::Graph;
use super::labels::{EXACT, Labels, Tariff};
use crate::depot::{Breach, Depot, Duty, Labour, Plan, TaskIndex};
use crate::optimise::Clock;
use crate::optimise::effort::Work;

/// A task that is in no duty of any driver.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Impossible {
    pub task: TaskIndex,
    /// Per driver type, a rule that bars it from the task all by itself; `None` if it takes several.
    pub bars: Vec<Option<Breach>>,
}

/// The fewest tasks to leave out, so that the rest can be done.
#[derive(Clone)]
pub struct LeftOut {
    /// The duties that do the rest.
    pub plan: Plan,
    /// No fewer than this many will do.
    pub bound: usize,
}

impl Impossible {
    /// All of them, as far as the clock allows.
    pub fn find(graph: &Graph, clock: &Clock) -> Vec<Self> {
        let (depot, counts) = (graph.depot, graph.counts());
        let kinds = || 0..counts.len();
        let is_impossible = |&task: &usize| {
            kinds().all(|kind| counts[kind] == 0 || !may_do(graph, kind, task, clock))
        };
        let explain = |task| Self {
            task,
            bars: kinds()
                .map(|kind| sole_bar(depot, kind, task, clock))
                .collect(),
        };
        (0..graph.tasks())
            .filter(is_impossible)
            .map(explain)
            .collect()
    }
}

/// False only if no duty of this type has the task. A task that cannot be done alone may yet be done
/// among others, as a detour by way of a task can be quicker than a walk.
fn may_do(graph: &Graph, kind: usize, task: TaskIndex, clock: &Clock) -> bool {
    let in_some_duty = || {
        let prices: Vec<i64> = (0..graph.tasks())
            .map(|other| (other == task).into())
            .collect();
        let (tariff, open) = (
            Tariff {
                prices: &prices,
                per_walking: 0,
                most_load: None,
            },
            vec![true; graph.tasks()],
        );
        let labels = Labels::new(
            graph,
            kind,
            tariff,
            (&open, EXACT),
            &mut Work::new(u64::MAX, clock),
        );
        labels.map_or(true, |labels| labels.cheapest().any(|(cost, ..)| cost < 0))
    };
    graph.depot.work(kind, &[task]).is_some()
        || (graph.depot.driver_types()[kind].bars[task].is_none() && in_some_duty())
}

/// The rule that the task alone breaks, if that rule keeps it out of every duty with all others lifted.
fn sole_bar(depot: &Depot, kind: usize, task: TaskIndex, clock: &Clock) -> Option<Breach> {
    let step = |duty: Duty, to| depot.extend(duty, &depot.straight(kind, duty.at, to));
    let (breach, _) = [Some(task), None]
        .into_iter()
        .try_fold(Duty::new(kind), step)
        .err()?;
    let (all, mut staff) = (depot.labour(), depot.driver_types()[kind].staff().clone());
    let mut alone = Labour {
        sign_on_s: all.sign_on_s,
        sign_off_s: all.sign_off_s,
        breaks: all.breaks.clone(),
        ..Labour::default()
    };
    // The break rooms stay, since a way by a room can be a short cut.
    for rule in alone.breaks.iter_mut() {
        rule.after_s = rule.after_s.filter(|_| breach == Breach::BreakAfter);
        rule.after_driving_s = rule
            .after_driving_s
            .filter(|_| breach == Breach::BreakAfterDriving);
    }
    alone.max_duty_s = all.max_duty_s.filter(|_| breach == Breach::MaxDuty);
    alone.max_driving_s = all.max_driving_s.filter(|_| breach == Breach::MaxDriving);
    staff.from_s = staff.from_s.filter(|_| breach == Breach::BeforeHours);
    staff.until_s = staff.until_s.filter(|_| breach == Breach::AfterHours);
    staff.skills = depot
        .tasks()
        .iter()
        .flat_map(|task| task.skills.clone())
        .collect();
    alone.staff = vec![staff];
    let is_sole = matches!(breach, Breach::Barred(_))
        || !may_do(
            &Graph::new(&depot.clone().with_labour(alone)),
            0,
            task,
            clock,
        );
    is_sole.then_some(breach)
}
