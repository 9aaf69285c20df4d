//! A relation between the values before and after a step, as commands.

use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{Formula, Junction, Relation, Substitution, Term, Var};
use num_traits::{One, Signed};

/// Its first variables are the old values, as many follow for the new ones, and the rest are bound.
pub struct Solved {
    /// The variables that are neither old nor defined by an equation.
    pub chosen: BTreeSet<Var>,
    pub guard: Formula,
    /// The new value of each old variable that may change.
    pub updates: BTreeMap<Var, Term>,
}

/// Takes the equations that define a variable out of a relation on so many `old` variables.
pub fn solve(relation: &Formula, old: usize) -> Solved {
    let (mut values, mut defined, mut rest) = (Substitution::new(0), Vec::new(), Vec::new());
    let mut used = BTreeSet::new();
    for part in relation.parts(Junction::And) {
        let part = values.formula(part);
        let Some((var, value)) = definition(&part, old) else {
            rest.push(part);
            continue;
        };
        value.each_var(&mut |var| _ = used.insert(var));
        values.set(var, value);
        // The earlier values that mention this variable must lose it.
        for &earlier in defined.iter().filter(|_| used.contains(&var)) {
            let value = values.term(&Term::var(earlier));
            let value = values.term(&value);
            values.set(earlier, value);
        }
        defined.push(var);
    }
    let guard = values.formula(&Formula::and(rest));
    let updates = (0..old).map(|i| (Var(i), values.term(&Var(old + i).into())));
    let updates: BTreeMap<Var, Term> =
        updates.filter(|(var, new)| new.as_var() != Some(*var)).collect();
    let vars = guard.vars().into_iter().chain(updates.values().flat_map(Term::vars));
    Solved { chosen: vars.filter(|var| var.0 >= old).collect(), guard, updates }
}

/// The last variable that an equation can be solved for, unless it is an old one, and its value.
fn definition(formula: &Formula, old: usize) -> Option<(Var, Term)> {
    let Formula::Atom(Relation::Eq, term) = formula else { return None };
    term.vars().into_iter().rev().take_while(|var| var.0 >= old).find_map(|var| {
        let (coefficient, rest) = term.isolate(var).filter(|own| own.0.abs().is_one())?;
        (rest.size() == 0).then(|| (var, rest.scale(&-coefficient)))
    })
}
