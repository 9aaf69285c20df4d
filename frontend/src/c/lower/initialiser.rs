//! Initialisers: which part of an object each of their values is for, and the stores.

use std::collections::BTreeMap;
use std::rc::Rc;

use lang_c::ast::{Designator, Expression, Initializer, InitializerListItem};
use lang_c::span::Node;
use muprove_ir::program::Command;
use muprove_ir::{Diagnostic, Span, Term};
use num_traits::ToPrimitive;

use super::access::{Action, Cases, Timing};
use super::convert::Typed;
use super::{Lower, Lowerer, literal};
use crate::c::layout::Position;
use crate::c::scope::Object;
use crate::c::types::{Scalar, Type};

/// A range of designated elements may be this long.
const LONGEST_RANGE: u64 = 1 << 16;

/// The value of one part. A later item overrides an earlier one.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    at: Position,
    ty: Type,
    value: Source<'a>,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Zero,
    Byte(u8),
    Expression(&'a Node<Expression>),
}

/// An array, a struct or a union that is being filled, and the number of its next part.
#[derive(Clone, Copy)]
struct Cursor {
    ty: Type,
    at: Position,
    next: u64,
}

impl<'a> Lowerer<'a> {
    /// The items of an initialiser, and the type with the length that it gives an array.
    pub(super) fn initialiser(
        &mut self,
        ty: Type,
        initialiser: &'a Node<Initializer>,
    ) -> Lower<(Type, Vec<Item<'a>>)> {
        let mut items = Vec::new();
        let length = self.fill(ty, Position::default(), initialiser, &mut items)?;
        Ok((self.completed(ty, length), items))
    }

    pub(super) fn listed(
        &mut self,
        ty: Type,
        list: &'a [Node<InitializerListItem>],
    ) -> Lower<(Type, Vec<Item<'a>>)> {
        let mut items = Vec::new();
        let length = self.fill_list(ty, Position::default(), list, &mut items)?;
        Ok((self.completed(ty, length), items))
    }

