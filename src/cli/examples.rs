//! The examples at the end of each command's help.

use clap::Command;

/// A command, what its example does, and the example's arguments.
#[rustfmt::skip]
const EXAMPLES: &[(&str, &str, &str)] = &[
    ("", "Write an instance to adapt", "init depot"),
    ("", "Plan its night", "solve depot"),
    ("solve", "Plan a night", "depot"),
    ("solve", "Plan tonight's tasks, and spare the busiest driver", "depot --tasks tonight.xlsx --balance busiest --out out/tonight"),
    ("size", "Count the drivers for tonight's tasks", "depot --tasks tonight.xlsx"),
    ("check", "See how tonight's table is read", "depot --tasks tonight.xlsx"),
    ("init", "Start an instance in the folder depot", "depot"),
    ("evaluate", "Compare your own plan with a run's plans", "depot my-plan.csv --against out/tonight"),
    ("evaluate", "Check a sheet that you have edited, and write its duty sheets", "depot \"plans.xlsx#Plan 3\" --out out/edited"),
    ("replan", "At 01:30 a train is late, and Anna has gone home", "depot plan.csv --tasks late.csv --now 01:30 --absent Anna"),
    ("retime", "See whether retiming tasks by up to 5 minutes saves a driver", "depot --within 5"),
    ("report", "Write the duty sheets of plan 3", "out/tonight --plan 3"),
    ("report", "Pick a plan by a limit", "out/tonight --pick \"busiest under 4 h\""),
    ("export", "Print the front and plan 3", "out/tonight --plan 3"),
    ("verify", "Check a run that you were sent", "tonight.tar.gz"),
    ("replay", "Ask HiGHS for a second opinion", "out/tonight --solver highs"),
    ("diff", "Compare two runs", "out/yesterday out/tonight"),
    ("pack", "Make one file to send", "out/tonight --out tonight.tar.gz"),
    ("model", "Write the model that finds the fewest drivers", "depot fsm --out fsm.lp"),
    ("templates", "Copy them, to edit them for solve --templates", "my-templates"),
    ("solvers", "See whether HiGHS works", "--solver highs"),
    ("generate", "Make up a night of 40 tasks", "depot --tasks 40 --seed 7 --out out/made-up"),
    ("batch", "Solve each table of tasks in the folder nights", "nights --depot depot --out out/march"),
    ("study", "Compare the fronts at three walking speeds", "sensitivity depot --by speed"),
    ("study fit", "Fit to 50 made-up nights", "depot --plans 50 --out out/fit"),
    ("study predict", "Predict tonight's driver count", "out/fit depot --tasks tonight.xlsx"),
    ("study sensitivity", "See what spare minutes at each connection cost", "depot --by buffer --values 0,2,5"),
    ("study paper", "Make every table and figure", "instances/wang2017 --out out/paper"),
    ("schema", "Print the keys of instance.yaml", "instance"),
    ("completions", "Print the script for bash", "bash"),
];

/// Adds the examples to the program and to each command below it.
pub fn with_examples(program: Command) -> Command {
    add(program, "")
}

fn add(command: Command, path: &str) -> Command {
    let own = EXAMPLES.iter().filter(|example| example.0 == path);
    let texts = Vec::from_iter(own.map(|(_, purpose, arguments)| {
        let line = format!("{path} {arguments}");
        format!("  # {purpose}\n  shuntcrew {}", line.trim_start())
    }));
    let command = command.mut_subcommands(|inner| {
        let path = format!("{path} {}", inner.get_name());
        add(inner, path.trim_start())
    });
    let style = *command.get_styles().get_header();
    let heading = match texts.len() {
        0 => return command,
        1 => "Example:",
        _ => "Examples:",
    };
    command.after_help(format!("{style}{heading}{style:#}\n{}", texts.join("\n\n")))
}
