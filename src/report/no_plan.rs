//! Why no plan exists, in sentences that a dispatcher can act on.

use super::timeline::Timeline;
use crate::depot::{Breach, Depot, Overrun, PlanViolation, Route, TaskIndex};
use crate::run::NoPlan;
use crate::words::{self, length, listed, name, names};

/// Of each kind, this many tasks are explained, and the rest only named.
const EXPLAINED: usize = 8;
/// This many drivers are named as having other work.
const RIVALS: usize = 3;

/// A paragraph for each task that nobody can do, one for each that conflicts with other tasks, and
/// last the tasks to leave out.
pub fn why_no_plan(depot: &Depot, no_plan: &NoPlan) -> Vec<String> {
    let night = Night {
        depot,
        timeline: Timeline::new(depot),
    };
    let (mut paragraphs, mut more) = (Vec::new(), Vec::new());
    for found in &no_plan.impossible {
        let Some(task) = night
            .find(&found.task)
            .filter(|_| paragraphs.len() < EXPLAINED)
        else {
            more.push(&found.task);
            continue;
        };
        let barred = found
            .barred
            .iter()
            .map(|bar| (bar.staff.as_deref(), bar.rule.as_deref()));
        paragraphs.push(night.nobody_can(task, barred));
    }
    if !more.is_empty() {
        paragraphs.push(format!("Nobody can do {} either.", listed("task", &more)));
    }
    let left_out = no_plan.leave_out.iter().filter_map(|id| night.find(id));
    paragraphs.extend(
        left_out
            .filter_map(|task| night.conflict(task, no_plan))
            .take(EXPLAINED),
    );
    paragraphs.push(no_plan.advice());
    paragraphs
}

struct Night<'a> {
    depot: &'a Depot,
    timeline: Timeline,
}

