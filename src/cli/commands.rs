//! The list of commands, and the way from the arguments to an exit code.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::signals::Interrupted;
use super::{
    batch, check, completions, console, diff, evaluate, generate, init, model, pack, replan,
    replay, report, retime, schema, size, solve, solvers, study, templates, verify,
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
    /// Find the fewest drivers and the Pareto plans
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
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        // The help or the version. Left to itself, clap would ignore a failed write.
        Err(help) => {
            console::remember(help.print());
            return Ok(());
        }
    };
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Size(args) => size::run(args),
        Command::Check(args) => check::run(args),
        Command::Init(args) => init::run(args),
        Command::Evaluate(args) => evaluate::run(args),
        Command::Replan(args) => replan::run(args),
        Command::Retime(args) => retime::run(args),
        Command::Report(args) => report::run(args),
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
