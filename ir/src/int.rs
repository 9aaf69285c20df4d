//! Integers of any size that need no allocation while they fit 128 bits.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::Operator;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Int(Size);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Size {
    Small(i128),
    /// Only what is not small.
    Big(Arc<BigInt>),
}

impl Int {
    pub const ZERO: Int = Int::new(0);

    #[inline]
    pub const fn new(value: i128) -> Int {
        Int(Size::Small(value))
    }

    #[inline]
    pub fn small(&self) -> Option<i128> {
        if let Size::Small(value) = self.0 { Some(value) } else { None }
    }

    pub fn big(&self) -> BigInt {
        match &self.0 {
            Size::Small(value) => (*value).into(),
            Size::Big(value) => (**value).clone(),
        }
    }

    /// As [`Operator::apply`].
    #[inline]
    pub fn apply(&self, operator: Operator, other: &Int) -> Option<Int> {
        match self.small().zip(other.small()).and_then(|(a, b)| Int::quick(operator, a, b)) {
            Some(value) => Some(Int::new(value)),
            None => operator.apply(&self.big(), &other.big()).map(Int::from),
        }
    }

    /// The value, if it is defined and the machine can compute it.
    #[inline]
    pub fn quick(operator: Operator, a: i128, b: i128) -> Option<i128> {
        let narrow = || i64::try_from(a).ok().zip(i64::try_from(b).ok());
        match operator {
            Operator::Mul if let Some((a, b)) = narrow() => Some(i128::from(a) * i128::from(b)),
            Operator::Div if let Some((a, b @ 1..)) = narrow() => Some((a / b).into()),
            Operator::Rem if let Some((a, b @ 1..)) = narrow() => Some((a % b).into()),
            Operator::Mul => a.checked_mul(b),
            Operator::Div => a.checked_div(b),
            Operator::Rem => a.checked_rem(b),
            Operator::Mod if b > 0 && b & (b - 1) == 0 => Some(a & (b - 1)),
            Operator::Mod => a.checked_rem_euclid(b),
            Operator::And => Some(a & b),
            Operator::Or => Some(a | b),
            Operator::Xor => Some(a ^ b),
            Operator::Shl => (0..127).contains(&b).then(|| a.checked_mul(1 << b))?,
            Operator::Shr => (0..128).contains(&b).then(|| a >> b),
        }
    }

    /// The byte at `index` of the little-endian two's complement, and 0 at a negative one.
    pub fn byte(&self, index: &Int) -> i8 {
        if *index < Int::ZERO {
            return 0;
        }
        let index = index.small().and_then(|own| u32::try_from(own).ok()).map(u64::from);
        match (&self.0, index) {
            (Size::Small(value), Some(index @ ..16)) => (value >> (8 * index)) as i8,
            (Size::Big(value), Some(index)) => {
                (0..8).fold(0, |byte, bit| byte | i8::from(value.bit(8 * index + bit)) << bit)
            }
            _ => -i8::from(*self < Int::ZERO),
        }
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        value.to_i128().map_or_else(|| Int(Size::Big(Arc::new(value))), Int::new)
    }
}

impl From<&BigInt> for Int {
    fn from(value: &BigInt) -> Int {
        value.to_i128().map_or_else(|| Int(Size::Big(Arc::new(value.clone()))), Int::new)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        let side =
            |big: &BigInt| if big.is_negative() { Ordering::Less } else { Ordering::Greater };
        match (&self.0, &other.0) {
            (Size::Small(a), Size::Small(b)) => a.cmp(b),
            (Size::Big(a), Size::Big(b)) => a.cmp(b),
            (Size::Big(a), Size::Small(_)) => side(a),
            (Size::Small(_), Size::Big(b)) => side(b).reverse(),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! arithmetic {
    ($name:ident, $method:ident, $checked:ident) => {
        impl $name for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Size::Small(a), Size::Small(b)) = (&self.0, &other.0)
                    && let Some(value) = a.$checked(*b)
                {
                    return Int::new(value);
                }
                self.big().$method(other.big()).into()
            }
        }
    };
}

arithmetic!(Add, add, checked_add);
arithmetic!(Sub, sub, checked_sub);
arithmetic!(Mul, mul, checked_mul);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Operator::*;

    #[test]
    fn it_agrees_with_big_integers_around_its_limits() {
        let near = |bits: u32| [-1, 0, 1].map(|step| (BigInt::from(1) << bits) + step);
        let values = [0, 1, 7, 63, 64, 126, 127, 128, 130].into_iter().flat_map(near);
        let values: Vec<BigInt> = values.flat_map(|own| [-&own, own]).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (&Int::from(a), &Int::from(b));
            assert_eq!([x + y, x - y, x * y], [a + b, a - b, a * b].map(Int::from));
            assert_eq!(x.cmp(y), a.cmp(b));
            for operator in [Mul, Div, Rem, Mod, And, Or, Xor, Shl, Shr] {
                assert_eq!(x.apply(operator, y), operator.apply(a, b).map(Int::from));
            }
            for index in [0u8, 8, 15, 16, 17] {
                let byte = (a >> (8 * index)) & BigInt::from(255);
                assert_eq!(BigInt::from(x.byte(&Int::new(index.into())) as u8), byte);
            }
        }
    }
}
