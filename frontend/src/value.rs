//! Values of expressions in languages where, as in C, truths and integers stand for each other.

use muprove_ir::{Formula, Junction, Operator, Term};

#[derive(Clone, Debug)]
pub enum Value {
    Integer(Term),
    Truth(Formula),
}

/// A binary operator that evaluates both operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Apply(Operator),
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Value {
    pub fn term(self) -> Term {
        match self {
            Value::Integer(term) => term,
            Value::Truth(formula) => Term::indicator(formula),
        }
    }

    pub fn condition(self) -> Formula {
        match self {
            Value::Integer(term) => Formula::ne(term, 0),
            Value::Truth(formula) => formula,
        }
    }
}

impl Binary {
    pub fn apply(self, left: Term, right: Term) -> Value {
        match self {
            Binary::Add => Value::Integer(left + right),
            Binary::Subtract => Value::Integer(left - right),
            Binary::Apply(operator) => Value::Integer(Term::binary(operator, left, right)),
            Binary::Less => Value::Truth(Formula::lt(left, right)),
            Binary::AtMost => Value::Truth(Formula::le(left, right)),
            Binary::Greater => Value::Truth(Formula::gt(left, right)),
            Binary::AtLeast => Value::Truth(Formula::ge(left, right)),
            Binary::Equal => Value::Truth(Formula::eq(left, right)),
            Binary::Unequal => Value::Truth(Formula::ne(left, right)),
        }
    }

    pub fn divides(self) -> bool {
        matches!(self, Binary::Apply(Operator::Div | Operator::Rem))
    }
}

/// Where `&&` or `||` goes on to its right operand.
pub fn continues(junction: Junction, left: &Formula) -> Formula {
    if junction == Junction::And { left.clone() } else { left.dual() }
}

/// What must hold to divide by `divisor`, if that happens only where all of `reached` hold.
pub fn divisible(reached: &[Formula], divisor: &Term) -> Option<Formula> {
    let safe = Formula::and(reached.iter().cloned()).implies(Formula::ne(divisor, 0));
    (safe != Formula::TRUE).then_some(safe)
}
