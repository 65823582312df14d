//! A tiny model with a known optimum, to see whether a solver works.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::job::SolverJob;
use super::program::Solver;
use super::status::Status;
use crate::model::Lp;
use crate::optimise::Clock;

/// Its relaxation reaches -12.75, so a solver that drops integrality fails.
pub(super) const MODEL: &str = "\
Minimize
 obj: - 3 v_x - 2 v_y + 1 v_z
Subject To
 r_sum: + 2 v_x + 2 v_y <= 9
 r_difference: + 2 v_x - 2 v_y - 1 v_z <= 6
Bounds
 0 <= v_x <= 9
 0 <= v_y <= 9
 0 <= v_z <= 9
Generals
 v_x v_y
End
";
pub(super) const OPTIMUM: f64 = -11.0;

const TIME_LIMIT: Duration = Duration::from_secs(10);

impl Solver {
    /// The seconds it takes. After a failure its files stay, for the message to point at.
    pub fn trial(&self) -> Result<f64> {
        let folder = tempfile::Builder::new()
            .prefix("shuntcrew-trial-")
            .tempdir()?
            .keep();
        let seconds = self.trial_in(&folder, &Clock::unlimited())?;
        std::fs::remove_dir_all(&folder)?;
        Ok(seconds)
    }

    /// Whether it is seen to fail. A trial that lacks a folder, or the run's time, shows nothing.
    pub(super) fn fails_trial(&self, clock: &Clock) -> bool {
        tempfile::tempdir().is_ok_and(|folder| self.trial_in(folder.path(), clock).is_err())
            && !clock.is_up()
    }

    fn trial_in(&self, folder: &Path, clock: &Clock) -> Result<f64> {
        let model = folder.join("trial.lp");
        std::fs::write(&model, MODEL)
            .with_context(|| format!("cannot write {}", model.display()))?;
        let outcome = self.solve(&SolverJob {
            model: &model,
            lp: &Lp::parse(MODEL)?,
            folder,
            start: None,
            node_limit: None,
            cautious: false,
            clock: &clock.share(TIME_LIMIT.div_duration_f64(clock.remaining()).min(1.0)),
        })?;
        let is_right = match (outcome.status, outcome.objective) {
            (Status::Optimal, Some(objective)) => (objective - OPTIMUM).abs() < 1e-6,
            (Status::GapLimit, Some(_)) => true,
            _ => false,
        };
        ensure!(
            is_right,
            "{self} answered \"{}{}\" where the optimum is {OPTIMUM}; its files are in {}",
            outcome.status,
            outcome
                .objective
                .map_or(String::new(), |objective| format!(", {objective}")),
            folder.display()
        );
        Ok(outcome.seconds)
    }
}
