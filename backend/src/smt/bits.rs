//! Formulas whose variables are all bounded, as Z3's bit vectors.
//!
//! Each term is a signed vector that is wide enough for all its values, so nothing wraps and the
//! meaning is that of the integers. Bit operators are exact, which linear arithmetic cannot make them.

use std::collections::HashMap;

use muprove_ir::{
    BigInt, Factor, Formula, Junction, Operator, Quantifier, Relation, Substitution, Term, Var,
};
use num_traits::{One, Signed, ToPrimitive};
use z3::SatResult;
use z3::ast::{Ast, BV, Bool};

use super::{Point, solver};
use crate::interval::Interval;

/// No vector is wider, and a shift by more counts as undefined.
const WIDEST: u32 = 512;
const LONGEST_SHIFT: u32 = 128;

/// A term's vector, the least and the greatest of its values, and where it may be undefined.
#[derive(Clone)]
struct Number {
    bits: BV,
    low: BigInt,
    high: BigInt,
    doubts: Vec<Bool>,
}

/// Values for the first so many `variables` that make a formula with bits true, if it has any. `None` if
/// a variable has neither bounds nor a defining equation among its conjuncts, or Z3 is too slow.
pub fn satisfy(formula: &Formula, variables: usize, milliseconds: u32) -> Option<Option<Point>> {
    formula.has_factor(&Factor::is_of_bits).then_some(())?;
    model(formula, variables, milliseconds)
}

/// Like [`satisfy`], for any formula. An ∃ that only junctions stand above may bound its own variable.
pub fn model(formula: &Formula, variables: usize, milliseconds: u32) -> Option<Option<Point>> {
    let (mut unused, mut lifted) = (variables.max(formula.first_unused()), Vec::new());
    let opened = opened(formula, &mut unused, &mut lifted);
    let formula = &Formula::and(lifted.into_iter().chain([opened]));
    let mut numbers = Numbers(HashMap::new());
    let parts = formula.parts(Junction::And);
    let solver = solver("qfbv", Some(milliseconds));
    for var in formula.vars() {
        let number = numbers.variable(var, parts)?;
        if number.bits.is_const() {
            let [low, high] =
                [&number.low, &number.high].map(|own| constant(own, number.bits.get_size()));
            solver.assert(number.bits.bvsge(low?) & number.bits.bvsle(high?));
        }
        numbers.0.insert(var, number);
    }
    for part in parts {
        let (truth, doubts) = numbers.formula(part)?;
        solver.assert(Bool::or(&[doubts, vec![truth]].concat()));
    }
    match solver.check() {
        SatResult::Unsat => return Some(None),
        SatResult::Unknown => return None,
        SatResult::Sat => {}
    }
    let (model, mut point) =
        (solver.get_model()?, vec![BigInt::ZERO; variables.max(formula.first_unused())]);
    for (var, number) in &numbers.0 {
        point[var.0] = super::number(&model.eval(&number.bits.to_int(true), true)?.into())?;
    }
    (formula.evaluate(&point) == Some(true)).then_some(Some(point))
}

/// The formula with a new variable for each ∃. What bounds or defines those is `lifted` out, since it
/// can be met whatever the others are.
fn opened(formula: &Formula, unused: &mut usize, lifted: &mut Vec<Formula>) -> Formula {
    match formula {
        Formula::Junction(junction, parts) => {
            Formula::junction(*junction, parts.iter().map(|part| opened(part, unused, lifted)))
        }
        Formula::Quantified(Quantifier::Exists, bound, body) => {
            let var = Var(*unused);
            *unused += 1;
            let body = Substitution::one(body, *bound, &var.into());
            let parts = body.parts(Junction::And);
            let own = parts.iter().filter_map(Interval::asked).filter(|own| own.0 == var);
            let range = own.fold(Interval::ALL, |range, own| range.meet(&own.1));
            let defines = |part: &&Formula| matches!(part, Formula::Atom(Relation::Eq, term) if term.isolate(var).is_some_and(|own| own.0.abs().is_one()));
            match parts.iter().find(defines) {
                Some(definition) => lifted.push(definition.clone()),
                None if !range.is_empty() => lifted.push(range.contains(&var.into())),
                None => {}
            }
            opened(&body, unused, lifted)
        }
        _ => formula.clone(),
    }
}

struct Numbers(HashMap<Var, Number>);

impl Numbers {
    /// A variable that the conjuncts define by earlier ones, or else bound.
    fn variable(&self, var: Var, parts: &[Formula]) -> Option<Number> {
        let (mut low, mut high) = (None::<BigInt>, None::<BigInt>);
        for part in parts {
            let Formula::Atom(relation, term) = part else { continue };
            let Some((scale, rest)) = term.isolate(var).filter(|own| own.0.abs().is_one()) else {
                continue;
            };
            let edge = rest.scale(&-&scale);
            match (relation, edge.constant()) {
                (Relation::Eq, _) if let defined @ Some(_) = self.term(&edge) => return defined,
                (Relation::Ge, Some(edge)) if scale.is_one() => low = low.max(Some(edge.clone())),
                (Relation::Ge, Some(edge)) => {
                    high = Some(high.map_or(edge.clone(), |own| own.min(edge.clone())))
                }
                _ => {}
            }
        }
        let (low, high) = low.zip(high)?;
        let bits = BV::new_const(format!("v{}", var.0), width(&low, &high)?);
        Some(Number { bits, low, high, doubts: Vec::new() })
    }

