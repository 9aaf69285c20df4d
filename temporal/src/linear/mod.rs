//! Linear time: formulas about one run, and their translation to automata.

pub(crate) mod alternating;
pub(crate) mod formula;
pub(crate) mod read;
pub(crate) mod tableau;

use muprove_ir::Span;

use crate::automaton::Automaton;
use crate::modal::Proposition;

/// A property of every run, by the automaton for the fair runs that violate it.
#[derive(Clone)]
pub struct Linear {
    pub violations: Automaton,
    pub atoms: Vec<Atom>,
}

impl Linear {
    /// `false`, which every run violates.
    pub fn vacuity() -> Linear {
        let violations = Automaton::universal().small().expect("it has one state");
        Linear { violations, atoms: Vec::new() }
    }
}

/// What an atom says of a state, and how the user wrote that.
#[derive(Clone, Debug)]
pub struct Atom {
    pub proposition: Proposition,
    pub text: String,
    pub span: Option<Span>,
}
