//! Runs jobs in child processes, in turns on the cores that there are, until one is good enough.

#[expect(unsafe_code, reason = "std has no memory that processes share")]
mod gauge;
pub mod memory;
#[expect(unsafe_code, reason = "std has no fork, and cannot suspend a process")]
mod worker;

use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Budget, GiveUp};
pub use gauge::Gauge;
use worker::Worker;

/// A turn is as long as the job's earlier ones together, and at most so many times the first.
const LONGEST_TURN: u32 = 6;
/// A job that has said that it is nearly done gets so many times its share.
const FAVOUR: f64 = 8.0;

/// How often the budget is looked at.
const TICK: Duration = Duration::from_millis(20);

/// It is given the means to say that it is nearly done.
pub type Job<'a, T> = Box<dyn FnOnce(&dyn Fn()) -> T + 'a>;

/// Jobs that share their time. A team of n gets √n times the time of a single job, times its weight.
/// Its later jobs start later.
#[derive(Clone, Copy)]
pub struct Team {
    pub number: usize,
    pub weight: f64,
    /// How many turns its first one lasts.
    pub head_start: u32,
}

pub enum Finish<T> {
    Returned(T),
    /// It panicked, was killed, or could not start.
    Crashed(String),
    /// It was the largest when the memory ran out.
    Evicted,
}

/// A job's time on a core.
pub struct Clock {
    pub used: Duration,
    pub running: bool,
    /// How much it had used when it said that it was nearly done.
    pub nearly_done: Option<Duration>,
}

/// No child process outlives it.
pub struct Race<'a, T> {
    lanes: Vec<Lane<'a, T>>,
    first_turn: Duration,
    budget: &'a Budget,
    /// When a job that has lost its parent ends by itself.
    pub last_deadline: Instant,
}

struct Lane<'a, T> {
    team: Team,
    state: State<'a, T>,
    /// The length of its finished turns.
    used: Duration,
    nearly_done: Option<Duration>,
}

/// A job that goes on after its race, unwatched, until another race takes it up.
pub struct Survivor {
    team: Team,
    worker: Worker,
    used: Duration,
    since: Instant,
}

enum State<'a, T> {
    New(Job<'a, T>),
    Running(Worker, Instant),
    Suspended(Worker),
    Over,
}

