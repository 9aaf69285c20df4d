//! Initialisers: which part of an object each of their values is for.

use std::collections::{BTreeMap, HashMap};

use lang_c::ast::{Designator, Expression, Initializer, InitializerListItem};
use lang_c::span::Node;
use muprove_ir::Diagnostic;
use num_traits::ToPrimitive;

use super::{Checked, Checker};
use crate::c::typed::build::refuse;
use crate::c::typed::layout::{LARGEST_OBJECT, Layouts};
use crate::c::typed::types::{Kind, Length, Type};
use crate::c::typed::{Expr, Form, Initialiser};

/// The ranges of one initialiser may designate so many elements.
const MOST_REPEATED: u64 = 1 << 17;

/// The items of an initialiser, and the type with the length that it gives an array.
pub fn read(
    checker: &mut Checker,
    ty: Type,
    given: &Node<Initializer>,
) -> Checked<(Type, Initialiser)> {
    let mut filler = Filler::new(checker);
    let length = match &given.node {
        Initializer::List(list) => filler.list(&ty, 0, list)?,
        Initializer::Expression(value) => match filler.string(&ty, 0, value)? {
            Some(length) => length,
            None => filler
                .checker
                .value(value)
                .and_then(|value| filler.put(&ty, 0, value))
                .map(|()| 0)?,
        },
    };
    Ok(filler.finish(ty, length))
}

/// Like [`read`], for the list of a compound literal.
pub fn listed(
    checker: &mut Checker,
    ty: Type,
    list: &[Node<InitializerListItem>],
) -> Checked<(Type, Initialiser)> {
    let mut filler = Filler::new(checker);
    let length = filler.list(&ty, 0, list)?;
    Ok(filler.finish(ty, length))
}

struct Filler<'c, 'a> {
    checker: &'c mut Checker<'a>,
    /// By position, and then by when they were given.
    items: BTreeMap<(u64, usize), Expr>,
    given: usize,
    /// The member that each union has been given, by its position and its type.
    members: HashMap<(u64, usize), u64>,
    repeated: u64,
}

/// An array, a struct or a union that is being filled, and the number of its next part.
#[derive(Clone)]
struct Cursor {
    ty: Type,
    at: u64,
    next: u64,
}

impl<'c, 'a> Filler<'c, 'a> {
    fn new(checker: &'c mut Checker<'a>) -> Self {
        Filler { checker, items: BTreeMap::new(), given: 0, members: HashMap::new(), repeated: 0 }
    }

    fn layouts(&self) -> &Layouts {
        &self.checker.linker.unit.layouts
    }

    fn finish(self, ty: Type, length: u64) -> (Type, Initialiser) {
        let ty = match &ty.kind {
            Kind::Array(element, Length::Unknown) => {
                Type { kind: Kind::Array(element.clone(), Length::Fixed(length)), ..ty }
            }
            _ => ty,
        };
        let mut items = Vec::from_iter(self.items);
        items.sort_by_key(|item| item.0.1);
        (ty, items.into_iter().map(|((at, _), value)| (at, value)).collect())
    }

    /// Drops what has been given to a part.
    fn clear(&mut self, ty: &Type, at: u64) {
        let end = at + self.layouts().bits(ty);
        let layouts = &self.checker.linker.unit.layouts;
        let inside = |key: &(u64, usize), own: &mut Expr| key.0 + layouts.bits(&own.ty) <= end;
        self.items.extract_if((at, 0)..(end, 0), inside).for_each(drop);
    }

    fn put(&mut self, ty: &Type, at: u64, value: Expr) -> Checked<()> {
        let value = self.checker.build().convert(value, ty)?;
        self.clear(ty, at);
        self.given += 1;
        self.items.insert((at, self.given), value);
        Ok(())
    }

    /// Fills an array of characters from a literal, if it is that. Gives the literal's length.
    fn string(&mut self, ty: &Type, at: u64, value: &Node<Expression>) -> Checked<Option<u64>> {
        let (Kind::Array(element, length), Expression::StringLiteral(_)) = (&ty.kind, &value.node)
        else {
            return Ok(None);
        };
        let (unit, characters) = self.checker.characters(value)?;
        if element.integer().is_none_or(|own| own.bits != unit.bits) {
            return Ok(None);
        }
        self.clear(ty, at);
        let (count, room) = (
            characters.len() as u64,
            if let Length::Fixed(room) = length { *room } else { u64::MAX },
        );
        for (index, character) in (0..room).zip(characters) {
            self.put(element, at + index * u64::from(unit.bits), character)?;
        }
        Ok(Some(count))
    }

    /// Fills a part from a list in braces, and gives the number of its parts that this takes.
    fn list(&mut self, ty: &Type, at: u64, list: &[Node<InitializerListItem>]) -> Checked<u64> {
        self.clear(ty, at);
        if let [only] = list
            && let (true, Initializer::Expression(value)) =
                (only.node.designation.is_empty(), &only.node.initializer.node)
            && let Some(length) = self.string(ty, at, value)?
        {
            return Ok(length);
        }
        let (mut cursors, mut length) = (vec![Cursor { ty: ty.clone(), at, next: 0 }], 0);
        for item in list {
            if !item.node.designation.is_empty() {
                cursors.truncate(1);
            }
            self.designate(&mut cursors, &item.node.designation, &item.node.initializer)?;
            length = length.max(cursors[0].next + u64::from(cursors.len() > 1));
        }
        Ok(length)
    }

