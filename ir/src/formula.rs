//! First-order formulas over integers in negation normal form, with calls to predicates.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use serde::{Deserialize, Serialize};

use crate::term::Load;
use crate::{Factor, Predicate, Substitution, Term, Var};

/// A formula. The constructors fold constants, flatten junctions and sort their parts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Formula {
    Bool(bool),
    /// A term compared with zero.
    Atom(Relation, Term),
    Call(Predicate, Vec<Term>),
    Junction(Junction, Vec<Formula>),
    Quantified(Quantifier, Var, Box<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Relation {
    Ge,
    Eq,
    Ne,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Junction {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Quantifier {
    Forall,
    Exists,
}

impl Relation {
    pub fn holds(self, value: &BigInt) -> bool {
        match self {
            Relation::Ge => !value.is_negative(),
            Relation::Eq => value.is_zero(),
            Relation::Ne => !value.is_zero(),
        }
    }
}

impl Junction {
    pub fn dual(self) -> Junction {
        match self {
            Junction::And => Junction::Or,
            Junction::Or => Junction::And,
        }
    }

    /// The value of the junction of nothing.
    pub fn unit(self) -> bool {
        self == Junction::And
    }

    /// The junction of truth values, some of which are not known.
    pub fn evaluate(self, values: impl Iterator<Item = Option<bool>>) -> Option<bool> {
        let mut result = Some(self.unit());
        for value in values {
            match value {
                Some(known) if known != self.unit() => return value,
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }
}

impl Quantifier {
    pub fn dual(self) -> Quantifier {
        match self {
            Quantifier::Forall => Quantifier::Exists,
            Quantifier::Exists => Quantifier::Forall,
        }
    }

    /// The junction of which the quantifier is the infinite form.
    pub fn junction(self) -> Junction {
        match self {
            Quantifier::Forall => Junction::And,
            Quantifier::Exists => Junction::Or,
        }
    }

    /// `guard → body` under ∀, and `guard ∧ body` under ∃.
    pub fn guarded(self, guard: Formula, body: Formula) -> Formula {
        match self {
            Quantifier::Forall => guard.implies(body),
            Quantifier::Exists => Formula::and([guard, body]),
        }
    }
}

impl Formula {
    pub const TRUE: Formula = Formula::Bool(true);
    pub const FALSE: Formula = Formula::Bool(false);

    /// `term relation 0`, with coprime coefficients; an equation's first one is positive.
    pub fn atom(relation: Relation, term: Term) -> Formula {
        let Some((first, leading)) = term.summands().first() else {
            return Formula::Bool(relation.holds(term.offset()));
        };
        if let (Factor::Ite(parts), 1) = (first, term.summands().len())
            && let (Some(then), Some(otherwise)) = (parts.1.constant(), parts.2.constant())
        {
            let holds = |value: &BigInt| relation.holds(&(leading * value + term.offset()));
            return match (holds(then), holds(otherwise)) {
                (true, false) => parts.0.clone(),
                (false, true) => parts.0.dual(),
                (both, _) => Formula::Bool(both),
            };
        }
        if leading.is_one() || relation == Relation::Ge && leading.magnitude().is_one() {
            return Formula::Atom(relation, term);
        }
        let mut divisor = term.summands().iter().fold(BigInt::zero(), |gcd, (_, c)| gcd.gcd(c));
        if relation != Relation::Ge {
            if !term.offset().is_multiple_of(&divisor) {
                return Formula::Bool(relation == Relation::Ne);
            }
            divisor *= leading.signum();
        }
        if divisor.is_one() {
            return Formula::Atom(relation, term);
        }
        let summands = term.summands().iter().map(|(f, c)| (f.clone(), c / &divisor)).collect();
        Formula::Atom(relation, Term::sum(summands, term.offset().div_floor(&divisor)))
    }

    pub fn ge(left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        Formula::atom(Relation::Ge, left.into() - right)
    }

    pub fn gt(left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        Formula::ge(left, right.into() + 1)
    }

    pub fn le(left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        Formula::ge(right, left)
    }

    pub fn lt(left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        Formula::gt(right, left)
    }

    pub fn eq(left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        Formula::atom(Relation::Eq, left.into() - right)
    }

    pub fn ne(left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        Formula::atom(Relation::Ne, left.into() - right)
    }

    pub fn within(term: impl Into<Term>, range: &RangeInclusive<BigInt>) -> Formula {
        let (term, low, high) = (term.into(), range.start().clone(), range.end().clone());
        if low == high {
            Formula::eq(term, low)
        } else {
            Formula::and([Formula::ge(&term, low), Formula::le(term, high)])
        }
    }

    pub fn junction(junction: Junction, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Formula::Bool(value) if value == junction.unit() => {}
                Formula::Bool(_) => return part,
                Formula::Junction(inner, parts) if inner == junction && flat.is_empty() => {
                    flat = parts
                }
                Formula::Junction(inner, parts) if inner == junction => flat.extend(parts),
                _ => flat.push(part),
            }
        }
        flat.sort();
        flat.dedup();
        // Of two complementary atoms, just one is an `=` or has a negative constant.
        let atoms = &flat[..flat.partition_point(|part| matches!(part, Formula::Atom(..)))];
        let mut halves = atoms.iter().filter(|atom| match atom {
            Formula::Atom(Relation::Ge, term) => term.offset().is_negative(),
            _ => matches!(atom, Formula::Atom(Relation::Eq, _)),
        });
        if atoms.len() > 1 && halves.any(|atom| atoms.binary_search(&atom.dual()).is_ok()) {
            return Formula::Bool(!junction.unit());
        }
        match flat.len() {
            0 => Formula::Bool(junction.unit()),
            1 => flat.remove(0),
            _ => Formula::Junction(junction, flat),
        }
    }

    pub fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(Junction::And, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(Junction::Or, parts)
    }

    /// `self → conclusion`, for a premise without calls.
    pub fn implies(self, conclusion: Formula) -> Formula {
        Formula::or([self.dual(), conclusion])
    }

    /// `self ↔ other`, for formulas without calls.
    pub fn iff(self, other: Formula) -> Formula {
        Formula::and([self.clone().implies(other.clone()), other.implies(self)])
    }

    pub fn quantified(quantifier: Quantifier, var: Var, body: Formula) -> Formula {
        if body.mentions(var) { Formula::Quantified(quantifier, var, Box::new(body)) } else { body }
    }

    /// Quantifies `vars`, the first outermost.
    pub fn bind(
        self,
        quantifier: Quantifier,
        vars: impl IntoIterator<Item = Var, IntoIter: DoubleEndedIterator>,
    ) -> Formula {
        vars.into_iter().rev().fold(self, |body, var| Formula::quantified(quantifier, var, body))
    }

    /// The formula with the `i`th argument for `Var(i)`. It must have no other free variable.
    pub fn on(&self, arguments: &[Term]) -> Formula {
        let mut unused = 0;
        arguments.iter().for_each(|own| own.each_var(&mut |var| unused = unused.max(var.0 + 1)));
        Substitution::arguments(arguments, unused).formula(self)
    }

    /// The negation, given that every predicate is replaced by its own negation.
    pub fn dual(&self) -> Formula {
        match self {
            Formula::Bool(value) => Formula::Bool(!value),
            Formula::Atom(Relation::Ge, term) => Formula::Atom(Relation::Ge, -term.clone() - 1),
            Formula::Atom(Relation::Eq, term) => Formula::Atom(Relation::Ne, term.clone()),
            Formula::Atom(Relation::Ne, term) => Formula::Atom(Relation::Eq, term.clone()),
            Formula::Call(..) => self.clone(),
            Formula::Junction(junction, parts) => {
                let mut parts: Vec<Formula> = parts.iter().map(Formula::dual).collect();
                parts.sort();
                Formula::Junction(junction.dual(), parts)
            }
            Formula::Quantified(quantifier, var, body) => {
                Formula::Quantified(quantifier.dual(), *var, Box::new(body.dual()))
            }
        }
    }

    /// The parts of the formula, read as a `junction`.
    pub fn parts(&self, junction: Junction) -> &[Formula] {
        match self {
            Formula::Junction(own, parts) if *own == junction => parts,
            Formula::Bool(value) if *value == junction.unit() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// Calls `visit` on the formula and each subformula, outermost first.
    pub fn each_subformula<'a>(&'a self, visit: &mut impl FnMut(&'a Formula)) {
        visit(self);
        match self {
            Formula::Bool(_) | Formula::Atom(..) | Formula::Call(..) => {}
            Formula::Junction(_, parts) => parts.iter().for_each(|p| p.each_subformula(visit)),
            Formula::Quantified(_, _, body) => body.each_subformula(visit),
        }
    }

    pub fn calls(&self) -> Vec<(Predicate, &[Term])> {
        let mut calls = Vec::new();
        self.each_subformula(&mut |formula| {
            if let Formula::Call(predicate, arguments) = formula {
                calls.push((*predicate, arguments.as_slice()));
            }
        });
        calls
    }

    pub fn has_calls(&self) -> bool {
        match self {
            Formula::Bool(_) | Formula::Atom(..) => false,
            Formula::Call(..) => true,
            Formula::Junction(_, parts) => parts.iter().any(Formula::has_calls),
            Formula::Quantified(_, _, body) => body.has_calls(),
        }
    }

    pub fn has_quantifiers(&self) -> bool {
        let mut found = false;
        self.each_subformula(&mut |part| found |= matches!(part, Formula::Quantified(..)));
        found
    }

    /// Replaces each call. The replacement must not bring in variables that a quantifier binds.
    pub fn map_calls(&self, replace: &mut impl FnMut(Predicate, &[Term]) -> Formula) -> Formula {
        match self {
            Formula::Bool(_) | Formula::Atom(..) => self.clone(),
            Formula::Call(predicate, arguments) => replace(*predicate, arguments),
            Formula::Junction(junction, parts) => {
                Formula::junction(*junction, parts.iter().map(|part| part.map_calls(replace)))
            }
            Formula::Quantified(quantifier, var, body) => {
                Formula::quantified(*quantifier, *var, body.map_calls(replace))
            }
        }
    }

    /// Replaces the term of each atom, and each argument.
    pub fn map_terms(&self, replace: &impl Fn(&Term) -> Term) -> Formula {
        match self {
            Formula::Bool(_) => self.clone(),
            Formula::Atom(relation, term) => Formula::atom(*relation, replace(term)),
            Formula::Call(callee, arguments) => {
                Formula::Call(*callee, arguments.iter().map(replace).collect())
            }
            Formula::Junction(junction, parts) => {
                Formula::junction(*junction, parts.iter().map(|part| part.map_terms(replace)))
            }
            Formula::Quantified(quantifier, var, body) => {
                Formula::quantified(*quantifier, *var, body.map_terms(replace))
            }
        }
    }

    /// Calls `visit` on every occurrence of a free variable.
    pub fn each_var(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Formula::Bool(_) => {}
            Formula::Atom(_, term) => term.each_var(visit),
            Formula::Call(_, arguments) => arguments.iter().for_each(|a| a.each_var(visit)),
            Formula::Junction(_, parts) => parts.iter().for_each(|part| part.each_var(visit)),
            Formula::Quantified(_, bound, body) => body.each_var(&mut |var| {
                if var != *bound {
                    visit(var);
                }
            }),
        }
    }

    pub fn vars(&self) -> BTreeSet<Var> {
        let mut vars = BTreeSet::new();
        self.each_var(&mut |var| _ = vars.insert(var));
        vars
    }

    /// A number above every free variable.
    pub fn first_unused(&self) -> usize {
        let mut unused = 0;
        self.each_var(&mut |var| unused = unused.max(var.0 + 1));
        unused
    }

    /// Whether a factor at any depth is a `wanted` one.
    pub fn has_factor(&self, wanted: &impl Fn(&Factor) -> bool) -> bool {
        match self {
            Formula::Bool(_) => false,
            Formula::Atom(_, term) => term.has_factor(wanted),
            Formula::Call(_, arguments) => arguments.iter().any(|own| own.has_factor(wanted)),
            Formula::Junction(_, parts) => parts.iter().any(|own| own.has_factor(wanted)),
            Formula::Quantified(_, _, body) => body.has_factor(wanted),
        }
    }

    pub fn mentions(&self, var: Var) -> bool {
        match self {
            Formula::Bool(_) => false,
            Formula::Atom(_, term) => term.mentions(var),
            Formula::Call(_, arguments) => arguments.iter().any(|a| a.mentions(var)),
            Formula::Junction(_, parts) => parts.iter().any(|part| part.mentions(var)),
            Formula::Quantified(_, bound, body) => *bound != var && body.mentions(var),
        }
    }

    /// The number of atoms, calls, quantifiers and non-linear operators.
    pub fn size(&self) -> usize {
        match self {
            Formula::Bool(_) => 0,
            Formula::Atom(_, term) => 1 + term.size(),
            Formula::Call(_, arguments) => 1 + arguments.iter().map(Term::size).sum::<usize>(),
            Formula::Junction(_, parts) => parts.iter().map(Formula::size).sum(),
            Formula::Quantified(_, _, body) => 1 + body.size(),
        }
    }

    /// Whether linear arithmetic can express all of its terms exactly.
    pub fn is_linear(&self) -> bool {
        match self {
            Formula::Bool(_) => true,
            Formula::Atom(_, term) => term.is_linear(),
            Formula::Call(_, arguments) => arguments.iter().all(Term::is_linear),
            Formula::Junction(_, parts) => parts.iter().all(Formula::is_linear),
            Formula::Quantified(_, _, body) => body.is_linear(),
        }
    }

    /// The truth for `values[i]` as `Var(i)`, or `None` if it depends on a call, a quantifier
    /// or an undefined operation.
    pub fn evaluate(&self, values: &[BigInt]) -> Option<bool> {
        self.evaluate_with(values, &|_, _| None)
    }

    pub(crate) fn evaluate_with(&self, values: &[BigInt], load: &Load) -> Option<bool> {
        match self {
            Formula::Bool(value) => Some(*value),
            Formula::Atom(relation, term) => {
                Some(relation.holds(&term.evaluate_with(values, load)?))
            }
            Formula::Junction(junction, parts) => {
                junction.evaluate(parts.iter().map(|part| part.evaluate_with(values, load)))
            }
            Formula::Call(..) | Formula::Quantified(..) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_atoms_and_their_duals_keep_their_truth() {
        let small = || -4..=4i64;
        for relation in [Relation::Ge, Relation::Eq, Relation::Ne] {
            for (a, c, x) in
                small().flat_map(|a| small().flat_map(move |c| small().map(move |x| (a, c, x))))
            {
                let sign = Term::ite(Formula::gt(Var(0), 0), 2.into(), (-1).into());
                for (factor, value) in [(Var(0).into(), x), (sign, if x > 0 { 2 } else { -1 })] {
                    let atom = Formula::atom(relation, Term::scale(factor, &a.into()) + c);
                    let expected = relation.holds(&(a * value + c).into());
                    assert_eq!(atom.evaluate(&[x.into()]), Some(expected));
                    assert_eq!(atom.dual().evaluate(&[x.into()]), Some(!expected));
                }
            }
        }
    }

    #[test]
    fn junctions_see_complements() {
        let positive = || Formula::gt(Var(0), 0);
        assert_eq!(Formula::or([positive(), Formula::le(Var(0), 0)]), Formula::TRUE);
        assert_eq!(Formula::and([positive(), positive(), Formula::TRUE]), positive());
        assert_ne!(Formula::or([positive(), Formula::lt(Var(0), 0)]), Formula::TRUE);
    }
}
