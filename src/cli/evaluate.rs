//! `shuntcrew evaluate`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::night::Night;
use crate::report::{Comparison, Evaluation, words};
use crate::run::StoredRun;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: Night,
    /// A table with the columns `driver` and `task`: CSV, TSV, or FILE.xlsx#Sheet
    plan: PathBuf,
    /// Compare the plan with the front of this run (a folder or a tar.gz)
    #[arg(long, value_name = "RUN")]
    against: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Output<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    against: Option<Comparison>,
}

pub fn run(args: Args) -> Result<()> {
    let instance = args.night.load()?;
    let evaluation = &Evaluation::of_table(&instance.depot, &args.plan)?;
    let compare = |run: &PathBuf| {
        let contents = StoredRun::open(run)?.contents()?;
        Comparison::new(&instance.depot, evaluation, &contents)
            .with_context(|| format!("cannot compare with {}", run.display()))
    };
    let against = args.against.as_ref().map(compare).transpose()?;
    if args.json {
        let output = Output {
            evaluation,
            against,
        };
        println!("{}", serde_json::to_string_pretty(&output)?);
    } else {
        print!("{}", evaluation.text());
        if let Some(comparison) = against {
            print!("\n{}", comparison.text(evaluation));
        }
    }
    ensure!(
        evaluation.valid,
        "{} has {}",
        args.plan.display(),
        words::count(evaluation.violations.len(), "violation")
    );
    Ok(())
}
