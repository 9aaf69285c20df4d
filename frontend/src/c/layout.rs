//! The compound types of a file, and where their parts lie.

use std::collections::HashMap;
use std::ops::Index;

use super::types::{Scalar, Type, TypeId};

/// An array or a struct with more scalars than this in it is not modelled.
pub const MOST_CELLS: u64 = 256;
/// No object may be this large, so that addresses can keep far apart.
pub const LARGEST_OBJECT: u64 = 1 << 36;

#[derive(Clone)]
pub struct Types {
    all: Vec<Type>,
    numbers: HashMap<Type, TypeId>,
    /// `None` until its members are known.
    pub records: Vec<Option<Record>>,
    pub signatures: Vec<Signature>,
}

#[derive(Clone)]
pub struct Record {
    pub union: bool,
    pub fields: Vec<Field>,
    size: u64,
    alignment: u64,
    cells: u64,
    /// Whether the compiler lays it out as we do: no attribute or pragma moves its members.
    pub regular: bool,
}

#[derive(Clone)]
pub struct Field {
    /// An anonymous struct or union has none.
    pub name: Option<String>,
    pub ty: Type,
    pub at: Position,
    pub packed: bool,
}

/// A number of bytes, and for a bit-field of further bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub byte: u64,
    pub bit: u8,
}

#[derive(Clone)]
pub struct Signature {
    pub result: Type,
    /// Each with whether it points to something `const`. `None` without a prototype.
    pub parameters: Option<Vec<(Type, bool)>>,
}

/// A scalar inside an object, whose value is modelled.
pub struct Leaf {
    /// What follows the object's name to name it, such as `[2].next`.
    pub path: String,
    pub at: Position,
    pub scalar: Scalar,
}

/// A member as it is declared: its name, its type, and its width if it is a bit-field.
pub type Member = (Option<String>, Type, Option<u32>);

impl Default for Types {
    fn default() -> Types {
        let (all, numbers) = (vec![Type::Void], [(Type::Void, TypeId(0))].into());
        Types { all, numbers, records: Vec::new(), signatures: Vec::new() }
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.all[id.0]
    }
}

impl Position {
    pub fn after(self, bytes: u64) -> Position {
        Position { byte: self.byte + bytes, ..self }
    }
}

impl Types {
    pub fn id(&mut self, ty: Type) -> TypeId {
        *self.numbers.entry(ty).or_insert_with(|| {
            self.all.push(ty);
            TypeId(self.all.len() - 1)
        })
    }

    pub fn pointer(&mut self, target: Type) -> Scalar {
        Scalar::Pointer(self.id(target))
    }

    pub fn volatile(&mut self, ty: Type) -> Type {
        match ty {
            Type::Scalar(_) | Type::Array(..) | Type::Record(_) => Type::Volatile(self.id(ty)),
            Type::Void | Type::Volatile(_) | Type::Function(_) | Type::Other(_) => ty,
        }
    }

    pub fn function(&mut self, signature: Signature) -> Type {
        self.signatures.push(signature);
        Type::Function(TypeId(self.signatures.len() - 1))
    }

    /// The type without `volatile`.
    pub fn plain(&self, ty: Type) -> Type {
        if let Type::Volatile(inner) = ty { self[inner] } else { ty }
    }

    /// The type that a parameter has if it is declared so.
    pub fn adjusted(&mut self, ty: Type) -> Type {
        match self.plain(ty) {
            Type::Array(element, _) => Type::Scalar(Scalar::Pointer(element)),
            Type::Function(_) => Type::Scalar(self.pointer(ty)),
            _ => ty,
        }
    }

    /// Whether two declarations of one object agree. One may leave out the length of an array.
    pub fn is_same(&self, a: Type, b: Type) -> bool {
        match (self.plain(a), self.plain(b)) {
            (Type::Array(a, m), Type::Array(b, n)) => {
                self.is_same(self[a], self[b]) && m.zip(n).is_none_or(|(m, n)| m == n)
            }
            (Type::Scalar(a), Type::Scalar(b)) => a.is_like(b),
            (a, b) => a == b,
        }
    }

    /// Whether `part` is the type of `whole` or of a part of it.
    pub fn contains(&self, whole: Type, part: Type) -> bool {
        match (self.plain(whole), self.record(whole)) {
            (own, _) if own == self.plain(part) => true,
            (Type::Array(element, _), _) => self.contains(self[element], part),
            (_, record) => record
                .is_some_and(|own| own.fields.iter().any(|field| self.contains(field.ty, part))),
        }
    }

    pub fn record(&self, ty: Type) -> Option<&Record> {
        let Type::Record(id) = self.plain(ty) else { return None };
        self.records[id.0].as_ref()
    }

    /// `None` for a type that is incomplete or too large, or whose size varies.
    pub fn size(&self, ty: Type) -> Option<u64> {
        match self.plain(ty) {
            Type::Scalar(scalar) => Some(scalar.bytes()),
            Type::Array(element, length) => {
                self.size(self[element])?.checked_mul(length?).filter(|&size| size < LARGEST_OBJECT)
            }
            Type::Record(_) => Some(self.record(ty)?.size),
            Type::Void | Type::Volatile(_) | Type::Function(_) | Type::Other(_) => None,
        }
    }

