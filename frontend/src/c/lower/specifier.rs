//! Works out types from declaration specifiers and declarators.

use lang_c::ast::{
    DeclarationSpecifier, Declarator, DeclaratorKind, DerivedDeclarator, EnumType, Extension,
    FunctionSpecifier, Identifier, PointerQualifier, SpecifierQualifier, StorageClassSpecifier,
    StructDeclaration, TypeName, TypeQualifier, TypeSpecifier,
};
use lang_c::span::Node;
use muprove_ir::{BigInt, Diagnostic};

use super::{Lower, Lowerer};
use crate::c::scope::Binding;
use crate::c::types::{Base, Scalar, Type};

const VOLATILE: &str = "volatile pointers, parameters, results and casts";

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
}

impl<'a> Lowerer<'a> {
    pub(super) fn specifiers(&mut self, all: &'a [Node<DeclarationSpecifier>]) -> Lower<Specified> {
        let mut specified =
            Specified { base: Type::INT, storage: Storage::Automatic, noreturn: false };
        let (mut words, mut spoiled, mut volatile) = (Vec::new(), None, false);
        for specifier in all {
            match &specifier.node {
                DeclarationSpecifier::StorageClass(class) => match class.node {
                    StorageClassSpecifier::Typedef => specified.storage = Storage::Typedef,
                    StorageClassSpecifier::Extern => specified.storage = Storage::Extern,
                    StorageClassSpecifier::Static => specified.storage = Storage::Static,
                    StorageClassSpecifier::ThreadLocal => spoiled = Some("thread-local objects"),
                    StorageClassSpecifier::Auto | StorageClassSpecifier::Register => {}
                },
                DeclarationSpecifier::TypeSpecifier(word) => words.push(&word.node),
                DeclarationSpecifier::TypeQualifier(word)
                    if word.node == TypeQualifier::Volatile =>
                {
                    volatile = true
                }
                DeclarationSpecifier::TypeQualifier(word) => {
                    spoiled = spoiled.or(qualified(&word.node))
                }
                DeclarationSpecifier::Function(word) => {
                    specified.noreturn |= word.node == FunctionSpecifier::Noreturn;
                }
                DeclarationSpecifier::Extension(attributes) => {
                    spoiled = spoiled.or(self.attributes(attributes, &mut specified.noreturn)?);
                }
                DeclarationSpecifier::Alignment(_) => {}
            }
        }
        let base = match self.base_type(&words)? {
            Type::Scalar(scalar) if volatile && scalar.is_pointer() => Type::Other(VOLATILE),
            Type::Scalar(scalar) if volatile => Type::Volatile(scalar),
            other => other,
        };
        Ok(Specified { base: spoiled.map_or(base, Type::Other), ..specified })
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
        let mut noreturn = false;
        let spoiled = self.attributes(&declarator.node.extensions, &mut noreturn)?;
        let mut declared = spoiled.map_or(base, Type::Other);
        for derived in &declarator.node.derived {
            declared = match &derived.node {
                DerivedDeclarator::Pointer(qualifiers) | DerivedDeclarator::Block(qualifiers) => {
                    let spoiled = qualifiers.iter().find_map(|qualifier| match &qualifier.node {
                        PointerQualifier::TypeQualifier(word) => qualified(&word.node),
                        PointerQualifier::Extension(_) => None,
                    });
                    spoiled.map_or(declared.pointer(), Type::Other)
                }
                DerivedDeclarator::Array(_) => Type::Other("arrays"),
                DerivedDeclarator::Function(_) | DerivedDeclarator::KRFunction(_) => {
                    Type::Function(Box::new(declared))
                }
            };
        }
        Ok(match &declarator.node.kind.node {
            DeclaratorKind::Abstract => Declared { name: None, declared, noreturn },
            DeclaratorKind::Identifier(name) => Declared { name: Some(name), declared, noreturn },
            DeclaratorKind::Declarator(inner) => {
                let inner = self.declarator(inner, declared)?;
                Declared { noreturn: noreturn || inner.noreturn, ..inner }
            }
        })
    }

