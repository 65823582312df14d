//! Assigns a rail depot's shunting moves to drivers (Wang, Gronalt and Sun 2017).
//!
//! Data flows one way: each module uses only those declared above it.

mod depot;

mod input;

mod model;

mod solver;

mod run;

mod front;

mod audit;

mod study;

mod report;

mod cli;

use std::process::ExitCode;

fn main() -> ExitCode {
    // Rust ignores SIGPIPE, which would turn `shuntcrew ... | head` into a panic.
    // SAFETY: no other thread runs yet, and the default action needs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    match cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(if error.is::<solver::Interrupted>() {
                130
            } else {
                1
            })
        }
    }
}
