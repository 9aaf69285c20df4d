//! Keeps the limits on time and memory for work that does not look at them.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use muprove_backend::{Budget, GiveUp};
use muprove_ir::Diagnostic;
use muprove_ir::parallel::STACK;

use crate::Reader;

/// How long work that is out of budget gets to stop its child processes and report.
const GRACE: Duration = Duration::from_millis(400);

/// How often a waiting thread looks for a signal.
pub const TICK: Duration = Duration::from_millis(20);

/// A result, with the texts that it refers to and the warnings about them.
pub struct Done<T> {
    pub reader: Reader,
    pub result: Result<T, Failure>,
}

pub enum Failure {
    BadInput(Diagnostic),
    GaveUp(GiveUp),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Failure {
        Failure::BadInput(error)
    }
}

impl From<GiveUp> for Failure {
    fn from(reason: GiveUp) -> Failure {
        Failure::GaveUp(reason)
    }
}

/// Runs `work` on a thread with a large stack, and stops waiting for it soon after the budget is
/// spent. It calls `watch` at every tick.
pub fn within<T: Send + 'static>(
    budget: &Budget,
    watch: &mut dyn FnMut(),
    work: impl FnOnce(&mut Reader, &Budget) -> Result<T, Failure> + Send + 'static,
) -> Done<T> {
    let ((sender, receiver), own) = (mpsc::channel(), budget.clone());
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(move || {
        let mut reader = Reader::default();
        let result = work(&mut reader, &own);
        _ = sender.send(Done { reader, result });
    });
    let thread = thread.expect("the system has room for one more thread");
    loop {
        let remains = budget.remains().and_then(|()| budget.fits());
        watch();
        let wait = if let Ok(()) | Err(GiveUp::OutOfMemory) = remains { TICK } else { GRACE };
        match (receiver.recv_timeout(wait), remains) {
            (Ok(done), _) => return done,
            (Err(RecvTimeoutError::Timeout), Ok(())) => {}
            (Err(RecvTimeoutError::Timeout), Err(reason)) => {
                return Done { reader: Reader::default(), result: Err(reason.into()) };
            }
            (Err(RecvTimeoutError::Disconnected), _) => {
                resume_unwind(thread.join().expect_err("only a panic drops the sender unused"))
            }
        }
    }
}
