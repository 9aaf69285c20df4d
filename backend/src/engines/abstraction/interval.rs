//! Intervals of integers, with arithmetic that may only widen them.

use muprove_ir::{BigInt, Formula, Operator, Var};
use num_traits::ToPrimitive;

/// A bound of this size stands for infinity.
const ENDLESS: i64 = 1 << 62;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

impl Interval {
    pub const ALL: Interval = Interval { low: -ENDLESS, high: ENDLESS };

    pub fn point(value: i64) -> Interval {
        Interval::rounded(value.into(), value.into())
    }

    pub fn of(value: &BigInt) -> Interval {
        value.to_i64().map_or(Interval::ALL, Interval::point)
    }

    pub fn from(low: i64) -> Interval {
        Interval { low, ..Interval::ALL }
    }

    pub fn up_to(high: i64) -> Interval {
        Interval { high, ..Interval::ALL }
    }

    pub fn value(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn meet(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The hull, in which a bound that moves is rounded outward to so many decimal digits.
    /// With none it goes to infinity.
    pub fn widened(self, other: Interval, digits: u32) -> Interval {
        let upper = |old: i64, new: i64| {
            let length = new.unsigned_abs().checked_ilog10().map_or(0, |log| log + 1);
            let unit = 10i64.pow(length.saturating_sub(digits.max(1)));
            match digits {
                _ if new <= old => old,
                0 => ENDLESS,
                _ => (-(-new).div_euclid(unit) * unit).min(ENDLESS),
            }
        };
        Interval { low: -upper(-self.low, -other.low), high: upper(self.high, other.high) }
    }

    pub fn plus(self, other: Interval) -> Interval {
        let (a, b) = (self.wide(), other.wide());
        Interval::rounded(a[0] + b[0], a[1] + b[1])
    }

    pub fn times(self, other: Interval) -> Interval {
        self.corners(other, i128::saturating_mul)
    }

    pub fn apply(self, operator: Operator, other: Interval) -> Interval {
        let divisor = other.low > 0 || other.high < 0;
        match (operator, self.value().zip(other.value())) {
            (_, Some((a, b))) => operator
                .apply(&a.into(), &b.into())
                .map_or(Interval::ALL, |value| Interval::of(&value)),
            (Operator::Mul, _) => self.times(other),
            (Operator::Div, _) if divisor && other.value().is_some() => self.corners(
                other,
                |a, b| if a.abs() > ENDLESS.into() { a * b.signum() } else { a / b },
            ),
            (Operator::Rem, _) if divisor && let Some(by) = other.value() => {
                if self.low > -ENDLESS && self.high < ENDLESS && self.low / by == self.high / by {
                    return Interval { low: self.low % by, high: self.high % by };
                }
                Interval { low: 1 - by.abs(), high: by.abs() - 1 }
                    .meet(self.hull(Interval::point(0)))
            }
            (Operator::Mod, _) if let Some(by @ 1..) = other.value() => {
                let natural = Interval { low: 0, high: by - 1 };
                if self.meet(natural) == self { self } else { natural }
            }
            _ => Interval::ALL,
        }
    }

    pub fn formula(self, var: Var) -> Formula {
        if let Some(value) = self.value() {
            return Formula::eq(var, value);
        }
        let low = (self.low > -ENDLESS).then(|| Formula::ge(var, self.low));
        Formula::and(
            low.into_iter().chain((self.high < ENDLESS).then(|| Formula::le(var, self.high))),
        )
    }

    /// The bounds, with an infinity that stays one when a finite bound is added.
    fn wide(self) -> [i128; 2] {
        [self.low, self.high]
            .map(|bound| i128::from(bound) << if bound.abs() == ENDLESS { 8 } else { 0 })
    }

    fn corners(self, other: Interval, operation: impl Fn(i128, i128) -> i128) -> Interval {
        let ([a, b], [c, d]) = (self.wide(), other.wide());
        let values = [operation(a, c), operation(a, d), operation(b, c), operation(b, d)];
        let extreme = |pick: fn(i128, i128) -> i128| values.into_iter().fold(values[0], pick);
        Interval::rounded(extreme(i128::min), extreme(i128::max))
    }

    fn rounded(low: i128, high: i128) -> Interval {
        let within = |bound: i128| bound.clamp((-ENDLESS).into(), ENDLESS.into()) as i64;
        Interval { low: within(low).min(ENDLESS - 1), high: within(high).max(1 - ENDLESS) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_contains_every_result() {
        let bounds = [-ENDLESS, -7, -3, -1, 0, 2, 3, 8, ENDLESS];
        let intervals = || {
            let pairs =
                bounds.into_iter().flat_map(|low| bounds.map(|high| Interval { low, high }));
            pairs.filter(|own| !own.is_empty() && own.low < ENDLESS && own.high > -ENDLESS)
        };
        let members = |own: Interval| own.low.max(-12)..=own.high.min(12);
        for (a, b) in intervals().flat_map(|a| intervals().map(move |b| (a, b))) {
            for (x, y) in members(a).flat_map(|x| members(b).map(move |y| (x, y))) {
                let contains =
                    |result: Interval, value| (result.low..=result.high).contains(&value);
                assert!(contains(a.plus(b), x + y) && contains(a.times(b), x * y), "{a:?} {b:?}");
                assert!(y == 0 || contains(a.apply(Operator::Div, b), x / y), "{a:?} {b:?}");
                assert!(
                    y == 0 || contains(a.apply(Operator::Mod, b), x.rem_euclid(y)),
                    "{a:?} {b:?}"
                );
                assert!(y == 0 || contains(a.apply(Operator::Rem, b), x % y), "{a:?} {b:?}");
            }
        }
    }

    #[test]
    fn widening_rounds_only_the_bound_that_moves() {
        let (old, new) = (Interval { low: -123, high: 7 }, Interval { low: 0, high: 4321 });
        assert_eq!(old.widened(new, 2), Interval { low: -123, high: 4400 });
        assert_eq!(new.widened(old, 1), Interval { low: -200, high: 4321 });
        assert_eq!(old.widened(new, 0), Interval::from(-123));
    }
}
