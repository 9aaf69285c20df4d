//! The sizes of types, and where gcc puts the members of a struct.

use std::collections::HashSet;

use super::types::{Integer, Kind, Length, RecordId, Type};
use crate::c::target::{DataModel, Target};

/// No declared object may be this large, so that addresses can keep far apart.
pub const LARGEST_OBJECT: u64 = 1 << 36;

/// The structs and unions of a program, for its target.
#[derive(Clone)]
pub struct Layouts {
    pub target: Target,
    pub records: Vec<Record>,
}

#[derive(Clone)]
pub struct Record {
    pub union: bool,
    pub tag: Option<String>,
    pub fields: Vec<Field>,
    /// The size and the alignment, once the members are known.
    pub shape: Option<(u64, u64)>,
    /// Whether an argument may be any member instead.
    pub transparent: bool,
}

#[derive(Clone, Debug)]
pub struct Field {
    /// An anonymous struct or union has none.
    pub name: Option<String>,
    pub ty: Type,
    /// In bits.
    pub at: u64,
    pub bit_field: bool,
    pub alignment: u64,
}

/// A member as it is declared.
pub struct Member {
    pub name: Option<String>,
    pub ty: Type,
    pub width: Option<u32>,
    pub packed: bool,
    pub aligned: Option<u64>,
}

impl Layouts {
    /// Whether the type or any part of it is volatile.
    pub fn has_volatile(&self, ty: &Type) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![ty]);
        while let Some(ty) = pending.pop() {
            match &ty.kind {
                _ if ty.volatile => return true,
                Kind::Array(element, _) => pending.push(element),
                Kind::Record(id) if seen.insert(*id) => {
                    pending.extend(self.records[id.0].fields.iter().map(|own| &own.ty))
                }
                _ => {}
            }
        }
        false
    }

    pub fn declare(&mut self, union: bool, tag: Option<String>) -> RecordId {
        self.records.push(Record {
            union,
            tag,
            fields: Vec::new(),
            shape: None,
            transparent: false,
        });
        RecordId(self.records.len() - 1)
    }

    /// Lays out the members. `pack` is the pragma's limit. Says whether the size is within ours.
    pub fn define(
        &mut self,
        id: RecordId,
        members: Vec<Member>,
        aligned: Option<u64>,
        pack: Option<u64>,
    ) -> bool {
        let (union, limit) = (self.records[id.0].union, pack.unwrap_or(u64::MAX));
        let (mut fields, mut end, mut whole) = (Vec::new(), 0u64, aligned.unwrap_or(1));
        for Member { name, mut ty, width, packed, aligned } in members {
            let (size, natural) = (self.size(&ty).unwrap_or(0), self.alignment(&ty));
            let alignment = aligned.unwrap_or(1).max(if packed { 1 } else { natural }).min(limit);
            let mut at = if union { 0 } else { end };
            match width {
                None => at = at.next_multiple_of(8 * alignment),
                Some(0) => at = at.next_multiple_of(8 * natural.max(aligned.unwrap_or(1))),
                Some(width) => {
                    at = at.next_multiple_of(aligned.map_or(1, |own| 8 * own.min(limit)));
                    // It may not span more units of its type's alignment than the type does.
                    let spanned = (at % (8 * natural) + u64::from(width)).div_ceil(8 * natural);
                    if !packed && pack.is_none() && spanned > size / natural {
                        at = at.next_multiple_of(8 * natural);
                    }
                }
            }
            end = end.max(at + width.map_or(8 * size, u64::from));
            if end / 8 >= LARGEST_OBJECT {
                return false;
            }
            if let (Some(bits), Kind::Integer(own)) = (width, &ty.kind) {
                if name.is_none() {
                    continue;
                }
                ty.kind = Kind::Integer(Integer { bits, ..*own });
                // The pragma overrides the attribute in what a bit-field asks of the whole.
                whole = whole.max(pack.map_or(1, |limit| natural.min(limit)));
            }
            whole = whole.max(alignment);
            fields.push(Field { name, ty, at, bit_field: width.is_some(), alignment });
        }
        let record = &mut self.records[id.0];
        (record.fields, record.shape) =
            (fields, Some((end.div_ceil(8).next_multiple_of(whole), whole)));
        true
    }

    /// The struct or union that a type is, if its members are known.
    pub fn record(&self, ty: &Type) -> Option<&Record> {
        let Kind::Record(id) = ty.kind else { return None };
        Some(&self.records[id.0]).filter(|record| record.shape.is_some())
    }

    /// The size in bytes, if it is a constant. As for gcc, `void` and a function have one.
    pub fn size(&self, ty: &Type) -> Option<u64> {
        match &ty.kind {
            Kind::Void | Kind::Function(_) => Some(1),
            Kind::Integer(integer) => Some(self.target.bytes(integer.rank)),
            Kind::Float(bytes) => Some(*bytes),
            Kind::Pointer(_) => Some(self.target.pointer),
            Kind::Array(element, Length::Fixed(length)) => {
                self.size(element)?.checked_mul(*length).filter(|&size| size < LARGEST_OBJECT)
            }
            Kind::Record(id) => self.records[id.0].shape.map(|shape| shape.0),
            Kind::Array(..) | Kind::Refused(_) => None,
        }
    }

    /// How many bits a part of this type takes.
    pub fn bits(&self, ty: &Type) -> u64 {
        ty.integer().map_or_else(|| 8 * self.size(ty).unwrap_or(0), |own| own.bits.into())
    }

    pub fn alignment(&self, ty: &Type) -> u64 {
        ty.aligned.unwrap_or_else(|| match &ty.kind {
            Kind::Array(element, _) => self.alignment(element),
            Kind::Record(id) => self.records[id.0].shape.map_or(1, |shape| shape.1),
            _ => self.target.alignment(self.size(ty).unwrap_or(1)),
        })
    }

    /// What gcc aligns a whole object of the type to.
    pub fn preferred_alignment(&self, ty: &Type) -> u64 {
        match &ty.kind {
            _ if ty.aligned.is_some() || self.target.model != DataModel::Ilp32 => {
                self.alignment(ty)
            }
            Kind::Array(element, _) => self.preferred_alignment(element),
            Kind::Integer(_) | Kind::Float(_) if self.size(ty) == Some(8) => 8,
            _ => self.alignment(ty),
        }
    }

    /// The positions of the anonymous members around the one with this name, and of that one.
    pub fn path_to(&self, record: &Record, name: &str) -> Option<Vec<usize>> {
        record.fields.iter().enumerate().find_map(|(position, field)| match &field.name {
            Some(own) => (own == name).then(|| vec![position]),
            None => Some([vec![position], self.path_to(self.record(&field.ty)?, name)?].concat()),
        })
    }
}
