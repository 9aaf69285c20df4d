//! Replaces the predicates whose solution is evident: recursion that is trivially true or false,
//! and small recursive ones whose body has lost its calls.
//!
//! Before: `P(x) =ν x > 0 ∨ P(x + 1)`, `Q(x) =µ x = 0 ∨ P(x) ∧ Q(x - 1)`.
//! After: `Q(x) =µ x = 0 ∨ Q(x - 1)`.

use std::collections::{BTreeSet, HashMap};

use muprove_ir::{Fixpoint, Formula, Predicate, System};

use super::inline::{Unfolding, replace};
use super::local::{tidy, tidy_body};
use super::way_back::WayBack;
use crate::graph::{Traversal, callees, components};
use crate::{Budget, GiveUp};

/// A larger solution stays a predicate.
const LARGEST_SOLUTION: usize = 24;

pub fn substitute(
    system: &mut System,
    unfolding: &Unfolding,
    budget: &Budget,
) -> Result<Option<WayBack>, GiveUp> {
    let mut solutions: HashMap<Predicate, Formula> = HashMap::new();
    let mut groups = Vec::new();
    for component in components(system, &Traversal::of(system).postorder) {
        budget.remains()?;
        replace_calls(system, &component.members, &solutions);
        let mut found = Vec::new();
        if component.cyclic {
            for fixpoint in [Fixpoint::Greatest, Fixpoint::Least] {
                let value = Formula::Bool(fixpoint == Fixpoint::Greatest);
                found.extend(
                    trivial(system, &component.members, fixpoint)
                        .into_iter()
                        .map(|p| (p, value.clone())),
                );
            }
        } else {
            // Inlining does the same without a claim to check, where it is allowed.
            let (only, body) = (component.members[0], &system[component.members[0]].body);
            if !unfolding.allows(only) && !body.has_calls() && body.size() <= LARGEST_SOLUTION {
                found.push((only, body.clone()));
            }
        }
        if !found.is_empty() {
            solutions.extend(found.iter().cloned());
            replace_calls(system, &component.members, &solutions);
            groups.push(found);
        }
    }
    system.query = tidy(&replace(&system.query, 0, |callee| solutions.get(&callee)), 0);
    Ok((!groups.is_empty()).then_some(WayBack::Solved(groups)))
}

/// The most `members` with this fixpoint whose bodies are true (ν) or false (µ) if they all are.
fn trivial(system: &System, members: &[Predicate], fixpoint: Fixpoint) -> BTreeSet<Predicate> {
    let value = Formula::Bool(fixpoint == Fixpoint::Greatest);
    let mut assumed: BTreeSet<Predicate> =
        members.iter().copied().filter(|&p| system.fixpoint(p) == fixpoint).collect();
    let mut callers: HashMap<Predicate, Vec<Predicate>> = HashMap::new();
    for &caller in &assumed {
        callees(&system[caller].body)
            .into_iter()
            .for_each(|callee| callers.entry(callee).or_default().push(caller));
    }
    let mut pending = assumed.clone();
    while let Some(predicate) = pending.pop_first() {
        let body = system[predicate].body.map_calls(&mut |callee, arguments| match assumed
            .contains(&callee)
        {
            true => value.clone(),
            false => Formula::Call(callee, arguments.to_vec()),
        });
        if tidy(&body, system[predicate].arity()) != value {
            assumed.remove(&predicate);
            pending.extend(
                callers
                    .get(&predicate)
                    .into_iter()
                    .flatten()
                    .filter(|caller| assumed.contains(caller)),
            );
        }
    }
    assumed
}

pub fn replace_calls(
    system: &mut System,
    callers: &[Predicate],
    solutions: &HashMap<Predicate, Formula>,
) {
    for &caller in callers {
        let equation = &system[caller];
        if callees(&equation.body).iter().any(|callee| solutions.contains_key(callee)) {
            let body = replace(&equation.body, equation.arity(), |callee| solutions.get(&callee));
            system.equations[caller.0].body = tidy_body(system, caller, &body);
        }
    }
}
