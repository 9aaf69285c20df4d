//! Invariants for Horn clauses by guessing and filtering (Houdini).
//!
//! Spacer rarely relates a counter to the distance from a loop's exit when both start from
//! constants: it counts up to them instead. Such relations are easy to guess from the guards.

use std::collections::BTreeSet;

use muprove_ir::{Formula, Substitution, System, Term, Var};

use super::clauses::Horn;
use crate::flow::measures;
use crate::smt::Prover;

/// For each predicate of `horn`, a formula that holds wherever the query leads to it.
/// `system` is what the clauses approximate: its predicates are their first, less the counters.
pub fn invariants(system: &System, horn: &Horn) -> Vec<Formula> {
    let mut guesses = vec![Vec::new(); horn.arities.len()];
    for (predicate, measures) in system.predicates().zip(measures(system)) {
        let counters = system[predicate].arity()..horn.arities[predicate.0];
        guesses[predicate.0].push(Formula::FALSE);
        for measure in measures {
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
