//! What a dispatcher reads after `replan`: who does what differently, and what is left uncovered.

use std::collections::BTreeMap;

use anyhow::Result;

use super::bulletin::{Bulletin, Section, what_is_proved};
use super::evaluation::Wording;
use super::folder::ReportFiles;
use super::marks::Marks;
use super::roster::Roster;
use super::tables::{PlanRows, csv};
use super::timeline::Timeline;
use crate::depot::{Assignment, Replan, TaskIndex, Walk, Worked, minutes};
use crate::optimise::change::LONGEST_DELAY_MIN;
use crate::run::change::ReplanResult;
use crate::run::layout::{PLAN, RESULT};
use crate::words::{amount, count, length, listed, name, names, printable, titled};

pub struct Replanned<'a> {
    replan: &'a Replan<'a>,
    assignment: &'a Assignment,
    duties: Vec<(usize, Worked)>,
    timeline: Timeline,
}

/// The new plan's table, which `replan` and `evaluate` read like any other.
pub fn replanned_table(replan: &Replan, assignment: &Assignment) -> Vec<u8> {
    let (rows, roster) = (
        PlanRows::new(replan.depot),
        Replanned::new(replan, assignment).roster(|_| true),
    );
    csv(&rows.header, rows.of(0, &roster))
}

impl<'a> Replanned<'a> {
    pub fn new(replan: &'a Replan, assignment: &'a Assignment) -> Self {
        Self {
            replan,
            assignment,
            duties: replan.duties(assignment),
            timeline: Timeline::new(replan.depot),
        }
    }

    /// `solver` names the solver, and `run` the folder.
    pub fn files(&self, result: &ReplanResult, solver: &str, run: &str) -> Result<ReportFiles> {
        let [mut all, mut concerned] = [
            self.roster(|_| true),
            self.roster(|at| self.news(at).is_some()),
        ];
        all.marks = self.marks();
        concerned.marks = self.marks();
        let bulletin = self.bulletin(result, solver);
        let mut files = bulletin.files(self.replan.depot, &all, Some(&concerned), run)?;
        files.push((
            PLAN.to_owned(),
            replanned_table(self.replan, self.assignment),
        ));
        Ok(files)
    }

    pub fn text(&self, result: &ReplanResult, solver: &str) -> String {
        self.bulletin(result, solver).text()
    }

    fn roster(&self, includes: impl Fn(usize) -> bool) -> Roster {
        let duties = self.duties.iter().filter(|(at, _)| includes(*at));
        let named =
            duties.map(|(at, worked)| (worked.timetable.clone(), self.name(*at).to_owned()));
        let (timetables, names) = named.unzip();
        Roster::of_timetables(self.replan.depot, timetables, names)
    }

