//! What people read: tables, charts, the page and the workbook.

mod answer;
mod axis;
pub mod chart;
mod choice;
pub mod markup;
mod roster;
mod rule;
pub mod studies;
mod summary;
mod tables;
pub mod words;

use anyhow::Result;

pub use answer::drivers_reason;
pub use choice::Wish;
pub use rule::Rule;

use crate::depot::Depot;
use crate::run::{Contents, FrontPoint, RunResult};
use choice::Choice;
use roster::Roster;

/// Relative paths and their bytes.
pub type Files = Vec<(String, Vec<u8>)>;

/// Everything that people read in a run's folder. The same contents give the same bytes.
pub fn files(contents: &Contents) -> Result<Files> {
    tables(&contents.depot, &contents.result)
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
        self.imbalance((min2 * scale).floor() / scale)
    }

    /// Whether a plan is proved Pareto-optimal, in a table's cell.
    fn standing(&self, point: &FrontPoint) -> String {
        match point.pareto_proved {
            true => "proved".to_owned(),
            false => format!("open, bound {}", self.bound(point.bound_min2)),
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
