//! The signals that end a command early.

use std::ffi::c_int;
use std::sync::atomic::Ordering;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGKILL, SIGTERM};

use crate::optimise::{Clock, Interrupt};

/// The number of the latest signal, or 0.
static SIGNAL: LazyLock<Interrupt> = LazyLock::new(Arc::default);

/// The error that ends the program with exit code 130.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// From now on a signal only sets [`interrupted`], so that the command can save its work.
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

/// The signal that stops a shuntcrew started by this one, which ignores the same signals.
pub fn stop_signal() -> c_int {
    heeded_signals().next().unwrap_or(SIGKILL)
}

pub fn interrupted() -> bool {
    SIGNAL.load(Ordering::Relaxed) != 0
}

pub fn interrupted_by_ctrl_c() -> bool {
    SIGNAL.load(Ordering::Relaxed) == SIGINT as usize
}

/// A deadline that a signal ends early.
pub fn clock(limit: Duration) -> Clock {
    Clock::new(limit, &SIGNAL)
}

/// Sleeps for this long, or until a signal.
pub fn pause(length: Duration) {
    let clock = clock(length);
    while !clock.is_up() {
        std::thread::sleep(clock.remaining().min(Duration::from_millis(50)));
    }
}
