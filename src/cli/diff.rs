//! `shuntcrew diff`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::audit::diff::{DISTANCE, Differences, Side, diff};
use crate::words::printable;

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
    /// Show only the answers, and exit with 1 unless the drivers and the fronts' points are the same
    #[arg(long, conflicts_with = "exit_code")]
    same_answer: bool,
}

pub fn run(args: Args) -> Result<()> {
    let found = diff(&Side::open(&args.first)?, &Side::open(&args.second)?)?;
    if args.json {
        super::console::print_json(&found)?;
    } else if found.is_empty() {
        println!(
            "No differences: the inputs, templates, settings, models and fronts are the same."
        );
    } else {
        println!("{} -> {}", args.first.display(), args.second.display());
        let printer = Printer { all: args.all };
        printer.answers(&found);
        if !args.same_answer {
            printer.causes(&found);
        }
    }
    ensure!(!args.exit_code || found.is_empty(), "the runs differ");
    ensure!(
        !args.same_answer || found.same_answer,
        "the runs do not give the same answer"
    );
    Ok(())
}

/// The most lines of a section.
const LINES: usize = 12;
/// The most lines of a kind that comes by the hundred: distances, models, rows and columns.
const SAMPLES: usize = 3;

struct Printer {
    all: bool,
}

impl Printer {
    fn answers(&self, found: &Differences) {
        heading("Answer", found.same_answer);
        println!(
            "  first:  {}\n  second: {}",
            found.answers[0], found.answers[1]
        );
        self.section("Front", &found.front);
        if let Some(duties) = &found.duties {
            let [first, second] = duties.plans;
            self.section(
                &format!("Who does what, plan {first} -> plan {second}"),
                &duties.changes,
            );
        }
    }

    fn causes(&self, found: &Differences) {
        heading("Inputs", found.inputs.is_empty());
        let (distances, others): (Vec<_>, Vec<_>) = found
            .inputs
            .iter()
            .partition(|line| line.starts_with(DISTANCE));
        self.list("  ", &others, LINES);
        self.list("  ", &distances, SAMPLES);
        self.section("Templates", &found.templates);
        self.section("Settings", &found.settings);

        heading("Models", found.models.is_empty());
        let shown = self.shown(SAMPLES);
        let mut show_details = true;
        for model in found.models.iter().take(shown) {
            println!(
                "  {}",
                printable(&format!("{}: {}", model.name, model.summary))
            );
            if show_details && !model.details.is_empty() {
                let (rows, columns): (Vec<_>, Vec<_>) = model
                    .details
                    .iter()
                    .partition(|line| line.starts_with("row"));
                self.list("    ", &rows, SAMPLES);
                self.list("    ", &columns, SAMPLES);
                // One model's serve as an example of the rest.
                show_details = self.all;
            }
        }
        more("  ", found.models.len(), shown);
    }

    fn section(&self, title: &str, lines: &[String]) {
        heading(title, lines.is_empty());
        self.list("  ", lines, LINES);
    }

    fn list(&self, indent: &str, lines: &[impl AsRef<str>], most: usize) {
        for line in lines.iter().take(self.shown(most)) {
            println!("{indent}{}", printable(line.as_ref()));
        }
        more(indent, lines.len(), self.shown(most));
    }

    fn shown(&self, most: usize) -> usize {
        if self.all { usize::MAX } else { most }
    }
}

fn heading(title: &str, same: bool) {
    println!("\n{title}:{}", if same { " the same" } else { "" });
}

fn more(indent: &str, total: usize, shown: usize) {
    if total > shown {
        println!("{indent}and {} more (--all lists them)", total - shown);
    }
}
