//! The exact operations on floating-point numbers, as linear formulas about their bits.

use muprove_ir::{Formula, Term};

use super::Body;
use crate::c::lower::assumption::Assumption;
use crate::c::lower::numbers::power;
use crate::c::typed::build::FLOATS;
use crate::c::typed::types::Kind;
use crate::c::typed::{Choice, Expr, Floating};
use crate::value::{Binary, Value};

impl<'a> Body<'_, 'a> {
    pub(super) fn floating(
        &mut self,
        whole: &Expr,
        operation: Floating,
        operands: &'a [Expr],
    ) -> Value {
        let bits = self.operands(&Vec::from_iter(operands), |this, own| [this.term(own)]);
        if self.lowering.options.fast_math {
            let unknown = self.chosen(&whole.ty, |out, range| {
                out.choose(Choice::Unknown, FLOATS, range, whole.span)
            });
            return Value::Integer(unknown[0].clone());
        }
        self.lowering.assumptions.extend((!self.in_library()).then_some(Assumption::Ieee));
        let bits = Vec::from_iter(bits.into_iter().flatten().map(|own| self.out().small(own)));
        let (width, fraction) =
            if operands[0].ty.kind == Kind::Float(4) { (32u32, 23u32) } else { (64, 52) };
        let (sign, least_normal) = (power(width - 1), power(fraction));
        let infinity = &sign - &least_normal;
        let by_sign = |own: &Term, positive, negative| {
            Term::ite(Formula::lt(own, sign.clone()), positive, negative)
        };
        let magnitude = |own: &Term| by_sign(own, own.clone(), own.clone() - sign.clone());
        let (first, is_nan) =
            (&bits[0], |own: &Term| Formula::gt(magnitude(own), infinity.clone()));
        let finite = Formula::lt(magnitude(first), infinity.clone());
        match operation {
            Floating::Negate => Value::Integer(by_sign(
                first,
                first.clone() + sign.clone(),
                first.clone() - sign.clone(),
            )),
            Floating::Compare(operator) => {
                // Both zeros have the same place in this order.
                let [a, b] = [first, &bits[1]]
                    .map(|own| by_sign(own, own.clone(), -own.clone() + sign.clone()));
                let (compared, unordered) =
                    (operator.apply(a, b).condition(), Formula::or(bits.iter().map(is_nan)));
                Value::Truth(match operator {
                    Binary::Unequal => Formula::or([unordered, compared]),
                    _ => Formula::and([unordered.dual(), compared]),
                })
            }
            Floating::IsNan => Value::Truth(is_nan(first)),
            Floating::InfinitySign => {
                let is = |bits| Term::indicator(Formula::eq(first, bits));
                Value::Integer(is(infinity.clone()) - is(&infinity + &sign))
            }
            Floating::IsFinite => Value::Truth(finite),
            Floating::IsNormal => {
                Value::Truth(Formula::and([finite, Formula::ge(magnitude(first), least_normal)]))
            }
        }
    }
}
