//! The non-linear operators: their values, and linear facts about them.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_traits::{Euclid, Signed, ToPrimitive, Zero};
use serde::{Deserialize, Serialize};

use crate::{Formula, Term};

/// Shifts are defined for counts from 0 to this.
pub const LONGEST_SHIFT: usize = 4096;

/// Products past this many bits are not computed, so that repeated squaring cannot fill memory.
const WIDEST_PRODUCT: u64 = 1 << 20;

/// An operator on unbounded integers. Bit operators see two's complement of infinite width.
///
/// Where an operator is undefined its value is unknown: a verdict must hold for every choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Operator {
    Mul,
    /// The quotient, rounded toward zero.
    Div,
    /// The remainder of [`Operator::Div`], which has the sign of the dividend.
    Rem,
    /// The remainder that is never negative.
    Mod,
    And,
    Or,
    Xor,
    Shl,
    Shr,
}

impl Operator {
    /// The value, unless it is undefined or too large to compute.
    pub fn apply(self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
        let count = || b.to_usize().filter(|&count| count <= LONGEST_SHIFT);
        match self {
            Operator::Mul => (a.bits() + b.bits() <= WIDEST_PRODUCT).then(|| a * b),
            Operator::Div => (!b.is_zero()).then(|| a / b),
            Operator::Rem => (!b.is_zero()).then(|| a % b),
            Operator::Mod => (!b.is_zero()).then(|| a.rem_euclid(&b.abs())),
            Operator::And => Some(a & b),
            Operator::Or => Some(a | b),
            Operator::Xor => Some(a ^ b),
            Operator::Shl => count().map(|count| a << count),
            Operator::Shr => count().map(|count| a >> count),
        }
    }

    pub fn commutes(self) -> bool {
        matches!(self, Operator::Mul | Operator::And | Operator::Or | Operator::Xor)
    }

    /// A linear formula that is true whenever `result` is the operator's value on `a` and `b`.
    /// It lets a solver for linear arithmetic say something when neither operand is constant.
    pub fn facts(self, a: &Term, b: &Term, result: &Term) -> Formula {
        let mut facts = vec![self.bounds(a, b, result)];
        let small = match self {
            Operator::Mul => -2..=4,
            Operator::Div | Operator::Rem | Operator::Mod => -1..=1,
            Operator::Shl | Operator::Shr => 0..=32,
            Operator::And | Operator::Or | Operator::Xor => {
                let kept = self.closed_ranges().map(|range| {
                    let within = |term: &Term| Formula::within(term, &range);
                    Formula::and([within(a), within(b)]).implies(within(result))
                });
                return Formula::and(facts.into_iter().chain(kept));
            }
        };
        for constant in small
            .filter(|&c| c != 0 || matches!(self, Operator::Mul | Operator::Shl | Operator::Shr))
        {
            let fixing = |fixed: &Term, other: &Term| {
                let value = Term::binary(self, other.clone(), constant.into());
                Formula::eq(fixed, constant).implies(Formula::eq(result, value))
            };
            facts.push(fixing(b, a));
            facts.extend(self.commutes().then(|| fixing(a, b)));
        }
        Formula::and(facts)
    }

    /// Ranges of machine integers, the narrowest first, that its result stays in if both operands do.
    pub fn closed_ranges(self) -> impl Iterator<Item = RangeInclusive<BigInt>> {
        let widths: &[u8] = match self {
            Operator::Or | Operator::Xor => &[8, 16, 32, 64],
            _ => &[],
        };
        let signed = matches!(self, Operator::And | Operator::Or | Operator::Xor)
            .then(|| i32::MIN.into()..=i32::MAX.into());
        widths.iter().map(|own| BigInt::ZERO..=(BigInt::from(1) << own) - 1).chain(signed)
    }

    /// What a bit operator gives on two bytes, bit by bit. It is too large to go with the other facts
    /// wherever those are used.
    pub fn on_bytes(self, a: &Term, b: &Term, result: &Term) -> Formula {
        let Some(shared) = [(Operator::And, 1), (Operator::Or, -1), (Operator::Xor, -2)]
            .into_iter()
            .find(|own| own.0 == self)
        else {
            return Formula::TRUE;
        };
        let bit = |term: &Term, value: i64| {
            Formula::ge(Term::binary(Operator::Mod, term.clone(), (2 * value).into()), value)
        };
        let each = (0..8).map(|i| {
            Term::ite(Formula::and([bit(a, 1 << i), bit(b, 1 << i)]), (1 << i).into(), 0.into())
        });
        let sum = if self == Operator::And { Term::default() } else { a.clone() + b };
        let value = each.fold(sum, |sum, both| sum + signed(&both, shared.1));
        let byte = |term: &Term| Formula::within(term, &(0.into()..=255.into()));
        Formula::and([byte(a), byte(b)]).implies(Formula::eq(result, value))
    }

