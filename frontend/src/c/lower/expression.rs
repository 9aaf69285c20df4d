//! Expressions.
//!
//! Lowering one emits its effects and gives a term over the variables as they are afterwards.
//! A term that must outlive later effects is therefore saved in a temporary first.

use lang_c::ast::{
    BinaryOperatorExpression, BlockItem, ConditionalExpression, Expression, Identifier, Statement,
    UnaryOperator, UnaryOperatorExpression,
};
use lang_c::span::Node;
use muprove_ir::operator::LONGEST_SHIFT;
use muprove_ir::program::{Arm, Command, Failure, Instruction, Kind, NodeId};
use muprove_ir::{BigInt, Diagnostic, Formula, Junction, Operator, Span, Term, Var};

use super::infix::{Infix, infix};
use super::{Assumption, Lower, Lowerer, Mode, Start, literal};
use crate::c::scope::Binding;
use crate::c::types::{Integer, Type};
use crate::value::{Binary, Value, continues, divisible};

impl<'a> Lowerer<'a> {
    pub(super) fn term(&mut self, expression: &'a Node<Expression>) -> Lower<Term> {
        self.value(expression).map(Value::term)
    }

    pub(super) fn condition(&mut self, expression: &'a Node<Expression>) -> Lower<Formula> {
        self.value(expression).map(Value::condition)
    }

