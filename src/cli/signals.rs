//! Ctrl-C and the passing of time, as one flag that costs a round next to nothing to look at.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::{Duration, Instant};
use std::{process, thread};

use super::watch;

const TICK: Duration = Duration::from_millis(50);
/// Some programs, such as `timeout`, pass one interrupt on twice.
const ECHO: Duration = Duration::from_millis(100);
/// What a shell reports for a process that Ctrl-C has killed.
const KILLED: i32 = 130;

static TICKED: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Starts the ticks. From now on Ctrl-C asks the run to end, and a second one ends the process.
pub(super) fn listen() {
    let mut first = Instant::now();
    // If a thread cannot be had the run is still right, though its output is late and Ctrl-C kills it.
    let _ = ctrlc::set_handler(move || {
        if !is_interrupted() {
            first = Instant::now();
        } else if first.elapsed() > ECHO {
            watch::restore_terminal();
            process::exit(KILLED);
        }
        interrupt();
    });
    let _ = thread::Builder::new().name("ticker".into()).spawn(|| {
        loop {
            thread::sleep(TICK);
            TICKED.store(true, SeqCst);
        }
    });
}

/// Does what a first Ctrl-C does.
pub(super) fn interrupt() {
    INTERRUPTED.store(true, SeqCst);
    TICKED.store(true, SeqCst);
}

/// Whether a tick or an interrupt has come since the last call.
#[inline]
pub(super) fn has_ticked() -> bool {
    TICKED.load(Relaxed) && TICKED.swap(false, SeqCst)
}

pub(super) fn is_interrupted() -> bool {
    INTERRUPTED.load(SeqCst)
}

/// Makes the next Ctrl-C a first one again.
pub(super) fn forget_interrupt() {
    INTERRUPTED.store(false, SeqCst);
}

/// Sleeps until `time` has passed since `start`, unless Ctrl-C or something else cuts it short.
pub(super) fn sleep(start: Instant, time: Duration, is_cut_short: impl Fn() -> bool) {
    while let Some(left) = time.checked_sub(start.elapsed()).filter(|_| !is_interrupted() && !is_cut_short()) {
        thread::sleep(left.min(TICK));
    }
}
