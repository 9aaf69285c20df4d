//! Expressions.
//!
//! Lowering one emits its effects and gives a term over the variables as they are afterwards.
//! A term that must outlive later effects is therefore saved in a temporary first.

use lang_c::ast::{
    BinaryOperatorExpression, BlockItem, Expression, Statement, UnaryOperator,
    UnaryOperatorExpression,
};
use lang_c::span::Node;
use muprove_ir::operator::LONGEST_SHIFT;
use muprove_ir::program::{Command, Failure};
use muprove_ir::{BigInt, Diagnostic, Formula, Operator, Span, Term};

use super::convert::Typed;
use super::infix::{Infix, infix};
use super::place::Place;
use super::{Assumption, Lower, Lowerer, Mode, literal};
use crate::c::scope::Binding;
use crate::c::types::{Base, Scalar, Type};
use crate::value::{Binary, Value, divisible};

impl<'a> Lowerer<'a> {
    /// The value of an expression as a `target`.
    pub(super) fn term(&mut self, expression: &'a Node<Expression>, target: Scalar) -> Lower<Term> {
        self.typed(expression).map(|typed| self.convert(typed, target))
    }

    pub(super) fn condition(&mut self, expression: &'a Node<Expression>) -> Lower<Formula> {
        self.typed(expression).map(|typed| typed.value.condition())
    }

    /// The value of a constant expression as a `target`.
    pub(super) fn constant(
        &mut self,
        expression: &'a Node<Expression>,
        target: Scalar,
    ) -> Lower<BigInt> {
        let varying = Diagnostic::at(self.span(expression), "this must be a constant");
        if self.effects_of(expression).any() {
            return Err(varying);
        }
        self.aside(|this| this.term(expression, target))?.constant().cloned().ok_or(varying)
    }

