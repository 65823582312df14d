//! `shuntcrew verify`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::audit::verify::{Verification, verify};
use crate::optimise::Ending;
use crate::optimise::change::Proof;
use crate::report;
use crate::run::{Change, RunResult, StoredRun};
use crate::words::{count, printable};

#[derive(clap::Args)]
pub struct Args {
    /// A run's folder, or its tar.gz
    run: PathBuf,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    /// Multiply the checker's limit of work by this [default: 1, or more for a run with a longer time limit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=100_000))]
    effort: Option<u64>,
}

pub fn run(args: Args) -> Result<()> {
    let found = verify(
        &StoredRun::open(&args.run)?,
        (report::tables, report::replanned_table),
        args.effort,
    )?;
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
        (
            checked.plans,
            "plan",
            "of the front, with every figure, the filter and the tables",
        ),
        (
            checked.claims,
            "claim",
            "of a bound or an optimum, by the checker alone",
        ),
    ] {
        if number > 0 {
            println!("  {} {how}", count(number, thing));
        }
    }

    println!("\nWhat the run shows:");
    match (&found.result, &found.change) {
        (Some(result), _) => describe_result(result),
        (_, Some((change, proofs))) => describe_change(change, proofs),
        _ => println!("  nothing: it ended before it had a result"),
    }

    println!("\nTaken on the solver's word:");
    if found.on_solvers_word.is_empty() {
        println!("  nothing");
    } else {
        println!(
            "  that {} solved {} to optimality, or rightly found no solution",
            printable(found.solver.as_deref().unwrap_or_default()),
            count(found.on_solvers_word.len(), "model")
        );
        let claims = found
            .claims_on_solvers_word
            .iter()
            .map(|trusted| trusted.claim.as_str());
        if let Some(claims) = report::claims_in_words(claims) {
            println!("  These claims rest on it: {claims}.");
        }
        println!("  (--json lists them; `shuntcrew replay` asks another solver)");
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
        "  {}",
        match found.change {
            None =>
                "the pages, charts and workbook, which only their hashes cover (`shuntcrew report` rebuilds them)",
            Some((Change::Replan(_), _)) =>
                "that run.json has the plan in force; and the pages, which only their hashes cover",
            Some((Change::Retime { .. }, _)) =>
                "the page, which only its hash covers; and under labour rules, the bound on the night as\n  \
                it was (`shuntcrew solve` on inputs/ gives a run that shows it)",
        }
    );
}

fn describe_change(change: &Change, proofs: &[Proof]) {
    match change {
        Change::Replan(_) => println!(
            "  the new plan moves no begun task, and breaks no rule but those that it lists"
        ),
        Change::Retime { .. } => println!(
            "  the time changes keep every limit and order, instance/ has them, and its duties keep every rule"
        ),
    }
    for Proof { aim, proved, model } in proofs {
        match (proved, model) {
            (true, Some(model)) => println!("  {aim} is proved least, by {}", printable(model)),
            (true, None) => println!("  {aim} is proved least, since nothing has less"),
            (false, _) => println!("  {aim} is not proved least, and the run says so"),
        }
    }
}

fn describe_result(result: &RunResult) {
    let drivers = count(result.drivers, "driver");
    let is_infeasible = result.ending == Ending::Infeasible;
    match result.drivers_bound {
        None if is_infeasible => println!("  no plan exists, with any number of drivers"),
        Some(0) => {}
        // Older runs state no bound, and their minimum is proved.
        bound => println!(
            "  no plan has fewer than {}",
            count(bound.unwrap_or(result.minimum_drivers), "driver")
        ),
    }
    if is_infeasible {
        match &result.no_plan {
            Some(no_plan) => println!(
                "  at least {} must be left out, and leaving out {} will do",
                count(no_plan.leave_out_bound, "task"),
                no_plan.leave_out.len()
            ),
            None => println!("  no plan has exactly {drivers}"),
        }
        return;
    }
    let least = result.front.first().filter(|_| result.least_walking_proved);
    if let Some(least) = result
        .walking_bound_m
        .or(least.map(|first| first.walking_m))
    {
        let unit = printable(result.walking_symbol());
        println!("  no plan of {drivers} walks less than {least} {unit}");
    }
    let proved = result.front.iter().filter(|point| point.pareto_proved);
    println!(
        "  proved Pareto-optimal: {} of {}",
        proved.count(),
        count(result.front.len(), "plan")
    );
    match result.proved {
        true => println!("  every step of the method is proved over all plans"),
        false => println!("  not every step of the method is proved, and the run says so"),
    }
}
