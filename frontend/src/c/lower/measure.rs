//! `sizeof`, `_Alignof`, `offsetof` and the types of expressions.

use lang_c::ast::{Expression, OffsetMember, OffsetOfExpression};
use lang_c::span::Node;
use muprove_ir::{BigInt, Diagnostic};

use super::convert::Typed;
use super::place::Operand;
use super::{Lower, Lowerer, literal};
use crate::c::layout::Types;
use crate::c::types::{Scalar, Type};

impl<'a> Lowerer<'a> {
    /// The type of an expression, which is not evaluated.
    pub(super) fn type_of(&mut self, expression: &'a Node<Expression>) -> Lower<Type> {
        if let Expression::StringLiteral(text) = &expression.node {
            let bytes =
                literal::string(&text.node).map_err(|what| self.refuse(expression, what))?;
            return Ok(Type::Array(
                self.types.id(Type::Scalar(Scalar::CHAR)),
                Some(bytes.len() as u64 + 1),
            ));
        }
        Ok(match self.aside(|this| this.operand(expression))? {
            Operand::Value(typed) => Type::Scalar(typed.scalar),
            Operand::Place(place) => place.ty,
        })
    }

    /// The size or the alignment of a type, as `by` says.
    pub(super) fn measure<T>(
        &self,
        ty: Type,
        by: fn(&Types, Type) -> Option<u64>,
        at: &Node<T>,
    ) -> Lower<Typed> {
        match (ty, by(&self.types, ty)) {
            (Type::Other(what), _) => Err(self.refuse(at, what)),
            _ if !self.types.is_regular(ty) => {
                Err(self.refuse(at, "sizes of structs that are packed or aligned by hand"))
            }
            (_, Some(bytes)) => Ok(Typed::new(BigInt::from(bytes), Scalar::SIZE)),
            (_, None) => Err(Diagnostic::at(self.span(at), "this has no fixed size")),
        }
    }

    pub(super) fn offset_of(&mut self, whole: &'a Node<OffsetOfExpression>) -> Lower<Typed> {
        let OffsetOfExpression { type_name, designator } = &whole.node;
        let (mut ty, mut offset) = (self.type_name(type_name)?, BigInt::ZERO);
        self.measure(ty, Types::size, whole)?;
        let later = designator.node.members.iter().map(|member| match &member.node {
            OffsetMember::Member(name) | OffsetMember::IndirectMember(name) => Ok(name),
            OffsetMember::Index(index) => Err(index),
        });
        for part in [Ok(&designator.node.base)].into_iter().chain(later) {
            match (part, self.types.plain(ty)) {
                (Ok(name), _) => {
                    for field in self.fields_to(ty, name)? {
                        (ty, offset) = (field.ty, offset + field.at.byte);
                    }
                }
                (Err(index), Type::Array(element, _)) => {
                    ty = self.types[element];
                    offset +=
                        self.constant(index, Scalar::Long)? * self.stride(ty, self.span(index))?;
                }
                (Err(index), _) => {
                    return Err(Diagnostic::at(self.span(index), "this member is not an array"));
                }
            }
        }
        Ok(Typed::new(offset, Scalar::SIZE))
    }
}
