//! A conjunction of linear constraints, with a point that satisfies it.

use muprove_ir::{BigInt, Factor, Formula, Junction, Operator, Relation, Term, Var};
use num_integer::Integer;
use num_traits::{One, Signed};

use crate::smt::{Point, Stuck};

#[derive(Clone, Debug)]
pub struct Cube {
    pub literals: Vec<Literal>,
    /// It also has the quotients that the cube has introduced as further variables.
    pub point: Point,
}

/// The terms are sums of variables.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Literal {
    Ge(Term),
    Eq(Term),
    Divides(BigInt, Term),
}

impl Cube {
    /// A cube that implies `formula`, which has no quantifier and is true at `point`.
    pub fn around(formula: &Formula, point: Point) -> Result<Cube, Stuck> {
        let mut cube = Cube { literals: Vec::new(), point };
        cube.require(formula).ok_or(Stuck)?;
        Ok(cube)
    }

    pub fn formula(&self) -> Formula {
        Formula::and(self.literals.iter().map(Literal::formula))
    }

    pub fn value(&self, linear: &Term) -> BigInt {
        linear.evaluate(&self.point).expect("the point has every variable of a sum")
    }

    /// Adds a literal in its normal form, unless it says nothing new.
    pub fn add(&mut self, literal: Literal) {
        let normal = match literal {
            Literal::Divides(modulus, term) => divisibility(modulus, &term),
            _ => match literal.formula() {
                Formula::Atom(Relation::Ge, term) => Some(Literal::Ge(term)),
                Formula::Atom(_, term) => Some(Literal::Eq(term)),
                _ => None,
            },
        };
        let Some(literal) = normal else { return };
        for known in &mut self.literals {
            match (&mut *known, &literal) {
                (Literal::Ge(old), Literal::Ge(new)) if old.summands() == new.summands() => {
                    *old = new.min(old).clone();
                    return;
                }
                (known, _) if *known == literal => return,
                _ => {}
            }
        }
        self.literals.push(literal);
    }

    fn require(&mut self, formula: &Formula) -> Option<()> {
        match formula {
            Formula::Bool(value) => return value.then_some(()),
            Formula::Atom(relation, term) => {
                let term = self.linear(term)?;
                let value = self.value(&term);
                relation.holds(&value).then_some(())?;
                self.add(match relation {
                    Relation::Ge => Literal::Ge(term),
                    Relation::Eq => Literal::Eq(term),
                    Relation::Ne => Literal::Ge(term.scale(&value.signum()) - 1),
                });
            }
            Formula::Junction(Junction::And, parts) => {
                parts.iter().try_for_each(|part| self.require(part))?
            }
            Formula::Junction(Junction::Or, parts) => {
                let holds = |part: &&Formula| part.evaluate(&self.point) == Some(true);
                self.require(parts.iter().find(holds)?)?
            }
            Formula::Call(..) | Formula::Quantified(..) => return None,
        }
        Some(())
    }

    /// A sum of variables that equals `term` throughout the cube, which shrinks as it has to.
    fn linear(&mut self, term: &Term) -> Option<Term> {
        if term.size() == 0 {
            return Some(term.clone());
        }
        let mut sum = Term::from(term.offset().clone());
        for (factor, coefficient) in term.summands() {
            let value = match factor {
                Factor::Var(var) => Term::var(*var),
                Factor::Array(..) => return None,
                Factor::Ite(parts) => {
                    let (condition, then, otherwise) = &**parts;
                    let holds = condition.evaluate(&self.point)?;
                    self.require(&if holds { condition.clone() } else { condition.dual() })?;
                    self.linear(if holds { then } else { otherwise })?
                }
                Factor::Binary(operator, operands) => {
                    let (left, right) = (self.linear(&operands.0)?, self.linear(&operands.1)?);
                    let by = self.value(&right);
                    self.add(Literal::Eq(right - by.clone()));
                    self.by_constant(*operator, left, &by)?
                }
            };
            sum = sum + value.scale(coefficient);
        }
        Some(sum)
    }

    fn by_constant(&mut self, operator: Operator, left: Term, by: &BigInt) -> Option<Term> {
        let value = self.value(&left);
        let result = operator.apply(&value, by)?;
        let power = || Operator::Shl.apply(&BigInt::one(), by);
        Some(match operator {
            Operator::Mul => left.scale(by),
            Operator::Shl => left.scale(&power()?),
            Operator::Shr => self.floor(left, &power()?),
            Operator::Mod => left.clone() - self.floor(left, &by.abs()).scale(&by.abs()),
            Operator::Div | Operator::Rem => {
                let sign = BigInt::from(if value.is_negative() { -1 } else { 1 });
                let size = left.clone().scale(&sign);
                self.add(Literal::Ge(size.clone()));
                let quotient = self.floor(size, &by.abs()).scale(&(sign * by.signum()));
                if operator == Operator::Div { quotient } else { left - quotient.scale(by) }
            }
            // The result is linear in the bits above the mask, once those below are fixed.
            Operator::And | Operator::Or | Operator::Xor => {
                let period = BigInt::one() << (by.bits() + 1);
                let slope = (operator.apply(&(&value + &period), by)? - &result) / &period;
                self.add(Literal::Divides(period, left.clone() - value.clone()));
                (left - value).scale(&slope) + result
            }
        })
    }

    /// A new variable for the quotient, rounded down.
    fn floor(&mut self, term: Term, divisor: &BigInt) -> Term {
        let quotient = Term::var(Var(self.point.len()));
        self.point.push(self.value(&term).div_floor(divisor));
        let rest = term - quotient.clone().scale(divisor);
        self.add(Literal::Ge(Term::from(divisor - 1) - &rest));
        self.add(Literal::Ge(rest));
        quotient
    }
}

/// The normal form of a divisibility that has a solution, or `None` if it always holds.
fn divisibility(modulus: BigInt, term: &Term) -> Option<Literal> {
    let common = term.summands().iter().fold(modulus.clone(), |gcd, (_, c)| gcd.gcd(c));
    let (modulus, reduced) = (&modulus / &common, |c: &BigInt| c / &common);
    // Scaled so that the first coefficient is 1, if it can be.
    let mut leading = term.summands().iter().map(|(_, c)| reduced(c).mod_floor(&modulus));
    let inverse = leading.find(Signed::is_positive)?.modinv(&modulus).unwrap_or(BigInt::one());
    let normal = |c: &BigInt| (reduced(c) * &inverse).mod_floor(&modulus);
    let summands = term.summands().iter().map(|(factor, c)| (factor.clone(), normal(c)));
    let term = Term::sum(summands.collect(), normal(term.offset()));
    Some(Literal::Divides(modulus, term))
}

impl Literal {
    pub fn term(&self) -> &Term {
        let (Literal::Ge(term) | Literal::Eq(term) | Literal::Divides(_, term)) = self;
        term
    }

    pub fn formula(&self) -> Formula {
        match self {
            Literal::Ge(term) => Formula::ge(term, 0),
            Literal::Eq(term) => Formula::eq(term, 0),
            Literal::Divides(modulus, term) => Formula::eq(
                Term::binary(Operator::Mod, term.without_offset(), modulus.clone().into()),
                (-term.offset()).mod_floor(modulus),
            ),
        }
    }

    /// The literal as atoms, with two inequalities for an equation.
    pub fn halves(&self) -> Vec<Formula> {
        match self {
            Literal::Eq(term) => vec![Formula::ge(term, 0), Formula::le(term, 0)],
            Literal::Ge(_) | Literal::Divides(..) => vec![self.formula()],
        }
    }
}
