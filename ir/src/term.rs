//! Integer terms, kept as sums of factors with big-integer coefficients.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::{Add, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use serde::{Deserialize, Serialize};

use crate::array::Access;
use crate::{Formula, Operator, Substitution};

crate::index_type! {
    /// An integer variable: of a program, or a parameter or bound variable of an equation.
    #[derive(Serialize, Deserialize)]
    Var
}

/// `c₁·f₁ + … + cₙ·fₙ + c`. The factors are sorted and distinct, and no `cᵢ` is zero.
///
/// ```
/// use muprove_ir::{Term, Var};
/// let x = Term::var(Var(0));
/// assert_eq!((x.clone() + 1) - x, Term::from(1));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Term {
    summands: Cow<'static, [(Factor, BigInt)]>,
    offset: BigInt,
}

/// The first variables, and their negations. Most terms of a large system have just one of these.
static VARIABLES: [(Factor, BigInt); 4096] =
    numbered([const { (Factor::Var(Var(0)), BigInt::ONE) }; _]);
static NEGATIONS: [(Factor, BigInt); 4096] =
    numbered([const { (Factor::Var(Var(0)), BigInt::NEG_ONE) }; _]);

const fn numbered<const N: usize>(mut all: [(Factor, BigInt); N]) -> [(Factor, BigInt); N] {
    let mut next = 0;
    while next < N {
        if let Factor::Var(var) = &mut all[next].0 {
            var.0 = next;
        }
        next += 1;
    }
    all
}

/// The summands of `coefficient · factor`, if they are in a table.
fn shared(factor: &Factor, coefficient: &BigInt) -> Option<Cow<'static, [(Factor, BigInt)]>> {
    let (Factor::Var(var), true) = (factor, coefficient.magnitude().is_one()) else { return None };
    let table = if coefficient.is_positive() { &VARIABLES } else { &NEGATIONS };
    table.get(var.0..=var.0).map(Cow::Borrowed)
}

/// What a sum cannot take apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Factor {
    Var(Var),
    Binary(Operator, Arc<(Term, Term)>),
    /// A condition without calls, the value where it holds, and the value elsewhere.
    Ite(Arc<(Formula, Term, Term)>),
    /// An operation on an array. Only a load is an integer.
    Array(Access, Arc<[Term]>),
}

/// Gives the value of a load, from its width and its operands.
pub(crate) type Load<'a> = dyn Fn(u32, &[Term]) -> Option<BigInt> + 'a;

impl Factor {
    /// Whether it is a bit operator, a shift, or a remainder such as wrapping takes.
    pub fn is_of_bits(&self) -> bool {
        self.is_bitwise() || matches!(self, Factor::Binary(Operator::Mod, _))
    }

    pub fn is_bitwise(&self) -> bool {
        use Operator::{And, Or, Shl, Shr, Xor};
        matches!(self, Factor::Binary(And | Or | Xor | Shl | Shr, _))
    }

    /// With other operands.
    pub fn map_terms(&self, replace: &impl Fn(&Term) -> Term) -> Term {
        match self {
            Factor::Var(var) => Term::var(*var),
            Factor::Binary(operator, parts) => {
                Term::binary(*operator, replace(&parts.0), replace(&parts.1))
            }
            Factor::Ite(parts) => {
                Term::ite(parts.0.map_terms(replace), replace(&parts.1), replace(&parts.2))
            }
            Factor::Array(access, operands) => {
                Term::access(*access, operands.iter().map(replace).collect())
            }
        }
    }

    /// Whether it chooses between a sum and the same one less a multiple of 256, as wrapping does.
    pub fn is_wrap(&self) -> bool {
        matches!(self, Factor::Ite(parts) if parts.1.constant().is_none()
            && parts.1.summands == parts.2.summands
            && (&parts.1.offset - &parts.2.offset).trailing_zeros() >= Some(8))
    }
}

impl Term {
    /// The sum with a term in place of each factor.
    pub fn map_factors(&self, mut replace: impl FnMut(&Factor) -> Term) -> Term {
        let each = self.summands().iter().map(|(factor, scale)| replace(factor).scale(scale));
        each.fold(self.offset.clone().into(), |sum: Term, own| sum + own)
    }

    pub fn var(var: Var) -> Term {
        match VARIABLES.get(var.0..=var.0) {
            Some(shared) => Term { summands: Cow::Borrowed(shared), offset: BigInt::ZERO },
            None => Factor::Var(var).into(),
        }
    }

    /// The first so many variables.
    pub fn parameters(arity: usize) -> Vec<Term> {
        (0..arity).map(|i| Term::var(Var(i))).collect()
    }

