//! Expressions.
//!
//! Lowering one emits its effects and gives terms over the variables as they are afterwards. A term
//! that must outlive later effects is therefore kept in a temporary first.

use muprove_ir::program::Failure;
use muprove_ir::{Formula, Operator, Term};

use super::effects::Effects;
use super::{Body, slots};
use crate::c::lower::assumption::Assumption;
use crate::c::lower::emit::{Emitter, Timing};
use crate::c::lower::flow::{Target, Targets};
use crate::c::lower::memory::shape::Scalar;
use crate::c::lower::memory::{Operation, Place, Root, address};
use crate::c::lower::numbers::{Computed, Range, is_modular};
use crate::c::options::Volatile;
use crate::c::target::Rank;
use crate::c::typed::types::{Integer, Type};
use crate::c::typed::{Choice, Expr, Form, Origin};
use crate::value::{Binary, Value};

const APART: &str = "the distances and the order between different objects";

fn objects(targets: &Targets) -> impl Iterator<Item = &Target> {
    targets.keys().filter(|own| matches!(own, Target::Object(_) | Target::Function(_)))
}

impl<'a> Body<'_, 'a> {
    pub(super) fn effects_of(&self, value: &Expr) -> Effects {
        Effects::of(
            value,
            self.plan(),
            self.instance,
            self.lowering.options.volatile == Volatile::Input,
        )
    }

    pub(super) fn term(&mut self, value: &'a Expr) -> Term {
        let term = self.value(value).term();
        // A long chain of operators must not become one deep term.
        if term.size() > 200 { self.out().name(term) } else { term }
    }

    pub(super) fn condition(&mut self, value: &'a Expr) -> Formula {
        self.value(value).condition()
    }

    /// Lowers an expression whose value, if it has one, is not needed.
    pub(super) fn effects(&mut self, value: &'a Expr) {
        match &value.form {
            Form::Call(callee, arguments) => _ = self.call(value, callee, arguments, false),
            Form::Conditional(all) if self.effects_of(value).disturbs() => {
                _ = self.branching(all, &Type::VOID)
            }
            Form::Convert(_) | Form::Comma(_) | Form::Unknown(..) => {
                value.operands().into_iter().for_each(|own| self.effects(own))
            }
            _ => _ = self.values(value),
        }
    }

    /// The terms of a value of any type.
    pub(super) fn values(&mut self, value: &'a Expr) -> Vec<Term> {
        match &value.form {
            Form::Load(place) => {
                let place = self.place(place);
                self.load_all(&place, &value.ty)
            }
            Form::Assign(both) => self.assign(value, both),
            Form::Call(callee, arguments) => self.call(value, callee, arguments, true),
            Form::Builtin(builtin, arguments) => self.builtin(value, builtin, arguments),
            Form::Block(block, last) => self.block(block, last.as_deref(), value.span),
            Form::Comma(all) => {
                all[..all.len() - 1].iter().for_each(|own| self.effects(own));
                self.values(&all[all.len() - 1])
            }
            Form::Conditional(all) => self.conditional(all, &value.ty),
            _ if value.ty.is_scalar() => vec![self.term(value)],
            _ => {
                value.operands().into_iter().for_each(|own| self.effects(own));
                Vec::new()
            }
        }
    }

    /// A value of a type, each of whose terms is chosen from a range.
    pub(super) fn chosen(
        &mut self,
        ty: &Type,
        mut choose: impl FnMut(&mut Emitter, Option<Range>) -> Term,
    ) -> Vec<Term> {
        let (slots, out) = (slots(self.layouts(), ty), self.out());
        let each = slots.into_iter().enumerate().map(|slot| match slot {
            (_, Some(scalar)) => {
                let range = out.range(scalar);
                choose(out, range)
            }
            (0, None) => choose(out, None),
            (_, None) => Term::default(),
        });
        each.collect()
    }

    /// Terms that stay what they are now, whatever is stored later. Those of a struct already do.
    pub(super) fn kept(&mut self, values: Vec<Term>, ty: &Type) -> Vec<Term> {
        values
            .into_iter()
            .map(|own| if ty.is_scalar() { self.out().keep(own) } else { own })
            .collect()
    }

    /// Evaluates operands from left to right.
    pub(super) fn operands<T>(
        &mut self,
        operands: &[&'a Expr],
        lower: impl Fn(&mut Self, &'a Expr) -> T,
    ) -> Vec<Vec<Term>>
    where
        T: IntoIterator<Item = Term>,
    {
        let (mut values, mut kept, mut involved) = (Vec::<Vec<Term>>::new(), 0, false);
        let calls = self.lowering.calls;
        for (position, operand) in operands.iter().enumerate() {
            let effects = if position > 0 { self.effects_of(operand) } else { Effects::default() };
            while effects.disturbs() && kept < position {
                values[kept] = self.kept(std::mem::take(&mut values[kept]), &operands[kept].ty);
                kept += 1;
            }
            involved |= effects.shows() || effects.shares;
            values.push(lower(self, operand).into_iter().collect());
        }
        // A long chain has no call in it, and is not looked at again for each operator.
        if involved && self.lowering.calls > calls {
            self.note_order(operands);
        }
        values
    }

    /// Only a call can make the order matter without making the behaviour undefined.
    pub(super) fn note_order(&mut self, operands: &[&Expr]) {
        let effects = Vec::from_iter(operands.iter().map(|own| self.effects_of(own)));
        let calls = operands.iter().zip(&effects).map(|(own, effects)| {
            effects.calls || effects.acts && own.any(|own| matches!(own.form, Form::Call(..)))
        });
        let calls = Vec::from_iter(calls);
        let involved =
            effects.iter().zip(&calls).filter(|(effects, calls)| **calls || effects.shares);
        if calls.contains(&true) && involved.count() > 1 && !self.in_library() {
            self.lowering.assumptions.insert(Assumption::LeftToRight(operands[0].span));
        }
    }

    pub(super) fn terms<const COUNT: usize>(
        &mut self,
        operands: &'a [Expr; COUNT],
    ) -> [Term; COUNT] {
        let mut values =
            self.operands(&operands.each_ref(), |this, own| [this.term(own)]).into_iter().flatten();
        std::array::from_fn(|_| values.next().unwrap_or_default())
    }

    pub(super) fn value(&mut self, value: &'a Expr) -> Value {
        let span = value.span;
        Value::Integer(match &value.form {
            Form::Constant(own) if value.ty.is_pointer() => self.invalid(own.clone().into()),
            Form::Constant(own) => own.clone().into(),
            Form::Unknown(what, operands) => {
                operands.iter().for_each(|own| self.effects(own));
                self.chosen(&value.ty, |out, range| out.choose(Choice::Unknown, what, range, span))
                    .remove(0)
            }
            Form::Address(place) => self.address(place),
            Form::Convert(operand) => self.convert(value, operand),
            Form::Binary(operator, both) if both[0].ty.is_pointer() => {
                return self.compare(value, *operator, both);
            }
            Form::Binary(operator, both) => return self.binary(value, *operator, both),
            Form::Offset(all, back) => {
                let (pointer, distance) = self.offset(all, *back);
                let targets = self.targets(&all[0]);
                if objects(&targets).count() > 1 || self.is_many(&targets) {
                    self.lowering
                        .assumptions
                        .extend((!self.in_library()).then_some(Assumption::NearItsObject));
                }
                let device = targets.keys().eq([&Target::Integer]);
                if device { self.invalid(pointer + distance) } else { pointer + distance }
            }
            Form::Distance(all) => {
                let [left, right, size] = self.terms(all);
                let bytes = self.difference([left, right], [&all[0], &all[1]], value);
                let size = if size == Term::default() { 1.into() } else { size };
                let distance = Term::binary(Operator::Div, bytes, size);
                value.ty.integer().map_or(distance.clone(), |ty| {
                    self.out().numbers.convert(Value::Integer(distance), ty, ty)
                })
            }
            Form::Not(operand) => return Value::Truth(self.condition(operand).dual()),
            Form::Logical(junction, both) => return self.short_circuit(*junction, both),
            Form::Update(all, old) => self.update(value, all, *old),
            Form::Operand => self.update[0].clone(),
            Form::Current => self.update[1].clone(),
            _ => self.values(value).pop().unwrap_or_default(),
        })
    }

    fn is_many(&self, targets: &Targets) -> bool {
        targets.keys().any(|own| matches!(own, Target::Object(site) if self.plan().on_heap(*site)))
    }

    /// The pointer to no object that has this address.
    pub(super) fn invalid(&mut self, number: Term) -> Term {
        let range = address::invalid(&self.layouts().target);
        self.out().numbers.wrap(number, &range)
    }

    /// A pointer, and how many bytes are added to it.
    pub(super) fn offset(&mut self, all: &'a [Expr; 3], back: bool) -> (Term, Term) {
        let [pointer, index, size] = self.terms(all);
        let distance = Term::binary(Operator::Mul, index, size);
        self.lowering.storage.arithmetic |= distance != Term::default();
        (pointer, if back { -distance } else { distance })
    }

    /// A term whose low bits are those of an integer.
    fn low_bits(&mut self, value: &'a Expr, bits: u32) -> Term {
        let wide = value.ty.integer().filter(|own| own.bits >= bits && own.rank != Rank::Bool);
        let unchecked = wide.is_some_and(|own| !own.signed || !self.lowering.options.overflow);
        match &value.form {
            Form::Convert(operand) if wide.is_some() && operand.ty.integer().is_some() => {
                self.low_bits(operand, bits)
            }
            Form::Binary(
                operator @ (Binary::Add | Binary::Subtract | Binary::Apply(Operator::Mul)),
                both,
            ) if unchecked => {
                let [left, right] = self.low_operands(both, [Some(bits); 2]);
                let term = operator.apply(left, right).term();
                if term.size() > 200 { self.out().name(term) } else { term }
            }
            _ => self.term(value),
        }
    }

    fn low_operands(&mut self, both: &'a [Expr; 2], bits: [Option<u32>; 2]) -> [Term; 2] {
        let lower =
            |this: &mut Self, own: &'a Expr| match bits[usize::from(std::ptr::eq(own, &both[1]))] {
                Some(bits) => [this.low_bits(own, bits)],
                None => [this.term(own)],
            };
        let mut values = self.operands(&both.each_ref(), lower).into_iter().flatten();
        [(); 2].map(|()| values.next().unwrap_or_default())
    }

    fn binary(&mut self, whole: &Expr, operator: Binary, both: &'a [Expr; 2]) -> Value {
        let (span, Some(ty)) = (whole.span, both[0].ty.integer()) else {
            unreachable!("operators take integers")
        };
        let (checks, shifts) = (
            self.lowering.options.overflow && !self.in_library(),
            matches!(operator, Binary::Apply(Operator::Shl | Operator::Shr)),
        );
        let wraps =
            (is_modular(operator) && !self.out().numbers.is_exact(ty) && !(checks && ty.signed))
                .then_some(ty.bits);
        let [left, right] = self.low_operands(both, [wraps, wraps.filter(|_| !shifts)]);
        let out = self.out();
        if operator.divides() {
            out.check(Formula::ne(&right, 0), Failure::DivisionByZero, span);
        }
        let Computed { value, defined, fits } = out.numbers.apply(operator, left, right, ty);
        if checks {
            out.check(fits, Failure::Overflow, span);
        } else if defined != Formula::TRUE {
            let what = "shifts by a count that is negative or too large";
            return Value::Integer(out.or_unknown(
                defined,
                value.term(),
                what,
                Scalar::Integer(ty),
                span,
            ));
        }
        value
    }

    fn convert(&mut self, whole: &'a Expr, operand: &'a Expr) -> Term {
        let (span, size) = (whole.span, self.layouts().target.size_type());
        match (operand.ty.integer(), whole.ty.integer()) {
            (_, Some(to)) if to.rank == Rank::Bool => Term::indicator(self.condition(operand)),
            (Some(from), Some(to)) => {
                let narrows = to.bits <= from.bits && !self.out().numbers.is_exact(to);
                let value = if narrows {
                    Value::Integer(self.low_bits(operand, to.bits))
                } else {
                    self.value(operand)
                };
                self.out().numbers.convert(value, from, to)
            }
            (None, Some(to)) => {
                let (pointer, targets) = (self.term(operand), self.targets(operand));
                let mut number = self.out().numbers.wrap(pointer.clone(), &size.range());
                if objects(&targets).next().is_some() {
                    let into = self.out().temporary("number", Scalar::Integer(size));
                    self.defer(
                        Operation::Number(Place::new(Root::Pointer(pointer, targets), span), into),
                        span,
                    );
                    number = into.into();
                }
                // gcc extends an address by its sign.
                let (from, numbers) =
                    (Integer { signed: to.bits > size.bits, ..size }, &self.out().numbers);
                let number = if from.signed { numbers.wrap(number, &from.range()) } else { number };
                numbers.convert(Value::Integer(number), from, to)
            }
            (Some(_), None) => {
                let (number, targets) = (self.term(operand), self.targets(whole));
                if objects(&targets).next().is_none() {
                    return self.invalid(number);
                }
                let (number, into) = (
                    self.out().numbers.wrap(number, &size.range()),
                    self.out().temporary("pointer", Scalar::Pointer),
                );
                self.defer(Operation::Pointer(number, targets, into), span);
                into.into()
            }
            (None, None) => self.term(operand),
        }
    }

    fn compare(&mut self, whole: &Expr, operator: Binary, both: &'a [Expr; 2]) -> Value {
        let [left, right] = self.terms(both);
        if !matches!(operator, Binary::Equal | Binary::Unequal) {
            return operator
                .apply(self.difference([left, right], both.each_ref(), whole), 0.into());
        }
        // A pointer that comes from elsewhere may be to one of our objects after all.
        let (targets, facts) = (both.each_ref().map(|own| self.targets(own)), &self.plan().facts);
        let doubts = [(0, &left, &right), (1, &right, &left)].map(|(side, own, other)| {
            let given = |target: &Target| {
                targets[side].contains_key(&Target::Data)
                    || targets[side].contains_key(&Target::Foreign)
                        && facts.escaped.contains(target)
            };
            let possible = Formula::Bool(objects(&targets[1 - side]).any(given));
            Formula::and([
                possible,
                Formula::ne(own, 0),
                address::points(own).dual(),
                address::points(other),
            ])
        });
        let (value, truth) = (operator.apply(left, right), Scalar::Integer(Integer::raw(1)));
        match Formula::or(doubts).dual() {
            Formula::Bool(true) => value,
            known => {
                Value::Integer(self.out().or_unknown(known, value.term(), APART, truth, whole.span))
            }
        }
    }

    /// How many bytes one pointer lies after another.
    fn difference(&mut self, [left, right]: [Term; 2], operands: [&Expr; 2], whole: &Expr) -> Term {
        let (mut all, size) = (self.targets(operands[0]), self.layouts().target.size_type());
        all.append(&mut self.targets(operands[1]));
        self.lowering.storage.arithmetic = true;
        let (count, direct) = (objects(&all).count(), left.clone() - &right);
        if count == all.len() && count <= 1 && !self.is_many(&all) {
            return direct;
        }
        let numbers = &self.out().numbers;
        let numeric =
            numbers.wrap(left.clone(), &size.range()) - numbers.wrap(right.clone(), &size.range());
        if count == 0 {
            return numeric;
        }
        let [first, second] = [&left, &right].map(address::points);
        let (together, outside) = (
            Formula::and([first.clone(), second.clone(), address::together(&left, &right)]),
            Formula::or([first, second]).dual(),
        );
        let unknown = self.out().choose(Choice::Unknown, APART, None, whole.span);
        // Whatever their distance is, it is not zero, and every object lies after null.
        let apart = Term::ite(Formula::eq(&unknown, 0), 1.into(), unknown);
        let apart = Term::ite(
            Formula::eq(&left, 0),
            -apart.clone().abs(),
            Term::ite(Formula::eq(&right, 0), apart.clone().abs(), apart),
        );
        let value = Term::ite(together, direct, Term::ite(outside, numeric, apart));
        self.out().small(value)
    }

    fn timing(&self, place: &Expr, whole: &Expr) -> Timing {
        let unseen =
            place.root().is_some_and(|own| self.plan().facts.unit[own].origin == Origin::Temporary);
        if unseen { Timing::Silent } else { Timing::Step(whole.span) }
    }

    /// The place of a store, as it is before `value` is evaluated.
    fn destination(&mut self, place: &'a Expr, value: &Expr) -> Place {
        let found = self.place(place);
        if !self.effects_of(value).disturbs() && place.ty.is_scalar() {
            return found;
        }
        self.note_order(&[place, value]);
        found.kept(self.out())
    }

    fn assign(&mut self, whole: &Expr, [place, value]: &'a [Expr; 2]) -> Vec<Term> {
        let (found, values) = (self.destination(place, value), self.values(value));
        self.store_all(&found, &place.ty, values, self.timing(place, whole))
    }

    fn update(
        &mut self,
        whole: &Expr,
        [place, operand, changed]: &'a [Expr; 3],
        gives_old: bool,
    ) -> Term {
        let (found, operand) = (self.destination(place, operand), self.term(operand));
        // The step of a volatile read is shown as the update.
        let read =
            Place { span: if found.volatile { whole.span } else { found.span }, ..found.clone() };
        let operand = if found.volatile { self.out().keep(operand) } else { operand };
        let current = self.load_all(&read, &place.ty).remove(0);
        let old = gives_old.then(|| self.out().keep(current.clone()));
        self.update = [operand, current];
        let new = self.term(changed);
        let new = self.store_all(&found, &place.ty, vec![new], self.timing(place, whole)).remove(0);
        old.unwrap_or(new)
    }
}
