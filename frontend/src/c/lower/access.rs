//! Reads and stores. Each is a case split over the cells that its place may be.

use muprove_ir::program::{Arm, Command, Instruction};
use muprove_ir::{BigInt, Diagnostic, Formula, Operator, Span, Term, Var};

use super::convert::Typed;
use super::memory::{Access, Deferred};
use super::place::{Operand, Place, Root};
use super::points_to::Target;
use super::{Lower, Lowerer, Mode};
use crate::c::scope::{Cell, Object};
use crate::c::types::{Scalar, Type};

#[derive(Clone)]
pub enum Action {
    Load(Var, Scalar),
    Store(Term, Timing),
}

#[derive(Clone, Copy)]
pub enum Timing {
    /// It is a step, at this span.
    Step(Span),
    /// It belongs to the next step, and happens only where its expression is evaluated.
    Silent,
}

/// The cells that an access may be of.
#[derive(Default)]
pub struct Cases {
    /// Each with where it is the one.
    pub cells: Vec<(Formula, Var)>,
    /// If it may be none of them: what it is then, in the plural.
    pub otherwise: Option<&'static str>,
    /// Each cell that a store may then spoil, with where it does.
    pub spoilt: Vec<(Formula, Cell)>,
}

impl Cell {
    /// Whether it is what a scalar place designates, if that is at the same byte.
    pub fn suits(&self, place: &Place) -> bool {
        matches!(place.ty, Type::Scalar(own) if own.is_like(self.scalar))
            && place.bit.unwrap_or(0) == self.at.bit
    }
}

