//! Handing out the chosen plan: its files, and what `shuntcrew report` says of it.

use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

use super::answer::Conclusions;
use super::figures::Figures;
use super::folder::{ReportFiles, run_name, text_file};
use super::roster::Roster;
use super::view::Report;
use super::{gantt, page, sheets, tables, workbook};
use crate::run::Contents;
use crate::words;

/// Everything that people read in a run's folder. The same contents and folder name give the same
/// bytes.
pub fn files(contents: &Contents, folder: &Path) -> Result<ReportFiles> {
    Report::new(contents, None)?.files(&run_name(folder)?, "")
}

/// The chosen plan, for a script.
#[derive(Serialize)]
pub struct Handout {
    /// Its number, from 1. Null if the run has no plan.
    plan: Option<usize>,
    /// `suggested` or `chosen`.
    choice: Option<&'static str>,
    /// Why this plan, or why there is none.
    reason: String,
    nobody_works_less: Option<bool>,
    #[serde(flatten)]
    figures: Option<Figures>,
    pub notices: Vec<String>,
}

impl Report<'_> {
    /// `name` is the run's. `way` leads from the folder of these files to the run's: it is empty,
    /// or ends in a slash.
    pub fn files(&self, name: &str, way: &str) -> Result<ReportFiles> {
        let Contents { depot, result, .. } = self.contents;
        let tables = || tables::write(depot, result, &self.rosters);
        let (workbook, (mut files, pages)) = rayon::join(
            || workbook::write(self),
            || (tables(), self.pages(name, way)),
        );
        files.push(("plans.xlsx".to_owned(), workbook?));
        files.extend(pages?.into_iter().map(text_file));
        Ok(files)
    }

    fn pages(&self, name: &str, way: &str) -> Result<Vec<(&'static str, String)>> {
        let Some((choice, roster)) = self.chosen() else {
            let gantt = self.gantt_of_the_rest()?.unwrap_or_default();
            return Ok(vec![(
                "report.html",
                page::write(self, way, name, "", &gantt)?,
            )]);
        };
        let (depot, number) = (&self.contents.depot, choice.position + 1);
        let title = self.plan_title(number);
        let run = format!("{name} ({})", self.fingerprint());
        let gantt = gantt::svg(depot, roster, &title)?;
        let unfiltered = self.front_chart(true).svg()?;
        let mut pages = vec![
            (
                "report.html",
                page::write(self, way, &run, &unfiltered, &gantt)?,
            ),
            ("sheets.html", sheets::write(depot, roster, &title, &run)?),
            ("charts/front.svg", self.front_chart(false).svg()?),
            ("charts/gantt.svg", gantt),
        ];
        if !self.contents.result.subproblems.is_empty() {
            pages.push(("charts/subproblems.svg", unfiltered));
        }
        Ok(pages)
    }

    /// Where no plan exists, the duties that do all but the tasks to leave out.
    fn gantt_of_the_rest(&self) -> Result<Option<String>> {
        let Contents { depot, result, .. } = self.contents;
        let Some(rest) = result
            .no_plan
            .as_ref()
            .filter(|rest| !rest.routes.is_empty())
        else {
            return Ok(None);
        };
        let (_, roster) = Roster::stored(depot, &rest.routes, &rest.names)
            .context("no_plan of result.json does not fit")?;
        let title = format!("Without {}", words::listed("task", &rest.leave_out));
        gantt::svg(depot, &roster, &title).map(Some)
    }

    /// The path of the chosen plan's table.
    pub fn plan_table(&self) -> Option<String> {
        Some(tables::plan_path(self.choice.as_ref()?.position))
    }

    /// The run's own files that the page links to.
    pub fn evidence(&self) -> impl Iterator<Item = &str> {
        let solves = self.contents.solves.iter();
        let files = solves.flat_map(|s| [&s.model].into_iter().chain(&s.log).chain(&s.solution));
        files.map(String::as_str).chain(["result.json"])
    }

    pub fn handout(&self) -> Handout {
        let (depot, answer, chosen) = (&self.contents.depot, Conclusions::new(self), self.chosen());
        let no_plan = [&[answer.trade_off.detail], &answer.no_plan[..]].concat();
        Handout {
            plan: chosen.map(|(choice, _)| choice.position + 1),
            choice: chosen.map(|(choice, _)| choice.verb),
            reason: chosen.map_or(no_plan.join(" "), |(choice, _)| choice.reason.clone()),
            nobody_works_less: chosen.map(|(_, plan)| plan.nobody_works_less),
            figures: chosen.map(|(_, plan)| Figures::new(depot, plan.clone())),
            notices: answer.long_duty.into_iter().map(|n| n.detail).collect(),
        }
    }
}
