//! Gives a predicate a copy for each value of its parameters that have only a few, as the state of a
//! state machine has. Each copy then has its own ranges, invariants and dead arguments.
//!
//! Before: `P(0, 0)`, `P(s, x) = (s ≠ 0 ∨ P(1, 0)) ∧ (s ≠ 1 ∨ P(0, x))`. After: `P₀(s, x) = P₁(1, 0)`, `P₁(s, x) = P₀(0, x)`.

use indexmap::IndexSet;
use muprove_ir::{BigInt, Equation, Factor, Formula, Predicate, Substitution, System, Term, Var};

use super::local::tidy;
use super::way_back::WayBack;
use crate::ranges::analyse;
use crate::{Budget, GiveUp};

/// A parameter is a mode if its greatest value is at most so far above its least.
const WIDEST: u8 = 7;

/// Nothing is split if that takes more copies, or makes the system so many times as large.
const MOST_COPIES: usize = 48;
const MOST_GROWTH: usize = 4;

/// A predicate, and the values of some of its modes.
type Copy = (Predicate, Vec<(Var, BigInt)>);

pub fn split(system: &mut System, budget: &Budget) -> Result<Option<WayBack>, GiveUp> {
    let (count, mut room) = (system.equations.len(), 0);
    let mut modes = vec![Vec::new(); count];
    for own in analyse(system, &|| budget.remains())?.1 {
        let ranges = own.ranges.iter().flatten().zip(0..);
        let few = ranges.filter(|(range, _)| {
            range.ends().is_some_and(|(low, high)| high - low <= WIDEST.into())
        });
        modes[own.predicate.0] = few.map(|(_, i)| Var(i)).collect();
        room += MOST_GROWTH * system[own.predicate].body.size();
    }
    let mut splitter = Splitter { modes, count, copies: IndexSet::new() };
    let (query, mut equations) = (splitter.formula(&system.query), Vec::new());
    while let Some((original, values)) = splitter.copies.get_index(equations.len()).cloned() {
        budget.remains()?;
        let equation = &system[original];
        let mut known = Substitution::new(equation.arity());
        values.into_iter().for_each(|(var, value)| known.set(var, value.into()));
        let body = splitter.formula(&tidy(&known.formula(&equation.body), equation.arity()));
        match room.checked_sub(body.size()).filter(|_| splitter.copies.len() <= MOST_COPIES) {
            Some(left) => room = left,
            None => return Ok(None),
        }
        equations.push(Equation {
            name: format!("{}_{}", equation.name, equations.len()),
            body,
            ..equation.clone()
        });
    }
    if splitter.copies.iter().all(|own| own.1.is_empty()) {
        return Ok(None);
    }
    system.query = query;
    system.equations.extend(equations);
    let region = |(original, values): Copy| {
        (original, Formula::and(values.into_iter().map(|(var, value)| Formula::eq(var, value))))
    };
    Ok(Some(WayBack::Copied(splitter.copies.into_iter().map(region).collect())))
}

struct Splitter {
    modes: Vec<Vec<Var>>,
    /// The copies are numbered from here on.
    count: usize,
    copies: IndexSet<Copy>,
}

impl Splitter {
    fn formula(&mut self, formula: &Formula) -> Formula {
        formula.map_calls(&mut |callee, arguments| self.call(callee, arguments))
    }

    fn call(&mut self, callee: Predicate, arguments: &[Term]) -> Formula {
        let modes = &self.modes[callee.0];
        let chosen = modes.iter().find_map(|mode| match arguments[mode.0].as_factor()? {
            Factor::Ite(parts) if parts.1.constant().is_some() => Some((*mode, parts.clone())),
            _ => None,
        });
        if let Some((mode, parts)) = chosen {
            let cases = [(parts.0.dual(), &parts.1), (parts.0.clone(), &parts.2)];
            return Formula::and(cases.map(|(otherwise, value)| {
                let mut arguments = arguments.to_vec();
                arguments[mode.0] = value.clone();
                Formula::or([otherwise, self.call(callee, &arguments)])
            }));
        }
        let values =
            modes.iter().filter_map(|mode| Some((*mode, arguments[mode.0].constant()?.clone())));
        let number = self.copies.insert_full((callee, values.collect())).0;
        Formula::Call(Predicate(self.count + number), arguments.to_vec())
    }
}
