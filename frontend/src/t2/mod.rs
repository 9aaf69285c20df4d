//! T2's transition systems.

mod expression;
mod parser;

use std::collections::{BTreeMap, HashMap};

use muprove_ir::program::{Block, Command, Instruction, Kind, NodeId, Variable};
use muprove_ir::vocabulary::Vocabulary;
use muprove_ir::{Diagnostic, FileId, Formula, Program, Sources, Span, Var};

use crate::Lowered;
use expression::{Evaluator, Scope};
use parser::{Expression, Location, Statement};

pub fn read(sources: &Sources, file: FileId) -> Result<Lowered, Diagnostic> {
    let system = parser::system(sources, file)?;
    let mut lowering = Lowering::default();
    lowering.program.add_node();
    let start = lowering.location(&system.start);
    for name in &system.shadows {
        lowering.declare(name);
    }
    for block in &system.blocks {
        let (from, target) = (lowering.location(&block.from), lowering.location(&block.to));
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

    // The first step from START belongs to the set-up.
    let mut first_steps = lowering.blocks(start).clone();
    let Lowering { mut program, variables, .. } = lowering;
    for block in &mut first_steps {
        let begin = program.add_node();
        program[begin].instruction = Instruction::Begin(block.target);
        program[begin].span = block.span;
        block.target = begin;
    }
    program[Program::START].instruction = Instruction::Blocks(first_steps);
    program[Program::START].span = Some(system.start.span);
    Ok(Lowered {
        program,
        vocabulary: Box::new(Variables(variables)),
        own_property: None,
        assumptions: Vec::new(),
    })
}

#[derive(Default)]
struct Lowering {
    program: Program,
    variables: BTreeMap<String, Var>,
    locations: HashMap<String, NodeId>,
}

impl Lowering {
    fn location(&mut self, location: &Location) -> NodeId {
        *self.locations.entry(location.name.clone()).or_insert_with(|| {
            let node = self.program.add_node();
            self.program[node].label = Some(location.name.clone());
            self.program[node].span = Some(location.span);
            self.program[node].instruction = Instruction::Blocks(Vec::new());
            node
        })
    }

    fn blocks(&mut self, node: NodeId) -> &mut Vec<Block> {
        match &mut self.program[node].instruction {
            Instruction::Blocks(blocks) => blocks,
            _ => unreachable!("every location is a choice of blocks"),
        }
    }

    fn declare(&mut self, name: &str) -> Var {
        *self.variables.entry(name.to_owned()).or_insert_with(|| {
            self.program.add_variable(Variable {
                name: name.to_owned(),
                owner: None,
                kind: Kind::Named,
            })
        })
    }
}

impl Scope for Lowering {
    fn variable(&mut self, name: &parser::Name) -> Result<Var, Diagnostic> {
        Ok(self.declare(&name.text))
    }

    fn temporary(&mut self, _: Span) -> Result<Var, Diagnostic> {
        Ok(self.program.add_variable(Variable {
            name: "nondet()".into(),
            owner: None,
            kind: Kind::Input(Formula::TRUE),
        }))
    }
}

/// The variables of a system that has been read.
struct Variables(BTreeMap<String, Var>);

impl Scope for Variables {
    fn variable(&mut self, name: &parser::Name) -> Result<Var, Diagnostic> {
        self.0.get(&name.text).copied().ok_or_else(|| {
            Diagnostic::at(name.span, format!("the program has no variable `{}`", name.text))
                .suggest(&name.text, self.names())
        })
    }

    fn temporary(&mut self, span: Span) -> Result<Var, Diagnostic> {
        Err(Diagnostic::at(span, "a property cannot use `nondet()`"))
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
        let expression: Expression = parser::atom(sources, span)?;
        let mut evaluator = Evaluator::new(self);
        let condition = evaluator.value(&expression)?.condition();
        let never = |command: &Command| matches!(command, Command::Check(Formula::Bool(false), _));
        if evaluator.commands.iter().any(never) {
            return Err(Diagnostic::at(span, "this divides by zero"));
        }
        Ok(condition)
    }
}
