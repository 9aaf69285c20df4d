//! What evaluating an expression may do, told from its text.

use lang_c::ast::{
    BinaryOperator, CallExpression, Expression, Identifier, MemberExpression, MemberOperator,
    Statement, UnaryOperator,
};
use lang_c::span::{Node, Span};
use lang_c::visit::{self, Visit};

use super::builtin::Callee;
use super::infix::{Infix, infix};
use super::{Lowerer, Mode};
use crate::c::scope::Binding;
use crate::c::types::Type;

#[derive(Clone, Copy, Default)]
pub struct Effects {
    /// It stores, jumps, assumes or ends the run.
    pub acts: bool,
    /// It calls a function with a body.
    pub calls: bool,
    /// It takes an arbitrary value, which is harmless to do early or in vain.
    pub chooses: bool,
    /// It may store without a step, as a function without a body does through its arguments.
    pub clobbers: bool,
    /// It mentions a variable that a callee could mention too.
    pub globals: bool,
}

impl Effects {
    /// Whether it matters if and when the expression is evaluated.
    pub fn any(self) -> bool {
        self.acts || self.calls
    }

    /// Whether it may change the value of another expression.
    pub fn disturbs(self) -> bool {
        self.any() || self.clobbers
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
        if let Some(Binding::Object(object)) = self.lowerer.lookup(&name.name) {
            let Lowerer { types, memory, mode, .. } = self.lowerer;
            let scalar = matches!(types.plain(object.ty), Type::Scalar(_));
            self.effects.acts |=
                scalar && matches!(object.ty, Type::Volatile(_)) && *mode != Mode::Property;
            self.effects.globals |=
                object.owner.is_none() || memory.objects.contains_key(&object.number);
        }
    }

    /// The name of a member is no variable.
    fn visit_member_expression(&mut self, member: &'ast MemberExpression, _: &'ast Span) {
        self.effects.globals |= member.operator.node == MemberOperator::Indirect;
        self.visit_expression(&member.expression.node, &member.expression.span);
    }

    fn visit_unary_operator(&mut self, operator: &'ast UnaryOperator, _: &'ast Span) {
        use UnaryOperator::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
        self.effects.globals |= *operator == UnaryOperator::Indirection;
        self.effects.acts |=
            matches!(operator, PreIncrement | PreDecrement | PostIncrement | PostDecrement);
    }

    fn visit_binary_operator(&mut self, operator: &'ast BinaryOperator, _: &'ast Span) {
        self.effects.globals |= *operator == BinaryOperator::Index;
        self.effects.acts |= matches!(infix(operator), Infix::Assign(_));
    }

    fn visit_statement(&mut self, statement: &'ast Statement, span: &'ast Span) {
        self.effects.acts = true;
        visit::visit_statement(self, statement, span);
    }

    fn visit_call_expression(&mut self, call: &'ast CallExpression, span: &'ast Span) {
        match self.lowerer.callee(&call.callee) {
            Ok(Callee::Defined(_) | Callee::Indirect) => self.effects.calls = true,
            Ok(Callee::Bodiless(own)) => {
                self.effects.chooses = true;
                self.effects.clobbers |= own.library.stores() && !call.arguments.is_empty();
            }
            Ok(Callee::FirstArgument | Callee::Nothing) => {}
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
