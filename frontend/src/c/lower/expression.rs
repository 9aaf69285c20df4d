//! Expressions.
//!
//! Lowering one emits its effects and gives a term over the variables as they are afterwards.
//! A term that must outlive later effects is therefore saved in a temporary first.

use lang_c::ast::{
    BinaryOperatorExpression, BlockItem, Expression, Statement, UnaryOperator,
    UnaryOperatorExpression,
};
use lang_c::span::Node;
use muprove_ir::program::Command;
use muprove_ir::{BigInt, Diagnostic, Formula, Term, Var};

use super::access::Timing;
use super::convert::Typed;
use super::infix::{Infix, infix};
use super::place::Operand;
use super::points_to::Target;
use super::{Assumption, Lower, Lowerer, Mode, literal};
use crate::c::layout::Types;
use crate::c::types::{Scalar, Type};
use crate::value::Binary;

impl<'a> Lowerer<'a> {
    /// The value of an expression as a `target`.
    pub(super) fn term(&mut self, expression: &'a Node<Expression>, target: Scalar) -> Lower<Term> {
        self.typed(expression).and_then(|typed| self.convert(typed, target, self.span(expression)))
    }

    pub(super) fn condition(&mut self, expression: &'a Node<Expression>) -> Lower<Formula> {
        self.typed(expression).and_then(|typed| self.truth(typed, self.span(expression)))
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
    pub(super) fn aside<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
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
            _ => match self.operand(expression)? {
                Operand::Place(place) if matches!(place.ty, Type::Scalar(_)) => {
                    self.load(&place).map(drop)
                }
                Operand::Place(_) | Operand::Value(_) => Ok(()),
            },
        }
    }

    /// Evaluates operands from left to right.
    pub(super) fn operands(&mut self, operands: &[&'a Node<Expression>]) -> Lower<Vec<Typed>> {
        let calls_before = self.calls_lowered;
        let mut values: Vec<Typed> = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            if position > 0 && self.effects_of(operand).disturbs() {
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
        let (term, scalar) = (typed.value.term(), typed.scalar);
        let saved = self.save_term(term.clone());
        if let Some(var) = saved.as_var().filter(|_| saved != term) {
            self.memory.pointers.extend(scalar.is_pointer().then_some(var));
            self.ranged(saved.clone(), scalar);
        }
        Typed::new(saved, scalar)
    }

    /// Like `save`, for a number that has no type of C's.
    pub(super) fn save_term(&mut self, term: Term) -> Term {
        let stays = |var: &Var| {
            !self.program.variables[var.0].is_named() && !self.memory.addressable.contains(var)
        };
        if self.mode == Mode::Property || term.vars().iter().all(stays) {
            return term;
        }
        let saved = self.untyped_temporary("saved");
        self.silent(None, Command::Assign(saved, term));
        saved.into()
    }

    pub(super) fn typed(&mut self, expression: &'a Node<Expression>) -> Lower<Typed> {
        let operand = self.operand(expression)?;
        self.read(operand)
    }

    /// The scalars of an expression that must be a struct or a union of this type.
    pub(super) fn record_value(
        &mut self,
        expression: &'a Node<Expression>,
        ty: Type,
    ) -> Lower<Vec<Term>> {
        match self.operand(expression)? {
            Operand::Place(place) if place.ty == self.types.plain(ty) => self.load_all(&place),
            _ => Err(Diagnostic::at(
                self.span(expression),
                "this is not of the struct or union type that is needed",
            )),
        }
    }

    pub(super) fn operand(&mut self, expression: &'a Node<Expression>) -> Lower<Operand> {
        let span = self.span(expression);
        Ok(Operand::Value(match &expression.node {
            Expression::Identifier(name) => return self.identifier(name),
            Expression::Member(member) => return self.member(member).map(Operand::Place),
            Expression::UnaryOperator(unary) => return self.unary(expression, &unary.node),
            Expression::BinaryOperator(binary) => return self.binary(binary),
            Expression::Constant(constant) => {
                let (value, scalar) =
                    literal::value(&constant.node).map_err(|what| self.refuse(expression, what))?;
                Typed::new(value, scalar)
            }
            Expression::Conditional(conditional) => self.conditional(&conditional.node)?,
            Expression::Cast(cast) => {
                let target = self.type_name(&cast.node.type_name)?;
                let target = self.scalar(target, self.span(&cast.node.type_name))?;
                Typed::new(self.term(&cast.node.expression, target)?, target)
            }
            Expression::Comma(parts) => {
                let (last, earlier) =
                    parts.split_last().ok_or_else(|| self.refuse(expression, "empty lists"))?;
                earlier.iter().try_for_each(|part| self.effects(part))?;
                return match self.operand(last)? {
                    Operand::Place(place) if matches!(place.ty, Type::Record(_)) => {
                        Ok(Operand::Place(place))
                    }
                    other => self.read(other).map(Operand::Value),
                };
            }
            Expression::Call(call) => {
                return self
                    .call(call, true)?
                    .ok_or_else(|| Diagnostic::at(span, "this is void, so it has no value"));
            }
            Expression::Statement(statement) => self.statement_value(statement)?,
            Expression::SizeOfTy(operand) => self
                .type_name(&operand.node.0)
                .and_then(|ty| self.measure(ty, Types::size, operand))?,
            Expression::SizeOfVal(operand) => self
                .type_of(&operand.node.0)
                .and_then(|ty| self.measure(ty, Types::size, operand))?,
            Expression::AlignOf(operand) => self
                .type_name(&operand.node.0)
                .and_then(|ty| self.measure(ty, Types::alignment, operand))?,
            Expression::OffsetOf(offset) => self.offset_of(offset)?,
            Expression::StringLiteral(_) if self.mode == Mode::Property => {
                return Err(self.refuse(expression, "strings"));
            }
            Expression::StringLiteral(_) => {
                // A string is an address that is not null, and whose contents count as heap.
                let scalar = self.types.pointer(Type::Scalar(Scalar::CHAR));
                let address = self.temporary("string", scalar);
                self.memory.seeds.push((address, Target::Heap));
                self.silent(
                    None,
                    Command::Assign(address, (-1 - expression.span.start as i64).into()),
                );
                Typed::new(address, scalar)
            }
            Expression::CompoundLiteral(literal) if self.mode != Mode::Property => {
                let ty = self.type_name(&literal.node.type_name)?;
                let (ty, items) = self.listed(ty, &literal.node.initializer_list)?;
                let object = self.temporary_object("literal", expression.span.start, ty);
                self.initialise(&object, &items, Timing::Silent, span)?;
                return Ok(Operand::Place(self.place_of(&object, span)));
            }
            Expression::CompoundLiteral(_) => {
                return Err(self.refuse(expression, "compound literals in a property"));
            }
            Expression::GenericSelection(_) => {
                return Err(self.refuse(expression, "`_Generic` selections"));
            }
            Expression::VaArg(argument) => {
                let ty = self.type_name(&argument.node.type_name)?;
                let scalar = self.scalar(ty, span)?;
                Typed::new(self.unknown("variable argument lists", scalar, span)?, scalar)
            }
        }))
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
    ) -> Lower<Operand> {
        let (operand, span) = (&*unary.operand, self.span(whole));
        let mut from = |minuend: i64| {
            let subtrahend = self.typed(operand)?;
            self.compute(span, Binary::Subtract, Typed::new(minuend, Scalar::Int), subtrahend)
        };
        let value = match unary.operator.node {
            UnaryOperator::Minus => from(0),
            UnaryOperator::Complement => from(-1),
            UnaryOperator::Plus => {
                self.typed(operand).map(|typed| Typed { scalar: typed.scalar.promoted(), ..typed })
            }
            UnaryOperator::Negate => Ok(Typed::truth(self.condition(operand)?.dual())),
            UnaryOperator::Address => {
                let place = match &operand.node {
                    Expression::BinaryOperator(own)
                        if matches!(infix(&own.node.operator.node), Infix::Index) =>
                    {
                        self.element([&own.node.lhs, &own.node.rhs], span, true)?
                    }
                    _ => self.place(operand)?,
                };
                self.address(place)
            }
            UnaryOperator::Indirection => {
                return self
                    .typed(operand)
                    .and_then(|pointer| self.target(pointer, span))
                    .map(Operand::Place);
            }
            UnaryOperator::PreIncrement => self.increment(whole, operand, Binary::Add, false),
            UnaryOperator::PreDecrement => self.increment(whole, operand, Binary::Subtract, false),
            UnaryOperator::PostIncrement => self.increment(whole, operand, Binary::Add, true),
            UnaryOperator::PostDecrement => self.increment(whole, operand, Binary::Subtract, true),
        };
        value.map(Operand::Value)
    }

    fn increment(
        &mut self,
        whole: &Node<Expression>,
        operand: &'a Node<Expression>,
        change: Binary,
        gives_old: bool,
    ) -> Lower<Typed> {
        let (place, span) = (self.place(operand)?, self.span(whole));
        let current = self.load(&place.updated_at(span))?;
        let (old, scalar) = (gives_old.then(|| self.save(current.clone())), current.scalar);
        let changed = self.compute(span, change, current, Typed::new(1, Scalar::Int))?;
        let changed = self.convert(changed, scalar, span)?;
        let new = self.store(span, &place, changed)?;
        Ok(old.unwrap_or(new))
    }

    fn binary(&mut self, binary: &'a Node<BinaryOperatorExpression>) -> Lower<Operand> {
        let (left, right, span) = (&*binary.node.lhs, &*binary.node.rhs, self.span(binary));
        let operator = match infix(&binary.node.operator.node) {
            Infix::Index => return self.element([left, right], span, false).map(Operand::Place),
            Infix::ShortCircuit(junction) => {
                return self.short_circuit(junction, left, right).map(Operand::Value);
            }
            Infix::Compute(operator) => {
                let mut values = self.operands(&[left, right])?;
                let right = values.swap_remove(1);
                return self
                    .compute(span, operator, values.swap_remove(0), right)
                    .map(Operand::Value);
            }
            Infix::Assign(operator) => operator,
        };
        let mut place = self.place(left)?;
        if self.effects_of(right).disturbs() || matches!(place.ty, Type::Record(_)) {
            place = self.keep(place);
        }
        if let (Type::Record(_), None) = (place.ty, operator) {
            let values = self.record_value(right, place.ty)?;
            return self
                .store_all(&place, values, Timing::Step(span))
                .map(|()| Operand::Place(place));
        }
        let (scalar, mut value) = (self.scalar(place.ty, place.span)?, self.typed(right)?);
        if let Some(operator) = operator {
            let current = self.load(&place.updated_at(span))?;
            value = self.compute(span, operator, current, value)?;
        }
        let term = self.convert(value, scalar, span)?;
        self.store(span, &place, term).map(Operand::Value)
    }
}
