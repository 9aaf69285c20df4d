//! An array whose bytes are all known.

use num_bigint::{BigInt, BigUint};

use super::Layout;
use crate::{Int, Operator};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bytes(Layout<Content>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Content {
    Integer(Int),
    /// A value that was stored in so many bytes.
    Word(Int, u32),
    Repeated(Int),
}

impl From<Int> for Bytes {
    fn from(integer: Int) -> Bytes {
        Bytes(Layout::new(Content::Integer(integer)))
    }
}

impl Bytes {
    /// The array with these bytes at these indices, and 0 at the others.
    pub fn sparse(bytes: &[(BigUint, i8)]) -> Bytes {
        let mut array = Bytes::from(Int::ZERO);
        for (at, byte) in bytes {
            array.store(&BigInt::from(at.clone()).into(), 1, Int::new((*byte).into()));
        }
        array
    }

    pub fn load(&self, at: &Int, bytes: u32) -> Int {
        let index = |offset: u32| at + &Int::new(offset.into());
        if let Some((Content::Word(value, width), origin)) = self.0.covering(at, &index(bytes))
            && (origin, *width) == (at, bytes)
        {
            return value.clone();
        }
        (0..bytes - 1).rev().fold(self.byte(&index(bytes - 1)), |upper, offset| {
            let low = self.byte(&index(offset)).byte(&Int::ZERO) as u8;
            &(&upper * &Int::new(256)) + &Int::new(low.into())
        })
    }

    pub fn store(&mut self, at: &Int, bytes: u32, value: Int) {
        self.0.write(at, &Int::new(bytes.into()), Content::Word(value, bytes));
    }

    pub fn copy(&mut self, at: &Int, count: &Int, source: &Bytes, from: &Int) {
        self.0.copy(at, count, &source.0, from);
    }

    pub fn fill(&mut self, at: &Int, count: &Int, byte: Int) {
        self.0.write(at, count, Content::Repeated(byte));
    }

    fn byte(&self, index: &Int) -> Int {
        match self.0.at(index) {
            (Content::Repeated(byte), _) => byte.clone(),
            (Content::Word(value, width), offset) if offset == Int::new((width - 1).into()) => {
                let top = value.apply(Operator::Shr, &(&offset * &Int::new(8)));
                top.unwrap_or_else(|| (value.big() >> (8 * u64::from(width - 1))).into())
            }
            (Content::Integer(value) | Content::Word(value, _), offset) => {
                Int::new(value.byte(&offset).into())
            }
        }
    }
}
