//! What evaluating an expression may do, told from its text.

use lang_c::ast::{
    BinaryOperator, CallExpression, Expression, Identifier, Statement, UnaryOperator,
};
use lang_c::span::{Node, Span};
use lang_c::visit::{self, Visit};

use super::Lowerer;
use super::builtin::Callee;
use super::infix::{Infix, infix};
use crate::c::scope::Binding;

#[derive(Clone, Copy, Default)]
pub struct Effects {
    /// It stores, jumps, assumes or ends the run.
    pub acts: bool,
    /// It calls a function with a body.
    pub calls: bool,
    /// It takes an arbitrary value, which is harmless to do early or in vain.
    pub chooses: bool,
    /// It mentions a variable that a callee could mention too.
    pub globals: bool,
}

impl Effects {
    /// Whether it matters if and when the expression is evaluated.
    pub fn any(self) -> bool {
        self.acts || self.calls
    }
}

impl Lowerer<'_> {
    pub(super) fn effects_of(&self, expression: &Node<Expression>) -> Effects {
        let mut finder = Finder { lowerer: self, effects: Effects::default() };
        finder.visit_expression(&expression.node, &expression.span);
        finder.effects
    }
}

struct Finder<'l, 'a> {
    lowerer: &'l Lowerer<'a>,
    effects: Effects,
}

impl<'ast> Visit<'ast> for Finder<'_, '_> {
    fn visit_identifier(&mut self, name: &'ast Identifier, _: &'ast Span) {
        if let Some(Binding::Variable(var, _)) = self.lowerer.lookup(&name.name) {
            self.effects.acts |= self.lowerer.volatile.contains(var);
            let variable = self.lowerer.program.variables.get(var.0);
            self.effects.globals |= variable.is_some_and(|variable| variable.owner.is_none())
                || self.lowerer.pointers.addresses.contains_key(var);
        }
    }

    fn visit_unary_operator(&mut self, operator: &'ast UnaryOperator, _: &'ast Span) {
        use UnaryOperator::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
        self.effects.globals |= *operator == UnaryOperator::Indirection;
        self.effects.acts |=
            matches!(operator, PreIncrement | PreDecrement | PostIncrement | PostDecrement);
    }

    fn visit_binary_operator(&mut self, operator: &'ast BinaryOperator, _: &'ast Span) {
        self.effects.acts |= matches!(infix(operator), Infix::Assign(_));
    }

    fn visit_statement(&mut self, statement: &'ast Statement, span: &'ast Span) {
        self.effects.acts = true;
        visit::visit_statement(self, statement, span);
    }

    fn visit_call_expression(&mut self, call: &'ast CallExpression, span: &'ast Span) {
        match self.lowerer.callee(&call.callee) {
            Ok(Callee::Defined(_)) => self.effects.calls = true,
            Ok(Callee::Arbitrary { .. }) => self.effects.chooses = true,
            Ok(Callee::FirstArgument) => {}
            Ok(Callee::Assume | Callee::Assert | Callee::End(_) | Callee::NeverReturns(_))
            | Err(_) => {
                self.effects.acts = true;
            }
        }
        visit::visit_call_expression(self, call, span);
    }

    /// The operand of `sizeof` is not evaluated.
    fn visit_sizeofval(&mut self, _: &'ast lang_c::ast::SizeOfVal, _: &'ast Span) {}
}
