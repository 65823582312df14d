//! HiGHS.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::text::{self, CUT_SHORT, Values};
use super::{Adapter, Claim, Invocation, Point, Request, Role, Status, name_and_value};
use crate::model::Lp;

const SOLUTION: &str = "solution.txt";
const OPTIONS: &str = "options.txt";
const START: &str = "start.txt";

pub struct Highs;

impl Adapter for Highs {
    fn version_query(&self) -> (&'static str, &'static str) {
        ("--version", "HiGHS version")
    }

    fn files(&self) -> &'static [&'static str] {
        &[SOLUTION, START]
    }

    fn options(&self, cautious: bool) -> Vec<(&'static str, &'static str)> {
        let mut options = vec![
            ("mip_rel_gap", "0"),
            ("mip_abs_gap", "0"),
            ("threads", "1"),
            ("random_seed", "1"),
            // Its output is logged already.
            ("log_file", "\"\""),
        ];
        if cautious {
            options.extend([("mip_feasibility_tolerance", "1e-9"), ("presolve", "off")]);
        } else {
            options.extend([("mip_feasibility_tolerance", "1e-8")]);
        }
        options
    }

    fn node_limit_option(&self) -> Option<&'static str> {
        Some("mip_max_nodes")
    }

    fn role(&self, option: &str) -> Role {
        match option {
            "mip_rel_gap" | "mip_abs_gap" => Role::Gap,
            "time_limit" => Role::Seconds,
            "objective_bound"
            | "solve_relaxation"
            | "solution_file"
            | "read_solution_file"
            | "write_solution_style"
            | "write_solution_to_file" => Role::Reserved,
            _ => Role::Other,
        }
    }

    fn invocation(&self, request: &Request) -> Invocation {
        let mut call = Invocation::default();
        call.add([
            "--model_file",
            &request.model,
            "--options_file",
            OPTIONS,
            "--solution_file",
            SOLUTION,
        ]);
        call.add(["--time_limit", &request.seconds.to_string()]);
        let mut options = request.options_file();
        // Older releases may not know the option. A profile's own lines come later, and so win.
        let release = request
            .version
            .split('.')
            .map_while(|part| part.parse::<u32>().ok());
        if request.start.is_some() && release.ge([1, 15]) {
            // With a start in hand, this search for a first solution is a fifth of a small solve.
            options.insert_str(0, "mip_heuristic_run_feasibility_jump = false\n");
        }
        call.files.push((OPTIONS, options));
        // The one layout in which a start may be partial.
        if let Some(start) = request.start_file("=obj= 0", name_and_value) {
            call.add(["--read_solution_file", START]);
            call.files.push((START, start));
        }
        call
    }

    fn option_complaints(&self) -> &'static [&'static str] {
        &[
            "getOptionIndex:",
            "checkOptionValue:",
            "setLocalOptionValue:",
            "Cannot read value",
        ]
    }

    fn is_clean_exit(&self, code: Option<i32>, _log: &str) -> bool {
        // 1 follows a warning.
        matches!(code, Some(0 | 1))
    }

    fn read(&self, folder: &Path, log: &str, lp: &Lp) -> Result<Claim> {
        text::parse_file(folder, SOLUTION, |solution| {
            let mut lines = solution.lines().filter(|line| !line.is_empty());
            let mut after = |label: &str| {
                let line = lines.next().context(CUT_SHORT)?;
                line.strip_prefix(label)
                    .with_context(|| format!("expected {label:?}, found {}", text::quoted(line)))
            };
            after("Model status")?;
            let status = match after("")? {
                "Optimal" => Status::Optimal,
                "Infeasible" => return Ok(Claim::bare(Status::Infeasible)),
                "Primal infeasible or unbounded" => {
                    return Ok(Claim::bare(Status::InfeasibleOrUnbounded));
                }
                "Unbounded" => return Ok(Claim::bare(Status::Unbounded)),
                "Time limit reached" => Status::TimeLimit,
                "Solution limit reached" | "Iteration limit reached" => Status::NodeLimit,
                "Target for objective reached" => Status::GapLimit,
                "Interrupted by user" => Status::Interrupted,
                other => return Err(text::unknown_status(other)),
            };
            after("# Primal solution values")?;
            let mut point = None;
            if after("")? == "Feasible" {
                let objective = text::number(after("Objective ")?)?;
                let count = after("# Columns ")?;
                ensure!(
                    count.parse() == Ok(lp.columns.len()),
                    "it has {} columns, but the model has {}",
                    text::quoted(count),
                    lp.columns.len()
                );
                let mut values = Values::new(lp);
                for _ in &lp.columns {
                    values.set_line(after("")?)?;
                }
                point = Some(Point {
                    values: values.complete()?,
                    objective,
                });
            }
            ensure!(lines.any(|line| line == "# Basis"), CUT_SHORT);
            Ok(Claim {
                status,
                point,
                bound: text::bound_after(log, "Dual bound"),
            })
        })
    }
}
