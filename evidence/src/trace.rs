//! A run in the terms of the source.

use serde::{Deserialize, Serialize};

use crate::reproducer::Script;

/// One run: a stem, then a cycle that goes on for ever if the run's end is not the point.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Trace {
    pub stem: Vec<Row>,
    pub cycle: Vec<Row>,
    pub repetition: Option<Repetition>,
    /// How many calls each turn of the cycle leaves unfinished.
    pub deepening: usize,
    /// The file that the run starts in.
    pub home: Option<String>,
    /// What exactly goes wrong, if the run ends in a memory error.
    pub fault: Option<String>,
    /// The variables of the property.
    pub watched: Vec<String>,
    /// The threads and handlers, if there are any.
    pub actors: Vec<String>,
    /// Who waits for what, if the run ends in a deadlock.
    pub waits: Vec<String>,
    /// What the property waits for in vain, if the run shows that.
    pub unanswered: Option<Unanswered>,
    /// What makes the compiled program take the run, if it is in C.
    pub script: Option<Script>,
}

/// A part of the property that the run never makes true again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unanswered {
    pub awaited: String,
    pub since: Since,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Since {
    /// It has never been true.
    Start,
    /// It has been true for the last time.
    Last,
    /// This other part has been true at a place, which the row at this position shows or hides.
    Trigger { formula: String, place: String, row: usize },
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
    /// What it has found, if it only reads what another thread or a handler can change.
    pub read: Option<String>,
    /// The nondeterministic values that it took: a variable's or a call's name, and the value.
    pub inputs: Vec<(String, String)>,
    /// The variables that it stored to.
    pub changed: Vec<String>,
    /// Every variable that has a value afterwards.
    pub values: Vec<(String, String)>,
    /// Of those, each that the source would not write as that number.
    pub written: Vec<(String, String)>,
    /// Of the changed ones, those whose value is new.
    pub altered: Vec<String>,
    /// Whether one of those is in the property.
    pub watched: bool,
    /// The positions of the earlier rows whose stores it reads.
    pub needs: Vec<usize>,
    /// The position among the trace's actors of the one that takes it.
    pub actor: Option<usize>,
    /// What is true of the state afterwards.
    pub notes: Vec<Note>,
}

impl Trace {
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &Row> + Clone {
        self.stem.iter().chain(&self.cycle)
    }

    /// Whether its cycle is no step, but the last state for ever.
    pub fn rests(&self) -> bool {
        self.cycle.last().is_some_and(|row| matches!(row.kind, RowKind::End | RowKind::Wait))
    }
}

impl Row {
    /// A variable's value afterwards, as the source would write it.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.written.iter().chain(&self.values).find(|own| own.0 == name).map(|own| &*own.1)
    }

    /// How many steps it stands for.
    pub fn steps(&self) -> usize {
        match self.kind {
            RowKind::Step => 1,
            RowKind::Fold { steps, .. } => steps,
            RowKind::Start | RowKind::Call | RowKind::Wait | RowKind::End => 0,
        }
    }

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
            read: None,
            inputs: Vec::new(),
            changed: Vec::new(),
            values: Vec::new(),
            written: Vec::new(),
            altered: Vec::new(),
            watched: false,
            needs: Vec::new(),
            actor: None,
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
    /// A thread cannot go on from here, in a deadlock.
    Wait,
    End,
}

/// The truth of a subformula in a state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
