//! Equation systems as Horn clauses for Spacer, with counters for µ and bounds for ∃.

mod approximate;
mod clauses;
mod counters;
mod hints;
mod spacer;

use muprove_ir::{Formula, Quantifier, System};

pub use approximate::{Bound, Witnesses, approximate};
pub use clauses::{Horn, clauses};
pub use counters::{Counters, Layout};
use spacer::Lemmas;
pub use spacer::{Answer, Fact};

/// How the Horn clauses are put to Spacer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solving {
    /// From the failures to the query, as in the paper.
    Backward,
    /// From the query to the failures, if the clauses are linear.
    Forward,
    /// `Forward`, with guessed invariants and a first bound above the system's constants.
    Hinted,
    /// `Forward`, with Spacer's lemmas taken from unsat cores instead of interpolants.
    Cores,
}

pub fn first_clauses(system: &System) -> String {
    let counters = Counters::new(system, Layout::Flat);
    spacer::smt_lib(&clauses(&approximate(system, &counters, &Bound::small(), Witnesses::Search)))
}

/// Where the predicates of a system without µ fail, or the calls on a way to a failure.
pub fn safety(system: &System) -> Option<Answer> {
    let (counters, bound) = (Counters::new(system, Layout::Flat), Bound::small().raised());
    let approximation = approximate(system, &counters, &bound, Witnesses::Guess);
    solve(system, clauses(&approximation), Solving::Forward)
}

pub fn solve(system: &System, mut horn: Horn, solving: Solving) -> Option<Answer> {
    let mut invariants = vec![Formula::TRUE; horn.arities.len()];
    if solving == Solving::Hinted {
        invariants = hints::invariants(system, &horn);
        horn.restrict(&invariants);
    }
    let lemmas = if solving == Solving::Cores { Lemmas::Cores } else { Lemmas::Interpolants };
    let answer = match horn.reversed().filter(|_| solving != Solving::Backward) {
        Some(reversed) => spacer::solve(&reversed, lemmas)?.reversed(),
        None => spacer::solve(&horn, lemmas)?,
    };
    Some(match answer {
        Answer::Model(failures) => Answer::Model(
            invariants
                .into_iter()
                .zip(failures)
                .map(|(reached, fails)| reached.implies(fails))
                .collect(),
        ),
        derivation => derivation,
    })
}

/// Whether the outermost level of some cycle is a µ.
pub fn has_least_cycle(system: &System) -> bool {
    Counters::new(system, Layout::Flat).any()
}

pub fn has_exists(system: &System) -> bool {
    let mut found = false;
    for body in system.bodies() {
        body.each_subformula(&mut |part| {
            found |= matches!(part, Formula::Quantified(Quantifier::Exists, ..))
        });
    }
    found
}
