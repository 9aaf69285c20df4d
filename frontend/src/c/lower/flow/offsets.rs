//! Sets of offsets, as far as their remainders tell.

use muprove_ir::{BigInt, Term};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// `base` plus any multiple of `stride`, which is 0 for a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Offsets {
    base: i64,
    stride: i64,
}

/// Larger numbers are not followed.
const LARGEST: i64 = 1 << 48;

impl Offsets {
    pub const ZERO: Offsets = Offsets { base: 0, stride: 0 };
    pub const ANY: Offsets = Offsets { base: 0, stride: 1 };

    fn new(base: i64, stride: i64) -> Offsets {
        match stride {
            _ if base.abs() > LARGEST || stride > LARGEST => Offsets::ANY,
            0 => Offsets { base, stride },
            _ => Offsets { base: base.rem_euclid(stride), stride },
        }
    }

    pub fn at(offset: u64) -> Offsets {
        Offsets::of_number(&offset.into())
    }

    pub fn of_number(number: &BigInt) -> Offsets {
        number
            .to_i64()
            .filter(|own| *own != i64::MIN)
            .map_or(Offsets::ANY, |own| Offsets::new(own, 0))
    }

    pub fn multiples(size: u64) -> Offsets {
        size.to_i64().map_or(Offsets::ANY, |own| Offsets::new(0, own))
    }

    /// What a term can be, whatever its factors are.
    pub fn of(term: &Term) -> Offsets {
        let stride = term.summands().iter().fold(BigInt::ZERO, |gcd, own| gcd.gcd(&own.1));
        stride
            .to_u64()
            .map_or(Offsets::ANY, Offsets::multiples)
            .plus(Offsets::of_number(term.offset()))
    }

    pub fn constant(self) -> Option<i64> {
        (self.stride == 0).then_some(self.base)
    }

    pub fn plus(self, other: Offsets) -> Offsets {
        Offsets::new(self.base + other.base, self.stride.gcd(&other.stride))
    }

    pub fn minus(self, other: Offsets) -> Offsets {
        self.plus(Offsets { base: -other.base, ..other })
    }

    pub fn join(self, other: Offsets) -> Offsets {
        Offsets::new(self.base, self.stride.gcd(&other.stride).gcd(&(self.base - other.base)))
    }

    /// The members from `low` to `high`.
    pub fn within(self, low: i64, high: i64) -> impl Iterator<Item = i64> + Clone {
        let (first, last) = match self.stride {
            0 => (self.base.max(low), self.base.min(high)),
            _ => (low + (self.base - low).rem_euclid(self.stride), high),
        };
        (first..=last).step_by(self.stride.max(1) as usize)
    }

    pub fn meets(self, low: i64, high: i64) -> bool {
        self.within(low, high).next().is_some()
    }

    /// Whether every member is a multiple of `size`.
    pub fn aligned(self, size: i64) -> bool {
        self.base % size == 0 && self.stride % size == 0
    }
}