    /// Gives all of an object its values at once. What no item is for becomes zero.
    pub(super) fn initialise(
        &mut self,
        object: &Rc<Object>,
        items: &[Item<'a>],
        timing: Timing,
        span: Span,
    ) -> Lower<()> {
        let mut values: BTreeMap<Position, Typed> = BTreeMap::new();
        for item @ Item { at, ty, value } in items {
            if let Source::Expression(own) = value
                && !values.is_empty()
                && self.effects_of(own).disturbs()
            {
                values = values.into_iter().map(|(at, own)| (at, self.save(own))).collect();
            }
            let end = at.after(self.types.size(*ty).unwrap_or(0));
            let overridden: Vec<Position> = values.range(at..&end).map(|own| *own.0).collect();
            overridden
                .iter()
                .filter(|_| !matches!(self.types.plain(*ty), Type::Scalar(_)))
                .for_each(|own| _ = values.remove(own));
            for (at, value) in self.item_values(item)? {
                let held = object.cells.binary_search_by_key(&at, |cell| cell.at).is_ok();
                self.memory.escaping.extend(
                    (!held && value.scalar.is_pointer()).then(|| value.value.clone().term()),
                );
                values.extend(held.then_some((at, value)));
            }
        }
        // The values may mention the object, whose cells are stored one after the other.
        let mentions = |own: &Typed| {
            own.value
                .clone()
                .term()
                .vars()
                .iter()
                .any(|var| object.cells.iter().any(|cell| cell.var == *var))
        };
        if object.cells.len() > 1 && values.values().any(mentions) {
            values = values.into_iter().map(|(at, own)| (at, self.save(own))).collect();
        }
        let mut value = |at| values.remove(&at).map(|own| own.value.term()).unwrap_or_default();
        self.together(
            object.cells.iter().map(|cell| Command::Assign(cell.var, value(cell.at))).collect(),
            timing,
            span,
        )
    }

    /// Runs the commands as one store.
    pub(super) fn together(
        &mut self,
        mut commands: Vec<Command>,
        timing: Timing,
        span: Span,
    ) -> Lower<()> {
        let last = commands.pop();
        commands.into_iter().for_each(|command| self.silent(span, command));
        match (last, timing) {
            (Some(last), Timing::Step(span)) => self.step(span, last),
            (Some(last), Timing::Silent) => self.silent(span, last),
            (None, _) => {
                self.perform(Cases::default(), Action::Store(Term::default(), timing), span)?
            }
        }
        Ok(())
    }

    fn item_values(&mut self, &Item { at, ty, value }: &Item<'a>) -> Lower<Vec<(Position, Typed)>> {
        match (value, self.types.plain(ty)) {
            (Source::Zero, _) => Ok(Vec::new()),
            (Source::Expression(value), Type::Record(_)) => {
                let values = self.record_value(value, ty)?;
                let each = self.types.leaves(ty).into_iter().zip(values);
                Ok(each
                    .map(|(leaf, own)| (leaf.at.after(at.byte), Typed::new(own, leaf.scalar)))
                    .collect())
            }
            (Source::Expression(value), _) => {
                let scalar = self.scalar(ty, self.span(value))?;
                Ok(vec![(at, Typed::new(self.term(value, scalar)?, scalar))])
            }
            (Source::Byte(byte), Type::Scalar(scalar)) => {
                Ok(vec![(at, Typed::new(self.wrap(i64::from(byte).into(), scalar), scalar))])
            }
            (Source::Byte(_), _) => Ok(Vec::new()),
        }
    }

    fn completed(&mut self, ty: Type, length: u64) -> Type {
        match (ty, self.types.plain(ty)) {
            (Type::Volatile(_), Type::Array(element, None)) => {
                self.types.volatile(Type::Array(element, Some(length)))
            }
            (Type::Array(element, None), _) => Type::Array(element, Some(length)),
            _ => ty,
        }
    }

    /// Gives how many elements of an array the initialiser reaches.
    fn fill(
        &mut self,
        ty: Type,
        at: Position,
        initialiser: &'a Node<Initializer>,
        items: &mut Vec<Item<'a>>,
    ) -> Lower<u64> {
        match &initialiser.node {
            Initializer::List(list) => self.fill_list(ty, at, list, items),
            Initializer::Expression(value) => {
                match (self.text_for(ty, value)?, self.types.plain(ty)) {
                    (Some(bytes), Type::Array(element, length)) => {
                        items.push(Item { at, ty, value: Source::Zero });
                        let each = bytes.iter().zip(0..length.unwrap_or(u64::MAX));
                        let ty = self.types[element];
                        items.extend(each.map(|(&byte, i)| Item {
                            at: at.after(i),
                            ty,
                            value: Source::Byte(byte),
                        }));
                        Ok(bytes.len() as u64 + 1)
                    }
                    (_, Type::Array(..)) => Err(Diagnostic::at(
                        self.span(value),
                        "an array takes a list of values in braces",
                    )),
                    _ => {
                        items.push(Item { at, ty, value: Source::Expression(value) });
                        Ok(0)
                    }
                }
            }
        }
    }

    fn fill_list(
        &mut self,
        ty: Type,
        at: Position,
        list: &'a [Node<InitializerListItem>],
        items: &mut Vec<Item<'a>>,
    ) -> Lower<u64> {
        let single =
            |own: &&Node<InitializerListItem>| list.len() == 1 && own.node.designation.is_empty();
        if let Some(only) = list.first().filter(single) {
            let text = matches!(&only.node.initializer.node, Initializer::Expression(own) if self.text_for(ty, own)?.is_some());
            if text || !self.is_aggregate(ty) {
                return self.fill(ty, at, &only.node.initializer, items);
            }
        }
        items.push(Item { at, ty, value: Source::Zero });
        let (root, mut length) = (Cursor { ty, at, next: 0 }, 0);
        let mut cursors = vec![root];
        for item in list {
            let (InitializerListItem { designation, initializer }, mut repeats) = (&item.node, 0);
            if !designation.is_empty() {
                (cursors, repeats) = self.designated(root, designation)?;
            }
            let first = items.len();
            let (part, position) = loop {
                let Some((part, position)) = cursors.last().and_then(|own| self.next_part(own))
                else {
                    if cursors.pop().is_some()
                        && let Some(outer) = cursors.last_mut()
                    {
                        self.pass(outer);
                        continue;
                    }
                    let message = if self.is_aggregate(ty) {
                        "there is no room for this value"
                    } else {
                        "this variable takes one value"
                    };
                    return Err(Diagnostic::at(self.span(item), message));
                };
                match &initializer.node {
                    Initializer::Expression(value)
                        if self.is_aggregate(part) && !self.fills(part, value)? =>
                    {
                        cursors.push(Cursor { ty: part, at: position, next: 0 })
                    }
                    _ => break (part, position),
                }
            };
            self.fill(part, position, initializer, items)?;
            let (once, size) = (items[first..].to_vec(), self.types.size(part).unwrap_or(0));
            if repeats > 0 && once.iter().any(|own| matches!(own.value, Source::Expression(own) if self.effects_of(own).any() || self.effects_of(own).chooses)) {
                return Err(self.refuse(item, "effects in the value for a range of elements"));
            }
            items.extend((1..=repeats).flat_map(|i| {
                once.iter().map(move |own| Item { at: own.at.after(i * size), ..*own })
            }));
            cursors.last_mut().into_iter().for_each(|own| own.next += repeats);
            length = length.max(cursors[0].next + 1);
            cursors.last_mut().into_iter().for_each(|own| self.pass(own));
        }
        Ok(length)
    }

    /// The cursors whose last is at the designated part, and how many further elements a range has.
    fn designated(
        &mut self,
        root: Cursor,
        designation: &'a [Node<Designator>],
    ) -> Lower<(Vec<Cursor>, u64)> {
        let (mut cursors, mut inside, mut repeats) = (Vec::new(), Some((root.ty, root.at)), 0);
        for designator in designation {
            let outside =
                Diagnostic::at(self.span(designator), "this designates no part of the object");
            let ty = inside.filter(|_| repeats == 0).ok_or(outside.clone())?.0;
            let mut index = |own: &'a Node<Expression>| {
                let array = matches!(self.types.plain(ty), Type::Array(..));
                self.constant(own, Scalar::Long)?
                    .to_u64()
                    .filter(|&own| array && own < 1 << 32)
                    .ok_or(outside.clone())
            };
            let path = match &designator.node {
                Designator::Index(only) => vec![index(only)?],
                Designator::Range(range) => {
                    let (from, to) = (index(&range.node.from)?, index(&range.node.to)?);
                    repeats = to
                        .checked_sub(from)
                        .filter(|&own| own < LONGEST_RANGE)
                        .ok_or(outside.clone())?;
                    vec![from]
                }
                Designator::Member(name) => {
                    self.path_to(ty, name)?.into_iter().map(|own| own as u64).collect()
                }
            };
            for next in path {
                let (ty, at) = inside.ok_or(outside.clone())?;
                cursors.push(Cursor { ty, at, next });
                inside = Some(self.next_part(&Cursor { ty, at, next }).ok_or(outside.clone())?);
                self.next_part(&Cursor { ty, at, next: next + repeats }).ok_or(outside.clone())?;
            }
        }
        Ok((cursors, repeats))
    }

