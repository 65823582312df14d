//! Every way in which a plan breaks the rules, and by how much.
//!
//! [`Depot::extend`] stops at a duty's first breach. This measures the same steps against every limit.

use std::collections::BTreeMap;

use super::duty::Breach;
use super::labour::Bar;
use super::problem::Depot;
use super::route::Route;
use super::site::{TaskIndex, minutes};
use super::steps::Step;
use super::timetable::Walk;

#[derive(Clone, Debug)]
pub enum PlanViolation {
    Missed(TaskIndex),
    Doubled(TaskIndex),
    /// The second task starts before the first has ended, and both run for this many minutes.
    Overlap([TaskIndex; 2], f64),
    /// Equation (6) fails between the two tasks.
    TooLate {
        tasks: [TaskIndex; 2],
        walk: Walk,
        /// The time between the tasks, less the buffer.
        available_min: f64,
        excess_min: f64,
    },
    /// The task needs these skills, and the driver lacks them.
    LacksSkills(TaskIndex, Vec<String>),
    /// The task is pinned to this other driver.
    PinnedTo(TaskIndex, String),
    Overrun(Overrun),
    /// The routes at these positions all draw on a row of staff that has only `count` people.
    TooMany {
        row: String,
        count: usize,
        routes: Vec<usize>,
    },
}

/// A duty passes a limit on its length, its driving or its hours.
#[derive(Clone, Copy, Debug)]
pub struct Overrun {
    pub rule: Breach,
    /// Lengths of time; for the hours of staff, times of the night.
    pub actual_min: f64,
    pub limit_min: f64,
    pub excess_min: f64,
    /// The first and the last task of the duty; for a break rule, of the stretch.
    pub tasks: [TaskIndex; 2],
    /// For a break rule: the longest stay in the stretch that is too short for a break, with the
    /// task that it follows.
    pub longest_stay: Option<(TaskIndex, f64)>,
}

impl Breach {
    /// The key or column of an instance that states the rule.
    pub fn key(self) -> Option<&'static str> {
        Some(match self {
            Self::Barred(Bar::LacksSkill) => "skills",
            Self::Barred(Bar::PinnedToAnother) => "pins",
            Self::BeforeHours => "from",
            Self::AfterHours => "until",
            Self::MaxDuty => "max_duty",
            Self::MaxDriving => "max_driving",
            Self::BreakAfter => "break_after",
            Self::BreakAfterDriving => "break_after_driving",
            Self::Idle | Self::OutOfOrder | Self::TooLate => return None,
        })
    }
}

impl PlanViolation {
    /// The key or column of the labour rule that one duty breaks.
    pub fn key(&self) -> Option<&'static str> {
        match self {
            Self::LacksSkills(..) => Breach::Barred(Bar::LacksSkill).key(),
            Self::PinnedTo(..) => Breach::Barred(Bar::PinnedToAnother).key(),
            Self::Overrun(overrun) => overrun.rule.key(),
            _ => None,
        }
    }
}

impl Depot {
    /// The tasks that `done` does not hold exactly once.
    pub fn cover_violations(&self, done: impl Iterator<Item = TaskIndex>) -> Vec<PlanViolation> {
        let mut times = vec![0; self.tasks().len()];
        done.for_each(|task| times[task] += 1);
        let violation = |(task, times)| match times {
            0 => Some(PlanViolation::Missed(task)),
            1 => None,
            _ => Some(PlanViolation::Doubled(task)),
        };
        (0..).zip(times).filter_map(violation).collect()
    }

    /// The rows of staff that have fewer people than routes.
    pub fn staff_violations(&self, routes: &[Route]) -> Vec<PlanViolation> {
        // A shift is several driver types if some of its people have pins.
        let mut by_row: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        let type_of = |at: usize| &self.driver_types()[routes[at].kind];
        for at in 0..routes.len() {
            by_row
                .entry(&type_of(at).staff().name)
                .or_default()
                .push(at);
        }
        let violation = |(row, routes): (&str, Vec<usize>)| {
            let counts = type_of(routes[0]).rows.iter().map(|row| row.count);
            let count = counts.sum::<Option<usize>>()?;
            (routes.len() > count).then(|| PlanViolation::TooMany {
                row: row.to_owned(),
                count,
                routes,
            })
        };
        by_row.into_iter().filter_map(violation).collect()
    }

    /// Every rule that an ascending route breaks; none exactly if it can be worked. The route is not
    /// empty. Its breaks are those of its timetable, which overrun least.
    pub fn route_violations(&self, route: &Route) -> Vec<PlanViolation> {
        self.violations_of(route, &self.steps(route))
    }

    /// The same for a route that is worked in these steps.
    pub(super) fn violations_of(&self, route: &Route, steps: &[Step]) -> Vec<PlanViolation> {
        let mut found = self.clashes(steps);
        found.extend(route.iter().flat_map(|&task| self.bars(route.kind, task)));
        found.extend(
            self.overruns(route, steps)
                .into_iter()
                .map(PlanViolation::Overrun),
        );
        found
    }

