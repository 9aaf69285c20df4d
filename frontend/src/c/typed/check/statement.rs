//! Statements.

use lang_c::ast::{
    self, BlockItem, Expression, ForInitializer, ForStatement, Label, LabeledStatement,
};
use lang_c::span::Node;
use muprove_ir::{Diagnostic, Span};

use super::frame::Switch;
use super::{Checked, Checker};
use crate::c::typed::build::{Built, refuse};
use crate::c::typed::types::Type;
use crate::c::typed::{Block, Expr, Form, Loop, Statement, Test};

impl Checker<'_> {
    /// Runs `inside` in a new block.
    fn block<T>(
        &mut self,
        inside: impl FnOnce(&mut Self, &mut Vec<Statement>) -> Checked<T>,
    ) -> Checked<(Block, T)> {
        let (depth, mut statements) = (self.scopes.depth(), Vec::new());
        self.scopes.open();
        self.frame().blocks.push(Vec::new());
        let result = inside(self, &mut statements);
        self.scopes.close(depth);
        Ok((Block { objects: self.frame().blocks.pop().unwrap_or_default(), statements }, result?))
    }

    pub(super) fn items(
        &mut self,
        items: &[Node<BlockItem>],
        out: &mut Vec<Statement>,
    ) -> Checked<()> {
        items.iter().try_for_each(|item| match &item.node {
            BlockItem::Declaration(declaration) => self.declaration(declaration, out),
            BlockItem::Statement(statement) => self.statement(statement, out),
            BlockItem::StaticAssert(assertion) => self.static_assertion(assertion),
        })
    }

    fn statements(&mut self, statement: &Node<ast::Statement>) -> Checked<Vec<Statement>> {
        let mut out = Vec::new();
        self.statement(statement, &mut out).map(|()| out)
    }

    pub(super) fn statement(
        &mut self,
        statement: &Node<ast::Statement>,
        out: &mut Vec<Statement>,
    ) -> Checked<()> {
        let span = self.span(statement);
        let up_to = |body: &Node<ast::Statement>| {
            lang_c::span::Span::span(statement.span.start, body.span.start)
        };
        let checked = match &statement.node {
            ast::Statement::Expression(None) => return Ok(()),
            ast::Statement::Expression(Some(expression)) => {
                Statement::Expression(self.effects(expression)?)
            }
            ast::Statement::Compound(items) => {
                Statement::Block(self.block(|this, out| this.items(items, out))?.0)
            }
            ast::Statement::Labeled(labelled) => return self.labelled(&labelled.node, out),
            ast::Statement::If(own) => {
                let test = self.test(&own.node.condition, up_to(&own.node.then_statement))?;
                let then = self.statements(&own.node.then_statement)?;
                let otherwise = own.node.else_statement.as_ref().map(|own| self.statements(own));
                Statement::If(test, then, otherwise.transpose()?.unwrap_or_default())
            }
            ast::Statement::While(own) => {
                let test = self.test(&own.node.expression, up_to(&own.node.statement))?;
                Statement::Loop(self.looping(Some(test), &own.node.statement)?.into())
            }
            ast::Statement::DoWhile(own) => {
                let looping = self.looping(None, &own.node.statement)?;
                let header =
                    lang_c::span::Span::span(own.node.statement.span.end, statement.span.end);
                let test = Some(self.test(&own.node.expression, header)?);
                Statement::Loop(Loop { test, tests_last: true, ..looping }.into())
            }
            ast::Statement::For(own) => {
                Statement::Block(self.block(|this, out| this.for_loop(&own.node, out))?.0)
            }
            ast::Statement::Switch(own) => {
                let value = self.value(&own.node.expression)?;
                let (value, header) =
                    (self.build().promote(value)?, self.tree.origin(up_to(&own.node.statement)));
                let ty = value
                    .ty
                    .integer()
                    .ok_or_else(|| Diagnostic::at(value.span, "a `switch` takes an integer"))?;
                self.frame().switches.push(Switch::new(ty));
                let body = self.statements(&own.node.statement)?;
                self.frame().switches.pop();
                Statement::Switch(Test { value, header }, body)
            }
            ast::Statement::Goto(label) => {
                let place = self.span(label);
                self.frame().goto(&label.node.name, place);
                Statement::Goto(label.node.name.clone(), span)
            }
            ast::Statement::Break if self.frame().loops + self.frame().switches.len() == 0 => {
                return Err(Diagnostic::at(span, "`break` is outside every loop and `switch`"));
            }
            ast::Statement::Continue if self.frame().loops == 0 => {
                return Err(Diagnostic::at(span, "`continue` is outside every loop"));
            }
            ast::Statement::Break => Statement::Break(span),
            ast::Statement::Continue => Statement::Continue(span),
            ast::Statement::Return(None) => Statement::Return(None, span),
            ast::Statement::Return(Some(value)) => {
                let (value, result) = (self.value(value)?, self.frame().result.clone());
                if result.is_void() || value.ty.is_void() {
                    out.push(Statement::Expression(value));
                    Statement::Return(None, span)
                } else {
                    Statement::Return(Some(self.build().convert(value, &result)?), span)
                }
            }
            ast::Statement::Asm(_) => return Err(refuse(span, "`asm` statements")),
        };
        out.push(checked);
        Ok(())
    }

    fn test(&mut self, condition: &Node<Expression>, header: lang_c::span::Span) -> Checked<Test> {
        let value = self.operand(condition)?;
        Ok(Test { value: self.build().test(value)?, header: self.tree.origin(header) })
    }

    fn looping(&mut self, test: Option<Test>, body: &Node<ast::Statement>) -> Checked<Loop> {
        self.frame().loops += 1;
        let (span, body) = (self.span(body), self.statements(body)?);
        self.frame().loops -= 1;
        Ok(Loop { test, tests_last: false, body, span, step: None })
    }

    fn for_loop(&mut self, own: &ForStatement, out: &mut Vec<Statement>) -> Checked<()> {
        match &own.initializer.node {
            ForInitializer::Empty | ForInitializer::StaticAssert(_) => {}
            ForInitializer::Expression(first) => {
                out.push(Statement::Expression(self.effects(first)?))
            }
            ForInitializer::Declaration(declaration) => self.declaration(declaration, out)?,
        }
        let test = own.condition.as_ref().map(|own| self.test(own, own.span)).transpose()?;
        let step = own.step.as_ref().map(|own| self.effects(own)).transpose()?;
        out.push(Statement::Loop(Loop { step, ..self.looping(test, &own.statement)? }.into()));
        Ok(())
    }

    fn labelled(&mut self, labelled: &LabeledStatement, out: &mut Vec<Statement>) -> Checked<()> {
        let span = self.span(&labelled.label);
        let bounds = match &labelled.label.node {
            Label::Identifier(name) => {
                self.frame().label(&name.node.name, span)?;
                out.push(Statement::Label(name.node.name.clone(), span));
                return self.statement(&labelled.statement, out);
            }
            Label::Case(value) => Some((self.constant(value)?, self.constant(value)?)),
            Label::CaseRange(range) => {
                Some((self.constant(&range.node.low)?, self.constant(&range.node.high)?))
            }
            Label::Default => None,
        };
        let (text, unbounded) =
            (self.tree.text(labelled.label.span).replace("- ", "-"), self.linker.unbounded);
        let Some(switch) = self.frame().switches.last_mut() else {
            return Err(Diagnostic::at(span, "this label is outside every `switch`"));
        };
        let converted =
            |value| if unbounded && switch.ty.signed { value } else { switch.ty.wrap(&value) };
        let range = bounds.map(|(low, high)| converted(low)..=converted(high));
        if !switch.add(range.as_ref()) {
            return Err(Diagnostic::at(span, "this `switch` already has this case"));
        }
        out.push(Statement::Case(range, text, span));
        self.statement(&labelled.statement, out)
    }

    /// GNU C's `({ …; value; })`.
    pub(super) fn statement_expression(
        &mut self,
        statement: &Node<ast::Statement>,
        span: Span,
    ) -> Built {
        let (ast::Statement::Compound(items), Some(_)) = (&statement.node, &self.frame) else {
            return Err(Diagnostic::at(span, "a block has a value only inside a function"));
        };
        let (block, value) = self.block(|this, out| {
            match items.split_last().map(|(last, earlier)| (&last.node, earlier)) {
                Some((BlockItem::Statement(last), earlier))
                    if let ast::Statement::Expression(Some(last)) = &last.node =>
                {
                    this.items(earlier, out)?;
                    this.value(last).map(Some)
                }
                _ => this.items(items, out).map(|()| None),
            }
        })?;
        let ty = value.as_ref().map_or(Type::VOID, |own| own.ty.clone());
        Ok(Expr::new(Form::Block(block.into(), value.map(Box::new)), ty, span))
    }
}
