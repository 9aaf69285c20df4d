//! The values of integer and character constants.

use lang_c::ast::{Constant, Integer, IntegerBase, IntegerSize};
use muprove_ir::BigInt;

use crate::c::types::Base;

/// The value and the type of a constant, or what it is one of if that is not modelled.
pub fn value(constant: &Constant) -> Result<(BigInt, Base), &'static str> {
    match constant {
        Constant::Integer(integer) => number(integer),
        Constant::Character(text) => {
            let byte = text.strip_prefix('\'').and_then(|rest| character(rest.strip_suffix('\'')?));
            Ok((byte.ok_or("wide and multi-character constants")?.cast_signed().into(), Base::Int))
        }
        Constant::Float(_) => Err("floating-point numbers"),
    }
}

fn number(integer: &Integer) -> Result<(BigInt, Base), &'static str> {
    let radix = match integer.base {
        IntegerBase::Binary => 2,
        IntegerBase::Octal => 8,
        IntegerBase::Decimal => 10,
        IntegerBase::Hexadecimal => 16,
    };
    let value = BigInt::parse_bytes(integer.number.as_bytes(), radix).ok_or("such numbers")?;
    let width = if value.bits() <= 32 && integer.suffix.size == IntegerSize::Int { 32 } else { 64 };
    // A constant that is not decimal is unsigned if it just fills an `int` or a `long`.
    let base = match (integer.suffix.unsigned || radix != 10 && value.bits() == width, width) {
        _ if integer.suffix.imaginary => return Err("imaginary numbers"),
        (true, _) if value.bits() > 64 => return Err("unsigned constants of more than 64 bits"),
        (true, bits) => Base::Unsigned { bits: bits as u32 },
        (false, 32) if value.bits() < 32 => Base::Int,
        (false, _) => Base::Long,
    };
    Ok((value, base))
}

fn character(text: &str) -> Option<u8> {
    match text.as_bytes() {
        [byte] | [b'\\', byte @ (b'\\' | b'\'' | b'"' | b'?')] => Some(*byte),
        [b'\\', b'x', ..] => u8::from_str_radix(&text[2..], 16).ok(),
        [b'\\', b'0'..=b'7', ..] if text.len() <= 4 => u8::from_str_radix(&text[1..], 8).ok(),
        [b'\\', letter] => {
            b"abtnvfr".iter().zip(7..).find(|(known, _)| *known == letter).map(|(_, code)| code)
        }
        _ => None,
    }
}
