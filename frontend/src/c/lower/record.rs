//! The specifiers of structs and unions.

use lang_c::ast::{StructDeclaration, StructKind, StructType};
use lang_c::span::Node;
use num_traits::ToPrimitive;

use super::{Lower, Lowerer};
use crate::c::layout::Member;
use crate::c::scope::Binding;
use crate::c::types::{Scalar, Type, TypeId};

impl<'a> Lowerer<'a> {
    pub(super) fn record_type(&mut self, specifier: &'a Node<StructType>) -> Lower<Type> {
        // A function's parameters are read again at each call.
        if let Some(&known) = self.records.get(&specifier.span.start) {
            return Ok(known);
        }
        let StructType { kind, identifier, declarations } = &specifier.node;
        let tag = identifier.as_ref().map(|name| format!("struct {}", name.node.name));
        let earlier = tag.as_ref().and_then(|tag| match declarations {
            None => self.lookup(tag),
            Some(_) => self.scopes.last()?.get(tag),
        });
        let id = match earlier {
            Some(&Binding::Typedef(Type::Record(id)))
                if declarations.is_none() || self.types.records[id.0].is_none() =>
            {
                id
            }
            Some(&Binding::Typedef(refused @ Type::Other(_))) if declarations.is_none() => {
                return Ok(refused);
            }
            _ => {
                self.types.records.push(None);
                TypeId(self.types.records.len() - 1)
            }
        };
        let mut ty = Type::Record(id);
        let Some(declarations) = declarations else {
            let new = tag.filter(|tag| self.lookup(tag).is_none());
            self.scopes
                .last_mut()
                .into_iter()
                .zip(new)
                .for_each(|(scope, tag)| _ = scope.insert(tag, Binding::Typedef(ty)));
            return Ok(ty);
        };
        let bind = |this: &mut Self, ty| {
            this.scopes
                .last_mut()
                .into_iter()
                .zip(tag.clone())
                .for_each(|(scope, tag)| _ = scope.insert(tag, Binding::Typedef(ty)))
        };
        bind(self, ty);
        let members = self.members(declarations)?;
        let refused =
            members.iter().find(|member| matches!(member.1, Type::Other(_))).map(|member| member.1);
        match self.types.lay_out(kind.node == StructKind::Union, members) {
            Some(mut record) => {
                let text = self.tree.text(specifier.span);
                record.regular &= !self.tree.packs
                    && !["packed", "aligned", "_Alignas"].iter().any(|own| text.contains(own));
                self.types.records[id.0] = Some(record);
            }
            None => {
                ty = refused.unwrap_or(Type::Other("structs with a member that has no fixed size"))
            }
        }
        bind(self, ty);
        self.records.insert(specifier.span.start, ty);
        Ok(ty)
    }

    fn members(&mut self, declarations: &'a [Node<StructDeclaration>]) -> Lower<Vec<Member>> {
        let mut members = Vec::new();
        for declaration in declarations {
            let StructDeclaration::Field(field) = &declaration.node else { continue };
            let base = self.qualified_type(&field.node.specifiers)?;
            let text = self.tree.text(field.span);
            if field.node.declarators.is_empty()
                && (text.contains("struct {") || text.contains("union {"))
            {
                members.push((None, base, None));
            }
            for item in &field.node.declarators {
                let declared = item
                    .node
                    .declarator
                    .as_ref()
                    .map(|own| self.declarator(own, base))
                    .transpose()?;
                let name =
                    declared.as_ref().and_then(|own| own.name).map(|name| name.node.name.clone());
                let mut ty = declared.map_or(base, |own| own.declared);
                let width = item.node.bit_width.as_ref().map(|width| {
                    let bits =
                        self.constant(width, Scalar::Int).ok().and_then(|bits| bits.to_u32());
                    let room = self.types.size(ty).unwrap_or(0) * 8;
                    let bits = bits
                        .filter(|&bits| u64::from(bits) <= room && (bits > 0 || name.is_none()));
                    ty = match self.types.plain(ty) {
                        _ if bits.is_none() => Type::Other("bit-fields of this width"),
                        // GCC makes an enumeration without negative constants unsigned.
                        Type::Scalar(Scalar::Int)
                            if !text
                                .split(' ')
                                .any(|word| ["int", "signed", "int32_t"].contains(&word)) =>
                        {
                            Type::Other(
                                "bit-fields of an enumeration or of a named type that may be one",
                            )
                        }
                        _ if matches!(ty, Type::Volatile(_)) => Type::Other("volatile bit-fields"),
                        _ => ty,
                    };
                    bits.unwrap_or(0)
                });
                members.push((name, ty, width));
            }
        }
        Ok(members)
    }
}
