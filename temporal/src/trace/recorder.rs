//! An interpreter that writes down what it does, in the terms of the source.

use std::ops::RangeInclusive;
use std::rc::Rc;

use muprove_ir::interpreter::{Chooser, Machine, Move};
use muprove_ir::notation::Notation;
use muprove_ir::program::{Block, Command, Ending, Failure, FunctionId, Instruction, Kind, NodeId};
use muprove_ir::steps::Transition;
use muprove_ir::{BigInt, FileId, Formula, Program, Sources, Span, Var};

use super::{NoTrace, Note, Row, RowKind};

/// A fold lists at most this many of its inputs.
pub const MOST_INPUTS: usize = 10_000;

#[derive(Clone)]
pub struct Recorder<'a> {
    program: &'a Program,
    sources: &'a Sources,
    names: Rc<[String]>,
    machine: Machine,
    /// Where the run began, once the set-up is over.
    home: Option<Option<FileId>>,
    /// Which of the user's variables have a value that means something.
    known: Vec<bool>,
    /// The stores and the inputs since the last row.
    stored: Vec<Var>,
    inputs: Vec<(Var, BigInt)>,
    /// The last node with a place in the source that was run.
    last: NodeId,
    failure: Option<Failure>,
    /// The first node of the fold that is under way, and how many steps it has hidden.
    hidden: Option<(NodeId, usize)>,
    /// For each unfinished call, which of the callee's variables were known before it.
    forgotten: Vec<Vec<Var>>,
    /// How many rows there have been, hidden ones too.
    written: usize,
    rows: Vec<Row>,
}

/// Makes the choices of one transition.
struct Script<'s, 'v> {
    inputs: &'s mut dyn Iterator<Item = &'v BigInt>,
    block: Option<usize>,
    taken: Vec<(Var, BigInt)>,
}

impl Chooser for Script<'_, '_> {
    fn value(&mut self, var: Var, _: Option<&RangeInclusive<BigInt>>) -> BigInt {
        let value = self.inputs.next().cloned().unwrap_or_default();
        self.taken.push((var, value.clone()));
        value
    }

    fn block(&mut self, _: &[Block]) -> Option<usize> {
        self.block
    }
}

