//! The C types that the lowering models, with their sizes on LP64.

use std::ops::RangeInclusive;

use muprove_ir::BigInt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Void,
    Scalar(Scalar),
    /// An integer that may change at any read.
    Volatile(Scalar),
    /// A function, by its result.
    Function(Box<Type>),
    /// Any other type, described in the plural. It is refused where it is used.
    Other(&'static str),
}

/// An integer, or a pointer through so many levels to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scalar {
    pub base: Base,
    pub depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// `int` and enumerations, which are unbounded.
    Int,
    /// `long` and `long long`, which are unbounded.
    Long,
    Bool,
    Signed {
        bits: u32,
    },
    Unsigned {
        bits: u32,
    },
    /// What a pointer to anything else points to.
    Opaque,
}

impl Type {
    pub const INT: Type = Type::Scalar(Scalar::INT);

    /// The type that `__VERIFIER_nondet_SUFFIX` returns if nothing declares it.
    pub fn of_suffix(suffix: &str) -> Type {
        Type::Scalar(Scalar::of(match suffix {
            "int" => Base::Int,
            "long" | "longlong" => Base::Long,
            "bool" => Base::Bool,
            "char" => Base::Signed { bits: 8 },
            "uchar" => Base::Unsigned { bits: 8 },
            "short" => Base::Signed { bits: 16 },
            "ushort" => Base::Unsigned { bits: 16 },
            "uint" | "unsigned" => Base::Unsigned { bits: 32 },
            "ulong" | "ulonglong" | "size_t" => Base::Unsigned { bits: 64 },
            "pointer" => return Type::Void.pointer(),
            _ => return Type::Other("nondeterministic values of this type"),
        }))
    }

    pub fn pointer(&self) -> Type {
        Type::Scalar(match self {
            Type::Scalar(target) => target.pointer(),
            Type::Void | Type::Volatile(_) | Type::Function(_) | Type::Other(_) => {
                Scalar::of(Base::Opaque).pointer()
            }
        })
    }
}

impl Scalar {
    pub const INT: Scalar = Scalar::of(Base::Int);
    pub const SIZE: Scalar = Scalar::of(Base::Unsigned { bits: 64 });

    pub const fn of(base: Base) -> Scalar {
        Scalar { base, depth: 0 }
    }

    pub fn is_pointer(self) -> bool {
        self.depth > 0
    }

    pub fn pointer(self) -> Scalar {
        Scalar { depth: self.depth + 1, ..self }
    }

    /// What it points to, if that is a scalar.
    pub fn target(self) -> Option<Scalar> {
        let target = Scalar { depth: self.depth.checked_sub(1)?, ..self };
        (target != Scalar::of(Base::Opaque)).then_some(target)
    }

    pub fn range(self) -> Option<RangeInclusive<BigInt>> {
        let power = |bits: u32| BigInt::from(1) << bits;
        match self.base {
            _ if self.is_pointer() => None,
            Base::Int | Base::Long | Base::Opaque => None,
            Base::Bool => Some(0.into()..=1.into()),
            Base::Signed { bits } => Some(-power(bits - 1)..=power(bits - 1) - 1),
            Base::Unsigned { bits } => Some(0.into()..=power(bits) - 1),
        }
    }

    pub fn bytes(self) -> u32 {
        match self.base {
            _ if self.is_pointer() => 8,
            Base::Int => 4,
            Base::Long | Base::Opaque => 8,
            Base::Bool => 1,
            Base::Signed { bits } | Base::Unsigned { bits } => bits / 8,
        }
    }

    /// The type that arithmetic on it has.
    pub fn promoted(self) -> Scalar {
        if self.bytes() < 4 { Scalar::INT } else { self }
    }

    /// The type of arithmetic on both: the wider, and of equally wide ones the unsigned.
    pub fn common(self, other: Scalar) -> Scalar {
        let rank =
            |scalar: &Scalar| (scalar.is_pointer(), scalar.bytes(), scalar.range().is_some());
        std::cmp::max_by_key(self.promoted(), other.promoted(), rank)
    }
}
