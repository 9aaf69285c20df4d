//! Evaluates one body on values, as far as its calls.

use std::rc::Rc;

use muprove_ir::array::{Access, Layout};
use muprove_ir::{Factor, Formula, Int, Junction, Predicate, Quantifier, Relation, Term};

use super::load::load;
use super::symbols::{Meaning, Symbols};
use super::value::{Array, Content, Patch, Value};
use crate::check::code::{Binding, Code, Expr, Test};
use crate::interval::Interval;

/// What is left to prove of a body.
#[derive(Clone)]
pub enum Duty {
    Settled(bool),
    Call(Predicate, Vec<(usize, Value)>),
    /// A test and further parts, with their numbers. The parts are right only where the test
    /// leaves the junction to them.
    Junction(Junction, Box<Formula>, Vec<(usize, Duty)>),
    Bound(Box<(Bound, Duty)>),
}

/// The value that a quantifier's variable has been given.
#[derive(Clone)]
pub struct Bound {
    pub quantifier: Quantifier,
    /// Whether its player had no choice.
    pub defined: bool,
    pub value: Value,
}

pub struct Evaluator<'a> {
    pub symbols: &'a mut Symbols,
    pub registers: &'a [Value],
    /// The values for the ∃ that come next.
    pub choices: &'a [Value],
    /// Whether a ∀ gets one value in place of a symbol, which proves nothing.
    pub samples: bool,
    pub locals: Vec<Value>,
    /// Whether a value could not be had, so that the result means nothing.
    pub stuck: bool,
}

impl Duty {
    /// Who has won, if it is that plain.
    fn outcome(&self) -> Option<bool> {
        match self {
            Duty::Settled(won) => Some(*won),
            Duty::Bound(inner) => inner.1.outcome(),
            Duty::Call(..) | Duty::Junction(..) => None,
        }
    }

    /// A test that must be true for it to be won.
    pub fn guard(&self) -> Formula {
        match self {
            Duty::Bound(inner) if inner.0.defined || inner.0.quantifier == Quantifier::Exists => {
                inner.1.guard()
            }
            Duty::Junction(Junction::And, test, parts) => {
                Formula::and(parts.iter().map(|part| part.1.guard()).chain([(**test).clone()]))
            }
            Duty::Junction(Junction::Or, test, parts) if parts.is_empty() => (**test).clone(),
            _ => Formula::TRUE,
        }
    }
}

