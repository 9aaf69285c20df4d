//! Byte arrays as the values of terms.
//!
//! An array maps every integer to an integer, its *byte* there. An integer that is used as an array
//! stands for its little-endian two's complement, in bytes from -128 to 127, with 0 at negative
//! indices. Variables that are quantified or chosen range over integers.

mod bytes;
mod layout;

use serde::{Deserialize, Serialize};

use crate::{Factor, Formula, Int, Term};
pub use bytes::Bytes;
pub use layout::{Layout, Piece};

/// An operation on an array, which is its first operand. The second is an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Access {
    /// See [`Term::load`].
    Load(u32),
    /// See [`Term::store`].
    Store(u32),
    /// See [`Term::copy`].
    Copy,
    /// See [`Term::fill`].
    Fill,
}

impl Term {
    /// The little-endian number in so many bytes, at least one. The lower ones count modulo 256,
    /// and the top one as it is.
    pub fn load(array: Term, at: Term, bytes: u32) -> Term {
        Term::access(Access::Load(bytes), vec![array, at])
    }

    /// The array with `value` in so many bytes, at least one. The lower ones are from -128 to 127
    /// and the top one takes the rest, so that a load gives any integer back.
    pub fn store(array: Term, at: Term, bytes: u32, value: Term) -> Term {
        Term::access(Access::Store(bytes), vec![array, at, value])
    }

    /// The array with `count` bytes of `source`, from its index `from` on.
    pub fn copy(array: Term, at: Term, count: Term, source: Term, from: Term) -> Term {
        Term::access(Access::Copy, vec![array, at, count, source, from])
    }

    /// The array with `count` times the same byte.
    pub fn fill(array: Term, at: Term, count: Term, byte: Term) -> Term {
        Term::access(Access::Fill, vec![array, at, count, byte])
    }

    /// The operands are in the order of the constructors above.
    pub fn access(access: Access, operands: Vec<Term>) -> Term {
        if let (Access::Load(bytes), [array, at]) = (access, operands.as_slice())
            && let (Some(array), Some(at)) = (array.constant(), at.constant())
        {
            return Bytes::from(Int::from(array)).load(&at.into(), bytes).big().into();
        }
        Factor::Array(access, operands.into()).into()
    }

    /// Whether it has an operation on an array.
    pub fn has_arrays(&self) -> bool {
        self.has_factor(&is_array)
    }
}

impl Formula {
    /// Whether it has an operation on an array.
    pub fn has_arrays(&self) -> bool {
        self.has_factor(&is_array)
    }
}

fn is_array(factor: &Factor) -> bool {
    matches!(factor, Factor::Array(..))
}