impl Night<'_> {
    fn find(&self, id: &str) -> Option<TaskIndex> {
        self.depot.tasks().iter().position(|task| task.id == id)
    }

    /// "7 (01:10 to 01:25)".
    fn with_times(&self, task: TaskIndex) -> String {
        let task = &self.depot.tasks()[task];
        let [start, end] = self.timeline.times(task);
        let times = words::printable(&format!("{} to {end}", self.timeline.said(&start)));
        format!("{} ({times})", name(&task.id))
    }

    /// `barred` has each row's name, and the key of the rule that bars it all by itself.
    fn nobody_can<'a>(
        &self,
        task: TaskIndex,
        barred: impl Iterator<Item = (Option<&'a str>, Option<&'a str>)>,
    ) -> String {
        // Those who are barred for the same reason share a sentence.
        let mut groups: Vec<(String, Vec<Option<&str>>)> = Vec::new();
        for (who, rule) in barred {
            let reason = self.reason(task, who.unwrap_or_default(), rule);
            match groups.iter_mut().find(|(known, _)| *known == reason) {
                Some((_, people)) => people.push(who),
                None => groups.push((reason, vec![who])),
            }
        }
        let mut text = format!("Nobody can do task {}.", self.with_times(task));
        for (reason, people) in &groups {
            let named: Vec<_> = people.iter().flatten().collect();
            let who = match groups.len() {
                _ if named.len() == people.len() => names(&named),
                1 => "any driver".to_owned(),
                _ => "any other driver".to_owned(),
            };
            text += &format!(" For {who}, {reason}.");
        }
        text
    }

    /// The figures are those of a duty that has this task alone.
    fn reason(&self, task: TaskIndex, who: &str, rule: Option<&str>) -> String {
        let alone = |kind| {
            self.depot.route_violations(&Route {
                tasks: vec![task],
                kind,
            })
        };
        let broken = self
            .depot
            .driver_type_of(who)
            .map(alone)
            .unwrap_or_default();
        match broken
            .iter()
            .find(|found| rule.is_some() && found.key() == rule)
        {
            Some(PlanViolation::LacksSkills(_, skills)) => {
                let are = if skills.len() == 1 { "is" } else { "are" };
                format!("the {} {are} missing", listed("skill", skills))
            }
            Some(PlanViolation::PinnedTo(_, other)) => format!("it is pinned to {}", name(other)),
            Some(PlanViolation::Overrun(overrun)) => self.overrun(task, overrun),
            _ => {
                let keys: Vec<_> = broken.iter().filter_map(PlanViolation::key).collect();
                format!(
                    "no single rule is to blame: a duty of this task alone breaks {}, and no \
                     longer duty keeps every rule",
                    names(&keys)
                )
            }
        }
    }

    fn overrun(&self, task: TaskIndex, overrun: &Overrun) -> String {
        let near = &self.depot.tasks()[task].start_text;
        let at = || self.timeline.moment(overrun.limit_min, near);
        let (actual, excess) = (length(overrun.actual_min), length(overrun.excess_min));
        let key = overrun.rule.key().unwrap_or_default();
        let over = || format!("{excess} over {key} ({})", length(overrun.limit_min));
        match overrun.rule {
            Breach::BeforeHours => format!(
                "signing on would be {excess} before their hours begin at {}",
                at()
            ),
            Breach::AfterHours => format!(
                "signing off would be {excess} after their hours end at {}",
                at()
            ),
            Breach::MaxDriving | Breach::BreakAfterDriving => {
                format!("it is {actual} of driving, {}", over())
            }
            _ => format!("a duty of this task alone lasts {actual}, {}", over()),
        }
    }

    /// `None` unless someone could do the task as a duty by itself, and no duty of the rest has room.
    fn conflict(&self, task: TaskIndex, no_plan: &NoPlan) -> Option<String> {
        let types = self.depot.driver_types();
        let can = |kind: usize| types[kind].count > 0 && self.depot.work(kind, &[task]).is_some();
        let able = (0..types.len()).filter(|&kind| can(kind)).flat_map(|kind| {
            let kind = &types[kind];
            kind.rows
                .iter()
                .map(|row| kind.person.as_ref().unwrap_or(&row.name))
        });
        let who = match Vec::from_iter(able) {
            able if able.is_empty() => return None,
            able if able.iter().any(|name| name.is_empty()) => "Any driver".to_owned(),

            able => names(&able),
        };
        let rival = |(at, ids): (usize, &Vec<String>)| {
            let driver = no_plan
                .names
                .get(at)
                .cloned()
                .unwrap_or_else(|| (at + 1).to_string());
            let kind = self
                .depot
                .driver_type_of(&driver)
                .filter(|&kind| can(kind))?;
            let mut tasks: Vec<_> = ids
                .iter()
                .filter_map(|id| self.find(id))
                .chain([task])
                .collect();
            tasks.sort_unstable();
            let found = self.depot.route_violations(&Route { tasks, kind });
            let driver = words::titled("driver", &name(&driver));
            Some(
                found
                    .first()
                    .map(|found| format!("{driver} {}", self.hindrance(task, found))),
            )
        };
        let rivals: Vec<_> = no_plan
            .routes
            .iter()
            .enumerate()
            .filter_map(rival)
            .collect::<Option<_>>()?;
        let but = match rivals.is_empty() {
            true => "that takes one more driver".to_owned(),
            false => format!(
                "in the plan for the rest {}",
                words::abridged(rivals, RIVALS)
            ),
        };
        Some(format!(
            "Task {} conflicts with other tasks. {who} could do it, but {but}.",
            self.with_times(task)
        ))
    }

    /// What keeps a driver from adding `task` to a duty.
    fn hindrance(&self, task: TaskIndex, found: &PlanViolation) -> String {
        let other =
            |[a, b]: [TaskIndex; 2]| name(&self.depot.tasks()[if a == task { b } else { a }].id);
        match found {
            PlanViolation::Overlap(tasks, _) => format!("has task {} then", other(*tasks)),
            PlanViolation::TooLate { tasks, .. } => {
                format!("cannot walk between it and task {} in time", other(*tasks))
            }
            _ => format!("would break {}", found.key().unwrap_or("a rule")),
        }
    }
}
