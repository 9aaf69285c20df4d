//! Runs a goto program on concrete values, one instruction at a time.

use std::ops::RangeInclusive;

use num_bigint::BigInt;

use crate::program::{Arm, Block, Call, Command, Ending, EventId, Instruction, NodeId};
use crate::{Formula, Program, Term, Var};

/// Resolves a program's nondeterminism.
pub trait Chooser {
    /// A value for `var`, within `range` if there is one.
    fn value(&mut self, var: Var, range: Option<&RangeInclusive<BigInt>>) -> BigInt;

    /// The position of the block to try, or `None` to say that none is enabled.
    fn block(&mut self, blocks: &[Block]) -> Option<usize>;
}

/// The whole state of a run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Machine {
    pub node: NodeId,
    /// The value of each of the program's variables.
    pub values: Vec<BigInt>,
    stack: Vec<Frame>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Frame {
    call: NodeId,
    /// The values that the callee's variables had in an unfinished outer call of it.
    outer: Vec<(Var, BigInt)>,
}

/// What one instruction did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Silent,
    Step,
    Raised(EventId),
    /// The set-up is over.
    Began,
    /// The run has ended, and the machine has not moved.
    Ended(Ending),
    /// A check was false: a step, after which the run has ended.
    Failed(crate::program::Failure),
    /// An assumption was false. The machine must not be used further.
    Blocked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("an operation has no defined value")]
    Undefined,
    #[error("a chosen value or block is out of range")]
    BadChoice,
    #[error("the program is malformed")]
    Malformed,
}

impl Machine {
    /// A machine at the start of the set-up, with one value for each variable.
    pub fn new(values: Vec<BigInt>) -> Machine {
        Machine { node: Program::START, values, stack: Vec::new() }
    }

    /// The nodes of the unfinished calls, outermost first.
    pub fn calls(&self) -> impl ExactSizeIterator<Item = NodeId> {
        self.stack.iter().map(|frame| frame.call)
    }

    /// Runs the instruction at [`Machine::node`].
    pub fn advance(&mut self, program: &Program, chooser: &mut dyn Chooser) -> Result<Move, Fault> {
        let (moved, next) = match &program[self.node].instruction {
            Instruction::Goto(next) => (Move::Silent, *next),
            Instruction::Begin(next) => (Move::Began, *next),
            Instruction::Raise(event, next) => (Move::Raised(*event), *next),
            Instruction::End(ending) => return Ok(Move::Ended(*ending)),
            Instruction::Silent(command, next) => {
                (self.run(command, chooser)?.unwrap_or(Move::Silent), *next)
            }
            Instruction::Step(command, next) => {
                (self.run(command, chooser)?.unwrap_or(Move::Step), *next)
            }
            Instruction::Branch(arms) => (Move::Step, self.arm(arms)?),
            Instruction::Blocks(blocks) => {
                let Some(chosen) = chooser.block(blocks) else {
                    return Ok(Move::Ended(Ending::Exit));
                };
                let block = blocks.get(chosen).ok_or(Fault::BadChoice)?;
                for command in &block.commands {
                    if let Some(stop) = self.run(command, chooser)? {
                        return Ok(stop);
                    }
                }
                (Move::Step, block.target)
            }
            Instruction::Call(call) => (Move::Silent, self.enter(program, call)?),
            Instruction::Return(value) => (Move::Silent, self.leave(program, value.as_ref())?),
        };
        if !matches!(moved, Move::Failed(_) | Move::Blocked) {
            self.node = next;
        }
        Ok(moved)
    }

    /// Runs a command, and says why the run cannot go on if it cannot.
    fn run(&mut self, command: &Command, chooser: &mut dyn Chooser) -> Result<Option<Move>, Fault> {
        match command {
            Command::Assign(var, term) => self.values[var.0] = self.value(term)?,
            Command::Havoc(var, range) => {
                let value = chooser.value(*var, range.as_ref());
                if range.as_ref().is_some_and(|range| !range.contains(&value)) {
                    return Err(Fault::BadChoice);
                }
                self.values[var.0] = value;
            }
            Command::Assume(condition) => {
                return Ok((!self.holds(condition)?).then_some(Move::Blocked));
            }
            Command::Check(condition, failure) => {
                return Ok((!self.holds(condition)?).then_some(Move::Failed(*failure)));
            }
        }
        Ok(None)
    }

    fn arm(&mut self, arms: &[Arm]) -> Result<NodeId, Fault> {
        for Arm { condition, target, store, .. } in arms {
            if self.holds(condition)? {
                if let Some((var, term)) = store {
                    self.values[var.0] = self.value(term)?;
                }
                return Ok(*target);
            }
        }
        Err(Fault::Malformed)
    }

    fn enter(&mut self, program: &Program, call: &Call) -> Result<NodeId, Fault> {
        let function = &program.functions[call.function.0];
        let arguments: Vec<BigInt> =
            call.arguments.iter().map(|argument| self.value(argument)).collect::<Result<_, _>>()?;
        let reentered = self.stack.iter().rev().any(|frame| {
            matches!(&program[frame.call].instruction, Instruction::Call(outer) if outer.function == call.function)
        });
        let mut outer = Vec::new();
        if reentered {
            let owned = |&i: &usize| program.variables[i].owner == Some(call.function);
            outer.extend(
                (0..program.variables.len())
                    .filter(owned)
                    .map(|i| (Var(i), self.values[i].clone())),
            );
        }
        self.stack.push(Frame { call: self.node, outer });
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            self.values[parameter.0] = argument;
        }
        Ok(function.entry)
    }

    fn leave(&mut self, program: &Program, value: Option<&Term>) -> Result<NodeId, Fault> {
        let value = value.map(|term| self.value(term)).transpose()?;
        let frame = self.stack.pop().ok_or(Fault::Malformed)?;
        let Instruction::Call(call) = &program[frame.call].instruction else {
            return Err(Fault::Malformed);
        };
        for (var, value) in frame.outer.into_iter().chain(call.result.zip(value)) {
            self.values[var.0] = value;
        }
        Ok(call.next)
    }

    fn value(&self, term: &Term) -> Result<BigInt, Fault> {
        term.evaluate(&self.values).ok_or(Fault::Undefined)
    }

    fn holds(&self, condition: &Formula) -> Result<bool, Fault> {
        condition.evaluate(&self.values).ok_or(Fault::Undefined)
    }
}