    fn formula(&self, formula: &Formula) -> Option<(Bool, Vec<Bool>)> {
        Some(match formula {
            Formula::Bool(truth) => (Bool::from_bool(*truth), Vec::new()),
            Formula::Atom(relation, term) => {
                let (left, right) =
                    (self.term(&term.without_offset())?, Number::of(&-term.offset())?);
                let size = left.bits.get_size().max(right.bits.get_size());
                let (a, b) = (left.at(size), right.at(size));
                let truth = match relation {
                    Relation::Ge => a.bvsge(b),
                    Relation::Eq => a.eq(b),
                    Relation::Ne => a.eq(b).not(),
                };
                (truth, left.doubts)
            }
            Formula::Junction(junction, parts) => {
                let (truths, doubts): (Vec<_>, Vec<_>) =
                    parts.iter().map(|own| self.formula(own)).collect::<Option<_>>()?;
                (
                    if *junction == Junction::And { Bool::and(&truths) } else { Bool::or(&truths) },
                    any(doubts.concat()),
                )
            }
            Formula::Call(..) | Formula::Quantified(..) => return None,
        })
    }

    fn term(&self, term: &Term) -> Option<Number> {
        let (mut low, mut high, mut parts) =
            (term.offset().clone(), term.offset().clone(), Vec::new());
        for (factor, scale) in term.summands() {
            let part = self.factor(factor)?;
            let (a, b) = (&part.low * scale, &part.high * scale);
            (low, high) = (low + (&a).min(&b), high + (&a).max(&b));
            parts.push((part, scale));
        }
        let size = width(&low, &high)?;
        let (mut bits, mut doubts) = (constant(term.offset(), size)?, Vec::new());
        for (part, scale) in parts {
            let product = part.at(size).bvmul(constant(&scale.abs(), size)?);
            bits = if scale.is_negative() { bits.bvsub(product) } else { bits.bvadd(product) };
            doubts.extend(part.doubts);
        }
        Some(Number { bits, low, high, doubts: any(doubts) })
    }

    fn factor(&self, factor: &Factor) -> Option<Number> {
        match factor {
            Factor::Var(var) => self.0.get(var).cloned(),
            Factor::Binary(operator, operands) => {
                self.term(&operands.0)?.apply(*operator, self.term(&operands.1)?)
            }
            Factor::Ite(parts) => {
                let ((test, mut doubts), a, b) =
                    (self.formula(&parts.0)?, self.term(&parts.1)?, self.term(&parts.2)?);
                let (low, high) = ((&a.low).min(&b.low).clone(), (&a.high).max(&b.high).clone());
                let size = width(&low, &high)?;
                doubts.extend(
                    a.doubts
                        .iter()
                        .map(|own| own & &test)
                        .chain(b.doubts.iter().map(|own| own & test.not())),
                );
                Some(Number {
                    bits: test.ite(&a.at(size), &b.at(size)),
                    low,
                    high,
                    doubts: any(doubts),
                })
            }
            Factor::Array(..) => None,
        }
    }
}

impl Number {
    fn of(value: &BigInt) -> Option<Number> {
        let bits = constant(value, width(value, value)?)?;
        Some(Number { bits, low: value.clone(), high: value.clone(), doubts: Vec::new() })
    }

    /// So many of its low bits.
    fn at(&self, size: u32) -> BV {
        match size.checked_sub(self.bits.get_size()) {
            Some(more) => self.bits.sign_ext(more),
            None => self.bits.extract(size - 1, 0),
        }
    }

    fn magnitude(&self) -> BigInt {
        self.low.abs().max(self.high.abs())
    }

