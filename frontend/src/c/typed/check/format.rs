//! Calls of `printf` and `scanf` with a literal format, which need not interpret it as they run.

use lang_c::ast::{CallExpression, Expression};
use lang_c::span::Node;

use super::{Checked, Checker, Role};
use crate::c::libc::formats::{printed_strings, scanner};
use crate::c::typed::Expr;
use crate::c::typed::types::Type;

impl Checker<'_> {
    fn is_stream(&self, argument: &Node<Expression>, names: &[&str]) -> bool {
        matches!(&argument.node, Expression::Identifier(own)
            if names.contains(&own.node.name.as_str()) && !self.linker.has_own(self.outline(), &own.node.name))
    }

    /// All that is left of writing to a standard stream, if the result is not needed: the arguments
    /// are evaluated, and the strings are read.
    pub(super) fn unread_output(&mut self, call: &Node<CallExpression>) -> Checked<Option<Expr>> {
        let (span, output) = (self.span(call), |own| self.is_stream(own, &["stdout", "stderr"]));
        let name = self.callee_name(call).map(|own| own.strip_prefix("__builtin_").unwrap_or(own));
        let (format, arguments) = match (name, &call.node.arguments[..]) {
            (Some("printf"), [format, rest @ ..]) => (self.text_of(format), rest),
            (Some("fprintf"), [stream, format, rest @ ..]) if output(stream) => {
                (self.text_of(format), rest)
            }
            (Some("puts"), all @ [_]) => (Some("%s".into()), all),
            (Some("putchar"), all @ [_]) => (Some("%c".into()), all),
            (Some("fputs"), all @ [_, stream]) if output(stream) => (Some("%s".into()), &all[..1]),
            (Some("putc" | "fputc"), all @ [_, stream]) if output(stream) => {
                (Some("%c".into()), &all[..1])
            }
            (Some("fflush"), [stream]) if output(stream) => (Some(String::new()), &[][..]),
            _ => return Ok(None),
        };
        let Some(strings) =
            format.and_then(|own| printed_strings(&own)).filter(|own| own.len() <= arguments.len())
        else {
            return Ok(None);
        };
        let mut effects = Vec::new();
        for (position, argument) in arguments
            .iter()
            .enumerate()
            .filter(|own| !matches!(own.1.node, Expression::StringLiteral(_)))
        {
            let mut value = self.value(argument)?;
            if strings.get(position) == Some(&true) && !value.ty.is_scalar() {
                return Ok(None);
            }
            if strings.get(position) == Some(&true)
                && let Some(check) = self.library("__muprove_string", span)?
            {
                value = self.call_with(check, vec![value], span)?;
            }
            effects.push(value);
        }
        let build = self.build();
        build.sequence(effects, build.convert(build.int(0, span), &Type::VOID)?, span).map(Some)
    }

    /// Reading only integers from the standard input is a call of a function that does just that.
    pub(super) fn scan(
        &mut self,
        name: &str,
        call: &Node<CallExpression>,
    ) -> Checked<Option<Expr>> {
        let (format, places) = match (name, &call.node.arguments[..]) {
            ("scanf", [format, rest @ ..]) => (format, rest),
            ("fscanf", [stream, format, rest @ ..]) if self.is_stream(stream, &["stdin"]) => {
                (format, rest)
            }
            _ => return Ok(None),
        };
        let made = self.text_of(format).and_then(|own| scanner(&own, places.len()));
        let (span, Some((name, text)), Role::File(_, sources)) =
            (self.span(call), made, &mut self.role)
        else {
            return Ok(None);
        };
        self.linker.load(&name, &text, sources)?;
        let arguments = places.iter().map(|own| self.value(own)).collect::<Checked<_>>()?;
        self.library(&name, span)?.map(|callee| self.call_with(callee, arguments, span)).transpose()
    }
}
