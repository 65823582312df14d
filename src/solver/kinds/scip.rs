//! SCIP's shell.

use std::path::Path;

use anyhow::{Context, Result};

use super::adapter::{Adapter, Claim, Incumbent, Invocation, Request, name_and_value};
use super::text::{self, CUT_SHORT, ColumnValues};
use crate::model::Lp;
use crate::solver::status::Status;

const SOLUTION: &str = "solution.txt";
const OPTIONS: &str = "options.set";
/// SCIP chooses its reader by the extension.
const START: &str = "start.sol";

pub const SCIP: Adapter = Adapter {
    name: "scip",
    title: "SCIP",
    program: "scip",
    version_flag: "--version",
    version: |banner| text::version_after(banner, "SCIP version"),
    files: &[SOLUTION, START],
    options: &[
        ("limits/gap", "0"),
        ("limits/absgap", "0"),
        ("randomization/randomseedshift", "0"),
        // Every column is then listed, so a file that is cut short shows.
        ("write/printzeros", "TRUE"),
    ],
    first_options: &[("numerics/feastol", "1e-8")],
    cautious_options: &[("numerics/feastol", "1e-9"), ("presolving/maxrounds", "0")],
    node_limit_option: Some("limits/totalnodes"),
    gap_options: &["limits/gap", "limits/absgap"],
    time_options: &["limits/time"],
    reserved_options: &["write/printzeros", "timing/clocktype"],
    spells: |option, entry| option == entry,
    option_complaints: &[
        "unknown parameter",
        "nvalid parameter value",
        "Invalid value",
        "input error in file <options.set>",
    ],
    is_clean_exit: |code, _| code == Some(0),
    hidden_rounding: 0.0,
    invocation,
    read,
};

fn invocation(request: &Request) -> Invocation {
    let mut call = Invocation::default();
    let (seconds, options) = (request.seconds, request.options_file());
    call.files
        .push((OPTIONS, format!("limits/time = {seconds}\n{options}")));
    call.add(["-s", OPTIONS, "-c", &format!("read {}", request.model)]);
    if let Some(mut start) = request.start_file("objective value: 0", name_and_value) {
        // A column that is left out would count as 0.
        let open = request
            .lp
            .columns
            .iter()
            .zip(request.start.unwrap_or_default())
            .filter(|(_, value)| value.is_none());
        start.extend(open.map(|(column, _)| format!("{} unknown\n", column.name)));
        call.add(["-c", &format!("read {START}")]);
        call.files.push((START, start));
    }
    call.add([
        "-c",
        "optimize",
        "-c",
        &format!("write solution {SOLUTION}"),
        "-c",
        "quit",
    ]);
    call
}

fn read(folder: &Path, log: &str, lp: &Lp) -> Result<Claim> {
    text::parse_file(folder, SOLUTION, |solution| {
        let mut lines = solution.lines();
        let heading = lines.next().context(CUT_SHORT)?;
        let status = match heading
            .strip_prefix("solution status: ")
            .unwrap_or_default()
        {
            "optimal solution found" => Status::Optimal,
            "infeasible" => return Ok(Claim::bare(Status::Infeasible)),
            "infeasible or unbounded" => return Ok(Claim::bare(Status::InfeasibleOrUnbounded)),
            "unbounded" => return Ok(Claim::bare(Status::Unbounded)),
            "gap limit reached" | "primal limit reached" | "dual limit reached" => Status::GapLimit,
            "time limit reached" => Status::TimeLimit,
            "user interrupt" | "termination signal received" => Status::Interrupted,
            other if other.ends_with("limit reached") => Status::NodeLimit,
            _ => return Err(text::unknown_status(heading)),
        };
        let point = match lines.next().context(CUT_SHORT)? {
            "no solution available" => None,
            line => {
                let objective = text::number(line.trim_start_matches("objective value:"))?;
                let mut values = ColumnValues::new(lp);
                for line in lines {
                    values.set_line(line)?;
                }
                Some(Incumbent {
                    values: values.complete()?,
                    objective,
                })
            }
        };
        Ok(Claim {
            status,
            point,
            bound: text::bound_after(log, "Dual Bound         :"),
        })
    })
}
