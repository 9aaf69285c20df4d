//! The way back from a proof to a run of the program.
//!
//! A proof of the dual system is a strategy that makes the property false, and a proof of an
//! existential property one that makes it true. `search` plays it on concrete states, `shrink`
//! makes the run short and its values small, and `replay` confirms it on the interpreter.

mod descent;
mod fold;
mod guide;
mod leap;
mod outline;
mod playback;
mod recorder;
mod recurrence;
mod replay;
mod run;
mod search;
mod shrink;
mod values;
mod visits;

use std::collections::VecDeque;

use muprove_ir::steps::StepGraph;
use muprove_ir::strategy::Strategy;
use muprove_ir::{Program, Sources};
use serde::{Deserialize, Serialize};

use crate::Translation;
pub use descent::trace as recursive_trace;
use guide::Guide;
pub use outline::{Outline, has_witness};
pub use playback::trace as played_trace;
use recorder::Recorder;
use run::Moves;
use search::Search;

/// How many further runs may explain the subformulas that the first one passes.
const MOST_BRANCHES: usize = 4;

/// One run: a stem, then a cycle that goes on for ever if the run's end is not the point.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Trace {
    pub stem: Vec<Row>,
    pub cycle: Vec<Row>,
    pub repetition: Option<Repetition>,
    /// How many calls each turn of the cycle leaves unfinished.
    pub deepening: usize,
}

/// Why a cycle goes on for ever.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Repetition {
    /// A turn ends in the state that it starts from.
    SameState,
    /// A turn can start wherever the condition holds, and makes it hold again.
    Keeps { condition: String, same_inputs: bool },
    /// The proof says that the run never stops, but its turns differ. The cycle is the first.
    Irregular,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Row {
    pub kind: RowKind,
    pub line: usize,
    /// The file, unless it is the one that the run starts in.
    pub file: Option<String>,
    pub text: String,
    /// How many calls are unfinished, the entry function's aside.
    pub depth: usize,
    /// Which way a branch went.
    pub outcome: Option<String>,
    pub event: Option<String>,
    /// The nondeterministic values that it took: a variable's or a call's name, and the value.
    pub inputs: Vec<(String, String)>,
    /// The variables that it stored to.
    pub changed: Vec<String>,
    /// Every variable that has a value afterwards.
    pub values: Vec<(String, String)>,
    /// Of the changed ones, each pointer to a variable, with the address as `&name`.
    pub pointers: Vec<(String, String)>,
    /// What is true of the state afterwards.
    pub notes: Vec<Note>,
}

impl Row {
    /// A row that shows no values.
    pub fn new(kind: RowKind, line: usize, text: String) -> Row {
        Row {
            kind,
            line,
            file: None,
            text,
            depth: 0,
            outcome: None,
            event: None,
            inputs: Vec::new(),
            changed: Vec::new(),
            values: Vec::new(),
            pointers: Vec::new(),
            notes: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RowKind {
    Start,
    Step,
    Call,
    /// Steps that are not shown. They are whole turns of one loop, unless `turns` is 0.
    Fold {
        turns: usize,
        steps: usize,
    },
    End,
}

/// The truth of a subformula in a state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Note {
    pub formula: String,
    pub truth: bool,
    pub evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Evidence {
    /// The state's values show it.
    State,
    /// The rows that follow show it.
    Sequel,
    /// The trace at this position shows it.
    Branch(usize),
    /// The trace at this position goes on from here as the enclosing path formula and fairness ask.
    /// The note has no formula of its own.
    Continuation(usize),
    /// It concerns every run from here, so no single one shows it.
    AllRuns,
    /// Only the proof shows it.
    Proof,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum NoTrace {
    #[error("the proof could not be followed on concrete values")]
    Lost,
    #[error("the run is longer than the limit of {} steps", search::LONGEST_RUN)]
    TooLong,
    #[error("the interpreter does not confirm the run")]
    Unconfirmed,
}

/// A translation, and a proof of its system or of the dual.
#[derive(Clone, Copy)]
pub struct Proof<'a> {
    pub translation: &'a Translation,
    pub strategy: &'a dyn Strategy,
}

/// The run that `proof` describes, followed by those that its notes refer to.
/// `start` refutes some property, and so leads to an initial state; it may be `proof`.
pub fn traces(
    program: &Program,
    graph: &StepGraph,
    sources: &Sources,
    start: Proof,
    proof: Proof,
) -> Result<Vec<Trace>, NoTrace> {
    let mut moves = Moves::default();
    let mut guide = Guide::new(program, graph, start);
    let (run, mut state) = Search::new(&mut guide, &mut moves).initial_state()?;
    if !proof.strategy.refutes() {
        guide = Guide::new(program, graph, proof);
        (state.task, state.standing) = (guide.first_task(state.place), Default::default());
    }
    let mut pending = VecDeque::from([(run, state, Recorder::new(program, sources))]);
    let mut traces = Vec::new();
    while let Some((run, state, recorder)) = pending.pop_front() {
        let run = Search::new(&mut guide, &mut moves).complete(run, state)?;
        let run = shrink::shrink(&mut guide, &moves, run, traces.is_empty());
        let branches = traces.len() + pending.len() + 1..MOST_BRANCHES + 1;
        let (trace, more) = replay::replay(recorder, &guide, &moves, &run, branches)?;
        pending.extend(more);
        traces.push(trace);
    }
    Ok(traces)
}
