//! The one summary table of a batch.

use std::path::Path;

use super::table::{StudyTable, csv, optional};
use crate::depot::Balance;
use crate::report::axis;
use crate::report::folder::ReportFiles;
use crate::run::{FrontPoint, RunResult};
use crate::study::{JobStatus, Outcome};
use crate::words;

const SUMMARY: &str = "summary.csv";

pub fn files(outcomes: &[Outcome]) -> ReportFiles {
    let row = |outcome: &Outcome| {
        let result = outcome.result.as_ref();
        let (first, last) = (front(outcome).first(), front(outcome).last());
        let range = |figure: fn(&FrontPoint) -> f64| {
            first.map(|_| axis::range(front(outcome).iter().map(figure)))
        };
        let imbalance = range(|point| point.imbalance_min2);
        let busiest = range(|point| point.busiest_min.unwrap_or(f64::NAN))
            .filter(|_| first.is_some_and(|point| point.busiest_min.is_some()));
        vec![
            outcome.name.clone(),
            outcome.status.to_string(),
            optional(outcome.tasks),
            optional(result.map(|result| result.drivers)),
            optional(result.map(|result| result.front.len())),
            optional(first.map(|point| point.walking_m)),
            optional(last.map(|point| point.walking_m)),
            optional(imbalance.map(|range| range.0)),
            optional(imbalance.map(|range| range.1)),
            optional(result.map(|result| result.proved)),
            optional(result.map(|_| format!("{:.2}", outcome.seconds))),
            optional(outcome.status.has_run().then(|| outcome.run())),
            outcome.message.clone(),
            optional(result.and_then(|result| result.drivers_bound)),
            optional(busiest.map(|range| range.0)),
            optional(busiest.map(|range| range.1)),
        ]
    };
    let header = "instance,status,tasks,drivers,plans,least_walking_m,most_walking_m,\
                  least_imbalance_min2,most_imbalance_min2,proved,seconds,run,message,drivers_bound,\
                  least_busiest_min,most_busiest_min";
    vec![csv(SUMMARY, header, outcomes.iter().map(row))]
}

pub fn summary(outcomes: &[Outcome], out: &Path) -> String {
    let unit = walking_unit(outcomes.iter());
    let header = header(
        &["Instance", "Status", "Tasks"],
        unit,
        balance(outcomes.iter()),
    );
    let row = |outcome: &Outcome| {
        let cells = vec![
            words::printable(&outcome.name),
            outcome.status.to_string(),
            optional(outcome.tasks),
        ];
        [cells, front_cells(outcome, unit)].concat()
    };
    let with = |status| {
        outcomes
            .iter()
            .filter(|outcome| outcome.status == status)
            .count()
    };
    let done = with(JobStatus::Done);
    let without_plan = match with(JobStatus::Infeasible) {
        0 => String::new(),
        nights => format!(", and {nights} proved to have no plan"),
    };
    format!(
        "{}\n{done} of {} done{without_plan}. Summary: {}\n",
        StudyTable::new(&header, &[0, 1, 7], outcomes.iter().map(row)).text(),
        outcomes.len(),
        out.join(SUMMARY).display()
    )
}

/// Names each instance that has no front, with the reason.
pub fn faults(outcomes: &[Outcome]) -> Option<String> {
    let fault = |outcome: &Outcome| {
        let message = outcome.message.replace('\n', "\n    ");
        format!(
            "\n  {}: {}: {message}",
            words::name(&outcome.name),
            outcome.status
        )
    };
    let faults: Vec<_> = outcomes
        .iter()
        .filter(|outcome| outcome.result.is_none())
        .map(fault)
        .collect();
    let all = words::count(outcomes.len(), "instance");
    (!faults.is_empty())
        .then(|| format!("no front for {} of {all}{}", faults.len(), faults.concat()))
}

/// The unit in which the runs count walking, unless they differ in it.
pub(super) fn walking_unit<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> Option<&'a str> {
    let mut units = outcomes.filter_map(|outcome| Some(outcome.result.as_ref()?.walking_symbol()));
    let first = units.next().unwrap_or("m");
    units.all(|unit| unit == first).then_some(first)
}

/// The runs of one batch share their settings.
pub(super) fn balance<'a>(mut outcomes: impl Iterator<Item = &'a Outcome>) -> Balance {
    outcomes
        .find_map(|outcome| Some(outcome.result.as_ref()?.balance))
        .unwrap_or_default()
}

/// The titles in `before`, and then those of [`front_cells`].
pub(super) fn header(before: &[&str], unit: Option<&str>, balance: Balance) -> Vec<String> {
    let walking = unit.map_or("Walking".into(), |unit| format!("Walking ({unit})"));
    let fairness = match balance {
        Balance::Variance => "Imbalance (min²)",
        Balance::Busiest => "Busiest (min)",
    };
    let front = ["Drivers", "Plans", &walking, fairness, "Proved"];
    before
        .iter()
        .chain(&front)
        .map(|t| words::printable(t))
        .collect()
}

/// Where the header gives no `unit`, each cell has its own.
pub(super) fn front_cells(outcome: &Outcome, unit: Option<&str>) -> Vec<String> {
    let Some(result) = &outcome.result else {
        return vec![String::new(); 5];
    };
    let span = |figure: &dyn Fn(&FrontPoint) -> f64, digits| match result.front.len() {
        0 => String::new(),
        _ => {
            let (least, most) = axis::range(result.front.iter().map(figure));
            words::span([least, most].map(|end| words::number(end, digits)))
        }
    };
    let mut walking = span(&|point| point.walking_m, 1);
    if unit.is_none() && !walking.is_empty() {
        walking += &format!(" {}", words::printable(result.walking_symbol()));
    }
    let bound = open_bound(result).map_or(String::new(), |bound| format!(" (at least {bound})"));
    vec![
        format!("{}{bound}", result.drivers),
        result.front.len().to_string(),
        walking,
        span(&|point| result.balance_of(point).0, 2),
        if result.proved { "yes" } else { "no" }.into(),
    ]
}

/// The bound on the drivers, if the run has the fewest that it found and has not proved them so.
pub(super) fn open_bound(result: &RunResult) -> Option<usize> {
    let is_fewest_found = result.minimum_drivers == 0 || result.drivers <= result.minimum_drivers;
    result
        .drivers_bound
        .filter(|&bound| is_fewest_found && bound < result.drivers)
}

pub(super) fn front(outcome: &Outcome) -> &[FrontPoint] {
    outcome.result.as_ref().map_or(&[], |result| &result.front)
}