    fn next_part(&self, &Cursor { ty, at, next }: &Cursor) -> Option<(Type, Position)> {
        if let Type::Array(element, length) = self.types.plain(ty) {
            let size = self.types.size(self.types[element])?;
            return length
                .is_none_or(|length| next < length)
                .then_some((self.types[element], at.after(next.checked_mul(size)?)));
        }
        let field = self.types.record(ty)?.fields.get(usize::try_from(next).ok()?)?;
        Some((field.ty, field.at.after(at.byte)))
    }

    /// A union is full after one member.
    fn pass(&self, cursor: &mut Cursor) {
        let union = self.types.record(cursor.ty).is_some_and(|record| record.union);
        cursor.next = if union { u64::MAX } else { cursor.next + 1 };
    }

    fn is_aggregate(&self, ty: Type) -> bool {
        matches!(self.types.plain(ty), Type::Array(..) | Type::Record(_))
    }

    /// Whether the expression is a value for all of an aggregate, and not for its first scalar.
    fn fills(&mut self, ty: Type, value: &'a Node<Expression>) -> Lower<bool> {
        let record = self.types.record(ty).is_some() && self.function.is_some();
        let whole = record
            && !matches!(value.node, Expression::Constant(_))
            && self.type_of(value)? == self.types.plain(ty);
        Ok(whole || self.text_for(ty, value)?.is_some())
    }

    /// The bytes of a string, if it is for an array of characters.
    fn text_for(&self, ty: Type, value: &Node<Expression>) -> Lower<Option<Vec<u8>>> {
        match (self.types.plain(ty), &value.node) {
            (Type::Array(element, _), Expression::StringLiteral(text))
                if self.types.size(self.types[element]) == Some(1)
                    && !self.is_aggregate(self.types[element]) =>
            {
                literal::string(&text.node).map(Some).map_err(|what| self.refuse(value, what))
            }
            _ => Ok(None),
        }
    }
}
