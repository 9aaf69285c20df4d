//! Simplifies a formula where each variable lies in a range, and notes the ranges of its calls' arguments.

use std::collections::BTreeSet;
use std::ops::Range;

use muprove_ir::{BigInt, Factor, Formula, Junction, Operator, Predicate, Relation, Term};
use num_integer::Integer;
use num_traits::{One, Signed};

use crate::interval::Interval;

/// A remainder whose operand passes one multiple becomes a case distinction if the divisor has so many
/// bits. Under a wider one, an endless run that takes both cases would be harder to find.
const SPLIT_BITS: Range<u64> = 9..32;

/// A constant that is shifted by at most so much becomes a case distinction.
const MOST_CASES: i64 = 7;

/// A range for each argument of a call.
pub type Ranges = Vec<Interval>;

pub struct Region {
    /// For the first variables. The others may be anything.
    variables: Ranges,
    /// What the tests on the way say of other sums, which have no offset and a positive first coefficient.
    sums: Vec<(Term, Interval)>,
    /// The ranges that have been replaced, with their variables.
    replaced: Vec<(usize, Interval)>,
    /// Each call that matters somewhere.
    pub calls: Vec<(Predicate, Ranges)>,
    /// The modulus of each wrap whose result may be out of range, so that it is no remainder.
    pub strays: BTreeSet<BigInt>,
}

impl Region {
    pub fn new(variables: Ranges) -> Region {
        Region {
            variables,
            sums: Vec::new(),
            replaced: Vec::new(),
            calls: Vec::new(),
            strays: BTreeSet::new(),
        }
    }

    /// A formula that is equivalent within the region. It must not bind a variable that is in scope.
    pub fn formula(&mut self, formula: &Formula) -> Formula {
        match formula {
            Formula::Bool(_) => formula.clone(),
            Formula::Atom(relation, term) => {
                let (term, range) = self.term(term);
                range
                    .decides(*relation)
                    .map_or_else(|| Formula::atom(*relation, term), Formula::Bool)
            }
            Formula::Call(callee, arguments) => {
                let (arguments, ranges) = arguments.iter().map(|own| self.term(own)).unzip();
                self.calls.push((*callee, ranges));
                Formula::Call(*callee, arguments)
            }
            Formula::Junction(junction, parts) => {
                self.scoped(|this| this.junction(*junction, parts))
            }
            Formula::Quantified(quantifier, var, body) => {
                Formula::quantified(*quantifier, *var, self.formula(body))
            }
        }
    }

    /// A part matters only where the tests before it leave the junction to it.
    fn junction(&mut self, junction: Junction, parts: &[Formula]) -> Formula {
        let (calling, tests): (Vec<_>, Vec<_>) = parts.iter().partition(|own| own.has_calls());
        let signed = |test: &Formula| if junction.unit() { test.clone() } else { test.dual() };
        let (mut kept, settled) = (Vec::new(), Formula::Bool(!junction.unit()));
        for test in tests {
            let test = self.formula(test);
            if !self.learn(&signed(&test)) {
                return settled;
            }
            kept.push(test);
        }
        // An earlier test may gain from a later one.
        if kept.len() > 1 && !kept.iter().all(|test| self.learn(&signed(test))) {
            return settled;
        }
        kept.extend(calling.into_iter().map(|part| self.formula(part)));
        Formula::junction(junction, kept)
    }

