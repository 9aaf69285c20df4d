//! Ranking by the helpful process, for µ cycles that pass through the ν cycles of fairness.
//!
//! The rank begins with the sums that no step raises: each process's work. While they rest, it stays
//! the same which processes have work left. The first of those is the helpful one, and the rest of
//! the rank tells how far the play is from its turn. So the cases grow with the number of processes,
//! not with that of their sets, and the search needs no solver.

mod bounds;
mod moves;
mod peel;

use std::convert::Infallible;

use muprove_ir::{Fixpoint, Formula, Level, Predicate, Substitution, System, Term, Var};

use super::conclude::Argument;
use crate::Engine;
use crate::attempt::Attempt;
use crate::certificate::{Certificate, Side};
use crate::flow::{Flow, Node};
use crate::graph::{components, positions};
use crate::horn::has_exists;
use crate::ranges::{Bounded, analyse};
use crate::ranking::Ranking;
use moves::{Names, Walk};
use peel::{Case, Peeler};

pub fn attempt(system: &System) -> Attempt<'_> {
    Attempt::new(Engine::Rank, "problem, helpful", || prove(system))
}

/// It has a use only where a cycle has both kinds of fixpoint, and adds to a variable.
pub fn suits(system: &System) -> bool {
    let has = |fixpoint| system.predicates().any(|own| system.fixpoint(own) == fixpoint);
    if !has(Fixpoint::Least) || !has(Fixpoint::Greatest) {
        return false;
    }
    let all = components(system, &Vec::from_iter(system.predicates()));
    let mixed = all.iter().any(|own| {
        let has = |fixpoint| own.members.iter().any(|&member| system.fixpoint(member) == fixpoint);
        let counts = |member: &Predicate| {
            let calls = system[*member].body.calls();
            calls
                .iter()
                .flat_map(|call| call.1)
                .any(|own| own.as_var().is_none() && own.constant().is_none())
        };
        has(Fixpoint::Least) && has(Fixpoint::Greatest) && own.members.iter().any(counts)
    });
    mixed && !has_exists(system)
}

fn prove(system: &System) -> Option<Certificate> {
    let Ok((_, bounded)) = analyse::<Infallible>(system, &|| Ok(()));
    let (names, positions, mut moves) = (Names::of(system), positions(system), Vec::new());
    let mut nodes = Vec::from_iter(system.predicates().map(|predicate| Node {
        predicate,
        arity: system[predicate].arity(),
        level: system[predicate].level,
        invariant: Formula::FALSE,
        measures: Vec::new(),
    }));
    let mut safe = true;
    for own in &bounded {
        let Bounded { predicate: caller, body, .. } = own;
        let invariant = own.region();
        let cyclic = &|callee: Predicate| positions[callee.0] == positions[caller.0];
        Walk { system, names: &names, caller: *caller, cyclic, moves: &mut moves }
            .body(body, &invariant)?;
        safe &= invariant == Formula::FALSE || cannot_fail(body);
        nodes[caller.0].invariant = invariant;
    }
    let peeler = Peeler { levels: &system.levels, names: &names };
    let found = peeler.rank(moves, Level(0), &Case::default())?;
    let ranks = names.shared.iter().enumerate().map(|(node, shared)| {
        let mut back = Substitution::new(0);
        shared.iter().zip(0..).for_each(|(var, i)| back.set(*var, Var(i).into()));
        let mut at = |level| -> Vec<Term> {
            let own = found.get(&node).and_then(|own| own.get(&Level(level)));
            own.into_iter().flatten().map(|term| back.term(term)).collect()
        };
        (0..=system.levels.len()).map(&mut at).collect()
    });
    let argument = Argument {
        system,
        side: Side::Problem,
        summaries: &vec![Formula::FALSE; nodes.len()],
        ranking: &Ranking { ranks: ranks.collect(), knots: Vec::new() },
        flow: &Flow { nodes, edges: Vec::new() },
    };
    if safe && cannot_fail(&system.query) {
        return Some(argument.unchecked());
    }
    argument.by_invariants()
}

fn cannot_fail(body: &Formula) -> bool {
    body.map_calls(&mut |_, _| Formula::TRUE) == Formula::TRUE
}