    pub fn alignment(&self, ty: Type) -> Option<u64> {
        match self.plain(ty) {
            Type::Array(element, _) => self.alignment(self[element]),
            Type::Record(_) => Some(self.record(ty)?.alignment),
            _ => self.size(ty),
        }
    }

    pub fn is_regular(&self, ty: Type) -> bool {
        match self.plain(ty) {
            Type::Array(element, _) => self.is_regular(self[element]),
            _ => self.record(ty).is_none_or(|record| record.regular),
        }
    }

    /// Lays the members out as GCC does. `None` if one has no size.
    pub fn lay_out(&self, union: bool, members: Vec<Member>) -> Option<Record> {
        let mut record =
            Record { union, fields: Vec::new(), size: 0, alignment: 1, cells: 0, regular: true };
        let (mut next, last) = (0u64, members.len().saturating_sub(1));
        for (position, (name, ty, width)) in members.into_iter().enumerate() {
            let flexible = position == last && matches!(ty, Type::Array(_, None));
            let (size, alignment) =
                (if flexible { 0 } else { self.size(ty)? }, self.alignment(ty)?);
            let (unit, bits) = (8 * alignment, width.map_or(8 * size, u64::from));
            let shares = width.is_some() && bits > 0 && next % unit + bits <= unit;
            let start = if union {
                0
            } else if shares {
                next
            } else {
                next.next_multiple_of(unit)
            };
            next = start + bits;
            record.size = record.size.max(next.div_ceil(8));
            (record.size < LARGEST_OBJECT).then_some(())?;
            if name.is_none() && width.is_some() {
                continue;
            }
            let ty = match (width, self.plain(ty)) {
                (Some(bits), Type::Scalar(Scalar::Unsigned { .. })) => {
                    Type::Scalar(Scalar::Unsigned { bits })
                }
                (Some(bits), Type::Scalar(Scalar::Int | Scalar::Long | Scalar::Signed { .. })) => {
                    Type::Scalar(Scalar::Signed { bits })
                }
                _ => ty,
            };
            record.alignment = record.alignment.max(alignment);
            record.regular &= self.is_regular(ty);
            record.cells += if union { 0 } else { self.cells(ty) };
            let at = Position { byte: start / 8, bit: (start % 8) as u8 };
            record.fields.push(Field { name, ty, at, packed: width.is_some() });
        }
        record.size = record.size.next_multiple_of(record.alignment);
        Some(record)
    }

    /// The fields on the way to the one of this name, through anonymous ones, by their positions.
    pub fn path_to(&self, record: &Record, name: &str) -> Option<Vec<usize>> {
        record.fields.iter().enumerate().find_map(|(position, field)| match &field.name {
            Some(own) => (own == name).then(|| vec![position]),
            None => Some([vec![position], self.path_to(self.record(field.ty)?, name)?].concat()),
        })
    }

    /// What is not modelled of an object of this type as a whole, in the plural.
    pub fn hole(&self, ty: Type) -> Option<&'static str> {
        match self.plain(ty) {
            Type::Scalar(scalar) if scalar.is_float() => Some("floating-point numbers"),
            Type::Array(_, None) => Some("arrays of unknown size"),
            Type::Array(element, Some(length))
                if length.saturating_mul(self.cells(self[element]).max(1)) > MOST_CELLS =>
            {
                Some("large arrays")
            }
            _ => match self.record(ty)? {
                Record { union: true, .. } => Some("unions"),
                Record { cells, .. } => (*cells > 4 * MOST_CELLS).then_some("large structs"),
            },
        }
    }

    /// In the order of their positions.
    pub fn leaves(&self, ty: Type) -> Vec<Leaf> {
        let inside = |part: Type, path: String, at: Position| {
            self.leaves(part).into_iter().map(move |leaf| Leaf {
                path: path.clone() + &leaf.path,
                at: Position { byte: at.byte + leaf.at.byte, bit: at.bit + leaf.at.bit },
                scalar: leaf.scalar,
            })
        };
        match self.plain(ty) {
            _ if self.cells(ty) == 0 => Vec::new(),
            Type::Scalar(scalar) => {
                vec![Leaf { path: String::new(), at: Position::default(), scalar }]
            }
            Type::Array(element, length) => {
                let size = self.size(self[element]).unwrap_or(0);
                let each = |i| {
                    inside(self[element], format!("[{i}]"), Position::default().after(i * size))
                };
                (0..length.unwrap_or(0)).flat_map(each).collect()
            }
            _ => {
                let fields = self.record(ty).into_iter().flat_map(|record| &record.fields);
                let path =
                    |field: &Field| field.name.iter().map(|name| format!(".{name}")).collect();
                fields.flat_map(|field| inside(field.ty, path(field), field.at)).collect()
            }
        }
    }

    fn cells(&self, ty: Type) -> u64 {
        match self.plain(ty) {
            Type::Scalar(scalar) => u64::from(!scalar.is_float()),
            Type::Array(element, length) => {
                let (length, each) = (length.unwrap_or(0), self.cells(self[element]));
                if length.saturating_mul(each.max(1)) > MOST_CELLS { 0 } else { length * each }
            }
            _ => {
                self.record(ty).filter(|_| self.hole(ty).is_none()).map_or(0, |record| record.cells)
            }
        }
    }
}