    fn clashes(&self, steps: &[Step]) -> Vec<PlanViolation> {
        let tasks = self.tasks();
        let mut found = Vec::new();
        // A long task can also overlap those after its successor.
        let mut ends_last = None;
        for step in steps {
            let Some((from, to)) = step.before.at.zip(step.way.to) else {
                continue;
            };
            match ends_last.filter(|&long: &TaskIndex| tasks[long].end_s > tasks[from].end_s) {
                None => ends_last = Some(from),
                Some(long) => found.extend(self.overlap(long, to)),
            }
            if step.way.rest.is_none() && !self.connects(from, to) {
                let walk = self.walk(step);
                let available_min =
                    minutes(tasks[to].start_s - tasks[from].end_s - self.site().buffer_s);
                found.push(self.overlap(from, to).unwrap_or(PlanViolation::TooLate {
                    tasks: [from, to],
                    walk,
                    available_min,
                    excess_min: walk.walk_min - available_min,
                }));
            }
        }
        found
    }

    fn overlap(&self, from: TaskIndex, to: TaskIndex) -> Option<PlanViolation> {
        let (first, second) = (&self.tasks()[from], &self.tasks()[to]);
        let overlap_s = first.end_s.min(second.end_s) - second.start_s;
        (second.start_s < first.end_s)
            .then(|| PlanViolation::Overlap([from, to], minutes(overlap_s)))
    }

    fn bars(&self, kind: usize, task: TaskIndex) -> Vec<PlanViolation> {
        let kind = &self.driver_types()[kind];
        let Some(bar) = kind.bars[task] else {
            return Vec::new();
        };
        let mut found = Vec::new();
        if bar == Bar::LacksSkill {
            let needed = self.tasks()[task].skills.iter();
            let lacking = needed.filter(|&skill| !kind.staff().skills.contains(skill));
            found.push(PlanViolation::LacksSkills(task, lacking.cloned().collect()));
        }
        let is_theirs = |name: &String| {
            kind.person.as_ref() == Some(name) || kind.rows.iter().any(|row| row.name == *name)
        };
        let pin = self
            .labour()
            .pins
            .iter()
            .find(|(pinned, name)| *pinned == task && !is_theirs(name));
        found.extend(pin.map(|(_, name)| PlanViolation::PinnedTo(task, name.clone())));
        found
    }

    fn overruns(&self, route: &Route, steps: &[Step]) -> Vec<Overrun> {
        let (limits, staff) = (self.limits(), self.driver_types()[route.kind].staff());
        let over = |rule, actual: i64, limit: i64, tasks: &[TaskIndex]| {
            let excess = if rule == Breach::BeforeHours {
                limit - actual
            } else {
                actual - limit
            };
            let is_break_rule = matches!(rule, Breach::BreakAfter | Breach::BreakAfterDriving);
            (excess > 0).then(|| Overrun {
                rule,
                actual_min: self.minutes_of(actual),
                limit_min: self.minutes_of(limit),
                excess_min: self.minutes_of(excess),
                tasks: [tasks[0], tasks[tasks.len() - 1]],
                longest_stay: is_break_rule
                    .then(|| self.longest_stay(route.kind, tasks))
                    .flatten(),
            })
        };
        let duty = steps[route.len()].after;
        let hours =
            |rule, actual, limit_s: Option<i64>| over(rule, actual, self.ticks(limit_s?), route);
        let mut found = vec![
            hours(Breach::BeforeHours, duty.signed_on, staff.from_s),
            hours(Breach::AfterHours, duty.now, staff.until_s),
            over(
                Breach::MaxDuty,
                duty.now - duty.signed_on,
                limits.duty,
                route,
            ),
            over(Breach::MaxDriving, duty.driven, limits.driving, route),
        ];
        let mut first = 0;
        for (next, step) in steps.iter().enumerate() {
            if let Some([length, driving]) = step.stretch() {
                let tasks = &route[std::mem::replace(&mut first, next)..next];
                found.push(over(Breach::BreakAfter, length, limits.stretch, tasks));
                found.push(over(
                    Breach::BreakAfterDriving,
                    driving,
                    limits.stretch_driving,
                    tasks,
                ));
            }
        }
        found.into_iter().flatten().collect()
    }

    fn longest_stay(&self, kind: usize, tasks: &[TaskIndex]) -> Option<(TaskIndex, f64)> {
        let (rooms, lounge) = (
            &self.labour().breaks.as_ref()?.rooms,
            self.driver_types()[kind].staff().lounge,
        );
        let stays = tasks.windows(2).flat_map(|pair| {
            rooms.iter().filter_map(move |&room| {
                let (_, way) = self
                    .way(lounge, Some(pair[0]), Some(pair[1]), Some(room))
                    .err()?;
                way.rest.map(|rest| (rest.ends - rest.begins, pair[0]))
            })
        });
        let (stay, after) = stays.max().filter(|&(stay, _)| stay > 0)?;
        Some((after, self.minutes_of(stay)))
    }
}
