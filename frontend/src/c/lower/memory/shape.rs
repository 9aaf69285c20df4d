//! The scalars that an object of some type consists of.

use std::collections::BTreeSet;

use crate::c::target::Rank;
use crate::c::typed::layout::{Layouts, Record};
use crate::c::typed::types::{Integer, Kind, Length, Type};

/// An array or a struct with more scalars than this in it is kept as bytes.
const MOST_LEAVES: usize = 256;

/// A floating-point number is the integer of its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Integer(Integer),
    Pointer,
}

#[derive(Clone)]
pub struct Leaf {
    /// What follows the object's name to name it, such as `[2].next`. Padding and floats have none.
    pub path: Option<String>,
    /// Both in bits.
    pub at: u64,
    pub bits: u64,
    pub scalar: Scalar,
    pub volatile: bool,
    pub padding: bool,
}

#[derive(Clone)]
pub struct Shape {
    /// In the order of their positions. None overlaps another.
    pub leaves: Vec<Leaf>,
    /// Whether they are all of it.
    pub complete: bool,
}

impl Scalar {
    pub fn of(ty: &Type) -> Option<Scalar> {
        match ty.kind {
            Kind::Integer(integer) => Some(Scalar::Integer(integer)),
            Kind::Float(bytes) => Some(Scalar::Integer(Integer::raw(8 * bytes as u32))),
            Kind::Pointer(_) => Some(Scalar::Pointer),
            _ => None,
        }
    }

    /// Whether the same bits are the same value of both, if they are equally wide.
    pub fn is_like(self, other: Scalar) -> bool {
        match (self, other) {
            (Scalar::Integer(a), Scalar::Integer(b)) => {
                a.signed == b.signed && (a.rank >= Rank::Int) == (b.rank >= Rank::Int)
                    || !a.signed && !b.signed
            }
            _ => self == other,
        }
    }
}

impl Leaf {
    pub fn is_pointer(&self) -> bool {
        self.scalar == Scalar::Pointer
    }

    /// Its first byte, and its last.
    pub fn byte(&self) -> i64 {
        (self.at / 8) as i64
    }

    pub fn last_byte(&self) -> i64 {
        ((self.at + self.bits - 1) / 8) as i64
    }

    fn inside(self, path: &str, at: u64) -> Leaf {
        Leaf { path: self.path.map(|own| format!("{path}{own}")), at: self.at + at, ..self }
    }
}

impl Shape {
    pub const BYTES: Shape = Shape { leaves: Vec::new(), complete: false };

    pub fn of(layouts: &Layouts, ty: &Type) -> Shape {
        Shape::within(layouts, ty, &mut { 64 * MOST_LEAVES })
    }

    /// Gives up once so many types have been looked at.
    fn within(layouts: &Layouts, ty: &Type, fuel: &mut usize) -> Shape {
        if let Some(scalar) = Scalar::of(ty) {
            let path = (!ty.is_float()).then(String::new);
            let leaf = Leaf {
                path,
                at: 0,
                bits: layouts.bits(ty),
                scalar,
                volatile: ty.volatile,
                padding: false,
            };
            return Shape { leaves: vec![leaf], complete: true };
        }
        let Some(left) = fuel.checked_sub(1) else { return Shape::BYTES };
        *fuel = left;
        let mut shape = match (&ty.kind, layouts.record(ty)) {
            (Kind::Array(element, Length::Fixed(length)), _) => {
                let (each, bits) = (Shape::within(layouts, element, fuel), layouts.bits(element));
                if (each.count().max(1) as u64).saturating_mul(*length) > MOST_LEAVES as u64 {
                    return Shape::BYTES;
                }
                let copy = |index| {
                    each.leaves
                        .iter()
                        .map(move |leaf| leaf.clone().inside(&format!("[{index}]"), index * bits))
                };
                Shape { leaves: (0..*length).flat_map(copy).collect(), complete: each.complete }
            }
            (_, Some(record)) => Shape::of_record(layouts, record, ty, fuel),
            _ => return Shape::BYTES,
        };
        if shape.count() > MOST_LEAVES || shape.leaves.len() > 3 * MOST_LEAVES {
            shape = Shape::BYTES;
        }
        shape
    }

    fn of_record(layouts: &Layouts, record: &Record, ty: &Type, fuel: &mut usize) -> Shape {
        let sized = record.fields.iter().filter(|field| layouts.bits(&field.ty) > 0);
        let mut parts = Vec::from_iter(sized.map(|field| {
            (field, Shape::within(layouts, &field.ty.clone().qualified(false, ty.volatile), fuel))
        }));
        if record.union {
            // A union is its first widest member, in which every bit may be set.
            let plain = |shape: &Shape| {
                shape.complete && shape.leaves.iter().all(|leaf| !leaf.is_pointer())
            };
            if !parts.iter().all(|part| plain(&part.1)) {
                return Shape::BYTES;
            }
            parts =
                Vec::from_iter(parts.into_iter().rev().max_by_key(|part| layouts.bits(&part.0.ty)));
            for leaf in parts.iter_mut().flat_map(|part| &mut part.1.leaves) {
                leaf.padding = false;
                if matches!(leaf.scalar, Scalar::Integer(own) if own.rank == Rank::Bool) {
                    leaf.scalar = Scalar::Integer(Integer::raw(leaf.bits as u32));
                }
            }
        }
        let (mut shape, mut end) = (Shape { leaves: Vec::new(), complete: true }, 0);
        for (field, part) in parts {
            shape.pad(end, field.at, !record.union);
            let path = String::from_iter(field.name.iter().map(|name| format!(".{name}")));
            shape.leaves.extend(part.leaves.into_iter().map(|leaf| leaf.inside(&path, field.at)));
            (shape.complete, end) =
                (shape.complete && part.complete, field.at + layouts.bits(&field.ty));
        }
        shape.pad(end, layouts.bits(ty), !record.union);
        shape
    }

    fn pad(&mut self, from: u64, to: u64, padding: bool) {
        if to.saturating_sub(from) > 4096 {
            self.complete = false;
        } else if from < to {
            let scalar = Scalar::Integer(Integer::raw((to - from) as u32));
            self.leaves.push(Leaf {
                path: None,
                at: from,
                bits: to - from,
                scalar,
                volatile: false,
                padding,
            });
        }
    }

    fn count(&self) -> usize {
        self.leaves.iter().filter(|leaf| !leaf.padding).count()
    }

    /// Adds these elements, if the type is a large array of scalars.
    pub fn add_elements(&mut self, layouts: &Layouts, ty: &Type, indices: &BTreeSet<u64>) {
        if let (Kind::Array(element, Length::Fixed(length)), []) = (&ty.kind, &self.leaves[..])
            && let (true, [leaf]) = (element.is_scalar(), &Shape::of(layouts, element).leaves[..])
        {
            let each = indices.range(..length).take(MOST_LEAVES);
            self.leaves.extend(
                each.map(|index| leaf.clone().inside(&format!("[{index}]"), index * leaf.bits)),
            );
        }
    }
}
