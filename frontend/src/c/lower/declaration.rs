//! Declarations of objects, types and functions, at file scope and in blocks.

use lang_c::ast::{Declaration, Expression, Identifier, InitDeclarator, Initializer};
use lang_c::span::Node;
use muprove_ir::program::{Command, Kind, Variable};
use muprove_ir::{Diagnostic, Span, Var};

use super::specifier::{Declared, Specified, Storage};
use super::{Lower, Lowerer, Start};
use crate::c::scope::Binding;
use crate::c::types::{Scalar, Type};

impl<'a> Lowerer<'a> {
    pub(super) fn declaration(&mut self, declaration: &'a Node<Declaration>) -> Lower<()> {
        let specified = self.specifiers(&declaration.node.specifiers)?;
        for (position, item) in declaration.node.declarators.iter().enumerate() {
            let Declared { name, declared, noreturn } =
                self.declarator(&item.node.declarator, specified.base.clone())?;
            let Some(name) = name else { continue };
            let Specified { storage, .. } = specified;
            match declared {
                // The size of an array may be an expression with effects.
                Type::Other(what) if self.function.is_some() => return Err(self.refuse(name, what)),
                _ if storage == Storage::Typedef => {
                    self.bind(&name.node.name, Binding::Typedef(declared))
                }
                Type::Function(result) => {
                    self.declare_function(&name.node.name, *result, noreturn || specified.noreturn);
                }
                Type::Other(what) => self.bind(&name.node.name, Binding::Unmodelled(what)),
                Type::Void | Type::Scalar(_) | Type::Volatile(_) => {
                    let scalar = match declared {
                        Type::Volatile(scalar) => scalar,
                        _ => self.scalar(&declared, name)?,
                    };
                    let value = self.initialiser(item)?;
                    if self.function.is_none() || storage == Storage::Extern {
                        self.global(name, scalar, storage, value)?;
                    } else if storage == Storage::Static {
                        self.static_local(name, scalar, value)?;
                    } else {
                        let from =
                            if position == 0 { self.span(declaration) } else { self.span(item) };
                        self.automatic(
                            Span { end: from.start, ..from }.to(self.span(item)),
                            name,
                            scalar,
                            value,
                        )?;
                    }
                    if let (Type::Volatile(_), Some(&Binding::Variable(var, _))) =
                        (declared, self.lookup(&name.node.name))
                    {
                        self.volatile.insert(var);
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn declare_function(&mut self, name: &str, result: Type, noreturn: bool) {
        let known =
            matches!(self.scopes[0].get(name), Some(Binding::Function { noreturn: true, .. }));
        self.bind(name, Binding::Function { result, noreturn: noreturn || known });
    }

    /// Adds a variable with one copy for the whole run to the file's scope.
    pub(super) fn new_global(&mut self, name: &str, scalar: Scalar, start: Start<'a>) -> Var {
        let var = self.program.add_variable(Variable {
            name: name.to_owned(),
            owner: None,
            kind: named(scalar),
        });
        self.starts.insert(var, (scalar, start));
        self.scopes[0].insert(name.to_owned(), Binding::Variable(var, scalar));
        var
    }

    /// Adds a local of the current function to the innermost scope.
    pub(super) fn new_local(&mut self, name: &Node<Identifier>, scalar: Scalar) -> Lower<Var> {
        let text = &name.node.name;
        if self.scopes.last().is_some_and(|scope| scope.contains_key(text)) {
            return Err(Diagnostic::at(
                self.span(name),
                format!("this block already declares `{text}`"),
            ));
        }
        let var = self.program.add_variable(Variable {
            name: text.clone(),
            owner: self.owner(),
            kind: named(scalar),
        });
        self.bind(text, Binding::Variable(var, scalar));
        if self.owner() == self.program.entry {
            self.starts.insert(var, (scalar, Start::Arbitrary));
        }
        Ok(var)
    }

    fn initialiser(&self, item: &'a Node<InitDeclarator>) -> Lower<Option<&'a Node<Expression>>> {
        let Some(mut initialiser) = item.node.initializer.as_ref() else { return Ok(None) };
        loop {
            match &initialiser.node {
                Initializer::Expression(value) => return Ok(Some(value)),
                Initializer::List(items) => match items.as_slice() {
                    [only] if only.node.designation.is_empty() => {
                        initialiser = &only.node.initializer
                    }
                    _ => {
                        return Err(Diagnostic::at(
                            self.span(initialiser),
                            "this variable takes one value",
                        ));
                    }
                },
            }
        }
    }

    fn global(
        &mut self,
        name: &Node<Identifier>,
        scalar: Scalar,
        storage: Storage,
        value: Option<&'a Node<Expression>>,
    ) -> Lower<()> {
        let (text, span) = (&name.node.name, self.span(name));
        let var = match self.scopes[0].get(text) {
            None => self.new_global(text, scalar, Start::Elsewhere),
            Some(Binding::Variable(var, earlier)) if *earlier == scalar => *var,
            Some(_) => {
                return Err(Diagnostic::at(
                    span,
                    format!("`{text}` is already declared as something else"),
                ));
            }
        };
        let start = match (value, &self.starts[&var].1) {
            (Some(_), Start::Given(_)) => {
                return Err(Diagnostic::at(span, format!("`{text}` is initialised twice")));
            }
            (Some(_), _) if self.function.is_some() => {
                return Err(Diagnostic::at(
                    span,
                    "an `extern` declaration in a block takes no value",
                ));
            }
            (Some(value), _) => Some(Start::Given(value)),
            (None, Start::Elsewhere) if storage != Storage::Extern => Some(Start::Default),
            (None, _) => None,
        };
        self.starts.extend(start.map(|start| (var, (scalar, start))));
        let innermost = self.scopes.len() - 1;
        self.scopes[innermost].insert(text.clone(), Binding::Variable(var, scalar));
        Ok(())
    }

    fn static_local(
        &mut self,
        name: &Node<Identifier>,
        scalar: Scalar,
        value: Option<&'a Node<Expression>>,
    ) -> Lower<()> {
        let var = self.new_local(name, scalar)?;
        self.program.variables[var.0].owner = None;
        let value =
            value.map(|value| self.constant(value, scalar)).transpose()?.unwrap_or_default();
        self.starts.insert(var, (scalar, Start::Constant(value.into())));
        Ok(())
    }

    fn automatic(
        &mut self,
        span: Span,
        name: &Node<Identifier>,
        scalar: Scalar,
        value: Option<&'a Node<Expression>>,
    ) -> Lower<()> {
        let var = self.new_local(name, scalar)?;
        let havoc = Command::Havoc(var, scalar.range());
        let arbitrary_already = self.owner() == self.program.entry && self.scopes.len() == 2;
        if !arbitrary_already {
            self.jumps.declare(havoc.clone());
        }
        match value {
            None if arbitrary_already => {}
            None => self.step(span, havoc),
            Some(value) => {
                // `int x = x;` must not see the value of an earlier turn or call.
                let own = self
                    .tree
                    .text(value.span)
                    .split([' ', '(', ')'])
                    .any(|word| word == name.node.name);
                if own && !arbitrary_already {
                    self.silent(span, havoc);
                }
                let term = self.term(value, scalar)?;
                self.step(span, Command::Assign(var, term));
            }
        }
        Ok(())
    }
}

fn named(scalar: Scalar) -> Kind {
    if scalar.is_pointer() { Kind::Pointer } else { Kind::Named }
}