impl<'a, T: Serialize + DeserializeOwned> Race<'a, T> {
    /// The jobs get their first turns in order.
    pub fn new(
        jobs: impl IntoIterator<Item = (Team, Job<'a, T>)>,
        first_turn: Duration,
        budget: &'a Budget,
    ) -> Self {
        let lane = |(team, job)| Lane {
            team,
            state: State::New(job),
            used: Duration::ZERO,
            nearly_done: None,
        };
        Race {
            lanes: jobs.into_iter().map(lane).collect(),
            first_turn,
            budget,
            last_deadline: budget.deadline,
        }
    }

    /// Takes a job out of the race, if it has begun and not ended.
    pub fn release(&mut self, position: usize) -> Option<Survivor> {
        let lane = &mut self.lanes[position];
        let worker = match lane.stop() {
            State::Running(worker, _) => worker,
            State::Suspended(worker) => worker.resumed(),
            State::New(_) | State::Over => return None,
        };
        Some(Survivor { team: lane.team, worker, used: lane.used, since: Instant::now() })
    }

    /// Adds it as the last job. Its first turn is still the one that it had begun.
    pub fn adopt(&mut self, Survivor { team, worker, used, since }: Survivor) {
        let state = State::Running(worker, since - used);
        self.lanes.push(Lane { team, state, used: Duration::ZERO, nearly_done: None });
    }

    /// Lets the jobs run for a moment. Gives one that has ended, with its position.
    pub fn advance(&mut self) -> Result<Option<(usize, Finish<T>)>, GiveUp> {
        self.budget.remains()?;
        while self.running().count() < self.budget.cores.get()
            && let Some(next) = self.most_deserving()
        {
            let lane = &mut self.lanes[next];
            let worker = match std::mem::replace(&mut lane.state, State::Over) {
                State::New(job) => Worker::start(job, self.last_deadline),
                State::Suspended(worker) => Ok(worker.resumed()),
                State::Running(..) | State::Over => unreachable!("only a waiting job is picked"),
            };
            match worker {
                Ok(worker) => lane.state = State::Running(worker, Instant::now()),
                Err(error) => {
                    let cause = format!("cannot start a process: {error}");
                    return Ok(Some((next, Finish::Crashed(cause))));
                }
            }
        }
        if self.running().next().is_none() {
            return Err(GiveUp::Exhausted);
        }
        worker::wait_for_output(
            self.running(),
            TICK.min(self.budget.left() + Duration::from_millis(1)),
        );
        let others_wait = self.most_deserving().is_some();
        for (position, lane) in self.lanes.iter_mut().enumerate() {
            let State::Running(worker, since) = &mut lane.state else { continue };
            let finish = worker.finish();
            if worker.nearly_done() {
                lane.nearly_done.get_or_insert(lane.used + since.elapsed());
            }
            if let Some(finish) = finish {
                lane.stop();
                if matches!(finish, Finish::Crashed(_)) {
                    // Ctrl-C reaches the children too.
                    self.budget.remains()?;
                }
                return Ok(Some((position, finish)));
            }
            if others_wait
                && since.elapsed()
                    >= match lane.used {
                        Duration::ZERO => self.first_turn * lane.team.head_start,
                        used => used.clamp(self.first_turn, self.first_turn * LONGEST_TURN),
                    }
                && let State::Running(worker, _) = lane.stop()
            {
                lane.state = State::Suspended(worker.suspended());
            }
        }
        Ok(self.evict()?.map(|position| (position, Finish::Evicted)))
    }

    pub fn clocks(&self) -> impl Iterator<Item = Clock> {
        self.lanes.iter().map(|lane| Clock {
            used: lane.time(),
            running: matches!(lane.state, State::Running(..)),
            nearly_done: lane.nearly_done,
        })
    }

    fn running(&self) -> impl Iterator<Item = &Worker> {
        self.lanes.iter().filter_map(|lane| match &lane.state {
            State::Running(worker, _) => Some(worker),
            _ => None,
        })
    }

    fn most_deserving(&self) -> Option<usize> {
        let waiting = |&position: &usize| {
            matches!(self.lanes[position].state, State::New(_) | State::Suspended(_))
        };
        (0..self.lanes.len()).filter(waiting).min_by_key(|&position| {
            let Lane { team, used, nearly_done, .. } = &self.lanes[position];
            let mates = |lanes: &[Lane<T>]| {
                lanes
                    .iter()
                    .filter(|own| {
                        own.team.number == team.number && !matches!(own.state, State::Over)
                    })
                    .count()
            };
            let delay = self.first_turn * mates(&self.lanes[..position]) as u32 / 2;
            let weight = (mates(&self.lanes) as f64).sqrt()
                / team.weight
                / if nearly_done.is_some() { FAVOUR } else { 1.0 };
            (*used + delay).mul_f64(weight)
        })
    }

    /// Kills the largest job if all together hold too much memory.
    fn evict(&mut self) -> Result<Option<usize>, GiveUp> {
        self.budget.fits()?;
        let size = |lane: &Lane<T>| match &lane.state {
            State::Running(worker, _) | State::Suspended(worker) => worker.memory(),
            State::New(_) | State::Over => 0,
        };
        let sizes: Vec<u64> = self.lanes.iter().map(size).collect();
        let total = memory::Usage::own().resident + sizes.iter().sum::<u64>();
        let largest = (0..sizes.len()).filter(|&i| sizes[i] > 0).max_by_key(|&i| sizes[i]);
        let evicted = largest.filter(|_| self.budget.holds(total).is_err());
        evicted.iter().for_each(|&position| _ = self.lanes[position].stop());
        Ok(evicted)
    }
}

impl<'a, T> Lane<'a, T> {
    fn time(&self) -> Duration {
        match self.state {
            State::Running(_, since) => self.used + since.elapsed(),
            State::New(_) | State::Suspended(_) | State::Over => self.used,
        }
    }

    /// Ends the job, unless the caller keeps what it was.
    fn stop(&mut self) -> State<'a, T> {
        self.used = self.time();
        std::mem::replace(&mut self.state, State::Over)
    }
}

/// Runs one job in a child process.
pub fn alone<T: Serialize + DeserializeOwned>(
    job: impl FnOnce() -> T,
    budget: &Budget,
) -> Result<T, GiveUp> {
    let mut race = Race::new(
        [(
            Team { number: 0, weight: 1.0, head_start: 1 },
            Box::new(|_: &dyn Fn()| job()) as Job<T>,
        )],
        TICK,
        budget,
    );
    loop {
        match race.advance()? {
            Some((_, Finish::Returned(result))) => return Ok(result),
            Some((_, Finish::Crashed(cause))) => return Err(GiveUp::Crashed(cause)),
            Some((_, Finish::Evicted)) => return Err(GiveUp::OutOfMemory),
            None => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn budget(milliseconds: u64) -> Budget {
        Budget::until(Instant::now() + Duration::from_millis(milliseconds))
    }

    #[test]
    fn a_job_that_never_ends_meets_the_deadline() {
        let hang = || loop {
            std::thread::sleep(Duration::from_secs(1));
        };
        assert_eq!(alone::<u8>(hang, &budget(50)), Err(GiveUp::OutOfTime));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_job_holds_no_file_of_its_parent() {
        let (reader, _writer) = std::io::pipe().unwrap();
        let own = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&reader));
        let pipe = std::fs::read_link(&own).unwrap();
        assert_eq!(
            alone(|| std::fs::read_link(&own).is_ok_and(|own| own == pipe), &budget(60_000)),
            Ok(false)
        );
    }

    #[test]
    fn an_answer_larger_than_the_pipe_arrives_whole() {
        let answer = alone(|| vec![7u8; 1 << 20], &budget(60_000));
        assert!(answer == Ok(vec![7; 1 << 20]));
    }
}
