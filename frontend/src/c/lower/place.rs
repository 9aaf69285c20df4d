//! What expressions designate: objects and their parts, by name or through a pointer.

use std::rc::Rc;

use lang_c::ast::{Expression, Identifier, MemberExpression, MemberOperator};
use lang_c::span::Node;
use muprove_ir::program::{Command, Failure};
use muprove_ir::{BigInt, Diagnostic, Formula, Span, Term};
use num_traits::ToPrimitive;

use super::convert::Typed;
use super::{Lower, Lowerer, Mode, Start};
use crate::c::layout::{Field, Position};
use crate::c::scope::{Binding, Object};
use crate::c::types::{Scalar, Type};

#[derive(Clone)]
pub struct Place {
    pub root: Root,
    /// In bytes from the root, with the least and the greatest value that it can have.
    pub offset: Term,
    pub window: Option<(u64, u64)>,
    /// For a bit-field, how many bits further it starts.
    pub bit: Option<u8>,
    /// Without `volatile`.
    pub ty: Type,
    pub volatile: bool,
    /// What it lies in that is not modelled, in the plural.
    pub hole: Option<&'static str>,
    pub span: Span,
}

#[derive(Clone)]
pub enum Root {
    Object(Rc<Object>),
    Pointer(Term),
}

/// What an expression gives before arrays become pointers and objects are read.
pub enum Operand {
    Value(Typed),
    Place(Place),
}

impl Place {
    /// The place as the update at `span` reads it: the step of a volatile read is shown there.
    pub fn updated_at(&self, span: Span) -> Place {
        Place { span: if self.volatile { span } else { self.span }, ..self.clone() }
    }

