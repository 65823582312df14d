//! `shuntcrew diff`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::audit::diff::{Differences, Side, diff};
use crate::audit::printable;

#[derive(clap::Args)]
pub struct Args {
    /// A run's folder, or its tar.gz
    #[arg(value_name = "RUN")]
    first: PathBuf,
    /// The run to compare it with
    #[arg(value_name = "OTHER_RUN")]
    second: PathBuf,
    /// List every difference, not just the first of each kind
    #[arg(long)]
    all: bool,
    /// Print every difference as JSON
    #[arg(long)]
    json: bool,
    /// Exit with 1 if the runs differ
    #[arg(long)]
    exit_code: bool,
}

pub fn run(args: Args) -> Result<()> {
    let found = diff(&Side::open(&args.first)?, &Side::open(&args.second)?)?;
    if args.json {
        println!("{}", serde_json::to_string_pretty(&found)?);
    } else if found.is_empty() {
        println!(
            "No differences: the inputs, templates, settings, models and fronts are the same."
        );
    } else {
        println!("{} -> {}", args.first.display(), args.second.display());
        print(&found, args.all);
    }
    ensure!(!args.exit_code || found.is_empty(), "the runs differ");
    Ok(())
}

fn print(found: &Differences, all: bool) {
    let (per_section, per_model) = if all {
        (usize::MAX, usize::MAX)
    } else {
        (20, 4)
    };
    let more = |indent: &str, total: usize, shown: usize| {
        if total > shown {
            println!("{indent}and {} more (--all lists them)", total - shown);
        }
    };
    let list = |indent: &str, lines: &[&String], shown: usize| {
        for line in lines.iter().take(shown) {
            println!("{indent}{}", printable(line));
        }
        more(indent, lines.len(), shown);
    };
    let heading =
        |title: &str, same: bool| println!("\n{title}:{}", if same { " the same" } else { "" });
    let section = |title, lines: &[String]| {
        heading(title, lines.is_empty());
        list("  ", &lines.iter().collect::<Vec<_>>(), per_section);
    };
    section("Inputs", &found.inputs);
    section("Templates", &found.templates);
    section("Settings", &found.settings);
    heading("Models", found.models.is_empty());
    for model in found.models.iter().take(per_section / 2) {
        println!(
            "  {}",
            printable(&format!("{}: {}", model.name, model.summary))
        );
        let (rows, columns): (Vec<_>, Vec<_>) = model
            .details
            .iter()
            .partition(|line| line.starts_with("row"));
        list("    ", &rows, per_model);
        list("    ", &columns, per_model);
    }
    more("  ", found.models.len(), per_section / 2);
    section("Front", &found.front);
}
