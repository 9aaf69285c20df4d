//! Which engines search, in what order, and what becomes of what they find.

mod contest;

use std::time::Duration;

use muprove_ir::{Formula, System};
use serde::{Deserialize, Serialize};

use crate::abstraction::{self, Places};
use crate::activity::Stage;
use crate::certificate::{Certificate, Progress, Side};
use crate::check::{Rejection, check};
use crate::simplify::simplify;
use crate::{Budget, Engine, GiveUp, bmc, iterate, mu2chc, rank, recur};
use contest::contest;

/// A system of more than this size is slow to simplify, so `abstract` first tries it as it is.
const LARGE_SYSTEM: usize = 3000;

/// An attempt's first turn lasts this long for each so much of the system's size.
const FIRST_TURN: Duration = Duration::from_millis(50);
const SIZE_PER_TURN: usize = 300;

#[derive(Debug)]
pub struct Proof {
    pub certificate: Certificate,
    pub engine: Engine,
}

#[derive(Debug)]
pub struct Outcome {
    /// The checker has confirmed the proof for the system as it was given.
    pub result: Result<Proof, GiveUp>,
    /// Attempts that crashed, and proofs that the checker rejected.
    pub warnings: Vec<String>,
}

/// One line of search. It is untrusted, and may go on for ever.
pub struct Attempt<'a> {
    engine: Engine,
    name: String,
    search: Box<dyn FnOnce() -> Option<Found> + 'a>,
}

#[derive(Serialize, Deserialize)]
pub enum Found {
    Proof(Certificate),
    /// A part of the system is solved, and all engines start again without it.
    Part(Progress),
}

impl<'a> Attempt<'a> {
    pub fn new<T: Into<Found>>(
        engine: Engine,
        variant: impl std::fmt::Display,
        search: impl FnOnce() -> Option<T> + 'a,
    ) -> Attempt<'a> {
        let name = format!("{engine} ({variant})");
        Attempt { engine, name, search: Box::new(move || search().map(Into::into)) }
    }
}

impl From<Certificate> for Found {
    fn from(certificate: Certificate) -> Found {
        Found::Proof(certificate)
    }
}

/// Proves `system` or its dual, by the `only` engine or else by a race of all.
pub fn solve(system: &System, only: Option<Engine>, budget: &Budget) -> Outcome {
    let mut search = Search { system, only, surmises: false, warnings: Vec::new() };
    Outcome { result: search.run(budget), warnings: search.warnings }
}

/// Like [`solve`], but a refutation is not checked. It is for one that only guides a trace.
pub fn surmise(system: &System, budget: &Budget) -> Option<Certificate> {
    let mut search = Search { system, only: None, surmises: true, warnings: Vec::new() };
    search.run(budget).ok().map(|proof| proof.certificate)
}

struct Search<'a> {
    system: &'a System,
    only: Option<Engine>,
    surmises: bool,
    warnings: Vec<String>,
}

impl Search<'_> {
    fn run(&mut self, budget: &Budget) -> Result<Proof, GiveUp> {
        if self.only.is_none_or(|engine| engine == Engine::Abstract)
            && size(self.system) > LARGE_SYSTEM
        {
            let quarters = if self.only.is_some() { 4 } else { 3 };
            let attempts = vec![abstraction::attempt(self.system, Places::CutPoints)];
            let share = budget.at_most(budget.left() * quarters / 4);
            if let Ok((engine, Found::Proof(certificate))) =
                self.race(self.system, attempts, &|own| own, &share)
            {
                return Ok(Proof { certificate, engine });
            }
        }
        budget.activity.begin(Stage::Simplifying);
        let mut simplified = simplify(self.system, budget)?;
        let mut solver = self.only.unwrap_or(Engine::Mu2Chc);
        loop {
            let attempts = match simplified.system.query {
                Formula::Bool(valid) => {
                    let side = if valid { Side::Problem } else { Side::Dual };
                    let evident = Certificate { side, entries: Vec::new() };
                    if self.surmises && !valid {
                        let certificate = simplified.carry_back(evident);
                        return Ok(Proof { certificate, engine: solver });
                    }
                    vec![Attempt::new(solver, "evident", || Some(evident))]
                }
                _ => attempts(&simplified.system, self.only),
            };
            match self.race(
                &simplified.system,
                attempts,
                &|found| simplified.carry_back(found),
                budget,
            )? {
                (engine, Found::Proof(certificate)) => return Ok(Proof { certificate, engine }),
                (engine, Found::Part(progress)) => {
                    budget.activity.begin(Stage::Simplifying);
                    (simplified, solver) = (simplified.with(progress, budget)?, engine);
                }
            }
        }
    }

    fn race(
        &mut self,
        searched: &System,
        attempts: Vec<Attempt>,
        carry_back: &dyn Fn(Certificate) -> Certificate,
        budget: &Budget,
    ) -> Result<(Engine, Found), GiveUp> {
        budget.activity.begin(Stage::Searching);
        let (system, surmises) = (self.system, self.surmises);
        let confirm = |found| -> Result<Certificate, Rejection> {
            let certificate = carry_back(found);
            let waived = surmises && certificate.side == Side::Dual;
            if waived { Ok(certificate) } else { check(system, &certificate).map(|()| certificate) }
        };
        let turn = FIRST_TURN * (size(searched) / SIZE_PER_TURN).clamp(1, 16) as u32;
        contest(attempts, turn, &confirm, budget, &mut self.warnings)
    }
}

fn size(system: &System) -> usize {
    system.bodies().map(Formula::size).sum()
}

/// The attempts in the order of their first turns: those that are often quick come first.
fn attempts(system: &System, only: Option<Engine>) -> Vec<Attempt<'_>> {
    let mut mu2chc = mu2chc::attempts(system).into_iter();
    let mut attempts =
        vec![abstraction::attempt(system, Places::All), iterate::attempt(system, only.is_none())];
    attempts.extend(mu2chc.next());
    let [early, late] = rank::attempts(system);
    attempts.extend(early);
    attempts.extend(bmc::attempts(system));
    attempts.extend(mu2chc.next());
    attempts.extend(recur::attempts(system));
    attempts.extend(late);
    attempts.extend(mu2chc);
    attempts.retain(|attempt| only.is_none_or(|engine| attempt.engine == engine));
    attempts
}
