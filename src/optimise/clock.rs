//! A deadline, and the two ways to stop before it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// As good as no limit, and still within what an `Instant` can hold.
const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

/// A request from outside to stop: anything but 0, such as the number of a signal.
pub type Interrupt = Arc<AtomicUsize>;

/// Clones share the interrupt, and a switch by which one failing job stops the others.
#[derive(Clone, Debug)]
pub struct Clock {
    deadline: Instant,
    interrupt: Interrupt,
    cancelled: Arc<AtomicBool>,
}

impl Clock {
    pub fn new(limit: Duration, interrupt: &Interrupt) -> Self {
        Self {
            deadline: Instant::now() + limit.min(CENTURY),
            interrupt: Arc::clone(interrupt),
            cancelled: Arc::default(),
        }
    }

    /// For work that nothing should stop.
    pub fn unlimited() -> Self {
        Self::new(CENTURY, &Interrupt::default())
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

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) != 0
    }

    /// Whether to stop at once, whatever time is left.
    pub fn is_cancelled(&self) -> bool {
        self.is_interrupted() || self.cancelled.load(Ordering::Relaxed)
    }

    pub fn is_up(&self) -> bool {
        self.is_cancelled() || self.remaining().is_zero()
    }
}
