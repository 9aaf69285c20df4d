//! The way back from a proof to a run of the program.
//!
//! A proof of the dual system is a strategy that makes the property false, and a proof of an
//! existential property one that makes it true. `search` plays it on concrete states, `shrink`
//! makes the run short and its values small, and `replay` confirms it on the interpreter. A proof on
//! values gives a play instead, which `shortcut` makes short and `playback` confirms.

mod descent;
mod fold;
mod guide;
mod leap;
mod moves;
mod outline;
mod playback;
mod recorder;
mod recurrence;
mod replay;
mod search;
mod shortcut;
mod shrink;
mod tighten;
mod values;
mod visits;

use std::collections::VecDeque;

use muprove_ir::steps::StepGraph;
use muprove_ir::strategy::Strategy;
use muprove_ir::{Program, Sources};
use serde::{Deserialize, Serialize};

use crate::trace::Trace;
pub use descent::trace as recursive_trace;
use guide::Guide;
use moves::Moves;
use muprove_temporal::Translation;
use muprove_temporal::modal::{Proposition, Shape};
use muprove_temporal::responses::Response;
pub use outline::{Outline, has_witness};
pub use playback::trace as played_trace;
use recorder::Recorder;
use search::Search;

/// How many further runs may explain the subformulas that the first one passes.
const MOST_BRANCHES: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum NoTrace {
    #[error("the proof could not be followed on concrete values")]
    Lost,
    #[error("the run is longer than the limit of {} steps", search::LONGEST_RUN)]
    TooLong,
    #[error("the interpreter does not confirm the run")]
    Unconfirmed,
}

/// What a trace is about.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    pub responses: &'a [Response],
}

/// A translation, and a proof of its system or of the dual.
#[derive(Clone, Copy)]
pub struct Proof<'a> {
    pub translation: &'a Translation,
    pub strategy: &'a dyn Strategy,
}

fn atoms(translation: &Translation) -> impl Iterator<Item = &Proposition> {
    translation.modal.parts.iter().filter_map(|part| match &part.shape {
        Shape::Literal(proposition, _) => Some(proposition),
        _ => None,
    })
}

/// The run that `proof` describes, followed by those that its notes refer to.
/// `start` refutes some property, and so leads to an initial state; it may be `proof`.
pub fn traces(
    subject: Subject,
    graph: &StepGraph,
    start: Proof,
    proof: Proof,
) -> Result<Vec<Trace>, NoTrace> {
    let (program, mut moves) = (subject.program, Moves::default());
    let mut guide = Guide::new(program, graph, start);
    let (run, mut state) = Search::new(&mut guide, &mut moves).initial_state()?;
    if !proof.strategy.refutes() {
        guide = Guide::new(program, graph, proof);
        (state.task, state.standing) = (guide.first_task(state.place), Default::default());
    }
    let mut pending =
        VecDeque::from([(run, state, Recorder::new(subject, atoms(proof.translation)))]);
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
