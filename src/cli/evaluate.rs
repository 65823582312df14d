//! `shuntcrew evaluate`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::config::Config;
use super::night::NightArgs;
use crate::model::Templates;
use crate::report::{Comparison, Evaluation, run_name};
use crate::run::files::write_files;
use crate::run::layout::TEMPLATES;
use crate::run::{StoredRun, claim_empty};
use crate::words;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: NightArgs,
    /// A table with the columns `driver` and `task`: CSV, TSV, or FILE.xlsx#Sheet
    plan: PathBuf,
    /// Compare the plan with the front of this run (a folder or a tar.gz), and hold it to the
    /// run's rules
    #[arg(long, value_name = "RUN")]
    against: Option<PathBuf>,
    /// Hold the plan to the rules in this folder of templates [default: the configuration's]
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
    /// The configuration [default: ./shuntcrew.yaml, if there is one]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Write the plan's page and duty sheets to this new or empty folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct EvaluationJson<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    against: Option<Comparison>,
}

pub fn run(args: Args) -> Result<()> {
    let config = Config::load_for(args.config.as_deref(), &[&args.night.instance])?;
    let instance = args.night.load()?;
    let depot = &instance.depot;
    let mut templates = Vec::new();
    if let Some(folder) = args.templates.as_ref().or(config.templates.as_ref()) {
        templates.push(Templates::with_overrides(folder)?);
    }
    let mut run = None;
    if let Some(path) = &args.against {
        let stored = StoredRun::open(path)?;
        let contents = stored.contents()?;
        if !contents.built_in_templates {
            templates.push(Templates::with_overrides(&stored.folder().join(TEMPLATES))?);
        }
        run = Some((path, contents));
    }
    let evaluation = &Evaluation::of_table(depot, &args.plan, &templates)?;
    let against = run.map(|(path, contents)| {
        Comparison::new(depot, evaluation, &contents)
            .with_context(|| format!("cannot compare with {}", path.display()))
    });
    let against = against.transpose()?;
    for notice in &evaluation.notices {
        eprintln!("note: {notice}");
    }
    if let Some(out) = &args.out {
        let plan = args.plan.file_name().unwrap_or_default().to_string_lossy();
        let files = evaluation.files(depot, &plan, &run_name(out)?)?;
        let _lock = claim_empty(out)?;
        write_files(out, &files)?;
    }
    if args.json {
        let output = EvaluationJson {
            evaluation,
            against,
        };
        println!("{}", serde_json::to_string_pretty(&output)?);
    } else {
        print!("{}", evaluation.text());
        if let Some(comparison) = against {
            print!("\n{}", comparison.text(evaluation));
        }
        if let Some(out) = &args.out {
            let [report, sheets] = ["report.html", "sheets.html"].map(|name| out.join(name));
            println!(
                "\nReport: {}\nSheets: {}",
                report.display(),
                sheets.display()
            );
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
