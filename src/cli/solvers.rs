//! `shuntcrew solvers`: what is found, and whether it works.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use comfy_table::{Table, presets};
use serde::Serialize;

use super::config::Config;
use super::console::print_json;
use crate::optimise::Clock;
use crate::solver::{Kind, Solver};

#[derive(clap::Args)]
pub struct Args {
    /// Try only this solver
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// The configuration [default: ./shuntcrew.yaml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct SolverJson {
    name: String,
    found: bool,
    works: bool,
    /// Whether `solve` would use it.
    chosen: bool,
    kind: Option<Kind>,
    version: Option<String>,
    program: Option<String>,
    seconds: Option<f64>,
    error: Option<String>,
}

impl SolverJson {
    fn new(name: &str, solver: Result<Solver>, chosen: bool) -> Self {
        let mut entry = Self {
            name: name.to_owned(),
            chosen,
            ..Self::default()
        };
        let trial = solver.and_then(|solver| {
            entry.found = true;
            entry.kind = Some(solver.kind);
            entry.version = Some(solver.version.clone());
            entry.program = Some(solver.command[0].display().to_string());
            solver.trial()
        });
        entry.works = trial.is_ok();
        entry.error = trial.as_ref().err().map(|error| format!("{error:#}"));
        entry.seconds = trial.ok();
        entry
    }

    fn row(&self) -> [String; 5] {
        let trial = match self.seconds {
            Some(seconds) => format!("solved in {:.0} ms", seconds * 1e3),
            None if self.found => "FAILED".into(),
            None => "not found".into(),
        };
        [
            self.name.clone(),
            self.kind.map(|kind| kind.to_string()).unwrap_or_default(),
            self.version.clone().unwrap_or_default(),
            trial,
            self.program
                .clone()
                .or(self.error.clone())
                .unwrap_or_default(),
        ]
    }
}

pub fn run(args: Args) -> Result<()> {
    let config = Config::load(args.config.as_deref())?;
    let clock = Clock::unlimited();
    let chosen = config.choose_solver(args.solver.as_deref(), &clock);
    let entries = if args.solver.is_some() {
        let solver = chosen
            .as_ref()
            .map_err(|error| anyhow::anyhow!("{error:#}"))?;
        vec![SolverJson::new(&solver.name, Ok(solver.clone()), true)]
    } else {
        let is_chosen = |name| chosen.as_ref().is_ok_and(|solver| solver.name == name);
        let finder = config.finder(&clock);
        let entry = |name| SolverJson::new(name, finder.named(name), is_chosen(name));
        finder.names().into_iter().map(entry).collect()
    };
    if args.json {
        print_json(&serde_json::json!({ "solvers": entries }))?;
    } else {
        let mut table = Table::new();
        table.load_style(presets::NOTHING).set_header([
            "name",
            "kind",
            "version",
            "tiny model",
            "program",
        ]);
        table.add_rows(entries.iter().map(SolverJson::row));
        println!("{}", table.trim_fmt());
        for entry in entries.iter().filter(|entry| entry.found) {
            if let Some(error) = &entry.error {
                eprintln!("{}: {error}", entry.name);
            }
        }
    }
    let chosen = chosen?;
    ensure!(
        entries.iter().any(|entry| entry.chosen && entry.works),
        "{chosen}, which `solve` would use, does not work; mend it, or choose another with --solver"
    );
    if !args.json {
        println!("\n`solve` uses {chosen}.");
    }
    Ok(())
}
