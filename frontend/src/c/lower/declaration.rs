//! Declarations of objects, types and functions, at file scope and in blocks.

use std::rc::Rc;

use lang_c::ast::{Declaration, Identifier};
use lang_c::span::Node;
use muprove_ir::program::{Command, Instruction, Kind, NodeId};
use muprove_ir::{Diagnostic, Span, Var};

use super::access::Timing;
use super::initialiser::Item;
use super::specifier::{Declared, Storage};
use super::{Lower, Lowerer, Start};
use crate::c::scope::{Binding, Object};
use crate::c::types::{Type, TypeId};

impl<'a> Lowerer<'a> {
    pub(super) fn declaration(&mut self, declaration: &'a Node<Declaration>) -> Lower<()> {
        let specified = self.specifiers(&declaration.node.specifiers)?;
        for (position, item) in declaration.node.declarators.iter().enumerate() {
            let Declared { name, mut declared, noreturn, lengths } =
                self.declarator(&item.node.declarator, specified.base)?;
            let Some(name) = name else { continue };
            let (text, local) = (&name.node.name, self.function.is_some());
            lengths.into_iter().filter(|_| local).try_for_each(|length| self.effects(length))?;
            match declared {
                Type::Other(what) if local => return Err(self.refuse(name, what)),
                _ if specified.storage == Storage::Typedef => {
                    self.bind(text, Binding::Typedef(declared))
                }
                Type::Function(signature) => {
                    self.declare_function(text, signature, noreturn || specified.noreturn)
                }
                Type::Other(what) => self.bind(text, Binding::Unmodelled(what)),
                Type::Void => _ = self.scalar(declared, self.span(name))?,
                Type::Scalar(_) | Type::Volatile(_) | Type::Array(..) | Type::Record(_) => {
                    let mut items = None;
                    if let Some(initialiser) = &item.node.initializer {
                        match self.initialiser(declared, initialiser) {
                            Ok(found) => (declared, items) = (found.0, Some(found.1)),
                            Err(error) if local || matches!(declared, Type::Scalar(_)) => {
                                return Err(error);
                            }
                            // It is an error only if something uses it.
                            Err(error) => {
                                self.bind(text, Binding::Broken(error));
                                continue;
                            }
                        }
                    }
                    if !local || specified.storage == Storage::Extern {
                        self.global(name, declared, specified.storage, items)?;
                    } else if specified.storage == Storage::Static {
                        self.static_local(name, declared, items)?;
                    } else {
                        let from =
                            if position == 0 { self.span(declaration) } else { self.span(item) };
                        let value =
                            item.node.initializer.as_ref().map(|own| self.tree.text(own.span));
                        let own = value.is_some_and(|value| {
                            value.split([' ', '(', ')']).any(|word| word == text)
                        });
                        self.automatic(
                            Span { end: from.start, ..from }.to(self.span(item)),
                            name,
                            declared,
                            items,
                            own,
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn declare_function(
        &mut self,
        name: &str,
        mut signature: TypeId,
        mut noreturn: bool,
    ) {
        if let Some(&Binding::Function { signature: earlier, noreturn: known }) =
            self.scopes[0].get(name)
        {
            noreturn |= known;
            let (old, new) =
                (&self.types.signatures[earlier.0], &self.types.signatures[signature.0]);
            signature = if new.parameters.is_none() && old.result == new.result {
                earlier
            } else {
                signature
            };
        }
        self.bind(name, Binding::Function { signature, noreturn });
    }

    /// Adds an object with one copy for the whole run to the file's scope.
    pub(super) fn new_global(
        &mut self,
        name: &Node<Identifier>,
        ty: Type,
        start: Start<'a>,
    ) -> Rc<Object> {
        let object = self.named_object(&name.node.name, name.span.start, ty, None);
        self.starts.insert(object.number, (object.clone(), start));
        self.scopes[0].insert(object.name.clone(), Binding::Object(object.clone()));
        object
    }

    /// Adds an object to the innermost scope: a local of the current function, unless it is `lasting`.
    pub(super) fn new_local(
        &mut self,
        name: &Node<Identifier>,
        ty: Type,
        lasting: bool,
    ) -> Lower<Rc<Object>> {
        let text = &name.node.name;
        if self.scopes.last().is_some_and(|scope| scope.contains_key(text)) {
            return Err(Diagnostic::at(
                self.span(name),
                format!("this block already declares `{text}`"),
            ));
        }
        if matches!(self.types.plain(ty), Type::Record(_)) && self.types.record(ty).is_none() {
            return Err(Diagnostic::at(
                self.span(name),
                format!("the type of `{text}` is incomplete"),
            ));
        }
        let object =
            self.named_object(text, name.span.start, ty, self.owner().filter(|_| !lasting));
        self.bind(text, Binding::Object(object.clone()));
        if lasting || self.owner() == self.program.entry {
            self.starts.insert(
                object.number,
                (object.clone(), if lasting { Start::Zero } else { Start::Arbitrary }),
            );
        }
        Ok(object)
    }

    fn global(
        &mut self,
        name: &Node<Identifier>,
        ty: Type,
        storage: Storage,
        items: Option<Vec<Item<'a>>>,
    ) -> Lower<()> {
        let (text, span) = (&name.node.name, self.span(name));
        let sized = |ty| self.types.size(ty).is_some();
        let object = match self.scopes[0].get(text) {
            Some(Binding::Object(earlier))
                if sized(earlier.ty) && self.types.is_same(earlier.ty, ty) =>
            {
                earlier.clone()
            }
            Some(Binding::Object(earlier)) if self.types.is_same(earlier.ty, ty) => {
                self.new_global(name, ty, Start::Elsewhere)
            }
            None => self.new_global(name, ty, Start::Elsewhere),
            Some(_) => {
                return Err(Diagnostic::at(
                    span,
                    format!("`{text}` is already declared as something else"),
                ));
            }
        };
        let start = match (items, &self.starts[&object.number].1) {
            (Some(_), Start::Given(..)) => {
                return Err(Diagnostic::at(span, format!("`{text}` is initialised twice")));
            }
            (Some(_), _) if self.function.is_some() => {
                return Err(Diagnostic::at(
                    span,
                    "an `extern` declaration in a block takes no value",
                ));
            }
            (Some(items), _) => Some(Start::Given(items, span)),
            (None, Start::Elsewhere) if storage != Storage::Extern => Some(Start::Default),
            (None, _) => None,
        };
        self.starts.extend(start.map(|start| (object.number, (object.clone(), start))));
        let innermost = self.scopes.len() - 1;
        self.scopes[innermost].insert(text.clone(), Binding::Object(object));
        Ok(())
    }

    /// Its initialiser belongs to the set-up.
    fn static_local(
        &mut self,
        name: &Node<Identifier>,
        ty: Type,
        items: Option<Vec<Item<'a>>>,
    ) -> Lower<()> {
        let (object, span) = (self.new_local(name, ty, true)?, self.span(name));
        let Some(items) = items else { return Ok(()) };
        self.set_up(|this| {
            let first = this.here;
            this.initialise(&object, &items, Timing::Silent, span)?;
            let (program, named) =
                (&this.program, |var: &Var| this.program.variables[var.0].is_named());
            let constant = |node: NodeId| match &program[node].instruction {
                Instruction::Silent(Command::Assign(_, value), _) => {
                    !value.vars().iter().any(named)
                }
                Instruction::Silent(Command::Havoc(var, _), _) => {
                    matches!(program.variables[var.0].kind, Kind::Unknown(..))
                }
                _ => node == this.here,
            };
            let varying =
                Diagnostic::at(span, format!("the value of `{}` must be a constant", object.name));
            program.body(first).into_iter().all(constant).then_some(()).ok_or(varying)
        })
    }

    /// The initialiser may mention the object's `own` name.
    fn automatic(
        &mut self,
        span: Span,
        name: &Node<Identifier>,
        ty: Type,
        items: Option<Vec<Item<'a>>>,
        own: bool,
    ) -> Lower<()> {
        let object = self.new_local(name, ty, false)?;
        let arbitrary_already = self.owner() == self.program.entry && self.scopes.len() == 2;
        let cells = object.cells.iter().filter(|_| !arbitrary_already);
        let havocs: Vec<Command> =
            cells.map(|cell| Command::Havoc(cell.var, self.range(cell.scalar))).collect();
        havocs.iter().for_each(|havoc| self.jumps.declare(havoc.clone()));
        match items {
            None if arbitrary_already => Ok(()),
            None => self.together(havocs, Timing::Step(span), span),
            Some(items) => {
                // `int x = x;` must not see the value of an earlier turn or call.
                havocs.into_iter().filter(|_| own).for_each(|havoc| self.silent(None, havoc));
                self.initialise(&object, &items, Timing::Step(span), span)
            }
        }
    }
}
