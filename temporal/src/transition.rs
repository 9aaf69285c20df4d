//! The precondition of a formula under one transition.

use muprove_ir::program::Command;
use muprove_ir::steps::Transition;
use muprove_ir::{Formula, Quantifier, Substitution, Term, Var};

/// A larger term gets a variable, so that substituting it into itself cannot blow up.
const LARGEST_COPIED_TERM: usize = 32;

enum Binding {
    Chosen(Var, Formula),
    Defined(Var, Term),
    Guard(Formula),
}

/// Where `after` holds for every (∀) or some (∃) way to take `transition`. The program has
/// `variables` variables, and only those are free in `after` and in the result.
pub fn precondition(
    transition: &Transition,
    quantifier: Quantifier,
    after: &Formula,
    variables: usize,
) -> Formula {
    let mut state = Substitution::new(variables);
    let mut bindings = Vec::new();
    for command in &transition.commands {
        match command {
            Command::Assign(var, term) => match state.term(term) {
                value if value.size() <= LARGEST_COPIED_TERM => state.set(*var, value),
                value => bindings.push(Binding::Defined(state.refresh(*var), value)),
            },
            Command::Havoc(var, range) => {
                let chosen = state.refresh(*var);
                let limits = range.iter().map(|range| Formula::within(chosen, range));
                bindings.push(Binding::Chosen(chosen, Formula::and(limits)));
            }
            Command::Assume(test) | Command::Check(test, _) => {
                bindings.push(Binding::Guard(state.formula(test)))
            }
        }
    }
    bindings.into_iter().rev().fold(state.formula(after), |body, binding| match binding {
        Binding::Guard(test) => quantifier.guarded(test, body),
        Binding::Chosen(var, _) | Binding::Defined(var, _) if !body.mentions(var) => body,
        Binding::Chosen(var, limits) => {
            Formula::quantified(quantifier, var, quantifier.guarded(limits, body))
        }
        Binding::Defined(var, value) => {
            Formula::quantified(quantifier, var, quantifier.guarded(Formula::eq(var, value), body))
        }
    })
}
