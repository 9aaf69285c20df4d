//! Invariants for Horn clauses by guessing and filtering (Houdini).
//!
//! Spacer rarely relates a counter to the distance from a loop's exit when both start from
//! constants: it counts up to them instead. Such relations are easy to guess from the guards.

use std::collections::BTreeSet;

use muprove_ir::{Formula, Relation, Substitution, System, Term, Var};

use super::horn::Horn;
use crate::smt::Prover;

/// How many terms are guessed at for one predicate.
const MOST_MEASURES: usize = 40;

/// For each predicate of `horn`, a formula that holds wherever the query leads to it.
/// `system` is what the clauses approximate: its predicates are their first, less the counters.
pub fn invariants(system: &System, horn: &Horn) -> Vec<Formula> {
    let mut guesses = vec![Vec::new(); horn.arities.len()];
    for (predicate, measures) in system.predicates().zip(measures(system)) {
        let counters = system[predicate].arity()..horn.arities[predicate.0];
        guesses[predicate.0].push(Formula::FALSE);
        for measure in measures.into_iter().take(MOST_MEASURES) {
            for slack in -2..=1 {
                let bounded =
                    counters.clone().map(|i| Formula::ge(Term::var(Var(i)) + slack, &measure));
                guesses[predicate.0]
                    .extend(bounded.chain([Formula::ge(measure.clone() + slack + 1, 0)]));
            }
        }
    }
    let prover = Prover::default();
    let mut pending: BTreeSet<usize> = (0..horn.clauses.len()).collect();
    while let Some(position) = pending.pop_first() {
        let clause = &horn.clauses[position];
        for (callee, arguments) in &clause.premises {
            loop {
                let known =
                    clause.head.iter().flat_map(|(head, _)| guesses[head.0].iter().cloned());
                let context = Formula::and(known.chain([clause.constraint.clone()]));
                let mut on_arguments = Substitution::arguments(arguments, 0);
                let wanted: Vec<Formula> =
                    guesses[callee.0].iter().map(|guess| on_arguments.formula(guess)).collect();
                let Some(kept) = prover.true_in_a_counterexample(&context, &wanted) else { break };
                let mut kept = kept.into_iter();
                guesses[callee.0].retain(|_| kept.next() == Some(true));
                let own = |other: &usize| {
                    horn.clauses[*other].head.as_ref().is_some_and(|head| head.0 == *callee)
                };
                pending.extend((0..horn.clauses.len()).filter(own));
            }
        }
    }
    guesses
        .into_iter()
        .zip(&horn.arities)
        .map(|(kept, arity)| crate::simplify::tidy(&Formula::and(kept), *arity))
        .collect()
}

/// For each predicate, terms whose sign matters to it or to its neighbours, the nearest first.
fn measures(system: &System) -> Vec<Vec<Term>> {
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
    measures
}
