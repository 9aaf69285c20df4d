//! The terms that are worth guessing invariants about.

use std::collections::BTreeSet;

use muprove_ir::{Formula, Relation, Substitution, System, Term, Var};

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
    measures
}
