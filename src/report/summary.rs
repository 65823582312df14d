//! The short account of a run on the terminal.

use super::answer::{Conclusion, Conclusions, NOBODY_WORKS_LESS, points_to_busiest};
use super::crew;
use super::figures::Figures;
use super::terminal::{table, wrap};
use super::view::Report;
use crate::run::Contents;
use crate::words::{self, count};

/// A longer table is abridged to about this many plans or drivers.
const ROWS: usize = 20;

/// The terminal summary, ending in a line break.
pub fn summary(contents: &Contents) -> String {
    match Report::new(contents, None) {
        Ok(report) => write(&report),
        Err(error) => format!("No summary: {error:#}\n"),
    }
}

impl Report<'_> {
    /// Which plan is chosen and why, for the terminal.
    pub fn verdict(&self) -> String {
        let answer = Conclusions::new(self);
        let mut parts = vec![paragraph(&answer.choice.unwrap_or(answer.trade_off))];
        parts.extend(answer.no_plan.iter().map(|reason| wrap(reason)));
        parts.extend(duties(self));
        parts.extend(answer.long_duty.as_ref().map(paragraph));
        parts.join("\n")
    }
}

fn write(report: &Report) -> String {
    let contents = report.contents;
    let answer = Conclusions::new(report);
    let mut parts = vec![
        format!(
            "{}: {}, solved with {}\n",
            words::printable(&contents.result.instance),
            count(contents.depot.tasks().len(), "task"),
            words::printable(&report.solver()),
        ),
        paragraph(&answer.drivers),
    ];
    match report.rosters.len() {
        0 | 1 => parts.push(paragraph(&answer.trade_off)),
        _ => parts.push(format!("{}:\n", answer.trade_off.headline)),
    }
    parts.extend(answer.no_plan.iter().map(|reason| wrap(reason)));
    if !report.rosters.is_empty() {
        parts.push(front(report));
    }
    parts.extend(answer.choice.as_ref().map(paragraph));
    parts.extend(duties(report));
    parts.extend(answer.long_duty.as_ref().map(paragraph));
    parts.push(paragraph(&answer.proof));
    parts.join("\n")
}

fn paragraph(finding: &Conclusion) -> String {
    wrap(format!("{}. {}", finding.headline, finding.detail).trim_end())
}

/// The chosen plan's drivers and their times, if the instance says anything of duties.
fn duties(report: &Report) -> Option<String> {
    let (depot, (_, plan)) = (&report.contents.depot, report.chosen()?);
    let mut text = Figures::new(depot, plan.clone()).times_table(ROWS)?;
    if plan.drivers > ROWS {
        text += &format!(
            "  ({ROWS} of {} drivers; sheets.html has them all)\n",
            plan.drivers
        );
    }
    text.extend(crew::not_needed(depot, plan).map(|idle| format!("\n{}", wrap(&idle))));
    Some(text)
}

fn front(report: &Report) -> String {
    let plans = report.rosters.len();
    let chosen = report.choice.as_ref().map(|choice| choice.position);
    let stride = plans.div_ceil(ROWS);
    let row = |position: usize| {
        let plan = &report.rosters[position];
        let pointer = if Some(position) == chosen { "> " } else { "" };
        let mark = if plan.nobody_works_less { "*" } else { " " };
        let number = format!("{pointer}{}{mark}", position + 1);
        [number].into_iter().chain(report.cells(position)).collect()
    };
    let rows: Vec<_> = (0..plans)
        .filter(|&position| {
            position % stride == 0 || position == plans - 1 || Some(position) == chosen
        })
        .map(row)
        .collect();
    let mut note = match rows.len() {
        shown if shown < plans => format!("  ({shown} of {plans} plans; front.csv has them all)\n"),
        _ => String::new(),
    };
    if report.has_marked_plans() {
        let advice = points_to_busiest(report).unwrap_or_default();
        note += &format!(
            "\n{}",
            wrap(format!("* {NOBODY_WORKS_LESS} {advice}").trim_end())
        );
    }
    let header = [
        "\nPlan ",
        &format!("Walking\n({})", report.unit),
        "Imbalance\n(min²)",
        "Busiest\nworkload",
        "Workload\ngap",
        "Longest\nduty",
        "Best for\nits walking",
    ];
    table(&header, rows, &[6]) + &note
}
