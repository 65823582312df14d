//! GLPK's `glpsol`. It gets no start, since `--use` has given false optima.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::adapter::{Adapter, Claim, Incumbent, Invocation, Request};
use super::text::{self, CUT_SHORT};
use crate::model::Lp;
use crate::solver::status::Status;

const SOLUTION: &str = "solution.txt";

pub const GLPK: Adapter = Adapter {
    name: "glpk",
    title: "GLPK",
    program: "glpsol",
    version_flag: "--version",
    version: |banner| text::version_after(banner, "LP/MIP Solver"),
    files: &[SOLUTION],
    // With its presolver, GLPK does not say why an LP has no solution.
    options: &[("mipgap", "0"), ("nopresol", "true")],
    first_options: &[],
    cautious_options: &[("nointopt", "true")],
    node_limit_option: None,
    gap_options: &["mipgap"],
    time_options: &["tmlim"],
    reserved_options: &[
        "max", "min", "nomip", "use", "check", "interior", "objbnd", "minisat", "w", "write", "r",
        "read", "lp", "mps", "freemps",
    ],
    spells: |option, entry| option == entry,
    option_complaints: &["Invalid option", "Only one input problem file allowed"],
    is_clean_exit: |code, _| code == Some(0),
    // Just inside its integrality tolerance, which no flag can tighten.
    hidden_rounding: 9.9e-6,
    invocation,
    read,
};

fn invocation(request: &Request) -> Invocation {
    let mut call = Invocation::default();
    let format = if request.model.ends_with(".mps") {
        "--freemps"
    } else {
        "--lp"
    };
    // Whole seconds only. Rounded up, it would be killed with its solution unwritten.
    call.add([
        format,
        &request.model,
        "--tmlim",
        &request.seconds.floor().max(1.0).to_string(),
    ]);
    for (name, value) in &request.options {
        match value.as_str() {
            "false" => {}
            "true" => call.add([&format!("--{name}")]),
            value => call.add([&format!("--{name}"), value]),
        }
    }
    call.add(["-w", SOLUTION]);
    call
}

fn read(folder: &Path, log: &str, lp: &Lp) -> Result<Claim> {
    text::parse_file(folder, SOLUTION, |solution| {
        ensure!(solution.ends_with("e o f\n"), CUT_SHORT);
        let records = |tag: &'static str| {
            solution
                .lines()
                .filter_map(move |line| line.strip_prefix(tag))
        };
        let summary = records("s ").next().context("it has no status line")?;
        let stopped = || {
            if log.contains("TIME LIMIT EXCEEDED") {
                Ok(Status::TimeLimit)
            } else if log.contains("MIP GAP TOLERANCE REACHED") {
                Ok(Status::GapLimit)
            } else {
                Err(text::unknown_status(summary))
            }
        };
        // In a `j` record the value follows the index, or for an LP the basis status.
        let (status, objective, field) = match summary.split(' ').collect::<Vec<_>>()[..] {
            ["mip", _, _, "o", objective] => (Status::Optimal, objective, 1),
            ["mip", _, _, "f", objective] => (stopped()?, objective, 1),
            ["bas", _, _, "f", "f", objective] => (Status::Optimal, objective, 2),
            ["mip", _, _, "n", _] | ["bas", _, _, "n", _, _] => {
                return Ok(Claim::bare(Status::Infeasible));
            }
            _ if log.contains("HAS NO PRIMAL FEASIBLE SOLUTION") => {
                return Ok(Claim::bare(Status::Infeasible));
            }
            _ if log.contains("UNBOUNDED") || log.contains("HAS NO DUAL FEASIBLE SOLUTION") => {
                return Ok(Claim::bare(Status::InfeasibleOrUnbounded));
            }
            _ => return Ok(Claim::bare(stopped()?)),
        };
        // There are no names: GLPK numbers columns as they first appear in the model, as we do.
        let mut values = Vec::with_capacity(lp.columns.len());
        for record in records("j ") {
            let words: Vec<_> = record.split(' ').collect();
            match words.get(field) {
                Some(value) if words[0].parse() == Ok(values.len() + 1) => {
                    values.push(text::number(value)?)
                }
                _ => bail!(
                    "{} is not the record of column {}",
                    text::quoted(record),
                    values.len() + 1
                ),
            }
        }
        ensure!(
            values.len() == lp.columns.len(),
            "it has {} columns, but the model has {}",
            values.len(),
            lp.columns.len()
        );
        let objective = text::number(objective)?;
        let bound = if status == Status::Optimal {
            Some(objective)
        } else {
            text::bound_after(log, " >= ")
        };
        Ok(Claim {
            status,
            point: Some(Incumbent { values, objective }),
            bound,
        })
    })
}
