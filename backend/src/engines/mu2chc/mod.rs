//! Mu2CHC (Kobayashi, Nishikawa, Igarashi and Unno, SAS 2019): approximate µ and ∃ from below
//! by ν with counters, and give the result to a Horn solver; if that fails, raise the bounds.

mod strategy;

use muprove_ir::{BigInt, Formula, Predicate, System, Var};

use crate::Engine;
use crate::attempt::Attempt;
use crate::certificate::{Certificate, Claim, Component, Entry, Side};
use crate::check::check;
use crate::horn::{self, Answer, Bound, Counters, Fact, Solving, approximate, solve};
use strategy::{Strategy, is_exact, strategies};

/// Attempts on the problem and on its dual, in turns.
pub fn attempts(system: &System) -> Vec<Attempt<'_>> {
    let dual = system.dual();
    let sides = [(Side::Problem, system, is_exact(system)), (Side::Dual, &dual, is_exact(&dual))];
    // The ν-only and µ-only shortcuts: an exact side's clauses decide both, so it goes first.
    let shortcut = sides.iter().any(|side| side.2);
    let mut plans = Vec::new();
    for (side, system, exact) in sides {
        let first = usize::from(shortcut && !exact);
        plans.extend(
            (first..)
                .zip(strategies(system))
                .map(|(turn, strategy)| (turn, !exact, side, strategy)),
        );
    }
    plans.sort_by_key(|&(turn, approximate, ..)| (turn, approximate));
    let attempt = |(_, _, side, strategy)| {
        let search = move || search(system, side, strategy);
        Attempt::new(Engine::Mu2Chc, format!("{side}, {strategy}"), search)
    };
    plans.into_iter().map(attempt).collect()
}

fn search(problem: &System, side: Side, strategy: Strategy) -> Option<Certificate> {
    let system = &*side.of(problem);
    let counters = Counters::new(system, strategy.layout);
    let mut bound =
        if strategy.solving == Solving::Hinted { Bound::above(system) } else { Bound::small() };
    let mut previous = None;
    loop {
        let approximation = approximate(system, &counters, &bound, strategy.witnesses);
        if previous.as_ref() != Some(&approximation) {
            match solve(system, horn::clauses(&approximation), strategy.solving)? {
                Answer::Model(failures) => {
                    let entry = |(predicate, fails): (Predicate, Formula)| {
                        let rank = counters
                            .rank(predicate, &bound.on_parameters(system[predicate].arity()));
                        Entry::Claims(vec![Claim { region: fails.dual(), rank }])
                    };
                    return Some(Certificate {
                        side,
                        entries: system.predicates().zip(failures).map(entry).collect(),
                    });
                }
                Answer::Derivation(facts) => {
                    // Unless it leans on a bound, the derivation is a proof of the other side.
                    let refutation = refutation(system, side.opposite(), &facts);
                    if is_exact(system) || check(problem, &refutation).is_ok() {
                        return Some(refutation);
                    }
                }
            }
        } else if !bound.widens_guesses() {
            return None;
        }
        (previous, bound) = (Some(approximation), bound.raised());
    }
}

/// Claims each derived fact, with its position in the derivation as its rank.
fn refutation(system: &System, side: Side, facts: &[Fact]) -> Certificate {
    let mut points = vec![Vec::new(); system.equations.len()];
    for (position, Fact { predicate, arguments }) in facts.iter().enumerate() {
        let Some(equation) = system.equations.get(predicate.0) else { continue };
        let values = arguments[..equation.arity()]
            .iter()
            .enumerate()
            .map(|(i, value)| Formula::eq(Var(i), value.clone()));
        let rank = Formula::ge(Var(equation.arity()), BigInt::from(position));
        points[predicate.0].push(Formula::and(values.chain([rank])));
    }
    let entry = |points: Vec<Formula>| {
        let rank = vec![vec![Component::Counter { refill: BigInt::from(facts.len()).into() }]];
        Entry::Claims(
            (!points.is_empty())
                .then(|| Claim { region: Formula::or(points), rank })
                .into_iter()
                .collect(),
        )
    };
    Certificate { side, entries: points.into_iter().map(entry).collect() }
}