    fn bounds(self, a: &Term, b: &Term, result: &Term) -> Formula {
        let between = |low: Term, value: Term, high: Term| {
            Formula::and([Formula::le(low, &value), Formula::le(value, high)])
        };
        let zero = Term::default;
        let countable = || between(zero(), b.clone(), (LONGEST_SHIFT as i64).into());
        let by_signs =
            |fact: &dyn Fn(Term, Term, i64, i64) -> Formula| {
                Formula::and([(1, 1), (1, -1), (-1, 1), (-1, -1)].map(|(sign_a, sign_b)| {
                    fact(signed(a, sign_a), signed(b, sign_b), sign_a, sign_b)
                }))
            };
        let dividing = |a: &Term, b: &Term| Formula::and([Formula::ge(a, 0), Formula::ge(b, 1)]);
        match self {
            Operator::Mul => by_signs(&|a, b, sign_a, sign_b| {
                let positive = Formula::and([Formula::ge(&a, 1), Formula::ge(&b, 1)]);
                positive.implies(Formula::ge(signed(result, sign_a * sign_b), a + b - 1))
            }),
            Operator::Div => by_signs(&|a, b, sign_a, sign_b| {
                let quotient = signed(result, sign_a * sign_b);
                dividing(&a, &b).implies(Formula::and([
                    between(zero(), quotient.clone(), a.clone()),
                    Formula::ge(&b, 2).implies(Formula::le(signed(&quotient, 2), &a)),
                    Formula::lt(&a, &b).iff(Formula::eq(quotient, 0)),
                ]))
            }),
            Operator::Rem => by_signs(&|a, b, sign_a, _| {
                let rest = signed(result, sign_a);
                dividing(&a, &b).implies(Formula::and([
                    between(zero(), rest.clone(), b.clone() - 1),
                    Formula::lt(&a, &b).implies(Formula::eq(&rest, &a)),
                    Formula::ge(&a, &b).implies(Formula::le(rest, a - b)),
                ]))
            }),
            Operator::Mod => by_signs(&|_, b, _, _| {
                Formula::ge(&b, 1).implies(between(zero(), result.clone(), b - 1))
            }),
            Operator::And => conjunction_facts(a, b, result, 1),
            Operator::Or => conjunction_facts(a, b, &(a.clone() + b - result), 1),
            Operator::Xor => conjunction_facts(a, b, &(a.clone() + b - result), 2),
            Operator::Shl => countable().implies(Formula::and([
                Formula::ge(a, 0).implies(Formula::ge(result, a)),
                Formula::le(a, 0).implies(Formula::le(result, a)),
            ])),
            Operator::Shr => countable().implies(Formula::and([
                Formula::ge(a, 0).implies(between(zero(), result.clone(), a.clone())),
                Formula::lt(a, 0).implies(between(a.clone(), result.clone(), (-1).into())),
                Formula::eq(b, 0).implies(Formula::eq(result, a)),
                Formula::ge(b, 1)
                    .implies(Formula::ge(a, 0).implies(Formula::le(signed(result, 2), a))),
            ])),
        }
    }
}

fn signed(term: &Term, by: i64) -> Term {
    term.clone().scale(&by.into())
}

/// What is true where `both` is `scale · (a & b)`.
fn conjunction_facts(a: &Term, b: &Term, both: &Term, scale: i64) -> Formula {
    let of_one_side = |a: &Term, b: &Term| {
        let scaled = signed(a, scale);
        Formula::and([
            Formula::ge(a, 0).implies(Formula::ge(both, 0)),
            Formula::or([Formula::ge(a, 0), Formula::lt(b, 0)]).implies(Formula::le(both, &scaled)),
            Formula::or([Formula::eq(a, b), Formula::eq(b, -1)])
                .implies(Formula::eq(both, &scaled)),
            Formula::lt(a, 0).implies(Formula::ge(both, signed(&(a.clone() + b + 1), scale))),
        ])
    };
    Formula::and([of_one_side(a, b), of_one_side(b, a)])
}

#[cfg(test)]
mod tests {
    use super::Operator::*;
    use super::*;
    use crate::Var;

    const ALL: [Operator; 9] = [Mul, Div, Rem, Mod, And, Or, Xor, Shl, Shr];

    fn operands() -> impl Iterator<Item = (BigInt, BigInt)> {
        (-17..=17).flat_map(|a| (-17..=17).map(move |b| (BigInt::from(a), BigInt::from(b))))
    }

    #[test]
    fn division_truncates() {
        let apply = |operator: Operator, a: i64, b: i64| operator.apply(&a.into(), &b.into());
        assert_eq!(apply(Div, -7, 2), Some((-3).into()));
        assert_eq!(apply(Rem, -7, 2), Some((-1).into()));
        assert_eq!(apply(Mod, -7, 2), Some(1.into()));
        assert_eq!(apply(Shr, -7, 1), Some((-4).into()));
        assert_eq!(apply(Div, 1, 0), None);
        assert_eq!(apply(Shl, 1, -1), None);
    }

    #[test]
    fn facts_admit_the_value_and_say_nothing_where_it_is_undefined() {
        for operator in ALL {
            let [a, b, result] = [0, 1, 2].map(|i| Term::var(Var(i)));
            let facts =
                Formula::and([operator.facts(&a, &b, &result), operator.on_bytes(&a, &b, &result)]);
            let mut excluded = 0;
            for (a, b) in operands() {
                let admits = |value| facts.evaluate(&[a.clone(), b.clone(), value]) == Some(true);
                match operator.apply(&a, &b) {
                    Some(value) => {
                        excluded += usize::from(!admits(-&value - 100));
                        assert!(admits(value), "{operator:?} {a} {b}");
                    }
                    None => assert!(admits(77.into()) && admits((-77).into())),
                }
            }
            assert!(excluded > 100, "the facts of {operator:?} exclude too little");
        }
    }

    #[test]
    fn terms_with_one_constant_operand_keep_their_value() {
        for operator in ALL {
            for (a, b) in operands() {
                let right = Term::binary(operator, Var(0).into(), b.clone().into());
                let left = Term::binary(operator, a.clone().into(), Var(1).into());
                let expected = operator.apply(&a, &b);
                let values = [a, b];
                assert_eq!(right.evaluate(&values), expected);
                assert_eq!(left.evaluate(&values), expected);
            }
        }
    }
}
