//! HiGHS.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::adapter::{Adapter, Claim, Incumbent, Invocation, Request, name_and_value};
use super::text::{self, CUT_SHORT, ColumnValues};
use crate::model::Lp;
use crate::solver::status::Status;

const SOLUTION: &str = "solution.txt";
const OPTIONS: &str = "options.txt";
const START: &str = "start.txt";

pub const HIGHS: Adapter = Adapter {
    name: "highs",
    title: "HiGHS",
    program: "highs",
    version_flag: "--version",
    version: |banner| text::version_after(banner, "HiGHS version"),
    files: &[SOLUTION, START],
    options: &[
        ("mip_rel_gap", "0"),
        ("mip_abs_gap", "0"),
        ("threads", "1"),
        ("random_seed", "1"),
        // Its output is logged already.
        ("log_file", "\"\""),
    ],
    first_options: &[("mip_feasibility_tolerance", "1e-8")],
    cautious_options: &[("mip_feasibility_tolerance", "1e-9"), ("presolve", "off")],
    node_limit_option: Some("mip_max_nodes"),
    gap_options: &["mip_rel_gap", "mip_abs_gap"],
    time_options: &["time_limit"],
    reserved_options: &[
        "objective_bound",
        "solve_relaxation",
        "solution_file",
        "read_solution_file",
        "write_solution_style",
        "write_solution_to_file",
    ],
    spells: |option, entry| option == entry,
    option_complaints: &[
        "getOptionIndex:",
        "checkOptionValue:",
        "setLocalOptionValue:",
        "Cannot read value",
    ],
    // 1 follows a warning.
    is_clean_exit: |code, _| matches!(code, Some(0 | 1)),
    hidden_rounding: 0.0,
    invocation,
    read,
};

fn invocation(request: &Request) -> Invocation {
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
    // A version that is not known counts as the oldest.
    let is_at_least = |release: [u32; 3]| {
        let parts = request.version.split('.');
        parts.map_while(|part| part.parse::<u32>().ok()).ge(release)
    };
    // Older releases may not know the option. A profile's own lines come later, and so win.
    if request.start.is_some() && is_at_least([1, 15, 0]) {
        // With a start in hand, this search for a first solution is a fifth of a small solve.
        options.insert_str(0, "mip_heuristic_run_feasibility_jump = false\n");
    }
    call.files.push((OPTIONS, options));
    // The one layout in which a start may be partial. Older releases fail on it.
    if is_at_least([1, 8, 1])
        && let Some(start) = request.start_file("=obj= 0", name_and_value)
    {
        call.add(["--read_solution_file", START]);
        call.files.push((START, start));
    }
    call
}

fn read(folder: &Path, log: &str, lp: &Lp) -> Result<Claim> {
    text::parse_file(folder, SOLUTION, |solution| {
        let mut lines = solution.lines().filter(|line| !line.is_empty());
        after(&mut lines, "Model status")?;
        let status = match lines.next().context(CUT_SHORT)? {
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
        after(&mut lines, "# Primal solution values")?;
        let verdict = lines.find(|line| ["Feasible", "Infeasible", "None"].contains(line));
        let point = (verdict == Some("Feasible")).then(|| point(&mut lines, lp));
        let point = point.transpose()?;
        after(&mut lines, "# Basis")?;
        Ok(Claim {
            status,
            point,
            bound: text::bound_after(log, "Dual bound"),
        })
    })
}

/// The rest of the next line that starts with `label`. Releases add lines of their own, such as
/// `Objective_bound` in 1.16, so the lines before it are skipped.
fn after<'a>(lines: &mut impl Iterator<Item = &'a str>, label: &str) -> Result<&'a str> {
    lines
        .find_map(|line| line.strip_prefix(label))
        .with_context(|| {
            format!("no line starts with {label:?}; {CUT_SHORT}, or has an unknown layout")
        })
}

fn point<'a>(lines: &mut impl Iterator<Item = &'a str>, lp: &Lp) -> Result<Incumbent> {
    let objective = text::number(after(lines, "Objective ")?)?;
    let count = after(lines, "# Columns ")?;
    ensure!(
        count.parse() == Ok(lp.columns.len()),
        "it has {} columns, but the model has {}",
        text::quoted(count),
        lp.columns.len()
    );
    let mut values = ColumnValues::new(lp);
    for line in lines.take(lp.columns.len()) {
        values.set_line(line)?;
    }
    Ok(Incumbent {
        values: values.complete()?,
        objective,
    })
}