    pub(super) fn constant(&mut self, expression: &'a Node<Expression>) -> Lower<BigInt> {
        let varying = Diagnostic::at(self.span(expression), "this must be a constant");
        if self.effects_of(expression).any() {
            return Err(varying);
        }
        // Whatever this emits goes to a node that nothing reaches.
        let [aside] = self.nodes();
        let here = std::mem::replace(&mut self.here, aside);
        let term = self.term(expression);
        self.here = here;
        term?.constant().cloned().ok_or(varying)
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
                self.branching_conditional(&conditional.node, |this, arm| this.effects(arm))
            }
            _ => self.value(expression).map(drop),
        }
    }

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
        let no = Arm { condition: condition.dual(), target: no, name: "false".into() };
        self.finish(
            span,
            Instruction::Branch(vec![Arm { condition, target: yes, name: "true".into() }, no]),
        );
    }

    /// Evaluates operands from left to right.
    pub(super) fn operands(&mut self, operands: &[&'a Node<Expression>]) -> Lower<Vec<Term>> {
        let calls_before = self.calls_lowered;
        let mut terms: Vec<Term> = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            if position > 0 && self.effects_of(operand).any() {
                terms = terms.into_iter().map(|term| self.save(term)).collect();
            }
            terms.push(self.term(operand)?);
        }
        // Only a call can make the order matter without making the behaviour undefined.
        if self.calls_lowered > calls_before {
            let effects: Vec<_> = operands.iter().map(|operand| self.effects_of(operand)).collect();
            let shared = effects.iter().filter(|effects| effects.calls || effects.globals).count();
            if shared > 1 {
                self.assumptions.insert(Assumption::LeftToRight(self.span(operands[0])));
            }
        }
        Ok(terms)
    }

    /// A term that keeps the present value of `term` whatever is stored later.
    fn save(&mut self, term: Term) -> Term {
        if term.vars().iter().all(|var| self.program.variables[var.0].kind != Kind::Named) {
            return term;
        }
        let saved = self.temporary("saved");
        self.silent(None, Command::Assign(saved, term));
        saved.into()
    }

    fn value(&mut self, expression: &'a Node<Expression>) -> Lower<Value> {
        let integer = |term: Term| Ok(Value::Integer(term));
        match &expression.node {
            Expression::Identifier(name) => match self.resolve(name)? {
                Binding::Constant(value) => integer(value.into()),
                _ => integer(self.variable(expression)?.0.into()),
            },
            Expression::Constant(constant) => match literal::value(&constant.node) {
                Ok(value) => integer(value.into()),
                Err(what) => Err(self.refuse(expression, what)),
            },
            Expression::UnaryOperator(unary) => self.unary(unary),
            Expression::BinaryOperator(binary) => self.binary(binary),
            Expression::Conditional(conditional) => {
                self.conditional(&conditional.node).map(Value::Integer)
            }
            Expression::Cast(cast) => {
                let target = self.type_name(&cast.node.type_name)?;
                let target = self.integer(&target, &cast.node.type_name)?;
                integer(target.convert(self.term(&cast.node.expression)?))
            }
            Expression::Comma(parts) => {
                let (last, earlier) =
                    parts.split_last().ok_or_else(|| self.refuse(expression, "empty lists"))?;
                earlier.iter().try_for_each(|part| self.effects(part))?;
                self.value(last)
            }
            Expression::Call(call) => match self.call(call, true)? {
                Some(term) => integer(term),
                None => Err(Diagnostic::at(self.span(call), "this is void, so it has no value")),
            },
            Expression::Statement(statement) => self.statement_value(statement),
            Expression::StringLiteral(_) => Err(self.refuse(expression, "strings")),
            Expression::Member(_) | Expression::OffsetOf(_) => {
                Err(self.refuse(expression, "structs and unions"))
            }
            Expression::CompoundLiteral(_) => Err(self.refuse(expression, "compound literals")),
            Expression::GenericSelection(_) => {
                Err(self.refuse(expression, "`_Generic` selections"))
            }
            Expression::VaArg(_) => Err(self.refuse(expression, "variable argument lists")),
            Expression::SizeOfTy(_) | Expression::SizeOfVal(_) | Expression::AlignOf(_) => {
                Err(self.refuse(expression, "`sizeof` and `_Alignof`"))
            }
        }
    }

    /// The value of GNU C's `({ …; value; })`.
    fn statement_value(&mut self, statement: &'a Node<Statement>) -> Lower<Value> {
        if let Statement::Compound(items) = &statement.node
            && let Some((last, earlier)) = items.split_last()
            && let BlockItem::Statement(last) = &last.node
            && let Statement::Expression(Some(last)) = &last.node
        {
            return self.block(|this| {
                this.items(earlier)?;
                this.value(last)
            });
        }
        Err(Diagnostic::at(self.span(statement), "this block does not end in a value"))
    }

    fn resolve(&mut self, name: &Node<Identifier>) -> Lower<Binding> {
        let text = &name.node.name;
        if let Some(binding) = self.lookup(text) {
            return Ok(binding.clone());
        }
        let message = match self.mode {
            Mode::Dialect => {
                let var = self.new_global(text, Integer::Unbounded, Start::Default);
                return Ok(Binding::Variable(var, Integer::Unbounded));
            }
            Mode::Plain => format!("`{text}` is not declared"),
            Mode::Property => format!("the program has no variable `{text}`"),
        };
        let values =
            self.scopes.iter().flatten().filter(|(_, binding)| {
                matches!(binding, Binding::Variable(..) | Binding::Constant(_))
            });
        let known = values.map(|(name, _)| name.as_str()).chain(self.hints.iter().copied());
        Err(Diagnostic::at(self.span(name), message).suggest(text, known))
    }

    /// The variable that an expression names.
    fn variable(&mut self, expression: &'a Node<Expression>) -> Lower<(Var, Integer)> {
        let unassignable = Diagnostic::at(self.span(expression), "this is not a variable");
        let Expression::Identifier(name) = &expression.node else {
            // What is wrong inside it says more.
            return self.value(expression).and(Err(unassignable));
        };
        match self.resolve(name)? {
            Binding::Variable(var, integer) => {
                self.read_externs.insert(var);
                Ok((var, integer))
            }
            Binding::Unmodelled(what) => Err(self.refuse(expression, what)),
            Binding::Function { .. } => Err(self.refuse(expression, "function pointers")),
            Binding::Broken(error) => Err(error),
            Binding::Constant(_) | Binding::Typedef(_) => Err(unassignable),
        }
    }

    fn unary(&mut self, unary: &'a Node<UnaryOperatorExpression>) -> Lower<Value> {
        let operand = &*unary.node.operand;
        let (change, value_is_old) = match unary.node.operator.node {
            UnaryOperator::Plus => return self.value(operand),
            UnaryOperator::Minus => return Ok(Value::Integer(-self.term(operand)?)),
            UnaryOperator::Complement => return Ok(Value::Integer(-self.term(operand)? - 1)),
            UnaryOperator::Negate => return Ok(Value::Truth(self.condition(operand)?.dual())),
            UnaryOperator::Address | UnaryOperator::Indirection => {
                return Err(self.refuse(unary, "pointers"));
            }
            UnaryOperator::PreIncrement => (1, false),
            UnaryOperator::PreDecrement => (-1, false),
            UnaryOperator::PostIncrement => (1, true),
            UnaryOperator::PostDecrement => (-1, true),
        };
        let (var, integer) = self.variable(operand)?;
        let value = match (value_is_old, integer) {
            (false, _) => var.into(),
            (true, Integer::Unbounded) => Term::var(var) - change,
            (true, _) => self.save(var.into()),
        };
        self.step(self.span(unary), Command::Assign(var, integer.convert(Term::var(var) + change)));
        Ok(Value::Integer(value))
    }

    fn binary(&mut self, binary: &'a Node<BinaryOperatorExpression>) -> Lower<Value> {
        let (left, right, span) = (&*binary.node.lhs, &*binary.node.rhs, self.span(binary));
        match infix(&binary.node.operator.node) {
            Infix::Index => Err(self.refuse(binary, "arrays")),
            Infix::ShortCircuit(junction) => self.short_circuit(junction, left, right),
            Infix::Compute(operator) => {
                let mut terms = self.operands(&[left, right])?;
                let right = terms.swap_remove(1);
                self.compute(span, operator, terms.swap_remove(0), right)
            }
            Infix::Assign(operator) => {
                let (var, integer) = self.variable(left)?;
                let mut term = self.term(right)?;
                if let Some(operator) = operator {
                    term = self.compute(span, operator, var.into(), term)?.term();
                }
                self.step(span, Command::Assign(var, integer.convert(term)));
                Ok(Value::Integer(var.into()))
            }
        }
    }

    fn compute(&mut self, span: Span, operator: Binary, left: Term, right: Term) -> Lower<Value> {
        let shifts = matches!(operator, Binary::Apply(Operator::Shl | Operator::Shr));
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
        Ok(operator.apply(left, right))
    }

    /// Lowers an operand without effects that is evaluated only where `reached` holds.
    fn speculate(&mut self, reached: Formula, operand: &'a Node<Expression>) -> Lower<Value> {
        self.reached.push(reached);
        let value = self.value(operand);
        self.reached.pop();
        value
    }

    fn short_circuit(
        &mut self,
        junction: Junction,
        left: &'a Node<Expression>,
        right: &'a Node<Expression>,
    ) -> Lower<Value> {
        if !self.effects_of(right).any() {
            let left = self.condition(left)?;
            let right = self.speculate(continues(junction, &left), right)?.condition();
            return Ok(Value::Truth(Formula::junction(junction, [left, right])));
        }
        let (result, [second, decided, after]) = (self.temporary("test"), self.nodes());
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
        Ok(Value::Integer(result.into()))
    }

    fn conditional(&mut self, conditional: &'a ConditionalExpression) -> Lower<Term> {
        let (then, otherwise) = (&*conditional.then_expression, &*conditional.else_expression);
        if !self.effects_of(then).any() && !self.effects_of(otherwise).any() {
            let test = self.condition(&conditional.condition)?;
            let then = self.speculate(test.clone(), then)?.term();
            let otherwise = self.speculate(test.dual(), otherwise)?.term();
            return Ok(Term::ite(test, then, otherwise));
        }
        let result = self.temporary("choice");
        self.branching_conditional(conditional, |this, arm| {
            let term = this.term(arm)?;
            this.silent(None, Command::Assign(result, term));
            Ok(())
        })?;
        Ok(result.into())
    }

    fn branching_conditional(
        &mut self,
        conditional: &'a ConditionalExpression,
        arm: impl Fn(&mut Self, &'a Node<Expression>) -> Lower<()>,
    ) -> Lower<()> {
        let [then, otherwise, after] = self.nodes();
        self.branch(&conditional.condition, then, otherwise)?;
        self.here = then;
        arm(self, &conditional.then_expression)?;
        self.goto_then(after, otherwise);
        arm(self, &conditional.else_expression)?;
        self.goto_then(after, after);
        Ok(())
    }
}
