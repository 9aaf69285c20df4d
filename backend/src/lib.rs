//! Decides equation systems: simplification, engines that search for a proof of a system or of
//! its dual, and the checker that every proof must pass.
//!
//! This crate is internal to muprove and has no stable interface. Z3 only ever runs in a child
//! process, so that it can be stopped and may crash.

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

use muprove_ir::System;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use budget::Budget;
use certificate::Certificate;
pub use check::Rejection;
pub use player::Player;
use race::{Finish, Job};
use simplify::Simplified;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Mu2Chc,
}

#[derive(Debug)]
pub struct Outcome {
    /// A certificate that the checker has confirmed for the system as it was given.
    pub result: Result<Certificate, GiveUp>,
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
    name: String,
    search: Box<dyn FnOnce() -> Option<Certificate> + 'a>,
}

/// Proves `system` or its dual.
pub fn solve(system: &System, engine: Engine, budget: &Budget) -> Outcome {
    match simplify::simplify(system, budget) {
        Ok(simplified) => solve_simplified(system, &simplified, engine, budget),
        Err(reason) => Outcome { result: Err(reason), warnings: Vec::new() },
    }
}

/// Like [`solve`], given the system's simplification.
pub fn solve_simplified(
    system: &System,
    simplified: &Simplified,
    engine: Engine,
    budget: &Budget,
) -> Outcome {
    let attempts = match engine {
        Engine::Mu2Chc => mu2chc::attempts(&simplified.system),
    };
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
        .map(|Attempt { name, search }| (name, Box::new(move || search().map(confirm)) as Job<_>))
        .unzip();
    let mut warnings = Vec::new();
    let result = race::race(jobs, budget, |job, finish| {
        let name = &names[job];
        match finish {
            Finish::Returned(Some(Ok(certificate))) => return Some(certificate),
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
        })
    }
}
