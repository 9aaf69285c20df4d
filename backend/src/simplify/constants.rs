//! Finds the parameters that every call gives the same constant, and tidies every body.
//!
//! Before: `P(0, 0)`, `P(x, y) = y ≤ x ∧ P(x + 1, y)`. After: `P(x, y) = 0 ≤ x ∧ P(x + 1, 0)`.

use std::collections::BTreeSet;

use muprove_ir::{BigInt, Formula, Predicate, Substitution, System, Var};

use super::local::{tidy, tidy_body};
use super::way_back::WayBack;
use crate::graph::Traversal;
use crate::{Budget, GiveUp};

pub fn propagate(system: &mut System, budget: &Budget) -> Result<Option<WayBack>, GiveUp> {
    let order = Traversal::of(system).postorder;
    let mut position = vec![0; system.equations.len()];
    order.iter().enumerate().for_each(|(i, predicate)| position[predicate.0] = i);
    // For each predicate that is called so far, its constant parameters and its body for those.
    let mut constants: Vec<Option<Vec<Option<BigInt>>>> = vec![None; system.equations.len()];
    let mut bodies = vec![Formula::FALSE; system.equations.len()];
    let mut pending = BTreeSet::new();
    let note_calls = |body: &Formula,
                      constants: &mut [Option<Vec<Option<BigInt>>>],
                      pending: &mut BTreeSet<usize>| {
        for (callee, arguments) in body.calls() {
            let given = arguments.iter().map(|argument| argument.constant().cloned());
            let joined: Vec<Option<BigInt>> = match &constants[callee.0] {
                None => given.collect(),
                Some(known) => given
                    .zip(known)
                    .map(|(new, old)| new.filter(|new| Some(new) == old.as_ref()))
                    .collect(),
            };
            if constants[callee.0].as_ref() != Some(&joined) {
                constants[callee.0] = Some(joined);
                pending.insert(position[callee.0]);
            }
        }
    };
    system.query = tidy(&system.query, 0);
    note_calls(&system.query, &mut constants, &mut pending);
    while let Some(next) = pending.pop_last() {
        budget.remains()?;
        let predicate = order[next];
        let mut values = Substitution::new(system[predicate].arity());
        known(&constants, predicate).for_each(|(var, value)| values.set(var, value.into()));
        bodies[predicate.0] =
            tidy_body(system, predicate, &values.formula(&system[predicate].body));
        note_calls(&bodies[predicate.0], &mut constants, &mut pending);
    }

    let mut regions = Vec::new();
    for (predicate, body) in system.predicates().zip(bodies) {
        let region =
            Formula::and(known(&constants, predicate).map(|(var, value)| Formula::eq(var, value)));
        regions.extend((region != Formula::TRUE).then_some((predicate, region)));
        system.equations[predicate.0].body = body;
    }
    Ok((!regions.is_empty()).then_some(WayBack::Restricted(regions)))
}

fn known(
    constants: &[Option<Vec<Option<BigInt>>>],
    predicate: Predicate,
) -> impl Iterator<Item = (Var, BigInt)> {
    let values = constants[predicate.0].iter().flatten().enumerate();
    values.filter_map(|(i, value)| Some((Var(i), value.clone()?)))
}
