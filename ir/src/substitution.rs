//! Replacing variables by terms without capture.

use rustc_hash::FxHashMap;

use crate::{Factor, Formula, Term, Var};

/// A simultaneous replacement of variables. Those without a replacement stay.
///
/// Bound variables are renumbered by their depth, from `first_unused` on, so formulas that
/// differ only in the names of bound variables become equal.
#[derive(Clone, Debug)]
pub struct Substitution {
    /// For the first variables, unless `values` has one.
    arguments: Vec<Term>,
    values: FxHashMap<Var, Term>,
    first_unused: usize,
}

impl Substitution {
    /// `first_unused` must exceed every variable that is free in a result.
    pub fn new(first_unused: usize) -> Substitution {
        Substitution::taking(Vec::new(), first_unused)
    }

    /// Replaces `Var(i)` by the `i`th argument.
    pub fn arguments(arguments: &[Term], first_unused: usize) -> Substitution {
        Substitution::taking(arguments.to_vec(), first_unused)
    }

    /// Like [`Substitution::arguments`], without a copy.
    pub fn taking(arguments: Vec<Term>, first_unused: usize) -> Substitution {
        Substitution { arguments, values: FxHashMap::default(), first_unused }
    }

    /// Replaces the `i`th of `variables` by `Var(i)`.
    pub fn onto<'a>(variables: impl IntoIterator<Item = &'a Var>) -> Substitution {
        let (mut renaming, variables) = (Substitution::new(0), variables.into_iter());
        renaming.values.reserve(variables.size_hint().0);
        variables.for_each(|var| _ = renaming.refresh(*var));
        renaming
    }

    /// `formula` with `value` for `var`.
    pub fn one(formula: &Formula, var: Var, value: &Term) -> Formula {
        let mut first_unused = formula.first_unused();
        value.each_var(&mut |used| first_unused = first_unused.max(used.0 + 1));
        let mut substitution = Substitution::new(first_unused);
        substitution.set(var, value.clone());
        substitution.formula(formula)
    }

    pub fn set(&mut self, var: Var, value: Term) {
        self.values.insert(var, value);
    }

    /// Replaces `var` by a variable that nothing else uses, and returns that.
    pub fn refresh(&mut self, var: Var) -> Var {
        let fresh = Var(self.first_unused);
        self.first_unused += 1;
        self.set(var, fresh.into());
        fresh
    }

    pub fn term(&mut self, term: &Term) -> Term {
        if let Some(var) = term.as_var() {
            return self.value(var).unwrap_or(term).clone();
        }
        if let [(Factor::Var(var), coefficient)] = term.summands() {
            let Some(value) = self.value(*var) else { return term.clone() };
            return value.clone().scale(coefficient) + term.offset().clone();
        }
        let mut summands = Vec::new();
        let mut offset = term.offset().clone();
        for (factor, coefficient) in term.summands() {
            let value = match factor {
                Factor::Var(var) => match self.value(*var) {
                    Some(value) => value,
                    None => &Term::var(*var),
                },
                Factor::Binary(operator, operands) => {
                    &Term::binary(*operator, self.term(&operands.0), self.term(&operands.1))
                }
                Factor::Ite(parts) => {
                    &Term::ite(self.formula(&parts.0), self.term(&parts.1), self.term(&parts.2))
                }
                Factor::Array(access, operands) => {
                    &Term::access(*access, operands.iter().map(|own| self.term(own)).collect())
                }
            };
            summands.extend(value.summands().iter().map(|(f, c)| (f.clone(), c * coefficient)));
            offset += value.offset() * coefficient;
        }
        Term::sum(summands, offset)
    }

    pub fn formula(&mut self, formula: &Formula) -> Formula {
        self.expand(formula, &mut |predicate, arguments, _| Formula::Call(predicate, arguments))
    }

    /// Substitutes, and replaces each call by what `call` makes of its predicate, its new
    /// arguments and the first variable that is unused there.
    pub fn expand(
        &mut self,
        formula: &Formula,
        call: &mut dyn FnMut(crate::Predicate, Vec<Term>, usize) -> Formula,
    ) -> Formula {
        match formula {
            Formula::Bool(_) => formula.clone(),
            Formula::Atom(relation, term) => Formula::atom(*relation, self.term(term)),
            Formula::Call(predicate, arguments) => {
                let arguments = arguments.iter().map(|argument| self.term(argument)).collect();
                call(*predicate, arguments, self.first_unused)
            }
            Formula::Junction(junction, parts) => {
                Formula::junction(*junction, parts.iter().map(|part| self.expand(part, call)))
            }
            Formula::Quantified(quantifier, var, body) => {
                let shadowed = self.values.remove(var);
                let fresh = self.refresh(*var);
                let body = self.expand(body, call);
                self.first_unused -= 1;
                self.values.remove(var);
                self.values.extend(shadowed.map(|value| (*var, value)));
                Formula::quantified(*quantifier, fresh, body)
            }
        }
    }

    fn value(&self, var: Var) -> Option<&Term> {
        self.values.get(&var).or(self.arguments.get(var.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Quantifier::Exists;

    #[test]
    fn a_bound_variable_captures_nothing() {
        let above = Formula::quantified(Exists, Var(1), Formula::gt(Var(1), Var(0)));
        let expected = Formula::quantified(Exists, Var(2), Formula::gt(Var(2), Var(1)));
        assert_eq!(Substitution::one(&above, Var(0), &Var(1).into()), expected);
        assert_eq!(Substitution::one(&above, Var(1), &7.into()), above);
    }

    #[test]
    fn replacement_is_simultaneous() {
        let mut swap = Substitution::arguments(&[Var(1).into(), Var(0).into()], 2);
        assert_eq!(swap.formula(&Formula::gt(Var(0), Var(1))), Formula::gt(Var(1), Var(0)));
    }
}
