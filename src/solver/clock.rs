//! The run's own deadline, and the signals that end it early.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGHUP, SIGINT, SIGKILL, SIGTERM};

/// As good as no limit, and still within what an `Instant` can hold.
const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

/// The number of the latest signal, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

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

/// A deadline. Clones share a switch by which one failing job stops the others.
#[derive(Clone, Debug)]
pub struct Clock {
    deadline: Instant,
    cancelled: Arc<AtomicBool>,
}

impl Clock {
    pub fn new(limit: Duration) -> Self {
        Self {
            deadline: Instant::now() + limit.min(CENTURY),
            cancelled: Arc::default(),
        }
    }

    /// For work that only a signal or a failure should stop.
    pub fn unlimited() -> Self {
        Self::new(CENTURY)
    }

    /// A clock that runs out after this share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        Self {
            deadline: Instant::now() + self.remaining().mul_f64(share),
            ..self.clone()
        }
    }

    pub fn remaining(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether to stop at once, whatever time is left.
    pub fn is_cancelled(&self) -> bool {
        interrupted() || self.cancelled.load(Ordering::Relaxed)
    }

    pub fn is_up(&self) -> bool {
        self.is_cancelled() || self.remaining().is_zero()
    }

    /// Sleeps until the clock is up.
    pub fn wait(&self) {
        while !self.is_up() {
            std::thread::sleep(self.remaining().min(Duration::from_millis(50)));
        }
    }
}
