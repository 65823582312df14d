//! Gurobi's `gurobi_cl`.

use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::Value;

use super::text::{self, Values};
use super::{Adapter, Claim, Invocation, Point, Request, Role, Status, name_and_value};
use crate::model::Lp;

/// The only one of its solution formats that has a status.
const SOLUTION: &str = "solution.json";
const START: &str = "start.mst";

pub struct Gurobi;

impl Adapter for Gurobi {
    fn version<'a>(&self, banner: &'a str) -> Option<&'a str> {
        text::version_after(banner, "Gurobi Optimizer version")
    }

    fn files(&self) -> &'static [&'static str] {
        &[SOLUTION, START]
    }

    fn options(&self, cautious: bool) -> Vec<(&'static str, &'static str)> {
        let mut options = vec![
            ("MIPGap", "0"),
            ("MIPGapAbs", "0"),
            ("IntFeasTol", "1e-9"),
            ("FeasibilityTol", "1e-8"),
            ("Threads", "1"),
            ("Seed", "1"),
            // Its output is logged already.
            ("LogFile", ""),
        ];
        if cautious {
            options.extend([("Presolve", "0"), ("NumericFocus", "3")]);
        }
        options
    }

    fn node_limit_option(&self) -> Option<&'static str> {
        Some("NodeLimit")
    }

    fn role(&self, option: &str) -> Role {
        match option.to_ascii_lowercase().replace('_', "").as_str() {
            "mipgap" | "mipgapabs" => Role::Gap,
            "timelimit" => Role::Seconds,
            "cutoff" | "resultfile" | "inputfile" | "jsonsoldetail" => Role::Reserved,
            _ => Role::Other,
        }
    }

    fn invocation(&self, request: &Request) -> Invocation {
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

    fn option_complaints(&self) -> &'static [&'static str] {
        &["Unknown parameter", "Unable to set parameter"]
    }

    fn read(&self, folder: &Path, _log: &str, lp: &Lp) -> Result<Claim> {
        parse(&text::read_bytes(folder, SOLUTION)?, lp).context(SOLUTION)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Solution {
    solution_info: Info,
    /// Without the zeros.
    #[serde(default)]
    vars: Vec<Variable>,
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
struct Variable {
    var_name: String,
    x: Value,
}

/// Older versions write numbers as strings.
fn number(value: &Value) -> Result<f64> {
    text::number(value.to_string().trim_matches('"'))
}

fn parse(json: &[u8], lp: &Lp) -> Result<Claim> {
    let Solution {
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
        let mut values = Values::new(lp);
        for variable in &vars {
            values.set(&variable.var_name, number(&variable.x)?)?;
        }
        let objective = number(&info.obj_val.context("it has no ObjVal")?)?;
        point = Some(Point {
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
