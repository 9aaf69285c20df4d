//! The values of constant expressions, as gcc folds them.

use muprove_ir::{BigInt, Operator};

use super::layout::Layouts;
use super::{Expr, Form};
use crate::value::Binary;

impl Expr {
    /// The value of an integer, or of a pointer that is made from one.
    pub fn constant(&self, layouts: &Layouts) -> Option<BigInt> {
        let of = |operand: &Expr| operand.constant(layouts);
        let truth = |operand: &Expr| Some(of(operand)? != BigInt::ZERO);
        let value = match &self.form {
            Form::Constant(value) => value.clone(),
            Form::Convert(operand) => of(operand)?,
            Form::Address(place) => place.position(layouts)?,
            Form::Not(operand) => (!truth(operand)?).into(),
            Form::Binary(operator, both) => {
                let (left, right) = (of(&both[0])?, of(&both[1])?);
                let shifts = matches!(operator, Binary::Apply(Operator::Shl | Operator::Shr));
                (!shifts || right < self.ty.integer()?.bits.into()).then_some(())?;
                operator.apply(left.into(), right.into()).term().constant()?.clone()
            }
            Form::Offset(all, back) => {
                of(&all[0])? + of(&all[1])? * of(&all[2])? * if *back { -1 } else { 1 }
            }
            Form::Distance(all) => {
                Operator::Div.apply(&(of(&all[0])? - of(&all[1])?), &of(&all[2])?)?
            }
            Form::Logical(junction, both) => match truth(&both[0])? {
                left if left == junction.unit() => truth(&both[1])?.into(),
                left => left.into(),
            },
            Form::Conditional(all) => of(&all[if truth(&all[0])? { 1 } else { 2 }])?,
            _ => return None,
        };
        match self.ty.integer() {
            Some(integer) => Some(integer.wrap(&value)),
            None => self.ty.is_pointer().then(|| layouts.target.size_type().wrap(&value)),
        }
    }

    /// The address of a place that lies at a constant one.
    fn position(&self, layouts: &Layouts) -> Option<BigInt> {
        match &self.form {
            Form::Deref(pointer) => pointer.constant(layouts),
            Form::Member(whole, at, _) => Some(whole.position(layouts)? + at / 8),
            Form::Element { array, index, .. } => {
                Some(array.position(layouts)? + index.constant(layouts)? * layouts.size(&self.ty)?)
            }
            _ => None,
        }
    }
}
