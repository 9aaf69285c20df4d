//! The terms that are worth guessing invariants about.

use std::collections::BTreeSet;

use std::convert::Infallible;

use muprove_ir::{Formula, Predicate, Relation, Substitution, System, Term, Var};

use crate::interval::Interval;
use crate::ranges::analyse;

/// A constant of so many bits is taken for the limit of a machine integer.
const LIMIT_BITS: u64 = 31;

/// How many terms are guessed at for one predicate.
const MOST_MEASURES: usize = 40;

/// For each predicate, terms whose sign matters to it or to its neighbours, the nearest first.
pub fn measures(system: &System) -> Vec<Vec<Term>> {
    let mut measures: Vec<Vec<Term>> = vec![Vec::new(); system.equations.len()];
    let add = |own: &mut Vec<Term>, arity: usize, term: Term| {
        let fits = term.constant().is_none() && term.vars().iter().all(|var| var.0 < arity);
        if fits && own.len() < MOST_MEASURES && !own.contains(&term) {
            own.push(term);
        }
    };
    for (own, equation) in measures.iter_mut().zip(&system.equations) {
        equation.body.each_subformula(&mut |part| {
            if let Formula::Atom(relation, term) = part {
                add(own, equation.arity(), term.clone());
                add(own, equation.arity(), -term.clone() - i64::from(*relation == Relation::Ge));
            }
        });
    }
    let callers = system.predicates().map(|caller| (Some(caller), &system[caller].body));
    let bodies: Vec<_> = [(None, &system.query)].into_iter().chain(callers).collect();
    for (caller, body) in bodies.iter().chain(bodies.iter().rev()) {
        for (callee, arguments) in body.calls() {
            let (mut inward, mut passed) = (Substitution::new(0), BTreeSet::new());
            for (i, argument) in arguments.iter().enumerate() {
                let difference = Term::var(Var(i)) - argument.offset().clone();
                if let Some(var) = argument.without_offset().as_var() {
                    inward.set(var, difference);
                    passed.insert(var);
                } else if argument.constant().is_some() {
                    add(&mut measures[callee.0], arguments.len(), -difference.clone());
                    add(&mut measures[callee.0], arguments.len(), difference);
                }
            }
            let Some(caller) = caller.filter(|&caller| caller != callee) else { continue };
            for measure in measures[caller.0]
                .clone()
                .iter()
                .filter(|measure| measure.vars().is_subset(&passed))
            {
                add(&mut measures[callee.0], arguments.len(), inward.term(measure));
            }
            for measure in measures[callee.0].clone() {
                add(
                    &mut measures[caller.0],
                    system[caller].arity(),
                    Substitution::arguments(arguments, 0).term(&measure),
                );
            }
        }
    }
    for (own, equation) in measures.iter_mut().zip(&system.equations) {
        for var in (0..equation.arity()).map(Var) {
            add(own, equation.arity(), var.into());
            add(own, equation.arity(), -Term::var(var));
        }
    }
    for (predicate, limits) in limits(system) {
        measures[predicate.0].extend(limits);
    }
    measures
}

/// For machine integers, each parameter's distances from the ends of its range. A far end only slows
/// the ranking down, unless the system compares a parameter with such a limit.
fn limits(system: &System) -> Vec<(Predicate, Vec<Term>)> {
    let mut asks = false;
    for equation in &system.equations {
        equation.body.each_subformula(&mut |part| {
            asks |= matches!(part, Formula::Atom(_, term)
                if term.offset().bits() >= LIMIT_BITS && term.vars().first().is_some_and(|own| own.0 < equation.arity()));
        });
    }
    let Some(Ok((_, all))) =
        (asks || system.wraps()).then(|| analyse::<Infallible>(system, &|| Ok(())))
    else {
        return Vec::new();
    };
    let distances = |(range, i): (Interval, usize)| {
        let var = Term::var(Var(i));
        let low = range.low.map(|low| var.clone() - low);
        let both = low.into_iter().chain(range.high.map(|high| -var + high));
        both.filter(move |own| asks || own.offset().bits() < LIMIT_BITS)
    };
    all.into_iter()
        .map(|own| {
            (own.predicate, own.ranges.into_iter().flatten().zip(0..).flat_map(distances).collect())
        })
        .collect()
}
