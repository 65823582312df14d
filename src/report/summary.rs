//! The short account of a run on the terminal.

use comfy_table::{CellAlignment, Table, presets};
use unicode_width::UnicodeWidthStr;

use super::answer::{Answer, Finding};
use super::words::{self, count, duration_cell};
use super::{Report, tables};

const COLUMNS: usize = 80;
/// A longer front is abridged to about this many plans.
const ROWS: usize = 20;

pub fn write(report: &Report) -> String {
    let contents = report.contents;
    let answer = Answer::new(report);
    let mut parts = vec![
        format!(
            "{}: {}, solved with {}\n",
            words::one_line(&contents.result.instance),
            count(contents.depot.tasks().len(), "task"),
            words::one_line(&report.solver()),
        ),
        paragraph(&answer.drivers),
    ];
    match report.rosters.len() {
        0 | 1 => parts.push(paragraph(&answer.trade_off)),
        _ => parts.push(format!("{}:\n", answer.trade_off.headline)),
    }
    if !report.rosters.is_empty() {
        parts.push(front(report));
    }
    parts.extend(answer.choice.as_ref().map(paragraph));
    parts.push(paragraph(&answer.proof));
    let depot = &contents.depot;
    let texts = |task| tables::task_texts(depot, task);
    let mut texts = depot.tasks().iter().flat_map(texts);
    if let Some(text) = texts.find(|text| tables::looks_like_formula(text)) {
        parts.push(wrap(&format!(
            "A spreadsheet may take {} in the CSV files for a formula. Open plans.xlsx there.",
            words::name(text)
        )));
    }
    parts.join("\n")
}

pub fn paragraph(finding: &Finding) -> String {
    wrap(&format!("{}. {}", finding.headline, finding.detail))
}

pub fn wrap(text: &str) -> String {
    let (mut wrapped, mut width) = (String::new(), 0);
    for word in words::phrases(text) {
        if width > 0 && width + 1 + word.width() > COLUMNS {
            wrapped.push('\n');
            width = 0;
        } else if width > 0 {
            wrapped.push(' ');
            width += 1;
        }
        wrapped += word;
        width += word.width();
    }
    wrapped + "\n"
}

/// A table without rules, whose columns at the positions in `words` are aligned left.
pub fn table(header: &[&str], rows: Vec<Vec<String>>, words: &[usize]) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.set_header(header.to_vec()).add_rows(rows);
    for (at, column) in table.column_iter_mut().enumerate() {
        column.set_padding((2, 0));
        if !words.contains(&at) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

fn front(report: &Report) -> String {
    let plans = report.rosters.len();
    let chosen = report.choice.as_ref().map(|choice| choice.position);
    let stride = plans.div_ceil(ROWS);
    let row = |position: usize| {
        let point = &report.contents.result.front[position];
        let mark = if Some(position) == chosen { "> " } else { "" };
        vec![
            format!("{mark}{}", position + 1),
            report.walking(point.walking_m),
            report.imbalance(point.imbalance_min2),
            duration_cell(report.rosters[position].workload_gap_min),
            report.standing(point),
        ]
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
    if report
        .contents
        .result
        .front
        .iter()
        .any(|point| !point.pareto_proved)
    {
        note += "  (no plan that walks at most as far has an imbalance below the bound)\n";
    }
    let header = [
        "Plan",
        "Walking (m)",
        "Imbalance (min²)",
        "Workload gap",
        "Optimality",
    ];
    table(&header, rows, &[4]) + &note
}
