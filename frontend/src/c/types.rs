//! C's types, with their sizes on LP64.

use std::ops::RangeInclusive;

use muprove_ir::BigInt;

muprove_ir::index_type! {
    /// A type, a struct or union, or a function's type in the [`super::layout::Types`] of a file.
    TypeId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Scalar(Scalar),
    /// An object that may change at any read.
    Volatile(TypeId),
    /// The element, and the length if it is a constant.
    Array(TypeId, Option<u64>),
    Record(TypeId),
    Function(TypeId),
    /// Any other type, described in the plural. It is refused where it is used.
    Other(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// `int` and enumerations.
    Int,
    /// `long` and `long long`.
    Long,
    Bool,
    Signed {
        bits: u32,
    },
    Unsigned {
        bits: u32,
    },
    /// Its values are not modelled.
    Float {
        bytes: u32,
    },
    Pointer(TypeId),
}

/// What `int` and `long` are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Integers {
    #[default]
    Unbounded,
    /// They have 32 and 64 bits, and wrap.
    Wrap,
}

impl Type {
    pub const INT: Type = Type::Scalar(Scalar::Int);

    /// The type that `__VERIFIER_nondet_SUFFIX` returns if nothing declares it.
    pub fn of_suffix(suffix: &str) -> Type {
        Type::Scalar(match suffix {
            "int" => Scalar::Int,
            "long" | "longlong" => Scalar::Long,
            "bool" => Scalar::Bool,
            "char" => Scalar::CHAR,
            "uchar" => Scalar::Unsigned { bits: 8 },
            "short" => Scalar::Signed { bits: 16 },
            "ushort" => Scalar::Unsigned { bits: 16 },
            "uint" | "unsigned" => Scalar::Unsigned { bits: 32 },
            "ulong" | "ulonglong" | "size_t" => Scalar::SIZE,
            "float" => Scalar::Float { bytes: 4 },
            "double" => Scalar::Float { bytes: 8 },
            "pointer" => Scalar::ADDRESS,
            _ => return Type::Other("nondeterministic values of this type"),
        })
    }
}

impl Scalar {
    pub const CHAR: Scalar = Scalar::Signed { bits: 8 };
    pub const SIZE: Scalar = Scalar::Unsigned { bits: 64 };
    /// `void *`: the first type of every file is `void`.
    pub const ADDRESS: Scalar = Scalar::Pointer(TypeId(0));

    pub fn is_pointer(self) -> bool {
        matches!(self, Scalar::Pointer(_))
    }

    pub fn is_float(self) -> bool {
        matches!(self, Scalar::Float { .. })
    }

    /// Whether an object of one type can be accessed as the other, and keep its value.
    pub fn is_like(self, other: Scalar) -> bool {
        self == other || self.is_pointer() && other.is_pointer()
    }

    pub fn range(self, integers: Integers) -> Option<RangeInclusive<BigInt>> {
        let power = |bits: u32| BigInt::from(1) << bits;
        match self {
            Scalar::Int | Scalar::Long if integers == Integers::Wrap => {
                Scalar::Signed { bits: self.bits() }.range(integers)
            }
            Scalar::Int | Scalar::Long | Scalar::Float { .. } | Scalar::Pointer(_) => None,
            Scalar::Bool => Some(0.into()..=1.into()),
            Scalar::Signed { bits } => Some(-power(bits - 1)..=power(bits - 1) - 1),
            Scalar::Unsigned { bits } => Some(0.into()..=power(bits) - 1),
        }
    }

    pub fn bits(self) -> u32 {
        match self {
            Scalar::Bool => 8,
            Scalar::Int => 32,
            Scalar::Long | Scalar::Pointer(_) => 64,
            Scalar::Signed { bits } | Scalar::Unsigned { bits } => bits,
            Scalar::Float { bytes } => 8 * bytes,
        }
    }

    pub fn bytes(self) -> u64 {
        self.bits().div_ceil(8).into()
    }

    /// The type that arithmetic on it has.
    pub fn promoted(self) -> Scalar {
        if self.bits() < 32 && !self.is_float() { Scalar::Int } else { self }
    }

    /// The type of arithmetic on both: the wider, and of equally wide ones the unsigned.
    pub fn common(self, other: Scalar) -> Scalar {
        let rank = |own: &Scalar| {
            let kind =
                (own.is_pointer(), own.is_float(), own.is_pointer() && *own != Scalar::ADDRESS);
            (kind, own.bits(), matches!(own, Scalar::Unsigned { .. }))
        };
        std::cmp::max_by_key(self.promoted(), other.promoted(), rank)
    }
}
