//! Calls and returns.

use lang_c::ast::{CallExpression, Expression};
use lang_c::span::Node;
use muprove_ir::program::{Call, Command, Ending, Failure, FunctionId, Instruction};
use muprove_ir::{Diagnostic, Span, Term, Var};

use super::access::Timing;
use super::builtin::Callee;
use super::convert::Typed;
use super::memory::Deferred;
use super::place::Operand;
use super::{Assumption, Lower, Lowerer};
use crate::c::types::{Scalar, Type};

/// A call through a pointer.
pub struct Indirect {
    pub pointer: Term,
    /// One for each scalar of the parameters.
    pub arguments: Vec<Term>,
    pub result: Option<Var>,
    /// The types that the call takes the parameters to have, and the result if it is used.
    types: (Vec<Type>, Option<Type>),
}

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

    pub(super) fn return_statement(
        &mut self,
        span: Span,
        value: Option<&'a Node<Expression>>,
    ) -> Lower<()> {
        let result = self.function.map_or(Type::Void, |(_, result)| result);
        let term = match (value, result) {
            (Some(value), Type::Scalar(scalar)) => Some(self.term(value, scalar)?),
            (Some(value), Type::Record(_)) => {
                let (values, carrier) = (self.record_value(value, result)?, self.carrier(result));
                self.store_all(&self.place_of(&carrier, span), values, Timing::Silent)
                    .map(|()| None)?
            }
            (Some(value), _) => self.effects(value).map(|()| None)?,
            (None, _) => None,
        };
        self.leave(span, term);
        Ok(())
    }

    /// Returns `value`, or any value if the function should return one and does not.
    pub(super) fn leave(&mut self, span: Span, mut value: Option<Term>) {
        if let (None, Some((_, Type::Scalar(scalar)))) = (&value, self.function) {
            let missing = self.temporary("result", scalar);
            self.silent(span, Command::Havoc(missing, self.range(scalar)));
            value = Some(missing.into());
        }
        self.memory.returned.extend(self.owner().zip(value.clone()));
        self.finish(span, Instruction::Return(value));
    }

    /// Lowers a call, and gives its value if that is `needed` and there is one.
    pub(super) fn call(
        &mut self,
        call: &'a Node<CallExpression>,
        needed: bool,
    ) -> Lower<Option<Operand>> {
        let (span, arguments) = (self.span(call), &call.node.arguments);
        let ending = match self.callee(&call.node.callee)? {
            Callee::Defined(name) => return self.call_defined(call, name, needed),
            Callee::Indirect => return self.call_indirect(call, needed),
            Callee::Bodiless(callee) => return self.call_bodiless(call, callee, needed),
            Callee::Nothing => return Ok(None),
            Callee::FirstArgument => {
                return Ok(self
                    .operands(&arguments.iter().collect::<Vec<_>>())?
                    .into_iter()
                    .next()
                    .map(Operand::Value));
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
        Ok(Some(Operand::Value(Typed::new(0, Scalar::Int))))
    }

    /// The arguments that the function of this name takes, if it has the types that the call takes
    /// it to have. It may ignore the last ones.
    pub(super) fn taken_by(&mut self, name: &str, call: &Indirect) -> Lower<Option<Vec<Term>>> {
        let ((id, result), parameters) =
            (self.function_id(name)?, self.parameters(self.definitions[name])?);
        let alike = |a: Type, b: Type| match (self.types.plain(a), self.types.plain(b)) {
            (Type::Scalar(a), Type::Scalar(b)) => a.is_like(b),
            (a, b) => a == b,
        };
        let fits = (parameters.list.len() == call.types.0.len()
            || parameters.list.len() < call.types.0.len() && !parameters.variadic)
            && parameters
                .list
                .iter()
                .zip(&call.types.0)
                .all(|(own, given)| alike(own.declared, *given))
            && call.types.1.is_none_or(|wanted| alike(wanted, result));
        Ok(fits.then(|| call.arguments[..self.program.functions[id.0].parameters.len()].to_vec()))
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
    ) -> Lower<Option<Operand>> {
        let ((function, result), parameters) =
            (self.function_id(name)?, self.parameters(self.definitions[name])?);
        let types: Vec<Type> = parameters.list.iter().map(|own| own.declared).collect();
        let arguments = self.arguments(call, &types, parameters.variadic)?;
        let span = self.span(call);
        self.with_result(call, name, result, needed, |this, result| {
            this.enter(Some(span), function, arguments, result)
        })
    }

    fn call_indirect(
        &mut self,
        call: &'a Node<CallExpression>,
        needed: bool,
    ) -> Lower<Option<Operand>> {
        let (pointer, span) = (self.typed(&call.node.callee)?, self.span(call));
        let target = if let Scalar::Pointer(target) = pointer.scalar {
            self.types[target]
        } else {
            Type::Void
        };
        let Type::Function(signature) = target else {
            return Err(self.refuse(&call.node.callee, "calls of what is not a function"));
        };
        let (signature, pointer) =
            (self.types.signatures[signature.0].clone(), self.save(pointer).value.term());
        let promoted = |own: &'a Node<Expression>| {
            let ty = self.type_of(own).map(|ty| self.types.adjusted(ty))?;
            Ok(if let Type::Scalar(scalar) = ty { Type::Scalar(scalar.promoted()) } else { ty })
        };
        let types: Vec<Type> = match &signature.parameters {
            Some(parameters) => parameters.iter().map(|own| own.0).collect(),
            None => call.node.arguments.iter().map(promoted).collect::<Lower<_>>()?,
        };
        let arguments = self.arguments(call, &types, true)?;
        self.with_result(call, "result", signature.result, needed, |this, result| {
            let types = (types, needed.then_some(signature.result));
            this.calls_lowered += 1;
            this.defer(Deferred::Call(Indirect { pointer, arguments, result, types }), span);
        })
    }

    /// The scalars of the arguments, as the `types` of the parameters ask. A `variadic` function
    /// does not get the further ones: to it they are unknown.
    fn arguments(
        &mut self,
        call: &'a Node<CallExpression>,
        types: &[Type],
        variadic: bool,
    ) -> Lower<Vec<Term>> {
        let (written, wanted) = (&call.node.arguments, types.len());
        if written.len() < wanted || written.len() > wanted && !variadic {
            let (name, given) = (self.tree.text(call.node.callee.span), written.len());
            return Err(Diagnostic::at(
                self.span(call),
                format!("`{name}` takes {wanted} argument(s), but is given {given}"),
            ));
        }
        let record = |this: &Self, position: usize| {
            types.get(position).copied().filter(|&ty| this.types.record(ty).is_some())
        };
        let mut arguments = Vec::new();
        for (position, argument) in written.iter().enumerate() {
            arguments.push(
                record(self, position).map(|ty| self.record_value(argument, ty)).transpose()?,
            );
        }
        let scalars: Vec<usize> = (0..written.len()).filter(|&i| arguments[i].is_none()).collect();
        let values = self.operands(&scalars.iter().map(|&i| &written[i]).collect::<Vec<_>>())?;
        if scalars.len() < written.len()
            && written.iter().filter(|own| self.effects_of(own).any()).count() > 0
            && written.len() > 1
        {
            self.assumptions.insert(Assumption::StructsFirst(self.span(call)));
        }
        for (position, value) in scalars.into_iter().zip(values) {
            let span = self.span(&written[position]);
            match types.get(position) {
                Some(&ty) => match self.scalar(ty, span)? {
                    scalar if scalar.is_float() => {}
                    scalar => arguments[position] = Some(vec![self.convert(value, scalar, span)?]),
                },
                None => self
                    .memory
                    .escaping
                    .extend(value.scalar.is_pointer().then(|| value.value.term())),
            }
        }
        Ok(arguments.into_iter().flatten().flatten().collect())
    }

    /// Has `enter` make the call, with the variable for a scalar result if that is `needed`.
    fn with_result(
        &mut self,
        call: &'a Node<CallExpression>,
        name: &str,
        result: Type,
        needed: bool,
        enter: impl FnOnce(&mut Self, Option<Var>),
    ) -> Lower<Option<Operand>> {
        let span = self.span(call);
        if let Type::Record(_) = result {
            enter(self, None);
            let (carrier, own) =
                (self.carrier(result), self.temporary_object(name, call.span.start, result));
            let (values, place) = (
                carrier.cells.iter().map(|cell| cell.var.into()).collect(),
                self.place_of(&own, span),
            );
            return self
                .store_all(&place, values, Timing::Silent)
                .map(|()| Some(Operand::Place(place)));
        }
        let scalar =
            (needed || result != Type::Void).then(|| self.scalar(result, span)).transpose()?;
        let value = scalar.filter(|_| needed).map(|scalar| (self.temporary(name, scalar), scalar));
        enter(self, value.map(|own| own.0));
        Ok(value.map(|(var, scalar)| Operand::Value(Typed::new(var, scalar))))
    }
}
