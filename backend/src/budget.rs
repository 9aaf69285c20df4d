//! How long a search may go on, and on how many cores.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::GiveUp;

#[derive(Clone, Debug)]
pub struct Budget {
    pub deadline: Instant,
    /// Set from any thread or signal handler to stop the search.
    pub cancelled: Arc<AtomicBool>,
    /// How many attempts run at a time.
    pub cores: NonZeroUsize,
}

impl Budget {
    /// All cores until `deadline`.
    pub fn until(deadline: Instant) -> Budget {
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Budget { deadline, cancelled: Arc::default(), cores }
    }

    /// The same budget, but over after `limit` at the latest.
    pub fn at_most(&self, limit: Duration) -> Budget {
        Budget { deadline: self.deadline.min(Instant::now() + limit), ..self.clone() }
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
}
