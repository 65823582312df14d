//! `shuntcrew verify`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::audit::verify::{Verification, verify};
use crate::report;
use crate::run::StoredRun;
use crate::words::{count, printable};

#[derive(clap::Args)]
pub struct Args {
    /// A run's folder, or its tar.gz
    run: PathBuf,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let found = verify(&StoredRun::open(&args.run)?, report::tables)?;
    if args.json {
        super::console::print_json(&found)?;
    } else if found.verified {
        println!("Verified {}: no faults.\n", args.run.display());
        describe(&found);
    } else {
        for fault in &found.faults {
            println!("fault: {}", printable(&fault.to_string()));
        }
        if !found.complete {
            println!("The remaining checks depend on these files, and were not made.");
        }
    }
    let mut files: Vec<&str> = Vec::new();
    for file in found.faults.iter().map(|fault| fault.files[0].as_str()) {
        if !files.contains(&file) {
            files.push(file);
        }
    }
    ensure!(
        found.verified,
        "{} failed verification, with {} in {}",
        args.run.display(),
        count(found.faults.len(), "fault"),
        printable(&crate::words::first_few(&files))
    );
    Ok(())
}

fn describe(found: &Verification) {
    let checked = &found.checked;
    println!("Checked here, without a solver:");
    for (number, thing, how) in [
        (checked.files, "file", "by SHA-256"),
        (
            checked.models,
            "model",
            "rendered again from the archived inputs and templates",
        ),
        (
            checked.solutions,
            "solution",
            "against the model, the record and the instance",
        ),
        (
            checked.implied,
            "implied subproblem",
            "against the solve that implies it",
        ),
        (checked.certificates, "certificate", "recomputed"),
        (
            checked.plans,
            "plan",
            "of the front, with every figure and claim, the filter and the tables",
        ),
    ] {
        if number > 0 {
            println!("  {} {how}", count(number, thing));
        }
    }

    println!("\nWhat the run shows:");
    match &found.result {
        None => println!("  nothing: it ended before it had a result"),
        Some(result) => {
            println!(
                "  no plan has fewer than {}",
                count(result.minimum_drivers, "driver")
            );
            if let Some(first) = result.front.first().filter(|_| result.least_walking_proved) {
                println!(
                    "  no plan of {} walks less than {} {}",
                    count(result.drivers, "driver"),
                    first.walking_m,
                    printable(result.walking_symbol())
                );
            }
            let proved = result
                .front
                .iter()
                .filter(|point| point.pareto_proved)
                .count();
            println!(
                "  proved Pareto-optimal: {proved} of {}",
                count(result.front.len(), "plan")
            );
            match result.proved {
                true => println!("  every step of the method is proved over all plans"),
                false => println!("  not every step of the method is proved, and the run says so"),
            }
        }
    }

    println!("\nTaken on the solver's word:");
    match found.on_solvers_word.len() {
        0 => println!("  nothing"),
        models => println!(
            "  that {} solved {} to optimality, or rightly found no solution\n  \
             (--json lists them; `shuntcrew replay` asks another solver)",
            printable(found.solver.as_deref().unwrap_or_default()),
            count(models, "model")
        ),
    }
    println!("\nLeft to the reader:");
    match found.built_in_templates {
        true => {
            println!("  that inputs/ describes the depot (the templates are this release's own)")
        }
        false => println!(
            "  that inputs/ describes the depot, and that templates/ states the intended rules:\n  \
             they differ from this release's own, and claims cover only the plans that they permit"
        ),
    }
    println!(
        "  the pages, charts and workbook, which only their hashes cover (`shuntcrew report` rebuilds them)"
    );
}
