//! Typed values and C's conversions between them.

use std::ops::RangeInclusive;

use muprove_ir::program::Command;
use muprove_ir::{BigInt, Factor, Formula, Operator, Span, Term};

use super::points_to::Target;
use super::{Lower, Lowerer, Mode};
use crate::c::types::Scalar;
use crate::value::Value;

pub const FLOATS: &str = "floating-point numbers";

/// A larger term is wrapped by a remainder, which does not copy it.
const LARGEST_COPIED_TERM: usize = 3;

#[derive(Clone)]
pub struct Typed {
    pub value: Value,
    pub scalar: Scalar,
}

impl Typed {
    pub fn new(term: impl Into<Term>, scalar: Scalar) -> Typed {
        Typed { value: Value::Integer(term.into()), scalar }
    }

    pub fn truth(formula: Formula) -> Typed {
        Typed { value: Value::Truth(formula), scalar: Scalar::Int }
    }
}

impl Lowerer<'_> {
    /// The value that `from`, which stands at `span`, has as a `target`.
    pub(super) fn convert(&mut self, from: Typed, target: Scalar, span: Span) -> Lower<Term> {
        match (from.scalar, target) {
            (_, Scalar::Float { .. }) => return Ok(Term::default()),
            (Scalar::Float { .. }, _) => return self.unknown(FLOATS, target, span),
            (_, Scalar::Bool) => return Ok(Term::indicator(from.value.condition())),
            _ => {}
        }
        let term = from.value.term();
        Ok(match (from.scalar.is_pointer(), target.is_pointer()) {
            _ if from.scalar.is_like(target) => term,
            (_, true) if term == Term::default() || self.mode == Mode::Property => term,
            (_, true) => {
                let pointer = self.temporary("pointer", target);
                self.memory.seeds.push((pointer, Target::Anything));
                self.silent(None, Command::Assign(pointer, term));
                pointer.into()
            }
            (exposed, false) => {
                self.memory.exposed.extend(exposed.then(|| term.clone()));
                self.wrap(term, target)
            }
        })
    }

    /// Where a value counts as true.
    pub(super) fn truth(&mut self, typed: Typed, span: Span) -> Lower<Formula> {
        match typed.scalar.is_float() {
            true => Ok(Formula::ne(self.unknown(FLOATS, Scalar::Bool, span)?, 0)),
            false => Ok(typed.value.condition()),
        }
    }

    pub(super) fn range(&self, scalar: Scalar) -> Option<RangeInclusive<BigInt>> {
        scalar.range(self.integers)
    }

    /// `term` brought into the range of `target`, by as simple a term as its bounds allow.
    pub(super) fn wrap(&mut self, term: Term, target: Scalar) -> Term {
        let Some((low, high)) = self.range(target).map(RangeInclusive::into_inner) else {
            return term;
        };
        let count: BigInt = &high - &low + 1;
        let small = term.size() <= LARGEST_COPIED_TERM;
        let wrapped = match self.bounds(&term) {
            Some((least, most)) if least >= low && most <= high => return term,
            Some((least, most)) if small && least >= low && most <= &high + &count => {
                Term::ite(Formula::le(&term, high), term.clone(), term - count)
            }
            Some((least, most)) if small && least >= &low - &count && most <= high => {
                Term::ite(Formula::ge(&term, low), term.clone(), term + count)
            }
            _ => Term::binary(Operator::Mod, term - low.clone(), count.into()) + low,
        };
        self.ranged(wrapped, target)
    }

    /// Notes that `term` lies in the range of `scalar`.
    pub(super) fn ranged(&mut self, term: Term, scalar: Scalar) -> Term {
        if let ([(factor, one)], Some(range)) = (term.summands(), self.range(scalar))
            && *one == 1.into()
        {
            let known = (range.start() - term.offset(), range.end() - term.offset());
            self.ranges.entry(factor.clone()).or_insert(known);
        }
        term
    }

    fn bounds(&self, term: &Term) -> Option<(BigInt, BigInt)> {
        let (mut least, mut most) = (term.offset().clone(), term.offset().clone());
        for (factor, coefficient) in term.summands() {
            let (low, high) = match (self.ranges.get(factor), factor) {
                (Some(known), _) => known.clone(),
                (None, Factor::Ite(parts)) => {
                    let (a, b) = (self.bounds(&parts.1)?, self.bounds(&parts.2)?);
                    (a.0.min(b.0), a.1.max(b.1))
                }
                (None, Factor::Var(_) | Factor::Binary(..) | Factor::Array(..)) => return None,
            };
            let (a, b) = (low * coefficient, high * coefficient);
            least += (&a).min(&b);
            most += a.max(b);
        }
        Some((least, most))
    }
}
