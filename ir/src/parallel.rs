//! Independent pieces of work on all cores. The threads end with the work, so the process may fork again.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Parsers and passes recurse on the depth of their input. Untouched stack costs no memory.
pub const STACK: usize = 512 << 20;

/// More threads would each take a stack, and gain little.
const MOST_THREADS: usize = 8;

/// What `work` makes of each item, in their order.
///
/// ```
/// assert_eq!(muprove_ir::parallel::map(vec![1, 2, 3], |own| 2 * own), [2, 4, 6]);
/// ```
pub fn map<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync) -> Vec<U> {
    if items.len() < 2 {
        return items.into_iter().map(work).collect();
    }
    let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let others = cores.min(items.len()).min(MOST_THREADS) - 1;
    let queue = Mutex::new(items.into_iter().enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let serve = || Vec::from_iter(std::iter::from_fn(next).map(|(at, item)| (at, work(item))));
    let mut done = thread::scope(|scope| {
        // A thread that the system has no room for leaves its share to the rest.
        let start = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, serve).ok();
        let (others, mut done) = (Vec::from_iter((0..others).filter_map(start)), serve());
        done.extend(
            others
                .into_iter()
                .flat_map(|own| own.join().unwrap_or_else(|panic| resume_unwind(panic))),
        );
        done
    });
    done.sort_by_key(|own| own.0);
    done.into_iter().map(|own| own.1).collect()
}
