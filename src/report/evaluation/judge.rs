//! The verdict on a hand-made plan.

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::complaint::Complaint;
use super::details::Contradiction;
use super::rows::{self, HandMade};
use crate::depot::Depot;
use crate::input::TableRecord;
use crate::model::{Modeller, Templates};
use crate::report::bulletin::{Bulletin, Section};
use crate::report::figures::{DutyFigures, Figures};
use crate::report::folder::ReportFiles;
use crate::report::roster::Roster;
use crate::report::terminal::{table, wrap};
use crate::words::{self, amount, count, duration, hours, number};

/// The terminal shows this many contradictions. The table of another night has hundreds.
const SHOWN: usize = 10;

/// The figures count the tasks as the plan gives them, even where it breaks a rule.
#[derive(Debug, Serialize)]
pub struct Evaluation {
    pub valid: bool,
    /// The duties are in the order in which the table first names the drivers.
    #[serde(flatten)]
    pub figures: Figures,
    pub violations: Vec<Complaint>,
    contradictions: Vec<Contradiction>,
    /// What is no violation, but must be looked at before the plan is used.
    pub notices: Vec<String>,
    #[serde(skip)]
    has_rules: bool,
}

impl Evaluation {
    /// Reads a table of `driver` and `task`, in any order of rows.
    /// The plan must also meet the rules in each set of templates.
    pub fn of_table(depot: &Depot, path: &Path, templates: &[Templates]) -> Result<Self> {
        Self::new(depot, &rows::read(path, &[])?, templates)
    }

    fn new(depot: &Depot, rows: &[TableRecord], templates: &[Templates]) -> Result<Self> {
        let (mut plan, depot) = HandMade::new(depot, rows);
        let depot = depot.as_ref();
        let mut notices = plan.drivers.notices.clone();
        for templates in templates {
            let (mut broken, mut unchecked) = plan.against(Modeller { depot, templates })?;
            // Two sets of templates may state the same rule.
            broken.retain(|found| !plan.complaints.contains(found));
            unchecked.retain(|found| !notices.contains(found));
            plan.complaints.extend(broken);
            notices.extend(unchecked);
        }
        if !plan.contradictions.is_empty() {
            notices.push(format!(
                "The table contradicts the instance in {}. The plan was judged by the instance's \
                 values: if the table is right, correct the instance or give --tasks.",
                count(plan.contradictions.len(), "cell")
            ));
        }
        let roster = Roster::new(depot, &plan.routes, plan.drivers.names);
        notices.extend(roster.long_duties());
        Ok(Self {
            valid: plan.complaints.is_empty(),
            figures: Figures::new(depot, roster),
            has_rules: depot.has_rules(),
            violations: plan.complaints,
            contradictions: plan.contradictions,
            notices,
        })
    }

    /// For the terminal. The notices are left to the caller.
    pub fn text(&self) -> String {
        let mut parts = vec![self.verdict()];
        let all = self.contradictions.len();
        if all > 0 {
            let shown = self.contradictions.iter().take(SHOWN).map(|c| &c.message);
            let more =
                (all > SHOWN).then(|| format!("And {} more; --json lists them all.", all - SHOWN));
            let list = bullets(shown.chain(&more));
            parts.push(format!("The table contradicts the instance:\n{list}"));
        }
        if !self.figures.duties.is_empty() {
            parts.push(self.duties());
            parts.extend(self.figures.times_table(usize::MAX));
            parts.push(wrap(&self.totals()));
        }
        parts.join("\n")
    }

    /// The page, the chart and the duty sheets. `plan` names the table, and `run` their folder.
    pub fn files(&self, depot: &Depot, plan: &str, run: &str) -> Result<ReportFiles> {
        let mut roster = self.figures.roster.clone();
        let is_done = |&task: &usize| {
            roster
                .duties
                .iter()
                .any(|duty| duty.tasks().any(|own| own == task))
        };
        roster.marks.uncovered = (0..depot.tasks().len())
            .filter(|task| !is_done(task))
            .collect();
        if !self.valid {
            let violations = count(self.violations.len(), "violation");
            let notice =
                format!("This plan cannot be worked as it stands: the report lists {violations}.");
            roster.marks.notices = roster
                .names
                .iter()
                .map(|name| (name.clone(), notice.clone()))
                .collect();
        }
        let contradictions = self
            .contradictions
            .iter()
            .map(|found| found.message.clone());
        let bulletin = Bulletin {
            title: format!("{}, {plan}", depot.name),
            headline: self
                .headline()
                .replace(':', if self.valid { ":" } else { "." }),
            sections: vec![
                Section::new(
                    "Violations",
                    self.violations.iter().map(|found| found.message.clone()),
                )
                .warning(),
                Section::new("Notes", self.notices.clone()).warning(),
                Section::new("The table contradicts the instance", contradictions),
            ],
            closing: vec![self.totals()],
            links: Vec::new(),
        };
        bulletin.files(depot, &roster, Some(&roster), run)
    }

