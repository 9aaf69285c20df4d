//! Turns signals and panics into orderly ends.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use muprove_backend::{Budget, GiveUp};
use muprove_driver::{Done, Failure, Reader, within};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::console::{self, Severity};
use crate::status::StatusLine;
use crate::{Ending, Exit};

/// Set when the user asks the command to stop.
pub type Interrupt = Arc<AtomicBool>;

/// Runs a command. If a signal interrupts it, the process ends by that signal once it returns.
pub fn main(command: impl FnOnce(&Interrupt) -> Ending) -> Exit {
    std::panic::set_hook(Box::new(|panic| {
        console::note(Severity::Error, &format!("a fault in muprove; please report it: {panic}"));
    }));
    let (interrupt, signal) = (Interrupt::default(), Arc::new(AtomicUsize::new(0)));
    for number in [SIGINT, SIGTERM] {
        // Without a handler the signal still ends the process, and its children with it.
        _ = flag::register_usize(number, signal.clone(), number as usize);
        _ = flag::register(number, interrupt.clone());
    }
    let (Ok(exit) | Err(exit)) =
        catch_unwind(AssertUnwindSafe(|| command(&interrupt))).unwrap_or(Err(Exit::Fault));
    if let number @ 1.. = signal.load(Ordering::Relaxed) {
        _ = low_level::emulate_default_handler(number as i32);
    }
    exit
}

/// All cores and most of the memory, for so long or until the interrupt.
pub fn budget(timeout: Duration, interrupt: &Interrupt) -> Budget {
    Budget { cancelled: interrupt.clone(), ..Budget::until(Instant::now() + timeout) }
}

/// Does the work within the timeout and with a status line, and writes its warnings and its error.
pub fn run<T: Send + 'static>(
    timeout: Duration,
    interrupt: &Interrupt,
    work: impl FnOnce(&mut Reader, &Budget) -> Result<T, Failure> + Send + 'static,
) -> Result<Result<T, GiveUp>, Exit> {
    let (budget, mut status) = (budget(timeout, interrupt), StatusLine::new());
    let Done { reader, result } = within(&budget, &mut || status.show(&budget), work);
    drop(status);
    let result = match result {
        Ok(done) => Ok(Ok(done)),
        Err(Failure::GaveUp(reason)) => Ok(Err(reason)),
        Err(Failure::BadInput(error)) => Err(error),
    };
    console::conclude(&reader, result)
}
