//! COIN-OR CBC, installed or bundled.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::adapter::{Adapter, Claim, Incumbent, Invocation, Request};
use super::text::{self, CUT_SHORT, ColumnValues};
use crate::model::Lp;
use crate::solver::status::Status;

/// Has the status and the names, but only 8 digits.
const SOLUTION: &str = "solution.txt";
/// Has every digit, and nothing else.
const EXACT: &str = "solution.bin";
const START: &str = "start.txt";

/// Without preprocessing, CBC 2.10 may prove a model infeasible by tightening bounds. It logs this
/// line, and then crashes as it starts on the solution file.
const TIGHTENED_OUT: &str = "Problem is infeasible - tightenPrimalBounds!";
/// A request for help, which flushes the log before that crash.
const FLUSH_LOG: &str = "-quit?";

pub const CBC: Adapter = Adapter {
    name: "cbc",
    title: "CBC",
    program: "cbc",
    // `--version` would wait for commands.
    version_flag: "-quit",
    version,
    files: &[SOLUTION, EXACT, START],
    options: &[
        ("ratioGap", "0"),
        ("allowableGap", "0"),
        ("increment", "0"),
        ("integerTolerance", "1e-9"),
        ("randomCbcSeed", "1"),
        ("randomSeed", "1"),
        // Route models are small and tight: these cost more than they save.
        ("preprocess", "off"),
        ("cuts", "off"),
        ("heuristics", "off"),
    ],
    first_options: &[("primalTolerance", "1e-8")],
    cautious_options: &[
        ("primalTolerance", "1e-7"),
        ("scaling", "off"),
        ("presolve", "off"),
    ],
    node_limit_option: Some("maxNodes"),
    gap_options: &["ratio!gap", "allow!ablegap", "inc!rement"],
    time_options: &["sec!onds"],
    reserved_options: &[
        "cuto!ff",
        "direction",
        "max!imize",
        "min!imize",
        "import",
        "solv!e",
        "branch!andcut",
        "initials!olve",
        "solu!tion",
        "saves!olution",
        "printi!ngoptions",
        "printm!ask",
        "mips!tart",
        "timem!ode",
        "quit",
        "exit",
        "end",
        "stop",
    ],
    spells,
    option_complaints: &[
        "No match for",
        "Short match for",
        "Multiple matches for",
        "is illegal for",
        "Possible options for",
        "was provided for",
        "Unrecognized parameter",
        "Illegal parameter value",
        // After a word that takes no value, the value is taken for a model's file.
        "Unable to open file ./on",
        "Unable to open file ./off",
    ],
    is_clean_exit: |code, log| code == Some(0) || log.contains(TIGHTENED_OUT),
    hidden_rounding: 0.0,
    invocation,
    read,
};

fn version<'a>(banner: &'a str) -> Option<&'a str> {
    // After 2.10 the banner is one line: `CBC devel (git:4e30be6) — COIN-OR Branch and Cut`.
    let newer = |line: &'a str| Some(line.strip_prefix("CBC ")?.split_once(" — ")?.0);
    text::version_after(banner, "Version:").or_else(|| banner.lines().find_map(newer))
}

/// CBC takes any case, and a name cut down as far as the `!`.
fn spells(option: &str, entry: &str) -> bool {
    let (option, shortest) = (
        option.to_ascii_lowercase(),
        entry.split('!').next().unwrap_or(entry),
    );
    option.starts_with(shortest) && entry.replace('!', "").starts_with(&option)
}

fn invocation(request: &Request) -> Invocation {
    // CBC carries out its arguments in order.
    let mut call = Invocation::default();
    call.add([
        "-import",
        &request.model,
        "-timeMode",
        "elapsed",
        "-seconds",
        &request.seconds.to_string(),
    ]);
    for (name, value) in &request.options {
        let value = match value.as_str() {
            "true" => "on",
            "false" => "off",
            value => value,
        };
        call.add([&format!("-{name}"), value]);
    }
    if let Some(start) = request.start_file("Start", |index, name, value| {
        format!("{index} {name} {value}")
    }) {
        call.add(["-mipstart", START]);
        call.files.push((START, start));
    }
    call.add(["-solve", FLUSH_LOG]);
    call.add(["-solution", SOLUTION, "-saveSolution", EXACT, "-quit"]);
    call
}

