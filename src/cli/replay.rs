//! `shuntcrew replay`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use comfy_table::{CellAlignment, Table, presets};
use indicatif::ProgressBar;
use rayon::prelude::*;

use super::config::Config;
use super::signals;
use crate::audit::replay::{Agreement, Replay, Replayed, SolveFigures};
use crate::run::StoredRun;
use crate::words::{count, first_few, printable};

#[derive(clap::Args)]
pub struct Args {
    /// A run's folder, or its tar.gz
    run: PathBuf,
    /// The solver to ask: cbc, highs, glpk, or a profile of your configuration
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// Only the models whose names start with this, such as anchor or nnc-017; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Solvers at once [default: all cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// For the whole replay
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    time_limit: Duration,
    /// The configuration file [default: ./shuntcrew.yaml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Keep the solver's logs and solutions in this new folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the comparison as JSON
    #[arg(long)]
    json: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("expected a number of seconds above 0")
}

pub fn run(args: Args) -> Result<()> {
    let run = StoredRun::open(&args.run)?;
    let header = run.header()?;
    let format = header.settings.format;
    let mut solves = run.solves(format)?;
    for prefix in &args.only {
        let mut names = solves.iter().map(|(place, _)| &place.name);
        ensure!(
            names.any(|name| name.starts_with(prefix)),
            "no model's name starts with {prefix:?}; the names are those in models/"
        );
    }
    let is_named = |name: &str| args.only.iter().any(|prefix| name.starts_with(prefix));
    solves.retain(|(place, _)| args.only.is_empty() || is_named(&place.name));
    ensure!(
        !solves.is_empty(),
        "{} has no finished model to replay",
        args.run.display()
    );

    let config = Config::load(args.config.as_deref())?;
    if let Some(path) = config
        .path
        .as_ref()
        .filter(|path| args.config.is_none() && run.encloses(path))
    {
        bail!(
            "{} lies inside the run, and a run's commands are never executed. Start from another \
             folder, or name your own file with --config",
            path.display()
        );
    }
    let temporary = tempfile::tempdir().context("cannot make a scratch folder")?;
    if let Some(out) = &args.out {
        let unused = !out.exists()
            || out
                .read_dir()
                .is_ok_and(|mut entries| entries.next().is_none());
        ensure!(
            unused && !run.encloses(out),
            "--out needs a new folder outside the run, which {} is not",
            out.display()
        );
    }
    signals::watch_signals()?;
    let solver = config.choose_solver(args.solver.as_deref(), &signals::clock(Duration::MAX))?;
    let original = printable(&format!("{} {}", header.solver.kind, header.solver.version));
    eprintln!(
        "Replaying {} on {solver}; the run used {original}.",
        count(solves.len(), "model")
    );

    let clock = signals::clock(args.time_limit);
    let scratch = args.out.as_deref().unwrap_or(temporary.path());
    let replay = Replay {
        run: &run,
        format,
        solver: &solver,
        scratch,
        clock: &clock,
    };
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(args.jobs.map_or(0, NonZeroUsize::get))
        .build()?;
    let bar = ProgressBar::new(solves.len() as u64);
    let rows: Vec<_> = pool.install(|| {
        let each = solves.par_iter().with_max_len(1);
        each.map(|(place, record)| replay.model(place, record))
            .inspect(|_| bar.inc(1))
            .collect()
    });
    bar.finish_and_clear();
    // A closed pipe ends the process at once, so the scratch folders go before anything is printed.
    drop((run, temporary));

    let with = |agreement| {
        let rows = rows.iter().filter(|row| row.agreement == agreement);
        rows.map(|row| printable(&row.model)).collect::<Vec<_>>()
    };
    let (disagree, failed) = (with(Agreement::Disagrees), with(Agreement::Failed));
    if args.json {
        let replayed_on = serde_json::json!({"name": solver.name, "kind": solver.kind, "version": solver.version});
        let json = serde_json::json!({"recorded_on": header.solver, "replayed_on": replayed_on, "models": rows});
        println!("{json:#}");
    } else {
        println!("{}\n", table(&rows));
        let mut tally = format!(
            "{} of {} agree",
            with(Agreement::Agrees).len(),
            count(rows.len(), "model")
        );
        for (number, word) in [
            (disagree.len(), "disagree"),
            (failed.len(), "failed"),
            (
                with(Agreement::Undecided).len(),
                "undecided, since a solve stopped at a limit",
            ),
        ] {
            if number > 0 {
                tally += &format!("; {number} {word}");
            }
        }
        let total = |side: fn(&Replayed) -> Option<SolveFigures>| {
            rows.iter()
                .filter_map(side)
                .fold(0.0, |sum, found| sum + found.seconds)
        };
        println!("{tally}.");
        println!(
            "Solver time: {:.2} s recorded on {original}, {:.2} s on {solver}.",
            total(|row| row.recorded),
            total(|row| row.replayed)
        );
    }
    signals::ensure_not_interrupted()?;
    if let Some(error) = rows.iter().find_map(|row| row.error.as_ref()) {
        let lines: Vec<_> = error.lines().map(printable).collect();
        bail!(
            "no answer for {}. --out DIR keeps the logs. The first: {}",
            first_few(&failed),
            lines.join("\n")
        );
    }
    ensure!(
        disagree.is_empty(),
        "the two solvers disagree on {}. --out DIR keeps the logs",
        first_few(&disagree)
    );
    Ok(())
}

fn table(rows: &[Replayed]) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.set_header([
        "model",
        "recorded",
        "objective",
        "seconds",
        "replayed",
        "objective",
        "seconds",
        "verdict",
    ]);
    for row in rows {
        let cells = |finding: Option<SolveFigures>| match finding {
            Some(found) => [
                found.status.to_string(),
                found
                    .objective
                    .map(|objective| format!("{objective:.4}"))
                    .unwrap_or_default(),
                format!("{:.2}", found.seconds),
            ],
            None => ["failed".to_owned(), String::new(), String::new()],
        };
        let mut recorded = cells(row.recorded);
        if row.implied_by.is_some() {
            (recorded[0], recorded[2]) = ("implied".to_owned(), String::new());
        }
        let verdict = format!("{:?}", row.agreement).to_lowercase();
        table.add_row(
            [printable(&row.model)]
                .into_iter()
                .chain(recorded)
                .chain(cells(row.replayed))
                .chain([verdict])
                .collect::<Vec<_>>(),
        );
    }
    for (index, column) in table.column_iter_mut().enumerate() {
        if [2, 3, 5, 6].contains(&index) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}
