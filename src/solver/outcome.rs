//! What a solve established, judged from its solution, its log and how its process ended.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::{Deserialize, Serialize};

use super::kinds::adapter::{Claim, Incumbent};
use super::kinds::kind::Kind;
use super::process;
use super::status::Status;
use crate::model::Lp;

/// The solver's output, in a solve's folder.
pub const LOG: &str = "solver.log";
pub(super) const PROCESS: &str = "process.json";

#[derive(Clone, Debug, PartialEq)]
pub struct SolverOutput {
    pub status: Status,
    /// A value per column. They satisfy the model.
    pub values: Option<Vec<f64>>,
    /// The model's objective at `values`, as we compute it.
    pub objective: Option<f64>,
    /// The solver's lower bound on the objective.
    pub bound: Option<f64>,
    pub seconds: f64,
    /// As run in the solve's folder, with programs by their bare names.
    pub command: Vec<String>,
}

/// What only the parent of the solver's process can know.
#[derive(Serialize, Deserialize)]
pub(super) struct Process {
    pub command: Vec<String>,
    /// Names only, since values may be licence keys.
    pub env: Vec<String>,
    pub gap_allowed: bool,
    pub exit_code: Option<i32>,
    pub signal: Option<i32>,
    pub stop: Option<Cutoff>,
    pub seconds: f64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Cutoff {
    Deadline,
    Interrupt,
}

/// Reads and checks the files that a solve left in `folder`. Runs nothing.
pub fn read_outcome(kind: Kind, folder: &Path, lp: &Lp) -> Result<SolverOutput> {
    let process = std::fs::read(folder.join(PROCESS)).context(PROCESS)?;
    let process: Process = serde_json::from_slice(&process).context(PROCESS)?;
    let log = process::read_log(&folder.join(LOG)).context(LOG)?;
    let answer = (kind.adapter().read)(folder, &log, lp).and_then(|mut claim| {
        let objective = checked_objective(kind, &mut claim, lp).context(kind.solution_file())?;
        Ok((claim, objective))
    });
    let (claim, objective) = match process.stop {
        None => {
            ensure_clean_exit(kind, &process, &log)?;
            answer?
        }
        // CBC, cut short, has called feasible models infeasible, and relaxations optimal. So only a
        // point that passes the check counts.
        Some(stop) => {
            let status = match stop {
                Cutoff::Deadline => Status::TimeLimit,
                Cutoff::Interrupt => Status::Interrupted,
            };
            let (mut claim, objective) = answer.unwrap_or((Claim::bare(status), None));
            claim.bound = claim.bound.filter(|_| claim.status == Status::TimeLimit);
            claim.status = status;
            (claim, objective)
        }
    };
    let (status, bound) = match objective {
        Some(objective)
            if claim.status == Status::Optimal
                && is_closed(objective, claim.bound, process.gap_allowed) =>
        {
            // The word "optimal" allows for tolerances. The bound keeps the least of the solver's
            // own figures, since exact claims may rest on nothing more.
            let stated = claim.point.as_ref().map(|point| point.objective);
            let figures = stated.into_iter().chain(claim.bound);
            (Status::Optimal, Some(figures.fold(objective, f64::min)))
        }
        Some(objective) => {
            let bound = claim.bound.map(|bound| bound.min(objective));
            match claim.status {
                Status::Optimal => (Status::GapLimit, bound),
                status => (status, bound),
            }
        }
        None => (claim.status, claim.bound),
    };
    Ok(SolverOutput {
        status,
        values: claim.point.map(|point| point.values),
        objective,
        bound,
        seconds: process.seconds,
        command: process.command,
    })
}

fn ensure_clean_exit(kind: Kind, process: &Process, log: &str) -> Result<()> {
    match (process.exit_code, process.signal) {
        (code, _) if (kind.adapter().is_clean_exit)(code, log) => Ok(()),
        (Some(code), _) => bail!("it ended with exit code {code}"),
        (None, signal) => {
            let name = signal.and_then(signal_hook::low_level::signal_name);
            bail!(
                "it crashed or was killed ({})",
                name.unwrap_or("unknown signal")
            )
        }
    }
}

fn checked_objective(kind: Kind, claim: &mut Claim, lp: &Lp) -> Result<Option<f64>> {
    let Some(Incumbent {
        values,
        objective: stated,
    }) = &mut claim.point
    else {
        ensure!(
            claim.status != Status::Optimal,
            "it says optimal but holds no solution"
        );
        return Ok(None);
    };
    let rounding = kind.adapter().hidden_rounding;
    if rounding > 0.0 && lp.check(values).is_err() {
        // The check forgives a row, within limits, what rounding does to it. So it must see the rounding.
        let columns = lp.columns.iter().zip(values.iter_mut());
        for (_, value) in columns.filter(|(column, value)| column.integer && value.fract() == 0.0) {
            *value += rounding;
        }
    }
    let objective = lp
        .check(values)
        .map_err(|violation| anyhow!("the solution does not satisfy the model: {violation}"))?;
    let size: f64 = lp
        .columns
        .iter()
        .zip(values.iter())
        .map(|(column, value)| (column.cost * value).abs())
        .sum();
    ensure!(
        (objective - *stated).abs() <= (1e-6 + rounding) * size.max(1.0),
        "the objective is given as {stated}, but the values come to {objective}"
    );
    Ok(Some(objective))
}

/// Whether the word "optimal" holds. HiGHS and Gurobi use it for anything within the allowed gap.
fn is_closed(objective: f64, bound: Option<f64>, gap_allowed: bool) -> bool {
    let size = objective.abs().max(1.0);
    match bound {
        Some(bound) if gap_allowed => objective - bound <= 1e-11 * size,
        // A wrapper script may set a gap that the profile does not show. The margin is for the few digits of a log.
        Some(bound) => objective - bound <= 1e-3 + 1e-5 * size,
        None => !gap_allowed,
    }
}
