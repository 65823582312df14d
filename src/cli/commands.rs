//! The list of commands, and the way from the arguments to an exit code.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::examples::with_examples;
use super::signals::Interrupted;
use super::{
    batch, check, completions, console, diff, evaluate, export, faults, generate, init, model,
    pack, replan, replay, report, retime, schema, size, solve, solvers, study, templates, verify,
};

/// Assigns a rail depot's shunting moves to drivers, with models you can audit
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find the fewest drivers, and the plans that trade walking against fairness
    Solve(solve::Args),
    /// Find the fewest drivers, and say why fewer cannot do
    Size(size::Args),
    /// Show what was read from an instance, and every fault in it
    Check(check::Args),
    /// Write a commented instance and configuration to start from
    Init(init::Args),
    /// Score a hand-made plan and list its violations
    Evaluate(evaluate::Args),
    /// Mend the plan in force after a delay or an absence, with the least change
    Replan(replan::Args),
    /// Find the fewest drivers if tasks may start a little earlier or later
    Retime(retime::Args),
    /// Rebuild a run's page, sheets and workbook, or pick a plan
    Report(report::Args),
    /// Print a run's result, tables and charts as JSON
    Export(export::Args),
    /// Check a run's files and claims, without a solver
    Verify(verify::Args),
    /// Solve a run's model files again with another solver
    Replay(replay::Args),
    /// Show what differs between two runs
    Diff(diff::Args),
    /// Write a run as a reproducible tar.gz
    Pack(pack::Args),
    /// Write one model file without solving it
    Model(model::Args),
    /// Copy out the built-in model templates
    Templates(templates::Args),
    /// List the solvers that are found, and try each
    Solvers(solvers::Args),
    /// Write a seeded, plausible schedule for a depot
    Generate(generate::Args),
    /// Solve every instance under a folder, here or on Slurm
    Batch(batch::Args),
    /// Fit the driver-count predictor, or compare fronts
    Study(study::Args),
    /// Print the JSON Schema of the instance, configuration or result
    Schema(schema::Args),
    /// Print a shell completion script
    Completions(completions::Args),
    // The `cbc` program, for the solver of last resort.
    #[command(hide = true, disable_help_flag = true)]
    BundledCbc {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
}

/// The `shuntcrew` program.
pub fn command_line() -> ExitCode {
    // Rust ignores SIGPIPE, which would turn `shuntcrew ... | head` into an error.
    // SAFETY: no other thread runs yet, and the default action needs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    let mut code = 0;
    for outcome in [run(), console::finish()] {
        if let Err(error) = outcome {
            eprintln!("error: {error:#}");
            let is_interrupt = error.is::<Interrupted>();
            code = code.max(if is_interrupt { 130 } else { 1 });
        }
    }
    ExitCode::from(code)
}

fn run() -> anyhow::Result<()> {
    let matches = match with_examples(Cli::command()).try_get_matches() {
        Ok(matches) => matches,
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        // The help or the version. Left to itself, clap would ignore a failed write.
        Err(help) => {
            console::remember(help.print());
            return Ok(());
        }
    };
    let outcome = dispatch(Cli::from_arg_matches(&matches)?.command);
    match &outcome {
        Err(error) if faults::wants_json(&matches) => faults::print_as_json(error),
        _ => {}
    }
    outcome
}

fn dispatch(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Size(args) => size::run(args),
        Command::Check(args) => check::run(args),
        Command::Init(args) => init::run(args),
        Command::Evaluate(args) => evaluate::run(args),
        Command::Replan(args) => replan::run(args),
        Command::Retime(args) => retime::run(args),
        Command::Report(args) => report::run(args),
        Command::Export(args) => export::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Diff(args) => diff::run(args),
        Command::Pack(args) => pack::run(args),
        Command::Model(args) => model::run(args),
        Command::Templates(args) => templates::run(args),
        Command::Solvers(args) => solvers::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Batch(args) => batch::run(args),
        Command::Study(args) => study::run(args),
        Command::Schema(args) => schema::run(args),
        Command::Completions(args) => completions::run(args, Cli::command()),
        Command::BundledCbc { arguments } => crate::solver::run_bundled_cbc(arguments),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Splits at the spaces outside double quotes.
    fn words(line: &str) -> Vec<&str> {
        let parts = line.split('"').enumerate();
        Vec::from_iter(parts.flat_map(|(at, part)| match at % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        }))
    }

    #[test]
    fn every_command_has_an_example_of_itself_that_parses() {
        let program = with_examples(Cli::command());
        let mut waiting = vec![("shuntcrew".to_owned(), &program)];
        while let Some((path, command)) = waiting.pop() {
            // As it is printed, so that an example that is wrapped fails too.
            let asked = program.clone().term_width(100);
            let help = asked.try_get_matches_from(words(&format!("{path} --help")));
            let help = help.unwrap_err().to_string();
            let (_, examples) = help.split_once("\nExample").expect(&path);
            let lines = examples.lines().skip(1).map(str::trim);
            let lines =
                Vec::from_iter(lines.filter(|line| !line.is_empty() && !line.starts_with('#')));
            assert!(!lines.is_empty(), "{path} has no example");
            for line in lines {
                assert!(line.starts_with(&format!("{path} ")), "{path}: {line}");
                if let Err(error) = Cli::try_parse_from(words(line)) {
                    panic!("{line}: {error}");
                }
            }
            let shown = command
                .get_subcommands()
                .filter(|inner| !inner.is_hide_set());
            waiting.extend(shown.map(|inner| (format!("{path} {}", inner.get_name()), inner)));
        }
    }
}
