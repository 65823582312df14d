//! Assigns a rail depot's shunting moves to drivers (Wang, Gronalt and Sun 2017).
//!
//! Load a [`Problem`] or state one with a [`ProblemBuilder`], solve it with [`SolveOptions`], and
//! read the plans of its [`ParetoFront`]. The library prints nothing, handles no signal and reads
//! no configuration. Any number of solves may run at once.
//!
//! ```no_run
#![doc = include_str!("../examples/solve.rs")]
//! ```

#![deny(missing_docs)]

// Data flows one way: each module uses only those declared above it.
mod words;

// It has a format of its own, in its `rustfmt.toml`.
#[rustfmt::skip]
mod checker;

mod depot;

mod optimise;

mod input;

mod model;

mod solver;

mod run;

mod audit;

mod study;

mod report;

mod api;

mod cli;

pub use api::*;
// Public only so that `main.rs` can call it.
#[doc(hidden)]
pub use cli::command_line;
