//! Ranges of integers, which settle many questions without Z3.

use muprove_ir::{BigInt, Factor, Formula, Operator, Relation, Term, Var};
use num_integer::Integer;
use num_traits::{One, Signed};

/// The facts of a shift give its value for counts up to this.
const LONGEST_COUNT: i64 = 32;

/// An end that is missing is unbounded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<BigInt>,
    pub high: Option<BigInt>,
}

impl Interval {
    pub const ALL: Interval = Interval { low: None, high: None };

    pub fn new(low: impl Into<BigInt>, high: impl Into<BigInt>) -> Interval {
        Interval { low: Some(low.into()), high: Some(high.into()) }
    }

    pub fn point(value: &BigInt) -> Interval {
        Interval::new(value.clone(), value.clone())
    }

    /// The variable and the range, if the formula says no more than that it lies there.
    pub fn asked(formula: &Formula) -> Option<(Var, Interval)> {
        let Formula::Atom(relation, term) = formula else { return None };
        let [(Factor::Var(var), scale)] = term.summands() else { return None };
        let edge = scale.abs().is_one().then(|| -term.offset() * scale)?;
        let range = match relation {
            Relation::Ge if scale.is_one() => Interval { low: Some(edge), high: None },
            Relation::Ge => Interval { low: None, high: Some(edge) },
            Relation::Eq => Interval::point(&edge),
            Relation::Ne => return None,
        };
        Some((*var, range))
    }

    pub fn value(&self) -> Option<&BigInt> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    pub fn ends(&self) -> Option<(&BigInt, &BigInt)> {
        self.low.as_ref().zip(self.high.as_ref())
    }

    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|(low, high)| low > high)
    }

    pub fn is_natural(&self) -> bool {
        self.low.as_ref().is_some_and(|low| !low.is_negative())
    }

    fn is_positive(&self) -> bool {
        self.low.as_ref().is_some_and(Signed::is_positive)
    }

    pub fn is_within(&self, least: i64, most: i64) -> bool {
        self.ends().is_some_and(|(low, high)| *low >= least.into() && *high <= most.into())
    }

    pub fn meet(&self, other: &Interval) -> Interval {
        Interval {
            low: self.low.iter().chain(&other.low).max().cloned(),
            high: self.high.iter().chain(&other.high).min().cloned(),
        }
    }

    pub fn hull(&self, other: &Interval) -> Interval {
        self.zip(other, |a, b| a.min(b).clone(), |a, b| a.max(b).clone())
    }

    pub fn plus(&self, other: &Interval) -> Interval {
        self.zip(other, |a, b| a + b, |a, b| a + b)
    }

    pub fn scaled(&self, by: &BigInt) -> Interval {
        if by.is_one() {
            return self.clone();
        }
        let Interval { low, high } = self.map(|end| Some(end * by));
        if by.is_negative() { Interval { low: high, high: low } } else { Interval { low, high } }
    }

    /// The values whose products with `by`, which is not 0, lie in it.
    pub fn unscaled(&self, by: &BigInt) -> Interval {
        let Interval { low, high } = self.scaled(&by.signum());
        Interval {
            low: low.map(|own| own.div_ceil(&by.abs())),
            high: high.map(|own| own.div_floor(&by.abs())),
        }
    }

    /// Whether every value stands in the relation to 0, or none does.
    pub fn decides(&self, relation: Relation) -> Option<bool> {
        let negative = self.high.as_ref().is_some_and(Signed::is_negative);
        let positive = self.is_positive();
        match (self.value(), relation) {
            (Some(value), _) => Some(relation.holds(value)),
            (None, Relation::Ge) => (negative || self.is_natural()).then_some(!negative),
            (None, _) => (negative || positive).then_some(relation == Relation::Ne),
        }
    }

    /// A range with every result of the operator.
    pub fn apply(&self, operator: Operator, other: &Interval) -> Interval {
        let closed = operator
            .closed_ranges()
            .map(|own| Interval::new(own.start().clone(), own.end().clone()));
        let both = self.hull(other);
        closed
            .filter(|own| own.meet(&both) == both)
            .fold(self.by_signs(operator, other), |range, own| range.meet(&own))
    }

    fn by_signs(&self, operator: Operator, other: &Interval) -> Interval {
        let divisor = other.value().filter(|by| by.is_positive());
        match (operator, divisor) {
            (Operator::Mul, _) if let Some(((a, b), (c, d))) = self.ends().zip(other.ends()) => {
                let mut corners = [a * c, a * d, b * c, b * d];
                corners.sort();
                let [low, _, _, high] = corners;
                Interval::new(low, high)
            }
            (Operator::Div | Operator::Shr, Some(by)) => self.map(|end| operator.apply(end, by)),
            (Operator::Mod, Some(by)) => Interval::new(0, by - 1),
            (Operator::Rem, Some(by)) if self.is_natural() => Interval::new(0, by - 1),
            (Operator::Rem, Some(by)) => Interval::new(1 - by, by - 1),
            (Operator::Shr, None) if self.is_natural() && other.is_within(0, LONGEST_COUNT) => {
                Interval { low: Some(BigInt::ZERO), high: self.high.clone() }
            }
            (Operator::Div, None) if self.is_natural() && other.is_positive() => {
                Interval { low: Some(BigInt::ZERO), high: self.high.clone() }
            }
            (Operator::Rem, None) if self.is_natural() && other.is_positive() => {
                Interval { low: Some(BigInt::ZERO), high: other.high.as_ref().map(|by| by - 1) }
            }
            (Operator::Shl, _) if self.is_natural() && other.is_within(0, LONGEST_COUNT) => {
                Interval {
                    low: self.low.clone(),
                    high: self
                        .high
                        .as_ref()
                        .zip(other.high.as_ref())
                        .and_then(|(a, b)| operator.apply(a, b)),
                }
            }
            (Operator::And, _) if self.is_natural() || other.is_natural() => {
                let natural = [self, other].into_iter().filter(|own| own.is_natural());
                let high = natural.filter_map(|own| own.high.clone()).min();
                Interval { low: Some(BigInt::ZERO), high }
            }
            (Operator::Or | Operator::Xor, _) if self.is_natural() && other.is_natural() => {
                Interval { low: Some(BigInt::ZERO), high: self.plus(other).high }
            }
            _ => Interval::ALL,
        }
    }

    /// That the term lies in it.
    pub fn contains(&self, term: &Term) -> Formula {
        let low = self.low.clone().map(|low| Formula::ge(term, low));
        Formula::and(low.into_iter().chain(self.high.clone().map(|high| Formula::le(term, high))))
    }

    fn map(&self, each: impl Fn(&BigInt) -> Option<BigInt>) -> Interval {
        Interval {
            low: self.low.as_ref().and_then(&each),
            high: self.high.as_ref().and_then(&each),
        }
    }

    fn zip(&self, other: &Interval, low: Combine, high: Combine) -> Interval {
        Interval {
            low: self.low.as_ref().zip(other.low.as_ref()).map(|(a, b)| low(a, b)),
            high: self.high.as_ref().zip(other.high.as_ref()).map(|(a, b)| high(a, b)),
        }
    }
}

type Combine = fn(&BigInt, &BigInt) -> BigInt;
