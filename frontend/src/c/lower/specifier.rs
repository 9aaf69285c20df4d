//! Works out types from declaration specifiers and declarators.

use lang_c::ast::{
    ArraySize, DeclarationSpecifier, Declarator, DeclaratorKind, DerivedDeclarator, EnumType,
    Expression, Extension, FunctionSpecifier, Identifier, PointerQualifier, SpecifierQualifier,
    StorageClassSpecifier, TypeName, TypeOf, TypeQualifier, TypeSpecifier,
};
use lang_c::span::Node;
use muprove_ir::BigInt;
use num_traits::ToPrimitive;

use super::{Lower, Lowerer};
use crate::c::layout::Signature;
use crate::c::scope::Binding;
use crate::c::types::{Scalar, Type};

const EXOTIC: &str = "complex and extended floating-point numbers";
const RESIZED: &str = "types whose size an attribute sets";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Typedef,
    Extern,
    Static,
    Automatic,
}

/// What the specifiers of a declaration say.
#[derive(Clone)]
pub struct Specified {
    pub base: Type,
    pub storage: Storage,
    pub noreturn: bool,
}

/// What a declarator adds to that.
pub struct Declared<'a> {
    pub name: Option<&'a Node<Identifier>>,
    pub declared: Type,
    pub noreturn: bool,
    /// The lengths of arrays in it that are no constants.
    pub lengths: Vec<&'a Node<Expression>>,
}

/// What qualifiers and attributes say of a type.
#[derive(Default)]
struct Qualities {
    volatile: bool,
    noreturn: bool,
    /// It moves the members of a struct.
    packed: bool,
    /// It makes an enumeration smaller.
    shrinks: bool,
    refused: Option<&'static str>,
}

impl Qualities {
    fn add(&mut self, qualifier: &TypeQualifier) {
        self.volatile |= *qualifier == TypeQualifier::Volatile;
        self.refused =
            self.refused.or((*qualifier == TypeQualifier::Atomic).then_some("atomic objects"));
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn specifiers(&mut self, all: &'a [Node<DeclarationSpecifier>]) -> Lower<Specified> {
        let (mut words, mut qualities, mut storage) =
            (Vec::new(), Qualities::default(), Storage::Automatic);
        for specifier in all {
            match &specifier.node {
                DeclarationSpecifier::StorageClass(class) => match class.node {
                    StorageClassSpecifier::Typedef => storage = Storage::Typedef,
                    StorageClassSpecifier::Extern => storage = Storage::Extern,
                    StorageClassSpecifier::Static => storage = Storage::Static,
                    StorageClassSpecifier::ThreadLocal => {
                        qualities.refused = Some("thread-local objects")
                    }
                    StorageClassSpecifier::Auto | StorageClassSpecifier::Register => {}
                },
                DeclarationSpecifier::TypeSpecifier(word) => words.push(&word.node),
                DeclarationSpecifier::TypeQualifier(word) => qualities.add(&word.node),
                DeclarationSpecifier::Function(word) => {
                    qualities.noreturn |= word.node == FunctionSpecifier::Noreturn
                }
                DeclarationSpecifier::Extension(attributes) => {
                    self.attributes(attributes, &mut qualities)?
                }
                DeclarationSpecifier::Alignment(_) => {}
            }
        }
        let base = self.base_type(&words)?;
        Ok(Specified {
            base: self.qualify(base, &qualities),
            storage,
            noreturn: qualities.noreturn,
        })
    }

    pub(super) fn type_name(&mut self, name: &'a Node<TypeName>) -> Lower<Type> {
        let base = self.qualified_type(&name.node.specifiers)?;
        match &name.node.declarator {
            Some(declarator) => Ok(self.declarator(declarator, base)?.declared),
            None => Ok(base),
        }
    }

    pub(super) fn declarator(
        &mut self,
        declarator: &'a Node<Declarator>,
        base: Type,
    ) -> Lower<Declared<'a>> {
        let (mut qualities, mut lengths) = (Qualities::default(), Vec::new());
        self.attributes(&declarator.node.extensions, &mut qualities)?;
        let mut declared = self.qualify(base, &qualities);
        // Stars apply from left to right, and what follows the name from right to left.
        let derived = &declarator.node.derived;
        let stars = |own: &&Node<DerivedDeclarator>| {
            matches!(own.node, DerivedDeclarator::Pointer(_) | DerivedDeclarator::Block(_))
        };
        for derived in
            derived.iter().filter(stars).chain(derived.iter().rev().filter(|own| !stars(own)))
        {
            declared = match &derived.node {
                DerivedDeclarator::Pointer(qualifiers) | DerivedDeclarator::Block(qualifiers) => {
                    let mut own = Qualities::default();
                    for qualifier in qualifiers {
                        if let PointerQualifier::TypeQualifier(word) = &qualifier.node {
                            own.add(&word.node);
                        }
                    }
                    let pointer = Type::Scalar(self.types.pointer(declared));
                    self.qualify(pointer, &own)
                }
                DerivedDeclarator::Array(array) => {
                    let mut length = None;
                    if let ArraySize::VariableExpression(own) | ArraySize::StaticExpression(own) =
                        &array.node.size
                    {
                        length = self.constant(own, Scalar::Long).ok().and_then(|own| own.to_u64());
                        lengths.extend(length.is_none().then_some(&**own));
                    }
                    let array = Type::Array(self.types.id(declared), length);
                    match (self.types.size(declared), length, self.types.size(array)) {
                        _ if matches!(declared, Type::Other(_)) => declared,
                        (Some(_), Some(_), None) => Type::Other("objects of 64 GiB or more"),
                        _ => array,
                    }
                }
                DerivedDeclarator::Function(list) => {
                    let parameters = self.prototype(&list.node).ok();
                    self.types
                        .function(Signature { result: self.types.plain(declared), parameters })
                }
                DerivedDeclarator::KRFunction(_) => self
                    .types
                    .function(Signature { result: self.types.plain(declared), parameters: None }),
            };
        }
        let noreturn = qualities.noreturn;
        Ok(match &declarator.node.kind.node {
            DeclaratorKind::Abstract => Declared { name: None, declared, noreturn, lengths },
            DeclaratorKind::Identifier(name) => {
                Declared { name: Some(name), declared, noreturn, lengths }
            }
            DeclaratorKind::Declarator(inner) => {
                let inner = self.declarator(inner, declared)?;
                Declared {
                    noreturn: noreturn || inner.noreturn,
                    lengths: [lengths, inner.lengths].concat(),
                    ..inner
                }
            }
        })
    }

