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
const MOST_INPUTS: usize = 10_000;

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
    /// The first node of the fold that is under way.
    hidden: Option<NodeId>,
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
            .map(|variable| variable.kind == Kind::Named && variable.owner.is_none());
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
        self.hidden = Some(node);
    }

    /// Writes one row for everything since `hide`.
    pub fn show(&mut self, turns: usize, steps: usize) {
        let span = self.hidden.take().and_then(|node| self.program[node].span);
        let text =
            if turns > 0 { format!("{turns} more turns") } else { format!("{steps} more steps") };
        self.row(RowKind::Fold { turns, steps }, span, text, None);
    }

    /// Runs the instructions of one transition. The `relevant` variables are those after it.
    pub fn run(
        &mut self,
        transition: &Transition,
        inputs: &mut dyn Iterator<Item = &BigInt>,
        relevant: impl Iterator<Item = Var>,
    ) -> Result<(), NoTrace> {
        let (program, rows) = (self.program, self.rows.len());
        let mut script = Script { inputs, block: transition.block, taken: Vec::new() };
        let (mut relevant, running) = (Some(relevant), self.home.is_some());
        for _ in 0..transition.length {
            let node = self.machine.node;
            self.last = if program[node].span.is_some() { node } else { self.last };
            let moved =
                self.machine.advance(program, &mut script).map_err(|_| NoTrace::Unconfirmed)?;
            for (var, value) in script.taken.drain(..) {
                let asked = match &program.variables[var.0].kind {
                    Kind::Input(reached) => reached.evaluate(&self.machine.values) != Some(false),
                    Kind::Named => matches!(moved, Move::Step),
                    Kind::Temporary => false,
                };
                self.inputs
                    .extend((asked && self.inputs.len() < MOST_INPUTS).then_some((var, value)));
            }
            match moved {
                Move::Blocked | Move::Ended(_) => return Err(NoTrace::Unconfirmed),
                Move::Failed(failure) => self.failure = Some(failure),
                Move::Began => self.begin(relevant.take().into_iter().flatten()),
                Move::Silent | Move::Step | Move::Raised(_) => {}
            }
            self.describe(node, moved, transition.block);
            if self.failure.is_some() {
                return Ok(());
            }
        }
        // A loop without a step still has to show.
        let ends = matches!(program[self.machine.node].instruction, Instruction::End(_));
        if running && self.rows.len() == rows && !ends {
            self.source_row(RowKind::Step, self.last, None);
        }
        if self.machine.node == transition.landing { Ok(()) } else { Err(NoTrace::Unconfirmed) }
    }

    /// Writes the last row of a run with this `ending`, or of one that has no enabled block.
    pub fn end(&mut self, ending: Option<Ending>) -> Result<(), NoTrace> {
        let node = &self.program[self.machine.node];
        let actual = match (self.failure, &node.instruction) {
            (Some(failure), _) => Some(Ending::Failure(failure)),
            (None, Instruction::End(ending)) => Some(*ending),
            (None, _) => None,
        };
        let text = match ending {
            _ if ending != actual => return Err(NoTrace::Unconfirmed),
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
            variable.kind == Kind::Named
                && (variable.owner.is_none() || variable.owner == program.entry)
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

    /// Notes the effect of the instruction at `node`, and writes its row if it has one.
    fn describe(&mut self, node: NodeId, moved: Move, block: Option<usize>) {
        let program = self.program;
        match &program[node].instruction {
            Instruction::Silent(Command::Assign(var, _), _) if self.home.is_none() => {
                self.store(*var)
            }
            Instruction::Step(command, _) => {
                stored_by(command).into_iter().for_each(|var| self.store(var));
                self.source_row(RowKind::Step, node, None);
            }
            Instruction::Branch(arms) => {
                let taken =
                    arms.iter().find(|arm| arm.condition.evaluate(self.values()) == Some(true));
                self.source_row(RowKind::Step, node, taken.map(|arm| arm.name.as_str()));
            }
            Instruction::Blocks(blocks) => {
                let Some(Block { commands, span, text, .. }) =
                    block.map(|position| &blocks[position])
                else {
                    return;
                };
                commands.iter().filter_map(stored_by).for_each(|var| self.store(var));
                self.row(RowKind::Step, *span, text.clone(), None);
            }
            Instruction::Raise(event, _) => {
                self.source_row(RowKind::Step, node, None);
                let own = self.rows.last_mut().filter(|_| self.hidden.is_none());
                own.into_iter().for_each(|row| row.event = Some(program.events[event.0].clone()));
            }
            Instruction::Call(call) if program[node].span.is_some() => {
                self.forget(call.function);
                self.source_row(RowKind::Call, node, None);
            }
            Instruction::Silent(..) if matches!(moved, Move::Failed(_)) => {
                self.source_row(RowKind::Step, node, None)
            }
            Instruction::Silent(..)
            | Instruction::Goto(_)
            | Instruction::Call(_)
            | Instruction::Return(_)
            | Instruction::Begin(_)
            | Instruction::End(_) => {}
        }
    }

    fn store(&mut self, var: Var) {
        let variables = &self.program.variables;
        if variables[var.0].kind != Kind::Named {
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
        let owned = self
            .known
            .iter_mut()
            .zip(&self.program.variables)
            .filter(|(_, v)| v.owner == Some(function));
        owned.for_each(|(known, _)| *known = false);
    }

    fn source_row(&mut self, kind: RowKind, node: NodeId, outcome: Option<&str>) {
        if self.hidden.is_none() {
            let span = self.program[node].span;
            self.row(
                kind,
                span,
                span.map(|span| self.sources.excerpt(span)).unwrap_or_default(),
                outcome,
            );
        }
    }

    fn row(&mut self, kind: RowKind, span: Option<Span>, text: String, outcome: Option<&str>) {
        let (Some(home), None) = (self.home, self.hidden) else { return };
        let program = self.program;
        let current =
            self.machine.calls().last().and_then(|call| match &program[call].instruction {
                Instruction::Call(call) => Some(call.function),
                _ => None,
            });
        let visible = |i: &usize| {
            self.known[*i] && [None, program.entry, current].contains(&program.variables[*i].owner)
        };
        let stored = std::mem::take(&mut self.stored);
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
            notes: Vec::new(),
        });
    }
}

fn stored_by(command: &Command) -> Option<Var> {
    match command {
        Command::Assign(var, _) | Command::Havoc(var, _) => Some(*var),
        Command::Assume(_) | Command::Check(..) => None,
    }
}