    /// The object, if the place is all of it.
    pub fn whole(&self) -> Option<&Rc<Object>> {
        let Root::Object(object) = &self.root else { return None };
        (self.window == Some((0, 0)) && !matches!(object.ty, Type::Record(_))).then_some(object)
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn resolve(&mut self, name: &Node<Identifier>) -> Lower<Binding> {
        let text = &name.node.name;
        if let Some(binding) = self.lookup(text) {
            return Ok(binding.clone());
        }
        let message = match self.mode {
            Mode::Dialect => {
                return Ok(Binding::Object(self.new_global(name, Type::INT, Start::Default)));
            }
            Mode::Plain => format!("`{text}` is not declared"),
            Mode::Property => format!("the program has no variable `{text}`"),
        };
        let values = self.scopes.iter().flatten();
        let values = values
            .filter(|(_, binding)| matches!(binding, Binding::Object(_) | Binding::Constant(_)));
        let known = values.map(|(name, _)| name.as_str()).chain(self.hints.iter().copied());
        Err(Diagnostic::at(self.span(name), message).suggest(text, known))
    }

    pub(super) fn identifier(&mut self, name: &Node<Identifier>) -> Lower<Operand> {
        match self.resolve(name)? {
            Binding::Constant(value) => Ok(Operand::Value(Typed::new(value, Scalar::Int))),
            Binding::Object(object) => {
                self.mentioned.insert(object.number);
                Ok(Operand::Place(self.place_of(&object, self.span(name))))
            }
            Binding::Function { signature, .. } => {
                let address = self.function_address(name)?;
                Ok(Operand::Place(self.place_at(
                    Root::Pointer(address),
                    Type::Function(signature),
                    self.span(name),
                )))
            }
            Binding::Unmodelled(what) => Err(self.refuse(name, what)),
            Binding::Broken(error) => Err(error),
            Binding::Typedef(_) => Err(Diagnostic::at(self.span(name), "this is not a variable")),
        }
    }

    /// The place that an expression must name.
    pub(super) fn place(&mut self, expression: &'a Node<Expression>) -> Lower<Place> {
        match self.operand(expression)? {
            Operand::Place(place) => Ok(place),
            Operand::Value(_) => {
                Err(Diagnostic::at(self.span(expression), "this is not a variable"))
            }
        }
    }

    pub(super) fn place_of(&self, object: &Rc<Object>, span: Span) -> Place {
        let place = self.place_at(Root::Object(object.clone()), object.ty, span);
        Place { hole: object.hidden.or(place.hole), ..place }
    }

    fn place_at(&self, root: Root, ty: Type, span: Span) -> Place {
        let (offset, window) = (Term::default(), Some((0, 0)));
        let place =
            Place { root, offset, window, bit: None, ty, volatile: false, hole: None, span };
        self.part(&place, ty, Position::default())
    }

    /// The part of a place that has this type and position.
    pub(super) fn part(&self, place: &Place, ty: Type, at: Position) -> Place {
        Place {
            offset: place.offset.clone() + BigInt::from(at.byte),
            window: place.window.map(|(low, high)| (low + at.byte, high + at.byte)),
            bit: (at.bit > 0).then_some(at.bit),
            ty: self.types.plain(ty),
            volatile: place.volatile || matches!(ty, Type::Volatile(_)),
            hole: place.hole.or(self.types.hole(ty)),
            ..place.clone()
        }
    }

    /// What a pointer points to.
    pub(super) fn target(&mut self, pointer: Typed, span: Span) -> Lower<Place> {
        self.refuse_in_property(span)?;
        let Scalar::Pointer(target) = pointer.scalar else {
            return Err(Diagnostic::at(span, "this is not a pointer or an array"));
        };
        Ok(self.place_at(Root::Pointer(pointer.value.term()), self.types[target], span))
    }

    pub(super) fn member(&mut self, member: &'a Node<MemberExpression>) -> Lower<Place> {
        let MemberExpression { operator, expression, identifier } = &member.node;
        let span = self.span(member);
        let mut place = match operator.node {
            MemberOperator::Indirect => {
                self.typed(expression).and_then(|own| self.target(own, span))?
            }
            MemberOperator::Direct => self.place(expression)?,
        };
        for Field { ty, at, packed, .. } in self.fields_to(place.ty, identifier)? {
            place = Place { span, bit: packed.then_some(at.bit), ..self.part(&place, ty, at) };
        }
        Ok(place)
    }

    /// The anonymous members of a struct or a union around the one with this name, and that one.
    pub(super) fn fields_to(&self, mut ty: Type, name: &Node<Identifier>) -> Lower<Vec<Field>> {
        let mut fields = Vec::new();
        for position in self.path_to(ty, name)? {
            fields.extend(self.types.record(ty).map(|record| record.fields[position].clone()));
            ty = fields.last().map_or(ty, |field: &Field| field.ty);
        }
        Ok(fields)
    }

    pub(super) fn path_to(&self, ty: Type, name: &Node<Identifier>) -> Lower<Vec<usize>> {
        let (span, text) = (self.span(name), &name.node.name);
        let record = self.types.record(ty).ok_or_else(|| match ty {
            Type::Other(what) => self.refuse(name, what),
            _ => Diagnostic::at(
                span,
                format!("`{text}` is asked of something that is no complete struct or union"),
            ),
        })?;
        self.types.path_to(record, text).ok_or_else(|| {
            let names = record.fields.iter().filter_map(|field| field.name.as_deref());
            Diagnostic::at(span, format!("there is no member `{text}`")).suggest(text, names)
        })
    }

    /// `left[right]`. The index may be the array's length if only the address is `taken`.
    pub(super) fn element(
        &mut self,
        [left, right]: [&'a Node<Expression>; 2],
        span: Span,
        taken: bool,
    ) -> Lower<Place> {
        let (first, later) = (self.operand(left)?, self.effects_of(right).disturbs());
        let array = match first {
            Operand::Place(place) if matches!(place.ty, Type::Array(..)) => place,
            _ => {
                let first = self.read(first)?;
                let first = if later { self.save(first) } else { first };
                let second = self.typed(right)?;
                let (pointer, index) =
                    if second.scalar.is_pointer() { (second, first) } else { (first, second) };
                let start = self.target(pointer, span)?;
                let offset = self.scaled(index, start.ty, span)?;
                return Ok(Place { offset, window: None, ..start });
            }
        };
        let array = if later { self.keep(array) } else { array };
        let Type::Array(element, length) = array.ty else { unreachable!("it is an array") };
        let index = self.typed(right)?;
        let (number, distance) =
            (index.value.clone().term(), self.scaled(index, self.types[element], span)?);
        let mut place =
            self.part(&Place { span, ..array.clone() }, self.types[element], Position::default());
        let size = self.types.size(place.ty).unwrap_or(0);
        // A last member of length 0 or 1 is the old way to write one that runs on.
        let runs_on = length.is_none_or(|own| own <= 1 && matches!(array.root, Root::Pointer(_)));
        let last = length.filter(|_| !runs_on).map(|length| (length + u64::from(taken)) as i64 - 1);
        if let Some(last) = last {
            let inside = Formula::and([Formula::ge(&number, 0), Formula::le(&number, last)]);
            self.check(inside, Failure::IndexOutOfBounds, span)?;
        }
        let known = number
            .constant()
            .and_then(ToPrimitive::to_u64)
            .filter(|&own| last.is_some_and(|last| own as i64 <= last));
        let indices = known.map(|own| (own, own)).or(last.map(|last| (0, last.max(0) as u64)));
        if let (Some(object), Some(index), Some("large arrays"), Type::Scalar(scalar)) =
            (array.whole(), known, array.hole, place.ty)
            && !scalar.is_float()
            && self.types.plain(object.ty) == array.ty
            && !taken
        {
            self.learnt.note_element(object, index);
        }
        place.window =
            array.window.zip(indices).map(|(own, by)| (own.0 + by.0 * size, own.1 + by.1 * size));
        place.offset = place.offset + distance;
        Ok(place)
    }

    /// Ends the run in a failure where `safe` is false and the expression is evaluated.
    pub(super) fn check(&mut self, safe: Formula, failure: Failure, span: Span) -> Lower<()> {
        match Formula::and(self.reached.clone()).implies(safe) {
            Formula::Bool(true) => {}
            Formula::Bool(false) if self.mode == Mode::Property => {
                return Err(Diagnostic::at(span, format!("this is {failure}")));
            }
            safe => self.silent(span, Command::Check(safe, failure)),
        }
        Ok(())
    }

    /// The place that `place` is now, whatever is stored later.
    pub(super) fn keep(&mut self, mut place: Place) -> Place {
        if let Root::Pointer(pointer) = &mut place.root {
            *pointer = self.save(Typed::new(&*pointer, Scalar::ADDRESS)).value.term();
        }
        let stride = place
            .offset
            .summands()
            .iter()
            .fold(0.into(), |gcd, own| num_integer::gcd(gcd, own.1.clone()));
        let units =
            place.offset.summands().iter().map(|(factor, by)| (factor.clone(), by / &stride));
        let units = self.save_term(Term::sum(units.collect(), 0.into()));
        place.offset = units.scale(&stride) + place.offset.offset().clone();
        place
    }

    pub(super) fn address(&mut self, place: Place) -> Lower<Typed> {
        self.refuse_in_property(place.span)?;
        if place.bit.is_some() {
            return Err(Diagnostic::at(place.span, "a bit-field has no address"));
        }
        let base = match &place.root {
            Root::Pointer(pointer) => pointer.clone(),
            Root::Object(object) => self.object_address(object, place.span)?,
        };
        let ty = if place.volatile { self.types.volatile(place.ty) } else { place.ty };
        self.memory.arithmetic |= place.offset != Term::default();
        Ok(Typed::new(base + place.offset, self.types.pointer(ty)))
    }

    /// An integer as the distance in bytes of so many objects of a type.
    pub(super) fn scaled(&mut self, count: Typed, ty: Type, span: Span) -> Lower<Term> {
        if count.scalar.is_pointer() || count.scalar.is_float() {
            return Err(Diagnostic::at(
                span,
                "only an integer can be added to a pointer or be an index",
            ));
        }
        Ok(count.value.term().scale(&self.stride(ty, span)?.into()))
    }

    /// How far apart the objects of a type are, for arithmetic on pointers.
    pub(super) fn stride(&mut self, ty: Type, span: Span) -> Lower<u64> {
        let size = if ty == Type::Void { Some(1) } else { self.types.size(ty) };
        size.ok_or_else(|| {
            Diagnostic::at(
                span,
                "arithmetic on pointers to a type without a fixed size is not supported",
            )
        })
    }

    pub(super) fn refuse_in_property(&self, span: Span) -> Lower<()> {
        match self.mode {
            Mode::Property => {
                Err(Diagnostic::at(span, "`*` and `&` in a property are not supported"))
            }
            Mode::Plain | Mode::Dialect => Ok(()),
        }
    }
}
