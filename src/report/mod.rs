//! What people read: tables, charts, the page and the workbook.

mod answer;
mod axis;
pub mod chart;
mod choice;
mod comparison;
mod evaluation;
mod folder;
mod front_chart;
mod gantt;
pub mod markup;
mod page;
mod roster;
mod rule;
mod sheets;
pub mod studies;
mod summary;
mod tables;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod timeline;
mod violation;
pub mod words;
mod workbook;

use anyhow::Result;

pub use answer::drivers_reason;
pub use choice::Wish;
pub use comparison::Comparison;
pub use evaluation::Evaluation;
pub use folder::Folder;
pub use rule::Rule;

use crate::depot::Depot;
use crate::run::{Contents, FrontPoint, RunResult};
use choice::Choice;
use roster::Roster;

/// Relative paths and their bytes.
pub type Files = Vec<(String, Vec<u8>)>;

/// Everything that people read in a run's folder. The same contents give the same bytes.
pub fn files(contents: &Contents) -> Result<Files> {
    Report::new(contents, None)?.files("")
}

/// `front.csv` and `plans/` alone.
pub fn tables(depot: &Depot, result: &RunResult) -> Result<Files> {
    tables::write(depot, result, &Roster::of_front(depot, result)?)
}

/// The terminal summary, ending in a line break.
pub fn summary(contents: &Contents) -> String {
    match Report::new(contents, None) {
        Ok(report) => summary::write(&report),
        Err(error) => format!("No summary: {error:#}\n"),
    }
}

/// A run with its plans worked out, and one of them chosen.
pub struct Report<'a> {
    contents: &'a Contents,
    rosters: Vec<Roster>,
    /// None only for an empty front.
    choice: Option<Choice>,
    walking_digits: usize,
    imbalance_digits: usize,
}

impl<'a> Report<'a> {
    /// Without a wish, the suggested plan is chosen.
    pub fn new(contents: &'a Contents, wish: Option<&Wish>) -> Result<Self> {
        let rosters = Roster::of_front(&contents.depot, &contents.result)?;
        let choice = match wish {
            Some(wish) => Some(choice::choose(&rosters, wish)?),
            None => choice::suggest(&rosters),
        };
        let imbalances: Vec<_> = rosters.iter().map(|plan| plan.imbalance_min2).collect();
        let walking_cm = contents.depot.units().walking_cm;
        Ok(Self {
            contents,
            choice,
            rosters,
            walking_digits: usize::from(walking_cm % 100 != 0) + usize::from(walking_cm % 10 != 0),
            imbalance_digits: words::digits_for(&imbalances),
        })
    }

    /// `run` leads from the folder of these files to the run's: empty, or ending in a slash.
    pub fn files(&self, run: &str) -> Result<Files> {
        let Contents { depot, result, .. } = self.contents;
        let (workbook, rest) = rayon::join(
            || workbook::write(self),
            || {
                anyhow::Ok((
                    tables::write(depot, result, &self.rosters)?,
                    self.pages(run)?,
                ))
            },
        );
        let (mut files, pages) = rest?;
        files.push(("plans.xlsx".to_owned(), workbook?));
        files.extend(
            pages
                .into_iter()
                .map(|(path, text)| (path.to_owned(), text.into_bytes())),
        );
        Ok(files)
    }

    fn pages(&self, run: &str) -> Result<Vec<(&'static str, String)>> {
        let Some((choice, roster)) = self.chosen() else {
            return Ok(vec![("report.html", page::write(self, run, "", "")?)]);
        };
        let (depot, number) = (&self.contents.depot, choice.position + 1);
        let title = format!("{}, plan {number}", self.contents.result.instance);
        let gantt = gantt::svg(depot, roster, &title)?;
        let unfiltered = self.front_chart(true).svg()?;
        let mut pages = vec![
            ("report.html", page::write(self, run, &unfiltered, &gantt)?),
            ("sheets.html", sheets::write(depot, roster, &title)?),
            ("charts/front.svg", self.front_chart(false).svg()?),
            ("charts/gantt.svg", gantt),
        ];
        if !self.contents.result.subproblems.is_empty() {
            pages.push(("charts/subproblems.svg", unfiltered));
        }
        Ok(pages)
    }

    /// The path of the chosen plan's table.
    pub fn plan_table(&self) -> Option<String> {
        Some(tables::plan_path(self.choice.as_ref()?.position))
    }

    /// The run's own files that the page links to.
    pub fn evidence(&self) -> impl Iterator<Item = &str> {
        let solves = self.contents.solves.iter();
        solves
            .flat_map(|solve| {
                [
                    Some(&solve.model),
                    solve.log.as_ref(),
                    solve.solution.as_ref(),
                ]
            })
            .flatten()
            .map(String::as_str)
            .chain(["result.json"])
    }

    /// Which plan is chosen and why, for the terminal.
    pub fn verdict(&self) -> String {
        let answer = answer::Answer::new(self);
        summary::paragraph(&answer.choice.unwrap_or(answer.trade_off))
    }

    fn chosen(&self) -> Option<(&Choice, &Roster)> {
        let choice = self.choice.as_ref()?;
        Some((choice, &self.rosters[choice.position]))
    }

    /// Metres with the same decimals throughout, so that columns line up.
    fn walking(&self, metres: f64) -> String {
        words::number(metres, self.walking_digits)
    }

    fn imbalance(&self, min2: f64) -> String {
        words::number(min2, self.imbalance_digits)
    }

    /// A lower bound, rounded down so that it stays true.
    fn bound(&self, min2: f64) -> String {
        let scale = 10f64.powi(self.imbalance_digits as i32);
        words::short_number((min2 * scale).floor() / scale, self.imbalance_digits)
    }

    /// What is proved of a plan, in a table's cell.
    fn standing(&self, point: &FrontPoint) -> String {
        match point.pareto_proved {
            true => "proved".to_owned(),
            false => format!("bound {}", self.bound(point.bound_min2)),
        }
    }

    fn solver(&self) -> String {
        let solver = &self.contents.solver;
        match solver.name == solver.kind {
            true => format!("{} {}", solver.name, solver.version),
            false => format!("{} ({} {})", solver.name, solver.kind, solver.version),
        }
    }
}