    /// Moves the innermost cursor to the part that the `designators` name, and gives it the value.
    fn designate(
        &mut self,
        cursors: &mut Vec<Cursor>,
        designators: &[Node<Designator>],
        given: &Node<Initializer>,
    ) -> Checked<()> {
        let Some((first, rest)) = designators.split_first() else {
            return self.give(cursors, given);
        };
        let (span, depth) = (self.checker.span(first), cursors.len());
        let (ty, nothing) =
            (cursors[depth - 1].ty.clone(), || Diagnostic::at(span, "this designates no part"));
        let mut index =
            |own: &Node<Expression>| match (&ty.kind, self.checker.constant(own)?.to_u64()) {
                (Kind::Array(..), Some(index)) if index < LARGEST_OBJECT => Ok(index),
                _ => Err(nothing()),
            };
        let paths: Vec<Vec<u64>> = match &first.node {
            Designator::Index(own) => vec![vec![index(own)?]],
            Designator::Range(range) => {
                let (from, to) = (index(&range.node.from)?, index(&range.node.to)?);
                self.repeated += to.checked_sub(from).ok_or_else(nothing)?;
                if self.repeated > MOST_REPEATED {
                    return Err(Diagnostic::at(
                        span,
                        format!("this designates more elements than the limit of {MOST_REPEATED}"),
                    ));
                }
                (from..=to).map(|own| vec![own]).collect()
            }
            Designator::Member(name) => {
                vec![
                    self.checker
                        .build()
                        .path_to(&ty, &name.node.name, span)?
                        .into_iter()
                        .map(|own| own as u64)
                        .collect(),
                ]
            }
        };
        let before = self.given;
        for path in &paths {
            cursors.truncate(depth);
            for (step, &position) in path.iter().enumerate() {
                let innermost = cursors.len() - 1;
                cursors[innermost].next = position;
                let part = self.part(&cursors[innermost]).ok_or_else(nothing)?;
                cursors.extend((step + 1 < path.len() || !rest.is_empty()).then_some(part));
            }
            self.designate(cursors, rest, given)?;
        }
        let acts = |own: &Expr| {
            matches!(
                own.form,
                Form::Call(..) | Form::Builtin(..) | Form::Assign(_) | Form::Update(..)
            )
        };
        if paths.len() > 1
            && self.items.iter().any(|(key, value)| key.1 > before && value.any(acts))
        {
            return Err(refuse(span, "ranges whose value has an effect"));
        }
        Ok(())
    }

    /// Gives a value to the next part, or to the first scalar in that.
    fn give(&mut self, cursors: &mut Vec<Cursor>, given: &Node<Initializer>) -> Checked<()> {
        let mut value = None;
        loop {
            let innermost = cursors.len() - 1;
            let Some(part) = self.part(&cursors[innermost]) else {
                // gcc drops a value that has no room.
                if innermost == 0 {
                    return Ok(());
                }
                cursors.pop();
                self.advance(&mut cursors[innermost - 1]);
                continue;
            };
            match &given.node {
                Initializer::List(list) => _ = self.list(&part.ty, part.at, list)?,
                Initializer::Expression(own) if self.string(&part.ty, part.at, own)?.is_some() => {}
                Initializer::Expression(own) => {
                    let own = value.take().map_or_else(|| self.checker.value(own), Ok)?;
                    let flexible =
                        matches!(cursors[innermost].ty.kind, Kind::Array(_, Length::Unknown));
                    if !part.ty.is_scalar()
                        && !own.ty.fits(&part.ty)
                        && (self.layouts().bits(&part.ty) > 0 || !flexible)
                    {
                        cursors.push(part);
                        value = Some(own);
                        continue;
                    }
                    self.put(&part.ty, part.at, own)?;
                }
            }
            self.advance(&mut cursors[innermost]);
            return Ok(());
        }
    }

    fn advance(&self, cursor: &mut Cursor) {
        let union = self.layouts().record(&cursor.ty).filter(|own| own.union);
        cursor.next = union.map_or(cursor.next + 1, |own| own.fields.len() as u64);
    }

    /// A cursor at the start of the next part, if there is one.
    fn part(&mut self, Cursor { ty, at, next }: &Cursor) -> Option<Cursor> {
        let (part, offset) = match &ty.kind {
            Kind::Array(_, Length::Fixed(length)) if next >= length => return None,
            Kind::Array(element, _) => (
                Type::clone(element),
                next.checked_mul(self.layouts().bits(element))
                    .filter(|own| own / 8 < LARGEST_OBJECT)?,
            ),
            Kind::Record(id) => {
                let record = self.layouts().record(ty)?;
                let field = record.fields.get(*next as usize)?.clone();
                if record.union
                    && self
                        .members
                        .insert((*at, id.0), *next)
                        .is_some_and(|earlier| earlier != *next)
                {
                    self.clear(ty, *at);
                }
                (field.ty, field.at)
            }
            _ => (*next == 0).then(|| (ty.clone(), 0))?,
        };
        Some(Cursor { ty: part, at: at + offset, next: 0 })
    }
}
