//! SCIP's shell.

use std::path::Path;

use anyhow::{Context, Result};

use super::text::{self, CUT_SHORT, Values};
use super::{Adapter, Claim, Invocation, Point, Request, Role, Status, name_and_value};
use crate::model::Lp;

const SOLUTION: &str = "solution.txt";
const OPTIONS: &str = "options.set";
/// SCIP chooses its reader by the extension.
const START: &str = "start.sol";

pub struct Scip;

impl Adapter for Scip {
    fn version<'a>(&self, banner: &'a str) -> Option<&'a str> {
        text::version_after(banner, "SCIP version")
    }

    fn files(&self) -> &'static [&'static str] {
        &[SOLUTION, START]
    }

    fn options(&self, cautious: bool) -> Vec<(&'static str, &'static str)> {
        let mut options = vec![
            ("limits/gap", "0"),
            ("limits/absgap", "0"),
            ("randomization/randomseedshift", "0"),
            // Every column is then listed, so a file that is cut short shows.
            ("write/printzeros", "TRUE"),
        ];
        if cautious {
            options.extend([("numerics/feastol", "1e-9"), ("presolving/maxrounds", "0")]);
        } else {
            options.push(("numerics/feastol", "1e-8"));
        }
        options
    }

    fn node_limit_option(&self) -> Option<&'static str> {
        Some("limits/totalnodes")
    }

    fn role(&self, option: &str) -> Role {
        match option {
            "limits/gap" | "limits/absgap" => Role::Gap,
            "limits/time" => Role::Seconds,
            "write/printzeros" | "timing/clocktype" => Role::Reserved,
            _ => Role::Other,
        }
    }

    fn invocation(&self, request: &Request) -> Invocation {
        let mut call = Invocation::default();
        call.files.push((
            OPTIONS,
            format!(
                "limits/time = {}\n{}",
                request.seconds,
                request.options_file()
            ),
        ));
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

    fn option_complaints(&self) -> &'static [&'static str] {
        &[
            "unknown parameter",
            "nvalid parameter value",
            "Invalid value",
            "input error in file <options.set>",
        ]
    }

    fn read(&self, folder: &Path, log: &str, lp: &Lp) -> Result<Claim> {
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
                "gap limit reached" | "primal limit reached" | "dual limit reached" => {
                    Status::GapLimit
                }
                "time limit reached" => Status::TimeLimit,
                "user interrupt" | "termination signal received" => Status::Interrupted,
                other if other.ends_with("limit reached") => Status::NodeLimit,
                _ => return Err(text::unknown_status(heading)),
            };
            let point = match lines.next().context(CUT_SHORT)? {
                "no solution available" => None,
                line => {
                    let objective = text::number(line.trim_start_matches("objective value:"))?;
                    let mut values = Values::new(lp);
                    for line in lines {
                        values.set_line(line)?;
                    }
                    Some(Point {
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
}