    /// Runs `lower` on nodes that nothing reaches.
    fn aside<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let [aside] = self.nodes();
        let here = std::mem::replace(&mut self.here, aside);
        let result = lower(self);
        self.here = here;
        result
    }

    /// Lowers an expression whose value, if it has one, is not needed.
    pub(super) fn effects(&mut self, expression: &'a Node<Expression>) -> Lower<()> {
        match &expression.node {
            Expression::StringLiteral(_) | Expression::SizeOfTy(_) | Expression::SizeOfVal(_)
                if !self.effects_of(expression).any() =>
            {
                Ok(())
            }
            Expression::Call(call) => self.call(call, false).map(drop),
            Expression::Comma(parts) => parts.iter().try_for_each(|part| self.effects(part)),
            Expression::Statement(statement) => self.statement(statement),
            Expression::Cast(cast) if self.type_name(&cast.node.type_name)? == Type::Void => {
                self.effects(&cast.node.expression)
            }
            Expression::Conditional(conditional) if self.effects_of(expression).any() => {
                self.conditional_effects(&conditional.node)
            }
            _ => self.typed(expression).map(drop),
        }
    }

    /// Evaluates operands from left to right.
    pub(super) fn operands(&mut self, operands: &[&'a Node<Expression>]) -> Lower<Vec<Typed>> {
        let calls_before = self.calls_lowered;
        let mut values: Vec<Typed> = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            if position > 0 && self.effects_of(operand).any() {
                values = values.into_iter().map(|value| self.save(value)).collect();
            }
            values.push(self.typed(operand)?);
        }
        // Only a call can make the order matter without making the behaviour undefined.
        if self.calls_lowered > calls_before {
            let effects = operands.iter().map(|operand| self.effects_of(operand));
            if effects.filter(|effects| effects.calls || effects.globals).count() > 1 {
                self.assumptions.insert(Assumption::LeftToRight(self.span(operands[0])));
            }
        }
        Ok(values)
    }

    /// A value that stays what `typed` is now, whatever is stored later.
    pub(super) fn save(&mut self, typed: Typed) -> Typed {
        let term = typed.value.term();
        if term.vars().iter().all(|var| !self.program.variables[var.0].is_named()) {
            return Typed::new(term, typed.scalar);
        }
        let saved = self.temporary("saved");
        self.silent(None, Command::Assign(saved, term));
        Typed::new(self.ranged(saved.into(), typed.scalar), typed.scalar)
    }

    pub(super) fn typed(&mut self, expression: &'a Node<Expression>) -> Lower<Typed> {
        let size = |scalar: Scalar| Ok(Typed::new(i64::from(scalar.bytes()), Scalar::SIZE));
        match &expression.node {
            Expression::Identifier(name) => match self.resolve(name)? {
                Binding::Constant(value) => Ok(Typed::new(value, Scalar::INT)),
                _ => self
                    .place(expression)
                    .map(|(place, scalar)| self.load(self.span(expression), &place, scalar)),
            },
            Expression::Constant(constant) => match literal::value(&constant.node) {
                Ok((value, base)) => Ok(Typed::new(value, Scalar::of(base))),
                Err(what) => Err(self.refuse(expression, what)),
            },
            Expression::UnaryOperator(unary) => self.unary(expression, &unary.node),
            Expression::BinaryOperator(binary) => self.binary(binary),
            Expression::Conditional(conditional) => self.conditional(&conditional.node),
            Expression::Cast(cast) => {
                let target = self.type_name(&cast.node.type_name)?;
                let target = self.scalar(&target, &cast.node.type_name)?;
                Ok(Typed::new(self.term(&cast.node.expression, target)?, target))
            }
            Expression::Comma(parts) => {
                let (last, earlier) =
                    parts.split_last().ok_or_else(|| self.refuse(expression, "empty lists"))?;
                earlier.iter().try_for_each(|part| self.effects(part))?;
                self.typed(last)
            }
            Expression::Call(call) => self
                .call(call, true)?
                .ok_or_else(|| Diagnostic::at(self.span(call), "this is void, so it has no value")),
            Expression::Statement(statement) => self.statement_value(statement),
            Expression::SizeOfTy(operand) => {
                let measured = self.type_name(&operand.node.0)?;
                size(self.scalar(&measured, operand)?)
            }
            Expression::SizeOfVal(operand)
                if !matches!(operand.node.0.node, Expression::StringLiteral(_)) =>
            {
                size(self.aside(|this| this.typed(&operand.node.0))?.scalar)
            }
            Expression::StringLiteral(_) if self.mode != Mode::Property => {
                // A string is an address that is not null, and whose contents cannot be read.
                let address = self.temporary("string");
                self.pointers.foreign.push(address);
                self.silent(
                    None,
                    Command::Assign(address, (-1 - expression.span.start as i64).into()),
                );
                Ok(Typed::new(address, Scalar::of(Base::Signed { bits: 8 }).pointer()))
            }
            Expression::StringLiteral(_) | Expression::SizeOfVal(_) => {
                Err(self.refuse(expression, "strings"))
            }
            Expression::Member(_) | Expression::OffsetOf(_) => {
                Err(self.refuse(expression, "structs and unions"))
            }
            Expression::CompoundLiteral(_) => Err(self.refuse(expression, "compound literals")),
            Expression::GenericSelection(_) => {
                Err(self.refuse(expression, "`_Generic` selections"))
            }
            Expression::VaArg(_) => Err(self.refuse(expression, "variable argument lists")),
            Expression::AlignOf(_) => Err(self.refuse(expression, "alignments")),
        }
    }

    /// The value of GNU C's `({ …; value; })`.
    fn statement_value(&mut self, statement: &'a Node<Statement>) -> Lower<Typed> {
        if let Statement::Compound(items) = &statement.node
            && let Some((last, earlier)) = items.split_last()
            && let BlockItem::Statement(last) = &last.node
            && let Statement::Expression(Some(last)) = &last.node
        {
            return self.block(|this| {
                this.items(earlier)?;
                this.typed(last)
            });
        }
        Err(Diagnostic::at(self.span(statement), "this block does not end in a value"))
    }

    fn unary(
        &mut self,
        whole: &'a Node<Expression>,
        unary: &'a UnaryOperatorExpression,
    ) -> Lower<Typed> {
        let (operand, span) = (&*unary.operand, self.span(whole));
        let mut from = |minuend: i64| {
            let subtrahend = self.typed(operand)?;
            self.compute(span, Binary::Subtract, Typed::new(minuend, Scalar::INT), subtrahend)
        };
        let (change, value_is_old) = match unary.operator.node {
            UnaryOperator::Minus => return from(0),
            UnaryOperator::Complement => return from(-1),
            UnaryOperator::Plus => {
                return self
                    .typed(operand)
                    .map(|typed| Typed { scalar: typed.scalar.promoted(), ..typed });
            }
            UnaryOperator::Negate => return Ok(Typed::truth(self.condition(operand)?.dual())),
            UnaryOperator::Address => return self.address(operand),
            UnaryOperator::Indirection => {
                return self.place(whole).map(|(place, scalar)| self.load(span, &place, scalar));
            }
            UnaryOperator::PreIncrement => (Binary::Add, false),
            UnaryOperator::PreDecrement => (Binary::Subtract, false),
            UnaryOperator::PostIncrement => (Binary::Add, true),
            UnaryOperator::PostDecrement => (Binary::Subtract, true),
        };
        let (place, scalar) = self.place(operand)?;
        let current = self.load(span, &place, scalar);
        let old = value_is_old.then(|| self.save(current.clone()));
        let changed = self.compute(span, change, current, Typed::new(1, Scalar::INT))?;
        let changed = self.convert(changed, scalar);
        let new = self.store(span, &place, scalar, changed);
        Ok(old.unwrap_or(new))
    }

    fn binary(&mut self, binary: &'a Node<BinaryOperatorExpression>) -> Lower<Typed> {
        let (left, right, span) = (&*binary.node.lhs, &*binary.node.rhs, self.span(binary));
        match infix(&binary.node.operator.node) {
            Infix::Index => Err(self.refuse(binary, "arrays")),
            Infix::ShortCircuit(junction) => self.short_circuit(junction, left, right),
            Infix::Compute(operator) => {
                let mut values = self.operands(&[left, right])?;
                let right = values.swap_remove(1);
                self.compute(span, operator, values.swap_remove(0), right)
            }
            Infix::Assign(operator) => {
                let (mut place, scalar) = self.place(left)?;
                if let Place::Through(pointer, _) = &mut place
                    && self.effects_of(right).any()
                {
                    *pointer = self.save(Typed::new(&*pointer, scalar.pointer())).value.term();
                }
                let mut value = self.typed(right)?;
                if let Some(operator) = operator {
                    let current = self.load(span, &place, scalar);
                    value = self.compute(span, operator, current, value)?;
                }
                let term = self.convert(value, scalar);
                Ok(self.store(span, &place, scalar, term))
            }
        }
    }

    fn compute(&mut self, span: Span, operator: Binary, left: Typed, right: Typed) -> Lower<Typed> {
        if left.scalar.is_pointer() || right.scalar.is_pointer() {
            if !matches!(operator, Binary::Equal | Binary::Unequal) {
                return Err(Diagnostic::at(span, "arithmetic on pointers is not supported"));
            }
            return Ok(Typed::truth(
                operator.apply(left.value.term(), right.value.term()).condition(),
            ));
        }
        let shifts = matches!(operator, Binary::Apply(Operator::Shl | Operator::Shr));
        let scalar = if shifts { left.scalar.promoted() } else { left.scalar.common(right.scalar) };
        // Where the result wraps anyway, the operands need not.
        let modular = matches!(
            operator,
            Binary::Add | Binary::Subtract | Binary::Apply(Operator::Mul | Operator::Shl)
        );
        let left = if modular { left.value.term() } else { self.convert(left, scalar) };
        let right =
            if modular || shifts { right.value.term() } else { self.convert(right, scalar) };
        if shifts
            && right.constant().is_some_and(|n| Operator::Shl.apply(&BigInt::ZERO, n).is_none())
        {
            return Err(Diagnostic::at(
                span,
                format!("a shift count must be from 0 to {LONGEST_SHIFT}"),
            ));
        }
        if operator.divides()
            && let Some(safe) = divisible(&self.reached, &right)
        {
            if self.mode == Mode::Property && safe == Formula::FALSE {
                return Err(Diagnostic::at(span, "this divides by zero"));
            }
            self.silent(span, Command::Check(safe, Failure::DivisionByZero));
        }
        Ok(match operator.apply(left, right) {
            Value::Truth(formula) => Typed::truth(formula),
            Value::Integer(term) if modular => Typed::new(self.wrap(term, scalar), scalar),
            Value::Integer(term) => Typed::new(self.ranged(term, scalar), scalar),
        })
    }
}
