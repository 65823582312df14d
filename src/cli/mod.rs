//! The command line, with one file per command.

#[macro_use]
mod console;

mod batch;
mod change;
mod check;
mod check_labour;
mod choices;
mod commands;
mod completions;
mod config;
mod diff;
mod evaluate;
mod examples;
mod execution;
mod export;
mod faults;
mod generate;
mod init;
mod model;
mod night;
mod options;
mod pack;
mod replan;
mod replay;
mod report;
mod retime;
mod schema;
mod signals;
mod size;
mod solve;
mod solvers;
mod study;
mod templates;
mod verify;

pub use commands::command_line;
