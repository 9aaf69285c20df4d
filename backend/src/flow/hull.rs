//! A convex set around the points seen so far: their affine equations, lower bounds on chosen
//! terms, and the remainders of those terms. It can only grow a finite number of times.

use std::collections::{BTreeMap, BTreeSet};

use muprove_ir::{BigInt, Factor, Formula, Relation, Term, Var};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::presburger::Literal;
use crate::simplify::tidy;

/// Up to so many parameters, the difference of each two is bounded, and also their sum.
const MOST_DIFFERENCES: usize = 10;
const MOST_SUMS: usize = 4;
/// A larger modulus is taken for a coincidence.
const LARGEST_MODULUS: u8 = 16;

pub struct Hull {
    arity: usize,
    /// The first point, once there is one.
    origin: Option<Vec<BigInt>>,
    /// Terms that are zero.
    equations: Vec<Term>,
    /// For each sum, the lower bounds that are still in question.
    bounds: BTreeMap<Term, BTreeSet<BigInt>>,
    /// For each sum, a number that divides its distance from the origin.
    strides: BTreeMap<Term, BigInt>,
}

impl Hull {
    /// `measures` are terms that may well stay at or near zero or above.
    pub fn empty(arity: usize, measures: &[Term]) -> Hull {
        let (mut bounds, variables) = (BTreeMap::<_, BTreeSet<_>>::new(), Term::parameters(arity));
        let mut sums: Vec<Term> = variables.clone();
        for (i, first) in variables.iter().enumerate().filter(|_| arity <= MOST_DIFFERENCES) {
            for second in &variables[..i] {
                sums.push(first.clone() - second);
                sums.extend((arity <= MOST_SUMS).then(|| first.clone() + second));
            }
        }
        let signed = sums.into_iter().flat_map(|sum| [-sum.clone(), sum]);
        let chooses = |(factor, _): &(Factor, BigInt)| matches!(factor, Factor::Ite(_));
        let measures = || {
            measures.iter().filter(|own| {
                own.size() <= 1 && own.is_linear() && !own.summands().iter().any(chooses)
            })
        };
        for term in signed.chain(measures().cloned()) {
            let near = (-1..=1).flat_map(|slack: i8| [slack - term.offset(), slack.into()]);
            bounds.entry(term.without_offset()).or_default().extend(near);
        }
        let rising = measures().filter(|own| {
            own.size() == 0 && own.summands().first().is_some_and(|c| c.1.is_positive())
        });
        let strides = rising.map(|own| (own.without_offset(), BigInt::ZERO)).collect();
        Hull { arity, origin: None, equations: Vec::new(), bounds, strides }
    }

    /// Grows to include `point`, and says whether it had to.
    pub fn add(&mut self, point: &[BigInt]) -> bool {
        let value = |term: &Term, at: &[BigInt]| term.evaluate(at).unwrap_or_default();
        let mut grown = self.origin.is_none();
        let origin = self.origin.get_or_insert_with(|| {
            let fixed = point.iter().enumerate().map(|(i, own)| Term::var(Var(i)) - own.clone());
            self.equations = fixed.collect();
            self.bounds.iter_mut().for_each(|(sum, own)| _ = own.insert(value(sum, point)));
            point.to_vec()
        });
        self.bounds.retain(|sum, candidates| {
            grown |= !candidates.split_off(&(value(sum, point) + 1)).is_empty();
            !candidates.is_empty()
        });
        self.strides.retain(|sum, stride| {
            let finer = stride.gcd(&(value(sum, point) - value(sum, origin)));
            grown |= finer != *stride;
            *stride = finer;
            *stride != 1.into() && *stride <= LARGEST_MODULUS.into()
        });
        let errors: Vec<BigInt> = self.equations.iter().map(|own| value(own, point)).collect();
        let broken = (0..errors.len()).filter(|&i| !errors[i].is_zero());
        let Some(pivot) = broken.min_by_key(|&i| self.equations[i].summands().len()) else {
            return grown;
        };
        let lost = self.equations[pivot].clone();
        let mended =
            std::mem::take(&mut self.equations).into_iter().zip(&errors).map(|(own, error)| {
                match error.is_zero() {
                    true => Formula::Atom(Relation::Eq, own),
                    false => Formula::eq(own.scale(&errors[pivot]), lost.clone().scale(error)),
                }
            });
        let equation = |atom| if let Formula::Atom(_, term) = atom { Some(term) } else { None };
        self.equations = mended.filter_map(equation).collect();
        true
    }

    pub fn formula(&self) -> Formula {
        let Some(origin) = &self.origin else { return Formula::FALSE };
        let equations = self.equations.iter().map(|term| Formula::eq(term, 0));
        let bounds = self.bounds.iter().filter_map(|(sum, candidates)| {
            let bound = candidates.last()?;
            let implied =
                sum.summands().len() > 1 && self.least(sum).is_some_and(|own| own >= *bound);
            (!implied).then(|| Formula::ge(sum, bound.clone()))
        });
        let strides = self.strides.iter().filter(|own| !own.1.is_zero()).map(|(sum, stride)| {
            let start = sum.evaluate(origin).unwrap_or_default();
            Literal::Divides(stride.clone(), sum.clone() - start).formula()
        });
        Formula::and(equations.chain(bounds).chain(strides))
    }

    /// The same set in fewer words.
    pub fn into_formula(self) -> Formula {
        tidy(&self.formula(), self.arity)
    }

    /// The lower bound of a sum that follows from those of its variables.
    fn least(&self, sum: &Term) -> Option<BigInt> {
        let each = sum.summands().iter().map(|(factor, coefficient)| {
            let signed = Term::from(factor.clone()).scale(&coefficient.signum());
            Some(self.bounds.get(&signed)?.last()? * coefficient.abs())
        });
        each.sum()
    }
}