impl Lowerer<'_> {
    /// The value of an operand: a scalar's own, or the address of an array or a function.
    pub(super) fn read(&mut self, operand: Operand) -> Lower<Typed> {
        let place = match operand {
            Operand::Value(typed) => return Ok(typed),
            Operand::Place(place) => place,
        };
        match place.ty {
            Type::Array(element, _) => {
                self.address(self.part(&place, self.types[element], Default::default()))
            }
            Type::Function(_) => self.address(place),
            _ => self.load(&place),
        }
    }

    /// Reads a scalar. One that is volatile first takes any value: a variable does so in a step.
    pub(super) fn load(&mut self, place: &Place) -> Lower<Typed> {
        let scalar = self.scalar(place.ty, place.span)?;
        let variable = place
            .whole()
            .filter(|own| self.types.plain(own.ty) == place.ty)
            .and_then(|own| own.cells.first());
        if place.volatile && self.mode != Mode::Property && !scalar.is_float() {
            let value = match variable {
                Some(&Cell { var, .. }) => {
                    self.step(place.span, Command::Havoc(var, self.range(scalar)));
                    self.memory
                        .seeds
                        .extend(scalar.is_pointer().then_some((var, Target::Anything)));
                    return Ok(self.save(Typed::new(var, scalar)));
                }
                None => self.input("volatile", scalar, place.span),
            };
            self.memory.seeds.extend(scalar.is_pointer().then_some((value, Target::Anything)));
            self.access(place, Action::Store(value.into(), Timing::Silent))?;
            return Ok(Typed::new(value, scalar));
        }
        let value = match &place.root {
            Root::Object(_) if scalar.is_float() => Term::default(),
            Root::Object(object) => {
                let cases = self.cases(object, place);
                self.chosen(cases, scalar, place.span)?
            }
            Root::Pointer(_) => {
                let loaded = self.temporary("loaded", scalar);
                self.access(place, Action::Load(loaded, scalar))?;
                loaded.into()
            }
        };
        Ok(Typed::new(self.ranged(value, scalar), scalar))
    }

    /// Stores a value of the place's type in a step, and gives it as it reads afterwards.
    pub(super) fn store(&mut self, span: Span, place: &Place, value: Term) -> Lower<Typed> {
        let scalar = self.scalar(place.ty, place.span)?;
        if let Root::Object(object) = &place.root
            && let [(Formula::Bool(true), var)] = self.cases(object, place).cells[..]
        {
            self.step(span, Command::Assign(var, value));
            return Ok(Typed::new(var, scalar));
        }
        let value = self.save(Typed::new(value, scalar));
        self.access(place, Action::Store(value.value.clone().term(), Timing::Step(span)))?;
        Ok(value)
    }

    /// The values of the scalars in a struct or an array, which later stores leave alone.
    pub(super) fn load_all(&mut self, place: &Place) -> Lower<Vec<Term>> {
        let mut values = Vec::new();
        for leaf in self.types.leaves(place.ty) {
            let value = self.load(&self.part(place, Type::Scalar(leaf.scalar), leaf.at))?;
            values.push(self.save(value).value.term());
        }
        self.reach_all(place, false);
        Ok(values)
    }

    /// Gives the scalars in a struct or an array these values, all at the same time.
    pub(super) fn store_all(
        &mut self,
        place: &Place,
        values: Vec<Term>,
        timing: Timing,
    ) -> Lower<()> {
        let (place, leaves) = (self.keep(place.clone()), self.types.leaves(place.ty));
        self.reach_all(&place, true);
        if let (Timing::Step(span), []) = (timing, &leaves[..]) {
            self.perform(Cases::default(), Action::Store(Term::default(), timing), span)?;
        }
        for (later, (leaf, value)) in (0..leaves.len()).rev().zip(leaves.into_iter().zip(values)) {
            let action = Action::Store(value, if later == 0 { timing } else { Timing::Silent });
            self.access(&self.part(&place, Type::Scalar(leaf.scalar), leaf.at), action)?;
        }
        Ok(())
    }

    /// A pointer to a struct with parts that are not modelled may really point to something else,
    /// whose cells lie there.
    fn reach_all(&mut self, place: &Place, stores: bool) {
        let modelled: u64 =
            self.types.leaves(place.ty).iter().map(|leaf| leaf.scalar.bytes()).sum();
        if matches!(place.root, Root::Pointer(_)) && Some(modelled) != self.types.size(place.ty) {
            self.defer(Deferred::Whole(place.clone(), stores), place.span);
        }
    }

    pub(super) fn access(&mut self, place: &Place, action: Action) -> Lower<()> {
        let Root::Object(object) = &place.root else {
            self.memory.arithmetic |= place.offset != Term::default();
            self.defer(Deferred::Access(Access { place: place.clone(), action }), place.span);
            return Ok(());
        };
        let cases = self.cases(object, place);
        if let (Action::Store(value, _), Some(_), Type::Scalar(Scalar::Pointer(_))) =
            (&action, cases.otherwise, place.ty)
        {
            self.memory.escaping.push(value.clone());
        }
        self.perform(cases, action, place.span)
    }

    fn cases(&self, object: &Object, place: &Place) -> Cases {
        let (low, high) = place.window.unwrap_or((0, u64::MAX));
        let first = object.cells.partition_point(|cell| cell.at.byte < low);
        let near = object.cells[first..].iter().take_while(|cell| cell.at.byte <= high);
        let case = |cell: &Cell| (Formula::eq(&place.offset, BigInt::from(cell.at.byte)), cell.var);
        let mut cells: Vec<_> = near.filter(|cell| cell.suits(place)).map(case).collect();
        cells.retain(|case| case.0 != Formula::FALSE);
        let sure = cells.iter().any(|case| case.0 == Formula::TRUE);
        Cases { cells, otherwise: place.hole.filter(|_| !sure), spoilt: Vec::new() }
    }

    /// The value of the cell that is the case. Outside a property, one is or there is an `otherwise`.
    fn chosen(
        &mut self,
        Cases { mut cells, otherwise, .. }: Cases,
        scalar: Scalar,
        span: Span,
    ) -> Lower<Term> {
        let last = match (otherwise, cells.as_slice()) {
            (Some(what), _) => self.unknown(what, scalar, span)?,
            (None, [.., (test, _)]) if self.mode == Mode::Property && *test != Formula::TRUE => {
                Term::binary(Operator::Div, Term::indicator(test.clone()), 0.into())
            }
            (None, _) => cells.pop().map(|case| case.1.into()).unwrap_or_default(),
        };
        Ok(cells.into_iter().fold(last, |rest, (test, var)| Term::ite(test, var.into(), rest)))
    }

    pub(super) fn perform(&mut self, cases: Cases, action: Action, span: Span) -> Lower<()> {
        let (value, timing) = match action {
            Action::Store(value, timing) => (value, timing),
            Action::Load(loaded, scalar) => {
                let value = if scalar.is_float() {
                    Term::default()
                } else {
                    self.chosen(cases, scalar, span)?
                };
                self.silent(span, Command::Assign(loaded, value));
                return Ok(());
            }
        };
        let Cases { cells, otherwise, spoilt } = cases;
        let none = Formula::and(cells.iter().map(|case| case.0.dual()));
        // A store may change what tells the cases apart, so that is settled before the first.
        let several = cells.len() + spoilt.len() > 1
            && (matches!(timing, Timing::Silent) || !spoilt.is_empty());
        let mut settle = |test: Formula| {
            if several { self.save(Typed::truth(test)).value.condition() } else { test }
        };
        let none = if spoilt.is_empty() { none } else { settle(none) };
        let cells: Vec<_> = cells.into_iter().map(|(test, var)| (settle(test), var)).collect();
        let spoilt: Vec<_> = spoilt
            .into_iter()
            .map(|(test, cell)| (Formula::and([settle(test), none.clone()]), cell))
            .collect();
        self.spoil(spoilt, otherwise.unwrap_or_default(), span)?;
        match (timing, cells.as_slice(), otherwise) {
            (Timing::Silent, ..) => {
                cells.into_iter().for_each(|(test, var)| self.store_where(test, var, &value, span))
            }
            (Timing::Step(span), [(_, only)], None) => {
                self.step(span, Command::Assign(*only, value))
            }
            (Timing::Step(span), ..) => {
                let rest = (otherwise.is_some() || cells.is_empty()).then_some((none, None));
                let stores =
                    cells.into_iter().map(|(test, var)| (test, Some((var, value.clone()))));
                self.emit(span, |target| {
                    let arm = |(condition, store)| Arm { condition, target, name: None, store };
                    Instruction::Branch(stores.chain(rest).map(arm).collect())
                });
            }
        }
        Ok(())
    }

    /// Gives each cell an unknown value where its test holds, which must not depend on the cells.
    pub(super) fn spoil(
        &mut self,
        cells: Vec<(Formula, Cell)>,
        what: &'static str,
        span: Span,
    ) -> Lower<()> {
        for (test, cell) in cells {
            let value = self.unknown(what, cell.scalar, span)?;
            self.store_where(test, cell.var, &value, span);
        }
        Ok(())
    }

    fn store_where(&mut self, test: Formula, var: Var, value: &Term, span: Span) {
        let test = Formula::and(self.reached.iter().cloned().chain([test]));
        self.silent(span, Command::Assign(var, Term::ite(test, value.clone(), var.into())));
    }

    /// The scalar type that `found` is, or the error for using it at `span`.
    pub(super) fn scalar(&self, found: Type, span: Span) -> Lower<Scalar> {
        let message = match self.types.plain(found) {
            Type::Scalar(scalar) => return Ok(scalar),
            Type::Void => "this is void, so it has no value".to_owned(),
            Type::Other(what) => format!("{what} are not supported"),
            _ => "expected a number or a pointer here".to_owned(),
        };
        Err(Diagnostic::at(span, message))
    }
}
