//! Expressions.
//!
//! Lowering one emits its effects and gives terms over the variables as they are afterwards. A term
//! that must outlive later effects is therefore kept in a temporary first.

use muprove_ir::program::Failure;
use muprove_ir::program::legend::Format;
use muprove_ir::{Formula, Operator, Term};

use super::effects::Effects;
use super::{Body, slots};
use crate::c::lower::assumption::Assumption;
use crate::c::lower::emit::{Emitter, Timing};
use crate::c::lower::memory::Place;
use crate::c::lower::memory::shape::Scalar;
use crate::c::lower::numbers::{Computed, Range, is_modular};
use crate::c::options::{Overflow, Volatile};
use crate::c::target::Rank;
use crate::c::typed::types::{Kind, Type};
use crate::c::typed::{Choice, Expr, Form, Origin};
use crate::value::{Binary, Value};

impl<'a> Body<'_, 'a> {
    pub(super) fn effects_of(&self, value: &Expr) -> Effects {
        Effects::of(
            value,
            self.plan(),
            self.instance,
            self.lowering.options.volatile == Some(Volatile::Input),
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
    pub fn chosen(
        &mut self,
        ty: &Type,
        mut choose: impl FnMut(&mut Emitter, Option<Range>) -> Term,
    ) -> Vec<Term> {
        let (slots, out) = (slots(self.layouts(), ty), self.out());
        let format = [(4, Format::Float), (8, Format::Double)]
            .into_iter()
            .find(|own| ty.kind == Kind::Float(own.0));
        let each = slots.into_iter().enumerate().map(|slot| match slot {
            (_, Some(scalar)) => {
                let range = out.range(scalar);
                let value = choose(out, range);
                out.program
                    .legend
                    .formats
                    .extend(value.as_var().zip(format.clone().map(|own| own.1)));
                value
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
            Form::Floating(operation, operands) => {
                return self.floating(value, *operation, operands);
            }
            Form::Address(place) => self.address(place),
            Form::Convert(operand) => self.convert(value, operand),
            Form::Binary(operator, both) if both[0].ty.is_pointer() => {
                return self.compare(value, *operator, both);
            }
            Form::Binary(operator, both) => return self.binary(value, *operator, both),
            Form::Offset(all, back) => self.moved(all, *back),
            Form::Distance(all) => self.distance(value, all),
            Form::Not(operand) => return Value::Truth(self.condition(operand).dual()),
            Form::Logical(junction, both) => return self.short_circuit(*junction, both),
            Form::Update(all, old) => self.update(value, all, *old),
            Form::Operand => self.update[0].clone(),
            Form::Current => self.update[1].clone(),
            _ => self.values(value).pop().unwrap_or_default(),
        })
    }

    /// A term whose low bits are those of an integer.
    fn low_bits(&mut self, value: &'a Expr, bits: u32) -> Term {
        let wide = value.ty.integer().filter(|own| own.bits >= bits && own.rank != Rank::Bool);
        let unchecked = wide.is_some_and(|own| {
            !own.signed || self.lowering.options.overflow == Overflow::Unchecked
        });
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
            if self.in_library() { Overflow::Unchecked } else { self.lowering.options.overflow },
            matches!(operator, Binary::Apply(Operator::Shl | Operator::Shr)),
        );
        let wraps = (is_modular(operator)
            && !self.out().numbers.is_exact(ty)
            && !(checks != Overflow::Unchecked && ty.signed))
            .then_some(ty.bits);
        let [left, right] = self.low_operands(both, [wraps, wraps.filter(|_| !shifts)]);
        let out = self.out();
        if operator.divides() {
            out.check(Formula::ne(&right, 0), Failure::DivisionByZero, span);
        }
        let Computed { value, defined, fits, allowed } =
            out.numbers.apply(operator, left, right, ty);
        let safe = match checks {
            Overflow::Unchecked => Formula::TRUE,
            Overflow::Signed => defined.clone().implies(fits),
            Overflow::AndShifts => Formula::and([allowed, fits]),
        };
        out.check(safe, Failure::Overflow, span);
        if checks != Overflow::AndShifts && defined != Formula::TRUE {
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
            (None, Some(to)) => self.number_of(operand, to, whole.span),
            (Some(_), None) => self.pointer_at(whole, operand),
            (None, None) => self.term(operand),
        }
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
        let found = self.destination(place, value);
        if !matches!(place.form, Form::Member(_, _, true))
            && self.move_piece(&found, value, self.timing(place, whole))
        {
            return self.load_all(&Place { checked: true, volatile: false, ..found }, &place.ty);
        }
        let values = self.values(value);
        self.store_all(&found, &place.ty, values, self.timing(place, whole))
    }

    fn update(
        &mut self,
        whole: &Expr,
        [place, operand, changed]: &'a [Expr; 3],
        gives_old: bool,
    ) -> Term {
        let (found, operand) = (self.destination(place, operand), self.term(operand));
        if !place.ty.atomic {
            return self.change_at(whole, &found, [place, changed], operand, gives_old);
        }
        let lower = |this: &mut Self| {
            vec![this.change_at(whole, &found, [place, changed], operand, gives_old)]
        };
        self.indivisibly(&place.ty, whole.span, lower).remove(0)
    }

    fn change_at(
        &mut self,
        whole: &Expr,
        found: &Place,
        [place, changed]: [&'a Expr; 2],
        operand: Term,
        gives_old: bool,
    ) -> Term {
        // The step of a volatile read is shown as the update.
        let read =
            Place { span: if found.volatile { whole.span } else { found.span }, ..found.clone() };
        let operand = if found.volatile { self.out().keep(operand) } else { operand };
        let current = self.load_all(&read, &place.ty).remove(0);
        let old = gives_old.then(|| self.out().keep(current.clone()));
        self.update = [operand, current];
        let new = match place.ty.integer().filter(|own| place.ty.atomic && own.rank != Rank::Bool) {
            Some(own) => {
                let low = self.low_bits(changed, own.bits);
                self.out().numbers.wrap(low, &own.range())
            }
            None => self.term(changed),
        };
        let new = self.store_all(found, &place.ty, vec![new], self.timing(place, whole)).remove(0);
        old.unwrap_or(new)
    }
}
