//! The binary operators on values.

use muprove_ir::operator::LONGEST_SHIFT;
use muprove_ir::program::{Command, Failure};
use muprove_ir::{BigInt, Diagnostic, Formula, Operator, Span, Term};

use super::convert::{FLOATS, Typed};
use super::{Lower, Lowerer, Mode};
use crate::c::types::Scalar;
use crate::value::{Binary, Value, divisible};

impl Lowerer<'_> {
    pub(super) fn compute(
        &mut self,
        span: Span,
        operator: Binary,
        left: Typed,
        right: Typed,
    ) -> Lower<Typed> {
        let compares = !matches!(operator, Binary::Add | Binary::Subtract | Binary::Apply(_));
        match left.scalar.common(right.scalar) {
            Scalar::Pointer(_) if compares => {
                Ok(Typed::truth(operator.apply(left.value.term(), right.value.term()).condition()))
            }
            Scalar::Pointer(_) => self.pointer_arithmetic(span, operator, left, right),
            Scalar::Float { .. } if compares => {
                Ok(Typed::truth(Formula::ne(self.unknown(FLOATS, Scalar::Bool, span)?, 0)))
            }
            scalar @ Scalar::Float { .. } => Ok(Typed::new(0, scalar)),
            common => self.integer_arithmetic(span, operator, left, right, common),
        }
    }

    fn pointer_arithmetic(
        &mut self,
        span: Span,
        operator: Binary,
        left: Typed,
        right: Typed,
    ) -> Lower<Typed> {
        self.memory.arithmetic = true;
        match (operator, left.scalar, right.scalar) {
            (Binary::Subtract, Scalar::Pointer(target), Scalar::Pointer(_)) => {
                let size = self.stride(self.types[target], span)?.max(1);
                let distance = Term::binary(
                    Operator::Div,
                    left.value.term() - right.value.term(),
                    BigInt::from(size).into(),
                );
                // As a number it must not count as a pointer.
                let number = self.temporary("distance", Scalar::Long);
                self.silent(None, Command::Assign(number, distance.clone()));
                Ok(Typed::new(
                    if self.mode == Mode::Property { distance } else { number.into() },
                    Scalar::Long,
                ))
            }
            (Binary::Add | Binary::Subtract, scalar @ Scalar::Pointer(target), _) => {
                let distance = self.scaled(right, self.types[target], span)?;
                Ok(Typed::new(operator.apply(left.value.term(), distance).term(), scalar))
            }
            (Binary::Add, ..) => self.pointer_arithmetic(span, operator, right, left),
            _ => Err(Diagnostic::at(span, "this operator does not take a pointer here")),
        }
    }

    fn integer_arithmetic(
        &mut self,
        span: Span,
        operator: Binary,
        left: Typed,
        right: Typed,
        common: Scalar,
    ) -> Lower<Typed> {
        let shifts = matches!(operator, Binary::Apply(Operator::Shl | Operator::Shr));
        let scalar = if shifts { left.scalar.promoted() } else { common };
        // Where the result wraps anyway, the operands need not.
        let modular = matches!(
            operator,
            Binary::Add | Binary::Subtract | Binary::Apply(Operator::Mul | Operator::Shl)
        );
        let left = if modular { left.value.term() } else { self.convert(left, scalar, span)? };
        let right =
            if modular || shifts { right.value.term() } else { self.convert(right, scalar, span)? };
        if shifts
            && right.constant().is_some_and(|n| Operator::Shl.apply(&BigInt::ZERO, n).is_none())
        {
            return Err(Diagnostic::at(
                span,
                format!("a shift count must be from 0 to {LONGEST_SHIFT}"),
            ));
        }
        if operator.divides()
            && let Some(safe) = divisible(&self.reached, &right)
        {
            if self.mode == Mode::Property && safe == Formula::FALSE {
                return Err(Diagnostic::at(span, "this divides by zero"));
            }
            self.silent(span, Command::Check(safe, Failure::DivisionByZero));
        }
        // The least signed value divided by -1 is the one quotient that does not fit.
        let overflows = operator == Binary::Apply(Operator::Div)
            && !matches!(scalar, Scalar::Unsigned { .. })
            && right.constant().is_none_or(|by| *by == (-1).into());
        Ok(match operator.apply(left, right) {
            Value::Truth(formula) => Typed::truth(formula),
            Value::Integer(term) if modular || overflows => {
                Typed::new(self.wrap(term, scalar), scalar)
            }
            Value::Integer(term) => Typed::new(self.ranged(term, scalar), scalar),
        })
    }
}