    fn apply(self, operator: Operator, by: Number) -> Option<Number> {
        let (natural, most) = ([&self, &by].map(|own| !own.low.is_negative()), by.magnitude());
        let shift = most.to_u32().map_or(LONGEST_SHIFT, |own| own.min(LONGEST_SHIFT));
        let widest = self.bits.get_size().max(by.bits.get_size());
        let around =
            |natural: bool, size: BigInt| (if natural { BigInt::ZERO } else { -&size }, size);
        let (low, high) = match operator {
            Operator::Mul => around(natural == [true; 2], self.magnitude() * most),
            Operator::Div => around(natural == [true; 2], self.magnitude()),
            Operator::Rem => around(natural[0], most),
            Operator::Mod => around(true, (most - 1u8).max(BigInt::ZERO)),
            Operator::And if natural[1] => around(true, by.high.clone()),
            Operator::And | Operator::Or | Operator::Xor => {
                let half = BigInt::one() << (widest - 1);
                (if natural == [true; 2] { BigInt::ZERO } else { -&half }, half - 1)
            }
            Operator::Shl => around(natural[0], self.magnitude() << shift),
            Operator::Shr => around(natural[0], self.magnitude()),
        };
        // A count of up to the longest shift fits nine bits.
        let size = width(&low, &high)?.max(widest + 1).max(9);
        let (a, b, zero) = (self.at(size), by.at(size), BV::from_u64(0, size));
        let mask =
            (by.low == by.high && by.low.magnitude().count_ones() == 1).then(|| by.low.abs() - 1u8);
        let bits = match operator {
            Operator::Mul => a.bvmul(&b),
            Operator::Div => a.bvsdiv(&b),
            Operator::Rem => a.bvsrem(&b),
            Operator::Mod if let Some(mask) = mask => a.bvand(constant(&mask, size)?),
            Operator::Mod => a.bvsmod(b.bvslt(&zero).ite(&b.bvneg(), &b)),
            Operator::And => a.bvand(&b),
            Operator::Or => a.bvor(&b),
            Operator::Xor => a.bvxor(&b),
            Operator::Shl => a.bvshl(&b),
            Operator::Shr => a.bvashr(&b),
        };
        let undefined = match operator {
            Operator::Div | Operator::Rem | Operator::Mod => Some(b.eq(&zero)),
            Operator::Shl | Operator::Shr => Some(b.bvugt(BV::from_u64(shift.into(), size))),
            Operator::Mul | Operator::And | Operator::Or | Operator::Xor => None,
        };
        let doubts = any([self.doubts, by.doubts, Vec::from_iter(undefined)].concat());
        Some(Number { bits: bits.extract(width(&low, &high)? - 1, 0), low, high, doubts })
    }
}

/// At most one doubt for all of these.
fn any(doubts: Vec<Bool>) -> Vec<Bool> {
    if doubts.len() > 1 { vec![Bool::or(&doubts)] } else { doubts }
}

/// How many bits every signed number from `low` to `high` fits.
fn width(low: &BigInt, high: &BigInt) -> Option<u32> {
    let bits = |own: &BigInt| if own.is_negative() { (!own).bits() } else { own.bits() };
    u32::try_from(bits(low).max(bits(high)) + 1).ok().filter(|&own| own <= WIDEST)
}

fn constant(value: &BigInt, size: u32) -> Option<BV> {
    BV::from_str(size, &(value & ((BigInt::one() << size) - 1u8)).to_string())
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use Operator::*;

    fn term(rng: &mut Rng, depth: usize) -> Term {
        match (depth, rng.u8(..8)) {
            (0, 0..2) => rng.i64(-9..17).into(),
            (0, _) => Term::var(Var(rng.usize(..2))),
            (_, 0) => term(rng, depth - 1).scale(&rng.i64(-5..5).into()) + term(rng, depth - 1),
            (_, 1) => {
                Term::ite(Formula::gt(term(rng, 0), 0), term(rng, depth - 1), term(rng, depth - 1))
            }
            _ => {
                let operator = rng.choice([Mul, Div, Rem, Mod, And, Or, Xor, Shl, Shr]).unwrap();
                Term::binary(operator, term(rng, depth - 1), term(rng, depth / 2))
            }
        }
    }

    #[test]
    fn it_agrees_with_trying_every_value() {
        let mut answers = [0; 2];
        for seed in 0..400 {
            let rng = &mut Rng::with_seed(seed);
            let ranges = [(); 2].map(|()| rng.i64(-8..2)..=rng.i64(2..9));
            let bounds = ranges.iter().zip(0..).map(|(own, var)| {
                Formula::within(Var(var), &((*own.start()).into()..=(*own.end()).into()))
            });
            let named = Formula::eq(Var(2), term(rng, 2));
            let formula =
                Formula::and(bounds.chain([
                    named,
                    Formula::eq(term(rng, 2) + Term::var(Var(2)), rng.i64(-20..20)),
                ]));
            let Some(found) = satisfy(&formula, 3, 60_000) else { continue };
            let pairs = ranges[0].clone().flat_map(|x| ranges[1].clone().map(move |y| (x, y)));
            let mut points =
                pairs.flat_map(|(x, y)| (-300..300).map(move |z| [x, y, z].map(BigInt::from)));
            match &found {
                Some(point) => assert_eq!(formula.evaluate(point), Some(true), "seed {seed}"),
                None => {
                    assert!(points.all(|own| formula.evaluate(&own) != Some(true)), "seed {seed}")
                }
            }
            answers[usize::from(found.is_some())] += 1;
        }
        assert!(answers.iter().all(|count| *count > 20), "{answers:?}");
    }
}