    /// The term with the `i`th argument for `Var(i)`.
    pub fn on(&self, arguments: &[Term]) -> Term {
        Substitution::arguments(arguments, 0).term(self)
    }

    /// The normal form of any sum.
    pub fn sum(mut parts: Vec<(Factor, BigInt)>, offset: BigInt) -> Term {
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        parts.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        parts.retain(|(_, coefficient)| !coefficient.is_zero());
        let known = match &parts[..] {
            [] => Some(Cow::default()),
            [(factor, coefficient)] => shared(factor, coefficient),
            _ => None,
        };
        Term { summands: known.unwrap_or(parts.into()), offset }
    }

    pub fn binary(operator: Operator, left: Term, right: Term) -> Term {
        if let (Some(a), Some(b)) = (left.constant(), right.constant())
            && let Some(value) = operator.apply(a, b)
        {
            return value.into();
        }
        // A constant operand of a commutative operator goes to the right.
        let swap = operator.commutes()
            && (left.constant().is_some(), &left) > (right.constant().is_some(), &right);
        let (left, right) = if swap { (right, left) } else { (left, right) };
        let scale = right.constant().and_then(|constant| match operator {
            Operator::Mul => Some(constant.clone()),
            Operator::Shl => operator.apply(&BigInt::one(), constant),
            Operator::Div if constant.abs().is_one() => Some(constant.clone()),
            Operator::Rem | Operator::Mod if constant.abs().is_one() => Some(BigInt::zero()),
            _ => None,
        });
        match scale {
            Some(scale) => left.scale(&scale),
            None => Factor::Binary(operator, Arc::new((left, right))).into(),
        }
    }

    pub fn ite(condition: Formula, then: Term, otherwise: Term) -> Term {
        match condition {
            Formula::Bool(true) => then,
            Formula::Bool(false) => otherwise,
            _ if then == otherwise => then,
            _ => Factor::Ite(Arc::new((condition, then, otherwise))).into(),
        }
    }

    /// 1 where `condition` holds and 0 elsewhere.
    pub fn indicator(condition: Formula) -> Term {
        Term::ite(condition, 1.into(), 0.into())
    }

    pub fn abs(self) -> Term {
        Term::ite(Formula::ge(self.clone(), 0), self.clone(), -self)
    }

    pub fn scale(mut self, by: &BigInt) -> Term {
        if by.is_zero() {
            return Term::default();
        }
        if by.is_one() {
            return self;
        }
        self.offset *= by;
        if let [(factor, coefficient)] = self.summands()
            && let Some(summands) = shared(factor, &(coefficient * by))
        {
            return Term { summands, ..self };
        }
        self.summands.to_mut().iter_mut().for_each(|(_, coefficient)| *coefficient *= by);
        self
    }

    /// Whether a factor at any depth is a `wanted` one.
    pub fn has_factor(&self, wanted: &impl Fn(&Factor) -> bool) -> bool {
        let has = |term: &Term| term.has_factor(wanted);
        self.summands().iter().any(|(factor, _)| {
            wanted(factor)
                || match factor {
                    Factor::Var(_) => false,
                    Factor::Binary(_, operands) => has(&operands.0) || has(&operands.1),
                    Factor::Ite(parts) => {
                        parts.0.has_factor(wanted) || has(&parts.1) || has(&parts.2)
                    }
                    Factor::Array(_, operands) => operands.iter().any(has),
                }
        })
    }

    pub fn summands(&self) -> &[(Factor, BigInt)] {
        &self.summands
    }

    pub fn offset(&self) -> &BigInt {
        &self.offset
    }

    /// The term less its offset.
    pub fn without_offset(&self) -> Term {
        Term { summands: self.summands.clone(), offset: BigInt::zero() }
    }

    pub fn constant(&self) -> Option<&BigInt> {
        self.summands.is_empty().then_some(&self.offset)
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Some(Factor::Var(var)) = self.as_factor() { Some(*var) } else { None }
    }

    /// The factor, if the term is nothing else.
    pub fn as_factor(&self) -> Option<&Factor> {
        match self.summands() {
            [(factor, one)] if one.is_one() && self.offset.is_zero() => Some(factor),
            _ => None,
        }
    }

    /// `(c, rest)` such that the term is `c·var + rest`, unless `var` is inside a factor.
    pub fn isolate(&self, var: Var) -> Option<(BigInt, Term)> {
        let mut rest = self.clone();
        let position = rest.summands.iter().position(|(factor, _)| *factor == Factor::Var(var));
        let coefficient =
            position.map(|at| rest.summands.to_mut().remove(at).1).unwrap_or_default();
        (!rest.mentions(var)).then_some((coefficient, rest))
    }