    fn verdict(&self) -> String {
        wrap(&self.headline()) + &bullets(self.violations.iter().map(|found| &found.message))
    }

    fn headline(&self) -> String {
        let (and, all) = match self.has_rules {
            true => (",", ", and every labour rule is kept"),
            false => (", and", ""),
        };
        match (self.violations.len(), self.notices.len()) {
            (0, 0) => {
                format!("The plan is workable: every task is done once{and} every walk fits{all}.")
            }
            (0, notices) => format!(
                "Every task is done once and every walk fits{all}, but the plan needs a look before \
                 it is used: see the {}.",
                if notices == 1 { "note" } else { "notes" }
            ),
            (faults, _) => format!("The plan has {}:", count(faults, "violation")),
        }
    }

    fn duties(&self) -> String {
        let row = |duty: &DutyFigures| {
            vec![
                words::printable(&duty.driver),
                duty.tasks.len().to_string(),
                number(duty.driving_min, 1),
                number(duty.walking_m, 1),
                number(duty.workload_min, 1),
                hours(duty.duty_min),
            ]
        };
        let header = [
            "Driver",
            "Tasks",
            "Driving (min)",
            &format!("Walking ({})", self.figures.roster.walk_unit),
            "Workload (min)",
            "Duty",
        ];
        table(&header, self.figures.duties.iter().map(row).collect(), &[0])
    }

    fn totals(&self) -> String {
        let plan = &self.figures.roster;
        let lead = if self.valid { "" } else { "As written: " };
        let (drivers, gap) = (
            count(plan.drivers, "driver"),
            duration(plan.workload_gap_min),
        );
        let walking = amount(plan.walking_m, plan.walk_unit);
        let digits = words::digits_for(&[plan.imbalance_min2]);
        let imbalance = number(plan.imbalance_min2, digits);
        format!(
            "{lead}{drivers}, walking {walking}, imbalance {imbalance} min², workload gap {gap}."
        )
    }
}

fn bullets<'a>(lines: impl Iterator<Item = &'a String>) -> String {
    lines.map(|line| format!("  - {line}\n")).collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::depot::{Plan, Route, testing};

    #[test]
    fn exactly_the_enumerated_plans_are_valid_in_any_order_of_rows() {
        let mut seen = [0, 0];
        for seed in 0..300 {
            let (depot, mut rng) = (testing::random_depot(seed, 5), testing::rng(seed));
            let drivers: Vec<usize> = (0..5).map(|_| rng.random_range(0..4)).collect();
            let assignment = |row: usize| {
                let cells = [["a", "b", "c", "d"][drivers[row]], &depot.tasks()[row].id];
                let cells = cells.map(String::from).to_vec();
                TableRecord { row, cells }
            };
            let mut rows: Vec<_> = (0..5).map(assignment).collect();
            rows.shuffle(&mut rng);
            let route = |driver| (0..5).filter(|&t| drivers[t] == driver).collect::<Route>();
            let plan = Plan::new((0..4).map(route).filter(|r| !r.is_empty()).collect());

            let evaluation = Evaluation::new(&depot, &rows, &[]).unwrap();
            let valid = testing::all_plans(&depot, plan.routes().len()).contains(&plan);
            assert_eq!(evaluation.valid, valid, "seed {seed}");
            let workloads = || {
                evaluation
                    .figures
                    .duties
                    .iter()
                    .map(|duty| duty.workload_min)
            };
            let mean = workloads().sum::<f64>() / evaluation.figures.roster.drivers as f64;
            let squares: f64 = workloads().map(|w| (w - mean).powi(2)).sum();
            assert!(
                (evaluation.figures.roster.imbalance_min2 - squares).abs() < 1e-6,
                "seed {seed}"
            );
            seen[usize::from(valid)] += 1;
        }
        assert!(seen.iter().all(|&cases| cases > 10), "{seen:?}");
    }
}
