//! Branches, and the operators that evaluate an operand only in some cases.

use lang_c::ast::{ConditionalExpression, Expression};
use lang_c::span::Node;
use muprove_ir::program::{Arm, Command, Instruction, NodeId};
use muprove_ir::{Formula, Junction, Span, Term};

use super::convert::Typed;
use super::infix::{Infix, infix};
use super::{Lower, Lowerer};
use crate::c::types::Scalar;
use crate::value::continues;

impl<'a> Lowerer<'a> {
    /// Goes to `yes` where the expression is true and to `no` elsewhere.
    pub(super) fn branch(
        &mut self,
        expression: &'a Node<Expression>,
        yes: NodeId,
        no: NodeId,
    ) -> Lower<()> {
        if let Expression::BinaryOperator(binary) = &expression.node
            && let Infix::ShortCircuit(junction) = infix(&binary.node.operator.node)
            && self.effects_of(&binary.node.rhs).any()
        {
            let [second] = self.nodes();
            match junction {
                Junction::And => self.branch(&binary.node.lhs, second, no)?,
                Junction::Or => self.branch(&binary.node.lhs, yes, second)?,
            }
            self.here = second;
            return self.branch(&binary.node.rhs, yes, no);
        }
        let condition = self.condition(expression)?;
        self.decide(self.span(expression), condition, yes, no);
        Ok(())
    }

    /// Like `branch`. If that is one decision, a trace shows it as the text at `header`.
    pub(super) fn headed_branch(
        &mut self,
        header: lang_c::span::Span,
        expression: &'a Node<Expression>,
        yes: NodeId,
        no: NodeId,
    ) -> Lower<()> {
        if self.effects_of(expression).any() {
            return self.branch(expression, yes, no);
        }
        let condition = self.condition(expression)?;
        self.decide(self.tree.origin(header), condition, yes, no);
        Ok(())
    }

    pub(super) fn decide(&mut self, span: Span, condition: Formula, yes: NodeId, no: NodeId) {
        self.finish(span, Instruction::Branch(Arm::two(condition, yes, no)));
    }

    pub(super) fn short_circuit(
        &mut self,
        junction: Junction,
        left: &'a Node<Expression>,
        right: &'a Node<Expression>,
    ) -> Lower<Typed> {
        if !self.effects_of(right).any() {
            let left = self.condition_before(left, &[right])?;
            let right = self.speculate(continues(junction, &left), |this| this.condition(right))?;
            return Ok(Typed::truth(Formula::junction(junction, [left, right])));
        }
        let (result, [second, decided, after]) =
            (self.temporary("test", Scalar::Int), self.nodes());
        match junction {
            Junction::And => self.branch(left, second, decided)?,
            Junction::Or => self.branch(left, decided, second)?,
        }
        self.here = decided;
        self.silent(None, Command::Assign(result, i64::from(!junction.unit()).into()));
        self.goto_then(after, second);
        let right = Term::indicator(self.condition(right)?);
        self.silent(None, Command::Assign(result, right));
        self.goto_then(after, after);
        Ok(Typed::new(result, Scalar::Int))
    }

    pub(super) fn conditional(&mut self, conditional: &'a ConditionalExpression) -> Lower<Typed> {
        let (then, otherwise) = (&*conditional.then_expression, &*conditional.else_expression);
        if !self.effects_of(then).any() && !self.effects_of(otherwise).any() {
            let test = self.condition_before(&conditional.condition, &[then, otherwise])?;
            let first = self.speculate(test.clone(), |this| this.typed(then))?;
            let first =
                if self.effects_of(otherwise).disturbs() { self.save(first) } else { first };
            let second = self.speculate(test.dual(), |this| this.typed(otherwise))?;
            let scalar = first.scalar.common(second.scalar);
            let first = self.convert(first, scalar, self.span(then))?;
            return Ok(Typed::new(
                Term::ite(test, first, self.convert(second, scalar, self.span(otherwise))?),
                scalar,
            ));
        }
        // Each arm is converted only once the type of the other is known.
        let (arms, after) = self.arms(conditional, Self::typed)?;
        let scalar = arms[0].0.scalar.common(arms[1].0.scalar);
        let result = self.temporary("choice", scalar);
        for (value, end) in arms {
            self.here = end;
            let term = self.convert(value, scalar, self.span(then))?;
            self.silent(None, Command::Assign(result, term));
            self.goto_then(after, after);
        }
        Ok(Typed::new(result, scalar))
    }

    /// Lowers a `?:` whose value is not needed.
    pub(super) fn conditional_effects(
        &mut self,
        conditional: &'a ConditionalExpression,
    ) -> Lower<()> {
        let (arms, after) = self.arms(conditional, Self::effects)?;
        for ((), end) in arms {
            self.here = end;
            self.goto_then(after, after);
        }
        Ok(())
    }

    /// Branches and lowers both arms. Gives each one's result and last node, and a node to join at.
    fn arms<T>(
        &mut self,
        conditional: &'a ConditionalExpression,
        lower: fn(&mut Self, &'a Node<Expression>) -> Lower<T>,
    ) -> Lower<([(T, NodeId); 2], NodeId)> {
        let [then, otherwise, after] = self.nodes();
        self.branch(&conditional.condition, then, otherwise)?;
        self.here = then;
        let then = (
            lower(self, &conditional.then_expression)?,
            std::mem::replace(&mut self.here, otherwise),
        );
        Ok(([then, (lower(self, &conditional.else_expression)?, self.here)], after))
    }

    /// A condition that keeps its truth while the `later` operands are evaluated.
    fn condition_before(
        &mut self,
        test: &'a Node<Expression>,
        later: &[&'a Node<Expression>],
    ) -> Lower<Formula> {
        let condition = self.condition(test)?;
        let disturbed = later.iter().any(|own| self.effects_of(own).disturbs());
        Ok(if disturbed { self.save(Typed::truth(condition)).value.condition() } else { condition })
    }

    /// Lowers an operand that takes no step and is evaluated only where `reached` holds.
    fn speculate<T>(&mut self, reached: Formula, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.reached.push(reached);
        let value = lower(self);
        self.reached.pop();
        value
    }
}