fn read(folder: &Path, log: &str, lp: &Lp) -> Result<Claim> {
    if log.contains(TIGHTENED_OUT) && text::read_bytes(folder, SOLUTION)?.is_empty() {
        return Ok(Claim::bare(Status::Infeasible));
    }
    text::parse_file(folder, SOLUTION, |solution| {
        let (heading, lines) = solution.split_once('\n').context(CUT_SHORT)?;
        let (said, objective) = heading
            .split_once(" - objective value")
            .ok_or_else(|| text::unknown_status(heading))?;
        let (status, has_point) = status(said, log)?;
        let point = has_point.then(|| {
            point(
                lines,
                text::number(objective)?,
                &text::read_bytes(folder, EXACT)?,
                lp,
            )
        });
        let bound = text::bound_after(log, "(best possible")
            .or_else(|| text::bound_after(log, "Lower bound:"));
        let (status, bound) = match (status, said.contains("gap")) {
            (Status::Optimal, false) => (status, None),
            // Development builds speak of a gap even when it is 0; the bound settles that.
            (Status::Optimal, true) if bound.is_none() => (Status::GapLimit, None),
            _ => (status, bound),
        };
        Ok(Claim {
            status,
            point: point.transpose()?,
            bound,
        })
    })
}

/// ColumnValues follow every heading. They are a solution only where this says so.
fn status(said: &str, log: &str) -> Result<(Status, bool)> {
    let (reason, remark) = said.split_once(" (").unwrap_or((said, ""));
    let status = match reason {
        // Development builds have written the relaxation as optimal when time ran out.
        "Optimal" if log.contains("Result - Stopped on time") => {
            return Ok((Status::TimeLimit, false));
        }
        "Optimal" => Status::Optimal,
        "Infeasible" | "Integer infeasible" => return Ok((Status::Infeasible, false)),
        "Unbounded" => return Ok((Status::Unbounded, false)),
        "Stopped on time" => Status::TimeLimit,
        "Stopped on ctrl-c" => Status::Interrupted,
        "Stopped on iterations" if log.contains("Result - User ctrl-c") => Status::Interrupted,
        "Stopped on iterations" | "Stopped on solutions" => Status::NodeLimit,
        _ => return Err(text::unknown_status(said)),
    };
    Ok((status, !remark.contains("no integer solution")))
}

/// Takes the names from the text and the values from the binary file. The two must agree.
fn point(lines: &str, objective: f64, exact: &[u8], lp: &Lp) -> Result<Incumbent> {
    let exact = Exact::parse(exact, lp.columns.len())
        .with_context(|| format!("{EXACT} is cut short, or is for another model"))?;
    let agree = |shown: f64, exact: f64| (shown - exact).abs() <= 1e-7 * exact.abs().max(1.0);
    ensure!(
        agree(objective, exact.objective),
        "the objective is {objective} here, but {} in {EXACT}",
        exact.objective
    );
    let mut values = ColumnValues::new(lp);
    let mut unnamed = exact.values;
    for line in lines.lines() {
        // `**` marks a value outside its bounds, which the check will judge.
        let words: Vec<_> = line
            .trim_start()
            .trim_start_matches("**")
            .split_whitespace()
            .collect();
        let [index, name, shown, _reduced_cost] = words[..] else {
            bail!("{} is not a line of a solution", text::quoted(line));
        };
        let slot = index
            .parse()
            .ok()
            .and_then(|index: usize| unnamed.get_mut(index));
        let value = std::mem::take(
            slot.with_context(|| format!("no column has the number {}", text::quoted(index)))?,
        );
        let shown = text::number(shown)?;
        values.set(name, value)?;
        ensure!(
            agree(shown, value),
            "{name} is {shown} here, but {value} in {EXACT}"
        );
    }
    if let Some(index) = unnamed.iter().position(|value| !agree(0.0, *value)) {
        bail!(
            "column {index} is missing, but is {} in {EXACT}; {CUT_SHORT}",
            unnamed[index]
        );
    }
    Ok(Incumbent {
        values: values.with_zeros(),
        objective,
    })
}

struct Exact {
    objective: f64,
    values: Vec<f64>,
}

impl Exact {
    /// Counts of rows and columns, the objective, two numbers per row, then values and reduced costs.
    fn parse(bytes: &[u8], columns: usize) -> Option<Self> {
        let (rows, bytes) = bytes.split_first_chunk()?;
        let (stated_columns, bytes) = bytes.split_first_chunk()?;
        let rows = u32::from_ne_bytes(*rows) as usize;
        if u32::from_ne_bytes(*stated_columns) as usize != columns
            || bytes.len() != 8 * (1 + 2 * rows + 2 * columns)
        {
            return None;
        }
        let mut numbers = bytes
            .as_chunks()
            .0
            .iter()
            .map(|chunk| f64::from_ne_bytes(*chunk));
        let objective = numbers.next().filter(|number| number.is_finite())?;
        let values: Vec<_> = numbers.skip(2 * rows).take(columns).collect();
        values
            .iter()
            .all(|value| value.is_finite())
            .then_some(Self { objective, values })
    }
}