    pub(super) fn qualified_type(&mut self, all: &'a [Node<SpecifierQualifier>]) -> Lower<Type> {
        let (mut words, mut qualities) = (Vec::new(), Qualities::default());
        for specifier in all {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(word) => words.push(&word.node),
                SpecifierQualifier::TypeQualifier(word) => qualities.add(&word.node),
                SpecifierQualifier::Extension(all) => self.attributes(all, &mut qualities)?,
            }
        }
        let base = self.base_type(&words)?;
        Ok(self.qualify(base, &qualities))
    }

    fn qualify(&mut self, ty: Type, qualities: &Qualities) -> Type {
        match (qualities.refused, ty) {
            (Some(what), _) => return Type::Other(what),
            (None, Type::Record(id)) if qualities.packed => {
                self.types.records[id.0].iter_mut().for_each(|own| own.regular = false)
            }
            (None, Type::Scalar(Scalar::Int)) if qualities.shrinks => return Type::Other(RESIZED),
            _ => {}
        }
        if qualities.volatile { self.types.volatile(ty) } else { ty }
    }

    fn base_type(&mut self, words: &[&'a TypeSpecifier]) -> Lower<Type> {
        let (mut unsigned, mut bits) = (false, 32);
        for word in words {
            match word {
                TypeSpecifier::Int | TypeSpecifier::Signed => {}
                TypeSpecifier::Long => bits = 64,
                TypeSpecifier::Unsigned => unsigned = true,
                TypeSpecifier::Char => bits = 8,
                TypeSpecifier::Short => bits = 16,
                TypeSpecifier::Void => return Ok(Type::Void),
                TypeSpecifier::Bool => return Ok(Type::Scalar(Scalar::Bool)),
                TypeSpecifier::Float => return Ok(float(4, words)),
                TypeSpecifier::Double => {
                    return Ok(float(
                        if words.contains(&&TypeSpecifier::Long) { 16 } else { 8 },
                        words,
                    ));
                }
                TypeSpecifier::Complex | TypeSpecifier::TS18661Float(_) => {
                    return Ok(Type::Other(EXOTIC));
                }
                TypeSpecifier::Atomic(_) => return Ok(Type::Other("atomic objects")),
                TypeSpecifier::TypeOf(operand) => {
                    return Ok(match &operand.node {
                        TypeOf::Type(name) => self.type_name(name)?,
                        TypeOf::Expression(own) => {
                            self.type_of(own).unwrap_or(Type::Other("types given by this `typeof`"))
                        }
                    });
                }
                TypeSpecifier::Enum(enumeration) => self.enumerators(&enumeration.node),
                TypeSpecifier::Struct(record) => return self.record_type(record),
                TypeSpecifier::TypedefName(name) => {
                    return Ok(match self.lookup(&name.node.name) {
                        Some(Binding::Typedef(named)) => *named,
                        _ if name.node.name == "__builtin_va_list" => Type::Scalar(Scalar::ADDRESS),
                        _ => Type::Other("the compiler's built-in types"),
                    });
                }
            }
        }
        Ok(Type::Scalar(match (unsigned, bits) {
            (false, 32) => Scalar::Int,
            (false, 64) => Scalar::Long,
            (false, bits) => Scalar::Signed { bits },
            (true, bits) => Scalar::Unsigned { bits },
        }))
    }

    /// Binds the constants. One that cannot be evaluated is an error only where it is used.
    fn enumerators(&mut self, enumeration: &'a EnumType) {
        let mut next = Ok(BigInt::ZERO);
        for enumerator in &enumeration.enumerators {
            let value = enumerator
                .node
                .expression
                .as_ref()
                .map_or(next, |given| self.constant(given, Scalar::Int));
            next = value.clone().map(|value| value + 1);
            let binding = value.map_or_else(Binding::Broken, Binding::Constant);
            self.bind(&enumerator.node.identifier.node.name, binding);
        }
    }

    fn attributes(&self, all: &[Node<Extension>], qualities: &mut Qualities) -> Lower<()> {
        for extension in all {
            let Extension::Attribute(attribute) = &extension.node else { continue };
            match attribute.name.node.trim_matches('_') {
                "noreturn" => qualities.noreturn = true,
                "mode" | "vector_size" => qualities.refused = Some(RESIZED),
                "packed" => (qualities.packed, qualities.shrinks) = (true, true),
                "aligned" => qualities.packed = true,
                "constructor" | "destructor" | "cleanup" | "alias" => {
                    return Err(self.refuse(extension, "attributes that run or rename code"));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn float(bytes: u32, words: &[&TypeSpecifier]) -> Type {
    if words.contains(&&TypeSpecifier::Complex) {
        Type::Other(EXOTIC)
    } else {
        Type::Scalar(Scalar::Float { bytes })
    }
}
