//! The values of constants and strings.

use lang_c::ast::{Constant, FloatFormat, Integer, IntegerBase, IntegerSize};
use muprove_ir::BigInt;

use crate::c::types::Scalar;

/// The value and the type of a constant, or what it is one of if that is not modelled.
pub fn value(constant: &Constant) -> Result<(BigInt, Scalar), &'static str> {
    match constant {
        Constant::Integer(integer) => number(integer),
        Constant::Character(text) => {
            let byte = text.strip_prefix('\'').and_then(|rest| character(rest.strip_suffix('\'')?));
            Ok((
                byte.ok_or("wide and multi-character constants")?.cast_signed().into(),
                Scalar::Int,
            ))
        }
        Constant::Float(float) => {
            let bytes = match float.suffix.format {
                FloatFormat::Float => 4,
                FloatFormat::Double => 8,
                FloatFormat::LongDouble | FloatFormat::TS18661Format(_) => 16,
            };
            Ok((BigInt::ZERO, Scalar::Float { bytes }))
        }
    }
}

fn number(integer: &Integer) -> Result<(BigInt, Scalar), &'static str> {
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
        (true, bits) => Scalar::Unsigned { bits: bits as u32 },
        (false, 32) if value.bits() < 32 => Scalar::Int,
        (false, _) => Scalar::Long,
    };
    Ok((value, base))
}

/// The bytes of adjacent string literals, without the final zero.
pub fn string(pieces: &[String]) -> Result<Vec<u8>, &'static str> {
    let mut bytes = Vec::new();
    for piece in pieces {
        let quoted = piece.strip_prefix("u8").unwrap_or(piece).strip_prefix('"');
        let mut rest = quoted.and_then(|own| own.strip_suffix('"')).ok_or("wide strings")?;
        while let Some((plain, escape)) = rest.find('\\').map(|at| rest.split_at(at)) {
            let digits = |from: usize, radix| {
                escape[from..].chars().take_while(|own| own.is_digit(radix)).count()
            };
            let length = if escape.starts_with("\\x") {
                2 + digits(2, 16)
            } else {
                1 + digits(1, 8).clamp(1, 3)
            };
            bytes.extend(plain.bytes());
            bytes.push(escape.get(..length).and_then(character).ok_or("such escapes in strings")?);
            rest = &escape[length..];
        }
        bytes.extend(rest.bytes());
    }
    Ok(bytes)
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
