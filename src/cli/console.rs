//! The printing macros of the command line. They shadow the standard ones, which panic when a
//! write fails, as it does on a full disk.
//!
//! A command that cannot print still finishes its work, and [`finish`] then reports the loss.

use std::fmt::Arguments;
use std::io::{self, Write};
use std::sync::OnceLock;

use anyhow::{Result, bail};

static FIRST_FAILURE: OnceLock<io::Error> = OnceLock::new();

macro_rules! print {
    ($($text:tt)+) => { $crate::cli::console::result(format_args!($($text)+)) };
}

macro_rules! println {
    () => { print!("\n") };
    ($($text:tt)+) => { print!("{}\n", format_args!($($text)+)) };
}

macro_rules! eprint {
    ($($text:tt)+) => { $crate::cli::console::remark(format_args!($($text)+)) };
}

macro_rules! eprintln {
    () => { eprint!("\n") };
    ($($text:tt)+) => { eprint!("{}\n", format_args!($($text)+)) };
}

/// Writes to stdout. Nothing follows a failed write, so the output never has a gap.
pub fn result(text: Arguments) {
    if FIRST_FAILURE.get().is_none() {
        remember(io::stdout().write_fmt(text));
    }
}

/// Writes to stderr. If that fails, there is nowhere left to say so.
pub fn remark(text: Arguments) {
    let _ = io::stderr().write_fmt(text);
}

/// For the folders that take a way to print.
pub fn tell(line: &str) {
    eprintln!("{line}");
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    println!("{}", serde_json::to_string_pretty(value)?);
    Ok(())
}

/// Keeps the failure of a write to stdout for [`finish`].
pub fn remember(written: io::Result<()>) {
    if let Err(error) = written {
        FIRST_FAILURE.get_or_init(|| error);
    }
}

/// An error if any of the output was lost.
pub fn finish() -> Result<()> {
    remember(io::stdout().flush());
    match FIRST_FAILURE.get() {
        Some(error) => bail!("cannot write to standard output: {error}"),
        None => Ok(()),
    }
}
