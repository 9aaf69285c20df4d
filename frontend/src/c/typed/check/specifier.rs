//! The words at the start of a declaration or a type's name.

use lang_c::ast::{
    DeclarationSpecifier, FunctionSpecifier, SpecifierQualifier, StorageClassSpecifier, TypeName,
    TypeOf, TypeQualifier, TypeSpecifier,
};
use lang_c::span::Node;
use muprove_ir::Diagnostic;

use super::attribute::Attributes;
use super::scope::Binding;
use super::{Checked, Checker};
use crate::c::target::Rank;
use crate::c::typed::types::{Kind, Type};

#[derive(Default)]
pub struct Specified {
    /// `None` for `__auto_type`.
    pub base: Option<Type>,
    pub storage: Option<StorageClassSpecifier>,
    pub inline: bool,
    pub attributes: Attributes,
}

/// The type with these qualifiers too.
pub fn qualified<'a>(ty: Type, words: impl Iterator<Item = &'a TypeQualifier>) -> Type {
    words.fold(ty, |ty, word| {
        let ty = Type { atomic: ty.atomic || *word == TypeQualifier::Atomic, ..ty };
        ty.qualified(*word == TypeQualifier::Const, *word == TypeQualifier::Volatile)
    })
}

impl Checker<'_> {
    /// If nothing follows them, they are `alone`.
    pub(super) fn specifiers(
        &mut self,
        all: &[Node<DeclarationSpecifier>],
        alone: bool,
    ) -> Checked<Specified> {
        let (mut words, mut qualifiers, mut specified) =
            (Vec::new(), Vec::new(), Specified::default());
        for specifier in all {
            match &specifier.node {
                DeclarationSpecifier::StorageClass(class) => {
                    specified.storage = Some(class.node.clone())
                }
                DeclarationSpecifier::TypeSpecifier(word) => words.push(word),
                DeclarationSpecifier::TypeQualifier(word) => qualifiers.push(&word.node),
                DeclarationSpecifier::Function(word) if word.node == FunctionSpecifier::Inline => {
                    specified.inline = true
                }
                DeclarationSpecifier::Function(_) => specified.attributes.noreturn = true,
                // Attributes have left the text.
                DeclarationSpecifier::Alignment(_) | DeclarationSpecifier::Extension(_) => {}
            }
        }
        if words.iter().all(|word| self.tree.text(word.span) != "__auto_type") {
            specified.base = Some(qualified(self.base(&words, alone)?, qualifiers.into_iter()));
        }
        specified.attributes = self.attributes_of(all, specified.attributes)?;
        Ok(specified)
    }

    pub(super) fn qualified_type(
        &mut self,
        all: &[Node<SpecifierQualifier>],
    ) -> Checked<(Type, Attributes)> {
        let (mut words, mut qualifiers) = (Vec::new(), Vec::new());
        for specifier in all {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(word) => words.push(word),
                SpecifierQualifier::TypeQualifier(word) => qualifiers.push(&word.node),
                SpecifierQualifier::Extension(_) => {}
            }
        }
        let ty = qualified(self.base(&words, false)?, qualifiers.into_iter());
        Ok((ty, self.attributes_of(all, Attributes::default())?))
    }

    fn attributes_of<T>(&mut self, all: &[Node<T>], known: Attributes) -> Checked<Attributes> {
        let Some((first, last)) = all.first().zip(all.last()) else { return Ok(known) };
        self.attributes_at(lang_c::span::Span::span(first.span.start, last.span.end), known)
    }

    pub(super) fn type_name(&mut self, name: &Node<TypeName>) -> Checked<Type> {
        let (mut ty, attributes) = self.qualified_type(&name.node.specifiers)?;
        if let Some(declarator) = &name.node.declarator {
            ty = self.declarator(declarator, ty)?.1;
        }
        let attributes = self.attributes_at(name.span, attributes)?;
        Ok(Type { aligned: attributes.aligned.or(ty.aligned), ..self.attributed(ty, &attributes) })
    }

    fn base(&mut self, words: &[&Node<TypeSpecifier>], alone: bool) -> Checked<Type> {
        let target = self.linker.unit.layouts.target;
        let (mut rank, mut signed, mut longs, mut other) = (Rank::Int, None, 0, None);
        for word in words {
            match (
                &word.node,
                self.tree.tokens(word.span).first().map_or("", |own| own.text.as_str()),
            ) {
                (_, "__int128" | "__int128_t") => rank = Rank::Int128,
                (_, "__uint128_t") => (rank, signed) = (Rank::Int128, Some(false)),
                (_, "__muprove_wide") => rank = Rank::Wide,
                (_, "__float128" | "__float80") => other = Some(Kind::Float(16)),
                (TypeSpecifier::Void, _) => other = Some(Kind::Void),
                (TypeSpecifier::Char, _) => rank = Rank::Char,
                (TypeSpecifier::Short, _) => rank = Rank::Short,
                (TypeSpecifier::Int, _) => {}
                (TypeSpecifier::Long, _) => longs += 1,
                (TypeSpecifier::Float, _) => other = other.or(Some(Kind::Float(4))),
                (TypeSpecifier::Double, _) => other = other.or(Some(Kind::Float(8))),
                (TypeSpecifier::TS18661Float(own), _)
                    if own.format != lang_c::ast::TS18661FloatFormat::BinaryInterchange =>
                {
                    other = other.or(Some(Kind::Refused(crate::c::typed::build::OTHER_FLOATS)))
                }
                (TypeSpecifier::TS18661Float(own), _) => {
                    other = other.or(Some(Kind::Float(own.width as u64 / 8)))
                }
                (TypeSpecifier::Signed, _) => signed = Some(true),
                (TypeSpecifier::Unsigned, _) => signed = Some(false),
                (TypeSpecifier::Bool, _) => (rank, signed) = (Rank::Bool, Some(false)),
                (TypeSpecifier::Complex, _) => other = Some(Kind::Refused("complex numbers")),
                (TypeSpecifier::Atomic(name), _) => {
                    return Ok(Type { atomic: true, ..self.type_name(name)? });
                }
                (TypeSpecifier::Struct(record), _) => return self.record(record, alone),
                (TypeSpecifier::Enum(enumeration), _) => return self.enumeration(enumeration),
                (TypeSpecifier::TypedefName(_), "__builtin_va_list") => {
                    return Ok(self.linker.va_list.clone());
                }
                (TypeSpecifier::TypedefName(_), name) => {
                    let Some(Binding::Typedef(ty)) = self.scopes.get(name) else {
                        return Err(Diagnostic::at(
                            self.span(word),
                            format!("unknown type `{name}`"),
                        ));
                    };
                    return Ok(self.linker.completed(ty));
                }
                (TypeSpecifier::TypeOf(of), _) => {
                    return match &of.node {
                        TypeOf::Type(name) => self.type_name(name),
                        TypeOf::Expression(operand) => self.operand(operand).map(|own| own.ty),
                    };
                }
            }
        }
        Ok(match (other, longs) {
            (Some(Kind::Float(8)), 1) => Kind::Float(target.long_double).into(),
            (Some(kind), _) => kind.into(),
            (None, 0) if rank == Rank::Char && signed.is_none() => {
                target.integer(Rank::Plain, true).into()
            }
            (None, 0) => target.integer(rank, signed != Some(false)).into(),
            (None, 1) => target.integer(Rank::Long, signed != Some(false)).into(),
            (None, _) => target.integer(Rank::LongLong, signed != Some(false)).into(),
        })
    }
}
