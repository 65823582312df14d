//! Assigns a rail depot's shunting moves to drivers (Wang, Gronalt and Sun 2017).
//!
//! Data flows one way: each module uses only those declared above it.

#[macro_use]
mod console;

mod words;

mod depot;

mod optimise;

mod input;

mod model;

mod solver;

mod run;

mod audit;

mod study;

mod report;

mod cli;

use std::process::ExitCode;

/// The `shuntcrew` program. It is public only so that `main.rs` can call it.
#[doc(hidden)]
pub fn command_line() -> ExitCode {
    // Rust ignores SIGPIPE, which would turn `shuntcrew ... | head` into an error.
    // SAFETY: no other thread runs yet, and the default action needs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    let mut code = 0;
    for outcome in [cli::run(), console::finish()] {
        if let Err(error) = outcome {
            eprintln!("error: {error:#}");
            let is_interrupt = error.is::<solver::Interrupted>();
            code = code.max(if is_interrupt { 130 } else { 1 });
        }
    }
    ExitCode::from(code)
}