    /// Forgets afterwards what `inside` learns.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Region) -> T) -> T {
        let (sums, replaced) = (self.sums.len(), self.replaced.len());
        let result = inside(self);
        self.sums.truncate(sums);
        for (var, range) in self.replaced.drain(replaced..).rev() {
            self.variables[var] = range;
        }
        result
    }

    /// Narrows the region toward where `fact` is true. False if that is nowhere.
    fn learn(&mut self, fact: &Formula) -> bool {
        match fact {
            Formula::Bool(truth) => *truth,
            Formula::Junction(Junction::And, parts) => parts.iter().all(|part| self.learn(part)),
            Formula::Atom(relation, term) => {
                let known = self.confined(term, self.rough(term));
                let zero = Some(BigInt::ZERO);
                let range = match relation {
                    Relation::Ge => Interval { low: zero, high: None },
                    Relation::Eq => Interval::new(0, 0),
                    Relation::Ne if known.low == zero => {
                        Interval { low: Some(1.into()), high: None }
                    }
                    Relation::Ne if known.high == zero => {
                        Interval { low: None, high: Some((-1).into()) }
                    }
                    Relation::Ne => return true,
                };
                !known.meet(&range).is_empty() && self.confine(term, &range)
            }
            Formula::Junction(Junction::Or, _) | Formula::Quantified(..) | Formula::Call(..) => {
                true
            }
        }
    }

    /// Notes that a term lies in a range, and what follows from that for each variable in its sum.
    fn confine(&mut self, term: &Term, range: &Interval) -> bool {
        let range = range.plus(&Interval::point(&-term.offset()));
        let parts = term.summands().iter().map(|(factor, by)| self.rough_factor(factor).scaled(by));
        let parts: Vec<Interval> = parts.collect();
        for (position, (factor, by)) in term.summands().iter().enumerate() {
            let Factor::Var(var) = factor else { continue };
            let others = parts.iter().enumerate().filter(|own| own.0 != position);
            let rest =
                others.fold(range.clone(), |rest, own| rest.plus(&own.1.scaled(&(-1).into())));
            if self.variables.len() <= var.0 {
                self.variables.resize(var.0 + 1, Interval::ALL);
            }
            let narrower = self.variables[var.0].meet(&rest.unscaled(by));
            if narrower.is_empty() {
                return false;
            }
            self.replaced.push((var.0, std::mem::replace(&mut self.variables[var.0], narrower)));
        }
        if !matches!(term.summands(), [(Factor::Var(_), _)] | []) {
            let sign = term.summands()[0].1.signum();
            self.sums.push((term.without_offset().scale(&sign), range.scaled(&sign)));
        }
        true
    }

    /// A range that is quick to find.
    fn rough(&self, term: &Term) -> Interval {
        let each = term.summands().iter().map(|(factor, by)| self.rough_factor(factor).scaled(by));
        each.fold(Interval::point(term.offset()), |sum, own| sum.plus(&own))
    }

    fn rough_factor(&self, factor: &Factor) -> Interval {
        match factor {
            Factor::Var(var) => self.variables.get(var.0).cloned().unwrap_or(Interval::ALL),
            Factor::Ite(parts) => self.rough(&parts.1).hull(&self.rough(&parts.2)),
            Factor::Binary(Operator::Mul, _) | Factor::Array(..) => Interval::ALL,
            Factor::Binary(operator, parts) => {
                self.rough(&parts.0).apply(*operator, &self.rough(&parts.1))
            }
        }
    }

    fn term(&mut self, term: &Term) -> (Term, Interval) {
        if term.summands().iter().all(|own| matches!(own.0, Factor::Var(_))) {
            return (term.clone(), self.confined(term, self.rough(term)));
        }
        let (mut simpler, mut range) =
            (Term::from(term.offset().clone()), Interval::point(term.offset()));
        for (factor, by) in term.summands() {
            let (part, own) = self.factor(factor);
            (simpler, range) = (simpler + part.scale(by), range.plus(&own.scaled(by)));
        }
        let range = self.confined(&simpler, range);
        (simpler, range)
    }

    /// The part of a term's range that the tests of its sum allow.
    fn confined(&self, term: &Term, range: Interval) -> Interval {
        let Some((_, leading)) =
            term.summands().first().filter(|_| !self.sums.is_empty() && term.as_var().is_none())
        else {
            return range;
        };
        let (sign, offset) = (leading.signum(), Interval::point(term.offset()));
        let sum = term.without_offset().scale(&sign);
        let known = self.sums.iter().filter(|own| own.0 == sum);
        let narrower =
            known.fold(range.clone(), |range, own| range.meet(&own.1.scaled(&sign).plus(&offset)));
        if narrower.is_empty() { range } else { narrower }
    }

    fn factor(&mut self, factor: &Factor) -> (Term, Interval) {
        match factor {
            Factor::Var(var) => (Term::var(*var), self.rough_factor(factor)),
            Factor::Ite(parts) => {
                let test = self.formula(&parts.0);
                let [then, otherwise] =
                    [(test.clone(), &parts.1), (test.dual(), &parts.2)].map(|(fact, value)| {
                        self.scoped(|this| this.learn(&fact).then(|| this.term(value)))
                    });
                let (term, range) = match (then, otherwise) {
                    (Some(a), Some(b)) => (Term::ite(test, a.0, b.0), a.1.hull(&b.1)),
                    (Some(only), None) | (None, Some(only)) => only,
                    (None, None) => (factor.clone().into(), Interval::ALL),
                };
                if let Some((_, low, count)) = wrap(factor)
                    && range.meet(&Interval::new(low.clone(), low + &count - 1)) != range
                {
                    self.strays.insert(count);
                }
                (term, range)
            }
            Factor::Binary(operator, operands) => {
                let (left, right) = (self.term(&operands.0), self.term(&operands.1));
                binary(*operator, left, right)
            }
            Factor::Array(..) => (factor.clone().into(), Interval::ALL),
        }
    }
}

/// The value that a factor wraps, the least result, and the modulus.
pub fn wrap(factor: &Factor) -> Option<(&Term, BigInt, BigInt)> {
    match factor {
        Factor::Binary(Operator::Mod, parts) => Some((
            &parts.0,
            BigInt::ZERO,
            parts.1.constant().filter(|own| own.is_positive())?.clone(),
        )),
        Factor::Ite(parts)
            if factor.is_wrap()
                && let Formula::Atom(_, test) = &parts.0 =>
        {
            let step = parts.2.offset() - parts.1.offset();
            let low = match step.is_positive() {
                true => (parts.1.clone() - test).constant()?.clone(),
                false => (parts.1.clone() + test).constant()? + &step + 1,
            };
            Some((&parts.1, low, step.abs()))
        }
        _ => None,
    }
}

