//! The run's own deadline, and the signals that end it early.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

/// As good as no limit, and still within what an `Instant` can hold.
const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

static SIGNALLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The error that ends the program with exit code 130.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// From now on a signal only sets [`interrupted`], so that the command can save its work.
pub fn watch_signals() -> std::io::Result<()> {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, Arc::clone(&SIGNALLED))?;
    }
    Ok(())
}

pub fn interrupted() -> bool {
    SIGNALLED.load(Ordering::Relaxed)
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
}
