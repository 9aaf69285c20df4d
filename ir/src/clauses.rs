//! Clauses of alternation-free and of succinct fixed point logic (ALFP, SFP) over a finite universe.

use std::collections::HashMap;

use crate::{Junction, Quantifier, Span};

crate::index_type! {
    /// A position in [`Clauses::relations`].
    RelationId
}

crate::index_type! {
    /// A position in [`Clauses::universe`].
    Element
}

crate::index_type! {
    /// A variable of a rule. Each quantifier has its own.
    Variable
}

pub struct Clauses {
    pub universe: Vec<String>,
    pub lattice: Lattice,
    pub relations: Vec<Relation>,
    pub rules: Vec<Rule>,
}

pub struct Relation {
    pub name: String,
    pub arity: usize,
    /// The clause that defines it, if that stands in an `lfp` block.
    pub nesting: Option<Nesting>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nesting {
    pub block: usize,
    /// The fixpoints of the block's earlier clauses are outside this one's.
    pub position: usize,
}

/// For all values of its free variables, the head is at least as true as the condition.
pub struct Rule {
    /// How many variables it has, free or bound.
    pub variables: usize,
    pub condition: Condition,
    pub head: Atom,
}

#[derive(Clone)]
pub enum Condition {
    Constant(Truth),
    /// An atom if the flag is set, and else its negation.
    Query(Atom, bool),
    Equal([Argument; 2], bool),
    Junction(Junction, Vec<Condition>),
    Quantified(Quantifier, Variable, Box<Condition>),
}

#[derive(Clone)]
pub struct Atom {
    pub relation: RelationId,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Element(Element),
    Variable(Variable),
}

/// A value of a finite distributive lattice, as the set of the join-irreducible values below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Truth(pub u64);

pub struct Lattice {
    pub values: Vec<(String, Truth)>,
    /// It reverses the order and swaps the ends. It is empty if the file needs none.
    pub negation: HashMap<Truth, Truth>,
}

impl Truth {
    pub const BOTTOM: Truth = Truth(0);

    /// Whether it is at least the join-irreducible value with this number.
    pub fn reaches(self, irreducible: u32) -> bool {
        self.0 >> irreducible & 1 == 1
    }

    pub fn is_at_most(self, other: Truth) -> bool {
        self.0 & !other.0 == 0
    }
}

impl Lattice {
    pub fn top(&self) -> Truth {
        Truth(self.values.iter().fold(0, |all, (_, truth)| all | truth.0))
    }

    pub fn name(&self, truth: Truth) -> &str {
        let found = self.values.iter().find(|(_, own)| *own == truth);
        &found.expect("joins and meets stay in the lattice").0
    }
}

impl Condition {
    /// Each atom in it, with whether it is not negated.
    pub fn queries(&self) -> Vec<(&Atom, bool)> {
        match self {
            Condition::Constant(_) | Condition::Equal(..) => Vec::new(),
            Condition::Query(atom, positive) => vec![(atom, *positive)],
            Condition::Junction(_, parts) => parts.iter().flat_map(Condition::queries).collect(),
            Condition::Quantified(_, _, body) => body.queries(),
        }
    }
}