fn binary(operator: Operator, left: (Term, Interval), right: (Term, Interval)) -> (Term, Interval) {
    let fixed = |(term, range): (Term, Interval)| {
        (range.value().map_or(term, |own| own.clone().into()), range)
    };
    let (left, right) = (fixed(left), fixed(right));
    let modulus = right.0.constant().filter(|by| by.is_positive()).and_then(|by| match operator {
        Operator::Mod => Some(by.clone()),
        Operator::Rem if left.1.is_natural() => Some(by.clone()),
        Operator::And => Some(by + 1u8).filter(|own| own.magnitude().count_ones() == 1),
        _ => None,
    });
    if let (Some(by), Some((low, high))) = (&modulus, left.1.ends()) {
        let (first, last) = (low.div_floor(by), high.div_floor(by));
        let less = |times: &BigInt| left.0.clone() - times * by;
        if first == last {
            return (less(&first), left.1.plus(&Interval::point(&-(first * by))));
        } else if (&last - &first).is_one() && SPLIT_BITS.contains(&by.bits()) && left.0.size() <= 1
        {
            let above = Formula::ge(&left.0, &last * by);
            // The case without a wrap comes first.
            let term = match last.is_positive() {
                true => Term::ite(above.dual(), less(&first), less(&last)),
                false => Term::ite(above, less(&last), less(&first)),
            };
            return (term, Interval::new(0, by - 1));
        }
    }
    if operator == Operator::Shl
        && right.1.is_within(0, MOST_CASES)
        && left.0.constant().is_some()
        && let Some((low, high)) = right.1.ends()
    {
        let shifted = |count: &BigInt| Term::binary(operator, left.0.clone(), count.clone().into());
        let counts = (0..=MOST_CASES).map(BigInt::from).filter(|own| low < own && own <= high);
        let term = counts.fold(shifted(low), |lower, own| {
            Term::ite(Formula::ge(&right.0, own.clone()), shifted(&own), lower)
        });
        return (term, left.1.apply(operator, &right.1));
    }
    let term = Term::binary(operator, left.0, right.0);
    let range = match (term.constant(), operator, left.1.value().or(right.1.value())) {
        (Some(value), ..) => Interval::point(value),
        // The checker would need non-linear arithmetic to confirm a bound.
        (None, Operator::Mul, None) => Interval::ALL,
        _ => left.1.apply(operator, &right.1),
    };
    (term, range)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use muprove_ir::Var;

    use super::*;
    use Operator::*;

    fn term(rng: &mut Rng, depth: usize) -> Term {
        match (depth, rng.u8(..8)) {
            (0, 0..2) => rng.i64(-3..17).into(),
            (0, _) => Term::var(Var(rng.usize(..2))),
            (_, 0 | 1) => term(rng, depth - 1).scale(&rng.i64(-3..4).into()) + term(rng, depth - 1),
            (_, 2) => Term::ite(atom(rng, depth - 1), term(rng, depth - 1), term(rng, depth - 1)),
            _ => {
                let operator =
                    rng.choice([Mul, Div, Rem, Mod, Mod, And, Or, Xor, Shl, Shr]).unwrap();
                let right = if rng.bool() { rng.i64(1..9).into() } else { term(rng, 0) };
                Term::binary(operator, term(rng, depth - 1), right)
            }
        }
    }

    fn atom(rng: &mut Rng, depth: usize) -> Formula {
        let relation =
            rng.choice([Relation::Ge, Relation::Ge, Relation::Eq, Relation::Ne]).unwrap();
        Formula::atom(relation, term(rng, depth) - term(rng, 0))
    }

    #[test]
    fn a_guarded_call_keeps_its_guard_and_argument_and_that_is_in_its_range() {
        let mut simplified = 0;
        for seed in 0..3000 {
            let rng = &mut Rng::with_seed(seed);
            let ranges = [(); 2].map(|()| rng.i64(-6..3)..=rng.i64(3..10));
            let (guard, argument) = (Formula::and([atom(rng, 1), atom(rng, 1)]), term(rng, 2));
            let original =
                Formula::and([guard.clone(), Formula::Call(Predicate(0), vec![argument.clone()])]);
            let mut region = Region::new(
                ranges.iter().map(|own| Interval::new(*own.start(), *own.end())).collect(),
            );
            let simpler = region.formula(&original);
            simplified += usize::from(simpler.size() < original.size());
            let test = simpler.map_calls(&mut |_, _| Formula::TRUE);
            for point in
                ranges[0].clone().flat_map(|x| ranges[1].clone().map(move |y| [x.into(), y.into()]))
            {
                let Some(truth) = guard.evaluate(&point) else { continue };
                assert_ne!(test.evaluate(&point), Some(!truth), "seed {seed}");
                if let Some(value) = argument.evaluate(&point).filter(|_| truth) {
                    assert_eq!(
                        simpler.calls()[0].1[0].evaluate(&point),
                        Some(value.clone()),
                        "seed {seed}"
                    );
                    assert_eq!(
                        region.calls[0].1[0].contains(&value.into()),
                        Formula::TRUE,
                        "seed {seed}"
                    );
                }
            }
        }
        assert!(simplified > 1000, "only {simplified} became smaller");
    }
}
