//! The states of a program whose positions are its events: a node, values and a stack. A step runs
//! to the next event. One without an event leads to the end, or to a run that has no more of them.

use indexmap::IndexSet;
use muprove_ir::model::ActionId;
use muprove_ir::program::{Call, Command, Instruction, NodeId};
use muprove_ir::{Formula, Program, Term};
use muprove_temporal::modal::Proposition;
use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;

use super::values::{Executor, Valuation};
use super::{Obstacle, Semantics, Step, within_limit};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum State {
    Running(Machine),
    Silent,
    Ended,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Machine {
    node: NodeId,
    /// The globals, and the variables of the innermost call.
    values: Valuation,
    /// A position in [`Events::callers`].
    caller: Option<usize>,
}

pub struct Events<'a> {
    executor: Executor<'a>,
    atoms: &'a [Proposition],
    /// Each stands at its call, and has only its own variables.
    callers: IndexSet<Machine>,
}

impl<'a> Events<'a> {
    pub fn new(executor: Executor<'a>, atoms: &'a [Proposition]) -> Events<'a> {
        Events { executor, atoms, callers: IndexSet::new() }
    }

    /// The machines after one instruction. It adds to `steps` if that raises an event or ends the run.
    fn advance(
        &mut self,
        from: Machine,
        steps: &mut Vec<Step<State>>,
    ) -> Result<Vec<Machine>, Obstacle> {
        let program = self.executor.program;
        let node = &program[from.node];
        let mut step = |action, target| steps.push(Step { action, span: node.span, target });
        let mut run = |commands: &[Command], node: NodeId| {
            let all = self.executor.run(commands, &from.values)?;
            Ok(Vec::from_iter(all.into_iter().map(|values| Machine {
                node,
                values,
                caller: from.caller,
            })))
        };
        Ok(match &node.instruction {
            Instruction::Goto(next) | Instruction::Begin(next) => {
                vec![Machine { node: *next, ..from }]
            }
            Instruction::Silent(command, next) if chooses_argument(program, command) => {
                vec![Machine { node: *next, ..from }]
            }
            Instruction::Silent(command, next) | Instruction::Step(command, next) => {
                let onward = run(std::slice::from_ref(command), *next)?;
                if onward.is_empty() && matches!(command, Command::Check(..)) {
                    step(ActionId::NONE, State::Ended);
                }
                onward
            }
            Instruction::Branch(arms) => {
                let each = arms.iter().map(|arm| run(&Vec::from_iter(arm.commands()), arm.target));
                each.collect::<Result<Vec<_>, _>>()?.concat()
            }
            Instruction::Raise(event, next) => {
                step(ActionId(event.0 as u32 + 1), State::Running(Machine { node: *next, ..from }));
                Vec::new()
            }
            Instruction::End(_) => {
                step(ActionId::NONE, State::Ended);
                Vec::new()
            }
            Instruction::Call(call) => vec![self.enter(from, call)?],
            Instruction::Return(value) => vec![self.leave(from, value.as_ref())],
            Instruction::Blocks(_) => unreachable!("a functional program has no blocks"),
        })
    }

    fn enter(&mut self, from: Machine, call: &Call) -> Result<Machine, Obstacle> {
        let program = self.executor.program;
        let (callee, (mut values, own)) =
            (&program.functions[call.function.0], split(program, &from.values));
        for (parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
            let value = self.executor.value(argument, &from.values);
            self.executor.store(&mut values, *parameter, value);
        }
        let caller = match is_last(program, call) {
            true => from.caller,
            false => Some(self.callers.insert_full(Machine { values: own, ..from }).0),
        };
        within_limit(self.callers.len())?;
        Ok(Machine { node: callee.entry, values, caller })
    }

    fn leave(&mut self, from: Machine, value: Option<&Term>) -> Machine {
        let program = self.executor.program;
        let mut caller = self.callers[from.caller.expect("only a callee returns")].clone();
        let Instruction::Call(call) = &program[caller.node].instruction else {
            unreachable!("a caller stands at its call")
        };
        caller.values.extend(split(program, &from.values).0);
        if let Some((result, value)) = call.result.zip(value) {
            let value = self.executor.value(value, &from.values);
            self.executor.store(&mut caller.values, result, value);
        }
        Machine { node: call.next, ..caller }
    }
}

/// Whether it picks an argument of the entry function, which the initial state has done.
fn chooses_argument(program: &Program, command: &Command) -> bool {
    matches!(command, Command::Havoc(var, _) if program.arguments.iter().flatten().any(|own| own == var))
}

/// The globals, and the rest.
fn split(program: &Program, values: &Valuation) -> (Valuation, Valuation) {
    values.clone().into_iter().partition(|(var, _)| program.variables[var.0].owner.is_none())
}

/// Whether the caller only passes the result on, so that the call needs no frame.
fn is_last(program: &Program, call: &Call) -> bool {
    let (mut node, mut result) = (call.next, call.result);
    loop {
        match &program[node].instruction {
            Instruction::Goto(next) => node = *next,
            Instruction::Silent(Command::Assign(var, term), next)
            | Instruction::Step(Command::Assign(var, term), next)
                if result.is_some() && term.as_var() == result =>
            {
                (node, result) = (*next, Some(*var))
            }
            Instruction::Return(Some(term)) => return result.is_some() && term.as_var() == result,
            _ => return false,
        }
    }
}

impl Semantics for Events<'_> {
    type State = State;

    /// There is one for each choice of the entry function's arguments.
    fn initial(&mut self) -> Result<Vec<State>, Obstacle> {
        let program = self.executor.program;
        let commands = program.nodes.iter().flat_map(|node| node.instruction.commands());
        let choices = commands.filter(|command| chooses_argument(program, command));
        let starts = self.executor.run(&Vec::from_iter(choices), &Valuation::new())?;
        Ok(starts
            .into_iter()
            .map(|values| State::Running(Machine { node: Program::START, values, caller: None }))
            .collect())
    }

    fn steps(&mut self, state: &State) -> Result<Option<Vec<Step<State>>>, Obstacle> {
        let silence = Step { action: ActionId::NONE, span: None, target: State::Silent };
        let mut found = match state {
            State::Running(machine) => IndexSet::from([machine.clone()]),
            State::Silent => return Ok(Some(vec![silence])),
            State::Ended => return Ok(None),
        };
        let (mut steps, mut moves) = (Vec::new(), DiGraphMap::<usize, ()>::new());
        for from in 0.. {
            let Some(machine) = found.get_index(from).cloned() else { break };
            moves.extend(
                self.advance(machine, &mut steps)?
                    .into_iter()
                    .map(|next| (from, found.insert_full(next).0)),
            );
            within_limit(found.len())?;
        }
        steps.extend(toposort(&moves, None).is_err().then_some(silence));
        Ok(Some(steps))
    }

    fn observe(&mut self, state: State, ended: bool) -> Result<(Valuation, Vec<bool>), Obstacle> {
        let truths = self.atoms.iter().map(|atom| match atom {
            Proposition::Condition(constant) => *constant == Formula::TRUE,
            _ => ended && matches!(atom, Proposition::Terminated),
        });
        let values =
            if let State::Running(machine) = state { machine.values } else { Valuation::new() };
        Ok((values, truths.collect()))
    }
}
