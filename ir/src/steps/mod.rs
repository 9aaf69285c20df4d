//! The step graph of a non-recursive program: calls expanded, silent instructions folded away.
//!
//! A *place* is where a run rests between two steps, so a state is a place and the variables'
//! values. Silent instructions belong to the step after them, which keeps a nondeterministic
//! choice from being made early. Those before the end of a run belong to the last step.
//!
//! A step with inner steps before it is several transitions, by way of places that have no states.

mod expand;
pub(crate) mod idle;
mod probe;

use std::collections::BTreeSet;
use std::ops::Index;

use crate::program::{Command, Ending, EventId, NodeId};
use crate::{Diagnostic, Program, Var};

crate::index_type! {
    /// A position in [`StepGraph::places`].
    PlaceId
}

#[derive(Clone, Debug)]
pub struct StepGraph {
    pub places: Vec<Place>,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub role: Role,
    /// The instruction of the next step, or the one that ended the run.
    pub node: NodeId,
    /// The unfinished calls there, outermost first.
    pub calls: Vec<NodeId>,
    /// The labels that the run passes before its next step.
    pub labels: BTreeSet<String>,
    /// The event that the last step raised.
    pub event: Option<EventId>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Before the initial state.
    Setup,
    /// The run goes on unless it is discarded.
    Running,
    /// The run goes on if a transition is enabled, and has ended otherwise.
    Choosing,
    /// Within a step, after an inner one. No property sees the run here, and it does not stay.
    Inner,
    Ended(Ending),
}

#[derive(Clone, Debug)]
pub struct Transition {
    /// Without checks. The transition is enabled where its assumptions can be met.
    pub commands: Vec<Command>,
    pub target: PlaceId,
    /// Whether one of the assumptions discards the run when it is false.
    pub may_discard: bool,
    /// Which of the blocks at the source it runs.
    pub block: Option<usize>,
    /// How many instructions the interpreter runs for it, unless a check fails first.
    pub length: usize,
    /// The node at which the interpreter then stands.
    pub landing: NodeId,
    /// Whether its target is an inner place.
    pub inner: bool,
}

impl Place {
    /// The variable that says why the run is not modelled from here on, if it is not.
    pub fn unmodelled(&self) -> Option<Var> {
        if let Role::Ended(ending) = self.role { ending.unmodelled() } else { None }
    }
}

impl StepGraph {
    /// Where the set-up starts.
    pub const START: PlaceId = PlaceId(0);

    /// The places that a run can reach if conditions are ignored. Refuses recursion.
    pub fn of(program: &Program) -> Result<StepGraph, Diagnostic> {
        expand::graph(program)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = PlaceId> + use<> {
        (0..self.places.len()).map(PlaceId)
    }

    /// For each place, those with a transition to it.
    pub fn predecessors(&self) -> Vec<Vec<PlaceId>> {
        let mut predecessors = vec![Vec::new(); self.places.len()];
        for id in self.ids() {
            self[id].transitions.iter().for_each(|t| predecessors[t.target.0].push(id));
        }
        predecessors
    }
}

impl Index<PlaceId> for StepGraph {
    type Output = Place;

    fn index(&self, place: PlaceId) -> &Place {
        &self.places[place.0]
    }
}
