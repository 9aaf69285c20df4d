//! Finite models: states with propositions and transitions with actions, of which some may be
//! indefinite.

use std::borrow::Cow;

use crate::{FileId, Sources, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub u32);

/// A position in [`Model::actions`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ActionId(pub u32);

/// A position in [`Model::propositions`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PropositionId(pub u32);

/// A run ends in a state without a transition. Of those of any other state, at least one is there.
#[derive(Clone, Debug)]
pub struct Model {
    /// The text that lines are counted in.
    pub file: FileId,
    pub initial: Vec<StateId>,
    /// The first is the empty name of a transition without an action.
    pub actions: Vec<String>,
    pub propositions: Vec<String>,
    /// Each state's name and line. It is empty if the states go by their numbers.
    pub declared: Vec<(String, u32)>,
    pub labels: PerState<Label>,
    pub transitions: PerState<Transition>,
}

/// A proposition that is not false in a state.
#[derive(Clone, Copy, Debug, Default)]
pub struct Label {
    pub proposition: PropositionId,
    pub certainty: Certainty,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Transition {
    pub target: StateId,
    pub action: ActionId,
    pub certainty: Certainty,
    pub line: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Certainty {
    #[default]
    Must,
    May,
}

/// A list for each state, all in one vector.
#[derive(Clone, Debug)]
pub struct PerState<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl StateId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl ActionId {
    pub const NONE: ActionId = ActionId(0);
}

impl Model {
    pub fn size(&self) -> usize {
        self.transitions.starts.len() - 1
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.size() as u32).map(StateId)
    }

    pub fn name(&self, state: StateId) -> Cow<'_, str> {
        self.declared
            .get(state.index())
            .map_or_else(|| state.0.to_string().into(), |own| (&own.0).into())
    }

    pub fn named(&self, name: &str) -> Option<StateId> {
        self.states().find(|&state| self.name(state) == name)
    }

    /// Where the state is declared, or else the first line.
    pub fn line(&self, state: StateId) -> u32 {
        self.declared.get(state.index()).map_or(1, |own| own.1)
    }

    pub fn span(&self, line: u32, sources: &Sources) -> Span {
        sources.line_span(self.file, line as usize)
    }

    /// `None` for a transition without one.
    pub fn action(&self, transition: &Transition) -> Option<&str> {
        (transition.action != ActionId::NONE).then(|| &*self.actions[transition.action.0 as usize])
    }

    /// How certain the proposition is in the state, unless it is false there.
    pub fn label(&self, state: StateId, proposition: PropositionId) -> Option<Certainty> {
        let mut labels = self.labels.of(state).iter();
        labels.find(|label| label.proposition == proposition).map(|label| label.certainty)
    }

    /// The first line with something indefinite.
    pub fn first_indefinite(&self) -> Option<u32> {
        let open = |state: &StateId| {
            self.labels.of(*state).iter().any(|label| label.certainty == Certainty::May)
        };
        let transitions =
            self.transitions.items.iter().filter(|own| own.certainty == Certainty::May);
        self.states()
            .filter(open)
            .map(|state| self.line(state))
            .chain(transitions.map(|own| own.line))
            .min()
    }
}

impl<T: Copy + Default> PerState<T> {
    /// The lists of so many `states`. Each keeps the order of its items.
    pub fn new(states: usize, owned: &[(StateId, T)]) -> PerState<T> {
        let mut starts = vec![0u32; states + 1];
        owned.iter().for_each(|(state, _)| starts[state.index()] += 1);
        (1..=states).for_each(|position| starts[position] += starts[position - 1]);
        let mut items = vec![T::default(); owned.len()];
        for (state, item) in owned.iter().rev() {
            starts[state.index()] -= 1;
            items[starts[state.index()] as usize] = *item;
        }
        PerState { starts, items }
    }

    pub fn of(&self, state: StateId) -> &[T] {
        &self.items[self.starts[state.index()] as usize..self.starts[state.index() + 1] as usize]
    }
}
