//! Gurobi's `gurobi_cl`.

use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::Value;

use super::adapter::{Adapter, Claim, Incumbent, Invocation, Request, name_and_value};
use super::text::{self, ColumnValues};
use crate::model::Lp;
use crate::solver::status::Status;

/// The only one of its solution formats that has a status.
const SOLUTION: &str = "solution.json";
const START: &str = "start.mst";

pub const GUROBI: Adapter = Adapter {
    name: "gurobi",
    title: "Gurobi",
    program: "gurobi_cl",
    version_flag: "--version",
    version: |banner| text::version_after(banner, "Gurobi Optimizer version"),
    files: &[SOLUTION, START],
    options: &[
        ("MIPGap", "0"),
        ("MIPGapAbs", "0"),
        ("IntFeasTol", "1e-9"),
        ("FeasibilityTol", "1e-8"),
        ("Threads", "1"),
        ("Seed", "1"),
        // Its output is logged already.
        ("LogFile", ""),
    ],
    first_options: &[],
    cautious_options: &[("Presolve", "0"), ("NumericFocus", "3")],
    node_limit_option: Some("NodeLimit"),
    gap_options: &["mipgap", "mipgapabs"],
    time_options: &["timelimit"],
    reserved_options: &["cutoff", "resultfile", "inputfile", "jsonsoldetail"],
    spells: |option, entry| option.replace('_', "").eq_ignore_ascii_case(entry),
    option_complaints: &["Unknown parameter", "Unable to set parameter"],
    is_clean_exit: |code, _| code == Some(0),
    hidden_rounding: 0.0,
    invocation,
    read,
};

fn invocation(request: &Request) -> Invocation {
    let mut call = Invocation::default();
    call.add([
        &format!("TimeLimit={}", request.seconds),
        &format!("ResultFile={SOLUTION}"),
    ]);
    for (name, value) in &request.options {
        let value = match value.as_str() {
            "true" => "1",
            "false" => "0",
            value => value,
        };
        call.add([&format!("{name}={value}")]);
    }
    if let Some(start) = request.start_file("# Start", name_and_value) {
        call.add([&format!("InputFile={START}")]);
        call.files.push((START, start));
    }
    call.add([&request.model]);
    call
}

fn read(folder: &Path, _log: &str, lp: &Lp) -> Result<Claim> {
    parse(&text::read_bytes(folder, SOLUTION)?, lp).context(SOLUTION)
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct GurobiJson {
    solution_info: Info,
    /// Without the zeros.
    #[serde(default)]
    vars: Vec<GurobiValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Info {
    status: u32,
    obj_val: Option<Value>,
    obj_bound: Option<Value>,
    sol_count: Option<u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct GurobiValue {
    var_name: String,
    x: Value,
}

/// Older versions write numbers as strings.
fn number(value: &Value) -> Result<f64> {
    text::number(value.to_string().trim_matches('"'))
}

fn parse(json: &[u8], lp: &Lp) -> Result<Claim> {
    let GurobiJson {
        solution_info: info,
        vars,
    } = serde_json::from_slice(json)?;
    let status = match info.status {
        2 => Status::Optimal,
        3 => return Ok(Claim::bare(Status::Infeasible)),
        4 => return Ok(Claim::bare(Status::InfeasibleOrUnbounded)),
        5 => return Ok(Claim::bare(Status::Unbounded)),
        // Iterations, nodes, solutions, work units and memory.
        7 | 8 | 10 | 16 | 17 => Status::NodeLimit,
        9 => Status::TimeLimit,
        11 => Status::Interrupted,
        15 => Status::GapLimit,
        other => return Err(text::unknown_status(&other.to_string())),
    };
    let mut point = None;
    // An LP has no count of solutions.
    if info
        .sol_count
        .map_or(status == Status::Optimal, |count| count > 0)
    {
        let mut values = ColumnValues::new(lp);
        for variable in &vars {
            values.set(&variable.var_name, number(&variable.x)?)?;
        }
        let objective = number(&info.obj_val.context("it has no ObjVal")?)?;
        point = Some(Incumbent {
            values: values.with_zeros(),
            objective,
        });
    }
    let bound = info
        .obj_bound
        .and_then(|bound| number(&bound).ok())
        .filter(|bound| bound.abs() < 1e20);
    Ok(Claim {
        status,
        point,
        bound,
    })
}
