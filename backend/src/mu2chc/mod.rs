//! Mu2CHC (Kobayashi, Nishikawa, Igarashi and Unno, SAS 2019): approximate µ and ∃ from below
//! by ν with counters, and give the result to a Horn solver; if that fails, raise the bounds.

mod approximate;
mod counters;
mod horn;
mod spacer;

use muprove_ir::{BigInt, Formula, Predicate, Quantifier, System, Var};

use crate::Attempt;
use crate::certificate::{Certificate, Claim, Component, Entry, Side};
use crate::check::check;
use approximate::{Bound, Witnesses, approximate};
use counters::{Counters, Layout};
use spacer::{Answer, Fact};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Strategy {
    layout: Layout,
    witnesses: Witnesses,
    tuning: spacer::Tuning,
}

pub fn attempts(system: &System) -> Vec<Attempt<'_>> {
    let dual = system.dual();
    let sides = [(Side::Problem, system), (Side::Dual, &dual)];
    // Without µ and ∃ nothing is approximated, so one side's Horn clauses decide both.
    let exact = sides.iter().position(|(_, system)| !has_counters(system) && !has_exists(system));
    let mut plans: Vec<(usize, Side, Strategy)> = Vec::new();
    for (position, (side, system)) in sides.into_iter().enumerate() {
        let delay = usize::from(exact.is_some_and(|exact| exact != position));
        let worthwhile = system.query != Formula::FALSE;
        let strategies = strategies(system).into_iter().filter(|_| worthwhile);
        plans.extend(
            strategies.enumerate().map(|(turn, strategy)| (turn + 2 * delay, side, strategy)),
        );
    }
    plans.sort_by_key(|(turn, ..)| *turn);
    let attempt = |(_, side, strategy)| Attempt {
        name: format!("mu2chc ({side:?} {strategy:?})"),
        search: Box::new(move || search(system, side, strategy)),
    };
    plans.into_iter().map(attempt).collect()
}

pub fn first_clauses(system: &System) -> String {
    let counters = Counters::new(system, Layout::Flat);
    spacer::smt_lib(&horn::clauses(approximate(
        system,
        &counters,
        &Bound::first(),
        Witnesses::Search,
    )))
}

fn has_counters(system: &System) -> bool {
    Counters::new(system, Layout::Flat).any()
}

fn has_exists(system: &System) -> bool {
    let mut found = false;
    for body in system.equations.iter().map(|equation| &equation.body).chain([&system.query]) {
        body.each_subformula(&mut |part| {
            found |= matches!(part, Formula::Quantified(Quantifier::Exists, ..))
        });
    }
    found
}

/// The strategies that differ on this system, the most promising first.
fn strategies(system: &System) -> Vec<Strategy> {
    let mut layouts: Vec<(Layout, Counters)> = Vec::new();
    for layout in [Layout::Nested, Layout::Flat, Layout::Lexicographic(2), Layout::Lexicographic(3)]
    {
        let counters = Counters::new(system, layout);
        if layouts.iter().all(|(_, earlier)| *earlier != counters) {
            layouts.push((layout, counters));
        }
    }
    let witnesses: &[Witnesses] = if has_exists(system) {
        &[Witnesses::Guess, Witnesses::Search]
    } else {
        &[Witnesses::Search]
    };
    let mut all = Vec::new();
    for tuning in spacer::Tuning::ALL {
        for (layout, _) in &layouts {
            all.extend(witnesses.iter().map(|&witnesses| Strategy {
                layout: *layout,
                witnesses,
                tuning,
            }));
        }
    }
    if let Ok(only) = std::env::var("LANE") {
        all.retain(|s| only.split(',').all(|w| format!("{s:?}").contains(w)));
    }
    all
}

fn search(problem: &System, side: Side, strategy: Strategy) -> Option<Certificate> {
    let system = &*side.of(problem);
    if system.query == Formula::TRUE {
        return Some(Certificate { side, entries: Vec::new() });
    }
    let counters = Counters::new(system, strategy.layout);
    let mut bound = Bound::first();
    let mut previous = None;
    loop {
        let approximation = approximate(system, &counters, &bound, strategy.witnesses);
        if previous.as_ref() == Some(&approximation) {
            return None;
        }
        previous = Some(approximation.clone());
        match spacer::solve(&horn::clauses(approximation), strategy.tuning)? {
            Answer::Model(failures) => {
                let entry = |(predicate, fails): (Predicate, Formula)| {
                    let rank =
                        counters.rank(predicate, &bound.on_parameters(system[predicate].arity()));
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
                if !counters.any() && !has_exists(system) || check(problem, &refutation).is_ok() {
                    return Some(refutation);
                }
            }
        }
        bound = bound.doubled();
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
