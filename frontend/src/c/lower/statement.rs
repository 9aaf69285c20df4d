//! Statements.

use lang_c::ast::{
    BlockItem, Expression, ForInitializer, ForStatement, Label, LabeledStatement, Statement,
    SwitchStatement,
};
use lang_c::span::Node;
use muprove_ir::program::{Arm, Instruction, NodeId};
use muprove_ir::{Diagnostic, Formula};

use super::convert::Typed;
use super::jumps::Switch;
use super::{Lower, Lowerer};
use crate::c::scope::Scope;
use crate::c::types::Scalar;

impl<'a> Lowerer<'a> {
    /// Runs `inside` in a new block.
    pub(super) fn block<T>(&mut self, inside: impl FnOnce(&mut Self) -> Lower<T>) -> Lower<T> {
        let entry = self.here;
        self.emit(None, Instruction::Goto);
        self.jumps.open(entry, self.here);
        self.scopes.push(Scope::new());
        let result = inside(self);
        self.scopes.pop();
        self.jumps.close();
        result
    }

    pub(super) fn items(&mut self, items: &'a [Node<BlockItem>]) -> Lower<()> {
        items.iter().try_for_each(|item| match &item.node {
            BlockItem::Declaration(declaration) => self.declaration(declaration),
            BlockItem::Statement(statement) => self.statement(statement),
            BlockItem::StaticAssert(_) => Ok(()),
        })
    }

    pub(super) fn statement(&mut self, statement: &'a Node<Statement>) -> Lower<()> {
        let span = self.span(statement);
        match &statement.node {
            Statement::Expression(None) => {}
            Statement::Expression(Some(expression)) => self.effects(expression)?,
            Statement::Compound(items) => self.block(|this| this.items(items))?,
            Statement::Labeled(labelled) => self.labelled(&labelled.node)?,
            Statement::If(conditional) => {
                let [then, otherwise, after] = self.nodes();
                let header = between(statement, &conditional.node.then_statement);
                self.headed_branch(header, &conditional.node.condition, then, otherwise)?;
                self.here = then;
                self.statement(&conditional.node.then_statement)?;
                self.goto_then(after, otherwise);
                conditional
                    .node
                    .else_statement
                    .iter()
                    .try_for_each(|other| self.statement(other))?;
                self.goto_then(after, after);
            }
            Statement::While(looping) => {
                let test = (between(statement, &looping.node.statement), &*looping.node.expression);
                self.looping(Some(test), &looping.node.statement, None)?;
            }
            Statement::DoWhile(looping) => {
                let [body, test, after] = self.nodes();
                self.goto_then(body, body);
                self.loop_body(&looping.node.statement, test, after)?;
                let header =
                    lang_c::span::Span::span(looping.node.statement.span.end, statement.span.end);
                self.headed_branch(header, &looping.node.expression, body, after)?;
                self.here = after;
            }
            Statement::For(looping) => self.block(|this| this.for_loop(&looping.node))?,
            Statement::Switch(switch) => {
                self.switch(between(statement, &switch.node.statement), &switch.node)?
            }
            Statement::Goto(label) => {
                self.jumps.goto(self.here, &label.node.name, self.span(label));
                self.finish(span, Instruction::Goto(self.here));
            }
            Statement::Break => {
                let outside = || Diagnostic::at(span, "`break` is outside every loop and `switch`");
                self.finish(
                    span,
                    Instruction::Goto(*self.jumps.breaks.last().ok_or_else(outside)?),
                );
            }
            Statement::Continue => {
                let outside = || Diagnostic::at(span, "`continue` is outside every loop");
                self.finish(
                    span,
                    Instruction::Goto(*self.jumps.continues.last().ok_or_else(outside)?),
                );
            }
            Statement::Return(value) => self.return_statement(span, value.as_deref())?,
            Statement::Asm(_) => return Err(self.refuse(statement, "`asm` statements")),
        }
        Ok(())
    }

    pub(super) fn nodes<const COUNT: usize>(&mut self) -> [NodeId; COUNT] {
        std::array::from_fn(|_| self.program.add_node())
    }