impl<'a> Recorder<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources) -> Recorder<'a> {
        let global = program
            .variables
            .iter()
            .map(|variable| variable.is_named() && variable.owner.is_none());
        Recorder {
            program,
            sources,
            names: program.variable_names().into(),
            machine: Machine::new(Vec::new()),
            home: None,
            known: global.collect(),
            stored: Vec::new(),
            inputs: Vec::new(),
            last: Program::START,
            failure: None,
            hidden: None,
            forgotten: Vec::new(),
            written: 0,
            rows: Vec::new(),
        }
    }

    /// A recorder for another run from the present state.
    pub fn branch(&self) -> Recorder<'a> {
        Recorder { rows: Vec::new(), ..self.clone() }
    }

    /// Starts from `values`. A branch gets a first row, at the `next` step, that shows the `relevant` ones.
    pub fn start(&mut self, values: &[BigInt], next: NodeId, relevant: impl Iterator<Item = Var>) {
        self.machine.values = values.to_vec();
        if self.home.is_some() {
            self.stored = relevant.filter(|var| self.known[var.0]).collect();
            self.row(RowKind::Start, self.program[next].span, "from this state".into(), None);
        }
    }

    pub fn values(&self) -> &[BigInt] {
        &self.machine.values
    }

    pub fn take_rows(&mut self) -> Vec<Row> {
        std::mem::take(&mut self.rows)
    }

    pub fn annotate(&mut self, notes: Vec<Note>) {
        self.rows.last_mut().into_iter().for_each(|row| row.notes.extend(notes.iter().cloned()));
    }

    /// The user's text of a subformula, without brackets around all of it.
    pub fn quote(&self, span: Span) -> String {
        crate::property::unbracketed(&self.sources.excerpt(span)).to_owned()
    }

    pub fn write(&self, condition: &Formula) -> String {
        Notation::c(&self.names).formula(condition)
    }

    /// Whether a user would see no difference between the states.
    pub fn same_state(&self, other: &Recorder) -> bool {
        let same =
            |i: usize| !(self.known[i] && other.known[i]) || self.values()[i] == other.values()[i];
        self.machine.node == other.machine.node && (0..self.known.len()).all(same)
    }

    /// Stops writing rows, from the step at `node` on.
    pub fn hide(&mut self, node: NodeId) {
        self.hidden = Some((node, 0));
    }

    /// Takes the `values` that so many hidden steps lead to.
    pub fn skip(&mut self, values: Vec<BigInt>, count: usize) {
        self.machine.values = values;
        self.hidden.iter_mut().for_each(|(_, steps)| *steps = steps.saturating_add(count));
    }

    /// Writes one row for everything since `hide`.
    pub fn show(&mut self, turns: usize) {
        let Some((node, steps)) = self.hidden.take() else { return };
        let text =
            if turns > 0 { format!("{turns} more turns") } else { format!("{steps} more steps") };
        if steps > 0 {
            self.row(RowKind::Fold { turns, steps }, self.program[node].span, text, None);
        }
    }

    /// Runs the instructions of one transition. The `relevant` variables are those after it.
    pub fn run(
        &mut self,
        transition: &Transition,
        inputs: &mut dyn Iterator<Item = &BigInt>,
        relevant: impl Iterator<Item = Var> + Clone,
    ) -> Result<(), NoTrace> {
        let (written, running) = (self.written, self.home.is_some());
        for _ in 0..transition.length {
            self.advance(inputs, transition.block, relevant.clone())?;
            if self.failure.is_some() {
                return Ok(());
            }
        }
        // A loop without a step still has to show.
        if running && self.written == written && self.ending().is_none() {
            self.source_row(RowKind::Step, self.last, None);
        }
        if self.machine.node == transition.landing { Ok(()) } else { Err(NoTrace::Unconfirmed) }
    }

    /// Runs one instruction. If it ends the set-up, the `relevant` variables are shown.
    pub fn advance(
        &mut self,
        inputs: &mut dyn Iterator<Item = &BigInt>,
        block: Option<usize>,
        relevant: impl Iterator<Item = Var>,
    ) -> Result<(), NoTrace> {
        let (program, node, mut script) =
            (self.program, self.machine.node, Script { inputs, block, taken: Vec::new() });
        self.last = if program[node].span.is_some() { node } else { self.last };
        let choice = block.or(self.arm(node));
        let moved = self.machine.advance(program, &mut script).map_err(|_| NoTrace::Unconfirmed)?;
        for (var, value) in script.taken {
            let asked = match &program.variables[var.0].kind {
                Kind::Input(reached) => reached.evaluate(&self.machine.values) != Some(false),
                Kind::Named | Kind::Pointer => matches!(moved, Move::Step),
                Kind::Temporary | Kind::Address(_) | Kind::Unknown(..) => false,
            };
            self.inputs.extend((asked && self.inputs.len() < MOST_INPUTS).then_some((var, value)));
        }
        match moved {
            Move::Blocked | Move::Ended(_) => return Err(NoTrace::Unconfirmed),
            Move::Failed(failure) => self.failure = Some(failure),
            Move::Began => self.begin(relevant),
            Move::Silent | Move::Step | Move::Raised(_) => {}
        }
        self.describe(node, moved, choice);
        Ok(())
    }

    /// Follows jumps, and nothing else, to `node`.
    pub fn jump_to(&mut self, node: NodeId) -> Result<(), NoTrace> {
        for _ in 0..self.program.nodes.len() {
            match self.program[self.machine.node].instruction {
                _ if self.machine.node == node => return Ok(()),
                Instruction::Goto(_) => {
                    self.advance(&mut std::iter::empty(), None, std::iter::empty())?
                }
                _ => break,
            }
        }
        Err(NoTrace::Unconfirmed)
    }

    /// Writes a row for `node` if there is none since the rows were last taken.
    pub fn at_least_a_row(&mut self, node: NodeId) {
        if self.rows.is_empty() {
            self.source_row(
                RowKind::Step,
                if self.program[node].span.is_some() { node } else { self.last },
                None,
            );
        }
    }

    /// How many calls are unfinished.
    pub fn depth(&self) -> usize {
        self.machine.calls().len()
    }

    /// How the run has ended, if it has done so other than by having no enabled block.
    pub fn ending(&self) -> Option<Ending> {
        match (self.failure, &self.program[self.machine.node].instruction) {
            (Some(failure), _) => Some(Ending::Failure(failure)),
            (None, Instruction::End(ending)) => Some(*ending),
            (None, _) => None,
        }
    }

    /// Writes the last row of a run with this `ending`, or of one that has no enabled block.
    pub fn end(&mut self, ending: Option<Ending>) -> Result<(), NoTrace> {
        let node = &self.program[self.machine.node];
        let text = match ending {
            _ if ending != self.ending() => return Err(NoTrace::Unconfirmed),
            Some(Ending::Failure(failure)) => format!("the run ends in {failure}"),
            Some(Ending::Exit) => "the run ends".to_owned(),
            None => "the run ends: no transition is enabled".to_owned(),
        };
        self.home.get_or_insert(None);
        let span = node.span.filter(|_| ending.is_some()).or(self.program[self.last].span);
        self.row(RowKind::End, span, text, None);
        Ok(())
    }

    /// Writes the initial state, in which what the set-up has not stored to is an input.
    fn begin(&mut self, relevant: impl Iterator<Item = Var>) {
        let (program, span) = (self.program, self.program[self.last].span);
        self.home = Some(span.map(|span| span.file));
        let visible = |var: &Var| {
            let variable = &program.variables[var.0];
            variable.is_named() && (variable.owner.is_none() || variable.owner == program.entry)
        };
        let shown: Vec<Var> = relevant.filter(visible).collect();
        let given = |var: &&Var| {
            !self.stored.contains(var) && self.inputs.iter().all(|input| input.0 != **var)
        };
        let arbitrary: Vec<_> =
            shown.iter().filter(given).map(|var| (*var, self.values()[var.0].clone())).collect();
        self.inputs.extend(arbitrary);
        shown.iter().for_each(|var| self.known[var.0] = true);
        self.stored = shown;
        self.row(RowKind::Start, span, "initial state".into(), None);
    }

    /// The arm that the instruction at `node` is about to take, if it is a branch.
    fn arm(&self, node: NodeId) -> Option<usize> {
        let Instruction::Branch(arms) = &self.program[node].instruction else { return None };
        arms.iter().position(|arm| arm.condition.evaluate(self.values()) == Some(true))
    }

    /// Notes the effect of the instruction at `node`, and writes its row if it has one.
    fn describe(&mut self, node: NodeId, moved: Move, choice: Option<usize>) {
        let program = self.program;
        match &program[node].instruction {
            Instruction::Silent(Command::Assign(var, _), _) if self.home.is_none() => {
                self.store(*var)
            }
            // The parts of a struct or an array but the last, and what a function without a body stores.
            Instruction::Silent(Command::Assign(var, _) | Command::Havoc(var, _), _)
                if program[node].span.is_some() && self.home.is_some() =>
            {
                self.store(*var)
            }
            Instruction::Step(command, _) => {
                command.target().into_iter().for_each(|var| self.store(var));
                self.source_row(RowKind::Step, node, None);
            }
            Instruction::Branch(arms) => {
                let taken = choice.map(|position| &arms[position]);
                taken
                    .iter()
                    .filter_map(|arm| arm.store.as_ref())
                    .for_each(|(var, _)| self.store(*var));
                self.source_row(RowKind::Step, node, taken.and_then(|arm| arm.name.as_deref()));
            }
            Instruction::Blocks(blocks) => {
                let Some(Block { commands, span, text, .. }) =
                    choice.map(|position| &blocks[position])
                else {
                    return;
                };
                commands.iter().filter_map(Command::target).for_each(|var| self.store(var));
                self.row(RowKind::Step, *span, text.clone(), None);
            }
            Instruction::Raise(event, _) => {
                self.source_row(RowKind::Step, node, None);
                let own = self.rows.last_mut().filter(|_| self.hidden.is_none());
                own.into_iter().for_each(|row| row.event = Some(program.events[event.0].clone()));
            }
            Instruction::Call(call) if program[node].span.is_some() => {
                self.forget(call.function);
                program.functions[call.function.0]
                    .parameters
                    .iter()
                    .for_each(|parameter| self.store(*parameter));
                self.source_row(RowKind::Call, node, None);
            }
            Instruction::Return(_) => {
                self.forgotten.pop().into_iter().flatten().for_each(|var| self.known[var.0] = true)
            }
            Instruction::Silent(..) if matches!(moved, Move::Failed(_)) => {
                self.source_row(RowKind::Step, node, None)
            }
            Instruction::Silent(..)
            | Instruction::Goto(_)
            | Instruction::Call(_)
            | Instruction::Begin(_)
            | Instruction::End(_) => {}
        }
    }

    fn store(&mut self, var: Var) {
        let variables = &self.program.variables;
        if !variables[var.0].is_named() {
            return;
        }
        if !self.known[var.0] {
            // Two blocks of one function may use one name.
            (0..variables.len())
                .filter(|&i| {
                    variables[i].owner == variables[var.0].owner
                        && self.names[i] == self.names[var.0]
                })
                .for_each(|i| self.known[i] = false);
            self.known[var.0] = true;
        }
        if !self.stored.contains(&var) {
            self.stored.push(var);
        }
    }

    fn forget(&mut self, function: FunctionId) {
        let owned =
            (0..self.known.len()).filter(|&i| self.program.variables[i].owner == Some(function));
        self.forgotten.push(owned.filter(|&i| self.known[i]).map(Var).collect());
        self.forgotten.last().into_iter().flatten().for_each(|var| self.known[var.0] = false);
    }

    fn source_row(&mut self, kind: RowKind, node: NodeId, outcome: Option<&str>) {
        let span = self.program[node].span;
        let text = span.filter(|_| self.hidden.is_none()).map(|span| self.sources.excerpt(span));
        self.row(kind, span, text.unwrap_or_default(), outcome);
    }

    fn row(&mut self, kind: RowKind, span: Option<Span>, text: String, outcome: Option<&str>) {
        self.written += 1;
        self.hidden.iter_mut().for_each(|(_, steps)| *steps += usize::from(kind == RowKind::Step));
        let (Some(home), None) = (self.home, self.hidden) else { return };
        let program = self.program;
        let current =
            self.machine.calls().last().and_then(|call| match &program[call].instruction {
                Instruction::Call(call) => Some(call.function),
                _ => None,
            });
        let stored = std::mem::take(&mut self.stored);
        let visible = |i: &usize| {
            self.known[*i]
                && ([None, program.entry, current].contains(&program.variables[*i].owner)
                    || stored.contains(&Var(*i)))
        };
        let pointee = |var: Var| {
            (program.variables[var.0].kind == Kind::Pointer).then_some(())?;
            let target = program.variables.iter().enumerate().find_map(|(address, variable)| {
                let Kind::Address(cells) = &variable.kind else { return None };
                let offset =
                    u64::try_from(&self.machine.values[var.0] - &self.machine.values[address])
                        .ok()?;
                let cell = || {
                    cells
                        .iter()
                        .find(|cell| cell.0 == offset)
                        .map(|cell| format!("&{}", self.names[cell.1.0]))
                };
                if offset == 0 { Some(self.names[address].clone()) } else { cell() }
            })?;
            Some((self.names[var.0].clone(), target))
        };
        let inputs = self
            .inputs
            .drain(..)
            .map(|(var, value)| (self.names[var.0].clone(), value.to_string()));
        self.rows.push(Row {
            kind,
            line: span.map_or(1, |span| self.sources.line(span)),
            file: span
                .filter(|span| home.is_some_and(|home| home != span.file))
                .map(|span| self.sources.name(span.file).to_owned()),
            text,
            depth: self
                .machine
                .calls()
                .len()
                .saturating_sub(1 + usize::from(kind == RowKind::Call)),
            outcome: outcome.map(String::from),
            event: None,
            inputs: inputs.collect(),
            changed: stored
                .iter()
                .filter(|var| visible(&var.0))
                .map(|var| self.names[var.0].clone())
                .collect(),
            values: (0..self.known.len())
                .filter(visible)
                .map(|i| (self.names[i].clone(), self.machine.values[i].to_string()))
                .collect(),
            pointers: stored.iter().filter_map(|var| pointee(*var)).collect(),
            notes: Vec::new(),
        });
    }
}
