//! What a batch takes from its caller: the interrupt, and a way to print.

use std::ffi::c_int;
use std::sync::atomic::Ordering;
use std::time::Duration;

use crate::optimise::{Clock, Interrupt};

pub struct Operator {
    /// Holds the number of the signal that asks the batch to stop.
    pub interrupt: Interrupt,
    /// The signal that stops a child `shuntcrew solve`.
    pub stop_signal: c_int,
    /// Shows one line of progress, or a notice.
    pub tell: fn(&str),
}

impl Operator {
    pub(super) fn has_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) != 0
    }

    pub(super) fn has_pressed_ctrl_c(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) == libc::SIGINT as usize
    }

    /// Sleeps for this long, or until an interrupt.
    pub(super) fn pause(&self, length: Duration) {
        let clock = Clock::new(length, &self.interrupt);
        while !clock.is_up() {
            std::thread::sleep(clock.remaining().min(Duration::from_millis(50)));
        }
    }
}
