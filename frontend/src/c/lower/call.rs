//! Calls and returns.

use lang_c::ast::{CallExpression, Expression};
use lang_c::span::Node;
use muprove_ir::program::{Call, Command, Ending, Failure, FunctionId, Instruction, Kind};
use muprove_ir::{Diagnostic, Formula, Span, Term, Var};

use super::builtin::Callee;
use super::convert::Typed;
use super::{Assumption, Lower, Lowerer};
use crate::c::types::{Scalar, Type};

impl<'a> Lowerer<'a> {
    pub(super) fn enter(
        &mut self,
        span: Option<Span>,
        function: FunctionId,
        arguments: Vec<Term>,
        result: Option<Var>,
    ) {
        self.calls_lowered += 1;
        self.emit(span, |next| Instruction::Call(Call { function, arguments, result, next }));
    }

    /// Returns `value`, or any value if the function should return one and does not.
    pub(super) fn leave(&mut self, span: Span, mut value: Option<Term>) {
        if let (None, Some((_, Type::Scalar(scalar)))) = (&value, &self.function) {
            let range = scalar.range();
            let missing = self.temporary("result");
            self.silent(span, Command::Havoc(missing, range));
            value = Some(missing.into());
        }
        self.pointers.returned.extend(self.owner().zip(value.clone()));
        self.finish(span, Instruction::Return(value));
    }

    /// Lowers a call, and gives its value if that is `needed` and there is one.
    pub(super) fn call(
        &mut self,
        call: &'a Node<CallExpression>,
        needed: bool,
    ) -> Lower<Option<Typed>> {
        let (span, arguments) = (self.span(call), &call.node.arguments);
        let ending = match self.callee(&call.node.callee)? {
            Callee::Defined(name) => return self.call_defined(call, name, needed),
            Callee::Arbitrary { result, unexpected } => {
                self.unread_arguments(call)?;
                self.assumptions
                    .extend(unexpected.map(|name| Assumption::AnyResult(name.to_owned())));
                if !needed && (unexpected.is_some() || !matches!(result, Type::Scalar(_))) {
                    return Ok(None);
                }
                let scalar = self.scalar(&result, call)?;
                let value = self.input(&format!("{}()", self.tree.text(call.node.callee.span)));
                self.pointers.foreign.extend(scalar.is_pointer().then_some(value));
                self.silent(span, Command::Havoc(value, scalar.range()));
                return Ok(Some(Typed::new(self.ranged(value.into(), scalar), scalar)));
            }
            Callee::FirstArgument => {
                return Ok(self
                    .operands(&arguments.iter().collect::<Vec<_>>())?
                    .into_iter()
                    .next());
            }
            Callee::Assume => {
                let condition = self.condition(self.only_argument(call)?)?;
                self.silent(span, Command::Assume(condition));
                return Ok(None);
            }
            Callee::Assert => {
                let (condition, [after, failed]) =
                    (self.condition(self.only_argument(call)?)?, self.nodes());
                self.decide(span, condition, after, failed);
                self.here = failed;
                self.finish(span, Instruction::End(Ending::Failure(Failure::Assertion)));
                self.here = after;
                return Ok(None);
            }
            Callee::End(ending) => ending,
            Callee::NeverReturns(name) => {
                self.assumptions.insert(Assumption::NeverReturns(name.to_owned()));
                Ending::Exit
            }
        };
        // The arguments of a failure only describe it.
        let matter = |argument: &&Node<Expression>| {
            ending == Ending::Exit || self.effects_of(argument).any()
        };
        let evaluated: Vec<_> = arguments.iter().filter(matter).collect();
        evaluated.into_iter().try_for_each(|argument| self.effects(argument))?;
        self.finish(span, Instruction::End(ending));
        Ok(Some(Typed::new(0, Scalar::INT)))
    }

    /// A temporary for a nondeterministic value.
    fn input(&mut self, name: &str) -> Var {
        let var = self.temporary(name);
        self.program.variables[var.0].kind = Kind::Input(Formula::and(self.reached.clone()));
        var
    }

    /// Evaluates the arguments of a function without a body.
    fn unread_arguments(&mut self, call: &'a Node<CallExpression>) -> Lower<()> {
        let reads_only = ["printf", "fprintf"].contains(&self.tree.text(call.node.callee.span));
        for argument in &call.node.arguments {
            if !["__func__", "__FUNCTION__", "stdout", "stderr"]
                .contains(&self.tree.text(argument.span))
            {
                let (value, span) = (self.typed(argument)?.value.term(), self.span(argument));
                self.pointers.escaping.extend((!reads_only).then_some((value, span)));
            }
        }
        Ok(())
    }

    fn only_argument(&self, call: &'a Node<CallExpression>) -> Lower<&'a Node<Expression>> {
        match call.node.arguments.as_slice() {
            [only] => Ok(only),
            _ => Err(Diagnostic::at(self.span(call), "this takes one condition")),
        }
    }

    fn call_defined(
        &mut self,
        call: &'a Node<CallExpression>,
        name: &str,
        needed: bool,
    ) -> Lower<Option<Typed>> {
        let span = self.span(call);
        let (function, result) = self.function_id(name)?;
        let parameters = self.parameters(self.definitions[name])?;
        let (wanted, given) = (parameters.len(), call.node.arguments.len());
        if wanted != given {
            return Err(Diagnostic::at(
                span,
                format!("`{name}` takes {wanted} argument(s), but is given {given}"),
            ));
        }
        let scalar =
            (needed || result != Type::Void).then(|| self.scalar(&result, call)).transpose()?;
        let values = self.operands(&call.node.arguments.iter().collect::<Vec<_>>())?;
        let mut arguments = Vec::new();
        for ((value, parameter), written) in
            values.into_iter().zip(parameters).zip(&call.node.arguments)
        {
            arguments.push(self.convert(value, self.scalar(&parameter.declared, written)?));
        }
        let result = needed.then(|| self.temporary(name));
        self.enter(Some(span), function, arguments, result);
        Ok(result
            .zip(scalar)
            .map(|(var, scalar)| Typed::new(self.ranged(var.into(), scalar), scalar)))
    }
}
