//! Which earlier rows each row depends on. An instruction belongs to the next row.

use std::collections::BTreeSet;
use std::rc::Rc;

use muprove_ir::interpreter::Machine;
use muprove_ir::program::{Command, Instruction};
use muprove_ir::{BigInt, Program, Term, Var};

#[derive(Clone)]
pub struct Flow {
    /// The position of the next row, and the rows that it has read from so far.
    row: usize,
    needs: BTreeSet<usize>,
    /// For each variable, the last row that stored to it, and the value that it last showed.
    writers: Vec<Option<usize>>,
    shown: Vec<Option<BigInt>>,
    /// For each node that has run, the variables that it reads.
    reads: Vec<Option<Rc<[Var]>>>,
}

impl Flow {
    pub fn new(program: &Program) -> Flow {
        let count = program.variables.len();
        Flow {
            row: 0,
            needs: BTreeSet::new(),
            writers: vec![None; count],
            shown: vec![None; count],
            reads: vec![None; program.nodes.len()],
        }
    }

    /// Notes the instruction that the machine is about to run, by its arm or block `choice`.
    pub fn run(&mut self, program: &Program, machine: &Machine, choice: Option<usize>) {
        let instruction = &program[machine.node].instruction;
        let read = self.reads[machine.node.0]
            .get_or_insert_with(|| reads(instruction).into_iter().collect());
        // The choice of a thread looks at all of them, and explains no step.
        let schedules = program.schedule.is_some() && matches!(instruction, Instruction::Blocks(_));
        let writers = read.iter().filter(|_| !schedules).filter_map(|var| self.writers[var.0]);
        self.needs.extend(writers.filter(|&writer| writer != self.row));
        let store = |var: Var| self.writers[var.0] = Some(self.row);
        match (instruction, choice) {
            (Instruction::Silent(command, _) | Instruction::Step(command, _), _) => {
                command.target().into_iter().for_each(store)
            }
            (Instruction::Branch(arms), Some(arm)) => {
                arms[arm].store.iter().map(|own| own.0).for_each(store)
            }
            (Instruction::Blocks(blocks), Some(block)) => {
                blocks[block].commands.iter().filter_map(Command::target).for_each(store)
            }
            (Instruction::Call(call), _) => {
                program.functions[call.function.0].parameters.iter().copied().for_each(store)
            }
            (Instruction::Return(_), _) => {
                if let Some(Instruction::Call(call)) =
                    machine.calls().next_back().map(|own| &program[own].instruction)
                {
                    call.result.into_iter().for_each(store)
                }
            }
            _ => {}
        }
    }

    /// Notes a read that no instruction makes.
    pub fn read(&mut self, var: Option<Var>) {
        self.needs.extend(var.and_then(|own| self.writers[own.0]));
    }

    /// The position of the next row.
    pub fn position(&self) -> usize {
        self.row
    }

    /// Ends a row. Gives the rows that it needs, and those of the `stored` variables that are new.
    pub fn row(&mut self, stored: &[Var], values: &[BigInt]) -> (Vec<usize>, Vec<Var>) {
        self.row += 1;
        let altered = stored.iter().copied().filter(|var| {
            self.shown[var.0].replace(values[var.0].clone()).as_ref() != Some(&values[var.0])
        });
        (Vec::from_iter(std::mem::take(&mut self.needs)), altered.collect())
    }
}

fn reads(instruction: &Instruction) -> BTreeSet<Var> {
    let of_command = |command: &Command| match command {
        Command::Assign(_, term) => term.vars(),
        Command::Havoc(..) => BTreeSet::new(),
        Command::Assume(test) | Command::Check(test, _) => test.vars(),
    };
    match instruction {
        Instruction::Call(call) => call.arguments.iter().flat_map(Term::vars).collect(),
        Instruction::Return(value) => value.iter().flat_map(Term::vars).collect(),
        other => other.commands().iter().flat_map(of_command).collect(),
    }
}
