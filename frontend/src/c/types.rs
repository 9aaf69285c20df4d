//! The C types that the lowering models.

use std::ops::RangeInclusive;

use muprove_ir::{BigInt, Formula, Operator, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Void,
    Integer(Integer),
    /// A function, by its result.
    Function(Box<Type>),
    /// Any other type, described in the plural. It is refused where it is used.
    Other(&'static str),
}

/// The integer types that promote to a signed one, so that all arithmetic is signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integer {
    /// `int`, `long`, `long long` and enumerations.
    Unbounded,
    Bool,
    Signed {
        bits: u32,
    },
    Unsigned {
        bits: u32,
    },
}

impl Type {
    pub const INT: Type = Type::Integer(Integer::Unbounded);
    pub const UNSIGNED: Type = Type::Other("`unsigned int` and `unsigned long`");

    /// The type that `__VERIFIER_nondet_SUFFIX` returns if nothing declares it.
    pub fn of_suffix(suffix: &str) -> Type {
        match suffix {
            "int" | "long" | "longlong" => Type::INT,
            "bool" => Type::Integer(Integer::Bool),
            "char" => Type::Integer(Integer::Signed { bits: 8 }),
            "uchar" => Type::Integer(Integer::Unsigned { bits: 8 }),
            "short" => Type::Integer(Integer::Signed { bits: 16 }),
            "ushort" => Type::Integer(Integer::Unsigned { bits: 16 }),
            "uint" | "unsigned" | "ulong" | "ulonglong" | "size_t" => Type::UNSIGNED,
            _ => Type::Other("nondeterministic values of this type"),
        }
    }
}

impl Integer {
    pub fn range(self) -> Option<RangeInclusive<BigInt>> {
        let (low, high): (i64, i64) = match self {
            Integer::Unbounded => return None,
            Integer::Bool => (0, 1),
            Integer::Signed { bits } => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            Integer::Unsigned { bits } => (0, (1 << bits) - 1),
        };
        Some(low.into()..=high.into())
    }

    /// The value that `term` has as this type.
    pub fn convert(self, term: Term) -> Term {
        match (self, self.range()) {
            (_, None) => term,
            (Integer::Bool, _) => Term::indicator(Formula::ne(term, 0)),
            (_, Some(range)) => {
                let (low, high) = range.into_inner();
                let count: BigInt = high - &low + 1;
                Term::binary(Operator::Mod, term - low.clone(), count.into()) + low
            }
        }
    }
}