    /// Calls `visit` on every occurrence of a free variable.
    pub fn each_var(&self, visit: &mut dyn FnMut(Var)) {
        for (factor, _) in self.summands() {
            match factor {
                Factor::Var(var) => visit(*var),
                Factor::Binary(_, operands) => {
                    operands.0.each_var(visit);
                    operands.1.each_var(visit);
                }
                Factor::Ite(parts) => {
                    parts.0.each_var(visit);
                    parts.1.each_var(visit);
                    parts.2.each_var(visit);
                }
                Factor::Array(_, operands) => operands.iter().for_each(|own| own.each_var(visit)),
            }
        }
    }

    pub fn vars(&self) -> BTreeSet<Var> {
        let mut vars = BTreeSet::new();
        self.each_var(&mut |var| _ = vars.insert(var));
        vars
    }

    pub fn mentions(&self, var: Var) -> bool {
        let mut found = false;
        self.each_var(&mut |other| found |= other == var);
        found
    }

    /// The number of operators in the term other than sums.
    pub fn size(&self) -> usize {
        let size = |(factor, _): &(Factor, BigInt)| match factor {
            Factor::Var(_) => 0,
            Factor::Binary(_, operands) => 1 + operands.0.size() + operands.1.size(),
            Factor::Ite(parts) => parts.0.size() + parts.1.size() + parts.2.size(),
            Factor::Array(_, operands) => 1 + operands.iter().map(Term::size).sum::<usize>(),
        };
        self.summands.iter().map(size).sum()
    }

    /// Whether linear arithmetic can express the term exactly.
    pub fn is_linear(&self) -> bool {
        self.summands.iter().all(|(factor, _)| match factor {
            Factor::Var(_) => true,
            Factor::Binary(operator, operands) => {
                let defined = |by| operator.apply(&BigInt::one(), by).is_some();
                operands.0.is_linear() && operands.1.constant().is_some_and(defined)
            }
            Factor::Ite(parts) => parts.0.is_linear() && parts.1.is_linear() && parts.2.is_linear(),
            Factor::Array(..) => false,
        })
    }

    /// The value for `values[i]` as `Var(i)`, or `None` where an operator is undefined or an array
    /// is needed.
    pub fn evaluate(&self, values: &[BigInt]) -> Option<BigInt> {
        self.evaluate_with(values, &|_, _| None)
    }

    pub(crate) fn evaluate_with(&self, values: &[BigInt], load: &Load) -> Option<BigInt> {
        if let Some(var) = self.as_var() {
            return values.get(var.0).cloned();
        }
        let mut total = self.offset.clone();
        for (factor, coefficient) in self.summands() {
            total += match factor {
                Factor::Var(var) if coefficient.is_one() => values.get(var.0)?.clone(),
                Factor::Var(var) => coefficient * values.get(var.0)?,
                Factor::Binary(operator, operands) => {
                    let (left, right) = &**operands;
                    coefficient
                        * operator.apply(
                            &left.evaluate_with(values, load)?,
                            &right.evaluate_with(values, load)?,
                        )?
                }
                Factor::Ite(parts) => {
                    let chosen =
                        if parts.0.evaluate_with(values, load)? { &parts.1 } else { &parts.2 };
                    coefficient * chosen.evaluate_with(values, load)?
                }
                Factor::Array(Access::Load(bytes), operands) => {
                    coefficient * load(*bytes, operands)?
                }
                Factor::Array(..) => return None,
            };
        }
        Some(total)
    }
}

impl From<Factor> for Term {
    fn from(factor: Factor) -> Term {
        Term { summands: vec![(factor, BigInt::one())].into(), offset: BigInt::zero() }
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Term {
        Term::var(var)
    }
}

impl From<BigInt> for Term {
    fn from(offset: BigInt) -> Term {
        Term { summands: Cow::default(), offset }
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        BigInt::from(value).into()
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

impl<T: Into<Term>> Add<T> for Term {
    type Output = Term;

    fn add(self, other: T) -> Term {
        let other = other.into();
        let offset = self.offset + other.offset;
        if self.summands.is_empty() || other.summands.is_empty() {
            let summands = if self.summands.is_empty() { other.summands } else { self.summands };
            return Term { summands, offset };
        }
        let mut summands = self.summands.into_owned();
        summands.extend_from_slice(&other.summands);
        Term::sum(summands, offset)
    }
}

impl<T: Into<Term>> Sub<T> for Term {
    type Output = Term;

    fn sub(self, other: T) -> Term {
        self + -other.into()
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        self.scale(&BigInt::NEG_ONE)
    }
}