    fn name(&self, worker: usize) -> &'a str {
        &self.replan.workers[worker].name
    }

    fn id(&self, task: TaskIndex) -> &'a String {
        &self.replan.depot.tasks()[task].id
    }

    fn driver(&self, task: TaskIndex) -> Option<usize> {
        self.replan.driver(self.assignment, task)
    }

    fn tasks(&self, test: impl Fn(TaskIndex) -> bool) -> Vec<TaskIndex> {
        (0..self.assignment.len())
            .filter(|&task| test(task))
            .collect()
    }

    fn is_altered(&self, task: TaskIndex) -> bool {
        self.replan.in_force.altered.contains(self.id(task))
    }

    fn now(&self) -> Option<String> {
        let (tasks, now_s) = (self.replan.depot.tasks(), self.replan.in_force.now_s?);
        let near = &tasks[self.replan.first_open.min(tasks.len() - 1)];
        Some(self.timeline.moment(minutes(now_s), &near.start_text))
    }

    /// "17 (at 338)".
    fn timed(&self, task: TaskIndex) -> String {
        let [start, _] = self.timeline.times(&self.replan.depot.tasks()[task]);
        printable(&format!("{} (at {start})", name(self.id(task))))
    }

    /// What is different for a driver, as phrases that follow their name. `None` if nothing is.
    fn news(&self, at: usize) -> Option<String> {
        let (replan, worker) = (self.replan, &self.replan.workers[at]);
        let (has, had) = (
            |task| self.driver(task) == Some(at),
            |task: TaskIndex| replan.owner[task] == Some(at),
        );
        let ids =
            |tasks: Vec<TaskIndex>| Vec::from_iter(tasks.into_iter().map(|task| self.id(task)));
        let duty = self
            .duties
            .iter()
            .find(|(own, _)| *own == at)
            .map(|(_, worked)| worked);
        let mut phrases = Vec::new();
        let mut say = |verb: &str, tasks: &[&String], rest: &str| {
            phrases.extend(
                (!tasks.is_empty()).then(|| format!("{verb} {}{rest}", listed("task", tasks))),
            );
        };
        say(
            "gives up",
            &ids(self.tasks(|task| had(task) && !has(task))),
            "",
        );
        let dropped = replan
            .in_force
            .duties
            .get(at)
            .into_iter()
            .flat_map(|duty| &duty.dropped);
        say("loses", &Vec::from_iter(dropped), " (cancelled)");
        let altered = self.tasks(|task| had(task) && has(task) && self.is_altered(task));
        say("keeps", &ids(altered), ", with another time or place");
        let mut taken: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for task in self.tasks(|task| has(task) && !had(task)) {
            taken
                .entry(replan.owner[task])
                .or_default()
                .push(self.timed(task));
        }
        let takes = taken.into_iter().map(|(owner, tasks)| {
            let (plural, tasks) = (if tasks.len() == 1 { "" } else { "s" }, tasks.join(", "));
            match owner {
                Some(owner) => format!(
                    "takes task{plural} {tasks} from {}",
                    called("driver", self.name(owner))
                ),
                None => format!("takes the new task{plural} {tasks}"),
            }
        });
        phrases.splice(0..0, takes);
        let mut walks = duty.into_iter().flat_map(|worked| &worked.timetable.walks);
        let has_other_break = |walk: &Walk| {
            walk.to.is_some_and(|to| to >= replan.first_open)
                && walk.rest.map(|rest| rest.room) != worker.planned_room(walk.from)
        };
        if walks.any(has_other_break) {
            phrases.push("has other breaks".to_owned());
        }
        if phrases.is_empty() {
            return None;
        }
        if worker.is_absent {
            phrases.insert(0, "is absent".to_owned());
        } else if replan.is_reserve(at) {
            phrases.insert(0, "is called in".to_owned());
        } else if duty.is_none() {
            phrases.push("has no task left".to_owned());
        }
        Some(phrases.join("; "))
    }

    fn marks(&self) -> Marks {
        let (replan, mut marks) = (self.replan, Marks::default());
        for (task, &owner) in replan.owner.iter().enumerate() {
            let (driver, from) = (self.driver(task), owner.map(|owner| self.name(owner)));
            if let Some(from) = from.filter(|_| driver != owner) {
                marks
                    .given_up
                    .entry(from.to_owned())
                    .or_default()
                    .push(task);
            }
            let why = match from {
                _ if driver.is_none() => {
                    marks.uncovered.push(task);
                    continue;
                }
                None => "new".to_owned(),
                Some(from) if driver != owner => format!("from {from}"),
                Some(_) if self.is_altered(task) => "altered".to_owned(),
                Some(_) => continue,
            };
            marks.tasks.insert(task, why);
        }
        let since = self
            .now()
            .map_or(String::new(), |now| format!(" from {now} on"));
        for (at, _) in &self.duties {
            let (who, news) = (self.name(*at), self.news(*at));
            let notice = news.map(|news| {
                format!(
                    "This replaces any earlier sheet{since}. {} {news}.",
                    called("Driver", who)
                )
            });
            marks
                .notices
                .extend(notice.map(|notice| (who.to_owned(), notice)));
        }
        Marks {
            legend: "Changed",
            now_s: replan.in_force.now_s,
            ..marks
        }
    }

    fn uncovered(&self, result: &ReplanResult, task: TaskIndex) -> String {
        let delay = result
            .delays
            .iter()
            .find(|delay| delay.task == *self.id(task));
        let remedy = match delay.map(|delay| delay.minutes.zip(delay.driver.as_ref())) {
            None => "the time ran out before a delay for it was found".to_owned(),
            Some(None) => format!(
                "no delay of up to {} lets anyone take it",
                length(LONGEST_DELAY_MIN as f64)
            ),
            Some(Some((minutes, driver))) => {
                let is_on_duty = self
                    .replan
                    .in_force
                    .duties
                    .iter()
                    .any(|duty| duty.driver == *driver)
                    || result.called_in.contains(driver);
                let how = if is_on_duty { "" } else { ", if called in" };
                format!(
                    "{} could take it {} later{how}",
                    called("driver", driver),
                    length(minutes as f64)
                )
            }
        };
        let missed = if task < self.replan.first_open {
            " was due before now, and had no driver"
        } else {
            ""
        };
        format!("Task {}{missed}: {remedy}.", self.timed(task))
    }

    fn bulletin(&self, result: &ReplanResult, solver: &str) -> Bulletin {
        let (replan, depot) = (self.replan, self.replan.depot);
        let news = |at| {
            Some(format!(
                "{} {}.",
                called("Driver", self.name(at)),
                self.news(at)?
            ))
        };
        let uncovered = self.tasks(|task| self.driver(task).is_none());
        let wording = Wording::new(depot, &[], &[]);
        let breaches = self.duties.iter().flat_map(|(at, worked)| {
            worked
                .breaches
                .iter()
                .map(|breach| wording.of(breach, self.name(*at)).message)
        });
        let mut closing = vec![
            format!(
                "The whole night now walks {}.",
                amount(result.walking_m, &result.walk_unit)
            ),
            what_is_proved(&result.proofs, solver),
        ];
        if !result.proved {
            closing.push(
                "This is the best valid plan that was found; a longer --time-limit may help."
                    .to_owned(),
            );
        }
        let at = self.now().map_or(String::new(), |now| format!(" at {now}"));
        Bulletin {
            title: format!("{}, replanned{at}", depot.name),
            headline: headline(result),
            sections: vec![
                Section::new(
                    "Uncovered",
                    uncovered.iter().map(|&task| self.uncovered(result, task)),
                )
                .warning(),
                Section::new(
                    "Who does what differently",
                    (0..replan.workers.len()).filter_map(news),
                ),
                Section::new("Rules that begun tasks already break", breaches).warning(),
            ],
            closing: vec![closing.join(" ")],
            links: vec![("Plan table", PLAN.to_owned()), (RESULT, RESULT.to_owned())],
        }
    }
}

/// "Night 2", or for a number "Driver 2".
fn called(title: &str, driver: &str) -> String {
    printable(&titled(title, driver))
}

fn headline(result: &ReplanResult) -> String {
    let verb = |amount: usize, one, several| if amount == 1 { one } else { several };
    let (uncovered, changes, added) = (
        result.uncovered.len(),
        result.changes.len(),
        result.added.len(),
    );
    let mut sentences = vec![match uncovered {
        0 => "Every task is covered.".to_owned(),
        _ => format!(
            "{} {} left uncovered.",
            count(uncovered, "task"),
            verb(uncovered, "is", "are")
        ),
    }];
    sentences.push(match changes {
        0 => "No task changes driver.".to_owned(),
        _ => format!(
            "{} {} driver.",
            count(changes, "task"),
            verb(changes, "changes", "change")
        ),
    });
    sentences.extend((added > 0).then(|| {
        format!(
            "{} {} one.",
            count(added, "new task"),
            verb(added, "gets", "get")
        )
    }));
    sentences.extend(
        (!result.called_in.is_empty()).then(|| format!("Call in {}.", names(&result.called_in))),
    );
    sentences.join(" ")
}