    /// The scalar type that `found` is, or the error for using it at `node`.
    pub(super) fn scalar<T>(&self, found: &Type, node: &Node<T>) -> Lower<Scalar> {
        match found {
            Type::Scalar(scalar) => Ok(*scalar),
            Type::Void => Err(Diagnostic::at(self.span(node), "this is void, so it has no value")),
            Type::Volatile(_) => Err(self.refuse(node, VOLATILE)),
            Type::Function(_) => Err(self.refuse(node, "function pointers")),
            Type::Other(what) => Err(self.refuse(node, what)),
        }
    }

    fn qualified_type(&mut self, all: &'a [Node<SpecifierQualifier>]) -> Lower<Type> {
        let (mut words, mut spoiled) = (Vec::new(), None);
        for specifier in all {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(word) => words.push(&word.node),
                SpecifierQualifier::TypeQualifier(word) => {
                    spoiled = spoiled.or(qualified(&word.node))
                }
                SpecifierQualifier::Extension(all) => {
                    spoiled = spoiled.or(self.attributes(all, &mut false)?)
                }
            }
        }
        let base = self.base_type(&words)?;
        Ok(spoiled.map_or(base, Type::Other))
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
                TypeSpecifier::Bool => return Ok(Type::Scalar(Scalar::of(Base::Bool))),
                TypeSpecifier::Float
                | TypeSpecifier::Double
                | TypeSpecifier::Complex
                | TypeSpecifier::TS18661Float(_) => {
                    return Ok(Type::Other("floating-point numbers"));
                }
                TypeSpecifier::Atomic(_) => return Ok(Type::Other("atomic objects")),
                TypeSpecifier::TypeOf(_) => return Ok(Type::Other("types given by `typeof`")),
                TypeSpecifier::Enum(enumeration) => self.enumerators(&enumeration.node),
                TypeSpecifier::Struct(structure) => {
                    // An enumeration inside a struct declares its constants outside it.
                    for member in structure.node.declarations.iter().flatten() {
                        if let StructDeclaration::Field(field) = &member.node {
                            self.qualified_type(&field.node.specifiers)?;
                        }
                    }
                    return Ok(Type::Other("structs and unions"));
                }
                TypeSpecifier::TypedefName(name) => {
                    return Ok(match self.lookup(&name.node.name) {
                        Some(Binding::Typedef(named)) => named.clone(),
                        _ => Type::Other("the compiler's built-in types"),
                    });
                }
            }
        }
        Ok(Type::Scalar(Scalar::of(match (unsigned, bits) {
            (false, 32) => Base::Int,
            (false, 64) => Base::Long,
            (false, bits) => Base::Signed { bits },
            (true, bits) => Base::Unsigned { bits },
        })))
    }

    /// Binds the constants. One that cannot be evaluated is an error only where it is used.
    fn enumerators(&mut self, enumeration: &'a EnumType) {
        let mut next = Ok(BigInt::ZERO);
        for enumerator in &enumeration.enumerators {
            let value = enumerator
                .node
                .expression
                .as_ref()
                .map_or(next, |given| self.constant(given, Scalar::INT));
            next = value.clone().map(|value| value + 1);
            let binding = value.map_or_else(Binding::Broken, Binding::Constant);
            self.bind(&enumerator.node.identifier.node.name, binding);
        }
    }

    /// Notes `noreturn`, and names what the attributes make of a type if they change it.
    fn attributes(
        &self,
        all: &[Node<Extension>],
        noreturn: &mut bool,
    ) -> Lower<Option<&'static str>> {
        let mut spoiled = None;
        for extension in all {
            let Extension::Attribute(attribute) = &extension.node else { continue };
            match attribute.name.node.trim_matches('_') {
                "noreturn" => *noreturn = true,
                "mode" | "vector_size" | "packed" => {
                    spoiled = Some("types whose size an attribute sets")
                }
                "constructor" | "destructor" | "cleanup" | "alias" => {
                    return Err(self.refuse(extension, "attributes that run or rename code"));
                }
                _ => {}
            }
        }
        Ok(spoiled)
    }
}

/// What a qualifier makes of a type, if it changes how the object behaves.
fn qualified(qualifier: &TypeQualifier) -> Option<&'static str> {
    match qualifier {
        TypeQualifier::Volatile => Some(VOLATILE),
        TypeQualifier::Atomic => Some("atomic objects"),
        TypeQualifier::Const
        | TypeQualifier::Restrict
        | TypeQualifier::Nonnull
        | TypeQualifier::NullUnspecified
        | TypeQualifier::Nullable => None,
    }
}
