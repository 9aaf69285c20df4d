//! Keeps time limits, and turns signals and panics into orderly ends.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use muprove_backend::{Budget, GiveUp};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::Exit;
use crate::console::{self, Severity};
use crate::status::StatusLine;

/// Parsers and passes recurse on the depth of their input. Untouched stack costs no memory.
const STACK: usize = 512 << 20;

/// How long work that is out of budget gets to stop its child processes and report.
const GRACE: Duration = Duration::from_millis(400);

/// How often a waiting thread looks for a signal.
pub const TICK: Duration = Duration::from_millis(20);

/// Set when the user asks the command to stop.
pub type Interrupt = Arc<AtomicBool>;

/// Runs a command. If a signal interrupts it, the process ends by that signal once it returns.
pub fn main(command: impl FnOnce(&Interrupt) -> Exit) -> Exit {
    std::panic::set_hook(Box::new(|panic| {
        console::note(Severity::Error, &format!("a fault in muprove; please report it: {panic}"));
    }));
    let (interrupt, signal) = (Interrupt::default(), Arc::new(AtomicUsize::new(0)));
    for number in [SIGINT, SIGTERM] {
        // Without a handler the signal still ends the process, and its children with it.
        _ = flag::register_usize(number, signal.clone(), number as usize);
        _ = flag::register(number, interrupt.clone());
    }
    let exit = catch_unwind(AssertUnwindSafe(|| command(&interrupt))).unwrap_or(Exit::Fault);
    if let number @ 1.. = signal.load(Ordering::Relaxed) {
        _ = low_level::emulate_default_handler(number as i32);
    }
    exit
}

/// All cores and most of the memory, for so long or until the interrupt.
pub fn budget(timeout: Duration, interrupt: &Interrupt) -> Budget {
    Budget { cancelled: interrupt.clone(), ..Budget::until(Instant::now() + timeout) }
}

/// Runs `work` on a thread with a large stack, and stops waiting for it soon after the budget is
/// spent. On a terminal, a long wait shows what is going on.
pub fn within<T: Send + 'static>(
    budget: &Budget,
    work: impl FnOnce(&Budget) -> T + Send + 'static,
) -> Result<T, GiveUp> {
    let mut status = StatusLine::new();
    let (sender, receiver) = mpsc::channel();
    let own = budget.clone();
    let thread =
        std::thread::Builder::new().stack_size(STACK).spawn(move || _ = sender.send(work(&own)));
    let thread = thread.expect("the system has room for one more thread");
    loop {
        let remains = budget.remains().and_then(|()| budget.fits());
        status.show(budget);
        match receiver.recv_timeout(if let Ok(()) | Err(GiveUp::OutOfMemory) = remains {
            TICK
        } else {
            GRACE
        }) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => remains?,
            Err(RecvTimeoutError::Disconnected) => {
                resume_unwind(thread.join().expect_err("only a panic drops the sender unused"))
            }
        }
    }
}
