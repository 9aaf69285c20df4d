//! `float` and `double`, which are the integers of their bits. Constants, signs and comparisons are exact
//! where the target computes in the types' own precision. Arithmetic on variables is not modelled.

use muprove_ir::{BigInt, Operator, Span};
use num_traits::{FromPrimitive, ToPrimitive};

use super::build::{Builder, Built, FLOATS};
use super::types::{Kind, Type};
use super::{Expr, Form};
use crate::c::target::{DataModel, Rank};
use crate::value::Binary;

/// An operation on numbers of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floating {
    Negate,
    Compare(Binary),
    IsNan,
    /// 1 or -1 for an infinity, by its sign.
    InfinitySign,
    IsFinite,
    IsNormal,
}

impl Builder<'_> {
    /// Whether the type's values are modelled. The x87 of 32-bit targets keeps further bits at will.
    fn is_exact(self, ty: &Type) -> bool {
        matches!(ty.kind, Kind::Float(4 | 8)) && self.0.target.model == DataModel::Lp64
    }

    /// The constant that is nearest to a number, if there is one.
    pub fn float(self, number: Option<f64>, ty: Type, span: Span) -> Expr {
        let form = match (number.filter(|own| !own.is_nan() && self.is_exact(&ty)), &ty.kind) {
            (Some(number), Kind::Float(4)) => Form::Constant((number as f32).to_bits().into()),
            (Some(number), _) => Form::Constant(number.to_bits().into()),
            (None, _) => Form::Unknown(FLOATS, Vec::new()),
        };
        Expr::new(form, ty, span)
    }

    /// A conversion from or to a floating type.
    pub(super) fn convert_float(self, value: Expr, ty: Type) -> Built {
        let span = value.span;
        let integer = value.ty.integer().and_then(|_| value.constant(self.0)?.to_i128());
        Ok(match (&ty.kind, number(&value), integer) {
            (Kind::Float(_), known @ Some(_), _) => self.float(known, ty, span),
            // By way of a double it would be rounded twice.
            (Kind::Float(4), _, Some(own)) => self.float(Some((own as f32).into()), ty, span),
            (Kind::Float(_), _, Some(own)) => self.float(Some(own as f64), ty, span),
            (Kind::Integer(to), ..) if to.rank == Rank::Bool && self.is_exact(&value.ty) => {
                let zero = self.float(Some(0.0), value.ty.clone(), span);
                Expr::new(
                    Form::Floating(Floating::Compare(Binary::Unequal), vec![value, zero]),
                    ty,
                    span,
                )
            }
            (Kind::Integer(to), Some(known), _)
                if let Some(whole) =
                    BigInt::from_f64(known.trunc()).filter(|own| to.wrap(own) == *own) =>
            {
                Expr::new(Form::Constant(whole), ty, span)
            }
            _ => Expr::new(Form::Unknown(FLOATS, vec![value]), ty, span),
        })
    }

    /// An operator whose operands are converted to a floating type.
    pub(super) fn on_floats(
        self,
        operator: Binary,
        both: [Expr; 2],
        ty: Type,
        span: Span,
    ) -> Built {
        let [left, right] = both.map(|own| self.convert(own, &ty));
        let both = vec![left?, right?];
        // A double has enough bits for the result in `float` to be rounded only once, in effect.
        let compute: fn(f64, f64) -> Option<f64> = match operator {
            Binary::Add => |a, b| Some(a + b),
            Binary::Subtract => |a, b| Some(a - b),
            Binary::Apply(Operator::Mul) => |a, b| Some(a * b),
            Binary::Apply(Operator::Div) => |a, b| Some(a / b),
            Binary::Apply(_) => |_, _| None,
            _ => return Ok(self.floating(Floating::Compare(operator), both, span)),
        };
        Ok(match number(&both[0]).zip(number(&both[1])) {
            Some((a, b)) => self.float(compute(a, b), ty, span),
            None => Expr::new(Form::Unknown(FLOATS, both), ty, span),
        })
    }

    pub fn floating(self, operation: Floating, operands: Vec<Expr>, span: Span) -> Expr {
        let (own, int) = (operands[0].ty.unqualified(), Type::from(self.0.target.int()));
        match (operation, number(&operands[0]), self.is_exact(&own)) {
            (Floating::Negate, Some(known), _) => self.float(Some(-known), own, span),
            (Floating::Negate, _, true) => {
                Expr::new(Form::Floating(operation, operands), own, span)
            }
            (Floating::Negate, _, false) => Expr::new(Form::Unknown(FLOATS, operands), own, span),
            (_, _, true) => Expr::new(Form::Floating(operation, operands), int, span),
            (Floating::InfinitySign, _, false) => {
                Expr::new(Form::Unknown(FLOATS, operands), int, span)
            }
            (_, _, false) => {
                let truth = Expr::new(
                    Form::Unknown(FLOATS, operands),
                    self.0.target.integer(Rank::Bool, false),
                    span,
                );
                Expr::new(Form::Convert(truth.into()), int, span)
            }
        }
    }
}

/// The value of a floating constant.
fn number(value: &Expr) -> Option<f64> {
    match (&value.form, &value.ty.kind) {
        (Form::Constant(bits), Kind::Float(4)) => Some(f32::from_bits(bits.to_u32()?).into()),
        (Form::Constant(bits), Kind::Float(8)) => Some(f64::from_bits(bits.to_u64()?)),
        _ => None,
    }
}
