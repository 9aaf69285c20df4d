//! Removes the parameters that no atom depends on.
//!
//! Before: `P(x, y) = x > 0 ∧ P(x - 1, y + x)`. After: `P(x) = x > 0 ∧ P(x - 1)`.

use std::collections::BTreeSet;

use muprove_ir::{Formula, Substitution, System, Var};

use super::way_back::WayBack;
use crate::graph::{Traversal, callees};
use crate::{Budget, GiveUp};

pub fn remove(system: &mut System, budget: &Budget) -> Result<Option<WayBack>, GiveUp> {
    let order = Traversal::of(system).postorder;
    let mut callers = vec![Vec::new(); system.equations.len()];
    for (position, &caller) in order.iter().enumerate() {
        callees(&system[caller].body)
            .into_iter()
            .for_each(|callee| callers[callee.0].push(position));
    }
    let mut needed: Vec<BTreeSet<Var>> = vec![BTreeSet::new(); system.equations.len()];
    let mut pending: BTreeSet<usize> = (0..order.len()).collect();
    while let Some(position) = pending.pop_first() {
        budget.remains()?;
        let (predicate, equation) = (order[position], &system[order[position]]);
        let mut used = BTreeSet::new();
        // Bound variables are numbered after the parameters.
        let mut note = |var: Var| used.extend((var.0 < equation.arity()).then_some(var));
        equation.body.each_subformula(&mut |part| match part {
            Formula::Atom(_, term) => term.each_var(&mut note),
            Formula::Call(callee, arguments) => {
                needed[callee.0].iter().for_each(|i| arguments[i.0].each_var(&mut note))
            }
            Formula::Bool(_) | Formula::Junction(..) | Formula::Quantified(..) => {}
        });
        if used != needed[predicate.0] {
            needed[predicate.0] = used;
            pending.extend(&callers[predicate.0]);
        }
    }

    let narrow = |formula: &Formula, mut renaming: Substitution| {
        renaming.formula(&formula.map_calls(&mut |callee, arguments| {
            Formula::Call(callee, needed[callee.0].iter().map(|i| arguments[i.0].clone()).collect())
        }))
    };
    system.query = narrow(&system.query, Substitution::new(0));
    let mut narrowed = Vec::new();
    for predicate in order {
        let equation = &mut system.equations[predicate.0];
        let kept: Vec<Var> = needed[predicate.0].iter().copied().collect();
        equation.body = narrow(&equation.body, Substitution::onto(&kept));
        let arity = equation.arity();
        if kept.len() < arity {
            equation.parameters = kept.iter().map(|i| equation.parameters[i.0].clone()).collect();
            narrowed.push((predicate, arity, kept));
        }
    }
    Ok((!narrowed.is_empty()).then_some(WayBack::Narrowed(narrowed)))
}
