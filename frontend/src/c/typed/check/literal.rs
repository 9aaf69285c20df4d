//! Constants and strings.

use lang_c::ast::{self, Constant, Expression, FloatBase, FloatFormat, IntegerBase, IntegerSize};
use lang_c::span::Node;
use muprove_ir::{BigInt, Diagnostic, Span};

use super::{Checked, Checker, Role};
use crate::c::read::literal::{Prefix, units};
use crate::c::target::Rank;
use crate::c::typed::build::{Built, OTHER_FLOATS, refuse};
use crate::c::typed::types::{Integer, Kind, Length, Type};
use crate::c::typed::{Expr, Form, Origin, Start, Storage};

impl Checker<'_> {
    pub(super) fn literal(&mut self, whole: &Node<Expression>, constant: &Constant) -> Built {
        let (span, target) = (self.span(whole), self.linker.unit.layouts.target);
        match constant {
            Constant::Integer(integer) => self.integer(integer, span),
            Constant::Float(float) if float.suffix.imaginary => {
                Err(refuse(span, "complex numbers"))
            }
            Constant::Float(float) if matches!(&float.suffix.format, FloatFormat::TS18661Format(own) if own.format != ast::TS18661FloatFormat::BinaryInterchange) => {
                Err(refuse(span, OTHER_FLOATS))
            }
            Constant::Float(float) => {
                let bytes = match &float.suffix.format {
                    FloatFormat::Float => 4,
                    FloatFormat::Double => 8,
                    FloatFormat::LongDouble => target.long_double,
                    FloatFormat::TS18661Format(own) => own.width as u64 / 8,
                };
                let hexadecimal = format!("0x{}", float.number);
                let number = match (&float.suffix.format, &float.base) {
                    (FloatFormat::Float, FloatBase::Decimal) => {
                        float.number.parse::<f32>().ok().map(f64::from)
                    }
                    (FloatFormat::Double, FloatBase::Decimal) => float.number.parse().ok(),
                    // It reads only those that need no rounding.
                    (FloatFormat::Float | FloatFormat::Double, FloatBase::Hexadecimal) => {
                        hexf_parse::parse_hexf64(&hexadecimal, false).ok()
                    }
                    (FloatFormat::LongDouble | FloatFormat::TS18661Format(_), _) => None,
                };
                Ok(self.build().float(number, Kind::Float(bytes).into(), span))
            }
            Constant::Character(_) => {
                let (unit, units) = self.units(whole)?;
                let value = match (unit.rank, &units[..]) {
                    (Rank::Plain, [_, _, ..]) => {
                        units.iter().fold(BigInt::ZERO, |sum, own| sum * 256 + own % 256)
                    }
                    _ => unit.wrap(&units.last().copied().unwrap_or(0).into()),
                };
                let ty = if unit.rank == Rank::Plain { target.int() } else { unit };
                Ok(Expr::new(Form::Constant(ty.wrap(&value)), ty, span))
            }
        }
    }

    /// Its type is the first that holds it.
    fn integer(&self, ast::Integer { base, number, suffix }: &ast::Integer, span: Span) -> Built {
        let radix = match base {
            IntegerBase::Binary => 2,
            IntegerBase::Octal => 8,
            IntegerBase::Decimal => 10,
            IntegerBase::Hexadecimal => 16,
        };
        let least = match suffix.size {
            _ if suffix.imaginary => return Err(refuse(span, "complex numbers")),
            IntegerSize::Int => Rank::Int,
            IntegerSize::Long => Rank::Long,
            IntegerSize::LongLong => Rank::LongLong,
        };
        let value = BigInt::parse_bytes(number.as_bytes(), radix)
            .ok_or_else(|| refuse(span, "such numbers"))?;
        let target = self.linker.unit.layouts.target;
        let ranks =
            [Rank::Int, Rank::Long, Rank::LongLong].into_iter().filter(|&rank| rank >= least);
        let types = ranks.flat_map(|rank| [true, false].map(|signed| target.integer(rank, signed)));
        let allowed = |ty: &Integer| {
            if ty.signed { !suffix.unsigned } else { suffix.unsigned || radix != 10 }
        };
        let ty = match types.filter(allowed).find(|ty| ty.range().contains(&value)) {
            Some(ty) => ty,
            None if value.bits() <= 64 && target.pointer == 8 => target.integer(Rank::Int128, true),
            None if value.bits() <= 64 => target.integer(Rank::LongLong, false),
            // Only where integers are unbounded does such a constant keep its value.
            None if self.linker.unbounded && !suffix.unsigned => target.integer(Rank::Wide, true),
            None => return Err(Diagnostic::at(span, "this constant is too large for every type")),
        };
        Ok(Expr::new(Form::Constant(value), ty, span))
    }

    /// The type of a literal's units, and those.
    fn units(&self, literal: &Node<Expression>) -> Checked<(Integer, Vec<u32>)> {
        let (span, target) = (self.span(literal), self.linker.unit.layouts.target);
        let tokens = Vec::from_iter(
            self.tree
                .tokens(literal.span)
                .iter()
                .filter(|own| !["(", ")"].contains(&&*own.text))
                .cloned(),
        );
        if tokens.first().is_some_and(|own| own.text.starts_with("__")) {
            return Ok((
                target.integer(Rank::Plain, true),
                self.scopes.function.bytes().map(u32::from).collect(),
            ));
        }
        let latin = matches!(&self.role, Role::File(_, sources)
            if tokens.iter().any(|own| !own.text.is_ascii()) && crate::text::is_latin(sources.name(span.file).as_ref()));
        let (prefix, units) =
            units(&tokens, latin).map_err(|message| Diagnostic::at(span, message))?;
        let unit = match prefix {
            Prefix::None => target.integer(Rank::Plain, true),
            Prefix::Utf16 => target.integer(Rank::Short, false),
            Prefix::Utf32 => target.integer(target.bits_32, false),
            Prefix::Wide => target.integer(target.wide_character, true),
        };
        Ok((unit, units))
    }

    /// The type of a string's characters, and those with the final zero.
    pub(super) fn characters(&self, literal: &Node<Expression>) -> Checked<(Integer, Vec<Expr>)> {
        let ((unit, units), span) = (self.units(literal)?, self.span(literal));
        let each = units
            .into_iter()
            .chain([0])
            .map(|own| Expr::new(Form::Constant(unit.wrap(&own.into())), unit, span));
        Ok((unit, each.collect()))
    }

    /// The text of an argument that is a narrow string literal, up to its first zero.
    pub(super) fn text_of(&self, argument: &Node<Expression>) -> Option<String> {
        let (unit, units) = matches!(argument.node, Expression::StringLiteral(_))
            .then(|| self.units(argument).ok())??;
        (unit.bits == 8).then(|| {
            units.into_iter().take_while(|&own| own != 0).map(|own| char::from(own as u8)).collect()
        })
    }

    /// As for gcc, equal strings are one object.
    pub(super) fn string(&mut self, literal: &Node<Expression>) -> Built {
        let (key, (unit, characters), span) =
            (self.units(literal)?, self.characters(literal)?, self.span(literal));
        let ty = Type::from(unit).array(Length::Fixed(characters.len() as u64));
        let known = self.linker.strings.get(&key).copied();
        let id = known.unwrap_or_else(|| {
            self.object("string", ty.clone(), span, Origin::String, Storage::StaticLocal)
        });
        self.linker.unit[id].start =
            Start::Given((0..).step_by(unit.bits as usize).zip(characters).collect());
        self.linker.strings.insert(key, id);
        Ok(Expr::new(Form::Object(id), ty, span))
    }
}
