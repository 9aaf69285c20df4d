//! Leaves a program's arrays out: each load gives a value that is not modelled.
//!
//! ```text
//! m = store4(m, p, x);  v = load4(m, q)      m = 0;  v = unknown
//! ```

use super::{Command, Instruction, Kind, Program};
use crate::{Formula, Term, Var};

impl Program {
    pub fn has_arrays(&self) -> bool {
        let in_command = |command: &Command| match command {
            Command::Assign(_, term) => term.has_arrays(),
            _ => command.test().is_some_and(Formula::has_arrays),
        };
        self.nodes.iter().any(|node| match &node.instruction {
            Instruction::Silent(command, _) | Instruction::Step(command, _) => in_command(command),
            Instruction::Call(call) => call.arguments.iter().any(Term::has_arrays),
            other => other.commands().iter().any(in_command),
        })
    }

    /// The program without arrays. It has the same nodes, variables and steps.
    pub fn blind(&self) -> Program {
        let mut blind = self.clone();
        let forget = |var: Var, value: &mut Term| {
            if self.variables[var.0].kind == Kind::Memory {
                *value = Term::default();
            }
        };
        let change = |command: &mut Command| {
            let Command::Assign(var, value) = command else { return };
            match &self.variables[var.0].kind {
                Kind::Loaded { range, .. } if value.has_arrays() => {
                    *command = Command::Havoc(*var, range.clone())
                }
                _ => forget(*var, value),
            }
        };
        for node in &mut blind.nodes {
            match &mut node.instruction {
                Instruction::Silent(command, _) | Instruction::Step(command, _) => change(command),
                Instruction::Branch(arms) => (arms.iter_mut().filter_map(|arm| arm.store.as_mut()))
                    .for_each(|(var, value)| forget(*var, value)),
                Instruction::Blocks(blocks) => {
                    blocks.iter_mut().flat_map(|block| &mut block.commands).for_each(change)
                }
                Instruction::Call(call) => (self.functions[call.function.0].parameters.iter())
                    .zip(&mut call.arguments)
                    .for_each(|(var, value)| forget(*var, value)),
                Instruction::Goto(_)
                | Instruction::Raise(..)
                | Instruction::Return(_)
                | Instruction::Begin(_)
                | Instruction::End(_) => {}
            }
        }
        for variable in &mut blind.variables {
            if let Kind::Loaded { what, span, .. } = variable.kind {
                variable.kind = Kind::Unknown(what, span);
            }
        }
        blind
    }
}
