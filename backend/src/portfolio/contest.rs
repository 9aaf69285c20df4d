//! One race of attempts, each of which checks its own proof before it hands it in.

use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::activity::{Lane, Status, Unit};
use crate::attempt::{Attempt, Found};
use crate::certificate::Certificate;
use crate::check::Rejection;
use crate::race::{Finish, Gauge, Job, Race, Survivor, Team};
use crate::{Budget, Engine, GiveUp};

type Entry = Option<Result<Found, Rejection>>;

type Counter = Option<(Unit, Rc<Gauge>)>;

/// What one race leaves to the next.
pub struct Series {
    /// Attempts that crashed, and proofs that the checker rejected.
    pub warnings: Vec<String>,
    survivor: Option<(Survivor, Lane, Counter)>,
    /// When the last race ends at the latest.
    deadline: Instant,
}

impl Series {
    pub fn within(budget: &Budget) -> Series {
        Series { warnings: Vec::new(), survivor: None, deadline: budget.deadline }
    }
}

/// Races `attempts` until one solves a part of the system, or finds what `confirm` accepts.
pub fn contest(
    attempts: Vec<Attempt>,
    first_turn: Duration,
    confirm: &dyn Fn(Certificate) -> Result<Certificate, Rejection>,
    budget: &Budget,
    series: &mut Series,
) -> Result<(Engine, Found), GiveUp> {
    let lane = |Attempt { engine, name, .. }: &Attempt| Lane {
        engine: *engine,
        name: name.clone(),
        time: Duration::ZERO,
        check: None,
        status: Status::Unfinished,
        reach: None,
    };
    let mut gauges = Vec::from_iter(attempts.iter().map(|own| own.gauge.clone()));
    let mut lanes: Vec<Lane> = attempts.iter().map(lane).collect();
    let mut lasting = attempts.iter().position(|own| own.lasting);
    let jobs =
        attempts.into_iter().map(|Attempt { engine, search, weight, head_start, .. }| {
            let job = move |nearly_done: &dyn Fn()| match search()? {
                Found::Proof(found) => {
                    nearly_done();
                    Some(confirm(found).map(Found::Proof))
                }
                other => Some(Ok(other)),
            };
            (Team { number: engine as usize, weight, head_start }, Box::new(job) as Job<Entry>)
        });
    let (mut race, earlier) =
        (Race::new(jobs, first_turn, budget), budget.activity.record().lanes.len());
    race.last_deadline = series.deadline;
    if let Some((survivor, lane, gauge)) = series.survivor.take() {
        race.adopt(survivor);
        lasting = Some(lanes.len());
        lanes.push(lane);
        gauges.push(gauge);
    }
    let mut evicted = false;
    loop {
        let step = race.advance();
        for ((lane, clock), gauge) in lanes.iter_mut().zip(race.clocks()).zip(&gauges) {
            lane.reach = gauge.as_ref().map(|(unit, gauge)| (*unit, gauge.get()));
            (lane.time, lane.check) =
                (clock.used, clock.nearly_done.map(|start| clock.used - start));
            if let Status::Running | Status::Unfinished = lane.status {
                let runs = clock.running && matches!(step, Ok(None));
                lane.status = if runs { Status::Running } else { Status::Unfinished };
            }
        }
        let result = match step {
            Ok(None) => None,
            Ok(Some((position, finish))) => {
                evicted |= matches!(finish, Finish::Evicted);
                judge(&mut lanes[position], finish, &mut series.warnings).map(Ok)
            }
            Err(GiveUp::Exhausted) if evicted => Some(Err(GiveUp::OutOfMemory)),
            Err(reason) => Some(Err(reason)),
        };
        if let (Some(Ok((_, Found::Part(_))) | Err(GiveUp::OutOfTime)), Some(position)) =
            (&result, lasting)
            && Instant::now() < series.deadline
        {
            series.survivor = race
                .release(position)
                .map(|own| (own, lanes.remove(position), gauges.remove(position)));
        }
        let mut record = budget.activity.record();
        record.lanes.truncate(earlier);
        record.lanes.extend(lanes.iter().filter(|lane| !lane.time.is_zero()).cloned());
        if let Some(result) = result {
            return result;
        }
    }
}