    fn for_loop(&mut self, looping: &'a ForStatement) -> Lower<()> {
        match &looping.initializer.node {
            ForInitializer::Empty | ForInitializer::StaticAssert(_) => {}
            ForInitializer::Expression(expression) => self.effects(expression)?,
            ForInitializer::Declaration(declaration) => self.declaration(declaration)?,
        }
        let test = looping.condition.as_deref().map(|condition| (condition.span, condition));
        self.looping(test, &looping.statement, looping.step.as_deref())
    }

    fn looping(
        &mut self,
        test: Option<(lang_c::span::Span, &'a Node<Expression>)>,
        body: &'a Node<Statement>,
        step: Option<&'a Node<Expression>>,
    ) -> Lower<()> {
        let [head, first, latch, after] = self.nodes();
        self.goto_then(head, head);
        match test {
            Some((header, condition)) => self.headed_branch(header, condition, first, after)?,
            None => self.finish(self.span(body), Instruction::Goto(first)),
        }
        self.here = first;
        self.loop_body(body, latch, after)?;
        step.into_iter().try_for_each(|step| self.effects(step))?;
        self.goto_then(head, after);
        Ok(())
    }

    /// Lowers the body of a loop, and goes on at `latch`.
    fn loop_body(&mut self, body: &'a Node<Statement>, latch: NodeId, after: NodeId) -> Lower<()> {
        self.jumps.breaks.push(after);
        self.jumps.continues.push(latch);
        self.statement(body)?;
        self.jumps.breaks.pop();
        self.jumps.continues.pop();
        self.goto_then(latch, latch);
        Ok(())
    }

    fn switch(&mut self, header: lang_c::span::Span, switch: &'a SwitchStatement) -> Lower<()> {
        let Typed { value, scalar } = self.typed(&switch.expression)?;
        if scalar.is_float() || scalar.is_pointer() {
            return Err(Diagnostic::at(
                self.span(&switch.expression),
                "a `switch` takes an integer",
            ));
        }
        let (decision, [after]) = (self.here, self.nodes());
        self.finish(self.tree.origin(header), Instruction::Goto(after));
        let origin = self.jumps.point(decision);
        self.jumps.switches.push(Switch::new(origin, value.term(), scalar.promoted()));
        self.jumps.breaks.push(after);
        self.statement(&switch.statement)?;
        self.jumps.breaks.pop();
        self.goto_then(after, after);
        if let Some(Switch { mut arms, default, .. }) = self.jumps.switches.pop() {
            let condition = Formula::and(arms.iter().map(|arm| arm.condition.dual()));
            let (target, name) = default.map_or((after, "no case"), |default| (default, "default"));
            arms.push(Arm::new(condition, target, name));
            self.program[decision].instruction = Instruction::Branch(arms);
        }
        Ok(())
    }

    fn labelled(&mut self, labelled: &'a LabeledStatement) -> Lower<()> {
        let (span, node) = (self.span(&labelled.label), self.here);
        self.emit(span, Instruction::Goto);
        let scalar = self.jumps.switches.last().map_or(Scalar::Int, |switch| switch.scalar);
        let range = match &labelled.label.node {
            Label::Identifier(name) => {
                if !self.jumps.label(&name.node.name, node) {
                    return Err(Diagnostic::at(span, "this function already has this label"));
                }
                self.program[node].label = Some(name.node.name.clone());
                return self.statement(&labelled.statement);
            }
            Label::Case(value) => {
                self.constant(value, scalar).map(|value| Some(value.clone()..=value))?
            }
            Label::CaseRange(range) => Some(
                self.constant(&range.node.low, scalar)?
                    ..=self.constant(&range.node.high, scalar)?,
            ),
            Label::Default => None,
        };
        let [arm] = self.nodes();
        let Some(switch) = self.jumps.switches.last_mut() else {
            return Err(Diagnostic::at(span, "this label is outside every `switch`"));
        };
        if !switch.add(range, arm, self.tree.text(labelled.label.span)) {
            return Err(Diagnostic::at(span, "this `switch` already has this case"));
        }
        let origin = switch.origin.clone();
        self.jumps.case(origin, arm, node);
        self.statement(&labelled.statement)
    }
}

/// The text of a statement up to its body.
fn between(statement: &Node<Statement>, body: &Node<Statement>) -> lang_c::span::Span {
    lang_c::span::Span::span(statement.span.start, body.span.start)
}
