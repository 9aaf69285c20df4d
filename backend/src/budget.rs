//! How long a search may go on, on how many cores and in how much memory.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::GiveUp;
use crate::activity::Activity;
use crate::race::memory;

#[derive(Clone, Debug)]
pub struct Budget {
    pub deadline: Instant,
    /// Set from any thread or signal handler to stop the search.
    pub cancelled: Arc<AtomicBool>,
    /// How many attempts run at a time.
    pub cores: NonZeroUsize,
    /// How many bytes this process and its children may hold together.
    pub memory: u64,
    pub activity: Activity,
}

impl Budget {
    /// All cores and three quarters of the machine's memory, until `deadline`.
    pub fn until(deadline: Instant) -> Budget {
        Budget {
            deadline,
            cancelled: Arc::default(),
            cores: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            memory: memory::installed() / 4 * 3,
            activity: Activity::default(),
        }
    }

    /// The same budget, but over after `limit` at the latest.
    pub fn at_most(&self, limit: Duration) -> Budget {
        Budget { deadline: self.deadline.min(Instant::now() + limit), ..self.clone() }
    }

    /// The same budget for a side question, whose stages and attempts are not recorded.
    pub fn aside(&self) -> Budget {
        Budget { activity: Activity::default(), ..self.clone() }
    }

    pub fn left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    pub fn remains(&self) -> Result<(), GiveUp> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(GiveUp::Cancelled)
        } else if Instant::now() >= self.deadline {
            Err(GiveUp::OutOfTime)
        } else {
            Ok(())
        }
    }

    /// Whether this process by itself is within the memory limit.
    pub fn fits(&self) -> Result<(), GiveUp> {
        self.holds(memory::Usage::own().resident)
    }

    pub(crate) fn holds(&self, bytes: u64) -> Result<(), GiveUp> {
        let mut record = self.activity.record();
        record.memory = record.memory.max(bytes);
        if bytes > self.memory { Err(GiveUp::OutOfMemory) } else { Ok(()) }
    }
}