fn judge(
    lane: &mut Lane,
    finish: Finish<Entry>,
    warnings: &mut Vec<String>,
) -> Option<(Engine, Found)> {
    let name = &lane.name;
    let (status, warning) = match finish {
        Finish::Returned(Some(Ok(found))) => {
            let proved = !matches!(found, Found::Part(_));
            lane.status = if proved { Status::Proved } else { Status::Shared };
            return Some((lane.engine, found));
        }
        Finish::Returned(None) => (Status::GaveUp, None),
        Finish::Returned(Some(Err(rejection))) => {
            (Status::GaveUp, Some(format!("dropped an answer of {name}: {rejection}")))
        }
        Finish::Crashed(cause) => (Status::Crashed, Some(format!("{name} stopped: {cause}"))),
        Finish::Evicted => {
            (Status::Crashed, Some(format!("{name} stopped: {}", GiveUp::OutOfMemory)))
        }
    };
    lane.status = status;
    warnings.extend(warning);
    None
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use z3::ast::Int;

    use super::*;
    use crate::certificate::Side;
    use crate::race::memory::Usage;

    const TURN: Duration = Duration::from_millis(20);

    /// Has Z3 allocate without end.
    fn blow_up() -> Option<Certificate> {
        let mut terms = Vec::new();
        loop {
            terms.push(Int::new_const(format!("{:01000}", terms.len())));
        }
    }

    fn hang() -> Option<Certificate> {
        loop {
            std::thread::sleep(Duration::from_secs(1));
        }
    }

    fn budget() -> Budget {
        let (cores, memory) = (NonZeroUsize::MIN, Usage::own().resident + (300 << 20));
        Budget { cores, memory, ..Budget::until(Instant::now() + Duration::from_secs(120)) }
    }

    fn proof(side: Side) -> Option<Certificate> {
        Some(Certificate { side, entries: Vec::new() })
    }

    /// Waits until the process that the file names is gone.
    fn outlast(file: &std::path::Path) {
        let gone = |process: String| !std::path::Path::new("/proc").join(process).exists();
        while !std::fs::read_to_string(file).is_ok_and(gone) {
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn confirm(found: Certificate) -> Result<Certificate, Rejection> {
        if found.side == Side::Problem { Ok(found) } else { Err(Rejection::Invalid("it".into())) }
    }

    #[test]
    fn a_hang_a_crash_a_blow_up_or_a_wrong_proof_costs_only_its_own_attempt() {
        let faults: [(fn() -> _, &str); 4] = [
            (|| std::process::abort(), "SIGABRT"),
            (|| std::panic::resume_unwind(Box::new("a fault")), "stopped: a fault"),
            (blow_up, "stopped: the memory limit was reached"),
            (|| proof(Side::Dual), "dropped an answer of bmc (faulty)"),
        ];
        for (fault, expected) in faults {
            let (file, mut series) =
                (tempfile::NamedTempFile::new().unwrap(), Series::within(&budget()));
            let attempts = vec![
                Attempt::new(Engine::Bmc, "hanging", hang),
                Attempt::new(Engine::Bmc, "faulty", || {
                    std::fs::write(file.path(), std::process::id().to_string()).unwrap();
                    fault()
                }),
                Attempt::new(Engine::Iterate, "sound", || {
                    outlast(file.path());
                    proof(Side::Problem)
                }),
            ];
            let winner = contest(attempts, TURN, &confirm, &budget(), &mut series).map(|own| own.0);
            assert_eq!(winner, Ok(Engine::Iterate));
            let warnings = series.warnings;
            assert!(warnings.len() == 1 && warnings[0].contains(expected), "{warnings:?}");
        }
    }

    #[test]
    fn only_a_lasting_attempt_goes_on_into_the_next_race() {
        for (lasting, expected) in [(true, Ok(Engine::Explicit)), (false, Err(GiveUp::Exhausted))] {
            let (folder, mut series) = (tempfile::tempdir().unwrap(), Series::within(&budget()));
            let signal = folder.path().join("go");
            let waiting = Attempt::new(Engine::Explicit, "waiting", || {
                while !signal.exists() {
                    std::thread::sleep(Duration::from_millis(5));
                }
                proof(Side::Problem)
            });
            let short = budget().at_most(Duration::from_millis(300));
            let first =
                contest(vec![Attempt { lasting, ..waiting }], TURN, &confirm, &short, &mut series);
            assert_eq!(first.map(|own| own.0), Err(GiveUp::OutOfTime));
            std::fs::write(&signal, "").unwrap();
            let second = contest(Vec::new(), TURN, &confirm, &budget(), &mut series);
            assert_eq!(second.map(|own| own.0), expected);
        }
    }

    #[test]
    fn the_memory_limit_is_the_reason_if_it_stops_the_last_attempt() {
        let attempts = vec![Attempt::new(Engine::Bmc, "greedy", blow_up)];
        let winner = contest(attempts, TURN, &confirm, &budget(), &mut Series::within(&budget()))
            .map(|own| own.0);
        assert_eq!(winner, Err(GiveUp::OutOfMemory));
    }
}
