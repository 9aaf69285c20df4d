//! T2's transition systems.

mod expression;
mod parser;

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use muprove_ir::program::{Block, Command};
use muprove_ir::vocabulary::Vocabulary;
use muprove_ir::{Diagnostic, FileId, Formula, Sources, Span, Var};

use crate::Lowered;
use crate::locations::Locations;
use expression::{Evaluator, Scope};
use parser::{Expression, Location, Statement};

pub fn read(sources: &Sources, file: FileId) -> Result<Lowered, Diagnostic> {
    let system = parser::system(sources, file)?;
    let mut lowering = Locations::new();
    let start = lowering.location(&system.start.name, system.start.span);
    for name in &system.shadows {
        lowering.declare(name);
    }
    for block in &system.blocks {
        let node = |own: &Location| lowering.location(&own.name, own.span);
        let [from, target] = [&block.from, &block.to].map(node);
        let mut evaluator = Evaluator::new(&mut lowering);
        let mut text = format!("FROM: {};", block.from.name);
        for (statement, span) in &block.statements {
            text += &format!(" {};", sources.excerpt(*span));
            match statement {
                Statement::Assign(name, value) => evaluator.assign(name, value)?,
                Statement::Assume(condition) => evaluator.assume(condition)?,
            }
        }
        text += &format!(" TO: {};", block.to.name);
        let block = Block { commands: evaluator.commands, target, span: Some(block.span), text };
        lowering.blocks(from).push(block);
    }
    Ok(lowering.finish(start, system.start.span, &[]))
}

impl Scope for Locations {
    fn variable(&mut self, name: &parser::Name) -> Result<Var, Diagnostic> {
        Ok(self.declare(&name.text))
    }

    fn temporary(&mut self, _: Span) -> Result<Var, Diagnostic> {
        Ok(Locations::temporary(self, "nondet()", true))
    }
}

/// The variables of a system that has been read.
pub struct Variables(pub BTreeMap<String, Var>);

impl Scope for Variables {
    fn variable(&mut self, name: &parser::Name) -> Result<Var, Diagnostic> {
        self.0.get(&name.text).copied().ok_or_else(|| {
            Diagnostic::at(name.span, format!("the program has no variable `{}`", name.text))
                .suggest(&name.text, self.names())
        })
    }
}

impl Vocabulary for Variables {
    fn knows(&self, word: &str) -> bool {
        self.0.contains_key(word)
    }

    fn names(&self) -> Vec<&str> {
        self.0.keys().map(String::as_str).collect()
    }

    fn condition(
        &mut self,
        sources: &Sources,
        span: Span,
        _: &mut Vec<Diagnostic>,
    ) -> Result<Formula, Diagnostic> {
        condition(self, &parser::atom(sources, span)?, span)
    }
}

/// The variables of formulas that have no program.
#[derive(Default)]
pub struct FreeVariables {
    /// In the order of their first use.
    pub names: IndexSet<String>,
    /// Those that are used in an expression. The others are propositions.
    pub integers: BTreeSet<Var>,
}

impl Scope for FreeVariables {
    fn variable(&mut self, name: &parser::Name) -> Result<Var, Diagnostic> {
        Ok(Var(self.names.insert_full(name.text.clone()).0))
    }
}

impl Vocabulary for FreeVariables {
    fn knows(&self, word: &str) -> bool {
        self.names.contains(word)
    }

    fn names(&self) -> Vec<&str> {
        self.names.iter().map(String::as_str).collect()
    }

    fn condition(
        &mut self,
        sources: &Sources,
        span: Span,
        _: &mut Vec<Diagnostic>,
    ) -> Result<Formula, Diagnostic> {
        let expression = parser::atom(sources, span)?;
        let condition = condition(self, &expression, span)?;
        if !matches!(expression, Expression::Variable(_)) {
            self.integers.extend(condition.vars());
        }
        Ok(condition)
    }
}

fn condition(
    scope: &mut dyn Scope,
    expression: &Expression,
    span: Span,
) -> Result<Formula, Diagnostic> {
    let mut evaluator = Evaluator::new(scope);
    let condition = evaluator.value(expression)?.condition();
    let never = |command: &Command| matches!(command, Command::Check(Formula::Bool(false), _));
    if evaluator.commands.iter().any(never) {
        return Err(Diagnostic::at(span, "this divides by zero"));
    }
    Ok(condition)
}
