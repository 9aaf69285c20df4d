//! An interpreter that writes down what it does, in the terms of the source.

mod actors;
mod awaiting;
mod flow;
mod objects;
mod rows;
mod scribe;

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::rc::Rc;

use muprove_ir::array::Bytes;
use muprove_ir::interpreter::{Chooser, Machine, Move};
use muprove_ir::notation::Notation;
use muprove_ir::program::legend;
use muprove_ir::program::{Block, Ending, Failure, Instruction, Kind, NodeId};
use muprove_ir::steps::Transition;
use muprove_ir::threads::ActorId;
use muprove_ir::{BigInt, FileId, Formula, Junction, Program, Sources, Span, Var};

use muprove_temporal::modal::Proposition;

use super::tighten::tighten;
use super::{NoTrace, Subject};
use crate::names::{Names, Role};
use crate::trace::{Evidence, Note, Row, RowKind, Since, Trace};
use awaiting::Awaiting;
use flow::Flow;
use objects::Objects;
use scribe::Scribe;

/// A fold lists at most this many of its inputs.
pub const MOST_INPUTS: usize = 10_000;

#[derive(Clone)]
pub struct Recorder<'a> {
    program: &'a Program,
    sources: &'a Sources,
    names: Rc<Names>,
    /// The library's objects that the run or the property has had a use for.
    revealed: BTreeSet<Var>,
    /// Whether each node is in the library, and the user's variables of each function.
    library: Rc<[bool]>,
    locals: Rc<[Vec<Var>]>,
    machine: Machine,
    /// Where the run began, once the set-up is over.
    home: Option<Option<FileId>>,
    /// Which of the user's variables have a value that means something.
    known: Vec<bool>,
    /// The stores and the inputs since the last row.
    stored: Vec<Var>,
    inputs: Vec<(Var, String, BigInt)>,
    /// The last node with a place in the source that was run.
    last: NodeId,
    failure: Option<Failure>,
    /// The first node of the fold that is under way, and how many steps it has hidden.
    hidden: Option<(NodeId, usize)>,
    /// For each unfinished call, which of the callee's variables were known before it.
    forgotten: Vec<Vec<Var>>,
    /// How many rows there have been, hidden ones too.
    written: usize,
    /// How many there had been when the step that is under way began, if it has had inner ones.
    unfinished: Option<usize>,
    rows: Vec<Row>,
    /// The variables of the property.
    watched: Rc<BTreeSet<Var>>,
    /// The calls that each actor was in at its last row, and who has last taken each mutex.
    stacks: HashMap<ActorId, &'a [Span]>,
    holders: HashMap<Var, ActorId>,
    awaiting: Awaiting<'a>,
    flow: Flow,
    objects: Objects<'a>,
    scribe: Scribe<'a>,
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
    /// The run is to show a property with these `atoms`.
    pub fn new<'p>(
        Subject { program, sources, responses }: Subject<'a>,
        atoms: impl Iterator<Item = &'p Proposition>,
    ) -> Recorder<'a> {
        let watched = atoms.flat_map(|atom| match atom {
            Proposition::Condition(condition) => condition.vars(),
            _ => BTreeSet::new(),
        });
        let (watched, names) = (BTreeSet::from_iter(watched), Rc::new(Names::of(program)));
        let global = program
            .variables
            .iter()
            .map(|variable| variable.is_named() && variable.owner.is_none());
        let mut locals = program.locals();
        for (own, function) in locals.iter_mut().zip(&program.functions) {
            own.retain(|var| !function.library && program.variables[var.0].is_named());
        }
        Recorder {
            library: program.library_nodes().into(),
            locals: locals.into(),
            unfinished: None,
            revealed: watched.clone(),
            watched: Rc::new(watched),
            stacks: HashMap::new(),
            holders: HashMap::new(),
            awaiting: Awaiting::new(responses),
            flow: Flow::new(program),
            objects: Objects::new(program, sources, names.clone()),
            scribe: Scribe::new(program, sources),
            program,
            sources,
            names,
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
        let (flow, awaiting) = (Flow::new(self.program), Awaiting::default());
        Recorder { rows: Vec::new(), flow, awaiting, ..self.clone() }
    }

    /// Starts from `values`. A branch gets a first row, at the `next` step, that shows the `relevant` ones.
    pub fn start(&mut self, values: &[BigInt], next: NodeId, relevant: impl Iterator<Item = Var>) {
        self.machine.values = values.to_vec();
        if self.home.is_some() {
            self.stored = relevant.filter(|var| self.known[var.0]).collect();
            self.row(
                RowKind::Start,
                self.span(next).or(self.here()),
                "from this state".into(),
                None,
            );
        }
    }

    pub fn values(&self) -> &[BigInt] {
        &self.machine.values
    }

    /// The instruction that runs next.
    pub fn node(&self) -> NodeId {
        self.machine.node
    }

    pub fn holds(&self, condition: &Formula) -> Option<bool> {
        self.machine.holds(condition).ok()
    }

    /// Whether it is one of the user's variables and has a value that means something.
    pub fn shows(&self, var: Var) -> bool {
        self.known[var.0]
    }

    /// Puts an array in place of the integer that the variable has just been given.
    pub fn set_array(&mut self, var: Var, array: Bytes) {
        self.inputs.pop_if(|input| input.0 == var);
        self.machine.set_array(var, array);
    }

    pub fn take_rows(&mut self) -> Vec<Row> {
        std::mem::take(&mut self.rows)
    }

    /// Gives the rows of the stem, and a recorder that stays where the cycle starts.
    pub fn begin_cycle(&mut self) -> (Vec<Row>, Recorder<'a>) {
        self.scribe.begin_cycle(&self.machine, &self.watched);
        self.awaiting.begin_cycle();
        (self.take_rows(), self.clone())
    }

    /// Adds what is known of the run as a whole, once it is over.
    pub fn finish(mut self, mut trace: Trace) -> Trace {
        self.add_waits(&mut trace);
        trace.unanswered = self.awaiting.unanswered(&trace, self.sources);
        note_trigger(&mut trace);
        tighten(&mut trace);
        let fault = match self.ending() {
            Some(Ending::Failure(failure)) => self.objects.fault(&self.machine, failure),
            Some(Ending::Exit) | None => None,
        };
        let home = self.home.flatten().map(|file| self.sources.name(file).to_owned());
        let ending = self.ending();
        let script = self.scribe.finish(&self.machine, &self.watched, ending, &trace);
        let watched =
            self.watched.iter().filter_map(|var| self.names.all.get(var.0).cloned()).collect();
        let actors =
            self.program.schedule.as_ref().map(|own| own.names.clone()).unwrap_or_default();
        Trace { fault, home, script, actors, watched, ..trace }
    }

    /// The idle steps of a deadlock have no rows, so a note may come again.
    pub fn annotate(&mut self, mut notes: Vec<Note>) {
        let Some(row) = self.rows.last_mut() else { return };
        notes.retain(|own| !row.notes.contains(own));
        row.notes.append(&mut notes);
    }

    /// The user's text of a subformula, without brackets around all of it.
    pub fn quote(&self, span: Span) -> String {
        muprove_temporal::property::unbracketed(&self.sources.excerpt(span)).to_owned()
    }

    /// The parts of a condition that speak of the user's variables.
    pub fn write(&self, condition: &Formula) -> String {
        // A pointer means something only beside null or another.
        let plain = |part: &&Formula| {
            part.vars().iter().all(|var| {
                match self.program.variables.get(var.0).map(|own| &own.kind) {
                    Some(Kind::Address(_)) => true,
                    Some(Kind::Pointer) => {
                        matches!(part, Formula::Atom(_, own) if *own.offset() == BigInt::ZERO)
                    }
                    Some(_) => self.is_seen(*var),
                    None => false,
                }
            })
        };
        let parts = condition.parts(Junction::And).iter().filter(plain).cloned();
        Notation::c(&self.names.all).formula(&Formula::and(parts))
    }

    /// Whether the variable is any of the user's business.
    fn is_seen(&self, var: Var) -> bool {
        match self.names.roles[var.0] {
            Role::Own | Role::Lock => true,
            Role::Standard => self.revealed.contains(&var),
            Role::Internal => false,
        }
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
        if count > 0 {
            self.awaiting.skip();
        }
        self.scribe.skip(count > 0 && !self.inputs.is_empty());
        self.hidden.iter_mut().for_each(|(_, steps)| *steps = steps.saturating_add(count));
    }

    /// Writes one row for everything since `hide`.
    pub fn show(&mut self, turns: usize) {
        let Some((node, steps)) = self.hidden.take() else { return };
        let text =
            if turns > 0 { format!("{turns} more turns") } else { format!("{steps} more steps") };
        if steps > 0 {
            self.row(RowKind::Fold { turns, steps }, self.span(node).or(self.here()), text, None);
        }
    }

    /// Runs the instructions of one transition. The `relevant` variables are those after it.
    pub fn run(
        &mut self,
        transition: &Transition,
        inputs: &mut dyn Iterator<Item = &BigInt>,
        relevant: impl Iterator<Item = Var> + Clone,
    ) -> Result<(), NoTrace> {
        let (written, running) =
            (self.unfinished.take().unwrap_or(self.written), self.home.is_some());
        for _ in 0..transition.length {
            self.advance(inputs, transition.block, relevant.clone())?;
            if self.failure.is_some() {
                return Ok(());
            }
        }
        // A loop without a step still has to show.
        if transition.inner {
            self.unfinished = Some(written);
        } else if running && self.written == written && self.ending().is_none() {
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
        self.enter_calls(node);
        self.last = if self.span(node).is_some() { node } else { self.last };
        let choice = block.or_else(|| self.arm(node));
        self.flow.run(program, &self.machine, choice);
        if let Some(change) = self.objects.change(&self.machine) {
            let ended = self.objects.apply(change, self.here(), self.span(self.last));
            // Where other actors could tell, it has a step of its own.
            let stepless = !self.library[node.0] && program.schedule.is_none();
            let frees =
                matches!(program.legend.checks.get(&self.last), Some(legend::Subject::Free(_)));
            if let Some(block) = ended.filter(|_| frees && stepless) {
                self.source_row(RowKind::Call, self.last, Some(&format!("frees {block}")));
            }
        }
        self.span(node).into_iter().for_each(|span| self.objects.reach(span));
        self.scribe.before(&self.machine, self.library[node.0]);
        let moved = self.machine.advance(program, &mut script).map_err(|_| NoTrace::Unconfirmed)?;
        for (var, value) in script.taken {
            let asked = match &program.variables[var.0].kind {
                Kind::Input(reached) => reached.evaluate(&self.machine.values) != Some(false),
                Kind::Named | Kind::Pointer => moved == Move::Step && !self.library[node.0],
                Kind::Memory | Kind::Loaded { .. } => false,
                Kind::Temporary | Kind::Transient | Kind::Address(_) | Kind::Unknown(..) => false,
            };
            if asked {
                self.scribe.input(node, self.library[node.0], var, &value);
            } else if let Kind::Memory | Kind::Loaded { .. } = program.variables[var.0].kind {
                self.scribe.contents(var, &value);
            }
            if asked && self.inputs.len() < MOST_INPUTS {
                let name = &self.names.all[var.0];
                let users = self.library[node.0].then(|| self.scribe.library_input(name)).flatten();
                self.inputs.push((var, users.unwrap_or_else(|| name.clone()), value));
            }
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
                if self.span(node).is_some() { node } else { self.last },
                None,
            );
        }
    }

    /// A node's place in the source, unless that is the library's.
    fn span(&self, node: NodeId) -> Option<Span> {
        self.program[node].span.filter(|_| !self.library[node.0])
    }

    /// The next instruction, or if that is in the library, the user's call that has led to it.
    fn users_node(&self) -> NodeId {
        let mut outward = [self.machine.node].into_iter().chain(self.machine.calls().rev());
        outward.find(|node| !self.library[node.0]).unwrap_or(self.last)
    }

    fn here(&self) -> Option<Span> {
        self.span(self.users_node())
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
        let text = match ending {
            _ if ending != self.ending() => return Err(NoTrace::Unconfirmed),
            Some(Ending::Failure(failure)) => format!("the run ends in {failure}"),
            Some(Ending::Exit) => "the run ends".to_owned(),
            None => "the run ends: no transition is enabled".to_owned(),
        };
        self.home.get_or_insert(None);
        let span = self.here().filter(|_| ending.is_some()).or(self.program[self.last].span);
        self.row(RowKind::End, span, text, None);
        Ok(())
    }
}

/// Marks where the property begins to wait in vain, unless the notes follow it level by level.
fn note_trigger(trace: &mut Trace) {
    let followed =
        trace.rows().flat_map(|row| &row.notes).any(|own| own.evidence == Evidence::Sequel);
    if let Some(Since::Trigger { formula, row, .. }) =
        trace.unanswered.as_ref().map(|own| &own.since)
        && let Some(row) = trace.stem.iter_mut().chain(&mut trace.cycle).nth(*row)
        && !followed
        && row.notes.is_empty()
        && !matches!(row.kind, RowKind::Fold { .. })
    {
        row.notes.push(Note { formula: formula.clone(), truth: true, evidence: Evidence::State });
    }
}
