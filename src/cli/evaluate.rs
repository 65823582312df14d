//! `shuntcrew evaluate`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use crate::input;
use crate::report::{Comparison, Evaluation, words};
use crate::run::StoredRun;

#[derive(clap::Args)]
pub struct Args {
    /// An instance's folder, or its instance.yaml
    instance: PathBuf,
    /// A table with the columns `driver` and `task`: CSV, TSV, or FILE.xlsx#Sheet
    plan: PathBuf,
    /// Compare the plan with the front of this run (a folder or a tar.gz)
    #[arg(long, value_name = "RUN")]
    against: Option<PathBuf>,
    /// Tonight's tasks, in place of the instance's own
    #[arg(long, value_name = "FILE")]
    tasks: Option<PathBuf>,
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
    let instance = input::load(&args.instance, args.tasks.as_deref())?;
    for notice in &instance.notices {
        eprintln!("note: {notice}");
    }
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
