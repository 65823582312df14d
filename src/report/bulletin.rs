//! A few lines about one plan, for the terminal and as a page with the plan's chart and sheets.

use anyhow::Result;
use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::figures::Figures;
use super::folder::{ReportFiles, text_file};
use super::roster::Roster;
use super::terminal::wrap;
use super::{crew, gantt, markup, sheets};
use crate::depot::Depot;
use crate::optimise::change::Proof;

/// The terminal shows this many lines of a section.
const SHOWN: usize = 25;

#[derive(Serialize)]
pub struct Bulletin {
    pub title: String,
    pub headline: String,
    pub sections: Vec<Section>,
    /// Paragraphs on the plan's figures, and on what is proved.
    pub closing: Vec<String>,
    /// Labels and paths of the folder's other files.
    pub links: Vec<(&'static str, String)>,
}

/// It is left out if it has no lines.
#[derive(Serialize)]
pub struct Section {
    pub heading: &'static str,
    pub lines: Vec<String>,
    pub is_warning: bool,
}

impl Section {
    pub fn new(heading: &'static str, lines: impl IntoIterator<Item = String>) -> Self {
        Self {
            heading,
            lines: lines.into_iter().collect(),
            is_warning: false,
        }
    }

    pub fn warning(self) -> Self {
        Self {
            is_warning: true,
            ..self
        }
    }
}

impl Bulletin {
    pub fn text(&self) -> String {
        let mut parts = vec![wrap(&self.headline)];
        for Section { heading, lines, .. } in
            self.sections.iter().filter(|part| !part.lines.is_empty())
        {
            let more = (lines.len() > SHOWN)
                .then(|| format!("And {} more; the page lists them all.", lines.len() - SHOWN));
            let bullets = lines
                .iter()
                .take(SHOWN)
                .chain(&more)
                .map(|line| format!("  - {line}\n"));
            parts.push(format!("{heading}:\n{}", String::from_iter(bullets)));
        }
        parts.extend(self.closing.iter().map(|paragraph| wrap(paragraph)));
        parts.join("\n")
    }

    /// The page and the chart of `roster`, and sheets for the duties of `handed_out` if that is given.
    /// `run` names the folder.
    pub fn files(
        &self,
        depot: &Depot,
        roster: &Roster,
        handed_out: Option<&Roster>,
        run: &str,
    ) -> Result<ReportFiles> {
        let chart = gantt::svg(depot, roster, &self.title)?;
        let page = markup::render(
            include_str!("../../templates/report/plan.html"),
            context! {
                bulletin => Serde(self), chart => &chart, chart_fits => gantt::fits_a_page(depot), rules => crew::rules(depot),
                figures => Serde(Figures::new(depot, roster.clone())),
                has_sheets => handed_out.is_some(), has_labour => depot.has_labour(),
            },
        )?;
        let mut files = vec![("report.html", page), ("charts/gantt.svg", chart)];
        if let Some(duties) = handed_out {
            files.push((
                "sheets.html",
                sheets::write(depot, duties, &self.title, run)?,
            ));
        }
        Ok(files.into_iter().map(text_file).collect())
    }
}

/// What is proved of a replan or a retiming, and on what basis.
pub fn what_is_proved(proofs: &[Proof], solver: &str) -> String {
    let phrase = |proof: &Proof| match proof.aim.as_str() {
        "uncovered" => "the fewest tasks uncovered",
        "called_in" => "the fewest drivers called in",
        "changes" => "the fewest changes",
        "walking" => "the least walking",
        "drivers" => "the fewest drivers",
        _ => "the least time change",
    };
    let listed = |proved: bool| {
        let phrases = proofs
            .iter()
            .filter(|proof| proof.proved == proved)
            .map(phrase);
        Vec::from_iter(phrases).join(", then ")
    };
    let mut models = Vec::from_iter(proofs.iter().filter_map(|proof| proof.model.as_deref()));
    models.dedup();
    let mut sentences = Vec::new();
    if proofs[0].proved {
        sentences.push(format!("Proved: {}.", listed(true)));
        sentences.push(match &models[..] {
            [] => "That needs no solver, since no plan at all has less.".to_owned(),
            _ => format!(
                "That rests on {solver}, which solved {} to optimality.",
                models.join(" and ")
            ),
        });
    }
    if proofs.iter().any(|proof| !proof.proved) {
        sentences.push(format!("Not proved: {}.", listed(false)));
    }
    sentences.join(" ")
}
