//! A count that a child process keeps and its parent can read, also after it has killed the child.

use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, Ordering};

/// It stays 0 if the system has no shared memory to give.
pub struct Gauge(Option<NonNull<AtomicU64>>);

const SIZE: usize = size_of::<AtomicU64>();

impl Gauge {
    /// It is shared with the children that are forked later.
    pub fn new() -> Gauge {
        let (access, kind) =
            (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_SHARED | libc::MAP_ANONYMOUS);
        // SAFETY: a new anonymous mapping touches no memory that is in use.
        let page = unsafe { libc::mmap(std::ptr::null_mut(), SIZE, access, kind, -1, 0) };
        Gauge(NonNull::new(page.cast()).filter(|_| page != libc::MAP_FAILED))
    }

    pub fn raise(&self, count: usize) {
        // Only one process writes.
        if let Some(cell) = self.cell() {
            cell.store(self.get().max(count as u64), Ordering::Relaxed);
        }
    }

    pub fn get(&self) -> u64 {
        self.cell().map_or(0, |own| own.load(Ordering::Relaxed))
    }

    fn cell(&self) -> Option<&AtomicU64> {
        // SAFETY: the page is aligned, starts as zeros and is mapped until the gauge is dropped.
        self.0.map(|own| unsafe { own.as_ref() })
    }
}

impl Drop for Gauge {
    fn drop(&mut self) {
        if let Some(page) = self.0 {
            // SAFETY: the mapping is this gauge's own, and no reference to it is left.
            unsafe { libc::munmap(page.as_ptr().cast(), SIZE) };
        }
    }
}
