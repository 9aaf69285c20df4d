//! Calls of functions without a body.

use lang_c::ast::{CallExpression, Expression, UnaryOperator};
use lang_c::span::Node;
use muprove_ir::program::Command;
use muprove_ir::{BigInt, Span, Term, Var};

use super::access::{Action, Timing};
use super::builtin::{Bodiless, Library};
use super::convert::Typed;
use super::memory::Deferred;
use super::place::{Operand, Place};
use super::points_to::Target;
use super::{Assumption, Lower, Lowerer};
use crate::c::layout::Signature;
use crate::c::types::{Scalar, Type};

impl<'a> Lowerer<'a> {
    /// Gives the call's value if that is `needed`.
    pub(super) fn call_bodiless(
        &mut self,
        call: &'a Node<CallExpression>,
        callee: Bodiless,
        needed: bool,
    ) -> Lower<Option<Operand>> {
        let (Bodiless { name, signature, library }, span) = (callee, self.span(call));
        if !needed && self.block_operation(call, library)? {
            return Ok(None);
        }
        self.bodiless_arguments(call, name, &signature, library)?;
        let silent = library == Library::Input
            || !needed && matches!(library, Library::Output | Library::Reads);
        self.assumptions.extend((!silent).then(|| Assumption::AnyResult(name.to_owned())));
        let result = self.types.plain(signature.result);
        if !needed && (library != Library::Input || !matches!(result, Type::Scalar(_))) {
            return Ok(None);
        }
        let text = format!("{}()", self.tree.text(call.node.callee.span));
        if let Type::Record(_) = result {
            let object = self.temporary_object(&text, call.span.start, result);
            for cell in &object.cells {
                let value = self.foreign_input(&text, cell.scalar, span);
                self.silent(span, Command::Assign(cell.var, value.into()));
            }
            return Ok(Some(Operand::Place(self.place_of(&object, span))));
        }
        let scalar = self.scalar(result, span)?;
        let value = match library {
            _ if scalar.is_float() => return Ok(Some(Operand::Value(Typed::new(0, scalar)))),
            Library::StackAllocation => {
                return Ok(Some(Operand::Value(Typed::new(
                    self.heap_address(span),
                    Scalar::ADDRESS,
                ))));
            }
            Library::Allocation if scalar.is_pointer() => {
                let value = self.input(&text, scalar, span);
                self.memory.seeds.extend([(value, Target::Heap), (value, Target::Null)]);
                self.defer(Deferred::Allocation(value), span);
                value
            }
            _ => self.foreign_input(&text, scalar, span),
        };
        Ok(Some(Operand::Value(Typed::new(value, scalar))))
    }

    fn bodiless_arguments(
        &mut self,
        call: &'a Node<CallExpression>,
        name: &str,
        signature: &Signature,
        library: Library,
    ) -> Lower<()> {
        let (mut written, mut scanned, span) = (Vec::new(), Vec::new(), self.span(call));
        for (position, argument) in call.node.arguments.iter().enumerate() {
            let unread = ["__func__", "__FUNCTION__", "stdin", "stdout", "stderr"]
                .contains(&self.tree.text(argument.span));
            let followed = position + 1 < call.node.arguments.len();
            if library == Library::Output
                && name.contains("print")
                && followed
                && stores_a_count(self.tree.text(argument.span))
            {
                return Err(self.refuse(argument, "`%n` conversions"));
            }
            if unread || matches!(argument.node, Expression::StringLiteral(_)) {
                continue;
            }
            let values = match self.operand(argument)? {
                Operand::Place(place) if matches!(place.ty, Type::Record(_)) => {
                    let scalars = self.types.leaves(place.ty).into_iter().map(|leaf| leaf.scalar);
                    self.load_all(&place)?
                        .into_iter()
                        .zip(scalars)
                        .map(|(own, scalar)| Typed::new(own, scalar))
                        .collect()
                }
                other => vec![self.read(other)?],
            };
            let constant = signature
                .parameters
                .as_ref()
                .and_then(|all| all.get(position))
                .is_some_and(|own| own.1);
            for pointer in values.into_iter().filter(|own| {
                own.scalar.is_pointer() && own.value.clone().term().constant().is_none()
            }) {
                let inert = constant
                    || matches!(library, Library::Output | Library::Reads | Library::Allocation);
                let pointer = if inert { pointer } else { self.save(pointer) };
                let target = self.target(pointer.clone(), span)?;
                match target.ty {
                    // What it returns may point there.
                    _ if inert && matches!(signature.result, Type::Scalar(Scalar::Pointer(_))) => {
                        self.memory.escaping.push(pointer.value.term())
                    }
                    _ if inert => {}
                    Type::Scalar(scalar)
                        if library == Library::Scans
                            && scalar.bytes() > 1
                            && !scalar.is_pointer() =>
                    {
                        scanned.push((target, scalar))
                    }
                    _ => written.push(pointer.value.term()),
                }
            }
        }
        for (place, scalar) in scanned {
            let value = self.input(&format!("{name}()"), scalar, span);
            self.access(&place, Action::Store(value.into(), Timing::Silent))?;
        }
        if !written.is_empty() {
            self.defer(Deferred::Clobber(name.to_owned(), written), span);
        }
        Ok(())
    }