impl Evaluator<'_> {
    pub fn duty(&mut self, code: &Code) -> Duty {
        match code {
            Code::Test(test) => self.junction(Junction::And, test, &[]),
            Code::Call(callee, moves) => {
                Duty::Call(*callee, moves.iter().map(|(to, own)| (*to, self.value(own))).collect())
            }
            Code::Junction(junction, test, parts) => self.junction(*junction, test, parts),
            Code::Bind(quantifier, binding, body) => {
                let choices = self.choices;
                let value = match (binding, quantifier) {
                    (Binding::Defined(value), _) => self.value(value),
                    (Binding::Open(range, ..), Quantifier::Forall) if !self.samples => {
                        Term::var(self.symbols.free((**range).clone())).into()
                    }
                    (Binding::Open(range, ..), Quantifier::Exists) if !choices.is_empty() => {
                        let inside = |own: Term| range.contains(&own) == Formula::TRUE;
                        if **range != Interval::ALL && !choices[0].term().is_some_and(inside) {
                            return Duty::Settled(false);
                        }
                        self.choices = &choices[1..];
                        choices[0].clone()
                    }
                    (Binding::Open(_, default, _), _) => Value::Known(default.clone()),
                };
                self.locals.push(value);
                let body = self.duty(body);
                self.choices = choices;
                let value = self.locals.pop().expect("it has just been pushed");
                let defined = matches!(binding, Binding::Defined(_));
                Duty::Bound(Box::new((Bound { quantifier: *quantifier, defined, value }, body)))
            }
        }
    }

    fn junction(&mut self, junction: Junction, test: &Test, parts: &[(usize, Code)]) -> Duty {
        let (test, unit) = (self.test(test), junction.unit());
        let outer = match &test {
            Formula::Bool(value) if *value != unit => return Duty::Settled(*value),
            Formula::Bool(_) => None,
            _ => Some(self.symbols.bounds.clone()),
        };
        let possible =
            outer.is_none() || self.symbols.learn(&if unit { test.clone() } else { test.dual() });
        // One that is settled is kept if there is no other, for the values that it has bound.
        let (mut first, mut open, mut settled) =
            (None, Vec::new(), Duty::Settled(unit == possible));
        for (number, part) in parts.iter().filter(|_| possible) {
            let duty = self.duty(part);
            match duty.outcome() {
                Some(won) if won != unit => {
                    (first, open, settled) = (None, Vec::new(), duty);
                    break;
                }
                Some(_) => settled = duty,
                None if first.is_none() => first = Some((*number, duty)),
                None => open.push((*number, duty)),
            }
        }
        let known = outer.is_none();
        outer.into_iter().for_each(|bounds| self.symbols.bounds = bounds);
        match first {
            None if known || settled.outcome() != Some(unit) => settled,
            Some((_, only)) if known && open.is_empty() => only,
            _ => {
                open.splice(0..0, first);
                if open.is_empty() && matches!(settled, Duty::Bound(_)) {
                    open.push((0, settled));
                }
                Duty::Junction(junction, Box::new(test), open)
            }
        }
    }

    fn test(&mut self, test: &Test) -> Formula {
        match test {
            Test::Atom(relation, value) => match self.value(value) {
                Value::Known(value) => Formula::Bool(match relation {
                    Relation::Ge => value >= Int::ZERO,
                    Relation::Eq => value == Int::ZERO,
                    Relation::Ne => value != Int::ZERO,
                }),
                other => {
                    let term = self.term(&other);
                    self.symbols.atom(*relation, term)
                }
            },
            Test::Junction(junction, parts) => {
                let mut open = Vec::new();
                for part in parts {
                    match self.test(part) {
                        Formula::Bool(value) if value == junction.unit() => {}
                        decided @ Formula::Bool(_) => return decided,
                        other => open.push(other),
                    }
                }
                match open.is_empty() {
                    true => Formula::Bool(junction.unit()),
                    false => Formula::junction(*junction, open),
                }
            }
            Test::Unsupported => self.give_up(Formula::TRUE),
        }
    }

    fn value(&mut self, expr: &Expr) -> Value {
        match expr {
            Expr::Constant(value) => Value::Known(value.clone()),
            Expr::Register(register) => self.current(self.registers[*register].clone()),
            Expr::Local(depth) => self.current(self.locals[*depth].clone()),
            Expr::Shifted(register, sign, offset) => match self.value(&Expr::Register(*register)) {
                Value::Known(value) if *sign == 1 => Value::Known(offset + &value),
                Value::Known(value) => Value::Known(offset - &value),
                other => {
                    let term = self.term(&other).scale(&(*sign).into());
                    self.symbols.normal(term + offset.big()).into()
                }
            },
            Expr::Sum(summands, offset) => {
                let (mut known, mut open) = (offset.clone(), None::<Term>);
                for (scale, summand) in summands {
                    match self.value(summand) {
                        Value::Known(value) if scale.small() == Some(1) => known = &known + &value,
                        Value::Known(value) if scale.small() == Some(-1) => known = &known - &value,
                        Value::Known(value) => known = &known + &(scale * &value),
                        other => {
                            open = Some(
                                self.term(&other).scale(&scale.big()) + open.unwrap_or_default(),
                            )
                        }
                    }
                }
                match open {
                    None => Value::Known(known),
                    Some(open) => self.symbols.normal(open + known.big()).into(),
                }
            }
            Expr::Binary(operator, operands) => {
                let (left, right) = (self.value(&operands[0]), self.value(&operands[1]));
                if let (Value::Known(a), Value::Known(b)) = (&left, &right)
                    && let Some(value) = a.apply(*operator, b)
                {
                    return Value::Known(value);
                }
                let (left, right) = (self.term(&left), self.term(&right));
                self.symbols.binary(*operator, left, right).into()
            }
            Expr::Ite(parts) => match self.test(&parts.0) {
                Formula::Bool(truth) => self.value(if truth { &parts.1 } else { &parts.2 }),
                condition => {
                    let (then, otherwise) = (self.value(&parts.1), self.value(&parts.2));
                    match then.term().zip(otherwise.term()) {
                        Some((then, otherwise)) => {
                            self.symbols.ite(condition, then, otherwise).into()
                        }
                        None => Value::Array(self.either(condition, then, otherwise)),
                    }
                }
            },
            Expr::Array(access, operands) => self.access(*access, operands),
        }
    }

    /// The value in the light of what has been learnt since it was made.
    #[inline]
    fn current(&mut self, value: Value) -> Value {
        match &value {
            Value::Symbolic(term) if let Some(known) = self.symbols.range(term).value() => {
                Value::Known(known.into())
            }
            _ => value,
        }
    }

    fn access(&mut self, access: Access, operands: &[Expr]) -> Value {
        let (array, at) = (self.value(&operands[0]), self.value(&operands[1]));
        let mut array = self.array(array);
        let (count, content) = match access {
            Access::Load(bytes) => {
                let loaded = load(self.symbols, &array, &at, bytes);
                return loaded.unwrap_or_else(|| self.give_up(Value::ZERO));
            }
            Access::Store(bytes) => (
                Value::Known(Int::new(bytes.into())),
                Content::Word(self.value(&operands[2]), bytes),
            ),
            Access::Fill => (self.value(&operands[2]), Content::Repeated(self.value(&operands[3]))),
            Access::Copy => {
                let [count, source, from] = [2, 3, 4].map(|own| self.value(&operands[own]));
                let source = self.array(source);
                let (Value::Known(at), Value::Known(count), Value::Known(from)) =
                    (&at, &count, &from)
                else {
                    return self.patch(array, &at, &count, source, &from);
                };
                Rc::make_mut(&mut array).copy(at, count, &source, from);
                return Value::Array(array);
            }
        };
        let (Value::Known(at), Value::Known(count)) = (&at, &count) else {
            let mut source = Layout::new(Content::Integer(Int::ZERO));
            match (&content, &count) {
                (Content::Word(..), Value::Known(width)) => {
                    source.write(&Int::ZERO, width, content)
                }
                _ => source = Layout::new(content),
            }
            return self.patch(array, &at, &count, Rc::new(source), &Value::ZERO);
        };
        Rc::make_mut(&mut array).write(at, count, content);
        Value::Array(array)
    }

    fn patch(
        &mut self,
        mut below: Array,
        at: &Value,
        count: &Value,
        source: Array,
        from: &Value,
    ) -> Value {
        let [at, count, from] = [at, count, from].map(|own| self.term(own));
        let (first, end) =
            (self.symbols.range(&at).low, self.symbols.range(&(at.clone() + &count)).high);
        let patch = Patch { below: below.clone(), at, count, source, from };
        let patched = Layout::new(Content::Patched(Rc::new(patch)));
        let Some((first, end)) = first.zip(end) else { return Value::Array(Rc::new(patched)) };
        // Loads from elsewhere need not pass it.
        let (first, end) = (Int::from(first), Int::from(end));
        Rc::make_mut(&mut below).copy(&first, &(&end - &first), &patched, &first);
        Value::Array(below)
    }

    fn either(&mut self, condition: Formula, then: Value, otherwise: Value) -> Array {
        let parts = (condition, self.array(then), self.array(otherwise));
        Rc::new(Layout::new(Content::Either(Rc::new(parts))))
    }

    fn array(&mut self, value: Value) -> Array {
        let content = match value {
            Value::Array(array) => return array,
            Value::Known(value) => Content::Integer(value),
            Value::Symbolic(term) => match term.as_factor() {
                Some(Factor::Var(symbol)) => match self.symbols.meaning(*symbol) {
                    Meaning::Free => Content::Arbitrary(*symbol),
                    Meaning::Name(term) => return self.array(term.clone().into()),
                    Meaning::Byte(..) => self.give_up(Content::Integer(Int::ZERO)),
                },
                Some(Factor::Ite(parts)) => {
                    let (condition, then, otherwise) = (**parts).clone();
                    return self.either(condition, then.into(), otherwise.into());
                }
                _ => self.give_up(Content::Integer(Int::ZERO)),
            },
        };
        Rc::new(Layout::new(content))
    }

    fn term(&mut self, value: &Value) -> Term {
        value.term().unwrap_or_else(|| self.give_up(Term::default()))
    }

    fn give_up<T>(&mut self, anything: T) -> T {
        self.stuck = true;
        anything
    }
}
