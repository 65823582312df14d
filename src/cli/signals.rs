//! The signals that end a command early.

use std::ffi::c_int;
use std::sync::atomic::Ordering;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGKILL, SIGTERM};

use super::console::tell;
use crate::optimise::{Clock, Interrupt};
use crate::study::batch::Operator;

/// The number of the latest signal, or 0.
static SIGNAL: LazyLock<Interrupt> = LazyLock::new(Arc::default);

/// The error that ends the program with exit code 130.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// From now on a signal only stops the clocks, so that the command can save its work.
pub fn watch_signals() -> std::io::Result<()> {
    for signal in heeded_signals() {
        signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize)?;
    }
    Ok(())
}

/// The signals that end a command, less those that it was started to ignore, as by `nohup`.
fn heeded_signals() -> impl Iterator<Item = c_int> {
    [SIGTERM, SIGINT, SIGHUP].into_iter().filter(|&signal| {
        // SAFETY: all zeros are a valid `sigaction`. Given no new action, the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            action.sa_sigaction != libc::SIG_IGN
        }
    })
}

pub fn ensure_not_interrupted() -> anyhow::Result<()> {
    anyhow::ensure!(SIGNAL.load(Ordering::Relaxed) == 0, Interrupted);
    Ok(())
}

/// A deadline that a signal ends early.
pub fn clock(limit: Duration) -> Clock {
    Clock::new(limit, &SIGNAL)
}

pub fn operator() -> Operator {
    Operator {
        interrupt: Arc::clone(&SIGNAL),
        // A shuntcrew started by this one ignores the same signals.
        stop_signal: heeded_signals().next().unwrap_or(SIGKILL),
        tell,
    }
}
