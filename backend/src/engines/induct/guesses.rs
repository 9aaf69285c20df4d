//! What may be true of a predicate's arguments: conditions of the system, and bits that never change.

use muprove_ir::{BigInt, Formula, Operator, Term, Var};
use num_traits::{One, Zero};

use crate::interval::Interval;

/// Up to so many parameters, the bits of each two are compared.
const MOST_PAIRED: usize = 10;

pub struct Guesses {
    /// The ranges of the parameters, which are known to hold.
    ranges: Formula,
    pub conditions: Vec<Formula>,
    /// Terms, each with a mask of the bits that have been the same at all points.
    patterns: Vec<(Term, BigInt)>,
    /// The first point, once there is one.
    origin: Option<Vec<BigInt>>,
}

impl Guesses {
    /// `None` if a parameter has no bound.
    pub fn new(ranges: &[Interval]) -> Option<Guesses> {
        let mask = |range: &Interval| {
            range.ends().map(|(low, high)| (BigInt::one() << low.bits().max(high.bits())) - 1u8)
        };
        let mut patterns: Vec<(Term, BigInt)> = Term::parameters(ranges.len())
            .into_iter()
            .zip(ranges)
            .map(|(own, range)| Some((own, mask(range)?)))
            .collect::<Option<_>>()?;
        for (i, j) in (0..ranges.len())
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .filter(|_| ranges.len() <= MOST_PAIRED)
        {
            let ((a, first), (b, second)) = (patterns[i].clone(), patterns[j].clone());
            for operator in [Operator::Xor, Operator::And] {
                patterns.push((Term::binary(operator, a.clone(), b.clone()), &first & &second));
            }
        }
        let ranges =
            Formula::and(ranges.iter().zip(0..).map(|(range, i)| range.contains(&Var(i).into())));
        Some(Guesses { ranges, conditions: Vec::new(), patterns, origin: None })
    }

    /// Drops what is false at the point, and says whether that changes anything.
    pub fn admit(&mut self, point: &[BigInt]) -> bool {
        let (mut changed, before) = (self.origin.is_none(), self.conditions.len());
        let origin = self.origin.get_or_insert_with(|| point.to_vec());
        self.conditions.retain(|own| own.evaluate(point) == Some(true));
        self.patterns.retain_mut(|(term, mask)| {
            let flipped = term.evaluate(point).zip(term.evaluate(origin)).map(|(a, b)| a ^ b);
            let kept = flipped.map_or(BigInt::ZERO, |own| !own & &*mask);
            changed |= std::mem::replace(mask, kept) != *mask;
            !mask.is_zero()
        });
        changed || self.conditions.len() < before
    }

    pub fn formula(&self) -> Formula {
        let Some(origin) = &self.origin else { return Formula::FALSE };
        let patterns = self.patterns.iter().map(|(term, mask)| {
            let bits = Term::binary(Operator::And, term.clone(), mask.clone().into());
            Formula::eq(&bits, bits.evaluate(origin).unwrap_or_default())
        });
        Formula::and(patterns.chain(self.conditions.iter().cloned()).chain([self.ranges.clone()]))
    }
}
