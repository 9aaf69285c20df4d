//! Classifies C's binary operators.

use lang_c::ast::BinaryOperator as C;
use muprove_ir::{Junction, Operator};

use crate::value::Binary;

/// What one of C's binary operators does.
pub enum Infix {
    Compute(Binary),
    Assign(Option<Binary>),
    ShortCircuit(Junction),
    Index,
}

pub fn infix(operator: &C) -> Infix {
    let apply = |operator| Infix::Compute(Binary::Apply(operator));
    let update = |operator| Infix::Assign(Some(Binary::Apply(operator)));
    match operator {
        C::Index => Infix::Index,
        C::LogicalAnd => Infix::ShortCircuit(Junction::And),
        C::LogicalOr => Infix::ShortCircuit(Junction::Or),
        C::Plus => Infix::Compute(Binary::Add),
        C::Minus => Infix::Compute(Binary::Subtract),
        C::Less => Infix::Compute(Binary::Less),
        C::Greater => Infix::Compute(Binary::Greater),
        C::LessOrEqual => Infix::Compute(Binary::AtMost),
        C::GreaterOrEqual => Infix::Compute(Binary::AtLeast),
        C::Equals => Infix::Compute(Binary::Equal),
        C::NotEquals => Infix::Compute(Binary::Unequal),
        C::Multiply => apply(Operator::Mul),
        C::Divide => apply(Operator::Div),
        C::Modulo => apply(Operator::Rem),
        C::ShiftLeft => apply(Operator::Shl),
        C::ShiftRight => apply(Operator::Shr),
        C::BitwiseAnd => apply(Operator::And),
        C::BitwiseXor => apply(Operator::Xor),
        C::BitwiseOr => apply(Operator::Or),
        C::Assign => Infix::Assign(None),
        C::AssignPlus => Infix::Assign(Some(Binary::Add)),
        C::AssignMinus => Infix::Assign(Some(Binary::Subtract)),
        C::AssignMultiply => update(Operator::Mul),
        C::AssignDivide => update(Operator::Div),
        C::AssignModulo => update(Operator::Rem),
        C::AssignShiftLeft => update(Operator::Shl),
        C::AssignShiftRight => update(Operator::Shr),
        C::AssignBitwiseAnd => update(Operator::And),
        C::AssignBitwiseXor => update(Operator::Xor),
        C::AssignBitwiseOr => update(Operator::Or),
    }
}
