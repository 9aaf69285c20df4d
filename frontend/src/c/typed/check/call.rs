//! Calls, and the further arguments of a variadic function, which the caller puts in a block.

use lang_c::ast::{CallExpression, Expression, VaArgExpression};
use lang_c::span::Node;
use muprove_ir::{Diagnostic, Span};

use super::declarator::function;
use super::scope::Binding;
use super::{Checked, Checker, Role};
use crate::c::libc;
use crate::c::target::Rank;
use crate::c::typed::build::{Built, refuse};
use crate::c::typed::layout::Member;
use crate::c::typed::types::{Kind, Type};
use crate::c::typed::{Builtin, Expr, Form};
use crate::value::Binary;

impl Checker<'_> {
    pub(super) fn call(&mut self, call: &Node<CallExpression>) -> Built {
        let span = self.span(call);
        if let Some(name) = self.callee_name(call)
            && let Some(meaning) = self.builtin(name, call)?
        {
            let shown = meaning.any(|own| matches!(own.form, Form::Builtin(Builtin::Called(_), _)));
            if self.watches(name) && !shown {
                self.linker.unwatchable.insert(name.to_owned());
            }
            return Ok(meaning);
        }
        let callee = match &call.node.callee.node {
            // gcc computes it itself, with another value for true than the library's.
            _ if self.callee_name(call) == Some("isdigit") => {
                self.callee("__builtin_isdigit", call)?
            }
            Expression::Identifier(name) => self.callee(&name.node.name, call)?,
            _ => self.operand(&call.node.callee)?,
        };
        let arguments = self.arguments(call)?;
        self.call_with(callee, arguments, span)
    }

    pub(super) fn arguments(&mut self, call: &Node<CallExpression>) -> Checked<Vec<Expr>> {
        call.node.arguments.iter().map(|own| self.value(own)).collect()
    }

    /// The name that is called, unless that is of a pointer, or of a function with the user's own body.
    pub(super) fn callee_name<'t>(&self, call: &'t Node<CallExpression>) -> Option<&'t str> {
        let Expression::Identifier(name) = &call.node.callee.node else { return None };
        let name = name.node.name.as_str();
        let own = self.linker.has_own(self.outline(), name);
        let prevails = || self.linker.options.errors.has(name) || self.concurrency(name).is_some();
        // A watched call needs the library's function, in place of its meaning.
        let watched =
            self.watches(name) && libc::defines(name) && !["exit", "abort"].contains(&name);
        let overridden = own && (self.in_library() || !prevails()) || watched;
        (matches!(self.scopes.get(name), None | Some(Binding::Function(..))) && !overridden)
            .then_some(name)
    }

    /// Whether the property sees the calls by this name here.
    pub(super) fn watches(&self, name: &str) -> bool {
        !self.in_library() && self.linker.options.watch.functions.contains(name)
    }

    /// Without a prototype, a function of the library has the library's.
    fn callee(&mut self, name: &str, call: &Node<CallExpression>) -> Built {
        let (span, count) = (self.span(&call.node.callee), call.node.arguments.len());
        let declared = match self.scopes.get(name) {
            Some(Binding::Function(_, ty))
                if ty.signature().is_some_and(|own| own.parameters.is_none()) =>
            {
                Some(ty.clone())
            }
            Some(_) => return self.named(name, span),
            None => None,
        };
        let bare = name.strip_prefix("__builtin_").filter(|_| !libc::defines(name)).unwrap_or(name);
        if !self.linker.has_own(self.outline(), name)
            && let Some(found) = self.library(bare, span)?
            && let Some(own) = found.ty.signature()
            && own
                .parameters
                .as_ref()
                .is_some_and(|all| all.len() == count || own.variadic && all.len() < count)
        {
            return Ok(found);
        }
        if declared.is_some() {
            return self.named(name, span);
        }
        if name.starts_with("__builtin_") && !libc::is_standard(bare) {
            return Err(refuse(span, "the compiler's built-in functions of this kind"));
        }
        let ty = function(self.linker.unit.layouts.target.int().into(), None, false);
        let id = self.linker.function(self.outline(), bare, None, &ty, span)?;
        self.linker.undeclared.insert(id);
        Ok(Expr::new(Form::Function(id), ty, span))
    }

    /// The library's function of this name, if it has one.
    pub(super) fn library(&mut self, name: &str, span: Span) -> Checked<Option<Expr>> {
        let Role::File(_, sources) = &mut self.role else { return Ok(None) };
        let id = self.linker.library_function(name, sources)?;
        Ok(id.map(|id| Expr::new(Form::Function(id), self.linker.unit[id].ty.clone(), span)))
    }

    pub(super) fn call_with(
        &mut self,
        callee: Expr,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Built {
        let callee = self.build().value(callee)?;
        let Some(signature) = callee.ty.target().and_then(Type::signature).cloned() else {
            return Err(Diagnostic::at(callee.span, "this is not a function"));
        };
        let parameters = signature.parameters.as_deref().unwrap_or_default();
        let (wanted, given) = (parameters.len(), arguments.len());
        if given < wanted || given > wanted && !signature.variadic && signature.parameters.is_some()
        {
            let name = callee.function().map_or("this function".to_owned(), |id| {
                format!("`{}`", self.linker.unit[id].name)
            });
            return Err(Diagnostic::at(
                span,
                format!("{name} takes {wanted} argument(s), but is given {given}"),
            ));
        }
        let further = arguments.split_off(wanted).into_iter().map(|own| match own.ty.kind {
            Kind::Float(bytes) if bytes < 8 => self.build().convert(own, &Kind::Float(8).into()),
            Kind::Void => self.build().scalar(own),
            _ => self.build().promote(own),
        });
        let further = further.collect::<Checked<Vec<_>>>()?;
        let mut arguments = arguments
            .into_iter()
            .zip(parameters)
            .map(|(own, ty)| self.passed(own, ty))
            .collect::<Checked<Vec<_>>>()?;
        let has_body = |id: crate::c::typed::FunctionId| {
            self.linker.has_own(self.outline(), &self.linker.unit[id].name)
                || libc::defines(&self.linker.unit[id].name)
        };
        if signature.variadic && callee.function().is_none_or(has_body) {
            arguments.push(self.block_of(further, span)?);
        } else {
            arguments.extend(further);
        }
        if let Kind::Refused(what) = signature.result.kind {
            return Err(refuse(span, what));
        }
        Ok(Expr::new(
            Form::Call(callee.into(), arguments),
            self.linker.completed(&signature.result),
            span,
        ))
    }

    /// The address of an object that has the values one after the other, each in whole words.
    fn block_of(&mut self, values: Vec<Expr>, span: Span) -> Built {
        let layouts = &mut self.linker.unit.layouts;
        let (id, word) = (layouts.declare(false, None), Some(layouts.target.pointer));
        let member = |own: &Expr| Member {
            name: None,
            ty: own.ty.clone(),
            width: None,
            packed: true,
            aligned: word,
        };
        if !layouts.define(id, values.iter().map(member).collect(), word, None) {
            return Err(refuse(span, "objects of 64 GiB or more"));
        }
        let items = layouts.records[id.0].fields.iter().map(|field| field.at).zip(values).collect();
        let block = self.compound(Kind::Record(id).into(), items, span);
        self.build().convert(self.build().address(block)?, &Type::VOID.pointer())
    }

    /// The pointer to the next argument, in a `va_list`.
    pub(super) fn cursor(&mut self, list: &Node<Expression>) -> Built {
        let (mut list, build) = (self.operand(list)?, self.build());
        let (span, target) = (list.span, self.linker.unit.layouts.target);
        if self.linker.va_list.is_pointer() {
            list = build.address(list)?;
        }
        let pointer = Type::from(target.integer(Rank::Plain, true)).pointer();
        build.deref(build.convert(list, &pointer.pointer())?, span)
    }

    pub(super) fn next_argument(&mut self, argument: &VaArgExpression, span: Span) -> Built {
        let (cursor, ty) = (self.cursor(&argument.va_list)?, self.type_name(&argument.type_name)?);
        let (build, layouts) = (self.build(), &self.linker.unit.layouts);
        let size =
            layouts.size(&ty).ok_or_else(|| Diagnostic::at(span, "this has no fixed size"))?;
        let room = build.size(size.next_multiple_of(layouts.target.pointer), span);
        let address =
            build.convert(build.update(Binary::Add, cursor, room, true, span)?, &ty.pointer())?;
        build.value(build.deref(address, span)?)
    }
}
