//! Finds the variables of an edge that are truth values. Z3 is far quicker with those as propositions.

use std::collections::BTreeSet;

use muprove_ir::{Formula, Junction, Relation, Substitution, Term, Var};

use crate::flow::Edge;

/// The variables beside the parameters that the guard makes 0 or 1. It takes out the variables that are
/// copies of others, and the conjuncts that only test a free input to make such a value.
pub fn tidy(edge: &mut Edge, arity: usize) -> BTreeSet<Var> {
    while let Some((copy, original)) =
        edge.guard.parts(Junction::And).iter().find_map(|own| copy(own, arity))
    {
        let mut renaming = Substitution::new(edge.variables);
        renaming.set(copy, original.into());
        edge.guard = renaming.formula(&edge.guard);
        edge.arguments.iter_mut().for_each(|own| *own = renaming.term(own));
    }
    let (mut bits, mut kept, parts) =
        (BTreeSet::new(), Vec::new(), edge.guard.parts(Junction::And));
    for part in parts {
        let bit = match part.parts(Junction::Or) {
            [first, second] => bit(first, second, arity).or_else(|| bit(second, first, arity)),
            _ => None,
        };
        let private = |var: Var| {
            var.0 >= arity
                && parts.iter().filter(|own| own.mentions(var)).count() == 1
                && !edge.arguments.iter().any(|own| own.mentions(var))
        };
        let free = |case: &Formula| {
            match case.parts(Junction::And) {
            both @ [_, _] => both.iter().any(|own| matches!(own, Formula::Atom(_, term) if term.without_offset().as_var().is_some_and(|var| Some(var) != bit && private(var)))),
            _ => false,
        }
        };
        bits.extend(bit);
        kept.extend(
            (bit.is_none() || !part.parts(Junction::Or).iter().all(free)).then(|| part.clone()),
        );
    }
    edge.guard = Formula::and(kept);
    bits
}

/// The two variables beside the parameters that a conjunct equates.
fn copy(conjunct: &Formula, arity: usize) -> Option<(Var, Var)> {
    let Formula::Atom(Relation::Eq, term) = conjunct else { return None };
    let [first, second] = <[Var; 2]>::try_from(Vec::from_iter(term.vars())).ok()?;
    (first.0 >= arity && *term == Term::var(first) - second).then_some((first, second))
}

/// A variable beside the parameters that is 0 in one case and 1 in the other.
fn bit(zero: &Formula, one: &Formula, arity: usize) -> Option<Var> {
    zero.parts(Junction::And).iter().find_map(|own| {
        let Formula::Atom(Relation::Eq, term) = own else { return None };
        term.as_var().filter(|var| {
            var.0 >= arity && one.parts(Junction::And).contains(&Formula::eq(*var, 1))
        })
    })
}
