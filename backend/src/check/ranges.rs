//! Settles the atoms that the bounds on single variables decide, before the solver sees them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use muprove_ir::{BigInt, Factor, Formula, Junction, Operator, Relation, Term, Var};
use num_traits::{One, Signed, Zero};

/// What a conjunction says of each variable alone.
#[derive(Clone, Default)]
pub struct Ranges(BTreeMap<Var, Range>);

/// `None` is no bound.
#[derive(Clone, Default)]
struct Range {
    low: Option<BigInt>,
    high: Option<BigInt>,
}

impl Ranges {
    pub fn of(case: &Formula) -> Ranges {
        let mut ranges = BTreeMap::<Var, Range>::new();
        for part in case.parts(Junction::And) {
            if let Formula::Atom(relation @ (Relation::Ge | Relation::Eq), term) = part
                && let [(Factor::Var(var), sign)] = term.summands()
                && sign.abs() == 1.into()
            {
                let (range, value) = (ranges.entry(*var).or_default(), -term.offset() * sign);
                if *relation == Relation::Eq || sign.is_positive() {
                    range.low = range.low.take().max(Some(value.clone()));
                }
                if *relation == Relation::Eq || sign.is_negative() {
                    range.high = range.high.take().into_iter().chain([value]).min();
                }
            }
        }
        Ranges(ranges)
    }

    /// Those of the parameters that get these arguments, unless there are none to start from.
    pub fn of_arguments(&self, arguments: &[Term]) -> Option<Ranges> {
        let each = arguments.iter().enumerate().map(|(i, own)| (Var(i), self.term(own)));
        (!self.0.is_empty()).then(|| Ranges(each.collect()))
    }

    /// A formula that is equivalent within the ranges.
    pub fn narrow(&self, formula: &Formula) -> Formula {
        match formula {
            Formula::Atom(relation, term) => {
                let Range { low, high } = self.term(term);
                let (positive, negative) = (
                    low.as_ref().is_some_and(Signed::is_positive),
                    high.as_ref().is_some_and(Signed::is_negative),
                );
                match (relation, low, high) {
                    (Relation::Ge, Some(low), _) if !low.is_negative() => Formula::TRUE,
                    (Relation::Ge | Relation::Eq, ..) if positive || negative => Formula::FALSE,
                    (Relation::Ne, ..) if positive || negative => Formula::TRUE,
                    (_, Some(low), Some(high)) if low == high => {
                        Formula::Bool(relation.holds(&low))
                    }
                    _ => formula.clone(),
                }
            }
            Formula::Junction(junction, parts) => {
                Formula::junction(*junction, parts.iter().map(|part| self.narrow(part)))
            }
            Formula::Quantified(quantifier, var, body) => {
                let mut inside = Cow::Borrowed(self);
                if self.0.contains_key(var) {
                    inside.to_mut().0.remove(var);
                }
                Formula::quantified(*quantifier, *var, inside.narrow(body))
            }
            Formula::Bool(_) | Formula::Call(..) => formula.clone(),
        }
    }

    fn term(&self, term: &Term) -> Range {
        if let [(Factor::Var(var), sign)] = term.summands()
            && sign.magnitude().is_one()
        {
            let (Some(Range { low, high }), offset) = (self.0.get(var), term.offset()) else {
                return Range::default();
            };
            return match sign.is_positive() {
                true => Range {
                    low: low.as_ref().map(|own| offset + own),
                    high: high.as_ref().map(|own| offset + own),
                },
                false => Range {
                    low: high.as_ref().map(|own| offset - own),
                    high: low.as_ref().map(|own| offset - own),
                },
            };
        }
        let (mut low, mut high) = (Some(term.offset().clone()), Some(term.offset().clone()));
        for (factor, coefficient) in term.summands() {
            let own = self.factor(factor);
            let ends =
                if coefficient.is_positive() { [own.low, own.high] } else { [own.high, own.low] };
            for (total, end) in [&mut low, &mut high].into_iter().zip(ends) {
                *total = total.take().zip(end).map(|(total, end)| total + end * coefficient);
            }
        }
        Range { low, high }
    }

    fn factor(&self, factor: &Factor) -> Range {
        let (operator, operand, by) = match factor {
            Factor::Var(var) => return self.0.get(var).cloned().unwrap_or_default(),
            Factor::Binary(operator @ (Operator::Div | Operator::Rem), operands)
                if let Some(by) = operands.1.constant().filter(|by| !by.is_zero()) =>
            {
                (*operator, self.term(&operands.0), by)
            }
            Factor::Binary(..) | Factor::Ite(_) | Factor::Array(..) => return Range::default(),
        };
        let quotients = [&operand.low, &operand.high].map(|end| end.as_ref().map(|end| end / by));
        match (operator, quotients, operand) {
            (Operator::Div, [low, high], _) if by.is_positive() => Range { low, high },
            (Operator::Div, [high, low], _) => Range { low, high },
            // Under one quotient the remainder rises with the operand.
            (_, [Some(first), Some(last)], Range { low, high }) if first == last => {
                Range { low: low.map(|low| low % by), high: high.map(|high| high % by) }
            }
            // It lies between zero and the operand, and is smaller than the divisor.
            (_, _, Range { low, high }) => {
                let (least, most) = (1u8 - by.abs(), by.abs() - 1u8);
                Range {
                    low: Some(low.map_or(least.clone(), |low| low.clamp(least, BigInt::ZERO))),
                    high: Some(high.map_or(most.clone(), |high| high.clamp(BigInt::ZERO, most))),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn term(rng: &mut Rng, depth: usize) -> Term {
        let plain = match (depth, rng.u8(..4)) {
            (0, _) => Term::var(Var(rng.usize(..2))),
            (_, 0) => term(rng, depth - 1) + term(rng, depth - 1),
            _ => {
                let operator = rng.choice([Operator::Div, Operator::Rem, Operator::Mod]).unwrap();
                Term::binary(operator, term(rng, depth - 1), rng.i64(-9..10).into())
            }
        };
        plain.scale(&rng.choice([1, 1, -1, 3]).unwrap().into()) + rng.i64(-6..7)
    }

    #[test]
    fn a_bound_variable_has_no_range() {
        let (positive, ranges) = (Formula::gt(Var(0), 0), Ranges::of(&Formula::gt(Var(0), 5)));
        let all = Formula::quantified(muprove_ir::Quantifier::Forall, Var(0), positive.clone());
        assert_eq!([&positive, &all].map(|own| ranges.narrow(own)), [Formula::TRUE, all.clone()]);
    }

    #[test]
    fn narrowing_keeps_the_truth_within_the_ranges() {
        let mut settled = 0;
        for seed in 0..4000 {
            let rng = &mut Rng::with_seed(seed);
            let mut atom = |depth| {
                let relation = rng.choice([Relation::Ge, Relation::Ge, Relation::Eq, Relation::Ne]);
                Formula::atom(relation.unwrap(), term(rng, depth))
            };
            let (case, original) = (Formula::and([0; 4].map(&mut atom)), atom(seed as usize % 3));
            let narrowed = Ranges::of(&case).narrow(&original);
            settled += usize::from(narrowed != original);
            for point in (-12..13).flat_map(|x| (-12..13).map(move |y| [x.into(), y.into()])) {
                if narrowed != original && case.evaluate(&point) == Some(true) {
                    assert_eq!(narrowed.evaluate(&point), original.evaluate(&point), "seed {seed}");
                }
            }
        }
        assert!(settled > 1000, "only {settled} atoms were settled");
    }
}
