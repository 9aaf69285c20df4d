//! Runs the races for a system, and deals with what they find.

mod contest;
mod lineup;

use std::time::Duration;

use muprove_ir::{Formula, System};

use crate::activity::Stage;
use crate::attempt::{Attempt, Found};
use crate::certificate::{Certificate, Grounds, Progress, Side};
use crate::check::{Rejection, check};
use crate::engines::recur::steady;
use crate::engines::unfold::{self, Patience};
use crate::simplify::both_ways;
use crate::{Budget, Engine, GiveUp};
use contest::{Series, contest};
pub use lineup::Need;
use lineup::{Lineup, Unfolds, size};

/// An attempt's first turn lasts this long for each so much of the system's size.
const FIRST_TURN: Duration = Duration::from_millis(50);
const SIZE_PER_TURN: usize = 300;

#[derive(Debug)]
pub struct Proof {
    pub grounds: Grounds,
    pub engine: Engine,
}

#[derive(Debug)]
pub struct Outcome {
    /// The checker has confirmed the proof for the system as it was given.
    pub result: Result<Proof, GiveUp>,
    /// Attempts that crashed, and proofs that the checker rejected.
    pub warnings: Vec<String>,
}

impl Found {
    fn proof(self, engine: Engine) -> Result<Proof, Progress> {
        match self {
            Found::Proof(own) => Ok(Proof { grounds: Grounds::Measure(own), engine }),
            Found::Confirmed(grounds) => Ok(Proof { grounds, engine }),
            Found::Part(progress) => Err(progress),
        }
    }
}

/// Proves `system` or its dual by the engine `unfold`.
pub fn solve_by_unfolding(system: &System, patience: Patience, budget: &Budget) -> Outcome {
    let mut search = Search::new(system, budget);
    let result = search.unsimplified(vec![unfold::attempt(system, patience)], budget);
    Outcome { result, warnings: search.series.warnings }
}

/// Proves the dual of `system` by a play that goes on for ever under steady choices.
pub fn refute_steadily(system: &System, budget: &Budget) -> Outcome {
    let mut search = Search::new(system, budget);
    let result = search.unsimplified(vec![steady::attempt(system)], budget);
    Outcome { result, warnings: search.series.warnings }
}

/// Proves `system` or its dual by the engines that can deal with arrays, or the `only` one of them.
pub fn solve_on_values(system: &System, only: Option<Engine>, budget: &Budget) -> Outcome {
    let (attempts, mut search) = (
        Lineup::new(system, only, None, true, budget.cores).on_values(),
        Search::new(system, budget),
    );
    Outcome { result: search.unsimplified(attempts, budget), warnings: search.series.warnings }
}

/// Proves `system`, which has no arrays, or its dual, by the `only` engine or else by a race of all.
pub fn solve(system: &System, only: Option<Engine>, budget: &Budget) -> Outcome {
    if only.is_some_and(Engine::runs_on_values) {
        return solve_on_values(system, only, budget);
    }
    let mut search = Search {
        only,
        unfolds: only.is_none().then_some(Unfolds::Given(system)),
        ..Search::new(system, budget)
    };
    Outcome { result: search.run(budget), warnings: search.series.warnings }
}

/// Like [`solve`] by all engines, but those on values work on the `exact` system, which their proofs are of.
pub fn solve_beside(system: &System, exact: &System, need: Need, budget: &Budget) -> Outcome {
    let mut search =
        Search { unfolds: Some(Unfolds::Exact(exact, need)), ..Search::new(system, budget) };
    Outcome { result: search.run(budget), warnings: search.series.warnings }
}

/// Like [`solve`], by the engines that give progress measures.
pub fn measure(system: &System, only: Option<Engine>, budget: &Budget) -> Option<Certificate> {
    Search { only, rays: false, ..Search::new(system, budget) }.measure(budget)
}

/// Like [`measure`], but a refutation is not checked. It is for one that only guides a trace.
pub fn surmise(system: &System, budget: &Budget) -> Option<Certificate> {
    Search { surmises: true, ..Search::new(system, budget) }.measure(budget)
}

struct Search<'a> {
    system: &'a System,
    only: Option<Engine>,
    unfolds: Option<Unfolds<'a>>,
    surmises: bool,
    /// Whether a proof will do that claims no more than the states of one run.
    rays: bool,
    series: Series,
}

impl Search<'_> {
    fn new<'a>(system: &'a System, budget: &Budget) -> Search<'a> {
        Search {
            system,
            only: None,
            unfolds: None,
            surmises: false,
            rays: true,
            series: Series::within(budget),
        }
    }

    fn measure(mut self, budget: &Budget) -> Option<Certificate> {
        match self.run(budget).ok()?.grounds {
            Grounds::Measure(certificate) => Some(certificate),
            Grounds::Unfolding(_) | Grounds::Table(_) => None,
        }
    }

    fn run(&mut self, budget: &Budget) -> Result<Proof, GiveUp> {
        let lineup = Lineup::new(self.system, self.only, self.unfolds, self.rays, budget.cores);
        for (attempts, limit) in lineup.openings() {
            let quarters = if self.only.is_some() { 4 } else { 3 };
            let budget = budget.at_most(limit.min(budget.left() * quarters / 4));
            if let Ok(proof) = self.unsimplified(attempts, &budget) {
                return Ok(proof);
            }
        }
        budget.activity.begin(Stage::Simplifying);
        let (mut simplified, guess) = both_ways(self.system, self.only.is_none(), budget)?;
        if let Some(checks) = simplified.checks {
            budget.activity.record().checks.get_or_insert(checks);
        }
        let mut solver = self.only.unwrap_or(Engine::Simplify);
        loop {
            let attempts = match simplified.system.query {
                Formula::Bool(valid) => {
                    let side = if valid { Side::Problem } else { Side::Dual };
                    let evident = Certificate { side, entries: Vec::new() };
                    if self.surmises && !valid {
                        let grounds = Grounds::Measure(simplified.carry_back(evident));
                        return Ok(Proof { grounds, engine: solver });
                    }
                    vec![Attempt::new(solver, "evident", || Some(simplified.carry_back(evident)))]
                }
                _ => lineup.main(&simplified, guess.as_ref()),
            };
            let (engine, found) = self.race(&simplified.system, attempts, budget)?;
            match found.proof(engine) {
                Ok(proof) => return Ok(proof),
                Err(progress) => {
                    budget.activity.begin(Stage::Simplifying);
                    (simplified, solver) = (simplified.with(progress, budget)?, engine);
                }
            }
        }
    }

    /// Races attempts on the system as it was given.
    fn unsimplified(&mut self, attempts: Vec<Attempt>, budget: &Budget) -> Result<Proof, GiveUp> {
        let (engine, found) = self.race(self.system, attempts, budget)?;
        found.proof(engine).map_err(|_| GiveUp::Exhausted)
    }

    fn race(
        &mut self,
        searched: &System,
        attempts: Vec<Attempt>,
        budget: &Budget,
    ) -> Result<(Engine, Found), GiveUp> {
        budget.activity.begin(Stage::Searching);
        let (system, surmises) = (self.system, self.surmises);
        let confirm = |certificate: Certificate| -> Result<Certificate, Rejection> {
            let waived = surmises && certificate.side == Side::Dual;
            if waived { Ok(certificate) } else { check(system, &certificate).map(|()| certificate) }
        };
        let turn = FIRST_TURN * (size(searched) / SIZE_PER_TURN).clamp(1, 16) as u32;
        contest(attempts, turn, &confirm, budget, &mut self.series)
    }
}
