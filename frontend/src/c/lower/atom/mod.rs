//! The condition that an atom of a property states, over the variables of a lowered program.

mod place;

use std::collections::HashMap;

use muprove_ir::{Diagnostic, Formula, Operator, Term};

use super::memory::address;
use super::memory::region::Access;
use super::memory::shape::Scalar;
use super::memory::storage::Storage;
use super::numbers::Numbers;
use super::threads::States;
use super::watch::Signals;
use crate::c::target::Rank;
use crate::c::typed::build::refuse;
use crate::c::typed::layout::Layouts;
use crate::c::typed::{Expr, Form, ObjectId};
use crate::value::Value;
use place::Objects;

type Lowered<T> = Result<T, Diagnostic>;

/// What a property can name.
pub struct Visible {
    objects: Objects,
    numbers: Numbers,
    pub signals: Signals,
    pub states: States,
    /// The value of each object that stands for one of those.
    pub ghosts: HashMap<ObjectId, Term>,
}

/// A value that a verdict must hold for whatever it is.
fn undefined(term: Term) -> Term {
    Term::binary(Operator::Div, term, 0.into())
}

impl Visible {
    pub(super) fn new(
        storage: &Storage,
        numbers: Numbers,
        signals: Signals,
        states: States,
    ) -> Visible {
        Visible { objects: Objects::of(storage), numbers, signals, states, ghosts: HashMap::new() }
    }

    pub fn condition(&mut self, atom: &Expr, layouts: &Layouts) -> Lowered<Formula> {
        let acts = |own: &Expr| {
            matches!(
                own.form,
                Form::Call(..)
                    | Form::Builtin(..)
                    | Form::Assign(_)
                    | Form::Update(..)
                    | Form::Block(..)
            )
        };
        if atom.any(acts) {
            return Err(Diagnostic::at(
                atom.span,
                "a property can neither call a function nor change a variable",
            ));
        }
        Ok(self.value(atom, layouts)?.condition())
    }

    fn value(&mut self, value: &Expr, layouts: &Layouts) -> Lowered<Value> {
        let span = value.span;
        let mut of = |operand: &Expr| self.value(operand, layouts);
        Ok(match &value.form {
            Form::Constant(own) if !value.ty.is_float() => Value::Integer(own.clone().into()),
            Form::Load(place)
                if let (Some(scalar), false) = (Scalar::of(&value.ty), value.ty.is_float()) =>
            {
                Value::Integer(self.load(
                    place,
                    Access { scalar, bits: layouts.bits(&value.ty), span },
                    layouts,
                )?)
            }
            Form::Constant(_) | Form::Load(_) | Form::Unknown(..) | Form::Floating(..) => {
                let what = if let Form::Unknown(what, _) = value.form {
                    what
                } else {
                    crate::c::typed::build::FLOATS
                };
                return Err(Diagnostic::at(
                    span,
                    format!("a property cannot use {what}, which are not modelled"),
                ));
            }
            Form::Not(operand) => Value::Truth(of(operand)?.condition().dual()),
            Form::Logical(junction, both) => Value::Truth(Formula::junction(
                *junction,
                [of(&both[0])?.condition(), of(&both[1])?.condition()],
            )),
            Form::Conditional(all) => Value::Integer(Term::ite(
                of(&all[0])?.condition(),
                of(&all[1])?.term(),
                of(&all[2])?.term(),
            )),
            Form::Comma(all) => of(&all[all.len() - 1])?,
            Form::Convert(operand) => {
                Value::Integer(match (operand.ty.integer(), value.ty.integer(), of(operand)?) {
                    (Some(from), Some(to), own) => self.numbers.convert(own, from, to),
                    // An argument whose type varies may be a pointer.
                    (Some(from), None, own) if from.rank == Rank::Wide => own.term(),
                    (Some(_), None, own) => {
                        self.numbers.wrap(own.term(), &address::invalid(&layouts.target))
                    }
                    (None, Some(to), own) if to.range().end().bits() == 1 => {
                        Term::indicator(own.condition())
                    }
                    (None, Some(_), _) => {
                        return Err(refuse(span, "addresses as numbers in a property"));
                    }
                    (None, None, own) => own.term(),
                })
            }
            Form::Binary(operator, both) => {
                let (left, right) = (of(&both[0])?.term(), of(&both[1])?.term());
                if operator.divides() && right == Term::default() {
                    return Err(Diagnostic::at(span, "this divides by zero"));
                }
                match both[0].ty.integer() {
                    Some(ty) => {
                        let computed = self.numbers.apply(*operator, left, right.clone(), ty);
                        match computed.defined {
                            Formula::Bool(true) => computed.value,
                            defined => Value::Integer(Term::ite(
                                defined,
                                computed.value.term(),
                                undefined(right),
                            )),
                        }
                    }
                    None if matches!(
                        operator,
                        crate::value::Binary::Equal | crate::value::Binary::Unequal
                    ) =>
                    {
                        operator.apply(left, right)
                    }
                    None => operator.apply(difference(left, right), 0.into()),
                }
            }
            Form::Offset(all, back) => {
                let distance =
                    Term::binary(Operator::Mul, of(&all[1])?.term(), of(&all[2])?.term());
                Value::Integer(of(&all[0])?.term() + if *back { -distance } else { distance })
            }
            Form::Distance(all) => {
                let bytes = difference(of(&all[0])?.term(), of(&all[1])?.term());
                Value::Integer(Term::binary(Operator::Div, bytes, of(&all[2])?.term()))
            }
            Form::Address(place) => Value::Integer(self.address(place, layouts)?),
            _ => return Err(refuse(span, "expressions of this kind in a property")),
        })
    }
}

fn difference(a: Term, b: Term) -> Term {
    Term::ite(address::together(&a, &b), a.clone() - &b, undefined(a - b))
}
