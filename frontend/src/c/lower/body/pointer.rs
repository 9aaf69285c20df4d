//! Pointers in expressions: their arithmetic, their comparison, and their conversion to integers.

use muprove_ir::{Formula, Operator, Span, Term};

use super::Body;
use crate::c::lower::assumption::Assumption;
use crate::c::lower::flow::{Target, Targets};
use crate::c::lower::memory::shape::Scalar;
use crate::c::lower::memory::{Operation, Place, Root, address};
use crate::c::lower::numbers::power;
use crate::c::typed::types::Integer;
use crate::c::typed::{Choice, Expr};
use crate::value::{Binary, Value};

const APART: &str = "the distances and the order between different objects";

fn objects(targets: &Targets) -> impl Iterator<Item = &Target> {
    targets.keys().filter(|own| matches!(own, Target::Object(_) | Target::Function(_)))
}

impl<'a> Body<'_, 'a> {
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

    pub(super) fn compare(&mut self, whole: &Expr, operator: Binary, both: &'a [Expr; 2]) -> Value {
        let [left, right] = self.terms(both);
        if !matches!(operator, Binary::Equal | Binary::Unequal) {
            return operator
                .apply(self.difference([left, right], both.each_ref(), whole), 0.into());
        }
        // A pointer that comes from elsewhere may be to one of our objects after all.
        let (targets, facts) = (both.each_ref().map(|own| self.targets(own)), &self.plan().facts);
        let layouts = self.layouts();
        let doubts = [(0, &left, &right), (1, &right, &left)].map(|(side, own, other)| {
            let given = |target: &Target| {
                targets[side].contains_key(&Target::Data)
                    || facts.may_be_unset(self.instance, &both[side])
                    || targets[side].contains_key(&Target::Foreign)
                        && facts.escaped.contains(target)
            };
            let mut possible = Formula::Bool(objects(&targets[1 - side]).any(given));
            // So may one that was a number, unless it is a device's or no object can lie there.
            let device = both[side].ty.target().is_some_and(|own| layouts.has_volatile(own));
            if targets[side].contains_key(&Target::Integer)
                && objects(&targets[1 - side]).next().is_some()
                && !device
            {
                let number = own.clone() + power(layouts.target.pointer_bits());
                possible = Formula::or([
                    possible,
                    Formula::within(number, &address::occupied(&layouts.target)),
                ]);
            }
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
            let unset = operands.map(|own| self.plan().facts.may_be_unset(self.instance, own));
            let Some(site) = all.keys().find_map(|own| own.site()).filter(|_| unset != [false; 2])
            else {
                return direct;
            };
            // A pointer that is unset may lie at any distance from the object.
            let start =
                self.lowering.storage.address(&mut self.lowering.out, site) + power(size.bits - 1);
            let shift = |unset: bool, own: &Term, other: &Term| {
                let moves = [Formula::Bool(unset), Formula::lt(own, 0), address::points(other)];
                Term::ite(Formula::and(moves), start.clone(), 0.into())
            };
            return direct + shift(unset[0], &left, &right) - shift(unset[1], &right, &left);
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

    pub(super) fn moved(&mut self, all: &'a [Expr; 3], back: bool) -> Term {
        let (pointer, distance) = self.offset(all, back);
        let targets = self.targets(&all[0]);
        if objects(&targets).count() > 1 || self.is_many(&targets) {
            self.lowering
                .assumptions
                .extend((!self.in_library()).then_some(Assumption::NearItsObject));
        }
        let device = targets.keys().eq([&Target::Integer]);
        if device { self.invalid(pointer + distance) } else { pointer + distance }
    }

    pub(super) fn distance(&mut self, value: &Expr, all: &'a [Expr; 3]) -> Term {
        let [left, right, size] = self.terms(all);
        let bytes = self.difference([left, right], [&all[0], &all[1]], value);
        let size = if size == Term::default() { 1.into() } else { size };
        let distance = Term::binary(Operator::Div, bytes, size);
        value.ty.integer().map_or(distance.clone(), |ty| {
            self.out().numbers.convert(Value::Integer(distance), ty, ty)
        })
    }

    pub(super) fn number_of(&mut self, operand: &'a Expr, to: Integer, span: Span) -> Term {
        let size = self.layouts().target.size_type();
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

    pub(super) fn pointer_at(&mut self, whole: &Expr, operand: &'a Expr) -> Term {
        let (span, size) = (whole.span, self.layouts().target.size_type());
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
}
