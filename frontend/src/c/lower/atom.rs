//! The condition that an atom of a property states, over the variables of a lowered program.

use std::collections::HashMap;
use std::rc::Rc;

use muprove_ir::program::Failure;
use muprove_ir::{BigInt, Diagnostic, Formula, Operator, Term};

use super::flow::{Offsets, Site};
use super::memory::address;
use super::memory::region::{Access, Region, Spot, extract};
use super::memory::shape::Scalar;
use super::memory::storage::Storage;
use super::numbers::Numbers;
use crate::c::typed::build::refuse;
use crate::c::typed::layout::Layouts;
use crate::c::typed::types::{Kind, Length};
use crate::c::typed::{Expr, Form, ObjectId};
use crate::value::Value;

type Lowered<T> = Result<T, Diagnostic>;

/// The objects that a property can name.
pub struct Visible {
    regions: HashMap<ObjectId, Rc<Region>>,
    numbers: Numbers,
}

/// A value that a verdict must hold for whatever it is.
fn undefined(term: Term) -> Term {
    Term::binary(Operator::Div, term, 0.into())
}

impl Visible {
    pub(super) fn new(storage: &Storage, numbers: Numbers) -> Visible {
        let each = storage.regions.iter().filter_map(|(site, region)| {
            match storage.plan.facts.site(*site).0 {
                Site::Lasting(object) => Some((object, region.clone())),
                Site::Automatic(owner, object) if owner == storage.plan.entry() => {
                    Some((object, region.clone()))
                }
                Site::Automatic(..) | Site::Block(..) => None,
            }
        });
        Visible { regions: each.collect(), numbers }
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
            Form::Constant(own) => Value::Integer(own.clone().into()),
            Form::Load(place)
                if let (Some(scalar), false) = (Scalar::of(&value.ty), value.ty.is_float()) =>
            {
                Value::Integer(self.load(
                    place,
                    Access { scalar, bits: layouts.bits(&value.ty), span },
                    layouts,
                )?)
            }
            Form::Load(_) | Form::Unknown(..) => {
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
            _ => return Err(Diagnostic::at(span, "`*` and `&` in a property are not supported")),
        })
    }

    fn load(&mut self, place: &Expr, access: Access, layouts: &Layouts) -> Lowered<Term> {
        let (region, spot, inside) = self.place(place, layouts)?;
        if inside == Formula::FALSE {
            return Err(Diagnostic::at(
                place.span,
                format!("this is {}", Failure::IndexOutOfBounds),
            ));
        }
        let value = match (region.spelled(&spot, access), &region.bytes) {
            (Some(offsets), _) if !region.cells.is_empty() => {
                let mut each = offsets.into_iter().map(|own| {
                    (own, region.compose(&mut self.numbers, 8 * own as u64 + spot.bit, access).0)
                });
                let last = each.next().map(|own| own.1).unwrap_or_default();
                each.fold(last, |rest, (own, value)| {
                    Term::ite(Formula::eq(&spot.offset, own), value, rest)
                })
            }
            (_, Some(bytes)) if region.marks.is_none() => {
                let stored =
                    Term::load(bytes.clone(), spot.offset.clone(), access.bytes(&spot) as u32);
                match access.scalar {
                    Scalar::Integer(own) if self.numbers.is_exact(own) && spot.bit == 0 => stored,
                    _ => access.value(
                        &self.numbers,
                        extract(&self.numbers, &stored, spot.bit, access.bits),
                    ),
                }
            }
            _ => return Err(refuse(place.span, "parts of this object in a property")),
        };
        Ok(Term::ite(inside, value, undefined(spot.offset)))
    }

    /// The object, the position in it, and where each index lies within its array.
    fn place(&mut self, place: &Expr, layouts: &Layouts) -> Lowered<(Rc<Region>, Spot, Formula)> {
        match &place.form {
            Form::Object(object) => {
                let missing = || {
                    refuse(
                        place.span,
                        "objects in a property that the program does not use, or that outlive their block,",
                    )
                };
                let spot = Spot { window: (0, 0), ..Spot::at(0.into()) };
                Ok((self.regions.get(object).ok_or_else(missing)?.clone(), spot, Formula::TRUE))
            }
            Form::Member(whole, at, _) => self
                .place(whole, layouts)
                .map(|(region, spot, inside)| (region, spot.after(*at), inside)),
            Form::Element { array, index, .. }
                if let Kind::Array(_, Length::Fixed(length)) = array.ty.kind =>
            {
                let ((region, spot, inside), index) =
                    (self.place(array, layouts)?, self.value(index, layouts)?.term());
                let (size, last) = (layouts.size(&place.ty).unwrap_or(0), BigInt::from(length) - 1);
                let offset = spot.offset + index.clone().scale(&size.into());
                let window =
                    (spot.window.0, spot.window.1 + (length.saturating_sub(1) * size) as i64);
                let inside =
                    Formula::and([inside, Formula::ge(&index, 0), Formula::le(index, last)]);
                Ok((region, Spot { offsets: Offsets::of(&offset), offset, window, bit: 0 }, inside))
            }
            _ => Err(Diagnostic::at(place.span, "`*` and `&` in a property are not supported")),
        }
    }
}

fn difference(a: Term, b: Term) -> Term {
    Term::ite(address::together(&a, &b), a.clone() - &b, undefined(a - b))
}