    /// Lowers `memset(x, 0, sizeof *x)` or `memcpy(x, y, sizeof *x)` as one store, if it is that.
    fn block_operation(&mut self, call: &'a Node<CallExpression>, library: Library) -> Lower<bool> {
        let ([to, from, count], Library::Fills | Library::Copies) =
            (call.node.arguments.as_slice(), library)
        else {
            return Ok(false);
        };
        if call.node.arguments.iter().any(|own| self.effects_of(own).disturbs())
            || !self.reached.is_empty()
        {
            return Ok(false);
        }
        let Ok(count) = self.constant(count, Scalar::SIZE) else { return Ok(false) };
        let Some(ty) = self.aside(|this| this.block_at(to, &count))?.map(|own| own.ty) else {
            return Ok(false);
        };
        let leaves = self.types.leaves(ty);
        let values = match library {
            // The elements of a large array that are modelled are not among its leaves.
            _ if self.types.hole(ty).is_some() || !self.types.is_regular(ty) => return Ok(false),
            Library::Fills if self.constant(from, Scalar::Int).ok() == Some(BigInt::ZERO) => {
                vec![Term::default(); leaves.len()]
            }
            Library::Copies
                if self
                    .aside(|this| this.block_at(from, &count))?
                    .is_some_and(|own| own.ty == ty) =>
            {
                self.block_at(from, &count)?
                    .map(|own| self.load_all(&own))
                    .transpose()?
                    .unwrap_or_default()
            }
            _ => return Ok(false),
        };
        let Some(place) = self.block_at(to, &count)? else { return Ok(false) };
        self.store_all(&place, values, Timing::Step(self.span(call))).map(|()| true)
    }

    /// The object of so many `bytes` that a pointer or an array designates, if its type has that size.
    fn block_at(&mut self, pointer: &'a Node<Expression>, bytes: &BigInt) -> Lower<Option<Place>> {
        let place = match &pointer.node {
            Expression::UnaryOperator(unary)
                if unary.node.operator.node == UnaryOperator::Address =>
            {
                self.place(&unary.node.operand)?
            }
            _ => match self.operand(pointer)? {
                Operand::Place(place) if matches!(place.ty, Type::Array(..)) => place,
                other => match self.read(other)? {
                    own if own.scalar.is_pointer() => self.target(own, self.span(pointer))?,
                    _ => return Ok(None),
                },
            },
        };
        Ok((self.types.size(place.ty).map(BigInt::from).as_ref() == Some(bytes)).then_some(place))
    }

    /// An input that comes from outside, so that as a pointer it may point to anything.
    pub(super) fn foreign_input(&mut self, name: &str, scalar: Scalar, span: Span) -> Var {
        let value = self.input(name, scalar, span);
        self.memory.seeds.extend(scalar.is_pointer().then_some((value, Target::Anything)));
        value
    }
}

/// Whether `text` is a string with a conversion such as `%n` or `%ln`.
fn stores_a_count(text: &str) -> bool {
    let count = |rest: &str| rest.trim_start_matches(['h', 'l', 'j', 'z', 't']).starts_with('n');
    text.starts_with('"') && text.replace("%%", "").split('%').skip(1).any(count)
}
