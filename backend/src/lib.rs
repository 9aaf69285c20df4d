//! Decides equation systems: simplification, engines that search for a proof of a system or of
//! its dual, and the checker that every proof must pass.
//!
//! This crate is internal to muprove and has no stable interface. Z3 only ever runs in a child
//! process, so that it can be stopped and may crash.

mod abstraction;
mod budget;
pub mod certificate;
mod check;
mod graph;
mod mu2chc;
mod player;
mod race;
pub mod simplify;
mod smt;

use std::fmt;
use std::time::Instant;

use muprove_ir::{Formula, System};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use abstraction::Places;
pub use budget::Budget;
use certificate::Certificate;
pub use check::Rejection;
pub use player::Player;
use race::{Finish, Job};
use simplify::Simplified;

/// A system of more than this size is slow to simplify, so `abstract` first tries it as it is.
const LARGE_SYSTEM: usize = 3000;

/// So many of Mu2CHC's attempts start before that of `abstract`.
const EARLY_ATTEMPTS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Mu2Chc,
    Abstract,
}

/// A certificate that the checker has confirmed for the system as it was given.
#[derive(Debug)]
pub struct Proof {
    pub certificate: Certificate,
    pub engine: Engine,
}

#[derive(Debug)]
pub struct Outcome {
    pub result: Result<Proof, GiveUp>,
    /// Attempts that crashed, and proofs that the checker rejected.
    pub warnings: Vec<String>,
}

/// Why there is no proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum GiveUp {
    #[error("the time limit was reached")]
    OutOfTime,
    #[error("the search was cancelled")]
    Cancelled,
    #[error("every attempt at a proof or a refutation has failed")]
    Exhausted,
    #[error("a child process stopped: {0}")]
    Crashed(String),
}

/// One line of search. It is untrusted, and may go on for ever.
struct Attempt<'a> {
    engine: Engine,
    name: String,
    search: Box<dyn FnOnce() -> Option<Certificate> + 'a>,
}

/// Proves `system` or its dual, by the `only` engine or else by a race of all.
pub fn solve(system: &System, only: Option<Engine>, budget: &Budget) -> Outcome {
    let mut warnings = Vec::new();
    if only != Some(Engine::Mu2Chc)
        && system.bodies().map(Formula::size).sum::<usize>() > LARGE_SYSTEM
    {
        let left = budget.deadline.saturating_duration_since(Instant::now());
        let share = budget.at_most(if only.is_some() { left } else { left * 3 / 4 });
        let confirm = |found| check::check(system, &found).map(|()| found);
        let early = run(vec![abstraction::attempt(system, Places::CutPoints)], &share, &confirm);
        if early.result.is_ok() {
            return early;
        }
        warnings = early.warnings;
    }
    let outcome = match simplify::simplify(system, budget) {
        Ok(simplified) => solve_simplified(system, &simplified, only, budget),
        Err(reason) => Outcome { result: Err(reason), warnings: Vec::new() },
    };
    Outcome { warnings: [warnings, outcome.warnings].concat(), ..outcome }
}

/// Like [`solve`], given the system's simplification.
pub fn solve_simplified(
    system: &System,
    simplified: &Simplified,
    only: Option<Engine>,
    budget: &Budget,
) -> Outcome {
    let mut attempts = mu2chc::attempts(&simplified.system);
    if attempts.len() > 1 || only.is_some() {
        let own = abstraction::attempt(&simplified.system, Places::All);
        attempts.insert(EARLY_ATTEMPTS.min(attempts.len()), own);
    }
    attempts.retain(|attempt| only.is_none_or(|engine| attempt.engine == engine));
    run(attempts, budget, &|found| {
        let certificate = simplified.carry_back(found);
        check::check(system, &certificate).map(|()| certificate)
    })
}

/// Races `attempts` until `confirm` accepts what one of them finds.
fn run(
    attempts: Vec<Attempt>,
    budget: &Budget,
    confirm: &dyn Fn(Certificate) -> Result<Certificate, Rejection>,
) -> Outcome {
    let (names, jobs): (Vec<_>, Vec<_>) = attempts
        .into_iter()
        .map(|Attempt { engine, name, search }| {
            ((engine, name), Box::new(move || search().map(confirm)) as Job<_>)
        })
        .unzip();
    let mut warnings = Vec::new();
    let result = race::race(jobs, budget, |job, finish| {
        let (engine, name) = &names[job];
        match finish {
            Finish::Returned(Some(Ok(certificate))) => {
                return Some(Proof { certificate, engine: *engine });
            }
            Finish::Returned(None) => {}
            Finish::Returned(Some(Err(rejection))) => {
                warnings.push(format!("dropped an answer of {name}: {rejection}"));
            }
            Finish::Crashed(cause) => warnings.push(format!("{name} stopped: {cause}")),
        }
        None
    });
    Outcome { result, warnings }
}

/// Confirms a certificate for `system`, without any search.
pub fn check(
    system: &System,
    certificate: &Certificate,
    budget: &Budget,
) -> Result<Result<(), Rejection>, GiveUp> {
    isolated(budget, || check::check(system, certificate))
}

/// Runs `work`, which may call Z3, in a child process.
pub fn isolated<T: Serialize + DeserializeOwned>(
    budget: &Budget,
    work: impl FnOnce() -> T,
) -> Result<T, GiveUp> {
    race::alone(Box::new(work), budget)
}

/// The Horn clauses of Mu2CHC's first round on `system`, in SMT-LIB. If they are satisfiable,
/// the system is valid.
pub fn horn_clauses(system: &System, budget: &Budget) -> Result<String, GiveUp> {
    let simplified = simplify::simplify(system, budget)?;
    isolated(budget, || mu2chc::first_clauses(&simplified.system))
}

impl fmt::Display for Engine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Engine::Mu2Chc => "mu2chc",
            Engine::Abstract => "abstract",
        })
    }
}
