//! Runs jobs in child processes, in turns on the cores that there are, until one is good enough.

#[expect(unsafe_code, reason = "std has no fork, and cannot suspend a process")]
mod worker;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Budget, GiveUp};
use worker::Worker;

/// A job's first turn. Each later one is twice as long, up to [`LONGEST_TURN`].
const FIRST_TURN: Duration = Duration::from_millis(150);
const LONGEST_TURN: Duration = Duration::from_millis(600);

/// How often the budget is looked at.
const TICK: Duration = Duration::from_millis(20);

pub type Job<'a, T> = Box<dyn FnOnce() -> T + 'a>;

pub enum Finish<T> {
    Returned(T),
    /// It panicked, was killed, or could not start.
    Crashed(String),
}

enum State<'a, T> {
    New(Job<'a, T>),
    Suspended(Worker),
}

struct Running {
    job: usize,
    worker: Worker,
    turn: Duration,
    since: Instant,
}

/// Gives each job that ends to `judge`, with its position, until that returns a result.
/// No child process outlives the call.
pub fn race<T: Serialize + DeserializeOwned, R>(
    jobs: Vec<Job<T>>,
    budget: &Budget,
    mut judge: impl FnMut(usize, Finish<T>) -> Option<R>,
) -> Result<R, GiveUp> {
    let mut waiting: VecDeque<_> = jobs
        .into_iter()
        .enumerate()
        .map(|(job, work)| (job, FIRST_TURN, State::New(work)))
        .collect();
    let mut running: Vec<Running> = Vec::new();
    loop {
        budget.remains()?;
        let mut finished = Vec::new();
        while running.len() < budget.cores.get()
            && let Some((job, turn, state)) = waiting.pop_front()
        {
            let worker = match state {
                State::New(work) => Worker::start(work, budget.deadline),
                State::Suspended(worker) => Ok(worker.resumed()),
            };
            match worker {
                Ok(worker) => running.push(Running { job, worker, turn, since: Instant::now() }),
                Err(error) => finished
                    .push((job, Finish::Crashed(format!("cannot start a process: {error}")))),
            }
        }
        if running.is_empty() && finished.is_empty() {
            return Err(GiveUp::Exhausted);
        }
        worker::wait_for_output(running.iter().map(|running| &running.worker), TICK);
        for mut own in std::mem::take(&mut running) {
            if let Some(finish) = own.worker.finish() {
                finished.push((own.job, finish));
            } else if own.since.elapsed() >= own.turn && !waiting.is_empty() {
                let turn = LONGEST_TURN.min(own.turn * 2);
                waiting.push_back((own.job, turn, State::Suspended(own.worker.suspended())));
            } else {
                running.push(own);
            }
        }
        for (job, finish) in finished {
            if matches!(finish, Finish::Crashed(_)) {
                // Ctrl-C reaches the children too.
                budget.remains()?;
            }
            if let Some(result) = judge(job, finish) {
                return Ok(result);
            }
        }
    }
}

/// Runs one job in a child process.
pub fn alone<T: Serialize + DeserializeOwned>(job: Job<T>, budget: &Budget) -> Result<T, GiveUp> {
    race(vec![job], budget, |_, finish| match finish {
        Finish::Returned(result) => Some(Ok(result)),
        Finish::Crashed(cause) => Some(Err(GiveUp::Crashed(cause))),
    })?
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use super::*;

    fn budget(milliseconds: u64) -> Budget {
        let deadline = Instant::now() + Duration::from_millis(milliseconds);
        Budget { cores: NonZeroUsize::MIN, ..Budget::until(deadline) }
    }

    fn hang() -> Vec<u8> {
        loop {
            std::thread::sleep(Duration::from_secs(1));
        }
    }

    #[test]
    fn a_hang_a_crash_and_a_panic_cost_only_their_own_job() {
        let jobs: Vec<Job<Vec<u8>>> = vec![
            Box::new(hang),
            Box::new(|| std::process::abort()),
            Box::new(|| std::panic::resume_unwind(Box::new("a fault"))),
            Box::new(|| vec![7; 1 << 20]),
        ];
        let mut crashes = Vec::new();
        let winner = race(jobs, &budget(60_000), |job, finish| {
            match finish {
                Finish::Returned(bytes) => crashes.push((job, format!("{} bytes", bytes.len()))),
                Finish::Crashed(cause) => crashes.push((job, cause)),
            }
            (crashes.len() == 3).then_some(())
        });
        crashes.sort();
        assert_eq!(winner, Ok(()));
        assert!(crashes[0].1.contains("SIGABRT"), "{crashes:?}");
        assert_eq!(crashes[1..], [(2, "a fault".into()), (3, "1048576 bytes".into())]);
    }

    #[test]
    fn a_job_that_never_ends_meets_the_deadline() {
        assert_eq!(alone(Box::new(hang), &budget(50)), Err(GiveUp::OutOfTime));
        assert_eq!(alone(Box::new(|| 5), &budget(60_000)), Ok(5));
    }
}
